//! `reproduce`: every built-in experiment, and one report over all of them.

use std::path::PathBuf;

use anyhow::{Result, bail};
use cdcsp_formats::spelling::unknown;
use cdcsp_formats::version::FORMAT;

use super::console::Success;
use super::experiments::{Execution, conclude};
use super::tune;
use crate::experiment::{Experiment, FigureSpec, Source};
use crate::kinds::Kinds;
use crate::store::{Folder, Reproduction, journal::Runs};

use crate::{report, spec};

/// The experiments that run first, so that Figures 2 to 9 are ready early. The others follow in
/// the order of the report.
///
/// `against-optimum` has every run of Figures 6 to 9, and adds only fast solvers. The two
/// experiments after it copy their runs from it, so CBC solves nothing twice.
const RUN_FIRST: [&str; 5] =
    ["tabu-list-size", "tabu-iterations", "against-optimum", "small-cases", "large-cases"];

/// An interval needs at least two instances.
const QUICK_INSTANCES: usize = 2;
/// A quick run leaves out larger cases, where one LP on CBC would take a large part of its time.
const QUICK_DATA_CENTERS: usize = 200;
/// The budget of a quick race, in runs. It is enough for every stage of a race to take place.
const QUICK_BUDGET: usize = 400;

#[derive(clap::Args)]
pub struct Arguments {
    /// Check that everything works: use two instances per case, and leave out the largest cases
    #[arg(long)]
    quick: bool,
    /// Run only what this figure or experiment needs, such as figure-2 or edge; may be repeated
    #[arg(long, value_name = "NAME", num_args = 1.., value_delimiter = ',')]
    only: Vec<String>,
    /// The results folder [default: results/reproduction, or results/quick]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    execution: Execution,
}

fn shorten(experiment: &mut Experiment) {
    experiment.quick = true;
    if let Some(tune) = &mut experiment.tune {
        tune.budget = tune.budget.min(QUICK_BUDGET);
    }
    experiment
        .cases
        .retain(|case| case.data_centers().is_some_and(|count| count <= QUICK_DATA_CENTERS));
    for case in &mut experiment.cases {
        if let Source::Generated(generated) = &mut case.source {
            generated.instances = QUICK_INSTANCES;
        }
    }
}

/// Whether a figure is copied to the top of a reproduction, and can be named with `--only`.
fn is_headline(figure: &FigureSpec) -> bool {
    figure.name.starts_with("figure-")
}

fn is_the_papers(figure: &FigureSpec) -> bool {
    report::paper::number(&figure.name).is_some()
}

fn check_names(only: &[String], experiments: &[Experiment]) -> Result<()> {
    let figures = experiments.iter().flat_map(|it| &it.figures).filter(|it| is_headline(it));
    let known =
        figures.map(|it| it.name.as_str()).chain(experiments.iter().map(|it| it.name.as_str()));
    match only.iter().find(|name| known.clone().all(|known| known != *name)) {
        Some(name) => bail!("--only: {}", unknown("figure or experiment", name, known)),
        None => Ok(()),
    }
}

/// The experiment with the solvers that the named figures need, or `None` if it has none of them.
/// Solvers that the experiment's folder lists already are kept, so that its report keeps them.
fn narrowed(
    mut experiment: Experiment,
    only: &[String],
    part: &Folder,
) -> Result<Option<Experiment>> {
    if only.is_empty() || only.contains(&experiment.name) {
        return Ok(Some(experiment));
    }
    let wanted: Vec<&FigureSpec> =
        experiment.figures.iter().filter(|it| is_headline(it) && only.contains(&it.name)).collect();
    if wanted.is_empty() {
        return Ok(None);
    }
    let held = part.manifest()?.map(|manifest| manifest.experiment);
    let (kept, dropped): (Vec<_>, Vec<_>) = experiment.solvers.into_iter().partition(|solver| {
        solver.label == experiment.reference
            || wanted.iter().any(|figure| figure.shows(solver))
            || held.as_ref().is_some_and(|held| held.labelled(&solver.label).is_some())
    });
    experiment.solvers = kept;
    experiment.figures.retain(|figure| !dropped.iter().any(|solver| figure.shows(solver)));
    Ok(Some(experiment))
}

pub fn main(arguments: &Arguments, kinds: &Kinds) -> Result<Success> {
    let read = |(_, text): &(&str, &str)| spec::built_in(text, kinds);
    let mut all: Vec<Experiment> =
        spec::built_in::REPRODUCED.iter().map(read).collect::<Result<_>>()?;
    check_names(&arguments.only, &all)?;
    if arguments.quick {
        all.iter_mut().for_each(shorten);
    }
    let usual = if arguments.quick { "results/quick" } else { "results/reproduction" };
    let folder = Folder(arguments.out.clone().unwrap_or(usual.into()));
    let held = folder.reproduction()?;
    let (mut experiments, mut names, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for experiment in all {
        let (name, part) = (experiment.name.clone(), folder.part(&experiment.name));
        match narrowed(experiment, &arguments.only, &part)? {
            Some(experiment) => experiments.push(experiment),
            None if held.as_ref().is_some_and(|it| it.experiments.contains(&name)) => {
                others.push(part)
            }
            None => continue,
        }
        names.push(name);
    }
    // If the folder keeps experiments from an earlier quick run, the whole is still a quick run.
    let quick = arguments.quick || (!others.is_empty() && held.is_some_and(|held| held.quick));
    let reproduction = Reproduction { format: FORMAT, quick, experiments: names };
    folder.admit_reproduction(arguments.quick)?;
    let _lock = if arguments.execution.dry_run {
        None
    } else {
        Some(folder.prepare_reproduction(&reproduction)?)
    };
    let mut done = Runs::default();
    others.iter().try_for_each(|other| other.runs().map(|runs| done.absorb(runs)))?;
    let turn = |name: &str| RUN_FIRST.iter().position(|first| *first == name);
    experiments.sort_by_key(|experiment| turn(&experiment.name).unwrap_or(RUN_FIRST.len()));
    let count = experiments.len();
    for (index, experiment) in experiments.iter_mut().enumerate() {
        let (part, execution) = (folder.part(&experiment.name), &arguments.execution);
        match experiment.tune {
            Some(_) => tune::complete(experiment.clone(), &part, execution, kinds)?,
            None => execution.complete(experiment, &part, None, Some(&done), kinds)?,
        }
        // Where two experiments have the same run, the newer one is kept. Its runs were timed
        // together, so the next experiment can copy them all.
        let older = std::mem::replace(&mut done, part.runs()?);
        done.absorb(older);
        let is_long_wait = !arguments.quick && !execution.dry_run && index + 1 < count;
        if is_long_wait && experiment.figures.iter().any(is_the_papers) {
            say!("{}", report::reproduction::write_figures_early(&folder, &experiment.name)?);
        }
    }
    drop(done);
    if arguments.execution.dry_run {
        Ok(true)
    } else {
        conclude(report::reproduction::write(&folder, &reproduction, &Default::default())?)
    }
}
