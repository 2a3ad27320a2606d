//! Names the columns of `runs.csv` and `summary.csv` that come from users' parameters and outputs,
//! and resolves clashes between names.

use anyhow::Result;
use itertools::Itertools;
use polars::prelude::{Column, IdxCa};
use strum::VariantArray;

use super::flags::Flag;
use crate::experiment::Experiment;
use crate::experiment::parameters::{Swept, value_text};
use crate::support::escape::inert;

/// The columns of the first release. A swept parameter with one of these names gets a prefix, in
/// both tables.
const FIRST_COLUMNS: [&str; 24] = [
    "case",
    "instance",
    "solver",
    "status",
    "cost",
    "lower_bound",
    "cpu_seconds",
    "wall_seconds",
    "cost_ratio",
    "message",
    "redraws",
    "instance_file",
    "solver_name",
    "n",
    "ratio_mean",
    "ratio_low",
    "ratio_high",
    "seconds_mean",
    "seconds_low",
    "seconds_high",
    "seconds_n",
    "instances",
    "proven",
    "pareto",
];

/// Appends a column, and puts `prefix` before its name until the name is free. Columns from later
/// releases are added in this way too, so they never take a name that a swept parameter had before.
pub fn append(columns: &mut Vec<Column>, prefix: &str, column: Column) {
    let mut title = inert(column.name()).into_owned();
    let is_fixed = |title: &str| {
        FIRST_COLUMNS.contains(&title) || Flag::VARIANTS.iter().any(|flag| flag.column() == title)
    };
    while is_fixed(&title) || columns.iter().any(|column| *column.name() == title) {
        title.insert_str(0, prefix);
    }
    columns.push(column.with_name(title.into()));
}

/// The label columns for rows that are given by their case and solver indices.
pub struct Labels {
    pub case: Column,
    pub solver: Column,
    /// `solver_name`, and each swept parameter.
    pub details: Vec<Column>,
}

impl Labels {
    pub fn new(experiment: &Experiment, cases: &IdxCa, solvers: &IdxCa) -> Result<Self> {
        let names = |name: &str, texts: Vec<&String>| {
            Column::new(
                name.into(),
                texts.into_iter().map(|text| inert(text).into_owned()).collect_vec(),
            )
        };
        let mut details = vec![
            names("solver_name", experiment.solvers.iter().map(|solver| &solver.name).collect())
                .take(solvers)?,
        ];
        let of_cases: Vec<&Swept> = experiment.cases.iter().map(|case| &case.swept).collect();
        let of_solvers: Vec<&Swept> =
            experiment.solvers.iter().map(|solver| &solver.swept).collect();
        for (owners, indices) in [(of_cases, cases), (of_solvers, solvers)] {
            for parameter in owners.iter().copied().flatten().map(|(name, _)| name).unique() {
                let values = owners.iter().map(|swept| swept_text(swept, parameter)).collect_vec();
                append(
                    &mut details,
                    "parameter_",
                    Column::new(parameter.into(), values).take(indices)?,
                );
            }
        }
        Ok(Self {
            case: names("case", experiment.cases.iter().map(|case| &case.label).collect())
                .take(cases)?,
            solver: names(
                "solver",
                experiment.solvers.iter().map(|solver| &solver.label).collect(),
            )
            .take(solvers)?,
            details,
        })
    }
}

/// A swept value as text. A negative number is not a formula, so it needs no apostrophe.
fn swept_text(swept: &Swept, parameter: &str) -> Option<String> {
    let (_, value) = swept.iter().find(|(name, _)| name == parameter)?;
    Some(if value.is_number() { value.to_string() } else { inert(&value_text(value)).into_owned() })
}
