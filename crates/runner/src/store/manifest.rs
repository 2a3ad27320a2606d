//! `experiment.json`: the experiment that a folder holds, and what has changed since it was
//! written.

use std::collections::BTreeMap;
use std::time::{Duration, SystemTime};

use cdcsp_formats::version::FORMAT;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::experiment::{Experiment, History};
use crate::support::hash::Key;
use crate::support::numbers::listed;

/// When a folder is copied, the dates of its files can differ by this much, in any order.
const COPYING_TIME: Duration = Duration::from_secs(2);

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    /// How many shards the last run was split into.
    pub shards: Option<usize>,
    pub experiment: Experiment,
    /// `None` in a folder of release 0.1.0.
    pub history: Option<History>,
    #[serde(default)]
    pub program_files: BTreeMap<String, Key>,
}

impl Manifest {
    pub fn new(experiment: &Experiment, shards: Option<usize>) -> Self {
        Self {
            format: FORMAT,
            shards,
            experiment: experiment.clone(),
            history: Some(experiment.history.clone()),
            program_files: experiment.program_files(),
        }
    }

    /// Gives this folder's history to `next`, the experiment that is about to run. Returns a note
    /// for the user, if one is needed. `late_modules` are the changed modules that are imported
    /// only during calls.
    pub fn pass_history_to(
        &self,
        written: SystemTime,
        next: &mut Experiment,
        late_modules: &[String],
    ) -> Option<String> {
        let mut history = self.history.clone().unwrap_or_default();
        history.time_limits.extend(self.experiment.solvers.iter().map(|solver| solver.time_limit));
        history.time_limits.sort_by(f64::total_cmp);
        history.time_limits.dedup();
        let note = match self.history {
            Some(_) => self.changed_files(next, late_modules),
            None => adopt_unrecorded_sources(written, next, &mut history),
        };
        next.history = history;
        note
    }

    /// Names the files for which some solver's stored runs no longer count.
    fn changed_files(&self, next: &Experiment, late_modules: &[String]) -> Option<String> {
        let held: BTreeMap<&String, Key> =
            self.experiment.solvers.iter().map(|solver| (&solver.label, solver.key)).collect();
        let stale = next.solvers.iter().filter(|solver| {
            (solver.identity.dependencies().next().is_some() || !solver.imports().is_empty())
                && held.get(&solver.label).is_some_and(|&key| key != solver.key)
        });
        let solvers = listed(stale.map(|solver| &solver.name).dedup(), 6);
        let (before, now) = (&self.program_files, next.program_files());
        let change = |name: &String| match (before.get(name), now.get(name)) {
            (None, _) => Some(format!("{name} was added")),
            (_, None) => Some(format!("{name} was removed")),
            (before, now) => (before != now).then(|| format!("{name} was edited")),
        };
        let changes = before.keys().merge(now.keys()).dedup().filter_map(change);
        let late = late_modules.iter().map(|name| format!("{name} has changed"));
        let changes = listed(changes.chain(late), 6);
        (!solvers.is_empty() && !changes.is_empty())
            .then(|| format!("the stored runs of {solvers} are stale: {changes}"))
    }
}

/// Handles runs that were stored without a record of their source files. They are reused, unless
/// the dates show that a source file has changed since.
fn adopt_unrecorded_sources(
    written: SystemTime,
    next: &Experiment,
    history: &mut History,
) -> Option<String> {
    let sources = next.sources()?;
    let newer = sources.files.iter().filter(|file| file.modified > written + COPYING_TIME);
    let newer = listed(newer.map(|file| &file.name), 6);
    if !newer.is_empty() {
        return Some(format!(
            "the stored runs of commands are stale: {newer} changed after they were made"
        ));
    }
    history.unrecorded_sources = Some(sources.key);
    Some(
        "the stored runs of commands do not record their source files. No source file is newer \
         than these runs, so they are reused"
            .into(),
    )
}
