//! Adds one results folder's runs to another's.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;

use anyhow::{Result, bail};

use super::journal::{journals, text_of};
use super::{Folder, imports};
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
    if let Some(module) = imports::conflict(&into.0, &from.0)? {
        let (from, into) = (from.0.display(), into.0.display());
        bail!("the runs in {from} and in {into} used different versions of the module {module}");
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
        // The journal is read only once, because a running experiment may still be adding to it.
        let text = text_of(&path)?;
        let key = Key::of_bytes(&text);
        if held.insert(key) {
            write(&into.journals().join(format!("merged-{key}.jsonl")), text)?;
            added += 1;
        }
    }
    // These files are named after their contents already.
    for folder in ["inputs", imports::FOLDER] {
        for file in fs::read_dir(from.0.join(folder)).into_iter().flatten().flatten() {
            let (original, copy) = (file.path(), into.0.join(folder).join(file.file_name()));
            if !copy.exists() && original.is_file() {
                write_with(&copy, |out| Ok(io::copy(&mut File::open(original)?, out).map(drop)?))?;
            }
        }
    }
    Ok(added)
}
