//! Finds the instances that two folders have in common.

use std::collections::HashMap;

use itertools::Itertools;

use crate::analyse::Results;
use crate::analyse::comparison::{InstanceRuns, Pair};
use crate::support::hash::Key;

/// A run that took more than this share of its time limit may have been stopped by the clock. It
/// would then take equally long on any machine, so removing the drift from its time would show a
/// change that does not exist.
const NEAR_THE_LIMIT: f64 = 0.5;

/// An instance that both folders have run a solver on.
#[derive(Clone, Copy)]
pub struct SharedInstance {
    pub(super) key: Key,
    /// These indices are the later folder's.
    pub case: usize,
    pub instance: usize,
    /// The later runs are the first side of the pair.
    pub runs: Pair,
}

/// The earlier and the later folder.
pub(super) struct Folders<'a> {
    pub results: [&'a Results; 2],
    /// The instances' keys, by folder, case and instance.
    keys: [Vec<Vec<Key>>; 2],
}

impl<'a> Folders<'a> {
    pub fn new(results: [&'a Results; 2]) -> Self {
        let keys =
            results.map(|it| it.experiment.cases.iter().map(|case| case.instance_keys()).collect());
        Self { results, keys }
    }

    /// Each case and instance that a solver of one folder has run on.
    fn runs(
        &self,
        side: usize,
        solver: usize,
    ) -> impl Iterator<Item = (usize, usize, InstanceRuns)> {
        let of_case = move |case: usize| {
            let sample = self.results[side].sample(case, solver);
            let instances = sample.into_iter().flat_map(|sample| &sample.instances).enumerate();
            let limit = self.results[side].experiment.solvers[solver].time_limit;
            instances.map(move |(instance, &runs)| {
                let is_near_the_limit = runs.seconds.is_some_and(|it| it > NEAR_THE_LIMIT * limit);
                let has_timed_out = runs.has_timed_out || is_near_the_limit;
                (case, instance, InstanceRuns { has_timed_out, ..runs })
            })
        };
        (0..self.keys[side].len()).flat_map(of_case).filter(|(.., runs)| runs.is_run())
    }

    /// The instances that a solver of the earlier folder and a solver of the later folder have both
    /// run on, in the later folder's order.
    pub fn shared(&self, [earlier, later]: [usize; 2]) -> Vec<SharedInstance> {
        let before: HashMap<Key, InstanceRuns> = self
            .runs(0, earlier)
            .map(|(case, instance, runs)| (self.keys[0][case][instance], runs))
            .collect();
        let shared = self.runs(1, later).filter_map(|(case, instance, after)| {
            let (key, draw) = (self.keys[1][case][instance], self.results[1].draws[case][instance]);
            let runs = Pair::new(draw, after, *before.get(&key)?)?;
            Some(SharedInstance { key, case, instance, runs })
        });
        // One file may be in several cases, and still counts as one instance.
        shared.unique_by(|it| it.key).collect()
    }
}
