//! Values of several cases together.

use super::comparison::{Differences, InstanceRuns, MeanRanks, Pair, Rank};
use super::draws;
use super::statistics::{Estimate, mean};
use super::{Metric, Results, Sample};

/// The cases that a selection or a race sees or, with `holdout`, its holdout cases.
pub fn cases(results: &Results, holdout: bool) -> Vec<usize> {
    let all = results.experiment.cases.iter().enumerate();
    all.filter(|(_, case)| case.holdout == holdout).map(|(index, _)| index).collect()
}

/// Several cases that are treated as one. Each independent draw behind their instances counts once.
pub struct Pool<'a> {
    results: &'a Results,
    cases: Vec<usize>,
}

impl<'a> Pool<'a> {
    pub fn new(results: &'a Results, cases: Vec<usize>) -> Self {
        Self { results, cases }
    }

    pub fn of_case(results: &'a Results, case: usize) -> Self {
        Self::new(results, vec![case])
    }

    pub fn results(&self) -> &'a Results {
        self.results
    }

    pub fn cases(&self) -> &[usize] {
        &self.cases
    }

    /// Each case, and each instance of it.
    fn places(&self) -> impl Iterator<Item = (usize, usize)> {
        let of_case = |&case: &usize| (0..self.results.draws[case].len()).map(move |it| (case, it));
        self.cases.iter().flat_map(of_case)
    }

    /// One value for each draw. `value` takes a case and an instance.
    pub fn values(&self, value: impl Fn(usize, usize) -> Option<f64>) -> Vec<f64> {
        draws::means(self.places().filter_map(|(case, instance)| {
            Some((self.results.draws[case][instance], value(case, instance)?))
        }))
    }

    pub fn mean(&self, value: impl Fn(usize, usize) -> Option<f64>) -> Option<Estimate> {
        Estimate::of(&self.values(value))
    }

    pub fn mean_of(&self, solver: usize, metric: Metric) -> Option<Estimate> {
        let runs = self.runs_of(solver);
        let planned = self.values(|case, instance| runs(case, instance).map(|_| 0.0)).len();
        let estimate = self.mean(|case, instance| metric.of(&runs(case, instance)?))?;
        Some(estimate.non_negative().out_of(planned))
    }

    /// A solver's runs by case and instance. It gives `None` in a case that the solver skips.
    pub fn runs_of(&self, solver: usize) -> impl Fn(usize, usize) -> Option<InstanceRuns> {
        move |case, instance| Some(self.sample(case, solver)?.instances[instance])
    }

    /// The rank of some runs, such as [`Self::runs_of`] gives, by their mean cost ratio.
    pub fn rank(&self, runs: impl Fn(usize, usize) -> Option<InstanceRuns>) -> Rank {
        let all = self.places().filter_map(|(case, instance)| runs(case, instance));
        let ratios = self.values(|case, instance| runs(case, instance)?.relative_cost);
        Rank::new(all.map(|runs| runs.solved_share()).sum(), mean(&ratios))
    }

    pub fn pairs_of(
        &self,
        first: impl Fn(usize, usize) -> Option<InstanceRuns>,
        second: impl Fn(usize, usize) -> Option<InstanceRuns>,
    ) -> Vec<Pair> {
        let pair = |(case, instance): (usize, usize)| {
            let draw = self.results.draws[case][instance];
            Pair::new(draw, first(case, instance)?, second(case, instance)?)
        };
        self.places().filter_map(pair).collect()
    }

    pub fn pairs(&self, [first, second]: [usize; 2]) -> Vec<Pair> {
        self.pairs_of(self.runs_of(first), self.runs_of(second))
    }

    /// The first solver's runs against the second's, ready to be judged.
    pub fn differences(&self, solvers: [usize; 2], metric: Metric) -> Differences {
        match metric {
            Metric::Ratio => {
                Differences::of_costs(&self.pairs(solvers), self.results.scale(&solvers))
            }
            Metric::Seconds => Differences::of_times(&self.pairs(solvers)),
        }
    }

    /// The solvers' mean ranks, on the instances that all of them have run on.
    pub fn mean_ranks(&self, solvers: &[usize]) -> Option<MeanRanks> {
        let complete = self.places().filter_map(|(case, instance)| {
            let runs = |&it: &usize| self.runs_of(it)(case, instance).filter(InstanceRuns::is_run);
            let runs: Option<Vec<_>> = solvers.iter().map(runs).collect();
            Some((self.results.draws[case][instance], runs?))
        });
        MeanRanks::of(&complete.collect::<Vec<_>>(), self.results.scale(solvers))
    }

    pub fn sample(&self, case: usize, solver: usize) -> Option<&'a Sample> {
        self.results.sample(case, solver)
    }

    /// The mean of the first value over that of the second, where an instance has both.
    pub fn ratio(
        &self,
        above: impl Fn(usize, usize) -> Option<f64>,
        below: impl Fn(usize, usize) -> Option<f64>,
    ) -> Option<Estimate> {
        let both = |case, instance| above(case, instance).zip(below(case, instance));
        let firsts = self.values(|case, instance| Some(both(case, instance)?.0));
        let seconds = self.values(|case, instance| Some(both(case, instance)?.1));
        Estimate::ratio_of_means(&firsts.into_iter().zip(seconds).collect::<Vec<_>>())
            .map(Estimate::non_negative)
    }
}
