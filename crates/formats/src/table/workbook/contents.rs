//! One sheet's cells as they are collected from either kind of workbook, and then laid out.

use calamine::{Data, ExcelDateTime};

use super::number_format::NumberFormat;
use super::size::{Budget, MAX_CELLS, too_large};
use crate::table::cell::{UNCALCULATED, is_value};
use crate::table::number::to_csv;
use crate::table::sheet::{Area, Position, SheetFacts};

const SECONDS_A_DAY: f64 = 86_400.0;
/// Spreadsheets know no later date.
const DAYS_TO_YEAR_10000: f64 = 2_958_466.0;

#[derive(Default)]
pub struct Contents {
    /// The cells that are not empty.
    cells: Vec<(Position, String)>,
    /// Limits the total size, because many cells can refer to one long shared string.
    budget: Budget,
    /// The formulas that have a value, and whether any of those is not 0.
    formulas: Vec<Position>,
    has_nonzero_formula: bool,
    pub merged: Vec<Area>,
    pub facts: SheetFacts,
}

impl Contents {
    pub fn add(&mut self, at: Position, data: &Data, format: &NumberFormat) -> Result<(), String> {
        let text = match data {
            Data::Float(number) => {
                self.facts.unread_formats.extend(format.has_unread_text.then_some(at));
                format.write(*number)
            }
            Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
                clock_time(time.as_f64() * SECONDS_A_DAY)
            }
            // A date must not be mistaken for its number of days.
            Data::DateTime(date) => iso_date(date),
            Data::DurationIso(text) => iso_seconds(text).map_or_else(|| text.clone(), clock_time),
            other => other.to_string(),
        };
        self.add_text(at, text)
    }

    /// Notes that the cell's stored value is the result of a formula.
    pub fn mark_formula(&mut self, at: Position, data: &Data) {
        self.formulas.push(at);
        self.has_nonzero_formula |= *data != Data::Float(0.0);
    }

    pub fn add_uncalculated(&mut self, at: Position) -> Result<(), String> {
        self.facts.uncalculated.push(at);
        self.add_text(at, UNCALCULATED.into())
    }

    fn add_text(&mut self, at: Position, text: String) -> Result<(), String> {
        if !text.is_empty() {
            self.budget.spend(1, text.len())?;
            self.cells.push((at, text));
        }
        Ok(())
    }

    /// The sheet as comma-separated text, with a line for each of its rows.
    pub fn lay_out(self) -> Result<(String, SheetFacts), String> {
        let Self { cells, formulas, has_nonzero_formula, merged, mut facts, .. } = self;
        let extent = |of: fn(Position) -> usize| {
            cells.iter().map(|it| of(it.0).saturating_add(1)).max().unwrap_or(0)
        };
        let (height, width) = (extent(|it| it.0), extent(|it| it.1));
        if (height as u64).saturating_mul(width as u64) > MAX_CELLS {
            return Err(too_large());
        }
        let mut grid = vec![vec![String::new(); width]; height];
        for ((row, column), text) in cells {
            grid[row][column] = text;
        }
        facts.filled = fill_merged(&mut grid, &merged)?;
        let is_filled = |row: &Vec<String>| row.iter().any(|it| !it.is_empty());
        facts.hidden_rows.retain(|&row| grid.get(row).is_some_and(is_filled));
        // A program that cannot calculate formulas stores zeros for them. Another program may keep
        // those zeros when it saves the file.
        if !has_nonzero_formula {
            facts.doubt = facts.doubt.or(Some("every formula has the value 0"));
        }
        facts.formulas = formulas;
        Ok((to_csv(grid), facts))
    }
}

/// Copies each merged range's value to all its cells, and returns the ranges in which that changed
/// a cell.
///
/// Ranges that are only for layout are left alone: a heading is not repeated along its row, and an
/// empty row stays empty.
fn fill_merged(grid: &mut [Vec<String>], merged: &[Area]) -> Result<Vec<Area>, String> {
    if merged.is_empty() {
        return Ok(Vec::new());
    }
    let any_cell = |passes: fn(&str) -> bool| -> Vec<bool> {
        grid.iter().map(|row| row.iter().any(|it| passes(it))).collect()
    };
    let (is_filled, has_number) = (any_cell(|it| !it.is_empty()), any_cell(is_value));
    let (mut budget, mut filled) = (Budget::default(), Vec::new());
    for area in merged {
        let (top, left) = (area.rows.start, area.columns.start);
        let Some(value) = grid.get(top).and_then(|row| row.get(left)).cloned() else { continue };
        let rows = top..area.rows.end.min(grid.len());
        let columns = left..area.columns.end.min(grid[top].len());
        budget.spend(rows.len() * columns.len(), value.len())?;
        let mut has_changed = false;
        for row in rows.filter(|&row| is_filled[row]) {
            for column in columns.clone() {
                // A covered cell may still hold an older value, which nobody sees.
                let text = if column == left || has_number[row] { &*value } else { "" };
                has_changed |= grid[row][column] != text;
                grid[row][column] = text.to_owned();
            }
        }
        filled.extend(has_changed.then(|| area.clone()));
    }
    Ok(filled)
}

/// Formats a time such as `1:30:00`. A spreadsheet keeps times to the millisecond.
fn clock_time(seconds: f64) -> String {
    let sign = if seconds < 0.0 { "-" } else { "" };
    let milliseconds = (seconds.abs() * 1000.0).round() as u64;
    let (minutes, rest) = (milliseconds / 60_000, milliseconds % 60_000);
    let text = format!("{sign}{}:{:02}:{:02}", minutes / 60, minutes % 60, rest / 1000);
    if rest % 1000 == 0 { text } else { format!("{text}.{:03}", rest % 1000) }
}

/// Formats a date such as `2024-01-31`, or `2024-01-31 22:00:00` if it has a time of day.
fn iso_date(date: &ExcelDateTime) -> String {
    if !(0.0..DAYS_TO_YEAR_10000).contains(&date.as_f64()) {
        return format!("date {date}");
    }
    let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
    match (hour, minute, second) {
        (0, 0, 0) => format!("{year}-{month:02}-{day:02}"),
        _ => format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}"),
    }
}

/// The seconds in a duration such as `PT01H30M00S`.
fn iso_seconds(text: &str) -> Option<f64> {
    let parts = text.strip_prefix("PT")?.split_inclusive(['H', 'M', 'S']);
    let seconds = |part: &str| {
        [('H', 3600.0), ('M', 60.0), ('S', 1.0)]
            .into_iter()
            .find_map(|(letter, size)| Some(size * part.strip_suffix(letter)?.parse::<f64>().ok()?))
    };
    parts.map(seconds).sum()
}
