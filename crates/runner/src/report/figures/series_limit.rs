//! Which solvers a figure shows when it has no room for all.

use itertools::Itertools;

use super::builder::Builder;
use crate::analyse::Metric;
use crate::analyse::tuning::ranking;

impl Builder<'_> {
    /// Orders the solvers by importance. First come those outside any sweep, such as a default.
    /// Then come the winner over all cases, the winner of each case, and the rest by cost.
    fn by_interest(&self) -> Vec<usize> {
        let (plain, swept): (Vec<usize>, Vec<usize>) =
            self.solvers.iter().partition(|&&it| self.solver(it).swept.is_empty());
        let ranked =
            ranking(self.results, &swept).into_iter().map(|(solver, _)| solver).collect_vec();
        let winner =
            |(case, _)| Some(self.results.lowest(case, swept.iter().copied(), Metric::Ratio)?.0);
        let leaders =
            plain.into_iter().chain(ranked.first().copied()).chain(self.cases().filter_map(winner));
        leaders.chain(ranked.iter().copied()).chain(swept.iter().copied()).unique().collect()
    }

    /// Keeps at most `most` of these groups of solvers, in their original order. Also returns a
    /// note if some are left out.
    pub fn thinned<T>(
        &self,
        groups: Vec<(T, Vec<usize>)>,
        most: usize,
    ) -> (Vec<(T, Vec<usize>)>, Option<String>) {
        if groups.len() <= most {
            return (groups, None);
        }
        let mut group_of = vec![None; self.results.experiment.solvers.len()];
        for (group, (_, solvers)) in groups.iter().enumerate() {
            solvers.iter().for_each(|&solver| group_of[solver] = Some(group));
        }
        let kept = self
            .by_interest()
            .into_iter()
            .filter_map(|solver| group_of[solver])
            .unique()
            .take(most)
            .collect_vec();
        let note = format!(
            "{most} of {} are shown: the solvers outside a sweep, the winners, and then the \
             cheapest others. summary.csv has all.",
            groups.len()
        );
        let shown = groups.into_iter().enumerate().filter(|(group, _)| kept.contains(group));
        (shown.map(|(_, group)| group).collect(), Some(note))
    }
}
