//! Lines of words that were passed over. The first few are quoted, and the others counted.

use super::reader::{Reader, quote};

#[derive(Default)]
pub struct Titles<'a> {
    first: Vec<&'a str>,
    count: usize,
}

impl<'a> Titles<'a> {
    const QUOTED: usize = 5;

    pub fn add(&mut self, line: &'a str) {
        self.count += 1;
        if self.first.len() <= Self::QUOTED {
            self.first.push(line);
        }
    }

    /// The first few.
    pub fn lines(&self) -> &[&'a str] {
        &self.first
    }

    pub fn note(&self, reader: &mut Reader) {
        for (i, line) in self.first.iter().enumerate() {
            let more = self.count - i - 1;
            let others = if i == Self::QUOTED && more > 0 {
                format!(" and {more} more")
            } else {
                String::new()
            };
            reader.note(line, format!("skipped the title {}{others}", quote(line.trim_ascii())));
        }
    }
}
