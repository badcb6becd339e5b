//! Runs the program on a sheet, in Berlin, on the morning of Monday 2027-01-04.

use std::path::Path;

use assert_cmd::Command;
use serde_json::Value;

/// What most of the tests' sheets say, each in its own way.
pub const PLAN: [&str; 2] = ["A Mill 01-13 08:00 01-13 09:30", "B Säge 01-14 22:00 01-15 02:00"];

pub struct Run {
    pub code: Option<i32>,
    pub out: String,
    /// On one line, however it was wrapped.
    pub err: String,
}

pub fn slotwise(folder: &Path, args: &[&str]) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_slotwise"));
    command.current_dir(folder).args(args).env("NO_COLOR", "1");
    if !args.contains(&"--now") {
        command.args(["--timezone", "Europe/Berlin", "--now", "2027-01-04 06:00"]);
    }
    let output = command.output().unwrap();
    let err = String::from_utf8(output.stderr).unwrap().replace('│', " ");
    Run {
        code: output.status.code(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: err.split_whitespace().collect::<Vec<_>>().join(" "),
    }
}

pub fn with_files(files: &[(&str, &[u8])], args: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    slotwise(folder.path(), args)
}

pub fn check(sheet: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    with_files(&[("book", sheet.as_ref())], &[&["check", "book", "--json"], flags].concat())
}

impl Run {
    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.code, Some(0), "{}", self.err);
        serde_json::from_str(&self.out).unwrap()
    }

    /// Each step's order, machine, start and finish.
    #[track_caller]
    pub fn schedule(&self) -> Vec<String> {
        let line = |step: &Value| {
            let text = |key: &str| step[key].as_str().unwrap();
            let time = |key| text(key)[5..16].replace('T', " ");
            format!("{} {} {} {}", text("order"), text("machine"), time("start"), time("finish"))
        };
        self.json()["schedule"].as_array().unwrap().iter().map(line).collect()
    }

    #[track_caller]
    pub fn warns(&self, words: &[&str]) -> &Self {
        for word in words {
            assert!(self.err.contains(word), "{word:?} is not in: {}", self.err);
        }
        self
    }

    #[track_caller]
    pub fn refuses(&self, words: &[&str]) {
        assert_eq!(self.code, Some(2), "{}{}", self.out, self.err);
        self.warns(words);
    }
}
