//! A resolved experiment: the full list of cases and solver configurations, and the keys that
//! identify their runs. This is what a results folder records.

mod case;
mod configuration;
mod figure;
mod identity;
pub mod imports;
pub mod members;
pub mod parameters;
mod repetition;
mod selection;
mod self_report;
mod shard;
pub mod table_schemas;
pub mod trace;
pub mod tune;

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Context;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

pub use case::{BestKnown, Generated, InstanceFile, Source, TestCase, short_name};
pub use cdcsp_charts::Style;
pub use configuration::{COMMAND, CompatibleKey, Configuration, INITIAL, PYTHON};
pub use figure::{FigureKind, FigureSpec};
pub use identity::{History, Identity, Sources};
pub use repetition::{Repetition, SEED, SEED_LIMIT};
pub use selection::{Method, SelectionSpec};
pub use self_report::SelfReport;
pub use shard::Shard;
pub use trace::Trace;

use crate::support::hash::Key;
use imports::Imports;

/// The maximum number of runs in one experiment.
pub const MAX_RUNS: usize = 10_000_000;

/// Two references that are not solvers: each instance's best known cost, and the lowest cost of any
/// run on the instance. A solver with the same name takes priority.
pub const BEST_KNOWN: &str = "best-known";
pub const BEST: &str = "best";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Experiment {
    pub name: String,
    pub description: String,
    pub seed: u64,
    /// Whether this is a quick run, with too few instances to cite. Every figure then says so.
    pub quick: bool,
    pub cases: Vec<TestCase>,
    pub solvers: Vec<Configuration>,
    /// The label of the solver whose cost is each ratio's denominator, or else [`BEST_KNOWN`] or
    /// [`BEST`].
    pub reference: String,
    /// The label of the solver that the findings compare the others with, if the spec names one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub baseline: Option<String>,
    pub figures: Vec<FigureSpec>,
    /// The default style of every figure. A figure's own style overrides it.
    #[serde(default)]
    pub style: Style,
    /// The columns that the spec chooses, by the table's name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub tables: BTreeMap<String, Vec<String>>,
    pub selection: Option<SelectionSpec>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tune: Option<tune::TuneSpec>,
    /// Where the defaults of `priority`, `bob` and `tabu` came from, in words.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub member_file: Option<String>,
    /// The start heuristic of the member file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<cdcsp_core::solvers::Priority>,
    /// The spec as the user wrote it.
    pub spec: String,
    /// Instance files and county tables, by the name under which the results folder keeps a copy.
    #[serde(skip)]
    pub inputs: BTreeMap<String, PathBuf>,
    /// The history of the folder that the experiment runs in.
    #[serde(skip)]
    pub history: History,
}

impl Experiment {
    /// The tuning request, and the index of the solver that the winner must beat.
    pub fn tuning(&self) -> anyhow::Result<(tune::TuneSpec, usize)> {
        let spec = self.tune.clone().context("the experiment has nothing to tune")?;
        let default = self.labelled(&spec.default).context("the default is missing")?;
        Ok((spec, default))
    }

    /// The index of the reference solver, or `None` if the reference is not a solver.
    pub fn reference_index(&self) -> Option<usize> {
        self.labelled(&self.reference)
    }

    /// Whether the reference is a solver that is expected to prove optima.
    pub fn has_proving_reference(&self) -> bool {
        self.reference_index().is_some_and(|reference| self.solvers[reference].proving)
    }

    /// The reference's name for use in a sentence.
    pub fn reference_name(&self) -> &str {
        match (self.reference_index(), self.reference.as_str()) {
            (None, BEST_KNOWN) => "the best known plan",
            (None, _) => "the best plan of any run",
            (Some(_), label) => label,
        }
    }

    /// The index of the solver with this label.
    pub fn labelled(&self, label: &str) -> Option<usize> {
        self.solvers.iter().position(|solver| solver.label == label)
    }

    /// The files that the experiment's commands and functions depend on, with their hashes.
    pub fn program_files(&self) -> BTreeMap<String, Key> {
        let files = self.solvers.iter().flat_map(|solver| &solver.identity.files);
        let sources = self.sources().into_iter().flat_map(|sources| &sources.files);
        let modules = self.imports().flat_map(|imports| &imports.at_load);
        files.chain(sources).chain(modules).map(|file| (file.name.clone(), file.key)).collect()
    }

    /// The modules of each Python function.
    pub fn imports(&self) -> impl Iterator<Item = &Imports> {
        let all = self.solvers.iter().flat_map(Configuration::imports);
        all.unique_by(|&imports| std::ptr::from_ref(imports))
    }

    /// The source files under the spec's folder, if any solver depends on them.
    pub fn sources(&self) -> Option<&Sources> {
        self.solvers.iter().find_map(|solver| solver.identity.sources.as_deref())
    }

    /// The solvers that run on a case, by index.
    pub fn solvers_on(&self, case: &TestCase) -> Vec<usize> {
        (0..self.solvers.len()).filter(|&solver| self.solvers[solver].runs_on(case)).collect()
    }

    /// The names of those of these solvers that start an external program.
    pub fn programs(&self, solvers: impl IntoIterator<Item = usize>) -> Vec<&String> {
        let solvers = solvers.into_iter().map(|solver| &self.solvers[solver]);
        solvers
            .filter(|solver| solver.starts_a_program())
            .map(|solver| &solver.name)
            .dedup()
            .collect()
    }

    /// The total number of runs. A race does fewer.
    pub fn runs(&self) -> u128 {
        let on_case = |case: &TestCase| {
            let solvers = self.solvers.iter().filter(|solver| solver.runs_on(case));
            let runs = solvers.map(|solver| solver.runs_per_instance() as u128).sum::<u128>();
            runs.max(1).saturating_mul(case.instances() as u128)
        };
        self.cases.iter().map(on_case).fold(0, u128::saturating_add)
    }

    /// The solvers that come from each `[[solver]]` table, by index.
    pub fn families(&self) -> Vec<Vec<usize>> {
        let indices: Vec<usize> = (0..self.solvers.len()).collect();
        indices
            .chunk_by(|&a, &b| self.solvers[a].name == self.solvers[b].name)
            .map(<[usize]>::to_vec)
            .collect()
    }
}
