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

/// It has every run of Figures 6 to 9. When it runs first, their experiments can take all their
/// runs from it, and CBC solves nothing twice.
const RUN_FIRST: &str = "against-optimum";

/// The fewest that have an interval.
const QUICK_INSTANCES: usize = 2;
/// A quick run leaves out larger cases, where one LP on CBC would take a large part of its time.
const QUICK_DATA_CENTERS: usize = 300;

#[derive(clap::Args)]
pub struct Arguments {
    /// Use two instances a case and leave out the largest case, to see that everything works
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
    experiment
        .cases
        .retain(|case| case.data_centers().is_some_and(|count| count <= QUICK_DATA_CENTERS));
    for case in &mut experiment.cases {
        if let Source::Generated(generated) = &mut case.source {
            generated.instances = QUICK_INSTANCES;
        }
    }
}

/// The figures that stand at the top of a reproduction have names of their own.
fn is_headline(figure: &FigureSpec) -> bool {
    figure.name.starts_with("figure-")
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
/// Those that its folder lists already stay, or its report would lose them.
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
    // Quick experiments that are left as they are keep the whole from being citable.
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
    experiments.sort_by_key(|experiment| experiment.name != RUN_FIRST);
    for experiment in &mut experiments {
        let (part, execution) = (folder.part(&experiment.name), &arguments.execution);
        match experiment.tune {
            Some(_) => tune::complete(experiment.clone(), &part, execution, kinds)?,
            None => execution.complete(experiment, &part, None, Some(&done), kinds)?,
        }
        done.absorb(part.runs()?);
    }
    drop(done);
    if arguments.execution.dry_run {
        Ok(true)
    } else {
        conclude(report::reproduction::write(&folder, &reproduction, &Default::default())?)
    }
}
