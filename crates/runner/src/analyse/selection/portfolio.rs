//! A portfolio: several solvers that all run, and of which the cheapest solution is kept. Its
//! results are computed from the members' stored results.

use crate::analyse::comparison::{Comparison, Differences, Family, InstanceRuns, Rank, compare};
use crate::analyse::costs_tie;
use crate::analyse::pooled::Pool;
use crate::analyse::statistics::Estimate;

#[derive(Clone, Copy)]
pub struct Portfolio<'a> {
    pub pool: &'a Pool<'a>,
    pub members: &'a [usize],
}

/// What a member adds.
pub struct Contribution {
    /// The share of instances on which this member is cheaper than all other members.
    pub sole_best: Option<Estimate>,
    /// By how many points the mean ratio would rise without this member. `None` if it is the only
    /// member.
    pub loss_without: Option<Estimate>,
}

/// The first ratio minus the second, and exactly zero for a tie.
fn excess(a: f64, b: f64) -> f64 {
    if costs_tie(a, b) { 0.0 } else { a - b }
}

impl Portfolio<'_> {
    /// The runs of the best member on one instance. A member that solves every run ranks before a
    /// cheaper member that sometimes fails.
    fn runs_on(self, case: usize, instance: usize) -> Option<InstanceRuns> {
        let runs =
            self.members.iter().filter_map(|&member| self.pool.runs_of(member)(case, instance));
        runs.filter(InstanceRuns::is_run).min_by_key(InstanceRuns::rank)
    }

    /// The portfolio's cost ratio on one instance, with a penalty for runs without a solution.
    /// `None` if the reference has no solution.
    fn ratio_on(self, case: usize, instance: usize) -> Option<f64> {
        let results = self.pool.results();
        if let Some(reference) = results.experiment.reference_index() {
            self.pool.runs_of(reference)(case, instance)?.cost?;
        }
        self.runs_on(case, instance)?.penalised_ratio(results.penalty_ratio)
    }

    pub fn rank(self) -> Rank {
        self.pool.rank(|case, instance| self.runs_on(case, instance))
    }

    /// Compares this portfolio's cost with that of a portfolio of `members`.
    pub fn against(self, members: &[usize], family: Family) -> Comparison {
        let other = Portfolio { members, ..self };
        let pairs = self.pool.pairs_of(
            |case, instance| self.runs_on(case, instance),
            |case, instance| other.runs_on(case, instance),
        );
        let holds_the_other = members.iter().all(|member| self.members.contains(member));
        let family = if holds_the_other { family.without_the_rank_test() } else { family };
        let scale = self.pool.results().scale(&[self.members, members].concat());
        compare(&Differences::of_costs(&pairs, scale), family)
    }

    /// The sum of the members' times, because they run one after another.
    fn seconds_on(self, case: usize, instance: usize) -> Option<f64> {
        let seconds = |&member: &usize| self.pool.sample(case, member)?.instances[instance].seconds;
        self.members.iter().filter_map(seconds).reduce(|a, b| a + b)
    }

    /// The portfolio's cost above the reference's, in points.
    pub fn gap(self) -> Option<Estimate> {
        Some(self.pool.mean(|case, instance| self.ratio_on(case, instance))?.scaled(100.0, -100.0))
    }

    pub fn seconds(self) -> Option<Estimate> {
        self.pool.mean(|case, instance| self.seconds_on(case, instance)).map(Estimate::non_negative)
    }

    /// How many points cheaper this portfolio is than a portfolio of `members`.
    pub fn gain_over(self, members: &[usize]) -> Option<Estimate> {
        let other = Portfolio { members, ..self };
        let gain = |case, instance| {
            Some(excess(other.ratio_on(case, instance)?, self.ratio_on(case, instance)?))
        };
        self.pool.mean(gain).map(Estimate::in_points)
    }

    /// This portfolio's gap divided by the gap of a portfolio of `members`.
    pub fn share_of_gap(self, members: &[usize]) -> Option<Estimate> {
        let gap = |of: Portfolio, case, instance| Some(of.ratio_on(case, instance)? - 1.0);
        let other = Portfolio { members, ..self };
        // Against a heuristic reference a gap can be negative, and a share of it means nothing.
        self.gap()
            .zip(other.gap())
            .filter(|(ours, theirs)| ours.mean >= 0.0 && theirs.mean > 0.0)?;
        self.pool.ratio(
            |case, instance| gap(self, case, instance),
            |case, instance| gap(other, case, instance),
        )
    }

    pub fn contribution(self, member: usize) -> Contribution {
        let others: Vec<usize> = self.members.iter().copied().filter(|&it| it != member).collect();
        let is_sole_best = |case, instance: usize| {
            let runs = self.pool.runs_of(member)(case, instance)?;
            let rest = Portfolio { members: &others, ..self }.runs_on(case, instance);
            let is_best = runs.cost.is_some() && rest.is_none_or(|rest| runs.rank() < rest.rank());
            Some(f64::from(u8::from(is_best)))
        };
        Contribution {
            sole_best: self.pool.mean(is_sole_best),
            loss_without: self.gain_over(&others),
        }
    }
}
