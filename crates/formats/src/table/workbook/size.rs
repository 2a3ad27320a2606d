//! A few kilobytes of a workbook can stand for billions of cells, so sizes are checked before
//! anything is unpacked into memory.

use std::io::{BufReader, Read};

use quick_xml::events::{BytesStart, Event};

use super::archive::{Archive, damaged};

pub const MAX_UNPACKED_BYTES: u64 = 200_000_000;
/// The maximum number of cells in the rectangle from the first cell to the last non-empty one.
pub const MAX_CELLS: u64 = 4_000_000;

pub fn too_large() -> String {
    format!(
        "it is above the limit for workbooks of {MAX_CELLS} cells or {MAX_UNPACKED_BYTES} bytes \
         unpacked: save the sheet as CSV"
    )
}

/// Counts the cells and bytes that one step of reading has produced, and enforces the limits.
#[derive(Default)]
pub struct Budget {
    cells: u64,
    bytes: u64,
}

impl Budget {
    pub fn spend(&mut self, cells: usize, bytes_each: usize) -> Result<(), String> {
        self.cells = self.cells.saturating_add(cells as u64);
        self.bytes = self.bytes.saturating_add(cells.saturating_mul(bytes_each) as u64);
        if self.cells > MAX_CELLS || self.bytes > MAX_UNPACKED_BYTES {
            return Err(too_large());
        }
        Ok(())
    }
}

/// An archive's stated sizes may be false, so its contents are counted too.
pub fn check_unpacked_size(archive: &mut Archive) -> Result<(), String> {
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

/// Checks the size after repeats are expanded. OpenDocument lets a row or a cell say how often it
/// repeats, and calamine expands every sheet when it opens the file.
pub fn check_repeats(content: impl Read) -> Result<(), String> {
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
