//! A table's file as delimited text, whatever kind of file it is.

use std::path::{Path, PathBuf};

use super::sheet::SheetFacts;
use crate::error::{Error, Result};
use crate::{file, text};

pub struct Source {
    /// The file, and for a workbook its sheet, as in `book.xlsx#Sites`.
    pub name: String,
    pub text: String,
    /// Facts about a workbook's sheet that the text does not show.
    pub sheet: Option<SheetFacts>,
}

/// The file, and the sheet that follows its name as in `book.xlsx#Sites`.
pub fn split_sheet(path: &Path) -> (PathBuf, Option<String>) {
    let marks = path.to_str().filter(|_| !path.exists()).into_iter().flat_map(|name| {
        name.match_indices('#').map(move |(at, _)| (&name[..at], &name[at + 1..]))
    });
    let mut splits = marks.map(|(file, sheet)| (PathBuf::from(file), Some(sheet.to_owned())));
    splits.find(|(file, _)| file.is_file()).unwrap_or_else(|| (path.to_owned(), None))
}

impl Source {
    pub fn plain(name: impl Into<String>, text: String) -> Self {
        Self { name: name.into(), text, sheet: None }
    }

    /// Reads the file, and adds any assumptions to `notes`.
    pub fn read(path: &Path, notes: &mut Vec<String>) -> Result<Self> {
        let (file, sheet) = split_sheet(path);
        let (name, bytes) = (file.display().to_string(), file::read(&file, text::MAX_FILE_BYTES)?);
        #[cfg(feature = "workbooks")]
        if super::workbook::is_one(&bytes) {
            let (name, text, facts) =
                super::workbook::read(&name, &bytes, sheet.as_deref(), notes)?;
            return Ok(Self { name, text, sheet: Some(facts) });
        }
        if sheet.is_some() {
            return Err(Error::new("it is not a workbook, so it has no sheets").within(name));
        }
        let mut text = text::decode(bytes).map_err(|cause| Error(cause).within(&name))?;
        let after_brace = text.trim_start().strip_prefix('{');
        if after_brace.is_some_and(|rest| rest.trim_start().starts_with('"')) {
            text = super::geojson::to_table(&text, path, notes).map_err(|it| it.within(&name))?;
        }
        Ok(Self::plain(name, text))
    }

    /// Notes for the user about these columns below the header, if the table is in a workbook.
    pub fn notes(&self, header_row: u64, columns: &[usize]) -> Vec<String> {
        // The header's row number counts from 1, so it equals the index of the row below the
        // header.
        let notes = self.sheet.iter().flat_map(|it| it.notes(header_row as usize, columns));
        notes.map(|note| format!("In {}, {note}", self.name)).collect()
    }

    /// Adds other possible causes to an error about a workbook.
    pub fn explain(&self, error: Error) -> Error {
        let Some(sheet) = self.sheet.as_ref().filter(|_| error.0.starts_with(&self.name)) else {
            return error;
        };
        let formula = sheet.first_uncalculated().filter(|_| !error.0.contains("never calculated"));
        let causes = [
            formula.map(|cell| {
                format!("The cause may be that the formula in cell {cell} was never calculated")
            }),
            sheet.was_chosen.then(|| "To read another sheet, write FILE#SHEET".into()),
        ];
        Error(causes.into_iter().flatten().fold(error.0, |text, cause| format!("{text}. {cause}")))
    }
}
