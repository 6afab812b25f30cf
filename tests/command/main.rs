//! The command, run as a user runs it. Needs `gp`, `sh` and `/dev/full`.

#![cfg(feature = "cli")]

mod failures;
mod manual;
mod operations;
mod pari;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A folder of one test, in which shell lines run with `hnf` on their path.
struct Shell(PathBuf);

#[derive(Debug)]
struct Outcome {
    status: Option<i32>,
    out: String,
    err: String,
}

impl Shell {
    fn new(name: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("command").join(name);
        drop(fs::remove_dir_all(&folder));
        fs::create_dir_all(&folder).unwrap();
        Self(folder)
    }

    fn with(self, file: &str, text: &str) -> Self {
        fs::write(self.0.join(file), text).unwrap();
        self
    }

    fn run(&self, line: &str) -> Outcome {
        let built = Path::new(env!("CARGO_BIN_EXE_hnf")).parent().unwrap().display();
        let path = format!("{built}:{}", std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(&self.0).env("PATH", path).stdin(Stdio::null());
        let output = command.output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Outcome { status: output.status.code(), out, err }
    }

    /// The output of a line that must succeed with nothing on standard error.
    #[track_caller]
    fn out(&self, line: &str) -> String {
        let outcome = self.run(line);
        assert!(outcome.status == Some(0) && outcome.err.is_empty(), "{line}: {outcome:?}");
        outcome.out
    }

    /// `line` ends with `status` and a message that holds `part`, and prints no result.
    #[track_caller]
    fn fails(&self, line: &str, status: i32, part: &str) {
        let outcome = self.run(line);
        let told = outcome.err.contains(part) && outcome.out.is_empty();
        assert!(outcome.status == Some(status) && told, "{line}: {outcome:?}");
    }
}
