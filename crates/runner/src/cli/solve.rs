//! `solve`.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use cdcsp_core::{Instance, Outcome, Status};
use cdcsp_formats::solution::{SolutionFile, entries};
use cdcsp_formats::version::FORMAT;
use cdcsp_plan::{NoPlan, Picture, Plan, Problem};

use super::console::{Success, key_and_value, print, print_with};
use super::instances::LayoutOption;
use super::tables::Tables;
use super::{live_progress, threads};
use crate::experiment::Configuration;
use crate::experiment::members::MemberFile;
use crate::kinds::Kinds;
use crate::run;
use crate::run::live::Live;
use crate::spec::composition;
use crate::spec::solvers::{RunLimits, SolverTable};
use crate::support::document::Section;
use crate::support::numbers;
use crate::support::write::{write, write_with};

#[derive(clap::Args)]
pub struct Arguments {
    /// The instance, in JSON or as one of OR-Library's set-covering files; - reads standard input
    #[arg(
        required_unless_present_any = ["data_centers", "user_clusters", "guarantees"],
        conflicts_with = "tables"
    )]
    instance: Option<PathBuf>,
    #[command(flatten)]
    layout: LayoutOption,

    // Its help lists the kinds, which are known only when the program runs.
    #[arg(long, value_name = "KIND", default_value = "compact")]
    solver: String,
    /// Set a parameter of the solver, written as in a spec
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    /// A member file from select-bob [default: the built-in one]
    #[arg(long, value_name = "TOML")]
    members: Option<PathBuf>,
    /// Stop after this many seconds and return the best solution found
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0, value_parser = limit)]
    time_limit: f64,
    /// Stop once the cost is proven this close to the optimum, such as 1% or 0.01
    #[arg(long, value_name = "SHARE", value_parser = share)]
    gap: Option<f64>,
    /// The number of threads for compact, hybrid and benders. With 1, a run that ends by itself
    /// always gives the same plan [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    threads: Option<u16>,
    /// Stop a solver that uses more than this many megabytes of memory
    #[arg(long, value_name = "MB", value_parser = limit)]
    memory_limit_mb: Option<f64>,
    /// Print the solution as JSON
    #[arg(long)]
    json: bool,
    /// Write the assignments as CSV
    #[arg(long, value_name = "FILE")]
    assignments: Option<PathBuf>,
    /// Write the instance as JSON, for `check`, `export` or a spec's instance_files
    #[arg(long, value_name = "FILE")]
    save_instance: Option<PathBuf>,
    /// Draw the plan as .svg, .png or .pdf, or write it as .geojson
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    #[command(flatten)]
    tables: Tables,
}

fn limit(text: &str) -> Result<f64, String> {
    let range = RunLimits::SECONDS;
    text.parse()
        .ok()
        .filter(|number| range.contains(number))
        .ok_or_else(|| format!("give a number from {} to {}", range.start(), range.end()))
}

fn share(text: &str) -> Result<f64, String> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let share = number.trim().parse().ok().map(|number: f64| number / whole);
    share
        .filter(|share| (0.0..1.0).contains(share))
        .ok_or_else(|| "give a share below 1, such as 0.01, or a percentage, such as 1%".into())
}

/// How the solver's run ended.
struct Search {
    /// It is `timed_out` only if the time limit stopped the solver.
    outcome: Outcome,
    cpu_seconds: Option<f64>,
    /// A sentence on what ended the search early.
    stop_reason: Option<&'static str>,
}

impl Search {
    /// Solves with the progress shown.
    fn run(
        configuration: &Configuration,
        instance: &Instance,
        kinds: &Kinds,
        gap: Option<f64>,
    ) -> Result<Self> {
        let live = Live::new(gap);
        let solve = || run::solve_live(configuration, instance, kinds, &live);
        let run =
            run::interrupt::with_graceful_finish(|| live_progress::while_showing(&live, solve))?;
        let mut outcome = run.outcome;
        let stop_reason = if !std::mem::take(&mut outcome.timed_out) {
            None
        } else if run::interrupt::finish_requested().is_some() {
            if run.cost.is_none() {
                outcome.message = Some("it was interrupted".into());
            }
            Some("The search was interrupted, and this is its best plan so far.")
        } else if live.is_close_enough() {
            Some("The search stopped on reaching --gap.")
        } else {
            outcome.timed_out = true;
            Some("The time limit stopped the search; raise it with --time-limit.")
        };
        Ok(Self { outcome, cpu_seconds: run.cpu_seconds, stop_reason })
    }
}

pub fn main(arguments: &Arguments, kinds: &Kinds) -> Result<Success> {
    let configuration = arguments.configuration(kinds)?;
    let problem = arguments.read()?;
    let (instance, solver) = (problem.instance(), &configuration.kind);
    arguments.check_outputs(&problem)?;
    if let Some(path) = &arguments.save_instance {
        write_with(path, |out| Ok(cdcsp_formats::write_instance(instance, out)?))?;
    }
    // What was assumed comes before the result, and before the wait for it.
    problem.notes().iter().try_for_each(|note| arguments.tell(note))?;
    let (search, plan) = match problem.check_feasible() {
        Ok(()) => {
            let search = Search::run(&configuration, instance, kinds, arguments.gap)?;
            let plan = problem.plan(search.outcome.clone());
            (search, plan)
        }
        Err(no_plan) => {
            let outcome = Outcome::empty(no_plan.status);
            (Search { outcome, cpu_seconds: None, stop_reason: None }, Err(no_plan))
        }
    };
    plan.iter().flat_map(Plan::notes).try_for_each(|note| arguments.tell(note))?;
    let _busy = run::interrupt::Busy::begin();
    let written = plan.iter().try_for_each(|plan| arguments.write_outputs(plan));
    let space = if problem.notes().is_empty() || arguments.json { "" } else { "\n" };
    match &plan {
        Err(no_plan) => arguments.tell(&format!("{space}{}", failure(solver, no_plan)))?,
        Ok(_) if arguments.json => {}
        Ok(plan) => print(&format!("{space}{}", plan.summary(search.stop_reason)))?,
    }
    if arguments.json {
        let file = serde_json::to_string_pretty(&solution_file(instance, solver, &search, &plan))?;
        print_with(|out| writeln!(out, "{file}"))?;
    } else if let Some(seconds) = search.cpu_seconds {
        say!("{solver} took {} s of CPU time.", numbers::significant(seconds));
    }
    let outputs = [&arguments.assignments, &arguments.map].into_iter().flatten();
    for path in outputs.filter(|path| plan.is_err() && path.exists()) {
        say!("{} was not rewritten, and is not from this run.", path.display());
    }
    written.map(|()| plan.is_ok())
}

