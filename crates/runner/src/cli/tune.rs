//! `tune`.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::console::{Success, print};
use super::experiments::{Execution, RESUME_ADVICE, conclude};
use crate::experiment::Experiment;
use crate::kinds::Kinds;
use crate::race::{RacePlan, Runner};
use crate::run::execute::Executor;
use crate::run::progress::Progress;
use crate::spec::{self, Purpose};
use crate::store::Folder;
use crate::support::escape::file_name;
use crate::{report, run};

#[derive(clap::Args)]
pub struct Arguments {
    /// A spec in TOML that has a sweep
    spec: PathBuf,
    /// The results folder [default: results/<name>-tune]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    options: spec::tune::Options,
    #[command(flatten)]
    execution: Execution,
}

pub fn main(arguments: &Arguments, kinds: &Kinds) -> Result<Success> {
    let experiment = spec::read(&arguments.spec, kinds, Purpose::Tune(arguments.options))?;
    spec::probe(&experiment, &arguments.spec)?;
    // The suffix keeps this folder apart from the one that `run` uses for the same spec.
    let usual = || Path::new("results").join(file_name(&format!("{}-tune", experiment.name)));
    let folder = Folder(arguments.out.clone().unwrap_or_else(usual));
    complete(experiment, &folder, &arguments.execution, kinds)?;
    if arguments.execution.dry_run {
        return Ok(true);
    }
    conclude(report::experiment::write(&folder, &Default::default())?.summary)
}

/// Runs the race from its start. The race makes the same decisions each time, so it reuses the
/// stored runs of an earlier attempt.
pub fn complete(
    mut experiment: Experiment,
    folder: &Folder,
    execution: &Execution,
    kinds: &Kinds,
) -> Result<()> {
    let plan = RacePlan::new(&mut experiment)?;
    folder.resume(&mut experiment)?;
    let status = format!("{}: {}", experiment.name, plan.describe());
    if execution.dry_run {
        return print(&status);
    }
    let mut writer = folder.writer(&experiment, None)?;
    say!("{status}");
    run::interrupt::runs_are_stored();
    let executor =
        Executor::new(&experiment, folder, &mut writer.journal, kinds, execution.jobs())?;
    let progress = Progress::new(&experiment.name, plan.budget());
    let mut runner = Runner::new(&experiment, executor, folder.runs()?, execution.retry, progress);
    let race = plan.run(&experiment, &mut runner);
    runner.finish();
    let race = race.inspect_err(|_| say!("{RESUME_ADVICE}"))?;
    folder.record(&plan.conclude(experiment, race), None)
}
