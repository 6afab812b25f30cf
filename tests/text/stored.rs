//! What released versions wrote still opens.
//!
//! `stored.txt` is the output of the writers of format version 2, each piece under its format, shape
//! and entries. Those of version 1, which had the first fifteen formats, give the same bytes.

use crate::*;
use std::collections::HashSet;

#[test]
fn a_stored_file_opens_with_its_format_and_is_never_another_matrix_without() {
    let mut formats = HashSet::new();
    for piece in include_str!("stored.txt").split("== ").skip(1) {
        let (about, text) = piece.split_once('\n').unwrap();
        let words: Vec<_> = about.split(' ').collect();
        let format: Format = words[0].parse().unwrap();
        let entries = words[3..].iter().map(|word| word.parse().unwrap()).collect();
        let [rows, cols] = [1, 2].map(|k| words[k].parse().unwrap());
        let a = Matrix::from_entries(rows, cols, entries).unwrap();
        assert_eq!(read_with(text, &told(format)).matrix, a, "{piece}");
        match text::read(text.as_bytes(), &ReadOptions::default()) {
            Ok(reading) => assert_eq!(reading.matrix, a, "{piece}"),
            Err(error) => assert!(error.to_string().contains("pass --"), "{piece}{error}"),
        }
        formats.insert(format);
    }
    assert_eq!(formats.len(), 19);
}
