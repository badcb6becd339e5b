//! A folder with a shop file and a book, in which tests run the program.

use std::path::PathBuf;
use std::process::Output;
use std::time::Duration;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

pub struct Plant {
    folder: TempDir,
    now: String,
}

impl Plant {
    /// Holds `shop.toml` and `book.csv`, with the clock stopped at `now`.
    pub fn new(shop: impl AsRef<[u8]>, book: impl AsRef<[u8]>, now: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let now = now.to_owned();
        let plant = Self { folder, now };
        std::fs::write(plant.path("shop.toml"), shop).unwrap();
        std::fs::write(plant.path("book.csv"), book).unwrap();
        plant
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs a command line that is split at its spaces.
    pub fn run(&self, line: &str) -> Output {
        Command::new(env!("CARGO_BIN_EXE_slotwise"))
            .current_dir(self.folder.path())
            .envs([("TZ", "UTC"), ("NO_COLOR", "1")])
            .args(line.split(' '))
            .args(["--shop", "shop.toml", "--now", &self.now])
            .timeout(Duration::from_secs(120))
            .output()
            .unwrap()
    }

    /// The JSON answer of a command that must succeed.
    pub fn json(&self, line: &str) -> Value {
        let output = self.run(&format!("{line} --json"));
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{line}: {said}");
        serde_json::from_slice(&output.stdout).unwrap()
    }

    /// The message, on one line, of a command that must refuse its input.
    pub fn refusal(&self, line: &str) -> String {
        let output = self.run(line);
        let said = String::from_utf8_lossy(&output.stderr).replace('│', " ");
        assert_eq!(output.status.code(), Some(2), "{line}: {said}");
        said.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}
