//! `solve`.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use cdcsp_charts::Picture;
use cdcsp_core::{Instance, Outcome, Status, check};
use cdcsp_formats::problem::Problem;
use cdcsp_formats::solution::{SolutionFile, entries};
use cdcsp_formats::version::FORMAT;

use super::console::{Success, key_and_value, print, print_with};
use super::tables::Tables;
use crate::experiment::Configuration;
use crate::experiment::members::MemberFile;
use crate::kinds::Kinds;
use crate::planner::measure::Measure;
use crate::planner::plan::Plan;
use crate::planner::text::Halt;
use crate::planner::{assumptions, geojson, map, nearest, text, ticker, trouble};
use crate::run::live::Live;
use crate::run::{self, Checked};
use crate::spec::solvers::{RunLimits, SolverTable};
use crate::support::document::Section;
use crate::support::numbers;

use crate::support::write;
use crate::support::write::write_with;

#[derive(clap::Args)]
pub struct Arguments {
    /// The instance, in JSON; - reads standard input
    #[arg(
        required_unless_present_any = ["data_centers", "user_clusters"],
        conflicts_with = "tables"
    )]
    instance: Option<PathBuf>,

    // Its help lists the kinds, which are known only when the program runs.
    #[arg(long, value_name = "KIND", default_value = "compact")]
    solver: String,
    /// Set a parameter of the solver, written as in a spec
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    /// A member file from select-bob [default: the built-in one]
    #[arg(long, value_name = "TOML")]
    members: Option<PathBuf>,
    /// Stop then, with the best solution so far
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0, value_parser = limit)]
    time_limit: f64,
    /// Stop once the cost is proven this close to the optimum, such as 1% or 0.01
    #[arg(long, value_name = "SHARE", value_parser = share)]
    gap: Option<f64>,
    /// Stop a solver that uses more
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

/// Solves with the progress shown. The outcome is `timed_out` only if the time limit stopped it.
fn search(
    configuration: &Configuration,
    instance: &Instance,
    kinds: &Kinds,
    gap: Option<f64>,
) -> Result<(Checked, Option<Halt>)> {
    let live = Live::new(gap);
    let solve = || run::solve_live(configuration, instance, kinds, &live);
    let mut run = run::interrupt::with_winding_up(|| ticker::while_showing(&live, solve))?;
    let halt = run.outcome.timed_out.then(|| match run::interrupt::winding_up() {
        Some(_) => Halt::Interrupt,
        None if live.is_close_enough() => Halt::Gap,
        None => Halt::TimeLimit,
    });
    run.outcome.timed_out = halt == Some(Halt::TimeLimit);
    if halt == Some(Halt::Interrupt) && run.cost.is_none() {
        run.outcome.message = Some("it was interrupted".into());
    }
    Ok((run, halt))
}

/// Gives a solution the least latency that its cost allows, outside the solver's time. Returns a
/// note if that stopped short.
fn refine(
    run: &mut Checked,
    problem: &Problem,
    measure: Option<&Measure>,
) -> Result<Option<String>> {
    let assignments = &mut run.outcome.assignments;
    let mut note = None;
    if let Some(measure) = measure {
        match nearest::reassign(problem, measure, assignments) {
            Some(improved) => *assignments = improved,
            None => {
                note = Some(format!(
                    "The search for the least {} stopped short, as this plan is too large. The \
                     assignment is the solver's own, and may use sites that are further than need \
                     be.",
                    measure.words().0
                ))
            }
        }
    }
    problem.use_prepaid(assignments);
    let cost = check(&problem.instance, assignments)
        .map_err(|it| anyhow!("the reassigned plan is invalid: {it:?}"))?;
    run.outcome.lower_bound = run.outcome.lower_bound.map(|bound| bound.min(cost.total));
    run.cost = Some(cost);
    Ok(note)
}

