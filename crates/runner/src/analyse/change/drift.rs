//! How much of a change in time is due to the machine.
//!
//! A machine's speed drifts between two folders, and the drift affects all instances alike. So more
//! instances do not help to separate drift from a change in the solver. Solvers that did not change
//! do help. They are called controls.

use std::cmp::Ordering;
use std::collections::HashMap;

use itertools::Itertools;

use super::pairing::{Folders, SharedInstance};
use crate::analyse::comparison::{Differences, Pair};
use crate::analyse::statistics::{mean, median};
use crate::support::hash::Key;

/// A change by less than this factor, relative to the controls, is not counted. A busy machine
/// slows solvers by different amounts, because some need more of the shared caches than others.
pub const MIN_TIME_FACTOR: f64 = 1.25;
/// The settings of one sweep drift alike, so more controls from it would add work but no
/// information.
const MAX_CONTROLS_OF_A_SWEEP: usize = 4;
/// A solver with the same settings in both folders may still have new code, and so may its control.
/// With a single control, the times would not show which of the two has changed.
const MIN_CONTROLS_WITHOUT_A_KNOWN_CHANGE: usize = 2;

/// A solver with the same settings and the same costs in both folders.
pub(super) struct Control {
    /// The solver's index in the later folder.
    solver: usize,
    runs: HashMap<Key, Pair>,
}

pub(super) fn controls(folders: &Folders) -> Vec<Control> {
    let [earlier, later] = folders.results.map(|results| &results.experiment.solvers);
    let by_key: HashMap<Key, usize> = earlier.iter().map(|it| it.key).zip(0..).collect();
    // A run that timed out takes as long as its limit, however fast the machine is.
    let is_unchanged = |SharedInstance { runs, .. }: &SharedInstance| {
        runs.cost_order() == Ordering::Equal
            && !runs.first.has_timed_out
            && !runs.second.has_timed_out
    };
    let control = |solver: usize| {
        let shared = folders.shared([*by_key.get(&later[solver].key)?, solver]);
        let is_control = !shared.is_empty() && shared.iter().all(is_unchanged);
        is_control
            .then(|| Control { solver, runs: shared.iter().map(|it| (it.key, it.runs)).collect() })
    };
    let sweeps = folders.results[1].experiment.families().into_iter();
    sweeps
        .flat_map(|sweep| sweep.into_iter().filter_map(control).take(MAX_CONTROLS_OF_A_SWEEP))
        .collect()
}

/// The drift that is removed from one solver's times before they are judged.
pub struct Drift {
    /// The controls, as solver indices of the later folder. The list is empty if there are too few
    /// controls, or if the two sides were timed together.
    pub controls: Vec<usize>,
    /// How many controls with different names a verdict needs.
    pub needed: usize,
    /// The smallest change that counts, as a factor.
    pub margin: f64,
    /// The logarithm of the drift on each instance: the median over the controls.
    by_instance: HashMap<Key, f64>,
}

impl Drift {
    pub(super) fn of(
        folders: &Folders,
        solvers: [usize; 2],
        shared: &[SharedInstance],
        all: &[Control],
    ) -> Self {
        let [earlier, later] =
            [0, 1].map(|it| &folders.results[it].experiment.solvers[solvers[it]]);
        let name = |control: &Control| &folders.results[1].experiment.solvers[control.solver].name;
        let needed = if earlier.key == later.key { MIN_CONTROLS_WITHOUT_A_KNOWN_CHANGE } else { 1 };
        let mut drift = Self { controls: vec![], needed, margin: 1.0, by_instance: HashMap::new() };
        // Solvers with the same name share their code. A change in that code would affect the
        // control too, so they are left out.
        let others = all.iter().filter(|it| ![&earlier.name, &later.name].contains(&name(it)));
        let measured = others
            .map(|control| (control, control.log_ratios(shared)))
            .filter(|(_, ratios)| !ratios.is_empty())
            .collect_vec();
        let names = measured.iter().map(|(control, _)| name(control)).unique().count();
        if names < needed || shared.iter().all(|it| it.runs.is_timed_together()) {
            return drift;
        }
        let by_instance = measured.iter().flat_map(|(_, ratios)| ratios.clone()).into_group_map();
        drift.by_instance =
            by_instance.into_iter().filter_map(|(key, all)| Some((key, median(all)?))).collect();
        // The solver's own drift is uncertain by at least as much as the controls differ from each
        // other.
        let means =
            measured.iter().filter_map(|(_, it)| mean(&it.iter().map(|it| it.1).collect_vec()));
        let spread = means.minmax().into_option().map_or(0.0, |(low, high)| high - low);
        drift.margin = spread.exp().max(MIN_TIME_FACTOR);
        drift.controls = measured.iter().map(|(control, _)| control.solver).collect();
        drift
    }

    /// The differences between the later and the earlier times, with the drift removed.
    pub(super) fn differences(&self, shared: &[SharedInstance]) -> Differences {
        let drift = |it: &SharedInstance| match it.runs.is_timed_together() {
            true => Some(0.0),
            false => self.by_instance.get(&it.key).copied(),
        };
        Differences::of_times_after_drift(
            &shared.iter().map(|it| it.runs).collect_vec(),
            &shared.iter().map(drift).collect_vec(),
            self.margin.ln(),
        )
    }
}

impl Control {
    /// The logarithm of the control's own change in time, on each instance where it was timed
    /// together with the solver in both folders.
    fn log_ratios(&self, shared: &[SharedInstance]) -> Vec<(Key, f64)> {
        let invocations = |pair: &Pair| [pair.first.invocation, pair.second.invocation];
        let on = |instance: &SharedInstance| {
            let own = self.runs.get(&instance.key)?;
            let ratio = own.log_time_ratio()?;
            (invocations(own) == invocations(&instance.runs)).then_some((instance.key, ratio))
        };
        shared.iter().filter_map(on).collect()
    }
}
