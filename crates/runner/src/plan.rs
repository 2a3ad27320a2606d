//! A resolved experiment: every case and solver configuration spelt out, and the keys that identify their runs.
//! This is what a results folder records.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Read};
use std::path::PathBuf;
use std::time::Duration;

use cdcsp_core::Limits;
use cdcsp_generator::Case;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::kinds::Parameters;

/// The first 64 bits of a SHA-256 hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Key(pub u64);

impl Key {
    pub fn of(value: &(impl Serialize + ?Sized)) -> Self {
        Self::of_bytes(&serde_json::to_vec(value).unwrap_or_default())
    }

    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self::from_hash(Sha256::new_with_prefix(bytes))
    }

    pub fn of_stream(mut stream: impl Read) -> io::Result<Self> {
        let mut hash = Sha256::new();
        io::copy(&mut stream, &mut hash)?;
        Ok(Self::from_hash(hash))
    }

    fn from_hash(hash: Sha256) -> Self {
        Self(hash.finalize()[..8].iter().fold(0, |key, &byte| key << 8 | u64::from(byte)))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

impl From<Key> for String {
    fn from(key: Key) -> Self {
        key.to_string()
    }
}

impl TryFrom<String> for Key {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        u64::from_str_radix(&text, 16).map(Self)
    }
}

/// The values of the swept parameters, in the order of the spec.
pub type Swept = Vec<(String, Value)>;

/// A parameter's value as labels and commands show it.
pub fn value_text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(value_text).collect::<Vec<_>>().join("|"),
        other => other.to_string(),
    }
}

pub fn setting_text(swept: &[(String, Value)]) -> String {
    swept.iter().map(|(name, value)| format!("{name}={}", value_text(value))).collect::<Vec<_>>().join(" ")
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Experiment {
    pub name: String,
    pub description: String,
    pub seed: u64,
    /// Too few instances to cite; every figure says so.
    pub quick: bool,
    pub cases: Vec<TestCase>,
    pub solvers: Vec<Configuration>,
    /// The label of the solver whose cost is each ratio's denominator.
    pub reference: String,
    pub figures: Vec<FigureSpec>,
    pub selection: Option<SelectionSpec>,
    /// The spec as the user wrote it.
    pub spec: String,
    /// Instance files and county tables, by the name under which the results folder keeps a copy.
    #[serde(skip)]
    pub inputs: BTreeMap<String, PathBuf>,
}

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
}

impl InstanceFile {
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
                    crate::spec::sweep::fields(&from.parameters),
                    from.size,
                    from.seed,
                ));
                (0..from.instances).map(|index| Key::of(&(case.0, index))).collect()
            }
            Source::Files(files) => files.iter().map(|file| file.key).collect(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Configuration {
    /// The name, followed by the swept values.
    pub label: String,
    pub name: String,
    pub kind: String,
    pub proving: bool,
    pub parameters: Parameters,
    pub swept: Swept,
    pub time_limit: f64,
    pub memory_limit_mb: Option<f64>,
    /// The names of the cases that it runs on; `None` for all.
    pub cases: Option<Vec<String>>,
    /// A hash of the kind, its version, the parameters and the limits.
    pub key: Key,
    /// Hashes of the files that make up an external command.
    #[serde(skip)]
    pub fingerprint: Vec<Key>,
    /// Where an external command starts.
    #[serde(skip)]
    pub folder: PathBuf,
}

impl Configuration {
    pub fn runs_on(&self, case: &TestCase) -> bool {
        self.cases.as_ref().is_none_or(|names| names.contains(&case.name))
    }

    pub fn limits(&self) -> Limits {
        Duration::try_from_secs_f64(self.time_limit).map(Limits::with_time).unwrap_or_default()
    }

    pub fn swept_value(&self, parameter: &str) -> Option<&Value> {
        self.swept.iter().find(|(name, _)| name == parameter).map(|(_, value)| value)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FigureKind {
    Ratio,
    Gap,
    Time,
    HeatMap,
    CostProfile,
    TimeProfile,
    Pareto,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FigureSpec {
    pub name: String,
    pub title: Option<String>,
    pub kind: FigureKind,
    /// A swept solver parameter; `None` puts the cases along the axis.
    pub x: Option<String>,
    /// The second parameter of a heat map.
    pub y: Option<String>,
    /// The names of the solvers to show; `None` for all.
    pub solvers: Option<Vec<String>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SelectionSpec {
    pub alpha: f64,
    pub holm: bool,
}

/// One of `count` parts of an experiment. All runs on an instance are in the same part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shard {
    /// Counts from 1.
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const MAX_COUNT: usize = 100_000;

    /// The index of the shard that holds an instance, given how many come before it over all cases.
    pub fn holding(ordinal: usize, count: usize) -> usize {
        ordinal % count.max(1) + 1
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text
            .split_once('/')
            .and_then(|(index, count)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? }));
        parts
            .filter(|shard| (1..=shard.count).contains(&shard.index) && shard.count <= Self::MAX_COUNT)
            .ok_or_else(|| format!("write I/N with I from 1 to N, such as 2/8; N is at most {}", Self::MAX_COUNT))
    }
}

impl Experiment {
    pub fn reference_index(&self) -> usize {
        self.solvers.iter().position(|solver| solver.label == self.reference).unwrap_or(0)
    }

    /// The solvers that run on a case, by index.
    pub fn solvers_on(&self, case: &TestCase) -> Vec<usize> {
        (0..self.solvers.len()).filter(|&solver| self.solvers[solver].runs_on(case)).collect()
    }

    /// The solvers that come from each `[[solver]]` table, by index.
    pub fn families(&self) -> Vec<Vec<usize>> {
        let indices: Vec<usize> = (0..self.solvers.len()).collect();
        indices.chunk_by(|&a, &b| self.solvers[a].name == self.solvers[b].name).map(<[usize]>::to_vec).collect()
    }
}