pub fn main(arguments: &Arguments, kinds: &Kinds) -> Result<Success> {
    let configuration = arguments.configuration(kinds)?;
    let (problem, notes) = arguments.read()?;
    let (instance, measure) = (&problem.instance, Measure::of(&problem));
    arguments.check_outputs(&problem)?;
    if let Some(path) = &arguments.save_instance {
        write_with(path, |out| Ok(cdcsp_formats::write_instance(instance, out)?))?;
    }
    // What was assumed comes before the result, and before the wait for it.
    notes.iter().try_for_each(|note| arguments.tell(note))?;
    let (mut run, halt) = match trouble::describe(&problem, measure.as_ref()) {
        Some(trouble) => {
            let mut outcome = Outcome::empty(Status::Infeasible);
            outcome.message = Some(trouble);
            let testimony = Default::default();
            let trace = Default::default();
            (
                Checked {
                    outcome,
                    cost: None,
                    cpu_seconds: None,
                    wall_seconds: 0.0,
                    testimony,
                    trace,
                },
                None,
            )
        }
        None => search(&configuration, instance, kinds, arguments.gap)?,
    };
    if run.cost.is_some() {
        refine(&mut run, &problem, measure.as_ref())?
            .map_or(Ok(()), |note| arguments.tell(&note))?;
    }
    let _busy = run::interrupt::Busy::begin();
    let plan = Plan::new(&problem, measure.as_ref(), &run.outcome.assignments);
    let written =
        run.cost.map_or(Ok(()), |cost| arguments.write_outputs(&plan, &run.outcome, cost.total));
    let gap = if notes.is_empty() || arguments.json { "" } else { "\n" };
    match run.cost {
        None => arguments.tell(&format!("{gap}{}", failure(&configuration.kind, &run.outcome)))?,
        Some(_) if arguments.json => {}
        Some(cost) => {
            print(&format!("{gap}{}", text::describe(&plan, &run.outcome, cost.total, halt)))?
        }
    }
    if arguments.json {
        let solution =
            serde_json::to_string_pretty(&solution_file(instance, &configuration, &run))?;
        print_with(|out| writeln!(out, "{solution}"))?;
    } else if let Some(seconds) = run.cpu_seconds {
        say!("{} took {} s of CPU time.", configuration.kind, numbers::significant(seconds));
    }
    let outputs = [&arguments.assignments, &arguments.map].into_iter().flatten();
    for path in outputs.filter(|path| run.cost.is_none() && path.exists()) {
        say!("{} was not rewritten, and is not from this run.", path.display());
    }
    written.map(|()| run.cost.is_some())
}

fn failure(solver: &str, outcome: &Outcome) -> String {
    match (outcome.status, outcome.message.as_deref().unwrap_or("it gave no cause")) {
        (Status::Infeasible, shortages) => shortages.to_owned(),
        (Status::Failed, cause) => format!("{solver} failed: {cause}"),
        (_, cause) => format!("{solver} found no solution: {cause}"),
    }
}

fn solution_file(
    instance: &Instance,
    configuration: &Configuration,
    run: &Checked,
) -> SolutionFile {
    SolutionFile {
        format: Some(FORMAT),
        solver: Some(configuration.kind.clone()),
        status: Some(run.outcome.status),
        cost: run.cost.map(|cost| cost.total),
        lower_bound: run.outcome.lower_bound,
        cpu_seconds: run.cpu_seconds,
        repaired: run.outcome.repaired,
        timed_out: run.outcome.timed_out,
        message: run.outcome.message.clone(),
        assignments: Some(entries(instance, &run.outcome.assignments)),
        ..SolutionFile::default()
    }
}

fn ends_in(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(ending))
}

impl Arguments {
    fn configuration(&self, kinds: &Kinds) -> Result<Configuration> {
        kinds.get(&self.solver)?;
        let members = MemberFile::find(Path::new(""), self.members.as_deref())?.chosen;
        let mut settings = Section::from_settings(&self.set);
        settings.table.insert("kind".into(), self.solver.as_str().into());
        let table = SolverTable::new(
            settings,
            kinds,
            &members,
            RunLimits { seconds: self.time_limit, memory_mb: self.memory_limit_mb },
        )?;
        if table.grid.len() > 1 || table.repetitions.is_some() {
            bail!(
                "--set: one run cannot sweep a parameter or be repeated; write a spec with `cdcsp \
                 init`"
            );
        }
        Ok(table.expand(Path::new("."), None)?[0].with_seed(Some(0)))
    }

    /// Words for the user, which must stay out of JSON on standard output.
    fn tell(&self, words: &str) -> Result<()> {
        if self.json {
            say!("{words}");
            return Ok(());
        }
        print(words)
    }

    /// The problem, and what was assumed in reading it.
    fn read(&self) -> Result<(Problem, Vec<String>)> {
        let (problem, mut notes) = match (&self.instance, self.tables.request()) {
            (_, Some(request)) => cdcsp_formats::spreadsheets::read(&request)?,
            (Some(path), _) => (cdcsp_formats::read_instance(path)?.into(), Vec::new()),
            _ => bail!("give an instance, or --data-centers and --user-clusters"),
        };
        notes.extend(assumptions::rounding(&problem, self.instance.is_none()));
        Ok((problem, notes))
    }

    /// Finds fault with the output files before any time is spent on solving.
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
            Some(_) => map::locations(problem).map(drop),
            None => Ok(()),
        }
    }

    fn write_outputs(&self, plan: &Plan, outcome: &Outcome, cost: f64) -> Result<()> {
        if let Some(path) = &self.assignments {
            text::assignments(plan).sheet()?.write_csv(path)?;
        }
        let title = format!(
            "Solution by {} ({}): total cost {}",
            self.solver,
            outcome.status,
            numbers::money(cost)
        );
        match &self.map {
            Some(path) if ends_in(path, "geojson") => write::write(path, geojson::text(plan)?),
            Some(path) if ends_in(path, "png") => {
                write::write(path, map::Map::new(title, plan)?.png()?)
            }
            Some(path) if ends_in(path, "pdf") => {
                write::write(path, map::Map::new(title, plan)?.pdf()?)
            }
            Some(path) => write::write(path, map::Map::new(title, plan)?.svg()?),
            None => Ok(()),
        }
    }
}
