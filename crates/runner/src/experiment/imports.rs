//! The modules that a Python function imports. Its runs hold for as long as those do not change.
//!
//! The modules that come with loading the function are known before any run, and make up a first
//! key. Others are imported *late*, during a call. A key cannot change while runs are stored under
//! it, so the results folder records the late files under that key. If one of them differs when the
//! experiment is resumed, a further key follows from the first and from the difference. Undoing an
//! edit thus leads back to the earlier key, and to its runs.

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
    /// From one of the folders of the search path.
    name: String,
    path: PathBuf,
    /// In nanoseconds since 1970.
    modified: u64,
}

impl Imported {
    /// `None` if the file is gone, as one is that a library has generated for the moment.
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

/// All settings of one function share this.
#[derive(Debug)]
pub struct Imports {
    /// In the order of their names.
    pub at_load: Vec<Snapshot>,
    first_key: Key,
    search_path: Vec<PathBuf>,
    late: Mutex<Late>,
}

#[derive(Debug, Default)]
struct Late {
    key: Key,
    files: BTreeMap<String, Snapshot>,
    /// Those that the results folder does not know yet.
    unrecorded: Hashes,
}

impl PartialEq for Imports {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Imports {
    /// The version `python` stands for the standard library.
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

    /// Takes the first key whose `recorded` late files are all as they were. Returns the names of
    /// the files that ruled out the key before it.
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

    /// Takes note of what a worker has imported.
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

    /// The name of a file that is no longer as it was imported.
    pub fn changed_file(&self) -> Option<String> {
        let late = self.late();
        let mut files = self.at_load.iter().chain(late.files.values());
        files.find(|file| file.has_changed()).map(|file| file.name.clone())
    }

    /// Hands the new late files to `record`. Other threads wait meanwhile, so that none stores a
    /// run before its files are recorded.
    pub fn record_new(&self, record: impl FnOnce(Key, &Hashes) -> Result<()>) -> Result<()> {
        let mut late = self.late();
        if !late.unrecorded.is_empty() {
            record(late.key, &late.unrecorded)?;
            late.unrecorded.clear();
        }
        Ok(())
    }
}
