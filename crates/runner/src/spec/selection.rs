//! The `[selection]` table of a spec.

use anyhow::{Result, bail};

use super::holdout;
use crate::experiment::{SelectionSpec, TestCase};
use crate::support::document::Section;

/// Reads the table, and adds a holdout copy of each generated case.
pub fn read(spec: &Section, seed: u64, cases: &mut Vec<TestCase>) -> Result<SelectionSpec> {
    let section = spec
        .sections("selection")?
        .pop()
        .unwrap_or_else(|| spec.child("selection", toml::Table::new()));
    section.allow([
        "method",
        "alpha",
        "holm",
        "max_members",
        "max_time_factor",
        "holdout",
        "holdout_seed",
        "per_generator",
    ])?;
    let holdout_seed = holdout::seed(&section, seed)?;
    if cases.iter().any(|case| case.instances() < 2) {
        bail!(
            spec.error(
                "instances",
                "the selection's t-tests need at least 2 instances in each case"
            )
        );
    }
    if section.optional("holdout")?.unwrap_or(true) {
        holdout::add_holdout_cases(cases, holdout_seed);
    }
    section.number_within("max_members", 1.0, 1e6)?;
    let factors = SelectionSpec::TIME_FACTORS;
    Ok(SelectionSpec {
        method: section.optional("method")?.unwrap_or_default(),
        alpha: section.number_within("alpha", 1e-9, 0.5)?.unwrap_or(0.05),
        holm: section.optional("holm")?.unwrap_or(false),
        max_members: section.optional("max_members")?,
        max_time_factor: section.number_within(
            "max_time_factor",
            *factors.start(),
            *factors.end(),
        )?,
        per_generator: section.optional("per_generator")?.unwrap_or(false),
        any_solver: true,
    })
}
