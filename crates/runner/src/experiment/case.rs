//! A test case, and the keys of its instances.

use std::fs::File;
use std::io;
use std::path::Path;

use cdcsp_formats::set_covering::Layout;
use cdcsp_generator::Case;
use serde::{Deserialize, Serialize};

use super::parameters::{Parameters, Swept, fields};
use crate::support::hash::Key;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TestCase {
    pub label: String,
    /// The case's size, or the name of its group of files. A solver's `cases` key refers to this
    /// name.
    pub name: String,
    /// The label of this case's generator setting. It is empty if the spec has only one setting.
    pub variant: String,
    pub swept: Swept,
    /// Whether the case is kept out of a selection or a race, so that it can judge the result.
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
    /// The name of the stored copy of the user's county table. It is `None` for the built-in table.
    pub counties_copy: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InstanceFile {
    pub name: String,
    pub key: Key,
    pub data_centers: usize,
    /// Whether the instance has periods, pair costs or a limit on sites.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_extended: bool,
    /// The layout of a file of OR-Library's. `None` means `scp`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub layout: Option<Layout>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_known: Option<BestKnown>,
}

/// The lowest cost that has been published for an instance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct BestKnown {
    pub cost: f64,
    /// Whether the source of this cost says that it is optimal.
    pub is_proven: bool,
}

/// The generator's parameters that the first releases did not have.
const EXTENSION_PARAMETERS: [&str; 4] = ["periods", "volatility", "peak_hours", "cost_per_km"];

impl Generated {
    /// A plain instance keeps the key that it had in the first releases, so its stored runs are
    /// still found.
    pub fn identifying_parameters(&self) -> Parameters {
        let mut parameters = fields(&self.parameters);
        if !self.parameters.is_extended() {
            parameters.retain(|name, _| !EXTENSION_PARAMETERS.contains(&name.as_str()));
        }
        parameters
    }
}

impl InstanceFile {
    /// The file's hash. It includes the layout, because the same bytes in another layout are a
    /// different instance.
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

    /// Whether any of its instances has periods, pair costs or a limit on sites.
    pub fn is_extended(&self) -> bool {
        match &self.source {
            Source::Generated(generated) => generated.parameters.is_extended(),
            Source::Files(files) => files.iter().any(|file| file.is_extended),
        }
    }

    pub fn best_known(&self, instance: usize) -> Option<BestKnown> {
        match &self.source {
            Source::Generated(_) => None,
            Source::Files(files) => files[instance].best_known,
        }
    }

    /// The number of data centers, or `None` if the case's instances differ in that number.
    pub fn data_centers(&self) -> Option<usize> {
        match &self.source {
            Source::Generated(generated) => Some(generated.size.data_centers()),
            Source::Files(files) => files
                .first()
                .map(|first| first.data_centers)
                .filter(|&count| files.iter().all(|file| file.data_centers == count)),
        }
    }

    /// For each instance, a hash of everything that determines it.
    pub fn instance_keys(&self) -> Vec<Key> {
        match &self.source {
            Source::Generated(from) => {
                let case = Key::of(&(
                    from.generator_version,
                    &from.counties_hash,
                    from.identifying_parameters(),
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
