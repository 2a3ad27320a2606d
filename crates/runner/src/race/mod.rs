//! `tune`: a race between the settings of a sweep. The winner is then compared with the default on
//! instances that the race did not see.

mod evaluator;
mod grid;
mod rounds;
#[cfg(test)]
mod tests;

use anyhow::{Result, bail};
use itertools::Itertools;

use crate::experiment::tune::{Entrant, Race, TuneSpec};
use crate::experiment::{Experiment, Source, TestCase};
pub use evaluator::Runner;
use evaluator::SolverEvaluator;
use grid::SearchSpace;
use rounds::{MIN_BUDGET, Rules};

/// The holdout gets at most the budget divided by this number.
const HOLDOUT_SHARE: usize = 4;
/// The minimum number of holdout instances in each case. An interval needs at least two.
const MIN_HOLDOUT: usize = 2;

/// A tuning experiment's solvers, by index, and how its budget is shared.
pub struct RacePlan {
    spec: TuneSpec,
    settings: Vec<usize>,
    default: usize,
    /// The number of runs on one instance. If the sweep and the default differ in it, this is the
    /// larger number.
    repetitions: usize,
    pub holdout_runs: usize,
}

impl RacePlan {
    /// Shortens the holdout cases to what the budget allows.
    pub fn new(experiment: &mut Experiment) -> Result<Self> {
        let (spec, default) = experiment.tuning()?;
        let solvers = &experiment.solvers;
        let settings = solvers.iter().positions(|solver| solver.name == spec.sweep).collect_vec();
        let repetitions =
            solvers[settings[0]].runs_per_instance().max(solvers[default].runs_per_instance());
        let mut holdout = experiment.cases.iter_mut().filter(|case| case.holdout).collect_vec();
        // The winner and the default both run on each holdout instance.
        let runs_a_row = 2 * repetitions * holdout.len();
        let least = MIN_HOLDOUT * runs_a_row + MIN_BUDGET * repetitions;
        let least = least.max(MIN_BUDGET * repetitions * HOLDOUT_SHARE / (HOLDOUT_SHARE - 1));
        if spec.budget < least {
            bail!(
                "a budget of {} runs is too small to race these settings and judge the winner: \
                 give at least {least}",
                spec.budget
            );
        }
        let affordable = (spec.budget / HOLDOUT_SHARE / runs_a_row).max(MIN_HOLDOUT);
        holdout.iter_mut().for_each(|case| shorten(case, affordable));
        let holdout_runs =
            2 * repetitions * holdout.iter().map(|case| case.instances()).sum::<usize>();
        Ok(Self { spec, settings, default, repetitions, holdout_runs })
    }

    pub fn describe(&self) -> String {
        format!(
            "racing {} settings of {} with a budget of {} runs, of which {} are for the holdout",
            self.settings.len(),
            self.spec.sweep,
            self.spec.budget,
            self.holdout_runs
        )
    }

    pub fn budget(&self) -> usize {
        self.spec.budget
    }

    /// Runs the race and the holdout.
    pub fn run(&self, experiment: &Experiment, runner: &mut Runner) -> Result<Race> {
        let grid =
            SearchSpace::of(&self.settings.iter().map(|&it| &experiment.solvers[it]).collect_vec());
        // In the race, the default is numbered after the grid's settings, unless it is one of them.
        let solvers = self.settings.iter().copied().chain([self.default]).unique().collect_vec();
        let rules = Rules {
            budget: (self.spec.budget - self.holdout_runs) / self.repetitions,
            seed: experiment.seed,
            default: solvers.iter().position(|&solver| solver == self.default).unwrap_or(0),
            time_cap: self.spec.max_time_factor,
        };
        let mut sequence = sequence(experiment, false);
        let outcome = rounds::race(
            &grid,
            &mut SolverEvaluator { runner, sequence: &sequence, solvers: &solvers },
            &rules,
        )?;
        let winner = outcome.winner.map(|setting| solvers[setting]);
        if let Some(winner) = winner {
            let judged = [winner, self.default].into_iter().dedup().collect_vec();
            runner.complete(
                &self::sequence(experiment, true)
                    .into_iter()
                    .cartesian_product(judged)
                    .collect_vec(),
            )?;
        }
        sequence.truncate(outcome.steps.iter().map(|step| step.instances).max().unwrap_or(0));
        let entrants =
            outcome.entrants.into_iter().map(|it| Entrant { solver: solvers[it.solver], ..it });
        Ok(Race {
            grid: grid.len(),
            sequence,
            entrants: entrants.collect(),
            steps: outcome.steps,
            winner,
        })
    }

    /// The experiment as its folder should record it: with the race, and with only the solvers that
    /// ran.
    pub fn conclude(self, mut experiment: Experiment, mut race: Race) -> Experiment {
        let ran = race.entrants.iter().map(|entrant| entrant.solver);
        let kept = ran
            .chain(experiment.reference_index())
            .chain([self.default])
            .sorted()
            .dedup()
            .collect_vec();
        for solver in
            race.entrants.iter_mut().map(|entrant| &mut entrant.solver).chain(&mut race.winner)
        {
            *solver = kept.partition_point(|other| other < solver);
        }
        experiment.solvers =
            kept.iter().map(|&solver| experiment.solvers[solver].clone()).collect();
        for (index, case) in experiment.cases.iter_mut().enumerate().filter(|(_, it)| !it.holdout) {
            shorten(case, race.sequence.iter().filter(|place| place.0 == index).count());
        }
        experiment.tune = Some(TuneSpec { race: Some(race), ..self.spec });
        experiment
    }
}

fn shorten(case: &mut TestCase, most: usize) {
    match &mut case.source {
        Source::Generated(generated) => generated.instances = generated.instances.min(most),
        Source::Files(files) => files.truncate(most),
    }
}

/// The instances of the race or of the holdout. They are ordered so that any part of the sequence
/// holds each case in proportion.
fn sequence(experiment: &Experiment, holdout: bool) -> Vec<(usize, usize)> {
    let mut cases = experiment.cases.iter().positions(|case| case.holdout == holdout).collect_vec();
    // With many cases, the first test comes before every case has been used. So their order is
    // random.
    fastrand::Rng::with_seed(experiment.seed).shuffle(&mut cases);
    let count = |case: usize| experiment.cases[case].instances();
    let place = |&(case, instance): &(usize, usize)| (instance as f64 + 0.5) / count(case) as f64;
    let all =
        cases.into_iter().flat_map(|case| (0..count(case)).map(move |instance| (case, instance)));
    all.sorted_by(|a, b| place(a).total_cmp(&place(b))).collect()
}
