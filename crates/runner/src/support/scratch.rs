//! The temporary folder through which a parent, its worker and an external command talk. Files keep
//! messages apart from whatever CBC or a command prints, and no pipe can fill up.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::PathBuf;

use itertools::Itertools;

use super::escape::printable;

const LAST_BYTES: u16 = 300;

pub struct Scratch(pub PathBuf);

impl Scratch {
    pub fn job(&self) -> PathBuf {
        self.0.join("job.json")
    }

    pub fn instance(&self) -> PathBuf {
        self.0.join("instance.json")
    }

    pub fn eligible(&self) -> PathBuf {
        self.0.join("eligible.json")
    }

    /// Appears when the worker has read the instance, which is when the time limit starts.
    pub fn started(&self) -> PathBuf {
        self.0.join("started")
    }

    /// If the parent makes this, the worker keeps its best cost and bound in it.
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

    /// A cause of failure, followed by those last words if there are any.
    pub fn explain(&self, cause: String) -> String {
        let words = self.stderr_tail();
        if words.is_empty() { cause } else { format!("{cause}: {words}") }
    }
}
