//! `[tune]`: which sweep is raced, what it must beat, and the instances that judge it.

use anyhow::{Result, bail};
use cdcsp_formats::spelling::unknown;
use itertools::Itertools;

use super::holdout;
use super::solvers::SolverTable;

use crate::experiment::tune::TuneSpec;
use crate::experiment::{Configuration, MAX_RUNS, SEED, TestCase};
use crate::support::document::Section;

/// The default budget is the runs of the whole sweep divided by this number.
const DEFAULT_SAVING: usize = 10;
/// The lowest default budget, before it is multiplied by the number of repetitions.
const SMALL_BUDGET: usize = 1_000;
/// The highest default budget, before it is multiplied by the number of repetitions.
const LARGE_BUDGET: usize = 100_000;
const TIME_FACTORS: (f64, f64) = (1e-6, 1e6);

/// Command-line options that override the spec's `[tune]` table.
#[derive(Clone, Copy, Default, PartialEq, clap::Args)]
pub struct Options {
    /// Do at most this many runs of the swept solver, including those on the holdout [default: a
    /// tenth of the runs of the whole sweep]
    #[arg(
        long,
        value_name = "RUNS",
        value_parser = clap::value_parser!(u32).range(1..=MAX_RUNS as i64)
    )]
    pub budget: Option<u32>,
    /// Reject settings whose mean time is more than this many times the default's
    #[arg(long, value_name = "FACTOR", value_parser = time_factor)]
    pub max_time_factor: Option<f64>,
}

pub fn time_factor(text: &str) -> Result<f64, String> {
    let (low, high) = TIME_FACTORS;
    let factor = text.parse().ok().filter(|factor| (low..=high).contains(factor));
    factor.ok_or_else(|| format!("give a number between {low} and {high}, such as 2"))
}

pub struct Request {
    section: Section,
    options: Options,
    holdout_seed: u64,
}

impl Request {
    /// Reads `[tune]`. The command `run` does so too, so that a mistake in the table is found
    /// early.
    pub fn read(spec: &Section, seed: u64, options: Options) -> Result<Self> {
        let section =
            spec.sections("tune")?.pop().unwrap_or_else(|| spec.child("tune", toml::Table::new()));
        section.allow(["solver", "budget", "max_time_factor", "holdout_seed"])?;
        let budget = section.optional::<u32>("budget")?;
        section.number_within("budget", 1.0, MAX_RUNS as f64)?;
        let factor = section.number_within("max_time_factor", TIME_FACTORS.0, TIME_FACTORS.1)?;
        let options = Options {
            budget: options.budget.or(budget),
            max_time_factor: options.max_time_factor.or(factor),
        };
        Ok(Self { holdout_seed: holdout::seed(&section, seed)?, section, options })
    }

    pub fn sweep<'a, 'b>(&self, tables: &'a [SolverTable<'b>]) -> Result<&'a SolverTable<'b>> {
        let sweeps = tables.iter().filter(|table| table.grid.len() > 1).collect_vec();
        let names = || sweeps.iter().map(|table| table.name.as_str());
        let sweep = match (self.section.optional::<String>("solver")?, sweeps.as_slice()) {
            (_, []) => bail!(self.section.error(
                "",
                "there is nothing to tune: give a [[solver]] a list of values, such as list_size \
                 = [1, 2, 3]"
            )),
            (None, [sweep]) => sweep,
            (None, _) => bail!(self.section.error(
                "",
                format!(
                    "{} are all sweeps: name one in [tune], as solver = \"...\"",
                    names().join(", ")
                )
            )),
            (Some(name), _) => sweeps
                .iter()
                .find(|table| table.name == name)
                .ok_or_else(|| self.section.error("solver", unknown("sweep", &name, names())))?,
        };
        if sweep.grid.swept().any(|name| name == SEED) {
            bail!(sweep.section.error(
                "",
                "tuning the seed would only find the luckiest one: write `repetitions = N` in \
                 place of the sweep over `seed`"
            ));
        }
        Ok(sweep)
    }

    /// Keeps the cases that the sweep runs on, and adds their holdout.
    pub fn arrange_cases(
        &self,
        spec: &Section,
        sweep: &SolverTable,
        cases: &mut Vec<TestCase>,
    ) -> Result<()> {
        cases.retain(|case| sweep.cases.as_ref().is_none_or(|names| names.contains(&case.name)));
        holdout::set_files_aside(spec, cases)?;
        holdout::add_holdout_cases(cases, self.holdout_seed);
        Ok(())
    }

    pub fn resolve(
        &self,
        sweep: &SolverTable,
        cases: &[TestCase],
        (default, default_is): (String, String),
    ) -> Result<TuneSpec> {
        let instances: usize =
            cases.iter().filter(|case| !case.holdout).map(TestCase::instances).sum();
        let share = (sweep.grid.len().saturating_mul(instances) / DEFAULT_SAVING)
            .clamp(SMALL_BUDGET, LARGE_BUDGET);
        let usual = share.saturating_mul(sweep.repetitions.unwrap_or(1)).min(MAX_RUNS);
        Ok(TuneSpec {
            sweep: sweep.name.clone(),
            default,
            default_is,
            budget: self.options.budget.map_or(usual, |budget| budget as usize),
            max_time_factor: self.options.max_time_factor,
            table: toml::to_string(&sweep.standalone())?,
            race: None,
        })
    }
}

/// Returns the label of the solver that the winner must beat, and the reason for that choice.
/// `unswept` is the swept solver with its swept parameters unset, if that is a valid solver. It is
/// added to `solvers` if necessary.
pub fn default(
    sweep: &str,
    baseline: Option<String>,
    unswept: Option<Configuration>,
    solvers: &mut Vec<Configuration>,
) -> (String, String) {
    if let Some(label) = baseline {
        return (label, "the spec's baseline".into());
    }
    let Some(unswept) = unswept else {
        let first = solvers.iter().find(|solver| solver.name == sweep);
        let label = first.map(|first| first.label.clone()).unwrap_or_default();
        return (label, "the sweep's first setting, as the spec names no `baseline`".into());
    };
    let is_same = |solver: &&Configuration| {
        (solver.key, solver.repetitions, &solver.cases)
            == (unswept.key, unswept.repetitions, &unswept.cases)
    };
    let label =
        solvers.iter().find(is_same).map(|solver| solver.label.clone()).unwrap_or_else(|| {
            let mut name = "default".to_owned();
            while solvers.iter().any(|solver| solver.name == name) {
                name.push('\'');
            }
            solvers.push(Configuration {
                label: name.clone(),
                name: name.clone(),
                ..unswept.clone()
            });
            name
        });
    (label, format!("{} with the swept parameters left unset", unswept.name))
}
