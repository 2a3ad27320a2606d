//! Finds a table's delimiter, header and rows.

use std::fmt::Display;
use std::path::Path;

use super::number::DecimalMark;
use crate::{Error, text};
use csv::{ReaderBuilder, StringRecord};

/// How far down the header may stand.
const MAX_TITLE_ROWS: usize = 50;
const MAX_SEARCHED_BYTES: usize = 100_000;
const DELIMITERS: [u8; 4] = *b",;\t|";

/// What the user has said about a file, where it cannot be detected.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    pub decimal_mark: Option<DecimalMark>,
    /// How to state the decimal mark, for the message about an ambiguous number.
    pub advice: &'static str,
}

/// Where a table starts in its text.
#[derive(Clone, Copy)]
pub struct HeaderPosition {
    delimiter: u8,
    /// How many records come before the header.
    position: usize,
}

impl HeaderPosition {
    /// The rows near the top that could be a header, under each delimiter, with their filled cells.
    pub fn candidates(text: &str) -> impl Iterator<Item = (Self, Vec<String>)> {
        // A wrong delimiter can make one endless cell of all that follows a quote.
        let top = &text[..text.floor_char_boundary(MAX_SEARCHED_BYTES)];
        DELIMITERS.into_iter().flat_map(move |delimiter| {
            records(top, delimiter).take(MAX_TITLE_ROWS).enumerate().map(
                move |(position, (_, record))| {
                    let cells = record.iter().map(clean).filter(|cell| !cell.is_empty());
                    (Self { delimiter, position }, cells.map(String::from).collect())
                },
            )
        })
    }

    pub fn is_top(self) -> bool {
        self.position == 0
    }

    /// The records from the header on that are not empty.
    fn body(self, text: &str) -> impl Iterator<Item = (u64, StringRecord)> {
        let all = records(text, self.delimiter).skip(self.position);
        all.filter(|(_, record)| record.iter().any(|cell| !clean(cell).is_empty()))
    }
}

pub struct Table {
    name: String,
    pub(super) delimiter: u8,
    pub(super) dialect: Dialect,
    header: Vec<String>,
    header_row: u64,
    /// Each row's number as a spreadsheet shows it, and its cells.
    rows: Vec<(u64, StringRecord)>,
}

/// Lower case, with one underscore for each run of spaces and punctuation: `Max. Capacity` is
/// `max_capacity`.
pub fn column_key(title: &str) -> String {
    let mut spaced = String::new();
    let mut previous = ' ';
    for character in title.chars() {
        if previous.is_lowercase() && character.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(character);
        previous = character;
    }
    let lower = spaced.to_lowercase();
    lower
        .split(|character: char| !character.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}

/// The key of a title without the brackets at its end: `Fixed cost (USD)` is `fixed_cost`.
pub fn bare_key(title: &str) -> String {
    let before = title.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    column_key(before.map_or(title, |(before, _)| before))
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = (u64, StringRecord)> + '_ {
    let reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    // Reading valid UTF-8 from memory, in flexible mode, has no errors.
    reader.into_records().flatten().map(move |record| {
        // A record's position is where the previous one ended, before any empty lines.
        let (line, byte) = record
            .position()
            .map_or((0, 0), |position| (position.line(), position.byte() as usize));
        let skipped = text.as_bytes().iter().skip(byte).take_while(|&&byte| byte == b'\n').count();
        (line + skipped as u64, record)
    })
}

/// Takes off spaces, and the quotes that a space after the delimiter hides from the CSV parser.
fn clean(cell: &str) -> &str {
    let is_blank =
        |character: char| character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}');
    let trimmed = cell.trim_matches(is_blank);
    let unquoted = trimmed
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|_| cell.starts_with(' '));
    unquoted.map_or(trimmed, |inner| inner.trim_matches(is_blank))
}

