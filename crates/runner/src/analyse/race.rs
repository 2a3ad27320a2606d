//! What a race shows: its winner against the default on the holdout, each entrant's cost, and
//! each parameter's effect.

use std::collections::HashMap;

use anyhow::Result;
use itertools::Itertools;
use serde_json::Value;

use super::comparison::{
    Comparison, Family, InstanceRuns, compare, mean_points_above, ratio_of_mean_times,
};
use super::inventory::Inventory;
use super::pooled::{self, Pool};
use super::rows::{self, Row};
use super::sheet::Sheet;
use super::statistics::{Estimate, mean};
use super::{Metric, Results};
use crate::experiment::Experiment;
use crate::experiment::tune::{Entrant, Race, TuneSpec};
use crate::store::journal::Runs;

/// The winner against the default on the holdout.
pub struct Validation {
    /// `None` for all cases together.
    pub case: Option<usize>,
    /// The default's mean cost ratio, and then the winner's.
    pub ratios: [Option<Estimate>; 2],
    /// The winner's cost ratio minus the default's, in points, where both have one.
    pub points_above: Option<Estimate>,
    /// `None` unless the two were timed together.
    pub time_factor: Option<Estimate>,
    pub comparison: Comparison,
}

/// How the settings with each value of one parameter compare with the mean of all settings.
pub struct Effect {
    pub parameter: String,
    pub values: Vec<(Value, Estimate)>,
}

pub struct Analysis {
    /// These results have samples only for the holdout, but their inventory covers all runs.
    pub results: Results,
    pub spec: TuneSpec,
    pub race: Race,
    pub default: usize,
    /// The cost ratios on the race's instances, by solver and position in the sequence.
    ratios: HashMap<(usize, usize), f64>,
}

impl Analysis {
    /// The analysis, and the table `runs.csv`.
    pub fn new(mut experiment: Experiment, stored: &Runs) -> Result<(Self, Sheet)> {
        let (spec, default) = experiment.tuning()?;
        let race = spec.finished_race()?.clone();
        let always = [experiment.reference_index().unwrap_or(default), default];
        let is_judged = |solver: usize| {
            race.winner.is_some_and(|winner| winner == solver || always.contains(&solver))
        };
        let places: HashMap<(usize, usize), usize> =
            race.sequence.iter().copied().zip(0..).collect();
        let lengths: HashMap<usize, usize> =
            race.entrants.iter().map(|it| (it.solver, it.instances)).collect();
        // The folder may hold further runs, from a race with another budget.
        let belongs = |row: &Row| match places.get(&(row.case, row.instance)) {
            Some(place) => {
                always.contains(&row.solver)
                    || lengths.get(&row.solver).is_some_and(|length| place < length)
            }
            None => experiment.cases[row.case].holdout && is_judged(row.solver),
        };
        let (mut rows, _) = rows::collect(&experiment, None, stored)?;
        rows.retain(belongs);
        let (mut ratios, penalty) = (HashMap::new(), rows::penalty_ratio(&rows));
        for runs in
            rows.chunk_by(|a, b| (a.case, a.instance, a.solver) == (b.case, b.instance, b.solver))
        {
            let together =
                InstanceRuns::of(runs.iter().map(|it| (it.run, it.cost, it.relative_cost)));
            let place =
                places.get(&(runs[0].case, runs[0].instance)).map(|&place| (runs[0].solver, place));
            ratios.extend(place.zip(together.penalised_ratio(penalty)));
        }
        for (_, solver) in
            experiment.solvers.iter_mut().enumerate().filter(|(it, _)| !is_judged(*it))
        {
            solver.cases = Some(Vec::new());
        }
        let inventory = Inventory { damage: stored.damage.clone(), ..Inventory::default() };
        let (mut results, sheet) = Results::of_stored(experiment, rows, inventory)?;
        let cases = &results.experiment.cases;
        results.samples.retain(|&(case, _), _| cases[case].holdout);
        Ok((Self { results, spec, race, default, ratios }, sheet))
    }

    /// One validation for each holdout case, followed by one over all cases. The list is empty if
    /// there is no winner.
    pub fn validations(&self) -> Vec<Validation> {
        let Some(winner) = self.race.winner else { return Vec::new() };
        let cases = pooled::cases(&self.results, true);
        let validate = |case: Option<usize>| {
            let pool = Pool::new(&self.results, case.map_or(cases.clone(), |case| vec![case]));
            let family = Family::default().in_one_of(case.map_or(1, |_| cases.len()));
            let both = [winner, self.default];
            let pairs = pool.pairs(both);
            Validation {
                case,
                ratios: [self.default, winner].map(|solver| pool.mean_of(solver, Metric::Ratio)),
                points_above: mean_points_above(&pairs),
                time_factor: ratio_of_mean_times(&pairs),
                comparison: compare(&pool.differences(both, Metric::Ratio), family),
            }
        };
        cases.iter().copied().map(Some).chain([None]).map(validate).collect()
    }

    /// An entrant's cost above the default's, in points, on the instances that the entrant raced
    /// on.
    pub fn excess(&self, entrant: &Entrant) -> Option<Estimate> {
        let excess = |place| {
            Some(
                self.ratios.get(&(entrant.solver, place))?
                    - self.ratios.get(&(self.default, place))?,
            )
        };
        Estimate::of(&(0..entrant.instances).filter_map(excess).collect_vec())
            .map(Estimate::in_points)
    }

    /// The number of instances before the first test.
    pub fn first_block(&self) -> usize {
        self.race.steps.first().map_or(0, |step| step.instances)
    }

    /// Each parameter's effect, measured on the first block of instances only. All settings of the
    /// first round ran on those, and none had been selected for good results yet, so the effects
    /// are unbiased.
    pub fn effects(&self) -> Vec<Effect> {
        let solvers = &self.results.experiment.solvers;
        let field =
            self.race.entrants.iter().filter(|it| it.round == 1).map(|it| it.solver).collect_vec();
        let mean_at = |group: &[usize], place: usize| {
            mean(
                &group
                    .iter()
                    .filter_map(|&it| self.ratios.get(&(it, place)).copied())
                    .collect_vec(),
            )
        };
        let overall = (0..self.first_block()).map(|place| mean_at(&field, place)).collect_vec();
        let effect = |(parameter, _): &(String, Value)| {
            let value_of = |&solver: &usize| solvers[solver].swept_value(parameter);
            let groups = field.iter().copied().into_group_map_by(value_of);
            let estimate = |value: Option<&Value>| {
                let excess = |(place, all): (usize, &Option<f64>)| {
                    Some(mean_at(&groups[&value], place)? - (*all)?)
                };
                let excesses = overall.iter().enumerate().filter_map(excess).collect_vec();
                Some((value?.clone(), Estimate::of(&excesses)?.in_points()))
            };
            Effect {
                parameter: parameter.clone(),
                values: field.iter().map(value_of).unique().filter_map(estimate).collect(),
            }
        };
        let swept = field.first().map_or(&[][..], |&first| &solvers[first].swept);
        swept.iter().map(effect).filter(|effect| effect.values.len() > 1).collect()
    }
}
