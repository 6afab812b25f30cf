//! Decimal numbers, read exactly: digits and a power of ten, never a double.

use rug::Integer;
use rug::ops::NegAssign;

/// The largest exponent, either way. A double's is 308.
pub const MAX_EXPONENT: i64 = 10_000;

/// The value and the length of an optional minus sign and 1 to 18 digits at the start of `text`.
/// The value is below 10¹⁸, and so below 2⁶³. A 19th digit is left for the caller to find.
#[inline]
pub fn small(text: &[u8]) -> Option<(i64, usize)> {
    let start = usize::from(text.first() == Some(&b'-'));
    let (mut value, mut end) = (0, start);
    while let Some(digit @ b'0'..=b'9') = text.get(end)
        && end < start + 18
    {
        (value, end) = (value * 10 + i64::from(digit - b'0'), end + 1);
    }
    (end > start).then_some((if start == 1 { -value } else { value }, end))
}

/// ± whole.fraction · 10^exponent, as it was written.
pub struct Decimal<'a> {
    negative: bool,
    whole: &'a str,
    fraction: &'a str,
    /// Saturated at ±2⁴⁰, far past the limit.
    pub exponent: i64,
    /// The text of the exponent, from its letter on; empty if there is none.
    suffix: &'a str,
    /// Whether its decimal mark is a comma.
    pub comma: bool,
}

impl<'a> Decimal<'a> {
    /// `comma` lets a comma be the decimal mark.
    pub fn parse(token: &'a str, comma: bool) -> Option<Self> {
        let (negative, rest) = sign(token);
        let (whole, rest) = digits(rest);
        let comma = comma && rest.starts_with(',');
        let marked = comma || rest.starts_with('.');
        let (fraction, rest) = if marked { digits(&rest[1..]) } else { ("", rest) };
        let exponent = match rest.strip_prefix(['e', 'E']).map(sign) {
            None if rest.is_empty() => 0,
            Some((negative, power)) if !power.is_empty() && digits(power).1.is_empty() => {
                let step = |value: i64, byte| (value * 10 + i64::from(byte - b'0')).min(1 << 40);
                power.bytes().fold(0, step) * if negative { -1 } else { 1 }
            }
            _ => return None,
        };
        let decimal = Self { negative, whole, fraction, exponent, suffix: rest, comma };
        (whole.len() + fraction.len() > 0).then_some(decimal)
    }

    fn digits(&self) -> impl DoubleEndedIterator<Item = u8> {
        self.whole.bytes().chain(self.fraction.bytes())
    }

    /// The power of ten that multiplies the written digits.
    fn shift(&self) -> i64 {
        self.exponent - self.fraction.len() as i64
    }

    /// The number of digits of the value, counting leading zeros.
    pub fn length(&self) -> usize {
        usize::try_from(self.whole.len() as i64 + self.exponent).unwrap_or(0)
    }

    pub fn is_whole(&self) -> bool {
        self.digits().skip(self.length()).all(|digit| digit == b'0')
    }

    pub fn has_fraction(&self) -> bool {
        !self.fraction.is_empty()
    }

    /// Whether programs write this whole number in place of others too.
    pub fn may_be_rounded(&self) -> bool {
        let significant = || self.digits().rev().skip_while(|&digit| digit == b'0').count();
        if self.suffix.is_empty() && !self.has_fraction() || significant() == 0 {
            return false;
        }
        // `printf` and spreadsheets sign the exponent, and cut the digits to a fixed number. Julia
        // displays six. A short `1.5e3` was typed, and R writes `1e+05` for that value alone.
        let is_cut = self.suffix.contains('+') && self.has_fraction() || significant() >= 5;
        // From 2⁵³, which has 16 digits, a double stands for several integers.
        let is_past_doubles = || {
            let value = self.value();
            let (bits, zeros) = (value.significant_bits(), value.find_one(0).unwrap_or(0));
            bits > 53 && (bits - zeros <= 53 || !self.suffix.is_empty())
        };
        self.shift() > 0 && (is_cut || self.suffix.starts_with("E+") && self.length() >= 12)
            || self.length() >= 16 && is_past_doubles()
    }

    /// Whether the mark could as well separate thousands, as in 6.000.
    pub fn could_be_grouped(&self) -> bool {
        (1..=3).contains(&self.whole.len())
            && !self.whole.starts_with('0')
            && self.fraction.len() == 3
            && self.suffix.is_empty()
    }

    /// The value of a whole number whose exponent is within the limit.
    pub fn value(&self) -> Integer {
        let written = self.digits().take(self.length());
        let mut value = if self.length() <= 19 {
            Integer::from(written.fold(0, |value, digit| value * 10 + u64::from(digit - b'0')))
        } else if self.fraction.is_empty() && self.exponent >= 0 {
            Integer::from(Integer::parse(self.whole).expect("digits"))
        } else {
            Integer::from(Integer::parse(written.collect::<Vec<_>>()).expect("digits"))
        };
        if self.shift() > 0 && value != 0 {
            value *= Integer::from(Integer::u_pow_u(10, self.shift() as u32));
        }
        if self.negative {
            value.neg_assign();
        }
        value
    }
}

fn sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['-', '+']).unwrap_or(text))
}

fn digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// Whether `token` is what programs and spreadsheets put where a number is missing.
pub fn is_missing(token: &str) -> bool {
    const MARKS: [&str; 17] = [
        "nan", "na", "n/a", "<na>", "inf", "infinity", "null", "none", "true", "false", "#n/a",
        "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!",
    ];
    MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(sign(token).1))
}

/// Whether `token` is a number, or may have been meant as one: U+FFFD may have been a minus sign.
/// Anything else can be a label.
pub fn looks_numeric(token: &str) -> bool {
    token.trim_start_matches(['-', '+', '.', '(', '\u{fffd}']).starts_with(char::is_numeric)
        || is_missing(token)
}

/// Why `token`, which is no decimal number, is not an entry: the end of a sentence about it.
pub fn fault(token: &str) -> &'static str {
    let joins_digits = |marks: &[char]| {
        token.contains(marks) && sign(token).1.split(marks).all(|part| !digits(part).0.is_empty())
    };
    if token.starts_with('"') && token.matches('"').count() == 1 {
        "has no closing quote"
    } else if token.contains('\u{fffd}') {
        "has a character that is cut off or is not UTF-8; save the file in UTF-8"
    } else if is_missing(token) {
        "stands for a missing value, but every entry must be an integer"
    } else if token.starts_with("..") || token.starts_with(['\u{2026}', '\u{22ee}', '\u{22f1}']) {
        "stands for entries that were left out; print the matrix in full"
    } else if joins_digits(&['/']) {
        "is a fraction, but every entry must be an integer"
    } else if joins_digits(&[',', '.', '\'', '\u{a0}', '\u{2009}', '\u{202f}']) {
        "is not an integer; write it with no thousands separator or decimal comma"
    } else if token.starts_with('(') || token.ends_with('-') {
        "is not an integer; a negative number starts with a minus sign"
    } else {
        "is not an integer"
    }
}