fn failure(solver: &str, no_plan: &NoPlan) -> String {
    match no_plan.status {
        Status::Infeasible => no_plan.to_string(),
        Status::Failed => format!("{solver} failed: {no_plan}"),
        _ => format!("{solver} found no solution: {no_plan}"),
    }
}

fn solution_file(
    instance: &Instance,
    solver: &str,
    search: &Search,
    plan: &Result<Plan, NoPlan>,
) -> SolutionFile {
    let outcome = plan.as_ref().map_or(&search.outcome, Plan::outcome);
    let (status, message, assignments) = match plan {
        Ok(plan) => (plan.status(), outcome.message.clone(), &outcome.assignments[..]),
        Err(no_plan) => (no_plan.status, Some(no_plan.reason.clone()), &[][..]),
    };
    SolutionFile {
        format: Some(FORMAT),
        solver: Some(solver.to_owned()),
        status: Some(status),
        cost: plan.as_ref().ok().map(Plan::cost),
        lower_bound: outcome.lower_bound,
        cpu_seconds: search.cpu_seconds,
        repaired: outcome.repaired,
        timed_out: outcome.timed_out,
        message,
        assignments: Some(entries(instance, assignments)),
        ..SolutionFile::default()
    }
}

fn ends_in(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(ending))
}

impl Arguments {
    fn configuration(&self, kinds: &Kinds) -> Result<Configuration> {
        let mut file = MemberFile::find(Path::new(""), self.members.as_deref())?;
        let (warning, members) = (file.keep_solvers(|_| false), file.chosen);
        let mut settings = Section::from_settings(&self.set);
        settings.table.insert("kind".into(), self.solver.as_str().into());
        let kind = kinds.get(&self.solver)?;
        threads::set_parameter(&mut settings.table, self.threads, kind, &members)?;
        let limits = RunLimits { seconds: self.time_limit, memory_mb: self.memory_limit_mb };
        let table = SolverTable::new(settings, kinds, &members, limits)?;
        if let Some(warning) = warning.filter(|_| table.takes_the_files_members()) {
            say!("warning: {warning}");
        }
        if table.grid.len() > 1 || table.repetitions.is_some() {
            bail!(
                "--set: one run cannot sweep a parameter or be repeated; write a spec with `cdcsp \
                 init`"
            );
        }
        Ok(composition::alone(&table, kinds, &members, limits)?.with_seed(Some(0)))
    }

    /// Words for the user, which must stay out of JSON on standard output.
    fn tell(&self, words: &str) -> Result<()> {
        if self.json {
            say!("{words}");
            return Ok(());
        }
        print(words)
    }

    fn read(&self) -> Result<Problem> {
        match &self.instance {
            Some(path) => Ok(Problem::from_instance(self.layout.read(path)?)),
            None => Ok(Problem::from_tables(&self.tables.request().into())?),
        }
    }

    /// Checks the output files before any time is spent on solving.
    fn check_outputs(&self, problem: &Problem) -> Result<()> {
        let identity = |path: &Path| {
            path.metadata().ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()))
        };
        let named = [&self.instance, &self.members].into_iter().flatten().cloned();
        let inputs: Vec<_> =
            named.chain(self.tables.files()).filter_map(|it| identity(&it)).collect();
        let outputs: Vec<&PathBuf> =
            [&self.assignments, &self.map, &self.save_instance].into_iter().flatten().collect();
        for (position, path) in outputs.iter().enumerate() {
            if path.is_dir()
                || identity(path).is_some_and(|output| inputs.contains(&output))
                || outputs[..position].contains(path)
            {
                bail!(
                    "{} is a folder, an input or named twice: choose another file for the output",
                    path.display()
                );
            }
        }
        match &self.map {
            Some(path)
                if !["svg", "png", "pdf", "geojson"].iter().any(|ending| ends_in(path, ending)) =>
            {
                bail!("--map: {} must end in .svg or .png, or in .pdf or .geojson", path.display())
            }
            Some(_) => problem.check_locations().context("--map"),
            None => Ok(()),
        }
    }

    fn write_outputs(&self, plan: &Plan) -> Result<()> {
        if let Some(path) = &self.assignments {
            write(path, plan.csv())?;
        }
        let Some(path) = &self.map else { return Ok(()) };
        if ends_in(path, "geojson") {
            return write(path, plan.geojson()?);
        }
        let (status, cost) = (plan.status(), numbers::money(plan.cost()));
        let map =
            plan.map(&format!("Solution by {} ({status}): total cost {cost}", self.solver))?;
        map.warnings().iter().for_each(|warning| say!("warning: {}: {warning}", path.display()));
        if ends_in(path, "png") {
            write(path, map.png()?)
        } else if ends_in(path, "pdf") {
            write(path, map.pdf()?)
        } else {
            write(path, map.svg()?)
        }
    }
}
