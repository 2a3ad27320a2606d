//! `[[solver]]` tables.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};
use cdcsp_core::solvers::Priority;

use super::sweep::Grid;
use crate::experiment::members::Members;
use crate::experiment::parameters::Fault;
use crate::experiment::parameters::Parameters;
use crate::experiment::parameters::{Swept, label};
use crate::experiment::{Configuration, Identity, MAX_RUNS, PYTHON, SEED_LIMIT, Sources};
use crate::kinds::{Algorithm, Built, Kind, Kinds, Traits, function};
use crate::support::document::Section;

const COMMON_KEYS: [&str; 5] = ["kind", "name", "time_limit", "memory_limit_mb", "cases"];

const REPETITIONS: &str = "repetitions";
pub const TRACES: &str = "traces";

#[derive(Clone, Copy)]
pub struct RunLimits {
    pub seconds: f64,
    pub memory_mb: Option<f64>,
}

impl RunLimits {
    pub const DEFAULT: Self = Self { seconds: 300.0, memory_mb: None };
    pub const SECONDS: std::ops::RangeInclusive<f64> = 1e-6..=1e9;

    /// These limits, unless the table sets its own.
    pub fn overridden_by(self, section: &Section) -> Result<Self> {
        Ok(Self {
            seconds: section
                .number_within("time_limit", *Self::SECONDS.start(), *Self::SECONDS.end())?
                .unwrap_or(self.seconds),
            memory_mb: section.number_within("memory_limit_mb", 1.0, 1e9)?.or(self.memory_mb),
        })
    }
}

/// One `[[solver]]` table. Its number of settings is known before it is expanded.
pub struct SolverTable<'a> {
    pub section: Section,
    pub name: String,
    pub cases: Option<Vec<String>>,
    pub grid: Grid,
    pub kind: &'a Kind,
    limits: RunLimits,
    /// Whether the solver is a command without a `depends` list.
    pub needs_sources: bool,
    pub repetitions: Option<usize>,
    untraced: bool,
}

impl<'a> SolverTable<'a> {
    pub fn new(
        mut section: Section,
        kinds: &'a Kinds,
        members: &Members,
        limits: RunLimits,
    ) -> Result<Self> {
        if !section.table.contains_key("kind") {
            // A misspelt `kind` is more likely than a missing one, and its message is more useful.
            let misspelt = section
                .table
                .keys()
                .find(|key| strsim::damerau_levenshtein(&key.to_lowercase(), "kind") <= 1);
            return Err(misspelt.map_or_else(
                || section.missing("kind"),
                |key| section.error(key, cdcsp_formats::spelling::unknown("key", key, COMMON_KEYS)),
            ));
        }
        let kind = kinds
            .get(&section.required::<String>("kind")?)
            .map_err(|error| section.error("kind", error))?;
        if let Some(key) = kind
            .members_parameter
            .filter(|key| section.table.get(*key).is_some_and(toml::Value::is_str))
        {
            bail!(section.error(
                key,
                "give a list of heuristics or solvers here; a member file goes at the top of a \
                 spec, or in --members"
            ));
        }
        let heuristic = kind.heuristic_parameter.and_then(|key| section.table.get_mut(key));
        if let Some(value) = heuristic.filter(|value| value.as_str() == Some("all")) {
            *value = Priority::all().map(String::from).collect::<Vec<_>>().into();
        }
        let needs_sources =
            kind.dependencies_parameter.is_some_and(|key| !section.table.contains_key(key));
        // An empty `depends` list means that the solver depends on no other files. Any other empty
        // list is a mistake.
        section.table.retain(|key, value| {
            Some(key) != kind.dependencies_parameter
                || value.as_array().is_none_or(|list| !list.is_empty())
        });
        // A plug-in may have had parameters with these names before specs had these keys. They stay
        // the plug-in's parameters.
        let defaults = kind.defaults(members);
        let later = [REPETITIONS, TRACES].into_iter().filter(|key| !defaults.contains_key(*key));
        let common: Vec<&str> = COMMON_KEYS.into_iter().chain(later).collect();
        Ok(Self {
            needs_sources,
            untraced: common.contains(&TRACES) && section.optional(TRACES)? == Some(false),
            repetitions: if common.contains(&REPETITIONS) { repetitions(&section)? } else { None },
            grid: Grid::new(&section, defaults, &common)?,
            name: section.name("name")?.unwrap_or_else(|| kind.name.clone()),
            cases: section.non_empty("cases")?,
            limits: limits.overridden_by(&section)?,
            kind,
            section,
        })
    }

