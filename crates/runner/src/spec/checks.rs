//! Checks a spec's cases against its solvers, before either is expanded.

use std::collections::HashSet;

use anyhow::{Result, bail};
use cdcsp_formats::spelling::unknown;

use super::solvers::SolverTable;
use super::sweep;
use crate::experiment::{MAX_RUNS, TestCase};
use crate::support::document::Section;

/// The limit on the number of cases times the number of solver configurations.
const MAX_GROUPS: usize = 1_000_000;

pub fn check_cases(spec: &Section, cases: &[TestCase], tables: &[SolverTable]) -> Result<()> {
    let mut labels = HashSet::new();
    if let Some(duplicate) = cases.iter().find(|case| !labels.insert(&case.label)) {
        bail!(spec.error("cases", format!("the case {:?} appears twice", duplicate.label)));
    }
    let configurations: usize = tables.iter().map(|table| table.grid.len()).sum();
    if configurations > sweep::MAX_SETTINGS || configurations * cases.len() > MAX_GROUPS {
        let limits =
            format!("{} configurations, and {MAX_GROUPS} for the product", sweep::MAX_SETTINGS);
        bail!(spec.error(
            "solver",
            format!(
                "{configurations} solver configurations on {} cases are more than the limit of \
                 {limits}",
                cases.len()
            )
        ));
    }
    for table in tables {
        if let Some(name) =
            table.cases.iter().flatten().find(|name| cases.iter().all(|case| case.name != **name))
        {
            bail!(table.section.error(
                "cases",
                unknown("case", name, cases.iter().map(|case| case.name.as_str()))
            ));
        }
    }
    Ok(())
}

pub fn check_runs(spec: &Section, cases: &[TestCase], tables: &[SolverTable]) -> Result<()> {
    let mut runs = 0;
    for table in tables {
        let chosen = cases
            .iter()
            .filter(|case| table.cases.as_ref().is_none_or(|names| names.contains(&case.name)));
        runs += table.grid.len() as u128
            * table.repetitions.unwrap_or(1) as u128
            * chosen.map(|case| case.instances() as u128).sum::<u128>();
    }
    if runs > MAX_RUNS as u128 {
        bail!(spec.error(
            "instances",
            format!("the experiment has {runs} runs, more than the limit of {MAX_RUNS}")
        ));
    }
    Ok(())
}
