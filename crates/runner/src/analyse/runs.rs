//! The table `runs.csv`.

use anyhow::Result;
use itertools::Itertools;
use polars::prelude::{Column, NamedFrom, Series};

use super::columns::{Labels, append};
use super::rows::{self, Row};
use super::sheet::Sheet;
use crate::experiment::{Experiment, SelfReport, Source};
use crate::support::escape::inert;

fn column<'a, T>(rows: &'a [Row], name: &str, value: impl Fn(&'a Row) -> T) -> Column
where
    Series: NamedFrom<Vec<T>, [T]>,
{
    Column::new(name.into(), rows.iter().map(value).collect_vec())
}

fn self_report<'a>(row: &'a Row) -> Option<&'a SelfReport> {
    row.run.record.self_report.as_deref()
}

pub fn sheet(experiment: &Experiment, rows: &[Row]) -> Result<Sheet> {
    let keys = rows::keys(&rows.iter().collect_vec())?;
    let labels =
        Labels::new(experiment, keys.column("case")?.u32()?, keys.column("solver")?.u32()?)?;
    let text = |text: &str| inert(text).into_owned();
    let mut columns = vec![
        labels.case,
        keys.column("instance")?.clone(),
        labels.solver,
        column(rows, "status", |row| row.run.record.status.name()),
        column(rows, "cost", |row| row.run.record.cost),
        column(rows, "lower_bound", |row| row.run.record.lower_bound),
        column(rows, "cpu_seconds", |row| row.run.record.cpu_seconds),
        column(rows, "wall_seconds", |row| row.run.record.wall_seconds),
        column(rows, "cost_ratio", |row| row.ratio),
        column(rows, "repaired", |row| row.run.record.repaired),
        column(rows, "timed_out", |row| row.run.record.timed_out),
        column(rows, "redraws", |row| row.run.record.redraws),
    ];
    columns.extend(labels.details);
    if experiment.cases.iter().any(|case| matches!(case.source, Source::Files(_))) {
        columns.push(column(rows, "instance_file", |row| {
            match &experiment.cases[row.case].source {
                Source::Files(files) => Some(text(&files[row.instance].name)),
                Source::Generated(_) => None,
            }
        }));
    }
    columns.push(column(rows, "message", |row| row.run.record.message.as_deref().map(text)));
    append(&mut columns, "run_", column(rows, "repetition", |row| row.repetition.index as u32));

    // The remaining columns appear only if some run has a value in them.
    let mut optional = vec![column(rows, "derived_seed", |row| row.repetition.seed)];
    if rows.iter().any(|row| self_report(row).is_some()) {
        optional.push(column(rows, "reported_seconds", |row| self_report(row)?.seconds));
        optional.push(column(rows, "stderr", |row| {
            Some(text(&self_report(row)?.stderr)).filter(|words| !words.is_empty())
        }));
    }
    for column in optional.into_iter().filter(|column| column.null_count() < rows.len()) {
        append(&mut columns, "run_", column);
    }
    for name in rows::output_names(rows.iter()) {
        append(
            &mut columns,
            "output_",
            column(rows, name, |row| self_report(row)?.outputs.get(name).copied()),
        );
    }
    Sheet::new(columns)
}
