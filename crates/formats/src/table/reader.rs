//! A table's header and rows.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::Path;

use super::cell::formula_fault;
use super::header::{HeaderPosition, bare_key, clean, column_key};
use super::number::DecimalMark;
use super::rows::Rows;
use super::sheet::cell_name;
use super::source::Source;
use crate::{Error, text};

/// What the user has said about a file, where it cannot be detected.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    pub decimal_mark: Option<DecimalMark>,
    /// How to state the decimal mark, for the message about an ambiguous number.
    pub advice: &'static str,
}

pub struct Table {
    name: String,
    is_sheet: bool,
    /// The texts above the header.
    pub(crate) captions: Vec<String>,
    pub(super) delimiter: u8,
    pub(super) dialect: Dialect,
    header: Vec<String>,
    pub(crate) header_row: u64,
    rows: Rows,
}

impl Table {
    pub fn read(
        path: &Path,
        titles: &[&str],
        dialect: Dialect,
        max_rows: usize,
    ) -> Result<Self, Error> {
        let text = text::read(path, text::MAX_FILE_BYTES)?;
        Self::with_titles(
            &Source::plain(path.display().to_string(), text),
            titles,
            dialect,
            max_rows,
        )
    }

    pub fn parse(
        name: &str,
        bytes: &[u8],
        titles: &[&str],
        dialect: Dialect,
        max_rows: usize,
    ) -> Result<Self, Error> {
        let text =
            text::decode(bytes.to_vec()).map_err(|cause| Error(format!("{name}: {cause}")))?;
        Self::with_titles(&Source::plain(name, text), titles, dialect, max_rows)
    }

    fn with_titles(
        source: &Source,
        titles: &[&str],
        dialect: Dialect,
        max_rows: usize,
    ) -> Result<Self, Error> {
        Self::starting_at(source, Self::find_header(source, titles, |_| false)?, dialect, max_rows)
    }

    /// Finds the row with the most cells that are among the expected `titles`, or for which `alike`
    /// is true.
    pub(crate) fn find_header(
        source: &Source,
        titles: &[&str],
        alike: impl Fn(&str) -> bool,
    ) -> Result<HeaderPosition, Error> {
        const MAX_NAMED: usize = 8;
        let keys: HashSet<String> = titles.iter().map(|title| column_key(title)).collect();
        let is_title = |cell: &str| {
            keys.contains(&column_key(cell)) || keys.contains(&bare_key(cell)) || alike(cell)
        };
        HeaderPosition::with_most(&source.text, is_title, keys.len()).ok_or_else(|| {
            let expected = titles[..titles.len().min(MAX_NAMED)].join(", ");
            Error(format!("{}: no header row found; expected one with {expected}", source.name))
        })
    }

    pub(crate) fn starting_at(
        source: &Source,
        start: HeaderPosition,
        dialect: Dialect,
        max_rows: usize,
    ) -> Result<Self, Error> {
        let Source { name, text, .. } = source;
        // The rows are counted first, so that an oversized table is refused before any of it is
        // stored.
        if text.bytes().filter(|&byte| byte == b'\n').count() > max_rows
            && start.body(text).nth(max_rows + 1).is_some()
        {
            return Err(Error(format!("{name}: it has more rows than the limit of {max_rows}")));
        }
        let empty = || Error(format!("{name}: the table is empty"));
        Self::in_parts(source, start, dialect, usize::MAX).next().ok_or_else(empty)?
    }

    /// Reads a table in parts of at most `rows` rows, so that a long table need not be in memory
    /// all at once.
    pub(crate) fn in_parts(
        source: &Source,
        start: HeaderPosition,
        dialect: Dialect,
        rows: usize,
    ) -> impl Iterator<Item = Result<Self, Error>> {
        let mut body = start.body(&source.text).peekable();
        let (header, mut is_first) = (body.next(), true);
        std::iter::from_fn(move || {
            let (header_row, header) = header.as_ref()?;
            if !std::mem::take(&mut is_first) {
                body.peek()?;
            }
            let mut part = Rows::default();
            body.by_ref().take(rows).for_each(|(number, cells)| part.push(number, cells.iter()));
            part.shrink_to_fit();
            let table = Self {
                name: source.name.clone(),
                is_sheet: source.sheet.is_some(),
                captions: start.captions(&source.text),
                delimiter: start.delimiter,
                dialect,
                header: header.iter().map(|cell| clean(cell).to_owned()).collect(),
                header_row: *header_row,
                rows: part,
            };
            Some(table.check_shape().map(|()| table))
        })
    }

