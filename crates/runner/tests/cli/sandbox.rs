//! A temporary folder to run the program in.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_cdcsp");

pub type Row = BTreeMap<String, String>;

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

pub fn read_csv(path: &Path) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

/// Waits for a condition, for at most a minute.
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    for _ in 0..12_000 {
        if holds() {
            return;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    panic!("{what} did not happen");
}

pub struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
pub struct Ended {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ended {
    /// Asserts the exit status, and that the output holds each of the pieces.
    #[track_caller]
    pub fn expect(self, code: i32, pieces: &[&str]) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.out, self.err);
        assert!(!self.err.contains("panicked"), "{}", self.err);
        for piece in pieces {
            assert!(
                self.out.contains(piece) || self.err.contains(piece),
                "no {piece:?} in:\n{}\n{}",
                self.out,
                self.err
            );
        }
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, contents);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Copies a file or folder of the project.
    pub fn copy(&self, from: &str, to: &str) {
        fs::create_dir_all(self.path(to).parent().unwrap()).unwrap();
        assert!(
            Command::new("cp")
                .arg("-RL")
                .arg(project(from))
                .arg(self.path(to))
                .status()
                .unwrap()
                .success()
        );
    }

    pub fn csv(&self, name: &str) -> Vec<Row> {
        read_csv(&self.path(name))
    }

    /// Every run's case, instance, solver, status and cost.
    pub fn costs(&self, folder: &str) -> Vec<[String; 5]> {
        let mut costs: Vec<_> = self
            .csv(&format!("{folder}/runs.csv"))
            .iter()
            .map(|row| ["case", "instance", "solver", "status", "cost"].map(|key| row[key].clone()))
            .collect();
        costs.sort();
        costs
    }

    fn command(&self, script: &str) -> Command {
        let programs = Path::new(PROGRAM).parent().unwrap();
        let mut command = Command::new("bash");
        command
            .args(["-e", "-o", "pipefail", "-c", script])
            .current_dir(self.path(""))
            .stdin(Stdio::null());
        command.env(
            "PATH",
            format!("{0}:{0}/examples:{1}", programs.display(), std::env::var("PATH").unwrap()),
        );
        command
    }

    pub fn shell(&self, script: &str) -> Ended {
        let output = self.command(script).output().unwrap();
        Ended {
            code: output.status.code(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    pub fn cdcsp(&self, arguments: &str) -> Ended {
        self.shell(&format!("cdcsp {arguments}"))
    }

    /// Starts the program, with its messages going to the file `log`.
    pub fn start(&self, arguments: &str) -> Child {
        self.command(&format!("exec cdcsp {arguments} >/dev/null 2>>log")).spawn().unwrap()
    }

    /// Whether any of the processes listed in the file `pids` still runs.
    pub fn has_survivors(&self) -> bool {
        let mut system = sysinfo::System::new();
        system.refresh_processes(sysinfo::ProcessesToUpdate::All, true);
        let pids = self.read("pids");
        pids.split_whitespace()
            .filter_map(|pid| system.process(pid.parse().unwrap()))
            .any(|process| process.status() != sysinfo::ProcessStatus::Zombie)
    }
}
