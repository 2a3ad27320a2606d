//! Everything that determines a solver's results, apart from its parameters and limits.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::imports::Imports;
use crate::support::hash::Key;
use crate::support::sources::Snapshot;

/// This is known when a spec is read. A results folder stores only the key that is computed from
/// it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Identity {
    /// The version of the solver kind's algorithm.
    pub version: u32,
    /// The files that a command names, and those in `depends`.
    pub files: Vec<Snapshot>,
    /// The source files under the spec's folder, for a command that does not list what it depends
    /// on.
    pub sources: Option<Arc<Sources>>,
    /// The modules of a Python function.
    pub imports: Option<Arc<Imports>>,
    /// Whether the solver may adapt its search to the time limit. Runs under another limit then
    /// cannot be reused.
    pub reads_time_limit: bool,
}

#[derive(Debug, PartialEq)]
pub struct Sources {
    pub files: Vec<Snapshot>,
    /// A hash of the files' names and contents.
    pub key: Key,
}

impl Sources {
    pub fn new(files: Vec<Snapshot>) -> Self {
        Self {
            key: Key::of(&files.iter().map(|file| (&file.name, file.key)).collect::<Vec<_>>()),
            files,
        }
    }
}

impl Identity {
    pub fn dependencies(&self) -> impl Iterator<Item = &Snapshot> {
        self.files.iter().chain(self.sources.iter().flat_map(|sources| &sources.files))
    }

    pub fn sources_key(&self) -> Option<Key> {
        self.sources.as_ref().map(|sources| sources.key)
    }
}

/// Explains why some stored runs of a folder are still valid, although the spec now gives them
/// other keys.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct History {
    /// Every time limit that has been used in the folder.
    pub time_limits: Vec<f64>,
    /// Release 0.1.0 left source files out of a command's key. Its runs are assumed to have used
    /// the sources that have this hash.
    pub unrecorded_sources: Option<Key>,
}
