//! From a TOML spec to a resolved experiment. Everything that can be wrong with a spec is found
//! here, before any work.

mod best_known;
pub mod built_in;
pub mod cases;
mod checks;
pub mod composition;
mod extended;
mod figures;
mod file_patterns;
mod holdout;
mod selection;
pub mod solvers;
mod style;
pub mod sweep;
mod tables;
pub mod tune;

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use cdcsp_formats::spelling::unknown;
use cdcsp_generator::Counties;
use itertools::Itertools;

use crate::experiment::members::{MemberFile, Members};
use crate::experiment::{BEST, BEST_KNOWN, Configuration, Experiment, Source, Sources, TestCase};
use crate::kinds::Kinds;
use crate::support::document::Section;
use crate::support::escape::printable;
use crate::support::sources;
use checks::{check_cases, check_runs};
use composition::{Composer, compose, leave_out_absent_members};
use solvers::{RunLimits, SolverTable};

pub const DEFAULT_SEED: u64 = 2016;

const KEYS: [&str; 22] = [
    "format",
    "name",
    "description",
    "seed",
    "instances",
    "cases",
    "instance_files",
    "instance_layout",
    best_known::KEY,
    "reference",
    "baseline",
    "time_limit",
    "memory_limit_mb",
    "traces",
    "members",
    "generator",
    "solver",
    "figure",
    "style",
    "tables",
    "selection",
    "tune",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Run,
    /// Like `Run`, and adds whatever a Best-of-Breed selection needs that the spec leaves out.
    Select,
    /// A race between the settings of one sweep.
    Tune(tune::Options),
}

pub fn read(path: &Path, kinds: &Kinds, purpose: Purpose) -> Result<Experiment> {
    let (spec, text) = Section::read(path)?;
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));

    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    resolve(&spec, text, &stem, folder, kinds, purpose)
}

/// Draws the first instance of each case, so that parameters that give no feasible instance are
/// found before any run. Very large cases, and cases after the first 200, are skipped to keep this
/// fast. Their errors appear during the run.
pub fn probe(experiment: &Experiment, path: &Path) -> Result<()> {
    let mut tables = HashMap::new();
    for case in experiment.cases.iter().take(200) {
        let Source::Generated(from) = &case.source else { continue };
        if from.size.data_centers() * from.size.user_clusters() <= 1_000_000 {
            let table = from.counties_copy.as_ref().and_then(|copy| experiment.inputs.get(copy));
            let counties = match tables.entry(table) {
                Entry::Occupied(read) => read.into_mut(),
                Entry::Vacant(unread) => unread
                    .insert(table.map_or_else(Counties::census, |table| Counties::read(table))?),
            };
            cdcsp_generator::generate(counties, &from.parameters, from.size, from.seed, 0)
                .with_context(|| format!("{}: generator: case {}", path.display(), case.label))?;
        }
    }
    Ok(())
}

/// Resolves a spec that is built into the program. A spec with a `[tune]` table is resolved as a
/// race.
pub fn built_in(text: &str, kinds: &Kinds) -> Result<Experiment> {
    let spec = Section::parse("a built-in spec", text)?;
    let purpose = if spec.table.contains_key("tune") {
        Purpose::Tune(tune::Options::default())
    } else {
        Purpose::Run
    };
    resolve(&spec, text.to_owned(), "experiment", Path::new("."), kinds, purpose)
}

