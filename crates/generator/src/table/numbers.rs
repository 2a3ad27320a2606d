//! The numeric columns of a table. One decimal mark and one currency hold for all of them, and a value that could
//! be read in two ways is refused unless other cells settle the question.

use super::Table;
use super::number::{DecimalMark, Spelling};
use crate::Error;

pub struct Numbers<'a> {
    table: &'a Table,
    mark: DecimalMark,
}

impl<'a> Numbers<'a> {
    pub(super) fn new(table: &'a Table, columns: &[usize]) -> Result<Self, Error> {
        type Cell = (usize, usize);
        let (mut proof, mut doubt, mut currency): (Option<(DecimalMark, Cell)>, Option<Cell>, Option<&str>) =
            (None, None, None);
        let describe = |(row, column): Cell| format!("{:?} in row {}", table.cell(row, column), table.row_number(row));
        for (row, column) in (0..table.len()).flat_map(|row| columns.iter().map(move |&column| (row, column))) {
            let text = table.cell(row, column);
            if text.bytes().all(|byte| byte.is_ascii_digit()) {
                continue;
            }
            let spelling = Spelling::new(text);
            if let Some(symbol) = spelling.currency
                && *currency.get_or_insert(symbol) != symbol
            {
                return Err(table.error(
                    row,
                    column,
                    format!("{text:?} is in another currency than the {} before it", currency.unwrap_or_default()),
                ));
            }
            let only = match (spelling.value(DecimalMark::Point), spelling.value(DecimalMark::Comma)) {
                (Some(_), None) => DecimalMark::Point,
                (None, Some(_)) => DecimalMark::Comma,
                (Some(point), Some(comma)) if point != comma => {
                    // In a comma-separated file, 1.234 is what programs write, and has its usual meaning.
                    if table.delimiter != b',' || text.contains(',') {
                        doubt.get_or_insert((row, column));
                    }
                    continue;
                }
                _ => continue,
            };
            let (mark, first) = *proof.get_or_insert((only, (row, column)));
            if mark != only && table.dialect.decimal_mark.is_none() {
                return Err(table.error(
                    row,
                    column,
                    format!("{text:?} has another decimal mark than {}: use one throughout", describe(first)),
                ));
            }
        }
        let mark = match (table.dialect.decimal_mark.or(proof.map(|(mark, _)| mark)), doubt) {
            (Some(mark), _) => mark,
            (None, None) => DecimalMark::Point,
            (None, Some((row, column))) => {
                let cause = "is ambiguous: its mark may separate thousands or decimals. Save the file without thousands separators";
                return Err(table.error(
                    row,
                    column,
                    format!("{:?} {cause}{}", table.cell(row, column), table.dialect.advice),
                ));
            }
        };
        Ok(Self { table, mark })
    }

    /// `None` for an empty cell.
    pub fn optional(&self, row: usize, column: usize) -> Result<Option<f64>, Error> {
        match self.table.cell(row, column) {
            "" => Ok(None),
            text => Spelling::new(text)
                .value(self.mark)
                .map(Some)
                .ok_or_else(|| self.table.error(row, column, format!("{text:?} is not a finite number"))),
        }
    }

    pub fn required(&self, row: usize, column: usize) -> Result<f64, Error> {
        self.optional(row, column)?
            .ok_or_else(|| self.table.error(row, column, "the cell is empty, but needs a number"))
    }
}
