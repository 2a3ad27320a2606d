//! What a workbook's sheet holds beyond the texts of its cells. Rows and columns count from 0.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::spelling::abridged_list;

/// A cell's row and column.
pub type Position = (usize, usize);

#[derive(Clone, Debug)]
pub struct Area {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

#[derive(Default)]
pub struct SheetFacts {
    /// Whether the sheet was chosen automatically: the workbook has other sheets, and the user
    /// named none.
    pub was_chosen: bool,
    /// The hidden rows that are not empty.
    pub hidden_rows: Vec<usize>,
    pub hidden_columns: Vec<Range<usize>>,
    /// The merged ranges whose value was copied to their other cells.
    pub filled: Vec<Area>,
    pub uncalculated: Vec<Position>,
    /// The formulas that have a stored value, and any reason to suspect that these values are out
    /// of date.
    pub formulas: Vec<Position>,
    pub doubt: Option<&'static str>,
    /// The cells whose number format shows a text that is not understood.
    pub unread_formats: Vec<Position>,
}

/// A column's name, such as `AB`.
fn column_name(column: usize) -> String {
    let letter = char::from(b'A' + (column % 26) as u8);
    let before = (column / 26).checked_sub(1).map(column_name).unwrap_or_default();
    format!("{before}{letter}")
}

/// A cell's name, such as `C3`.
pub fn cell_name((row, column): Position) -> String {
    format!("{}{}", column_name(column), row + 1)
}

impl SheetFacts {
    pub fn first_uncalculated(&self) -> Option<String> {
        self.uncalculated.first().copied().map(cell_name)
    }

    /// Notes about these `columns`, from the row `top` on. Each note is the end of a sentence.
    pub fn notes(&self, top: usize, columns: &[usize]) -> Vec<String> {
        let mut columns = columns.to_vec();
        columns.sort_unstable();
        columns.dedup();
        let overlaps = |range: &Range<usize>| {
            let first = columns.get(columns.partition_point(|&it| it < range.start));
            first.is_some_and(|it| range.contains(it))
        };
        let listed = |names: Vec<String>| {
            (!names.is_empty()).then(|| abridged_list(names.iter().map(String::as_str)))
        };
        let rows: BTreeSet<_> = self.hidden_rows.iter().filter(|&&row| row >= top).collect();
        let is_hidden = |column: &&usize| self.hidden_columns.iter().any(|it| it.contains(column));
        let filled = self.filled.iter().filter(|it| it.rows.end > top && overlaps(&it.columns));
        let area_name = |Area { rows, columns }: &Area| {
            let ends = [(rows.start, columns.start), (rows.end - 1, columns.end - 1)];
            ends.map(cell_name).join(":")
        };
        let is_used = |&(row, column): &Position| row >= top && overlaps(&(column..column + 1));
        let used = |cells: &[Position]| {
            listed(cells.iter().copied().filter(is_used).map(cell_name).collect())
        };
        let notes = [
            listed(rows.into_iter().map(|row| (row + 1).to_string()).collect())
                .map(|rows| format!("hidden rows were used like the others: {rows}.")),
            listed(columns.iter().filter(is_hidden).map(|&it| column_name(it)).collect())
                .map(|names| format!("hidden columns were used like the others: {names}.")),
            listed(filled.map(area_name).collect()).map(|areas| {
                format!(
                    "every cell of these merged ranges is given the range's whole value: {areas}."
                )
            }),
            used(&self.unread_formats).map(|cells| {
                format!(
                    "the text that these cells show beside their numbers is not understood, and \
                     is ignored: {cells}."
                )
            }),
            self.doubt.and_then(|it| Some((it, used(&self.formulas)?))).map(|(doubt, cells)| {
                format!(
                    "{doubt}, so the values of these cells may be out of date: {cells}. To be \
                     sure, recalculate all formulas and save the workbook."
                )
            }),
        ];
        notes.into_iter().flatten().collect()
    }
}