fn resolve(
    spec: &Section,
    text: String,
    stem: &str,
    folder: &Path,
    kinds: &Kinds,
    purpose: Purpose,
) -> Result<Experiment> {
    spec.check_format()?;
    spec.allow(KEYS)?;
    let (selects, tune_options) = match purpose {
        Purpose::Run => (spec.table.contains_key("selection"), None),
        Purpose::Select => (true, None),
        Purpose::Tune(options) => (false, Some(options)),
    };
    let races = tune_options.is_some();
    let member_path = spec.optional::<PathBuf>("members")?;
    let mut members = MemberFile::find(folder, member_path.as_deref())
        .map_err(|error| spec.error("members", format!("{error:#}")))?;
    let named = solver_tables(spec, &members.chosen, kinds, selects)?;
    leave_out_absent_members(&mut members, &named);
    let tables = solver_tables(spec, &members.chosen, kinds, selects)?;
    tables.iter().flat_map(SolverTable::warnings).for_each(|warning| say!("warning: {warning}"));
    // A selection or a race has another default seed, because it must not see the instances that
    // evaluate it.
    let seed = spec.optional("seed")?.unwrap_or(DEFAULT_SEED - u64::from(selects || races));
    let request = tune::Request::read(spec, seed, tune_options.unwrap_or_default())?;
    let sweep = races.then(|| request.sweep(&tables)).transpose()?;

    let mut reader = cases::Reader { folder, inputs: BTreeMap::new() };
    let mut cases = reader.cases(spec, seed)?;
    let is_named = |name: &String| tables.iter().any(|table| table.name == *name);
    let is_no_solver =
        |name: &String| [BEST_KNOWN, BEST].contains(&name.as_str()) && !is_named(name);
    let fixed_reference = spec.optional::<String>("reference")?.filter(is_no_solver);
    best_known::read(spec, folder, &mut cases, fixed_reference.as_deref() == Some(BEST_KNOWN))?;
    let selection = selects.then(|| selection::read(spec, seed, &mut cases)).transpose()?;
    check_cases(spec, &cases, &tables)?;
    match sweep {
        Some(sweep) => request.arrange_cases(spec, sweep, &mut cases)?,
        None => check_runs(spec, &cases, &tables)?,
    }

    let sources =
        tables.iter().any(|table| table.needs_sources).then(|| sources_under(folder)).flatten();
    let expand = |members: &Members| {
        let tables = solver_tables(spec, members, kinds, selects)?;
        let expanded = tables.iter().map(|table| table.expand(folder, sources.as_ref()));
        compose(&tables, &expanded.flatten_ok().collect::<Result<Vec<_>>>()?, kinds)
    };
    let mut solvers = configurations(spec, &members, &cases, expand)?;
    extended::mark_solvers(&mut solvers, &cases, kinds);
    let (mut reference, reference_name) = match &fixed_reference {
        Some(name) => (name.clone(), None),
        None => {
            reference(spec, &solvers, &cases).map(|it| (it.label.clone(), Some(it.name.clone())))?
        }
    };
    let baseline = named_solver(spec, "baseline", &solvers)?.cloned();
    let figures = figures::read(spec, &solvers, fixed_reference.is_some())?;
    let mut tune = None;
    if let Some(sweep) = sweep {
        if baseline.as_ref().is_some_and(|it| cases.iter().any(|case| !it.runs_on(case))) {
            bail!(spec.error("baseline", "it must run on every case that the sweep does"));
        }
        let (label, unswept) =
            (baseline.as_ref().map(|it| it.label.clone()), sweep.unswept(folder, sources.as_ref()));
        let unswept = unswept.and_then(|it| Composer::new(kinds, &solvers).compose(&it).ok());
        let default = tune::default(&sweep.name, label, unswept, &mut solvers);
        // Two references cannot serve in a race, and are replaced by the default, which runs on
        // every instance anyway. A setting of the sweep would need runs beyond the budget. The best
        // cost of all runs would change during the race.
        if reference_name.as_ref() == Some(&sweep.name) || fixed_reference.as_deref() == Some(BEST)
        {
            reference.clone_from(&default.0);
        }
        tune = Some(request.resolve(sweep, &cases, default)?);
    }
    if spec.optional(solvers::TRACES)? == Some(false) {
        for solver in &mut solvers {
            solver.untraced = true;
            solver.by_generator.values_mut().for_each(|other| other.untraced = true);
        }
    }
    Ok(Experiment {
        name: spec.name("name")?.unwrap_or_else(|| printable(stem)),
        description: spec.optional("description")?.unwrap_or_default(),
        seed,
        quick: false,
        reference,
        baseline: baseline.map(|solver| solver.label),
        figures,
        style: style::of_spec(spec)?,
        tables: tables::read(spec)?,
        selection,
        tune,
        member_file: Some(members.describe(member_path.as_deref())),
        start: Some(members.chosen.start),
        spec: text,
        inputs: reader.inputs,
        history: Default::default(),
        cases,
        solvers,
    })
}

