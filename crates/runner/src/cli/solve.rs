//! `solve`.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use cdcsp_core::{Instance, Limits, Outcome, Status};
use cdcsp_formats::solution::{SolutionFile, entries, format_for};
use cdcsp_plan::{NoPlan, Plan, Problem};

use super::console::{Success, key_and_value, print, print_with};
use super::instances::LayoutOption;
use super::plan_files::PlanFiles;
use super::site_limits::SiteLimits;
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

/// Planning for the peaks, for the comparison, may take this share of the time limit in addition.
const PEAK_TIME_SHARE: f64 = 0.25;
/// From so many sites and clusters together, reading takes long enough to count towards the time
/// limit. Below it, a solver gets exactly the limit that was given.
const MIN_PLACES_FOR_TIMED_READING: usize = 50_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// The instance, in JSON or as one of OR-Library's files; use - to read standard input
    #[arg(
        required_unless_present_any = [
            "data_centers", "user_clusters", "guarantees", "demand", "pair_costs"
        ],
        conflicts_with = "tables"
    )]
    instance: Option<PathBuf>,
    #[command(flatten)]
    layout: LayoutOption,

    // Its help lists the kinds, which are known only when the program runs.
    #[arg(long, value_name = "KIND")]
    solver: Option<String>,
    /// Set a parameter of the solver, written as in a spec
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    /// A member file from select-bob [default: the built-in one]
    #[arg(long, value_name = "TOML")]
    members: Option<PathBuf>,
    /// Stop after this many seconds and return the best solution found
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0, value_parser = limit)]
    time_limit: f64,
    /// Stop once the cost is proven to be within this gap of the optimum, such as 1% or 0.01
    #[arg(long, value_name = "SHARE", value_parser = share)]
    gap: Option<f64>,
    /// The number of threads for compact, hybrid and benders. With 1, a run that ends by itself
    /// always gives the same plan [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    threads: Option<u16>,
    /// Stop a solver that uses more than this many megabytes of memory
    #[arg(long, value_name = "MB", value_parser = limit)]
    memory_limit_mb: Option<f64>,
    /// Open at most N sites, including those that must open. A range, such as 1..10, solves once
    /// for each limit
    #[arg(long, value_name = "N")]
    max_sites: Option<SiteLimits>,
    /// With periods, do not compare the plan with planning for the peaks
    #[arg(long)]
    no_peak_comparison: bool,
    /// Print the solution as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    files: PlanFiles,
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
    arguments.solver.iter().try_for_each(|it| kinds.get(it).map(drop))?;
    let start = Instant::now();
    let problem = arguments.read()?;
    let seconds = time_left(arguments.time_limit, problem.instance(), start.elapsed());
    let configuration = arguments.configuration(arguments.solver(&problem), seconds, kinds)?;
    let is_range = matches!(arguments.max_sites, Some(SiteLimits::Range(_)));
    if is_range && arguments.json {
        bail!("--json needs one limit, but --max-sites gives a range: use --plot FILE.csv");
    }
    arguments.files.check(&arguments.inputs(), &problem, is_range)?;
    // The assumptions are printed before the solver starts, so that the user need not wait to see
    // them.
    problem.notes().iter().try_for_each(|note| arguments.tell(note))?;
    if arguments.max_sites.is_some() {
        problem.notes_on_a_new_limit().iter().try_for_each(|note| arguments.tell(note))?;
    }
    match arguments.max_sites.clone() {
        Some(SiteLimits::Range(limits)) => {
            solve_range(arguments, &configuration, kinds, &problem, limits)
        }
        Some(SiteLimits::One(limit)) => {
            let limited = problem.with_max_sites(limit);
            let feasibility = limited.as_ref().map(drop).map_err(NoPlan::clone);
            solve_once(arguments, &configuration, kinds, &limited.unwrap_or(problem), feasibility)
        }
        None => solve_once(arguments, &configuration, kinds, &problem, Ok(())),
    }
}

/// The seconds of the `limit` that are left for the solver. It keeps at least half of them.
fn time_left(limit: f64, instance: &Instance, reading: Duration) -> f64 {
    let data = instance.data();
    if data.data_centers.len() + data.user_clusters.len() < MIN_PLACES_FOR_TIMED_READING {
        return limit;
    }
    (limit - reading.as_secs_f64()).max(limit / 2.0)
}

