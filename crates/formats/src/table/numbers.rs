//! The numeric columns of a table. One decimal mark and one currency hold for all of them, and a
//! value that could be read in two ways is refused unless other cells or the user settle the
//! question.

use super::Table;
use super::number::{DecimalMark, NumberText, currency_in};
use super::units::{self, Converter, Unit};
use crate::error::{Error, Result};

pub struct Numbers<'a> {
    table: &'a Table,
    mark: DecimalMark,
    /// These columns have no thousands, and get pasted from a map into a spreadsheet of any
    /// language. So each of their cells has its own mark.
    coordinates: Vec<usize>,
}

impl<'a> Numbers<'a> {
    /// Settles how the numbers in these columns are written.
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

    fn parse(&self, row: usize, column: usize, text: &str) -> Result<f64> {
        let mark = if self.coordinates.contains(&column) { own_mark(text) } else { self.mark };
        NumberText::new(text).value(mark).ok_or_else(|| {
            self.table.error(
                row,
                column,
                format!("{:?} is not a finite number", self.table.cell(row, column)),
            )
        })
    }

    /// `None` for an empty cell.
    pub fn optional(&self, row: usize, column: usize) -> Result<Option<f64>> {
        Some(self.table.cell(row, column))
            .filter(|it| !it.is_empty())
            .map(|text| self.parse(row, column, text))
            .transpose()
    }

    pub fn required(&self, row: usize, column: usize) -> Result<f64> {
        self.optional(row, column)?.ok_or_else(|| self.table.empty_cell(row, column))
    }

    /// A filled cell that is not negative, in the converter's unit. Without a unit of its own it is
    /// in `usual`.
    pub(crate) fn measured(
        &self,
        row: usize,
        column: usize,
        usual: Option<&'static Unit>,
        converter: &mut Converter,
    ) -> Result<f64> {
        let (text, unit) = units::split(self.table.cell(row, column));
        match self.parse(row, column, text)? {
            value if value < 0.0 => Err(format!("{value} is negative")),
            value => converter.convert(value, unit.or(usual)),
        }
        .map_err(|cause| self.table.error(row, column, cause))
    }
}

fn own_mark(coordinate: &str) -> DecimalMark {
    if coordinate.contains(',') { DecimalMark::Comma } else { DecimalMark::Point }
}

/// What the cells so far say about the decimal mark.
#[derive(Default)]
pub struct MarkDetector {
    /// The first cell that can be read with one mark only, and its words for a message.
    proof: Option<(DecimalMark, String)>,
    /// Commas there settle the question. Points do not, as they may have been pasted.
    in_coordinates: Option<DecimalMark>,
    /// The refusal of the first cell that reads differently with each mark.
    ambiguity: Option<Error>,
    /// Likewise, but points in coordinates settle it: `1,234` in a file that shows no sign of
    /// decimal commas.
    weak_ambiguity: Option<Error>,
    currency: Option<&'static str>,
}

impl MarkDetector {
    pub fn gather(
        &mut self,
        table: &Table,
        columns: &[usize],
        coordinates: &[usize],
    ) -> Result<()> {
        for &column in columns {
            if let Some(first) = self.other_currency(currency_in(&table.header()[column])) {
                return Err(table.header_error(format!(
                    "column {} is in another currency than the {first} before it",
                    column + 1
                )));
            }
        }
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

    /// What the user has `stated` settles only what is ambiguous.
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

    /// The currency so far, if this is another.
    fn other_currency(&mut self, symbol: Option<&'static str>) -> Option<&'static str> {
        let (symbol, first) = (symbol?, *self.currency.get_or_insert(symbol?));
        // A title may say USD over cells that say $.
        let sign = |name: &'static str| match name {
            "USD" => "$",
            "EUR" => "€",
            "GBP" => "£",
            "JPY" => "¥",
            "INR" => "₹",
            other => other,
        };
        (sign(symbol) != sign(first)).then_some(first)
    }

    fn inspect_cell(&mut self, table: &Table, row: usize, column: usize) -> Result<()> {
        let text = table.cell(row, column);
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(());
        }
        let number = NumberText::new(units::split(text).0);
        if let Some(first) = self.other_currency(number.currency) {
            return Err(table.error(
                row,
                column,
                format!("{text:?} is in another currency than the {first} before it"),
            ));
        }
        let only = match (number.value(DecimalMark::Point), number.value(DecimalMark::Comma)) {
            (Some(_), None) => DecimalMark::Point,
            (None, Some(_)) => DecimalMark::Comma,
            (point, comma) if point == comma => return Ok(()),
            _ => {
                let ambiguity = match (table.delimiter, text.contains(',')) {
                    // Between commas, a bare 1.234 is what programs write, and has its usual
                    // meaning.
                    (b',', false) if number.currency.is_none() => return Ok(()),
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
                format!("{text:?} has another decimal mark than {first}: use one throughout"),
            ));
        }
        Ok(())
    }
}
