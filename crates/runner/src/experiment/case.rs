//! A test case, and the keys of its instances.

use std::fs::File;
use std::io;
use std::path::Path;

use cdcsp_formats::set_covering::Layout;
use cdcsp_generator::Case;
use serde::{Deserialize, Serialize};

use super::parameters::{Swept, fields};
use crate::support::hash::Key;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TestCase {
    pub label: String,
    /// The size or the group of files: what a solver's `cases` selects by.
    pub name: String,
    /// What sets this case's generator apart from the others; empty if there is only one.
    pub variant: String,
    pub swept: Swept,
    /// Kept out of a Best-of-Breed selection, to judge it.
    pub holdout: bool,
    pub source: Source,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    Generated(Box<Generated>),
    Files(Vec<InstanceFile>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Generated {
    pub size: Case,
    pub instances: usize,
    pub seed: u64,
    pub generator_version: u32,
    pub parameters: cdcsp_generator::Parameters,
    pub counties_hash: String,
    /// The copy of the user's county table; `None` for the built-in one.
    pub counties_copy: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InstanceFile {
    pub name: String,
    pub key: Key,
    pub data_centers: usize,
    /// A set-covering file is in the layout `scp` unless this says otherwise.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub layout: Option<Layout>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_known: Option<BestKnown>,
}

/// The lowest cost that has been published for an instance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct BestKnown {
    pub cost: f64,
    /// Whether its source calls it optimal.
    pub is_proven: bool,
}

impl InstanceFile {
    /// The same bytes in another layout are another instance.
    pub fn key_of(path: &Path, layout: Option<Layout>) -> io::Result<Key> {
        let bytes = Key::of_stream(File::open(path)?)?;
        Ok(layout.map_or(bytes, |layout| Key::of(&(bytes, layout))))
    }

    pub fn copy(&self) -> String {
        format!("{}.json", self.key)
    }
}

impl TestCase {
    pub fn instances(&self) -> usize {
        match &self.source {
            Source::Generated(generated) => generated.instances,
            Source::Files(files) => files.len(),
        }
    }

    pub fn best_known(&self, instance: usize) -> Option<BestKnown> {
        match &self.source {
            Source::Generated(_) => None,
            Source::Files(files) => files[instance].best_known,
        }
    }

    /// `None` if its instances differ in that.
    pub fn data_centers(&self) -> Option<usize> {
        match &self.source {
            Source::Generated(generated) => Some(generated.size.data_centers()),
            Source::Files(files) => files
                .first()
                .map(|first| first.data_centers)
                .filter(|&count| files.iter().all(|file| file.data_centers == count)),
        }
    }

    /// A hash of everything that determines each instance.
    pub fn instance_keys(&self) -> Vec<Key> {
        match &self.source {
            Source::Generated(from) => {
                let case = Key::of(&(
                    from.generator_version,
                    &from.counties_hash,
                    fields(&from.parameters),
                    from.size,
                    from.seed,
                ));
                (0..from.instances).map(|index| Key::of(&(case.0, index))).collect()
            }
            Source::Files(files) => files.iter().map(|file| file.key).collect(),
        }
    }
}

/// A file's name without its folder and its ending.
pub fn short_name(path: &str) -> &str {
    let name = path.rsplit('/').next().unwrap_or(path);
    let name = name.strip_suffix(".gz").unwrap_or(name);
    name.rsplit_once('.').map(|(stem, _)| stem).filter(|stem| !stem.is_empty()).unwrap_or(name)
}
