//! One solver's runs in two folders, paired by instance.

mod drift;
mod pairing;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use itertools::Itertools;

pub use drift::Drift;
pub use pairing::SharedInstance;

use super::comparison::{Comparison, Differences, Family, Pair, Scale, judge};
use super::statistics::Estimate;
use super::{Results, draws};
use pairing::Folders;

/// The later runs against the earlier, in one case or in all.
pub struct Tally {
    /// A case of the later folder, or `None` for all.
    pub case: Option<usize>,
    pub cost: Comparison,
    /// The comparison of times, with the drift removed.
    pub time: Comparison,
    /// How many instances only the later runs solved, and how many only the earlier runs solved.
    pub newly_solved: usize,
    pub newly_unsolved: usize,
    /// The mean difference in time and the ratio of the mean times, as measured. They include the
    /// drift, so no verdict is based on them.
    pub clock_difference: Option<Estimate>,
    pub clock_factor: Option<Estimate>,
}

impl Tally {
    fn new(case: Option<usize>, pairs: &[Pair], cost: Comparison, time: Comparison) -> Self {
        let solved = |pair: &Pair| [pair.first.cost.is_some(), pair.second.cost.is_some()];
        let means = |side: fn((f64, f64)) -> f64| {
            let value = |it: &Pair| Some((it.draw, side(it.first.seconds.zip(it.second.seconds)?)));
            draws::means(pairs.iter().filter_map(value))
        };
        let times = means(|both| both.0).into_iter().zip(means(|both| both.1)).collect_vec();
        Self {
            case,
            cost,
            time,
            newly_solved: pairs.iter().filter(|pair| solved(pair) == [true, false]).count(),
            newly_unsolved: pairs.iter().filter(|pair| solved(pair) == [false, true]).count(),
            clock_difference: Estimate::of(&means(|(later, earlier)| later - earlier)),
            clock_factor: Estimate::ratio_of_means(&times).map(Estimate::as_factor),
        }
    }
}

pub struct Change {
    /// The solver's index in the earlier folder, and in the later folder.
    pub solvers: [usize; 2],
    /// The tally over all cases comes first, followed by one for each case.
    pub tallies: Vec<Tally>,
    pub drift: Drift,
    shared: Vec<SharedInstance>,
}

impl Change {
    pub fn overall(&self) -> &Tally {
        &self.tallies[0]
    }

    /// The instances that got worse. Those with more unsolved runs come first, and then the others
    /// by their rise in cost.
    pub fn worse(&self) -> Vec<SharedInstance> {
        let harm = |it: &SharedInstance| match it.runs.has_solved_less() {
            true => f64::INFINITY,
            false => it.runs.log_cost_ratio().unwrap_or(0.0),
        };
        let worse = self.shared.iter().copied().filter(|it| it.runs.cost_order().is_gt());
        worse.sorted_by(|a, b| harm(b).total_cmp(&harm(a))).collect()
    }
}

/// Returns a change for each of these pairs of solvers that has an instance in common.
pub fn all(before: &Results, after: &Results, solvers: &[[usize; 2]]) -> Vec<Change> {
    let folders = Folders::new([before, after]);
    let controls = drift::controls(&folders);
    let change = |&solvers: &[usize; 2]| {
        let shared = Some(folders.shared(solvers)).filter(|shared| !shared.is_empty())?;
        let drift = Drift::of(&folders, solvers, &shared, &controls);
        Some(Change { solvers, tallies: Vec::new(), drift, shared })
    };
    let mut changes = solvers.iter().filter_map(change).collect_vec();
    let mut families: BTreeMap<Option<usize>, Vec<(usize, Vec<SharedInstance>)>> = BTreeMap::new();
    for (index, change) in changes.iter().enumerate() {
        let cases = change.shared.chunk_by(|a, b| a.case == b.case);
        let cases = cases.map(|shared| (Some(shared[0].case), shared));
        for (case, shared) in std::iter::once((None, &change.shared[..])).chain(cases) {
            families.entry(case).or_default().push((index, shared.to_vec()));
        }
    }
    let cases = families.len().saturating_sub(1);
    for (case, members) in families {
        let family = Family::default().in_one_of(if case.is_some() { cases } else { 1 });
        let pairs = |shared: &[SharedInstance]| shared.iter().map(|it| it.runs).collect_vec();
        // The folders may have different references, so costs are compared as logarithms.
        let costs =
            members.iter().map(|(_, it)| Differences::of_costs(&pairs(it), Scale::Logarithmic));
        let times = members.iter().map(|(index, it)| changes[*index].drift.differences(it));
        let (costs, times) = (judge(costs, family), judge(times, family));
        for ((index, shared), cost, time) in itertools::izip!(&members, costs, times) {
            changes[*index].tallies.push(Tally::new(case, &pairs(shared), cost, time));
        }
    }
    changes
}
