//! Finds the solvers that others name as their members, or as their initial solver.

use std::collections::HashMap;
use std::path::Path;

use cdcsp_core::solvers::Priority;
use cdcsp_formats::spelling::unknown;
use itertools::Itertools;

use super::solvers::{RunLimits, SolverTable};
use crate::experiment::Configuration;
use crate::experiment::members::{MemberFile, Members};
use crate::experiment::parameters::{Fault, fields};
use crate::kinds::paper::{OneHeuristic, PRIORITY};
use crate::kinds::{Kinds, Traits};
use crate::support::document::Section;

/// The limit on the parts of one solver. Nested solvers multiply their runs, so a short spec could
/// otherwise ask for very many.
const MAX_PARTS: usize = 200;

/// Removes the members that this spec does not define. A member file may be used by specs that lack
/// some of its solvers.
pub fn leave_out_absent_members(members: &mut MemberFile, tables: &[SolverTable]) {
    let is_present = |label: &str| {
        let rests = tables.iter().filter_map(|table| label.strip_prefix(&table.name));
        rests.into_iter().any(|rest| rest.is_empty() || rest.starts_with('['))
    };
    let warning = members.keep_solvers(is_present);
    if let Some(warning) =
        warning.filter(|_| tables.iter().any(SolverTable::takes_the_files_members))
    {
        say!("warning: {warning}");
    }
}

/// The solvers, each with the parts that it names.
pub fn compose(
    tables: &[SolverTable],
    solvers: &[Configuration],
    kinds: &Kinds,
) -> anyhow::Result<Vec<Configuration>> {
    let composer = Composer::new(kinds, solvers);
    let sections =
        tables.iter().flat_map(|table| std::iter::repeat_n(&table.section, table.grid.len()));
    let compose = |(solver, section): (&Configuration, &Section)| {
        composer.compose(solver).map_err(|fault| section.error(&fault.key, fault.cause))
    };
    solvers.iter().zip(sections).map(compose).collect()
}

/// Resolves a single solver that is given without a spec. A part of it may be named by its kind,
/// and then has that kind's defaults.
pub fn alone(
    table: &SolverTable,
    kinds: &Kinds,
    members: &Members,
    limits: RunLimits,
) -> anyhow::Result<Configuration> {
    let with_defaults = |kind: &str| {
        let section = Section::from_settings(&[]).child("solver", toml::toml! { kind = kind });
        SolverTable::new(section, kinds, members, limits).ok()?.expand(Path::new("."), None).ok()
    };
    let solver = table.expand(Path::new("."), None)?.swap_remove(0);
    if table.kind.named_parts(&solver.parameters)?.is_none() {
        return Ok(solver);
    }
    let others = kinds.names().filter_map(with_defaults).flatten().collect_vec();
    let composed = Composer::new(kinds, &others).compose(&solver);
    composed.map_err(|fault| table.section.error(&fault.key, fault.cause))
}

/// The solvers that may be named.
pub struct Composer<'a> {
    kinds: &'a Kinds,
    solvers: &'a [Configuration],
    by_label: HashMap<&'a str, &'a Configuration>,
}

impl<'a> Composer<'a> {
    pub fn new(kinds: &'a Kinds, solvers: &'a [Configuration]) -> Self {
        let by_label = solvers.iter().map(|solver| (solver.label.as_str(), solver)).collect();
        Self { kinds, solvers, by_label }
    }

    /// The solver with its parts, if it names any.
    pub fn compose(&self, solver: &Configuration) -> Result<Configuration, Fault> {
        self.with_parts(solver, solver.repetitions.is_some(), &mut Vec::new(), &mut 0)
    }

    /// `outer` holds the labels of the solvers that this solver is a part of. `count` counts all
    /// parts so far.
    fn with_parts(
        &self,
        solver: &Configuration,
        is_repeated: bool,
        outer: &mut Vec<String>,
        count: &mut usize,
    ) -> Result<Configuration, Fault> {
        let mut solver = solver.clone();
        let Ok(kind) = self.kinds.get(&solver.kind) else { return Ok(solver) };
        let named = kind.named_parts(&solver.parameters)?;
        if named.is_none() && outer.is_empty() {
            return Ok(solver);
        }
        let built = kind.build(&solver.parameters)?;
        // A part runs once in each run of the whole, and gets that run's seed.
        solver.seed_parameter = built.seed_parameter(is_repeated);
        let Some((key, names)) = named else { return Ok(solver) };
        let fault = |cause: String| Fault { key: key.into(), cause };
        if kind.members_parameter.is_some() && built.traits.contains(Traits::THREADED) {
            return Err(fault("only priority heuristics can run in `parallel`".into()));
        }
        outer.push(solver.label.clone());
        for name in names {
            *count += 1;
            if *count > MAX_PARTS {
                return Err(fault(format!("one run would start more than {MAX_PARTS} solvers")));
            } else if outer.contains(&name) && name.parse::<Priority>().is_err() {
                return Err(fault(format!(
                    "a solver cannot be a part of itself: {} uses {name}",
                    outer.join(" uses ")
                )));
            }
            let part = self.find(&name, &solver).map_err(fault)?;
            let part = self.with_parts(&part, is_repeated, outer, count);
            solver.parts.push(part.map_err(|inner| fault(inner.cause))?);
        }
        outer.pop();
        let files = solver.parts.iter().flat_map(|part| part.identity.dependencies());
        solver.identity.files = files.unique_by(|file| &file.name).cloned().collect();
        // The parts share the time limit, so another limit may give other results.
        solver.identity.reads_time_limit = true;
        Ok(solver.keyed())
    }

    /// The name of a priority heuristic always means that heuristic.
    fn find(&self, name: &str, whole: &Configuration) -> Result<Configuration, String> {
        let not_a_heuristic = match name.parse::<Priority>() {
            Ok(heuristic) => return Ok(self.heuristic(heuristic, whole)),
            Err(error) => error.to_string(),
        };
        if let Some(&solver) = self.by_label.get(name) {
            return Ok(solver.clone());
        }
        Err(match self.solvers.iter().find(|solver| solver.name == name) {
            Some(first) => {
                format!("{name:?} is a sweep: name one setting, such as {:?}", first.label)
            }
            None if name.contains('+') => not_a_heuristic,
            None => {
                let names = self.solvers.iter().map(|solver| solver.name.as_str()).dedup();
                format!("give a priority heuristic or a solver: {}", unknown("solver", name, names))
            }
        })
    }

    fn heuristic(&self, heuristic: Priority, whole: &Configuration) -> Configuration {
        let mut part = Configuration {
            label: heuristic.to_string(),
            name: heuristic.to_string(),
            kind: PRIORITY.into(),
            parameters: fields(&OneHeuristic { heuristic }),
            time_limit: whole.time_limit,
            folder: whole.folder.clone(),
            ..Configuration::default()
        };
        part.identity.version = self.kinds.get(PRIORITY).map_or(0, |kind| kind.version);
        part.keyed()
    }
}
