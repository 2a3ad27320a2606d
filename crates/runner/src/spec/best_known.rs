//! `best_known`: a table of published costs, by the names of the instance files.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use cdcsp_formats::table::{Dialect, Numbers, Table};
use itertools::Itertools;

use crate::experiment::{BestKnown, Source, TestCase};
use crate::support::document::Section;
use crate::support::numbers::listed;

pub const KEY: &str = "best_known";
const COLUMNS: [&str; 2] = ["instance", "best_known"];
const MAX_ROWS: usize = 1_000_000;

/// Gives each instance file its best known cost, and warns about files that have none. With
/// `is_reference`, every instance must have one.
pub fn read(
    spec: &Section,
    folder: &Path,
    cases: &mut [TestCase],
    is_reference: bool,
) -> Result<()> {
    let Some(path) = spec.optional::<PathBuf>(KEY)? else {
        if is_reference {
            bail!(spec.error(
                "reference",
                "this reference needs a table of costs, such as best_known = \"optima.csv\""
            ));
        }
        return Ok(());
    };
    let missing = fill(&folder.join(&path), cases).map_err(|error| spec.error(KEY, error))?;
    let cause = format!("{} has no value for {}", path.display(), listed(&missing, 6));
    match missing.is_empty() {
        true => {}
        false if is_reference => {
            bail!(spec.error(KEY, format!("{cause}, so it cannot be the reference")))
        }
        false => say!("warning: {}", spec.error(KEY, cause)),
    }
    Ok(())
}

/// Returns the files and the generated cases that have no value.
fn fill(path: &Path, cases: &mut [TestCase]) -> Result<Vec<String>, cdcsp_formats::Error> {
    let table = Table::read(path, &COLUMNS, Dialect::default(), MAX_ROWS)?;
    let [names, costs] = table.columns(COLUMNS)?;
    let (numbers, proven) = (Numbers::new(&table, &[costs])?, table.optional_column("proven")?);
    let rows = (0..table.len()).into_group_map_by(|&row| table.cell(row, names));
    let value = |row: usize| {
        let is_proven = match proven.map(|column| (column, table.cell(row, column).to_lowercase()))
        {
            None => false,
            Some((_, word)) if ["yes", "true", "1"].contains(&word.as_str()) => true,
            Some((_, word)) if ["no", "false", "0", ""].contains(&word.as_str()) => false,
            Some((column, word)) => {
                return Err(table.error(row, column, format!("{word:?} is neither yes nor no")));
            }
        };
        match numbers.optional(row, costs)? {
            Some(cost) if !(0.0..f64::INFINITY).contains(&cost) => {
                Err(table.error(row, costs, format!("{cost} is not a cost")))
            }
            cost => Ok(cost.map(|cost| BestKnown { cost, is_proven })),
        }
    };
    let (mut missing, mut users) = (Vec::new(), std::collections::HashMap::new());
    for case in cases {
        let Source::Files(files) = &mut case.source else {
            missing.push(format!("the generated case {}", case.label));
            continue;
        };
        for file in files {
            match spellings(&file.name).find_map(|name| rows.get(name)).map(Vec::as_slice) {
                Some(&[row]) => {
                    let (key, other) = users.entry(row).or_insert((file.key, file.name.clone()));
                    if *key != file.key {
                        let cause = format!(
                            "this name fits both {other} and {}: give their paths",
                            file.name
                        );
                        return Err(table.error(row, names, cause));
                    }
                    file.best_known = value(row)?;
                }
                Some(&[first, second, ..]) => {
                    let cause = format!("{} is in row {} too", file.name, table.row_number(first));
                    return Err(table.error(second, names, cause));
                }
                _ => {}
            }
            missing.extend(file.best_known.is_none().then(|| file.name.clone()));
        }
    }
    Ok(missing.into_iter().unique().collect())
}

/// The names that a table may use for a file, the longest first: `a/b.txt.gz`, `b.txt.gz`, `b.txt`
/// and `b`.
fn spellings(path: &str) -> impl Iterator<Item = &str> {
    let name = path.rsplit('/').next().unwrap_or(path);
    [path, name, name.strip_suffix(".gz").unwrap_or(name), crate::experiment::short_name(path)]
        .into_iter()
}