    fn check_shape(&self) -> Result<(), Error> {
        if self.len() == 0 {
            return Err(self.header_error("there are no rows below the header"));
        }
        let width =
            self.header.iter().rposition(|title| !title.is_empty()).map_or(0, |last| last + 1);
        // Some programs end every row but the header with a delimiter.
        let length_of = |row: usize| self.rows.cells(row).len();
        let is_even = self.len() > 1 && (0..self.len()).all(|row| length_of(row) == length_of(0));
        for row in 0..self.len() {
            let (number, length) = (self.row_number(row), length_of(row));
            // An unquoted `1,200` shifts the cells after it to the right. That is an error even if
            // the extra cell at the end is empty.
            let is_longer = length > self.header.len();
            let beyond = || (width..length).map(|column| self.cell(row, column));
            let spills = is_longer && (!is_even || beyond().any(|cell| !cell.is_empty()))
                || beyond().next().is_some_and(|cell| cell.parse::<f64>().is_ok());
            // A row that has lost a cell in the middle would shift its values into the wrong
            // columns.
            if spills || length < width {
                let advice = if spills {
                    "put quotes around a value that holds the delimiter"
                } else {
                    "keep the delimiters of empty cells, and check for an unclosed quote"
                };
                return Err(Error(format!(
                    "{}: row {number} has {length} cells, but the header has {width}: {advice}",
                    self.name
                )));
            }
            if let Some(column) = self.rows.cells(row).position(|cell| {
                cell.contains('\n')
                    && cell.lines().skip(1).any(|line| {
                        line.bytes().filter(|&byte| byte == self.delimiter).count() + 1
                            >= width.max(2)
                    })
            }) {
                return Err(self.error(
                    row,
                    column,
                    "a quote opens here and is not closed, so the next rows are read as part of \
                     this cell: close it",
                ));
            }
        }
        Ok(())
    }

    #[expect(clippy::len_without_is_empty, reason = "a table is never empty")]
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// A column's cells, from the top.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(move |row| self.cell(row, column))
    }

    /// Whether the column has a title or holds anything.
    pub(crate) fn has_column(&self, column: usize) -> bool {
        !self.header[column].is_empty() || self.cells(column).any(|it| !it.is_empty())
    }

    /// What a message calls the column.
    pub(crate) fn describe_column(&self, column: usize) -> String {
        match self.header[column].as_str() {
            "" => format!("column {} (filled, but without a title)", column + 1),
            title => title.to_owned(),
        }
    }

    /// The same header, for [`Self::take_rows`] to fill.
    pub(crate) fn without_rows(&self) -> Self {
        Self {
            name: self.name.clone(),
            captions: self.captions.clone(),
            header: self.header.clone(),
            rows: Rows::default(),
            ..*self
        }
    }

    /// Adds the wanted rows of a `part` of the same table. They keep their numbers.
    pub(crate) fn take_rows(
        &mut self,
        part: Self,
        mut is_wanted: impl FnMut(&Self, usize) -> bool,
    ) {
        for row in (0..part.len()).filter(|&row| is_wanted(&part, row)) {
            self.rows.push(part.row_number(row), part.rows.cells(row));
        }
    }

    pub fn header(&self) -> &[String] {
        &self.header
    }

    pub fn row_number(&self, row: usize) -> u64 {
        self.rows.number(row)
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.rows.get(row, column).map_or("", clean)
    }

    pub fn optional_column(&self, key: &str) -> Result<Option<usize>, Error> {
        let mut matches =
            (0..self.header.len()).filter(|&column| column_key(&self.header[column]) == key);
        match (matches.next(), matches.next()) {
            (Some(first), Some(second)) => Err(self.header_error(format!(
                "columns {} and {} are both {key}",
                first + 1,
                second + 1
            ))),
            (first, _) => Ok(first),
        }
    }

    pub fn columns<const N: usize>(&self, keys: [&str; N]) -> Result<[usize; N], Error> {
        let mut columns = [0; N];
        for (column, key) in columns.iter_mut().zip(keys) {
            let missing = || {
                self.header_error(format!(
                    "no column {key}; the columns are {}",
                    self.header.join(", ")
                ))
            };
            *column = self.optional_column(key)?.ok_or_else(missing)?;
        }
        Ok(columns)
    }

    pub fn error(&self, row: usize, column: usize, cause: impl Display) -> Error {
        let title = self
            .header
            .get(column)
            .filter(|title| !title.is_empty())
            .map_or(String::new(), |title| format!(" ({title})"));
        let number = self.row_number(row);
        let cell =
            self.is_sheet.then(|| format!(", cell {}", cell_name((number as usize - 1, column))));
        Error(format!(
            "{}: row {number}, column {}{title}{}: {cause}",
            self.name,
            column + 1,
            cell.unwrap_or_default()
        ))
    }

    /// The text of a cell that holds a name or a word. A formula without a value is an error.
    pub(crate) fn text(&self, row: usize, column: usize) -> Result<&str, Error> {
        let cell = self.cell(row, column);
        formula_fault(cell).map_or(Ok(cell), |cause| Err(self.error(row, column, cause)))
    }

    pub fn empty_cell(&self, row: usize, column: usize) -> Error {
        self.error(row, column, "the cell is empty, but needs a number")
    }

    pub fn header_error(&self, cause: impl Display) -> Error {
        Error(format!("{}: row {}: {cause}", self.name, self.header_row))
    }
}
