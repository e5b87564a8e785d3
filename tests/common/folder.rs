//! The binary run in a folder of its own.
#![allow(dead_code, reason = "each test program uses a part of this")]

use std::fs;
use std::path::PathBuf;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

pub const ZIPSTEP: &str = env!("CARGO_BIN_EXE_zipstep");

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        ran(Command::new(ZIPSTEP).current_dir(self.0.path()).args(arguments))
    }

    #[track_caller]
    pub fn succeeds(&self, arguments: &[&str]) -> String {
        let ran = self.run(arguments);
        assert_eq!(ran.status, 0, "{}", ran.err);
        ran.out
    }

    #[track_caller]
    pub fn fails(&self, arguments: &[&str], status: i32, says: &str) {
        let ran = self.run(arguments);
        assert!(
            ran.status == status && ran.err.contains(says),
            "{arguments:?}: status {}, {}",
            ran.status,
            ran.err
        );
    }

    /// Runs a shell script in which `$0` is the binary.
    pub fn shell(&self, script: &str) -> Ran {
        ran(Command::new("sh").current_dir(self.0.path()).args(["-c", script, ZIPSTEP]))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn count_files(&self) -> usize {
        fs::read_dir(self.0.path()).unwrap().count()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }
}

pub fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn ran(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    Ran { status: output.status.code().unwrap_or(-1), out: text(output.stdout), err: text(output.stderr) }
}
