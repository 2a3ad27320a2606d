//! One sheet of an Excel or OpenDocument workbook.

mod archive;
mod contents;
mod excel;
mod number_format;
mod open_document;
mod size;

use std::io::Cursor;

use calamine::{Ods, Reader, Sheet, SheetType, SheetVisible, Xlsx};

use super::sheet::SheetFacts;
use crate::error::{Error, Result};
use crate::spelling::unknown;
use archive::{Archive, damaged};

/// Whether the file is a workbook. Both formats are zip archives.
pub fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// Returns the name of the file and the sheet, the sheet as comma-separated text, and the facts
/// that this text does not show.
pub fn read(
    file: &str,
    bytes: &[u8],
    wanted: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<(String, String, SheetFacts)> {
    let (mut name, earlier_notes) = (file.to_owned(), notes.len());
    let mut read = || {
        let mut archive = Archive::new(Cursor::new(bytes)).map_err(damaged)?;
        size::check_unpacked_size(&mut archive)?;
        let mut choose = |sheets: &[Sheet]| {
            choose(file, sheets, wanted, notes).inspect(|sheet| name = format!("{file}#{sheet}"))
        };
        let contents = if archive.by_name("content.xml").is_ok() {
            size::check_repeats(archive.by_name("content.xml").map_err(damaged)?)?;
            let mut book = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
            let sheet = choose(book.sheets_metadata())?;
            open_document::read(&mut book, &mut archive, &sheet)?
        } else {
            let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
            let sheet = choose(book.sheets_metadata())?;
            excel::read(&mut book, &mut archive, &sheet)?
        };
        contents.lay_out()
    };
    let (text, facts) = read().map_err(|cause| Error(cause).within(&name))?;
    Ok((name, text, SheetFacts { was_chosen: notes.len() > earlier_notes, ..facts }))
}

/// The sheet that is `wanted`, or else the first visible one. A sheet that is only a chart does not
/// count.
fn choose(
    file: &str,
    sheets: &[Sheet],
    wanted: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<String, String> {
    let sheets: Vec<&Sheet> = sheets.iter().filter(|it| it.typ == SheetType::WorkSheet).collect();
    if let Some(wanted) = wanted {
        let found = sheets.iter().find(|it| it.name.to_lowercase() == wanted.to_lowercase());
        let names = sheets.iter().map(|it| it.name.as_str());
        return found.map(|it| it.name.clone()).ok_or_else(|| unknown("sheet", wanted, names));
    }
    let first = sheets.iter().find(|it| it.visible == SheetVisible::Visible).ok_or_else(|| {
        format!("it has no visible worksheet. To read a hidden one, write {file}#NAME")
    })?;
    notes.extend((sheets.len() > 1).then(|| {
        format!(
            "Of the sheets in {file}, the first visible one is read: {}. To read another, write \
             {file}#NAME.",
            first.name
        )
    }));
    Ok(first.name.clone())
}
