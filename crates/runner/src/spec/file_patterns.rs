//! The files that an entry of `instance_files` stands for.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::support::numbers::listed;

/// The endings of the files that are taken from a folder. Each may be followed by `.gz`.
const INSTANCE_ENDINGS: [&str; 2] = ["json", "txt"];
/// A pattern that matches more than this is likely to be a mistake.
const MAX_FILES: usize = 100_000;

pub struct Found {
    /// The paths relative to the spec's folder, in natural order.
    pub names: Vec<String>,
    /// Whether the entry was the name of a single file.
    pub is_literal: bool,
    /// Says which files of a folder were left out.
    pub note: Option<String>,
}

/// Finds the files of one entry. The name of an existing file is never read as a pattern, even if
/// it contains `*`, `?` or `[`.
pub fn expand(folder: &Path, entry: &str) -> Result<Found, String> {
    let path = folder.join(entry);
    if path.is_dir() {
        return in_folder(&path, entry);
    } else if path.exists() || !entry.contains(['*', '?', '[']) {
        return Ok(Found { names: vec![entry.to_owned()], is_literal: true, note: None });
    }
    let folder = std::path::absolute(folder).map_err(|error| error.to_string())?;
    let pattern = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(entry);
    let options =
        glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let matches = glob::glob_with(&pattern.to_string_lossy(), options)
        .map_err(|error| format!("{entry:?} is not a valid pattern: {}", error.msg))?;
    let paths: Vec<PathBuf> = matches
        .filter_ok(|path| !path.is_dir())
        .take(MAX_FILES + 1)
        .try_collect()
        .map_err(|error| error.to_string())?;
    let is_relative = Path::new(entry).is_relative();
    let name = |path: &PathBuf| {
        path.strip_prefix(&folder)
            .ok()
            .filter(|_| is_relative)
            .unwrap_or(path)
            .display()
            .to_string()
    };
    match paths.len() {
        0 => Err(format!("the pattern {entry:?} matches no file")),
        1..=MAX_FILES => {
            Ok(Found { names: sorted(paths.iter().map(name)), is_literal: false, note: None })
        }
        _ => Err(format!("the pattern {entry:?} matches more than {MAX_FILES} files")),
    }
}

fn in_folder(path: &Path, entry: &str) -> Result<Found, String> {
    let unreadable = |error: std::io::Error| format!("cannot read the folder {entry}: {error}");
    let entries: Vec<_> =
        fs::read_dir(path).map_err(unreadable)?.try_collect().map_err(unreadable)?;
    let names = entries.iter().map(|it| it.file_name().to_string_lossy().into_owned());
    let is_instance = |name: &String| {
        let lower = name.to_lowercase();
        let ending = lower.strip_suffix(".gz").unwrap_or(&lower).rsplit_once('.');
        ending.is_some_and(|(_, ending)| INSTANCE_ENDINGS.contains(&ending))
            && path.join(name).is_file()
    };
    let visible = sorted(names.filter(|name| !name.starts_with('.')));
    let (instances, others): (Vec<_>, Vec<_>) = visible.into_iter().partition(is_instance);
    if instances.is_empty() {
        return Err(format!("the folder {entry} has no file that ends in .json or .txt"));
    }
    let note = (!others.is_empty()).then(|| {
        format!(
            "only the .json and .txt files in the folder {entry} are used, which leaves out {}",
            listed(others, 6)
        )
    });
    let names = instances.iter().map(|name| Path::new(entry).join(name).display().to_string());
    Ok(Found { names: names.collect(), is_literal: false, note })
}

/// Numbers in a name sort by their value, so that `scp49` comes before `scp410`.
fn sorted(names: impl Iterator<Item = String>) -> Vec<String> {
    let key = |name: &String| {
        let pieces = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let length =
            |piece: &[u8]| if piece[0].is_ascii_digit() { piece.len() } else { usize::MAX };
        pieces.map(|piece| (length(piece), piece.to_vec())).collect_vec()
    };
    names.sorted_by_cached_key(key).collect()
}
