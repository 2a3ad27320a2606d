//! The modules that a Python function imports. Its stored runs stay valid until one of them
//! changes.
//!
//! The modules that are imported when the function is loaded are known before any run, and make up
//! a first key. Other modules are imported *late*, during a call. A key cannot change while runs
//! are stored under it, so the results folder records the late files under that key. If a late file
//! differs when the experiment is resumed, a new key is computed from the first key and the
//! difference. Undoing an edit therefore leads back to the earlier key, and to its runs.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use anyhow::{Result, bail};
use serde::Deserialize;

use crate::support::hash::Key;
use crate::support::sources::Snapshot;

/// Files' names and hashes.
pub type Hashes = Vec<(String, Key)>;

/// A module's file, as a Python process saw it.
#[derive(Deserialize)]
pub struct Imported {
    /// The file's path, relative to one of the folders in Python's search path.
    name: String,
    path: PathBuf,
    /// The time of the file's last change, in nanoseconds since 1970.
    modified: u64,
}

impl Imported {
    /// Returns `None` if the file is gone, which happens to temporary files that a library
    /// generates.
    pub fn snapshot(&self) -> Result<Option<Snapshot>> {
        let Ok(file) = Snapshot::named(self.name.clone(), self.path.clone()) else {
            return Ok(None);
        };
        let since_1970 = file.modified.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        if since_1970 != Duration::from_nanos(self.modified) {
            bail!("the module {} changed while the experiment was running", self.name);
        }
        Ok(Some(file))
    }
}

/// The modules of one function. All settings of that function share this value.
#[derive(Debug)]
pub struct Imports {
    /// The modules that are imported when the function is loaded, sorted by name.
    pub at_load: Vec<Snapshot>,
    first_key: Key,
    search_path: Vec<PathBuf>,
    late: Mutex<Late>,
}

#[derive(Debug, Default)]
struct Late {
    key: Key,
    files: BTreeMap<String, Snapshot>,
    /// The late files that the results folder has not recorded yet.
    unrecorded: Hashes,
}

impl PartialEq for Imports {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Imports {
    /// `python` is the version of Python, which stands for the files of the standard library.
    pub fn new(
        function: &str,
        python: &str,
        mut at_load: Vec<Snapshot>,
        search_path: Vec<PathBuf>,
    ) -> Self {
        at_load.sort_by(|a, b| a.name.cmp(&b.name));
        let hashes: Vec<_> = at_load.iter().map(|file| (&file.name, file.key)).collect();
        let first_key = Key::of(&(function, python, hashes));
        let late = Mutex::new(Late { key: first_key, ..Late::default() });
        Self { at_load, first_key, search_path, late }
    }

    fn late(&self) -> MutexGuard<'_, Late> {
        self.late.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn key(&self) -> Key {
        self.late().key
    }

    /// The file that Python would find under this name now.
    fn find(&self, name: &str) -> Option<Snapshot> {
        let path = self.search_path.iter().map(|it| it.join(name)).find(|path| path.is_file())?;
        Snapshot::named(name.to_owned(), path).ok()
    }

    /// Switches to the first key whose `recorded` late files are all unchanged. Returns the names
    /// of the changed files that ruled out the previous key.
    pub fn resume(&self, recorded: &HashMap<Key, Hashes>) -> Vec<String> {
        let (mut key, mut causes) = (self.first_key, Vec::new());
        loop {
            let (mut files, mut changed) = (BTreeMap::new(), BTreeMap::new());
            for (name, hash) in recorded.get(&key).into_iter().flatten().cloned() {
                match self.find(&name) {
                    Some(file) if file.key == hash => _ = files.insert(name, file),
                    other => _ = changed.insert(name, other.map(|file| file.key)),
                }
            }
            if changed.is_empty() {
                *self.late() = Late { key, files, unrecorded: Hashes::new() };
                return causes;
            }
            key = Key::of(&(key, &changed));
            causes = changed.into_keys().collect();
        }
    }

    /// Adds the modules that a worker has imported.
    pub fn add(&self, imported: &[Imported]) -> Result<()> {
        let mut late = self.late();
        for it in imported {
            let is_known = late.files.contains_key(&it.name)
                || self.at_load.binary_search_by(|file| file.name.cmp(&it.name)).is_ok();
            if !is_known && let Some(file) = it.snapshot()? {
                late.unrecorded.push((file.name.clone(), file.key));
                late.files.insert(file.name.clone(), file);
            }
        }
        Ok(())
    }

    /// The name of a file that has changed since it was imported, if there is one.
    pub fn changed_file(&self) -> Option<String> {
        let late = self.late();
        let mut files = self.at_load.iter().chain(late.files.values());
        files.find(|file| file.has_changed()).map(|file| file.name.clone())
    }

    /// Passes the new late files to `record`. Other threads wait meanwhile, so that no run is
    /// stored before its files are recorded.
    pub fn record_new(&self, record: impl FnOnce(Key, &Hashes) -> Result<()>) -> Result<()> {
        let mut late = self.late();
        if !late.unrecorded.is_empty() {
            record(late.key, &late.unrecorded)?;
            late.unrecorded.clear();
        }
        Ok(())
    }
}
