//! One sheet of an Excel or OpenDocument workbook.
//!
//! A few kilobytes of either can stand for billions of cells, so sizes are checked before anything
//! is unpacked into memory.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use calamine::{Data, Ods, Reader, Xlsx};
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::number::{to_csv, unambiguous};
use crate::spelling::unknown;

const MAX_UNPACKED_BYTES: u64 = 200_000_000;
/// In the rectangle from the first cell to the last filled one.
const MAX_CELLS: u64 = 4_000_000;
const ADVICE: &str = "save the sheet as CSV";

/// A filled cell's row, column and text.
type Cell = (usize, usize, String);

/// Both formats are zip archives. A pipe is never looked into, as that would use up its start.
pub fn is_one(path: &Path) -> bool {
    let mut start = [0; 4];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"PK\x03\x04"
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("it is damaged, or no .xlsx or .ods workbook ({cause}): save it as CSV")
}

fn too_large() -> String {
    format!(
        "it is above the limit for workbooks of {MAX_CELLS} cells or {MAX_UNPACKED_BYTES} bytes \
         unpacked: {ADVICE}"
    )
}

/// The sheet as comma-separated text.
pub fn read(path: &Path, sheet: Option<&str>, notes: &mut Vec<String>) -> Result<String, String> {
    let open = || File::open(path).map(BufReader::new).map_err(damaged);
    let mut archive = ZipArchive::new(open()?).map_err(damaged)?;
    check_unpacked_size(&mut archive)?;
    let is_open_document = archive.by_name("content.xml").is_ok();
    let mut choose = |names: Vec<String>| {
        let Some(wanted) = sheet else {
            let first = names.first().ok_or_else(|| damaged("it has no sheet"))?;
            notes.extend((names.len() > 1).then(|| {
                format!(
                    "Of the sheets in {0}, the first is read: {first}. For another, write \
                     {0}#NAME.",
                    path.display()
                )
            }));
            return Ok(first.clone());
        };
        let found = names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase());
        found.cloned().ok_or_else(|| unknown("sheet", wanted, names.iter().map(String::as_str)))
    };
    let cells = if is_open_document {
        check_repeats(archive.by_name("content.xml").map_err(damaged)?)?;
        let mut book = Ods::new(open()?).map_err(damaged)?;
        let range = book.worksheet_range(&choose(book.sheet_names())?).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        range
            .used_cells()
            .map(|(row, column, data)| (top as usize + row, left as usize + column, text(data)))
            .collect()
    } else {
        let mut book = Xlsx::new(open()?).map_err(damaged)?;
        let name = choose(book.sheet_names())?;
        excel_cells(&mut book, &name)?
    };
    lay_out(cells)
}

/// An archive's stated sizes may be false, so its contents are counted too.
fn check_unpacked_size(archive: &mut ZipArchive<BufReader<File>>) -> Result<(), String> {
    let mut room = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let file = archive.by_index(index).map_err(damaged)?;
        if file.size() > room {
            return Err(too_large());
        }
        let size =
            std::io::copy(&mut file.take(room + 1), &mut std::io::sink()).map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

/// OpenDocument lets a row or a cell say how often it repeats, and calamine spells out every sheet
/// when it opens the file.
fn check_repeats(content: impl Read) -> Result<(), String> {
    let attribute = |tag: &BytesStart, name: &str| {
        let found = tag.try_get_attribute(name).ok()??;
        Some(found.value.parse::<u64>().unwrap_or(1))
    };
    let (mut reader, mut buffer) =
        (quick_xml::Reader::from_reader(BufReader::new(content)), Vec::new());
    let (mut rows, mut columns, mut repeats, mut width) = (0_u64, 0_u64, 1_u64, 0);
    let (mut earlier_sheets, mut cells, mut bytes) = (0_u64, 0, 0_u64);
    let (mut row_repeats, mut position) = (1, 0);
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer).map_err(damaged)?;
        // Whatever a repeated cell holds is copied.
        let length =
            reader.buffer_position() - std::mem::replace(&mut position, reader.buffer_position());
        let (tag, has_content) = match &event {
            Event::Eof => return Ok(()),
            Event::Start(tag) => (Some(tag), true),
            Event::Empty(tag) => (Some(tag), false),
            _ => (None, false),
        };
        let spaces = tag.and_then(|tag| attribute(tag, "text:c")).unwrap_or(0);
        match tag.map(|tag| (tag, tag.local_name().into_inner())) {
            Some((_, "table")) => {
                (earlier_sheets, cells, rows, width) = (earlier_sheets + cells, 0, 0, 0)
            }
            Some((tag, "table-row")) => {
                row_repeats = attribute(tag, "table:number-rows-repeated").unwrap_or(1);
                (rows, columns, repeats) = (rows.saturating_add(row_repeats), 0, 1);
            }
            Some((tag, "table-cell" | "covered-table-cell")) => {
                let count = attribute(tag, "table:number-columns-repeated").unwrap_or(1);
                (columns, repeats) = (columns.saturating_add(count), 1);
                if has_content
                    || ["office:value-type", "office:value", "office:string-value", "table:formula"]
                        .iter()
                        .any(|name| attribute(tag, name).is_some())
                {
                    (width, repeats) = (width.max(columns), count.saturating_mul(row_repeats));
                    cells = rows.saturating_mul(width);
                }
            }
            _ => {}
        }
        bytes = bytes.saturating_add(length.saturating_add(spaces).saturating_mul(repeats));
        if cells > MAX_CELLS - earlier_sheets || bytes > 2 * MAX_UNPACKED_BYTES {
            return Err(too_large());
        }
    }
}

fn excel_cells(book: &mut Xlsx<BufReader<File>>, sheet: &str) -> Result<Vec<Cell>, String> {
    let (mut reader, mut cells, mut bytes) =
        (book.worksheet_cells_reader(sheet).map_err(damaged)?, Vec::new(), 0);
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let ((row, column), text) = (cell.get_position(), text(&cell.get_value().clone().into()));
        // Many cells can refer to one long shared string.
        bytes += text.len() as u64;
        cells.extend((!text.is_empty()).then_some((row as usize, column as usize, text)));
        if cells.len() as u64 > MAX_CELLS || bytes > MAX_UNPACKED_BYTES {
            return Err(too_large());
        }
    }
    Ok(cells)
}

fn text(data: &Data) -> String {
    match data {
        Data::Float(number) => unambiguous(*number),
        // A date must not pass for its number of days.
        Data::DateTime(date) => format!("date {date}"),
        other => other.to_string(),
    }
}

fn lay_out(mut cells: Vec<Cell>) -> Result<String, String> {
    let extent = |of: fn(&Cell) -> usize| cells.iter().map(of).max().map_or(0, |last| last + 1);
    let (height, width) = (extent(|cell| cell.0), extent(|cell| cell.1));
    if (height as u64).saturating_mul(width as u64) > MAX_CELLS {
        return Err(too_large());
    }
    cells.sort_by_key(|cell| cell.0);
    let mut cells = cells.into_iter().peekable();
    Ok(to_csv((0..height).map(|row| {
        let mut texts = vec![String::new(); width];
        while let Some((_, column, text)) = cells.next_if(|cell| cell.0 == row) {
            texts[column] = text;
        }
        texts
    })))
}
