//! From the bytes of a file to text with `\n` line ends and ASCII signs, digits and spaces.
//!
//! One character becomes one character, so lines and columns are those that an editor shows.

use super::reader::error_at;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Claimed;
use std::borrow::Cow;

const NOT_TEXT: &str = "a zero byte, so this is a workbook, a binary or compressed file, or UTF-16 \
                        with no byte-order mark; save the matrix as CSV or other text, in UTF-8";

/// UTF-8, or what a byte-order mark says. A byte that is neither becomes U+FFFD, which can garble a
/// title, but is never part of a number.
pub fn decode<'a>(bytes: &'a [u8], cx: &Context<'_>) -> Result<Claimed<Cow<'a, str>>> {
    // ASCII is borrowed. Any other byte takes three at most, in a buffer that may have to move.
    let _decoded = cx.claim(if bytes.is_ascii() { 0 } else { 4 * bytes.len() as u64 })?;
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    if let Some(offset) = text.find('\0') {
        return Err(error_at(&text, offset, NOT_TEXT));
    }
    if bytes.is_ascii() && !text.contains('\r') {
        return Ok(cx.claim(0)?.with(text));
    }
    Ok(cx.claim(text.len() as u64)?.with(normalise(&text, cx)?.into()))
}

fn normalise(text: &str, cx: &Context<'_>) -> Result<String> {
    let (mut out, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(run) = rest.bytes().position(|byte| byte == b'\r' || !byte.is_ascii()) {
        cx.poll()?;
        out.push_str(&rest[..run]);
        let mut chars = rest[run..].chars();
        let Some(c) = chars.next() else { break };
        rest = chars.as_str();
        out.push(match c {
            '\r' if rest.starts_with('\n') => continue,
            '\r' | '\u{2028}' | '\u{2029}' => '\n',
            '\u{2212}' | '\u{2010}'..='\u{2013}' => '-',
            '\u{201c}' | '\u{201d}' => '"',
            // The full-width forms of ASCII.
            '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
            '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' | '\u{feff}'
                if !groups_thousands(&out, rest) =>
            {
                ' '
            }
            _ => c,
        });
    }
    out.push_str(rest);
    Ok(out)
}

/// A special space before exactly three digits may be part of a number, so it must not split one.
fn groups_thousands(before: &str, after: &str) -> bool {
    before.ends_with(|c: char| c.is_ascii_digit())
        && after.bytes().take(4).take_while(u8::is_ascii_digit).count() == 3
}