/// Every setting of every solver. `expand` gives them for one choice of members.
fn configurations(
    spec: &Section,
    members: &MemberFile,
    cases: &[TestCase],
    expand: impl Fn(&Members) -> Result<Vec<Configuration>>,
) -> Result<Vec<Configuration>> {
    let mut solvers = expand(&members.chosen)?;
    for (generator, members) in &members.by_generator {
        if cases.iter().any(|case| case.variant == *generator) {
            for (solver, other) in solvers.iter_mut().zip(expand(members)?) {
                if solver.key != other.key {
                    solver.by_generator.insert(generator.clone(), other);
                }
            }
        }
    }
    if let Some(duplicate) = solvers.iter().map(|solver| &solver.label).duplicates().next() {
        let cause = format!(
            "two solvers would both be called {duplicate:?} in the tables: give one another `name`"
        );
        bail!(spec.error("solver", cause));
    }
    Ok(solvers)
}

/// The source files under a folder. Returns `None` if there are none, or if the folder has too many
/// files to search.
fn sources_under(folder: &Path) -> Option<Arc<Sources>> {
    let found = sources::under(folder);
    if found.is_none() {
        say!(
            "warning: {} holds over {} files, so its source files are not watched: list a \
             command's files in `depends`",
            folder.display(),
            sources::MAX_FOLDER_ENTRIES
        );
    }
    found.filter(|files| !files.is_empty()).map(|files| Arc::new(Sources::new(files)))
}

/// The solver that a key names, by its label or, outside a sweep, by its name.
fn named_solver<'a>(
    spec: &Section,
    key: &str,
    solvers: &'a [Configuration],
) -> Result<Option<&'a Configuration>> {
    let Some(name) = spec.optional::<String>(key)? else { return Ok(None) };
    let named = || solvers.iter().filter(|solver| solver.name == name);
    let cause = match solvers.iter().find(|solver| solver.label == name).or_else(|| named().next())
    {
        Some(solver) if solver.label != name && named().count() > 1 => {
            format!("{name:?} is a sweep: name one setting, such as {:?}", solver.label)
        }
        Some(solver) => return Ok(Some(solver)),
        None => {
            let others = [BEST_KNOWN, BEST].into_iter().filter(|_| key == "reference");
            let names = solvers.iter().map(|solver| solver.name.as_str()).dedup().chain(others);
            format!("it is not among the solvers: {}", unknown("solver", &name, names))
        }
    };
    Err(spec.error(key, cause))
}

fn reference<'a>(
    spec: &Section,
    solvers: &'a [Configuration],
    cases: &[TestCase],
) -> Result<&'a Configuration> {
    let runs_everywhere = |solver: &Configuration| cases.iter().all(|case| solver.runs_on(case));
    let candidates = || solvers.iter().filter(|solver| runs_everywhere(solver));
    match named_solver(spec, "reference", solvers)? {
        Some(solver) if runs_everywhere(solver) => Ok(solver),
        Some(_) => Err(spec.error("reference", "the reference must run on every case")),
        None => {
            candidates().find(|solver| solver.proving).or_else(|| candidates().next()).ok_or_else(
                || spec.error("solver", "one solver must run on every case, as the reference"),
            )
        }
    }
}

fn solver_tables<'a>(
    spec: &Section,
    members: &Members,
    kinds: &'a Kinds,
    selects: bool,
) -> Result<Vec<SolverTable<'a>>> {
    let limits = RunLimits::DEFAULT.overridden_by(spec)?;
    let mut sections = spec.sections("solver")?;
    if selects {
        if sections.iter().all(|section| section.table.contains_key("heuristic")) {
            sections.insert(0, spec.child("solver", toml::toml! { kind = "compact" }));
        }
        if !sections.iter().any(|section| section.table.contains_key("heuristic")) {
            sections.push(spec.child(
                "solver",
                toml::toml! { kind = "priority" name = "candidate" heuristic = "all" },
            ));
        }
    }
    if sections.is_empty() {
        bail!(spec.error("", "give at least one [[solver]]"));
    }
    let mut tables: Vec<SolverTable> = Vec::new();
    for section in sections {
        let table = SolverTable::new(section, kinds, members, limits)?;
        if tables.iter().any(|other| other.name == table.name) {
            bail!(table.section.error(
                "name",
                format!("two solvers are named {:?}: give one another `name`", table.name)
            ));
        }
        tables.push(table);
    }
    Ok(tables)
}
