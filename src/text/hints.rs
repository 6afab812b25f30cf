//! The flags that an error suggests. Each is tried first, and is named only if the text then reads.
//!
//! That costs a few more readings of a text that is refused, and nothing otherwise.

use super::ReadOptions;
use super::format::Format;
use crate::runtime::error::{Error, Result};

/// The most flags that one suggestion combines.
const MOST_FLAGS: usize = 3;

#[derive(Clone, Copy)]
pub enum Flag {
    From(Format),
    Header(bool),
    Index(bool),
    Exact,
}

impl Flag {
    /// The flag as it is typed, and the options with it; nothing if the caller has settled it.
    fn follow(self, options: &ReadOptions) -> Option<(String, ReadOptions)> {
        let (mut o, word) = (options.clone(), |yes| if yes { "yes" } else { "no" });
        let (typed, settled) = match self {
            Self::From(format) => (format!("--from {format}"), o.format.replace(format).is_some()),
            Self::Header(yes) => {
                (format!("--header {}", word(yes)), o.header.replace(yes).is_some())
            }
            Self::Index(yes) => (format!("--index {}", word(yes)), o.index.replace(yes).is_some()),
            Self::Exact => ("--exact".into(), std::mem::replace(&mut o.exact, true)),
        };
        (!settled).then_some((typed, o))
    }
}

#[derive(Clone, Copy)]
pub struct Hint {
    /// When to pass the flag. With no condition, the error is nothing but a choice between flags.
    pub condition: Option<&'static str>,
    pub flag: Flag,
}

/// An error, and the hints that might get past it.
pub type Refusal = (Error, Vec<Hint>);

/// What `read` gives with `options`. An error gains the hints that help.
pub fn advised<T>(
    options: &ReadOptions,
    read: &impl Fn(&ReadOptions) -> std::result::Result<T, Refusal>,
) -> Result<T> {
    let (line, column, mut cause, hints) = match read(options) {
        Ok(reading) => return Ok(reading),
        Err((Error::Parse { line, column, cause }, hints)) => (line, column, cause, hints),
        Err((error, _)) => return Err(error),
    };
    let mut choices = Vec::new();
    for hint in &hints {
        let flags = flags_that_help(hint.flag, options, read, MOST_FLAGS);
        match hint.condition {
            Some(_) if flags.is_empty() => {}
            Some(condition) => cause += &format!("; {condition}, pass {}", flags.join(" or ")),
            None => choices.extend(flags),
        }
    }
    if !choices.is_empty() {
        cause += &format!("; pass {}", choices.join(" or "));
    } else if let Some(Hint { condition: None, flag }) = hints.first()
        && let Some((_, options)) = flag.follow(options)
    {
        // Every choice fails, so the fault is further on.
        advised(&options, read)?;
    }
    Err(Error::Parse { line, column, cause })
}

/// Each way to read the text with `flag` and the others that it then needs, `most` in all.
fn flags_that_help<T>(
    flag: Flag,
    options: &ReadOptions,
    read: &impl Fn(&ReadOptions) -> std::result::Result<T, Refusal>,
    most: usize,
) -> Vec<String> {
    let Some((typed, options)) = flag.follow(options).filter(|_| most > 0) else { return vec![] };
    let Err((_, hints)) = read(&options) else { return vec![typed] };
    let more = |hint: &Hint| flags_that_help(hint.flag, &options, read, most - 1);
    hints.iter().flat_map(more).map(|others| format!("{typed} {others}")).collect()
}
