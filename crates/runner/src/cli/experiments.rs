//! `run`, `select-bob` and `report`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use cdcsp_formats::spelling::unknown;

use super::console::{Success, print, quoted};
use crate::experiment::{Experiment, Method, SelectionSpec, Shard};
use crate::kinds::Kinds;
use crate::report::table::{Cell, Table};
use crate::report::{self, ReportSummary, Restyling};
use crate::run::pending::{Pending, Retry, Scope};
use crate::spec::{self, Purpose};
use crate::store::{Folder, journal::Runs};
use crate::support::escape::file_name;

pub const RESUME_ADVICE: &str =
    "Every finished run is stored. Fix the error below, and run the same command again to resume.";

#[derive(clap::Args)]
pub struct Execution {
    /// Do this many runs in parallel [default: the number of cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    /// Show what would run, and write nothing
    #[arg(long)]
    pub dry_run: bool,
    #[command(flatten)]
    pub retry: Retry,
}

#[derive(clap::Args)]
pub struct RunArguments {
    /// The spec: a TOML file that describes the experiment
    spec: PathBuf,
    /// The results folder [default: results/<name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Split the instances into N parts, and run only part I
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    execution: Execution,
}

#[derive(clap::Args)]
pub struct SelectArguments {
    #[command(flatten)]
    run: RunArguments,
    /// The method that chooses the members in members.toml; the report shows both methods [default:
    /// paper]
    #[arg(long, value_enum)]
    method: Option<Method>,
    /// Adjust the p-values by Holm's method; the paper makes no adjustment
    #[arg(long)]
    holm: bool,
    /// Give a complementary portfolio at most this many members
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    max_members: Option<u16>,
    /// Limit a complementary portfolio's time to this many times the time of the cheapest heuristic
    #[arg(long, value_name = "FACTOR", value_parser = portfolio_time_factor)]
    max_time_factor: Option<f64>,
}

fn portfolio_time_factor(text: &str) -> Result<f64, String> {
    let factor = text.parse().ok().filter(|factor| SelectionSpec::TIME_FACTORS.contains(factor));
    factor.ok_or_else(|| "give a number of 1 or more, such as 4".into())
}

pub fn results_folder(out: Option<&Path>, experiment: &Experiment) -> Folder {
    Folder(
        out.map_or_else(|| Path::new("results").join(file_name(&experiment.name)), Path::to_owned),
    )
}

impl Execution {
    /// Does the missing runs, or only lists them in a dry run. Runs that `elsewhere` has are copied
    /// and not solved again.
    pub fn complete(
        &self,
        experiment: &mut Experiment,
        folder: &Folder,
        shard: Option<Shard>,
        elsewhere: Option<&Runs>,
        kinds: &Kinds,
    ) -> Result<()> {
        folder.resume(experiment)?;
        let writer = if self.dry_run { None } else { Some(folder.writer(experiment, shard)?) };
        let stored = folder.runs()?;
        let pending =
            Pending::find(experiment, &stored, elsewhere, Scope { shard, retry: self.retry });
        let status = format!(
            "{}: {} runs to do, {} already stored",
            experiment.name,
            pending.runs(),
            pending.stored + pending.borrowed.len()
        );
        let Some(mut writer) = writer else {
            return print(&format!("{status}{}", listing(experiment, &pending)));
        };
        say!("{status}");
        if pending.runs() > 0 {
            stored.damage.iter().for_each(|damage| say!("warning: {damage}"));
        }
        drop(stored);
        crate::run::execute(experiment, &pending, folder, &mut writer.journal, kinds, self.jobs())
            .inspect_err(|_| say!("{RESUME_ADVICE}"))
    }

    pub fn jobs(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.jobs.map_or_else(cores, usize::from)
    }
}

fn listing(experiment: &Experiment, pending: &Pending) -> String {
    let mut counts = std::collections::BTreeMap::new();
    for batch in &pending.batches {
        batch
            .tasks
            .iter()
            .for_each(|task| *counts.entry((batch.case, task.solver)).or_insert(0) += 1);
    }
    let mut table =
        Table::new("pending", "", "", &[("", "Case"), ("", "Solver"), ("", "Runs to do")]);
    let row = |((case, solver), runs): ((usize, usize), usize)| {
        vec![
            experiment.cases[case].label.as_str().into(),
            experiment.solvers[solver].label.as_str().into(),
            Cell::count(runs),
        ]
    };
    table.rows.extend(counts.into_iter().map(row));
    if table.rows.is_empty() { String::new() } else { format!("\n{}\n", table.terminal(100)) }
}

pub fn run(arguments: &RunArguments, kinds: &Kinds) -> Result<Success> {
    carry_out(spec::read(&arguments.spec, kinds, Purpose::Run)?, arguments, kinds)
}

pub fn select(arguments: &SelectArguments, kinds: &Kinds) -> Result<Success> {
    let mut experiment = spec::read(&arguments.run.spec, kinds, Purpose::Select)?;
    if let Some(rule) = &mut experiment.selection {
        rule.holm |= arguments.holm;
        rule.method = arguments.method.unwrap_or(rule.method);
        rule.max_members = arguments.max_members.map(usize::from).or(rule.max_members);
        rule.max_time_factor = arguments.max_time_factor.or(rule.max_time_factor);
    }
    carry_out(experiment, &arguments.run, kinds)
}

fn carry_out(
    mut experiment: Experiment,
    arguments: &RunArguments,
    kinds: &Kinds,
) -> Result<Success> {
    spec::probe(&experiment, &arguments.spec)?;
    let folder = results_folder(arguments.out.as_deref(), &experiment);
    arguments.execution.complete(&mut experiment, &folder, arguments.shard, None, kinds)?;
    if arguments.execution.dry_run {
        return Ok(true);
    }
    if let Some(shard) = arguments.shard {
        let stored = folder.runs()?;
        let left = |scope| Pending::find(&experiment, &stored, None, scope).runs();
        if left(Scope::default()) > 0 {
            let retry = Retry { failed: true, timed_out: false };
            let unsolved = left(Scope { shard: Some(shard), retry });
            print(&format!(
                "Shard {}/{} is done, with {unsolved} runs unsolved. When all shards are done, \
                 run: cdcsp report {}",
                shard.index,
                shard.count,
                quoted(&folder.0)?
            ))?;
            return Ok(unsolved == 0);
        }
    }
    conclude(report::experiment::write(&folder, &Restyling::default())?.summary)
}

pub fn report(dir: PathBuf, restyling: &Restyling) -> Result<Success> {
    let folder = Folder(dir);
    let summary = match folder.reproduction()? {
        Some(reproduction) => report::reproduction::write(&folder, &reproduction, restyling)?,
        None => report::experiment::write(&folder, restyling)?.summary,
    };
    if let Some(name) = restyling.figures.iter().find(|name| !summary.figures.contains(name)) {
        bail!("--figure: {}", unknown("figure", name, summary.figures.iter().map(String::as_str)));
    }
    conclude(summary)
}

pub fn conclude(summary: ReportSummary) -> Result<Success> {
    summary.warnings.iter().for_each(|warning| say!("warning: {warning}"));
    print(&format!("{}\n\nReport: {}", summary.text, summary.page.display()))?;
    Ok(summary.is_complete)
}