impl Table {
    pub fn read(
        path: &Path,
        titles: &[&str],
        dialect: Dialect,
        max_rows: usize,
    ) -> Result<Self, Error> {
        Self::from_text(
            &path.display().to_string(),
            &text::read(path, text::MAX_FILE_BYTES)?,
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
        Self::from_text(name, &text, titles, dialect, max_rows)
    }

    /// The delimiter and the header are those under which one row holds the most of the expected
    /// `titles`.
    pub(crate) fn from_text(
        name: &str,
        text: &str,
        titles: &[&str],
        dialect: Dialect,
        max_rows: usize,
    ) -> Result<Self, Error> {
        let keys: std::collections::HashSet<String> =
            titles.iter().map(|title| column_key(title)).collect();
        let mut best = (0, b',', 0);
        for delimiter in DELIMITERS {
            let mut budget = 100_000_000_usize;
            for (position, (_, record)) in records(text, delimiter).take(MAX_TITLE_ROWS).enumerate()
            {
                let found = record
                    .iter()
                    .filter(|cell| {
                        cell.len() < 1000
                            && (keys.contains(&column_key(cell)) || keys.contains(&bare_key(cell)))
                    })
                    .count();
                best = if found > best.0 { (found, delimiter, position) } else { best };
                budget = budget.saturating_sub(record.as_slice().len());
                if budget == 0 || best.0 >= keys.len() {
                    break;
                }
            }
            if best.0 >= keys.len() {
                break;
            }
        }
        let (found, delimiter, position) = best;
        let start = HeaderPosition { delimiter, position };
        if found == 0 {
            let expected = titles.iter().take(8).copied().collect::<Vec<_>>().join(", ");
            return Err(Error(format!(
                "{name}: no header row found; expected one with {expected}"
            )));
        }
        // Counting first refuses an oversized table before any of it is kept.
        if text.bytes().filter(|&byte| byte == b'\n').count() > max_rows
            && start.body(text).nth(max_rows + 1).is_some()
        {
            return Err(Error(format!("{name}: it has more rows than the limit of {max_rows}")));
        }
        let empty = || Error(format!("{name}: the table is empty"));
        Self::in_parts(name, text, start, dialect, usize::MAX).next().ok_or_else(empty)?
    }

    /// A table as several of at most `rows` rows each, so that a long one need not be held whole.
    pub(crate) fn in_parts<'a>(
        name: &'a str,
        text: &'a str,
        start: HeaderPosition,
        dialect: Dialect,
        rows: usize,
    ) -> impl Iterator<Item = Result<Self, Error>> + 'a {
        let mut body = start.body(text).peekable();
        let (header, mut is_first) = (body.next(), true);
        std::iter::from_fn(move || {
            let (header_row, header) = header.as_ref()?;
            if !std::mem::take(&mut is_first) {
                body.peek()?;
            }
            let table = Self {
                name: name.to_owned(),
                delimiter: start.delimiter,
                dialect,
                header: header.iter().map(|cell| clean(cell).to_owned()).collect(),
                header_row: *header_row,
                rows: body.by_ref().take(rows).collect(),
            };
            Some(table.check_shape().map(|()| table))
        })
    }

    fn check_shape(&self) -> Result<(), Error> {
        if self.rows.is_empty() {
            return Err(self.header_error("there are no rows below the header"));
        }
        let width =
            self.header.iter().rposition(|title| !title.is_empty()).map_or(0, |last| last + 1);
        // Some programs end every row but the header with a delimiter.
        let is_even = self.rows.len() > 1
            && self.rows.iter().all(|(_, record)| record.len() == self.rows[0].1.len());
        for (row, (number, record)) in self.rows.iter().enumerate() {
            // An unquoted `1,200` pushes the cells after it along, even if only an empty one falls
            // off the end.
            let is_longer = record.len() > self.header.len();
            let beyond = || (width..record.len()).map(|column| self.cell(row, column));
            let spills = is_longer && (!is_even || beyond().any(|cell| !cell.is_empty()))
                || beyond().next().is_some_and(|cell| cell.parse::<f64>().is_ok());
            // A row that has lost a cell in the middle would shift its values into the wrong
            // columns.
            if spills || record.len() < width {
                let advice = if spills {
                    "put quotes around a value that holds the delimiter"
                } else {
                    "keep the delimiters of empty cells, and check for an unclosed quote"
                };
                return Err(Error(format!(
                    "{}: row {number} has {} cells, but the header has {width}: {advice}",
                    self.name,
                    record.len()
                )));
            }
            if record.as_slice().contains('\n')
                && let Some(column) = record.iter().position(|cell| {
                    cell.lines().skip(1).any(|line| {
                        line.bytes().filter(|&byte| byte == self.delimiter).count() + 1
                            >= width.max(2)
                    })
                })
            {
                return Err(self.error(
                    row,
                    column,
                    "a quote opens here and swallows the next rows: close it",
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

    pub fn header(&self) -> &[String] {
        &self.header
    }

    pub fn row_number(&self, row: usize) -> u64 {
        self.rows[row].0
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.rows[row].1.get(column).map_or("", clean)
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
        Error(format!(
            "{}: row {}, column {}{title}: {cause}",
            self.name,
            self.row_number(row),
            column + 1
        ))
    }

    pub fn empty_cell(&self, row: usize, column: usize) -> Error {
        self.error(row, column, "the cell is empty, but needs a number")
    }

    pub fn header_error(&self, cause: impl Display) -> Error {
        Error(format!("{}: row {}: {cause}", self.name, self.header_row))
    }
}
