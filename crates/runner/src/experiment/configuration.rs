//! One solver with one setting of its parameters.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use cdcsp_core::{Assignment, Limits};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::case::TestCase;
use super::identity::{History, Identity};
use super::imports::Imports;
use super::parameters::{Parameters, Swept};
use crate::support::hash::Key;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Configuration {
    /// The name, followed by the swept values.
    pub label: String,
    pub name: String,
    pub kind: String,
    pub proving: bool,
    /// The solver meets extended instances in this experiment, and chooses its sites for their
    /// peaks.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub plans_for_peaks: bool,
    pub parameters: Parameters,
    pub swept: Swept,
    pub time_limit: f64,
    pub memory_limit_mb: Option<f64>,
    /// The names of the cases that the solver runs on. `None` means all cases.
    pub cases: Option<Vec<String>>,
    /// How often the solver runs on each instance, if the spec states that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub repetitions: Option<usize>,
    /// The parameter that takes each run's derived seed, written as for `--set`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seed_parameter: Option<String>,
    /// Whether the solver's runs are stored without a trace of their improvements.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub untraced: bool,
    /// The configuration that replaces this one under each generator setting that has its own
    /// Best-of-Breed members.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub by_generator: BTreeMap<String, Configuration>,
    /// The solvers that this one is composed of. They are Best-of-Breed's members, unless all of
    /// those are priority heuristics, or else the one solver that supplies the initial solution.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Configuration>,
    /// The solution to start from. It is set for a single run, after the initial solver has run,
    /// and is sent to a worker with the rest of the configuration.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub initial_solution: Option<Vec<Assignment>>,
    /// A hash of the kind, its version, the parameters, the limits, a command's files and the
    /// parts.
    pub key: Key,
    #[serde(skip)]
    pub identity: Identity,
    /// The folder in which an external command starts.
    #[serde(skip)]
    pub folder: PathBuf,
}

/// The kind that starts another program.
pub const COMMAND: &str = "command";
/// The kind that calls a Python function.
pub const PYTHON: &str = "python";

/// The parameter that names the solver whose solution another starts from.
pub const INITIAL: &str = "initial";

/// A key that a solver had earlier. Some runs that are stored under it may still be valid.
pub struct CompatibleKey {
    pub key: Key,
    /// Set if the earlier key had another time limit. A run that took at most this much elapsed
    /// time was far from both limits.
    pub safe_seconds: Option<f64>,
}

/// A run counts as far from a time limit if it took at most this share of the limit.
const FAR_FROM_THE_LIMIT: f64 = 0.5;

impl Configuration {
    /// Computes `key` from the other fields.
    pub fn keyed(self) -> Self {
        Self { key: self.key_under(self.time_limit, self.identity.sources_key()), ..self }
    }

    /// Computes the keys of this solver and its parts again, after the key of some imports has
    /// changed.
    pub fn rekey(&mut self) {
        self.parts.iter_mut().chain(self.by_generator.values_mut()).for_each(Self::rekey);
        if !self.imports().is_empty() {
            self.key = self.key_under(self.time_limit, self.identity.sources_key());
        }
    }

    /// The modules of each Python function that this solver calls.
    pub fn imports(&self) -> Vec<&Imports> {
        let of_parts = self.parts.iter().flat_map(Self::imports);
        self.identity.imports.as_deref().into_iter().chain(of_parts).collect()
    }

    fn key_under(&self, time_limit: f64, sources: Option<Key>) -> Key {
        // Unset parameters are left out of the key, so that a release can add a parameter and still
        // find the stored runs.
        let set: Vec<_> = self.parameters.iter().filter(|(_, value)| !value.is_null()).collect();
        let files = self.identity.files.iter().map(|file| file.key).chain(sources);
        let files = files.chain(self.identity.imports.as_ref().map(|imports| imports.key()));
        let files: Vec<Key> = files.chain(self.parts.iter().map(|part| part.key)).collect();
        Key::of(&(&self.kind, self.identity.version, set, files, time_limit, self.memory_limit_mb))
    }

    pub fn compatible_keys(&self, history: &History) -> Vec<CompatibleKey> {
        let present = self.identity.sources_key();
        let was_unrecorded = present.is_some() && present == history.unrecorded_sources;
        let sources = std::iter::once(present).chain(was_unrecorded.then_some(None));
        let other_limits = history
            .time_limits
            .iter()
            .filter(|&&limit| limit != self.time_limit && !self.identity.reads_time_limit);
        let limits = std::iter::once(&self.time_limit).chain(other_limits);
        let compatible_key = |(&limit, sources): (&f64, Option<Key>)| CompatibleKey {
            key: self.key_under(limit, sources),
            safe_seconds: (limit != self.time_limit)
                .then(|| FAR_FROM_THE_LIMIT * limit.min(self.time_limit)),
        };
        // The first combination gives the solver's present key, so it is skipped.
        limits.cartesian_product(sources).skip(1).map(compatible_key).collect()
    }

    /// The configuration that applies to this case.
    pub fn on(&self, case: &TestCase) -> &Self {
        self.by_generator.get(&case.variant).unwrap_or(self)
    }

    pub fn is_program(&self) -> bool {
        self.kind == COMMAND
    }

    /// Whether the solver's time includes the start-up of a program.
    pub fn starts_a_program(&self) -> bool {
        self.is_program() || self.parts.iter().any(Self::starts_a_program)
    }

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