/// Solves the problem under each of these limits on sites.
fn solve_range(
    arguments: &Arguments,
    configuration: &Configuration,
    kinds: &Kinds,
    problem: &Problem,
    limits: RangeInclusive<usize>,
) -> Result<Success> {
    let (solver, mut error) = (&configuration.kind, None);
    let curve = problem.curve(limits, |limited| {
        if run::interrupt::finish_requested().is_some() {
            return None;
        }
        say!("Solving with --max-sites {}.", limited.max_sites()?);
        let search = Search::run(configuration, limited.instance(), kinds, arguments.gap);
        search.map(|it| it.outcome).map_err(|cause| error = Some(cause)).ok()
    });
    error.map_or(Ok(()), Err)?;
    let _busy = run::interrupt::Busy::begin();
    let space = if problem.notes().is_empty() { "" } else { "\n" };
    match &curve {
        Ok(curve) => print(&format!("{space}{curve}"))?,
        Err(no_plan) => print(&format!("{space}{}", failure(solver, no_plan)))?,
    }
    match curve.ok().filter(|it| it.points().iter().any(|point| point.cost.is_some())) {
        Some(curve) => arguments.files.write_curve(&curve, solver).map(|()| true),
        None => {
            arguments.files.warn_of_old_files();
            Ok(false)
        }
    }
}

/// `within_limit` is an error if more sites must open than `--max-sites` allows. No instance can
/// state that, so none is saved then.
fn solve_once(
    arguments: &Arguments,
    configuration: &Configuration,
    kinds: &Kinds,
    problem: &Problem,
    within_limit: Result<(), NoPlan>,
) -> Result<Success> {
    let (instance, solver) = (problem.instance(), &configuration.kind);
    within_limit.iter().try_for_each(|()| arguments.files.write_instance(problem))?;
    let (search, plan) = match within_limit.and_then(|()| problem.check_feasible()) {
        Ok(()) => {
            let search = Search::run(configuration, instance, kinds, arguments.gap)?;
            let plan = problem.plan(search.outcome.clone());
            (search, plan)
        }
        Err(no_plan) => {
            let outcome = Outcome::empty(no_plan.status);
            (Search { outcome, cpu_seconds: None, stop_reason: None }, Err(no_plan))
        }
    };
    plan.iter().flat_map(Plan::notes).try_for_each(|note| arguments.tell(note))?;
    let busy = run::interrupt::Busy::begin();
    let written = plan.iter().try_for_each(|plan| arguments.files.write_plan(plan, solver));
    let space = if problem.notes().is_empty() || arguments.json { "" } else { "\n" };
    match &plan {
        Err(no_plan) => arguments.tell(&format!("{space}{}", failure(solver, no_plan)))?,
        Ok(_) if arguments.json => {}
        Ok(plan) => {
            print(&format!("{space}{}", plan.summary(search.stop_reason)))?;
            drop(busy);
            arguments.compare_with_peaks(problem, plan)?;
        }
    }
    if arguments.json {
        let file = serde_json::to_string_pretty(&solution_file(instance, solver, &search, &plan))?;
        print_with(|out| writeln!(out, "{file}"))?;
    } else if let Some(seconds) = search.cpu_seconds {
        say!("{solver} took {} s of CPU time.", numbers::significant(seconds));
    }
    if plan.is_err() {
        arguments.files.warn_of_old_files();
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
        format: Some(format_for(instance)),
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

impl Arguments {
    fn configuration(&self, solver: &str, seconds: f64, kinds: &Kinds) -> Result<Configuration> {
        let mut file = MemberFile::find(Path::new(""), self.members.as_deref())?;
        let (warning, members) = (file.keep_solvers(|_| false), file.chosen);
        let mut settings = Section::from_settings(&self.set);
        settings.table.insert("kind".into(), solver.into());
        let kind = kinds.get(solver)?;
        threads::set_parameter(&mut settings.table, self.threads, kind, &members)?;
        let limits = RunLimits { seconds, memory_mb: self.memory_limit_mb };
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

    /// Prints text for the user. It must stay out of any JSON on standard output.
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

    fn inputs(&self) -> Vec<PathBuf> {
        let named = [&self.instance, &self.members].into_iter().flatten().cloned();
        named.chain(self.tables.files()).collect()
    }

    /// The solver that was asked for, or else the default for this problem.
    fn solver(&self, problem: &Problem) -> &str {
        let is_extended = problem.instance().is_extended() || self.max_sites.is_some();
        self.solver.as_deref().unwrap_or(if is_extended { "benders" } else { "compact" })
    }

    /// Prints what the plan saves over planning for the peaks, if it has several periods.
    fn compare_with_peaks(&self, problem: &Problem, plan: &Plan) -> Result<()> {
        let is_interrupted = || run::interrupt::finish_requested().is_some();
        if self.no_peak_comparison || problem.instance().period_count() < 2 || is_interrupted() {
            return Ok(());
        }
        let limits = Limits::with_time(Duration::from_secs_f64(PEAK_TIME_SHARE * self.time_limit));
        let compare = || plan.compare_with_peaks(&limits, is_interrupted);
        match run::interrupt::with_graceful_finish(compare) {
            Ok(comparison) => print(&comparison.to_string()),
            Err(cause) => print(&cause.reason),
        }
    }
}
