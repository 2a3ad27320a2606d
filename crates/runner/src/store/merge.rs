//! Adds one results folder's runs to another's.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;

use anyhow::{Result, bail};

use super::Folder;
use super::journal::{journals, text_of};
use crate::support::hash::Key;
use crate::support::write::{write, write_with};

/// Refuses folders that do not hold the same experiment, and journals that cannot be read.
pub fn check(into: &Folder, from: &Folder) -> Result<()> {
    let [ours, theirs] = [into.experiment()?.name, from.experiment()?.name];
    if ours != theirs {
        bail!(
            "{} holds the experiment {theirs:?}, and {} holds {ours:?}: only runs of one \
             experiment can be merged",
            from.0.display(),
            into.0.display()
        );
    }
    from.runs().map(drop)
}

/// Copies each journal under a name made from its contents, so that none replaces another and a
/// second merge adds nothing. Returns how many were new.
pub fn merge(into: &Folder, from: &Folder) -> Result<usize> {
    let mut held = HashSet::new();
    for path in journals(&into.journals())? {
        held.insert(Key::of_bytes(&text_of(&path)?));
    }
    let mut added = 0;
    for path in journals(&from.journals())? {
        // It is read once, because a run may still be adding to it.
        let text = text_of(&path)?;
        let key = Key::of_bytes(&text);
        if held.insert(key) {
            write(&into.journals().join(format!("merged-{key}.jsonl")), text)?;
            added += 1;
        }
    }
    // Inputs are named after their contents already.
    for input in fs::read_dir(from.0.join("inputs")).into_iter().flatten().flatten() {
        let copy = into.0.join("inputs").join(input.file_name());
        if !copy.exists() && input.path().is_file() {
            write_with(&copy, |out| Ok(io::copy(&mut File::open(input.path())?, out).map(drop)?))?;
        }
    }
    Ok(added)
}
