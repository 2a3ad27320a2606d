//! The temporary folder through which a parent, its worker, and an external command or a Python
//! function communicate. Files keep these messages apart from anything that CBC or a command
//! prints, and cannot fill up as a pipe can.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use cdcsp_core::Instance;
use itertools::Itertools;
use serde::de::DeserializeOwned;
use tempfile::TempDir;

use super::escape::printable;

const LAST_BYTES: u16 = 300;

#[derive(Clone)]
pub struct Scratch(pub PathBuf);

/// Parses one JSON value from each line. A line that was cut short by a kill is not valid JSON, and
/// is left out.
pub fn json_lines<T: DeserializeOwned>(bytes: &[u8]) -> Vec<T> {
    bytes.split(|&byte| byte == b'\n').filter_map(|it| serde_json::from_slice(it).ok()).collect()
}

impl Scratch {
    /// Creates a folder, which is removed when the returned `TempDir` is dropped.
    pub fn temporary() -> io::Result<(TempDir, Self)> {
        let folder = tempfile::Builder::new().prefix("cdcsp-").tempdir()?;
        let scratch = Self(std::path::absolute(folder.path())?);
        Ok((folder, scratch))
    }

    pub fn job(&self) -> PathBuf {
        self.0.join("job.json")
    }

    pub fn instance(&self) -> PathBuf {
        self.0.join("instance.json")
    }

    pub fn write_instance(&self, instance: &Instance) -> io::Result<()> {
        let mut file = BufWriter::new(File::create(self.instance())?);
        cdcsp_formats::write_instance(instance, &mut file)?;
        file.flush()
    }

    pub fn eligible(&self) -> PathBuf {
        self.0.join("eligible.json")
    }

    /// This file appears when the worker has read the instance, which is when the time limit
    /// starts. A Python process writes into it the CPU seconds that it has used until then.
    pub fn started(&self) -> PathBuf {
        self.0.join("started")
    }

    /// If the parent creates this file, the worker keeps its best cost and bound in it.
    pub fn bounds(&self) -> PathBuf {
        self.0.join("bounds.json")
    }

    /// The worker ends with its best solution when this file appears.
    pub fn finish_request(&self) -> PathBuf {
        self.0.join("finish")
    }

    pub fn result(&self) -> PathBuf {
        self.0.join("result.json")
    }

    pub fn solution(&self) -> PathBuf {
        self.0.join("solution.json")
    }

    pub fn output(&self) -> PathBuf {
        self.0.join("stdout")
    }

    pub fn errors(&self) -> PathBuf {
        self.0.join("stderr")
    }

    /// The seed, limit and parameters of a Python function's next call.
    pub fn request(&self) -> PathBuf {
        self.0.join("request.json")
    }

    /// This file appears when a Python function's call has ended.
    pub fn answer(&self) -> PathBuf {
        self.0.join("answer.json")
    }

    /// A line for each plan that the call has saved.
    pub fn trace(&self) -> PathBuf {
        self.0.join("trace")
    }

    pub fn plan(&self, number: u8) -> PathBuf {
        self.0.join(format!("plan-{number}"))
    }

    /// A line for each module that the Python process has imported.
    pub fn imports(&self) -> PathBuf {
        self.0.join("imports")
    }

    /// Why the function could not be loaded.
    pub fn load_error(&self) -> PathBuf {
        self.0.join("load-error")
    }

    /// Removes the files of the last run, so that a persistent worker's next run does not read them
    /// as its own.
    pub fn forget_run(&self) -> io::Result<()> {
        for file in [self.started(), self.answer(), self.trace(), self.plan(0), self.plan(1)] {
            match fs::remove_file(file) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => {}
            }
        }
        File::create(self.errors()).map(drop)
    }

    /// The end of the solver's standard error, on one line.
    pub fn stderr_tail(&self) -> String {
        let mut bytes = Vec::new();
        if let Ok(mut file) = File::open(self.errors()) {
            // The seek fails in a shorter file, which is then read from its start.
            let _ = file.seek(SeekFrom::End(-i64::from(LAST_BYTES)));
            let _ = file.take(LAST_BYTES.into()).read_to_end(&mut bytes);
        }
        printable(&String::from_utf8_lossy(&bytes).split_whitespace().join(" "))
    }

    /// A cause of failure, followed by the end of the solver's standard error if there is any.
    pub fn explain(&self, cause: String) -> String {
        let words = self.stderr_tail();
        if words.is_empty() { cause } else { format!("{cause}: {words}") }
    }
}
