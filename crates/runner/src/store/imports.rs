//! The folder `imports/`: the modules that Python functions imported during their calls.
//!
//! Each file is named after a function's key and its own contents. So shards never write to the
//! same file, and folders are merged by copying.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use cdcsp_formats::{json, text};

use crate::experiment::imports::Hashes;
use crate::support::hash::Key;
use crate::support::write::write;

pub const FOLDER: &str = "imports";

pub fn record(results: &Path, function: Key, files: &Hashes) -> Result<()> {
    let path = results.join(FOLDER).join(format!("{function}-{}.json", Key::of(files)));
    write(&path, serde_json::to_string(files)? + "\n")
}

/// The recorded files, by their function's key.
pub fn recorded(results: &Path) -> Result<HashMap<Key, Hashes>> {
    let mut recorded: HashMap<Key, Hashes> = HashMap::new();
    for entry in fs::read_dir(results.join(FOLDER)).into_iter().flatten() {
        let path = entry?.path();
        let name = path.file_name().and_then(|name| name.to_str()?.split_once('-'));
        if let Some(Ok(function)) = name.map(|(key, _)| Key::try_from(key.to_owned())) {
            let files: Hashes = json::parse(&text::read(&path, text::MAX_FILE_BYTES)?)
                .with_context(|| path.display().to_string())?;
            recorded.entry(function).or_default().extend(files);
        }
    }
    Ok(recorded)
}

/// Finds a module that has different versions in two folders, for runs under the same key.
pub fn conflict(ours: &Path, theirs: &Path) -> Result<Option<String>> {
    let theirs = recorded(theirs)?;
    Ok(recorded(ours)?.into_iter().find_map(|(function, files)| {
        let others = theirs.get(&function)?;
        let differs = |(name, hash): &(String, Key)| {
            others.iter().any(|(other, other_hash)| other == name && other_hash != hash)
        };
        files.into_iter().find(differs).map(|(name, _)| name)
    }))
}
