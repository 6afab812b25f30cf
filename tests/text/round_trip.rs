//! Seeded properties: what is written is read back, however it is saved, and never when it is cut.

use crate::*;

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ (mixed >> 31)) as usize % bound
    }

    /// Tiny entries, which look like sizes and labels, or entries around powers of 2 and 10.
    fn matrix(&mut self) -> Matrix {
        let (rows, cols, tiny) = (1 + self.below(4), 1 + self.below(4), self.below(2) == 0);
        let entry = |_| {
            let (base, power) = ([2, 10][self.below(2)], [0, 18, 19, 63, 64, 200][self.below(6)]);
            let large = Integer::from(Integer::u_pow_u(base, power)) + self.below(3) - 1;
            if tiny { self.below(4).into() } else { large * [1, -1][self.below(2)] }
        };
        Matrix::from_entries(rows, cols, (0..rows * cols).map(entry).collect()).unwrap()
    }
}

fn each_text(count: usize, mut check: impl FnMut(&Matrix, Format, &str)) {
    let mut random = Random(1);
    for _ in 0..count {
        let a = random.matrix();
        for &format in Format::ALL {
            check(&a, format, &written(&a, format));
        }
    }
}

fn is_bare_table(format: Format) -> bool {
    matches!(format, Format::Rows | Format::Csv | Format::Tsv)
}

#[test]
fn every_writer_round_trips() {
    each_text(3000, |a, format, text| {
        assert_eq!(read_with(text, &told(format)).matrix, *a, "{text}");
        // A bare table can have a second reading. Then the flag that settles it must be named.
        match text::read(text.as_bytes(), &ReadOptions::default()) {
            Ok(reading) => assert_eq!(reading.matrix, *a, "{text}"),
            Err(error) => {
                assert!(
                    is_bare_table(format) && error.to_string().contains("pass --"),
                    "{text}{error}"
                );
            }
        }
    });
}

#[test]
fn a_single_row_with_no_size_line_reads_back() {
    for code in 0..4_usize.pow(4) {
        for cols in 1..=4 {
            let entries = (0..cols).map(|j| (code >> (2 * j) & 3).into()).collect();
            let list = Matrix::from_entries(1, cols, entries).unwrap();
            assert_eq!(read(written(&list, Format::Rows)).matrix, list);
        }
    }
}

#[test]
fn empty_shapes_round_trip_where_the_format_has_them() {
    use Format::*;
    for (rows, cols) in [(0, 0), (0, 3), (3, 0), (1, 0), (2, 0), (0, 2)] {
        let a = Matrix::zeros(rows, cols).unwrap();
        for &format in Format::ALL {
            let text = written(&a, format);
            match format {
                Rows | Csv | Tsv => assert_eq!(text, ""),
                Fplll | Ntl | Gap | Mathematica | Json if rows == 0 => {
                    assert_eq!(read(text).matrix, Matrix::default());
                }
                _ => assert_eq!(read(&text).matrix, a, "{text}"),
            }
        }
    }
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let outcome = |bytes: &[u8]| format!("{:?}", text::read(bytes, &ReadOptions::default()));
    each_text(100, |_, _, text| {
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        for saved in [
            text.replace('\n', "\r").into_bytes(),
            text.replace(" -", " \u{2212}").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            marked.into_bytes(),
        ] {
            assert_eq!(outcome(&saved), outcome(text.as_bytes()));
        }
    });
}

#[test]
fn a_cut_before_the_last_word_is_refused() {
    each_text(40, |_, format, text| {
        let last_word = text.trim_end().trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let end = last_word.min(text.trim_end().len() - 1);
        for cut in (0..=end).filter(|_| !is_bare_table(format)) {
            let result = text::read(&text.as_bytes()[..cut], &told(format));
            assert!(matches!(result, Err(Error::Parse { .. })), "{:?}", &text[..cut]);
        }
    });
}

#[test]
fn damaged_text_gives_a_matrix_or_a_place_inside_it() {
    const PIECES: &str = "0|-|.|e|,|;|\t| |\n|\"|[|]|{|(|)|#|%|/*|\\\n|~|=|x|é|\u{2212}|M";
    let (mut random, pieces) = (Random(2), PIECES.split('|').collect::<Vec<_>>());
    let small = options(|options| options.memory_limit = Some(1 << 20));
    each_text(3000, |_, _, text| {
        let mut chars: Vec<char> = text.chars().collect();
        for _ in 0..=random.below(3) {
            let start = random.below(chars.len());
            let end = chars.len().min(start + random.below(3));
            chars.splice(start..end, pieces[random.below(pieces.len())].chars());
        }
        let text = String::from_iter(chars);
        match text::read(text.as_bytes(), &small) {
            Ok(Reading { matrix, .. }) if matrix.entries().is_empty() => {}
            Ok(Reading { matrix, .. }) => {
                assert_eq!(read(written(&matrix, Format::Sms)).matrix, matrix)
            }
            Err(Error::Parse { line, column, .. }) => {
                let length = text.split('\n').nth(line - 1).unwrap().chars().count();
                assert!((1..=length + 1).contains(&column), "{text:?}");
            }
            Err(error) => assert!(matches!(error, Error::MemoryLimit { .. }), "{text:?}: {error}"),
        }
    });
}

#[test]
fn numpy_is_told_when_entries_pass_a_word() {
    let wide = |rows| written(&matrix(rows), Format::Numpy).contains("dtype=object");
    assert!(!wide("9223372036854775807 -9223372036854775808"));
    assert!(wide("9223372036854775808 -1"));
}
