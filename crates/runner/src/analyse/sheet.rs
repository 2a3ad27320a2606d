//! A table of results in full precision, for a CSV file. It hides polars from the other modules.

use std::path::Path;

use anyhow::Result;
use polars::prelude::{Column, CsvWriter, DataFrame, SerWriter};

use super::statistics::Estimate;
use crate::support::write::write_with;

pub struct Sheet(DataFrame);

/// One column's values. An estimate becomes three columns, ending in `_mean`, `_low` and `_high`.
/// If some mean covers fewer instances than were planned, a column ending in `_n` is added after
/// all other columns.
pub enum Values {
    /// These texts have been made safe for a spreadsheet already.
    Texts(Vec<Option<String>>),
    Counts(Vec<u64>),
    Numbers(Vec<Option<f64>>),
    Estimates(Vec<Option<Estimate>>),
}

impl Sheet {
    pub(super) fn new(columns: Vec<Column>) -> Result<Self> {
        Ok(Self(DataFrame::new_infer_height(columns)?))
    }

    pub fn of<'a>(named: impl IntoIterator<Item = (&'a str, Values)>) -> Result<Self> {
        let (mut columns, mut counts) = (Vec::new(), Vec::new());
        for (name, values) in named {
            match values {
                Values::Texts(texts) => columns.push(Column::new(name.into(), texts)),
                Values::Counts(counts) => columns.push(Column::new(name.into(), counts)),
                Values::Numbers(numbers) => columns.push(Column::new(name.into(), numbers)),
                Values::Estimates(estimates) => {
                    columns.extend(estimate_columns(
                        [&format!("{name}_mean"), &format!("{name}_low"), &format!("{name}_high")],
                        &estimates,
                    ));
                    if estimates.iter().flatten().any(|estimate| estimate.is_partial()) {
                        let n = estimates.iter().map(|it| it.map_or(0, |it| it.n as u64));
                        counts.push(Column::new(format!("{name}_n").into(), n.collect::<Vec<_>>()));
                    }
                }
            }
        }
        Self::new([columns, counts].concat())
    }

    pub fn write_csv(&self, path: &Path) -> Result<()> {
        write_with(path, |out| Ok(CsvWriter::new(out).finish(&mut self.0.clone())?))
    }
}

/// Columns for the mean and the two ends of its interval.
pub(super) fn estimate_columns(names: [&str; 3], estimates: &[Option<Estimate>]) -> [Column; 3] {
    let parts = |estimate: &Option<Estimate>| {
        estimate.map_or([None; 3], |it| {
            [Some(it.mean), it.interval.map(|ends| ends.0), it.interval.map(|ends| ends.1)]
        })
    };
    std::array::from_fn(|part| {
        Column::new(
            names[part].into(),
            estimates.iter().map(|estimate| parts(estimate)[part]).collect::<Vec<_>>(),
        )
    })
}
