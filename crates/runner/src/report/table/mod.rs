//! A table for people to read. Each output format has its own module.

pub mod latex;
pub mod latex_text;
pub mod markdown;
mod sheet;
mod terminal;

use anyhow::{Result, anyhow};
use cdcsp_formats::spelling::unknown;

use crate::analyse::statistics::Estimate;
use crate::experiment::table_schemas::TableSchema;
use crate::support::escape::printable;
use crate::support::numbers;
pub use latex_text::latex_source;

/// On the page, a column with a longer cell may break inside words. A swept solver's label has no
/// spaces, and would push its table past the edge.
const MAX_UNBROKEN_LENGTH: usize = 24;

/// A table shows at most this many rows. The CSV file has all rows.
const MAX_ROWS: usize = 400;

#[derive(Clone)]
pub enum Cell {
    Text(String),
    Count(u64),
    /// A number, and how to show it.
    Number(Option<f64>, fn(f64) -> String),
    Estimate(Option<Estimate>, fn(f64) -> String),
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::Text(text.into())
    }
}

impl Cell {
    pub fn count(count: usize) -> Self {
        Self::Count(count as u64)
    }

    pub fn p(p: Option<f64>) -> Self {
        Self::Number(p, numbers::p_value)
    }

    pub fn estimate(estimate: Option<Estimate>) -> Self {
        Self::Estimate(estimate, numbers::significant)
    }

    pub fn ratio(estimate: Option<Estimate>) -> Self {
        Self::Estimate(estimate, numbers::ratio)
    }

    fn is_empty(&self) -> bool {
        match self {
            Self::Text(text) => text.is_empty(),
            Self::Count(_) => false,
            Self::Number(number, _) => number.is_none(),
            Self::Estimate(estimate, _) => estimate.is_none(),
        }
    }

    fn shown(&self) -> String {
        match self {
            Self::Text(text) => printable(text).replace('\n', " "),
            Self::Count(count) => count.to_string(),
            Self::Number(number, format) => number.map_or("-".into(), format),
            Self::Estimate(estimate, format) => {
                estimate.map_or("-".into(), |estimate| estimate.shown_as(*format))
            }
        }
    }
}

#[derive(Clone)]
pub struct Table {
    /// The name of the table's files, without an ending.
    pub name: &'static str,
    pub title: &'static str,
    pub caption: String,
    /// Each column's name in CSV, and its title elsewhere.
    pub columns: Vec<(String, String)>,
    pub rows: Vec<Vec<Cell>>,
    /// The columns for LaTeX; empty for all.
    pub printed: &'static [&'static str],
}

/// A table as text, cut to a readable length.
#[derive(serde::Serialize)]
pub struct Shown {
    title: &'static str,
    caption: String,
    columns: Vec<ColumnTitle>,
    rows: Vec<Vec<String>>,
}

#[derive(serde::Serialize)]
struct ColumnTitle {
    title: String,
    numeric: bool,
    /// Whether the column holds sentences or long labels, which may wrap.
    prose: bool,
}

impl Table {
    pub fn new(
        name: &'static str,
        title: &'static str,
        caption: impl Into<String>,
        columns: &[(&str, &str)],
    ) -> Self {
        Self {
            name,
            title,
            caption: caption.into(),
            columns: columns.iter().map(|&(key, title)| (key.into(), title.into())).collect(),
            rows: Vec::new(),
            printed: &[],
        }
    }

    pub fn of(schema: &TableSchema, caption: impl Into<String>) -> Self {
        Self {
            printed: schema.printed,
            ..Self::new(schema.name, schema.title, caption, schema.columns)
        }
    }

    /// The table as readers see it: with the chosen columns, or else with all columns that are not
    /// empty.
    pub fn view(&self, chosen: Option<&Vec<String>>) -> Result<Self> {
        if let Some(keys) = chosen {
            let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
            return Ok(Self { printed: &[], ..self.only(&keys)? });
        }
        let columns = self.columns.iter().enumerate();
        let filled =
            columns.filter(|(column, _)| self.rows.iter().any(|row| !row[*column].is_empty()));
        self.only(&filled.map(|(_, (key, _))| key.as_str()).collect::<Vec<_>>())
    }

    /// The table with only the columns that fit a printed page.
    pub fn for_print(&self) -> Result<Self> {
        let keys = self.columns.iter().map(|(key, _)| key.as_str());
        self.only(
            &keys
                .filter(|key| self.printed.is_empty() || self.printed.contains(key))
                .collect::<Vec<_>>(),
        )
    }

    /// The same table with only these columns.
    pub fn only(&self, keys: &[&str]) -> Result<Self> {
        let known = || self.columns.iter().map(|(key, _)| key.as_str());
        let position = |key: &&str| {
            known()
                .position(|known| known == *key)
                .ok_or_else(|| anyhow!(unknown("column", key, known())))
        };
        let kept: Vec<usize> = keys.iter().map(position).collect::<Result<_>>()?;
        let rows = self
            .rows
            .iter()
            .map(|row| kept.iter().map(|&column| row[column].clone()).collect())
            .collect();
        let columns = kept.iter().map(|&column| self.columns[column].clone()).collect();
        Ok(Self { columns, rows, caption: self.caption.clone(), ..*self })
    }

    pub fn shown(&self) -> Shown {
        self.first_rows(MAX_ROWS)
    }

    fn first_rows(&self, most: usize) -> Shown {
        let rows: Vec<Vec<String>> =
            self.rows.iter().take(most).map(|row| row.iter().map(Cell::shown).collect()).collect();
        let heading = |(index, (_, title)): (usize, &(String, String))| {
            let numeric = self.rows.first().is_some_and(|row| !matches!(row[index], Cell::Text(_)));
            ColumnTitle {
                title: title.clone(),
                numeric,
                prose: !numeric && rows.iter().any(|row| row[index].len() > MAX_UNBROKEN_LENGTH),
            }
        };
        let cut = if rows.len() < self.rows.len() {
            format!(
                " The first {most} of {} rows are shown; the CSV file has all.",
                self.rows.len()
            )
        } else {
            String::new()
        };
        Shown {
            title: self.title,
            caption: format!("{}{cut}", self.caption),
            columns: self.columns.iter().enumerate().map(heading).collect(),
            rows,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_misspelt_column_is_an_error() {
        let table = Table::new("t", "", "", &[("case", "Case"), ("ratio", "Ratio")]);
        assert_eq!(table.only(&["ratio"]).unwrap().columns.len(), 1);
        assert!(table.only(&["ratoi"]).err().unwrap().to_string().contains("did you mean `ratio`"));
    }
}
