//! The cells of a table's rows in one piece of text. A record for each row would take three times
//! the memory.

use std::ops::Range;

#[derive(Default)]
pub struct Rows {
    text: String,
    /// Where each cell ends in the text.
    cell_ends: Vec<usize>,
    /// Each row's number as a spreadsheet shows it, and where it ends among the cells.
    row_ends: Vec<(u64, usize)>,
}

impl Rows {
    pub fn push<'a>(&mut self, number: u64, cells: impl Iterator<Item = &'a str>) {
        for cell in cells {
            self.text.push_str(cell);
            self.cell_ends.push(self.text.len());
        }
        self.row_ends.push((number, self.cell_ends.len()));
    }

    pub fn shrink_to_fit(&mut self) {
        self.text.shrink_to_fit();
        self.cell_ends.shrink_to_fit();
        self.row_ends.shrink_to_fit();
    }

    pub fn len(&self) -> usize {
        self.row_ends.len()
    }

    pub fn number(&self, row: usize) -> u64 {
        self.row_ends[row].0
    }

    pub fn cells(&self, row: usize) -> impl ExactSizeIterator<Item = &str> {
        self.span(row).map(|cell| self.text_of(cell))
    }

    pub fn get(&self, row: usize, column: usize) -> Option<&str> {
        self.span(row).nth(column).map(|cell| self.text_of(cell))
    }

    /// The positions of a row's cells among all cells.
    fn span(&self, row: usize) -> Range<usize> {
        row.checked_sub(1).map_or(0, |above| self.row_ends[above].1)..self.row_ends[row].1
    }

    fn text_of(&self, cell: usize) -> &str {
        let start = cell.checked_sub(1).map_or(0, |before| self.cell_ends[before]);
        &self.text[start..self.cell_ends[cell]]
    }
}
