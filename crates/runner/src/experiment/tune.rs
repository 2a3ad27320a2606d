//! What `tune` is asked to do, and the record of the race that it ran.

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::case::TestCase;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TuneSpec {
    /// The name of the swept solver.
    pub sweep: String,
    /// The label of the solver that the winner must beat.
    pub default: String,
    /// The reason why that solver is the default, written as the end of a sentence.
    pub default_is: String,
    /// The maximum number of runs of the swept solver and the default, including those on the
    /// holdout.
    pub budget: usize,
    /// The highest mean time that a setting may take, as a multiple of the default's.
    pub max_time_factor: Option<f64>,
    /// The sweep's `[[solver]]` table, in TOML.
    pub table: String,
    /// `None` until the race has ended.
    pub race: Option<Race>,
}

impl TuneSpec {
    pub fn finished_race(&self) -> Result<&Race> {
        let advice = "the race has not ended: run the same `cdcsp tune` again to resume it";
        self.race.as_ref().context(advice)
    }

    /// Whether the race, if there is one, refers only to solvers and instances that exist.
    pub fn fits(&self, solvers: usize, cases: &[TestCase]) -> bool {
        let exists = |&(case, instance): &(usize, usize)| {
            cases.get(case).is_some_and(|case| instance < case.instances())
        };
        self.race.as_ref().is_none_or(|race| {
            race.sequence.iter().all(exists)
                && race.winner.is_none_or(|winner| winner < solvers)
                && race
                    .entrants
                    .iter()
                    .all(|it| it.solver < solvers && it.instances <= race.sequence.len())
        })
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Race {
    /// How many settings the sweep has. An experiment with a race keeps only those that ran.
    pub grid: usize,
    /// The case and index of each instance that was used, in order. An entrant ran on the first
    /// [`Entrant::instances`] of them.
    #[serde(rename = "course")]
    pub sequence: Vec<(usize, usize)>,
    pub entrants: Vec<Entrant>,
    pub steps: Vec<Step>,
    /// The winner's index among the solvers. `None` if no setting stayed within the time cap.
    pub winner: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entrant {
    pub solver: usize,
    /// The round in which the setting first ran, counted from 1.
    pub round: usize,
    pub instances: usize,
    pub fate: Fate,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Serialize, Deserialize, strum::Display, strum::VariantArray,
)]
#[serde(rename_all = "snake_case")]
pub enum Fate {
    #[strum(to_string = "clearly worse")]
    Worse,
    #[strum(to_string = "cut for the budget")]
    Cut,
    #[strum(to_string = "too slow")]
    Slow,
    #[strum(to_string = "finalist")]
    Finalist,
}

/// The state of the race after one batch of instances.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub round: usize,
    pub instances: usize,
    /// The runs that have been used so far, in all rounds.
    pub runs: usize,
    /// How many settings ran on these instances, and how many of them continue.
    pub field: usize,
    pub survivors: usize,
}
