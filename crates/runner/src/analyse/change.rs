//! One solver's runs in two folders, paired by instance.

use std::collections::{HashMap, HashSet};

use super::draws::{means as by_draw, of as draws};
use super::statistics::{Estimate, holm, t_test};
use super::{Results, Sample, costs_tie};
use crate::support::hash::Key;

/// A solver's mean over its repetitions on one instance.
#[derive(Clone, Copy)]
struct Value {
    cost: Option<f64>,
    seconds: Option<f64>,
}

/// An instance that both folders have run the solver on. The indices are the later folder's.
#[derive(Clone, Copy)]
pub struct Pair {
    pub case: usize,
    pub instance: usize,
    draw: (Key, usize),
    before: Value,
    after: Value,
}

impl Pair {
    /// In percent of the earlier cost. It is infinite if that was zero.
    pub fn rise(&self) -> Option<f64> {
        let (before, after) = self.before.cost.zip(self.after.cost)?;
        Some(if costs_tie(before, after) { 0.0 } else { 100.0 * (after - before) / before })
    }

    pub fn is_newly_unsolved(&self) -> bool {
        self.before.cost.is_some() && self.after.cost.is_none()
    }

    fn seconds(&self) -> Option<(f64, f64)> {
        self.before.seconds.zip(self.after.seconds)
    }
}

/// A mean difference, later minus earlier, and its paired t-test.
#[derive(Clone, Copy)]
pub struct Test {
    pub difference: Option<Estimate>,
    pub p: Option<f64>,
    /// Adjusted over the solvers. Only the tests over all cases have one.
    pub p_holm: Option<f64>,
}

impl Test {
    fn of(differences: &[f64]) -> Self {
        let p = t_test(differences).map(|(_, p)| p);
        Self { difference: Estimate::of(differences), p, p_holm: None }
    }
}

pub struct Tally {
    /// Of the instances solved both times: cheaper now, equal, and dearer now.
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    pub newly_solved: usize,
    pub newly_unsolved: usize,
    /// In percent of the earlier cost.
    pub cost: Test,
    pub seconds: Test,
    /// The later mean time over the earlier.
    pub time_factor: Option<Estimate>,
}

impl Tally {
    fn of(pairs: &[Pair]) -> Self {
        let count = |holds: &dyn Fn(&Pair) -> bool| pairs.iter().filter(|it| holds(it)).count();
        let values = |value: &dyn Fn(&Pair) -> Option<f64>| {
            by_draw(pairs.iter().filter_map(|pair| Some((pair.draw, value(pair)?))))
        };
        let later = values(&|pair| Some(pair.seconds()?.1));
        let times: Vec<_> =
            later.into_iter().zip(values(&|pair| Some(pair.seconds()?.0))).collect();
        Self {
            wins: count(&|pair| pair.rise().is_some_and(|rise| rise < 0.0)),
            ties: count(&|pair| pair.rise() == Some(0.0)),
            losses: count(&|pair| pair.rise().is_some_and(|rise| rise > 0.0)),
            newly_solved: count(&|pair| pair.before.cost.is_none() && pair.after.cost.is_some()),
            newly_unsolved: count(&Pair::is_newly_unsolved),
            cost: Test::of(&values(&|pair| pair.rise().filter(|rise| rise.is_finite()))),
            seconds: Test::of(
                &times.iter().map(|(after, before)| after - before).collect::<Vec<_>>(),
            ),
            time_factor: Estimate::ratio_of_means(&times).map(Estimate::non_negative),
        }
    }
}

pub struct Change {
    /// Its index in the earlier folder, and in the later.
    pub solvers: [usize; 2],
    pub overall: Tally,
    pub by_case: Vec<(usize, Tally)>,
    /// Those without a solution now, and then the dearer ones by their rise.
    pub worse: Vec<Pair>,
}

/// One for each of these pairs of solvers that has an instance in common.
pub fn all(before: &Results, after: &Results, solvers: &[[usize; 2]]) -> Vec<Change> {
    let [earlier_keys, later_keys] = [before, after].map(|results| {
        results.experiment.cases.iter().map(|case| case.instance_keys()).collect::<Vec<_>>()
    });
    let draws = draws(&after.experiment);
    let change = |&solvers: &[usize; 2]| {
        let earlier: HashMap<Key, Value> = values(before, &earlier_keys, solvers[0])
            .map(|(case, instance, value)| (earlier_keys[case][instance], value))
            .collect();
        // One file may stand in several cases, and is still one instance.
        let mut seen = HashSet::new();
        let pairs = values(after, &later_keys, solvers[1]).filter_map(|(case, instance, after)| {
            let key = Some(later_keys[case][instance]).filter(|&key| seen.insert(key))?;
            let before = *earlier.get(&key)?;
            Some(Pair { case, instance, draw: draws[case][instance], before, after })
        });
        Change::of(solvers, pairs.collect())
    };
    let mut changes: Vec<Change> = solvers.iter().filter_map(change).collect();
    let tests: [fn(&mut Tally) -> &mut Test; 2] = [|it| &mut it.cost, |it| &mut it.seconds];
    for test in tests {
        let p_values: Vec<_> = changes.iter_mut().map(|it| test(&mut it.overall).p).collect();
        for (change, p) in changes.iter_mut().zip(holm(&p_values)) {
            test(&mut change.overall).p_holm = p;
        }
    }
    changes
}

/// Each case and instance that the solver has been run on.
fn values<'a>(
    results: &'a Results,
    keys: &'a [Vec<Key>],
    solver: usize,
) -> impl Iterator<Item = (usize, usize, Value)> + 'a {
    let of_case = |(case, sample): (usize, &'a Sample)| {
        let run = sample.instances.iter().enumerate().filter(|(_, runs)| runs.is_run());
        run.map(move |(it, runs)| (case, it, Value { cost: runs.cost, seconds: runs.seconds }))
    };
    (0..keys.len())
        .filter_map(move |case| Some((case, results.sample(case, solver)?)))
        .flat_map(of_case)
}

impl Change {
    fn of(solvers: [usize; 2], mut pairs: Vec<Pair>) -> Option<Self> {
        pairs.first()?;
        let overall = Tally::of(&pairs);
        let cases = pairs.chunk_by(|a, b| a.case == b.case);
        let by_case = cases.map(|pairs| (pairs[0].case, Tally::of(pairs))).collect();
        pairs.retain(|it| it.is_newly_unsolved() || it.rise().is_some_and(|rise| rise > 0.0));
        let harm = |pair: &Pair| pair.rise().unwrap_or(f64::INFINITY);
        pairs.sort_by(|a, b| harm(b).total_cmp(&harm(a)));
        Some(Self { solvers, overall, by_case, worse: pairs })
    }
}
