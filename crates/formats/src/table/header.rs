//! Finds a table's delimiter and header, and compares titles.

use std::cmp::Reverse;

use csv::{ReaderBuilder, StringRecord};

use super::cell::{is_missing, is_value};

/// The header must be within this many rows of the top.
const MAX_TITLE_ROWS: usize = 50;
const MAX_SEARCHED_BYTES: usize = 100_000;
/// These two limits are large enough for the rows of a very wide matrix.
const MAX_SHAPE_BYTES: usize = 30_000_000;
const MAX_SCORED_BYTES: usize = 100_000_000;
const MAX_TITLE_BYTES: usize = 1000;
const MAX_CAPTIONS: usize = 100;
const DELIMITERS: [u8; 4] = *b",;\t|";

/// Where a table starts in its text.
#[derive(Clone, Copy)]
pub struct HeaderPosition {
    pub(super) delimiter: u8,
    /// How many records come before the header.
    position: usize,
}

impl HeaderPosition {
    /// The first row of comma-separated text.
    pub const TOP: Self = Self { delimiter: b',', position: 0 };

    /// For each delimiter, the rows near the top that could be a header, with their non-empty
    /// cells.
    pub fn candidates(text: &str) -> impl Iterator<Item = (Self, Vec<String>)> {
        // With a wrong delimiter, everything after a quote can become one huge cell. So the text is
        // cut first.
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

    /// Finds the delimiter and the row that give the most titles. The search ends at a row that has
    /// `enough` titles.
    pub fn with_most(text: &str, is_title: impl Fn(&str) -> bool, enough: usize) -> Option<Self> {
        let (mut most, mut best) = (0, None);
        for delimiter in DELIMITERS {
            let mut budget = MAX_SCORED_BYTES;
            for (position, (_, record)) in records(text, delimiter).take(MAX_TITLE_ROWS).enumerate()
            {
                let titles =
                    record.iter().filter(|it| it.len() < MAX_TITLE_BYTES && is_title(clean(it)));
                let found = titles.count();
                if found > most {
                    (most, best) = (found, Some(Self { delimiter, position }));
                }
                if most >= enough {
                    return best;
                }
                budget = budget.saturating_sub(record.as_slice().len());
                if budget == 0 {
                    break;
                }
            }
        }
        best
    }

    /// Finds the header of a table whose titles are not known. It is the first row that is about as
    /// full as any row, and that has numbers or missing values below its titles.
    pub fn by_shape(text: &str) -> Option<Self> {
        let top = &text[..text.floor_char_boundary(MAX_SHAPE_BYTES)];
        let filled = |row: &StringRecord| row.iter().filter(|it| !clean(it).is_empty()).count();
        let under = |delimiter| {
            let rows = records(top, delimiter).take(MAX_TITLE_ROWS).map(|it| it.1).enumerate();
            let rows: Vec<_> = rows.filter(|(_, row)| filled(row) > 0).collect();
            let width = rows.iter().map(|(_, row)| filled(row)).max()?;
            let is_header = |header: &StringRecord, below: &StringRecord| {
                let mut cells = header.iter().zip(below).map(|it| (clean(it.0), clean(it.1)));
                let holds_data = |(title, cell): (&str, &str)| {
                    !title.is_empty() && (is_value(cell) || width > 1 && is_missing(cell))
                };
                // A matrix's corner may be empty.
                filled(header) + 1 >= width && header.len() >= width && cells.any(holds_data)
            };
            let position = rows.windows(2).find(|it| is_header(&it[0].1, &it[1].1))?[0].0;
            Some((Self { delimiter, position }, width))
        };
        let found = DELIMITERS.into_iter().filter_map(under);
        found.min_by_key(|&(start, width)| (start.position, Reverse(width))).map(|it| it.0)
    }

    /// As [`Self::by_shape`], but an equally full row directly above is taken instead. A header is
    /// otherwise passed over if the row below it has a faulty number, and that row would be lost.
    pub fn of_first_full_row(text: &str) -> Option<Self> {
        let mut start = Self::by_shape(text)?;
        let rows = records(text, start.delimiter).take(start.position + 1).map(|it| it.1);
        let rows: Vec<StringRecord> = rows.collect();
        // The first cell may be a matrix's empty corner.
        let filled =
            |row: &StringRecord| row.iter().skip(1).filter(|it| !clean(it).is_empty()).count();
        // A caption in merged cells has the same text in each.
        let is_caption = |row: &StringRecord| row.iter().all(|it| Some(it) == row.get(0));
        let width = filled(rows.last()?).max(1);
        let above = rows.iter().rev().skip(1);
        start.position -= above.take_while(|it| filled(it) >= width && !is_caption(it)).count();
        Some(start)
    }

    /// The non-empty cells above the header.
    pub(super) fn captions(self, text: &str) -> Vec<String> {
        let above: Vec<_> = records(text, self.delimiter).take(self.position).collect();
        let cells = above.iter().flat_map(|it| &it.1).map(clean).filter(|it| !it.is_empty());
        cells.take(MAX_CAPTIONS).map(String::from).collect()
    }

    pub fn is_top(self) -> bool {
        self.position == 0
    }

    /// The non-empty records, starting with the header.
    pub(super) fn body(self, text: &str) -> impl Iterator<Item = (u64, StringRecord)> {
        let all = records(text, self.delimiter).skip(self.position);
        all.filter(|(_, record)| record.iter().any(|cell| !clean(cell).is_empty()))
    }
}

/// A title in lower case, with one underscore for each run of spaces and punctuation. `Max.
/// Capacity` becomes `max_capacity`.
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

/// Removes the spaces around a cell. It also removes quotes that the CSV parser missed because a
/// space followed the delimiter.
pub(super) fn clean(cell: &str) -> &str {
    let is_blank =
        |character: char| character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}');
    let trimmed = cell.trim_matches(is_blank);
    let unquoted = trimmed
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|_| cell.starts_with(' '));
    unquoted.map_or(trimmed, |inner| inner.trim_matches(is_blank))
}
