//! A folder with a shop file and a book, at a fixed time.

use std::path::PathBuf;

use serde_json::Value;

use super::{Folder, Run};

pub struct Plant {
    folder: Folder,
    flags: String,
}

impl Plant {
    /// Holds `shop.toml` and `book.csv`, with the clock stopped at `now`.
    pub fn new(shop: impl AsRef<[u8]>, book: impl AsRef<[u8]>, now: &str) -> Self {
        let folder = Folder::with(&[]);
        std::fs::write(folder.path("shop.toml"), shop).unwrap();
        std::fs::write(folder.path("book.csv"), book).unwrap();
        Self { folder, flags: format!(r#"--shop shop.toml --now "{now}""#) }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path(name)
    }

    pub fn run(&self, line: &str) -> Run {
        self.folder.run(&format!("{line} {}", self.flags))
    }

    /// The JSON answer of a command that must succeed.
    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        self.folder.json(&format!("{line} {}", self.flags))
    }

    /// The message, on one line, of a command that must refuse its input.
    #[track_caller]
    pub fn refusal(&self, line: &str) -> String {
        self.run(line).refusal().replace('│', " ").split_whitespace().collect::<Vec<_>>().join(" ")
    }
}