    /// `folder` is where an external command starts, and `sources` are the source files under it.
    pub fn expand(
        &self,
        folder: &Path,
        sources: Option<&Arc<Sources>>,
    ) -> Result<Vec<Configuration>> {
        let sources = sources.filter(|_| self.needs_sources);
        let configure = |(parameters, swept)| {
            self.configure(&parameters, swept, folder, sources)
                .map_err(|fault| self.section.error(&fault.key, fault.cause))
        };
        self.grid.settings().map(configure).collect()
    }

    /// Whether the solver takes its members from the member file.
    pub fn takes_the_files_members(&self) -> bool {
        self.kind.members_parameter.is_some_and(|key| !self.section.table.contains_key(key))
    }

    /// Warnings about entries that are allowed but are probably mistakes. Each names its place in
    /// the spec.
    pub fn warnings(&self) -> Vec<String> {
        let first = self.grid.settings().next();
        match first.and_then(|(parameters, _)| self.kind.build(&parameters).ok()) {
            Some(Built { algorithm: Algorithm::Program(program), .. }) => {
                let causes = program.unknown_placeholders().into_iter();
                causes.map(|cause| self.section.error("command", cause).to_string()).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The solver with its swept parameters at their defaults. Returns `None` if that is not a
    /// valid solver.
    pub fn unswept(&self, folder: &Path, sources: Option<&Arc<Sources>>) -> Option<Configuration> {
        let of_function = || {
            let (first, _) = self.grid.settings().next().filter(|_| self.kind.name == PYTHON)?;
            function::with_defaults(first, self.grid.swept())
        };
        self.configure(
            &self.grid.unswept().or_else(of_function)?,
            Swept::new(),
            folder,
            sources.filter(|_| self.needs_sources),
        )
        .ok()
    }

    /// The table with the spec's limits written into it, so that it can be copied to a spec that
    /// sets no limits.
    pub fn standalone(&self) -> toml::Table {
        let mut table = self.section.table.clone();
        if self.limits.seconds != RunLimits::DEFAULT.seconds {
            table.entry("time_limit").or_insert(self.limits.seconds.into());
        }
        if let Some(limit) = self.limits.memory_mb {
            table.entry("memory_limit_mb").or_insert(limit.into());
        }
        if let Some(key) = self.kind.dependencies_parameter.filter(|_| !self.needs_sources) {
            table.entry(key).or_insert(toml::Value::Array(Vec::new()));
        }
        table
    }

    fn configure(
        &self,
        parameters: &Parameters,
        swept: Swept,
        folder: &Path,
        sources: Option<&Arc<Sources>>,
    ) -> Result<Configuration, Fault> {
        let built = self.kind.build(parameters)?;
        let seed_parameter = built.seed_parameter(self.repetitions.is_some());
        let Built { algorithm, parameters, traits } = built;
        let (files, imports) = match algorithm {
            Algorithm::Program(program) => (program.fingerprint(folder)?, None),
            Algorithm::Function(it) => (it.further_files(folder)?, Some(it.imports(folder)?)),
            Algorithm::Solver(_) => (Vec::new(), None),
        };
        let identity = Identity {
            version: self.kind.version,
            files,
            imports,
            sources: sources.cloned(),
            reads_time_limit: traits.contains(Traits::READS_TIME_LIMIT),
        };
        let configuration = Configuration {
            label: label(&self.name, &swept),
            name: self.name.clone(),
            kind: self.kind.name.clone(),
            proving: traits.contains(Traits::PROVING),
            parameters,
            swept,
            time_limit: self.limits.seconds,
            memory_limit_mb: self.limits.memory_mb,
            cases: self.cases.clone(),
            repetitions: self.repetitions,
            untraced: self.untraced,
            seed_parameter,
            identity,
            folder: folder.to_owned(),
            ..Configuration::default()
        };
        if configuration.seed_parameter.is_some() {
            // If the type of the seed parameter is too small, the error appears here, and not in
            // the middle of the experiment.
            self.kind.build(&configuration.with_seed(Some(SEED_LIMIT - 1)).parameters)?;
        }
        Ok(configuration.keyed())
    }
}

fn repetitions(section: &Section) -> Result<Option<usize>> {
    match section.optional::<usize>(REPETITIONS)? {
        Some(count) if !(1..=MAX_RUNS).contains(&count) => Err(section.error(
            REPETITIONS,
            format!("{count} is out of range: it must lie between 1 and {MAX_RUNS}"),
        )),
        count => Ok(count),
    }
}
