//! The commands on several results folders.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use cdcsp_formats::spelling::unknown;
use itertools::Itertools;

use super::console::{Success, print, quoted};
use crate::analyse::change;
use crate::experiment::Experiment;
use crate::report::change::{ChangeReport, read};
use crate::store::{self, Folder};

/// The terminal shows at most this many solvers.
const MAX_SOLVERS: usize = 40;

#[derive(clap::Args)]
pub struct CompareArguments {
    /// The results folder of one experiment
    before: PathBuf,
    /// A later results folder, with some of the same instances
    after: PathBuf,
    /// Compare these two solvers; may be repeated [default: all solvers that have the same name in
    /// both folders]
    #[arg(long, num_args = 2, value_names = ["EARLIER", "LATER"])]
    pair: Vec<String>,
    /// Also write all numbers to this new file, with a row for each solver and case
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct MergeArguments {
    /// The results folder to add the runs to
    into: PathBuf,
    /// Other results folders of the same experiment; they are not changed
    #[arg(required = true)]
    from: Vec<PathBuf>,
}

pub fn merge(arguments: &MergeArguments) -> Result<Success> {
    let into = Folder(arguments.into.clone());
    let sources: Vec<Folder> = arguments.from.iter().cloned().map(Folder).collect();
    sources.iter().try_for_each(|from| store::merge::check(&into, from))?;
    for from in &sources {
        let added = store::merge::merge(&into, from)?;
        print(&format!("{}: new journals: {added}", from.0.display()))?;
    }
    print(&format!("Now run: cdcsp report {}", quoted(&into.0)?)).map(|()| true)
}

pub fn compare(arguments: &CompareArguments) -> Result<Success> {
    if let Some(path) = arguments.csv.as_ref().filter(|path| path.is_file()) {
        bail!("--csv: {} exists already: choose another file, or delete it", path.display());
    }
    let [before, after] =
        [&arguments.before, &arguments.after].map(|path| read(&Folder(path.clone())));
    let (before, after) = (before?, after?);
    let solvers = solver_pairs(&before.experiment, &after.experiment, &arguments.pair)?;
    let changes = change::all(&before, &after, &solvers);
    if changes.is_empty() {
        bail!(
            "{} and {} have no instance in common for these solvers: they need the same seed, \
             cases and generator, or the same instance files",
            arguments.before.display(),
            arguments.after.display()
        );
    }
    let report = ChangeReport { before: &before, after: &after, changes: &changes };
    if let Some(path) = &arguments.csv {
        report.table(true).sheet()?.write_csv(path)?;
    }
    report.warnings().iter().for_each(|warning| say!("warning: {warning}"));
    let brief =
        ["solver", "wins", "ties", "losses", "cost_percent", "cost_verdict", "time_verdict"];
    print(&format!(
        "{}\n\nA win is an instance on which the later folder does better. Brackets hold 95% \
         intervals.\n\n{}",
        report.table(false).only(&brief)?.terminal(MAX_SOLVERS),
        report.paragraphs().take(MAX_SOLVERS).join("\n")
    ))?;
    Ok(true)
}

/// `named` alternates between an earlier and a later solver.
fn solver_pairs(
    before: &Experiment,
    after: &Experiment,
    named: &[String],
) -> Result<Vec<[usize; 2]>> {
    let find = |experiment: &Experiment, label: &str| {
        let labels = experiment.solvers.iter().map(|solver| solver.label.as_str());
        experiment
            .labelled(label)
            .ok_or_else(|| anyhow!("--pair: {}", unknown("solver", label, labels)))
    };
    if !named.is_empty() {
        let pair = |(earlier, later): (&String, &String)| {
            Ok([find(before, earlier)?, find(after, later)?])
        };
        return named.iter().tuples().map(pair).collect();
    }
    let earlier: std::collections::HashMap<&String, usize> =
        before.solvers.iter().map(|solver| &solver.label).zip(0..).collect();
    let later = after.solvers.iter().enumerate();
    let pairs = later
        .filter_map(|(later, solver)| Some([*earlier.get(&solver.label)?, later]))
        .collect_vec();
    if pairs.is_empty() {
        bail!("no solver has the same name in both folders: say which to compare with --pair");
    }
    Ok(pairs)
}
