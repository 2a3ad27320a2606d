//! The files that make up a user's program, and whether they have changed.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use walkdir::{DirEntry, WalkDir};

use super::hash::Key;

/// Files that an interpreter takes as its argument.
const SCRIPTS: [&str; 10] = ["py", "sh", "jl", "r", "js", "rb", "pl", "lua", "jar", "m"];
/// Files that a program may import, link or be built from.
const OTHER_SOURCES: [&str; 27] = [
    "bash", "c", "cc", "cjs", "class", "cpp", "cs", "cxx", "dylib", "f90", "gms", "go", "h", "hpp",
    "java", "kt", "mjs", "mod", "mzn", "php", "pm", "pyx", "rs", "scala", "so", "ts", "zpl",
];
/// Folders with these names hold results or installed packages, and are skipped.
const SKIPPED_NAMES: [&str; 6] =
    ["results", "node_modules", "site-packages", "__pycache__", "renv", "venv"];
/// A folder that holds one of these entries is skipped for the same reason.
const SKIPPED_MARKERS: [&str; 5] =
    ["experiment.json", "reproduction.json", "pyvenv.cfg", "conda-meta", "CACHEDIR.TAG"];
/// A folder with more entries than this is probably a home folder, and not a project.
pub const MAX_FOLDER_ENTRIES: usize = 50_000;

/// A file as it was when the spec was read.
#[derive(Clone, Debug, PartialEq)]
pub struct Snapshot {
    /// The path relative to the spec's folder. For a Python module, it is relative to a folder in
    /// the search path.
    pub name: String,
    pub key: Key,
    path: PathBuf,
    length: u64,
    pub modified: SystemTime,
}

impl Snapshot {
    pub fn take(folder: &Path, name: &Path) -> io::Result<Self> {
        Self::named(name.display().to_string(), folder.join(name))
    }

    pub fn named(name: String, path: PathBuf) -> io::Result<Self> {
        let file = File::open(&path)?;
        let metadata = file.metadata()?;
        let (length, modified) = (metadata.len(), metadata.modified()?);
        Ok(Self { name, key: Key::of_stream(file)?, path, length, modified })
    }

    /// This is called after every run, so it reads the file only if the file's length or date has
    /// changed.
    pub fn has_changed(&self) -> bool {
        let looks_the_same = self.path.metadata().is_ok_and(|now| {
            now.len() == self.length && now.modified().ok() == Some(self.modified)
        });
        !looks_the_same && File::open(&self.path).and_then(Key::of_stream).ok() != Some(self.key)
    }
}

fn ends_in(path: &Path, endings: &[&str]) -> bool {
    path.extension()
        .is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
}

pub fn is_script(path: &Path) -> bool {
    ends_in(path, &SCRIPTS)
}

fn is_skipped(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    let is_foreign = || {
        SKIPPED_NAMES.contains(&&*name)
            || SKIPPED_MARKERS.iter().any(|marker| entry.path().join(marker).exists())
    };
    entry.depth() > 0 && (name.starts_with('.') || (entry.file_type().is_dir() && is_foreign()))
}

/// The source files under a folder, sorted by name. Returns `None` if the folder has too many
/// entries to search. Unreadable files are left out, because the user's program cannot read them
/// either.
pub fn under(folder: &Path) -> Option<Vec<Snapshot>> {
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    let entries: Vec<DirEntry> = walk
        .filter_entry(|entry| !is_skipped(entry))
        .flatten()
        .take(MAX_FOLDER_ENTRIES + 1)
        .collect();
    let is_source = |entry: &&DirEntry| {
        entry.file_type().is_file()
            && (is_script(entry.path()) || ends_in(entry.path(), &OTHER_SOURCES))
    };
    let snapshot =
        |entry: &DirEntry| Snapshot::take(folder, entry.path().strip_prefix(folder).ok()?).ok();
    (entries.len() <= MAX_FOLDER_ENTRIES)
        .then(|| entries.iter().filter(is_source).filter_map(snapshot).collect())
}
