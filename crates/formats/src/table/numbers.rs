//! The numeric columns of a table. One decimal mark applies to all of them. A value that could be
//! read in two ways is refused, unless other cells or the user show which way is meant.

use super::cell::formula_fault;
use super::number::{DecimalMark, NumberText};
use super::reader::Table;
use crate::error::{Error, Result};
use crate::units;

pub struct Numbers<'a> {
    pub(crate) table: &'a Table,
    mark: DecimalMark,
    /// The columns of coordinates. They have no thousands, and are often pasted from a map into a
    /// spreadsheet in any language. So each of their cells may have its own decimal mark.
    coordinates: Vec<usize>,
}

impl<'a> Numbers<'a> {
    /// Determines how the numbers in these columns are written.
    pub fn new(table: &'a Table, columns: &[usize]) -> Result<Self> {
        let coordinates = [table.optional_column("latitude")?, table.optional_column("longitude")?];
        Self::with_coordinates(table, columns, coordinates.into_iter().flatten().collect())
    }

    pub(crate) fn with_coordinates(
        table: &'a Table,
        columns: &[usize],
        coordinates: Vec<usize>,
    ) -> Result<Self> {
        let mut detector = MarkDetector::default();
        detector.gather(table, columns, &coordinates)?;
        Ok(Self { table, mark: detector.mark(table.dialect.decimal_mark)?, coordinates })
    }

    pub(crate) fn with_mark(table: &'a Table, mark: DecimalMark) -> Self {
        Self { table, mark, coordinates: Vec::new() }
    }

    /// A non-empty cell's number, and its text with the currency and suffix around the digits.
    pub(super) fn with_suffix(&self, row: usize, column: usize) -> Result<(f64, NumberText<'a>)> {
        let cell = self.table.cell(row, column);
        let mark = if self.coordinates.contains(&column) { own_mark(cell) } else { self.mark };
        let number = NumberText::new(cell).and_then(|text| Some((text.value(mark)?, text)));
        number.ok_or_else(|| self.refusal(row, column))
    }

    pub(super) fn refusal(&self, row: usize, column: usize) -> Error {
        let cell = self.table.cell(row, column);
        let cause = formula_fault(cell).unwrap_or_else(|| match NumberText::new(cell) {
            Some(text) if text.is_number() && !text.suffix.is_empty() => {
                format!(
                    "{cell:?} is not a finite number, and {:?} is not a valid unit here",
                    text.suffix
                )
            }
            _ => format!("{cell:?} is not a finite number"),
        });
        self.table.error(row, column, cause)
    }

    /// A number without a unit, or `None` for an empty cell.
    pub fn optional(&self, row: usize, column: usize) -> Result<Option<f64>> {
        if self.table.cell(row, column).is_empty() {
            return Ok(None);
        }
        match self.with_suffix(row, column)? {
            (value, NumberText { suffix: "" | "°", .. }) => Ok(Some(value)),
            (value, text) if units::currency(text.suffix).is_some() => Ok(Some(value)),
            _ => Err(self.refusal(row, column)),
        }
    }

    pub fn required(&self, row: usize, column: usize) -> Result<f64> {
        self.optional(row, column)?.ok_or_else(|| self.table.empty_cell(row, column))
    }
}

fn own_mark(coordinate: &str) -> DecimalMark {
    if coordinate.contains(',') { DecimalMark::Comma } else { DecimalMark::Point }
}

/// What the cells so far say about the decimal mark.
#[derive(Default)]
pub struct MarkDetector {
    /// The first cell that can be read with only one mark, and a description of that cell for
    /// messages.
    proof: Option<(DecimalMark, String)>,
    /// The mark in the coordinates. A comma there decides the table's mark. A point does not,
    /// because the coordinates may have been pasted in.
    in_coordinates: Option<DecimalMark>,
    /// The error for the first cell that has a different value with each mark.
    ambiguity: Option<Error>,
    /// The same for a cell such as `1,234` in a file that shows no sign of decimal commas. Points
    /// in the coordinates are enough to resolve this case.
    weak_ambiguity: Option<Error>,
}

impl MarkDetector {
    pub fn gather(
        &mut self,
        table: &Table,
        columns: &[usize],
        coordinates: &[usize],
    ) -> Result<()> {
        for (row, column) in
            (0..table.len()).flat_map(|row| columns.iter().map(move |&it| (row, it)))
        {
            let text = table.cell(row, column);
            if !coordinates.contains(&column) {
                self.inspect_cell(table, row, column)?;
            } else if text.contains([',', '.']) && self.in_coordinates != Some(DecimalMark::Comma) {
                self.in_coordinates = Some(own_mark(text));
            }
        }
        Ok(())
    }

    /// The table's decimal mark. The mark that the user has `stated` applies only if the cells are
    /// ambiguous.
    pub fn mark(self, stated: Option<DecimalMark>) -> Result<DecimalMark> {
        if let Some((mark, _)) = self.proof {
            return Ok(mark);
        }
        if let Some(mark) =
            stated.filter(|_| self.ambiguity.is_some() || self.weak_ambiguity.is_some())
        {
            return Ok(mark);
        }
        match self.in_coordinates {
            Some(DecimalMark::Comma) => Ok(DecimalMark::Comma),
            Some(DecimalMark::Point) => self.ambiguity.map_or(Ok(DecimalMark::Point), Err),
            None => self.ambiguity.or(self.weak_ambiguity).map_or(Ok(DecimalMark::Point), Err),
        }
    }

    fn inspect_cell(&mut self, table: &Table, row: usize, column: usize) -> Result<()> {
        let text = table.cell(row, column);
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(());
        }
        let Some(number) = NumberText::new(text) else { return Ok(()) };
        let only = match (number.value(DecimalMark::Point), number.value(DecimalMark::Comma)) {
            (Some(_), None) => DecimalMark::Point,
            (None, Some(_)) => DecimalMark::Comma,
            (point, comma) if point == comma => return Ok(()),
            _ => {
                let ambiguity = match (table.delimiter, text.contains(',')) {
                    // In a comma-separated file, a bare 1.234 is what programs write, so it has its
                    // usual meaning.
                    (b',', false)
                        if number.currency.or(units::currency(number.suffix)).is_none() =>
                    {
                        return Ok(());
                    }
                    (b',' | b'\t', true) => &mut self.weak_ambiguity,
                    _ => &mut self.ambiguity,
                };
                let cause = "is ambiguous: its mark may separate thousands or decimals. Save the \
                             file without thousands separators";
                ambiguity.get_or_insert_with(|| {
                    table.error(row, column, format!("{text:?} {cause}{}", table.dialect.advice))
                });
                return Ok(());
            }
        };
        let (mark, first) = self
            .proof
            .get_or_insert_with(|| (only, format!("{text:?} in row {}", table.row_number(row))));
        if *mark != only {
            return Err(table.error(
                row,
                column,
                format!(
                    "{text:?} has another decimal mark than {first}: use the same mark throughout"
                ),
            ));
        }
        Ok(())
    }
}
