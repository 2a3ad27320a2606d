//! What a race shows: its winner against the default on the holdout, each entrant's standing, and
//! each parameter's effect.

use std::collections::HashMap;

use anyhow::{Context, Result};
use itertools::Itertools;
use serde_json::Value;

use super::pooled::{self, Pool, is_clearly_positive};
use super::rows::{self, Row};
use super::sheet::Sheet;
use super::statistics::{Estimate, mean, t_test};
use super::{Metric, Results};
use crate::experiment::Experiment;
use crate::experiment::tune::{Entrant, Race, TuneSpec};
use crate::store::journal::Runs;

/// In a race or a selection, a run without a solution counts as this cost ratio, and so does any
/// that is dearer still. Leaving it out would favour a setting that fails on hard instances.
pub const FAILURE_RATIO: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Better,
    NoBetter,
    Worse,
}

/// From the winner's cost minus the default's on the holdout, and how many more of its runs have no
/// solution.
pub fn verdict(differences: &[f64], further_failures: usize) -> Verdict {
    match Estimate::of(differences) {
        Some(excess) if is_clearly_positive(excess) => Verdict::Worse,
        Some(excess) if is_clearly_positive(excess.scaled(-1.0, 0.0)) && further_failures == 0 => {
            Verdict::Better
        }
        _ => Verdict::NoBetter,
    }
}

/// The winner against the default on the holdout.
pub struct Validation {
    /// `None` for all cases together.
    pub case: Option<usize>,
    /// The default's, and then the winner's.
    pub ratios: [Option<Estimate>; 2],
    pub unsolved: [usize; 2],
    /// The winner's cost minus the default's, in points.
    pub difference: Option<Estimate>,
    pub p: Option<f64>,
    pub time_factor: Option<Estimate>,
    pub verdict: Verdict,
}

/// How the settings with each value of one parameter did against all settings.
pub struct Effect {
    pub parameter: String,
    pub values: Vec<(Value, Estimate)>,
}

pub struct Analysis {
    /// Has samples only for the holdout, and the inventory of all runs.
    pub results: Results,
    pub spec: TuneSpec,
    pub race: Race,
    pub default: usize,
    /// Of the race's instances, by solver and place in the sequence.
    ratios: HashMap<(usize, usize), f64>,
}

impl Analysis {
    /// The analysis, and the table `runs.csv`.
    pub fn new(mut experiment: Experiment, stored: &Runs) -> Result<(Self, Sheet)> {
        let spec = experiment.tune.clone().context("this experiment is no race")?;
        let race = spec
            .race
            .clone()
            .context("the race has not ended: run the same `cdcsp tune` again to resume it")?;
        let default = experiment.labelled(&spec.default).context("the default is missing")?;
        let always = [experiment.reference_index(), default];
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
        let mut ratios = HashMap::new();
        for runs in
            rows.chunk_by(|a, b| (a.case, a.instance, a.solver) == (b.case, b.instance, b.solver))
        {
            let ratio = |row: &Row| {
                row.cost.map_or(FAILURE_RATIO, |_| row.ratio.unwrap_or(1.0).min(FAILURE_RATIO))
            };
            let place =
                places.get(&(runs[0].case, runs[0].instance)).map(|&place| (runs[0].solver, place));
            ratios.extend(place.zip(mean(&runs.iter().map(ratio).collect_vec())));
        }
        for (_, solver) in
            experiment.solvers.iter_mut().enumerate().filter(|(it, _)| !is_judged(*it))
        {
            solver.cases = Some(Vec::new());
        }
        let (mut results, sheet) = Results::of_stored(experiment, rows, Default::default())?;
        let cases = &results.experiment.cases;
        results.samples.retain(|&(case, _), _| cases[case].holdout);
        Ok((Self { results, spec, race, default, ratios }, sheet))
    }

    /// For each holdout case, and last for all. Empty without a winner.
    pub fn validations(&self) -> Vec<Validation> {
        let cases = pooled::cases(&self.results, true);
        let choices =
            cases.iter().map(|&case| (Some(case), vec![case])).chain([(None, cases.clone())]);
        choices
            .filter_map(|(case, cases)| {
                Some(self.validate(self.race.winner?, case, &Pool::new(&self.results, cases)))
            })
            .collect()
    }

    fn validate(&self, winner: usize, case: Option<usize>, pool: &Pool) -> Validation {
        let both = [self.default, winner];
        let differences = pool.values(|case, instance| {
            pool.sample(case, winner)?.difference(
                pool.sample(case, self.default)?,
                Metric::Ratio,
                instance,
            )
        });
        let unsolved = both.map(|solver| {
            let samples = pool.cases().iter().filter_map(|&case| pool.sample(case, solver));
            samples.map(|sample| sample.flags.unsolved()).sum::<usize>()
        });
        let seconds = |solver| {
            move |case, instance: usize| pool.sample(case, solver)?.instances[instance].seconds
        };
        Validation {
            case,
            ratios: both.map(|solver| pool.mean_of(solver, Metric::Ratio)),
            unsolved,
            difference: Estimate::of(&differences).map(Estimate::in_points),
            p: t_test(&differences).map(|(_, p)| p),
            time_factor: pool.ratio(seconds(winner), seconds(self.default)),
            verdict: verdict(&differences, unsolved[1].saturating_sub(unsolved[0])),
        }
    }

    /// Its cost above the default's on the instances that it raced on, in points.
    pub fn standing(&self, entrant: &Entrant) -> Option<Estimate> {
        let excess = |place| {
            Some(
                self.ratios.get(&(entrant.solver, place))?
                    - self.ratios.get(&(self.default, place))?,
            )
        };
        Estimate::of(&(0..entrant.instances).filter_map(excess).collect_vec())
            .map(Estimate::in_points)
    }

    /// The instances before the first test.
    pub fn first_block(&self) -> usize {
        self.race.steps.first().map_or(0, |step| step.instances)
    }

    /// From the first block of instances alone. All its settings ran there and none had yet been
    /// picked for doing well, so no value is flattered.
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
