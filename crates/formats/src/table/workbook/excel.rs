//! A sheet of an `.xlsx` workbook. Calamine reads the values, but not which rows are hidden or
//! whether formulas were calculated, so the XML is walked once more for those.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, Xlsx};

use super::archive::{Archive, Attributes, Node, damaged, walk};
use super::contents::Contents;
use super::number_format::NumberFormat;
use super::size::Budget;
use crate::table::sheet::{Area, Position};

pub fn read(
    book: &mut Xlsx<Cursor<&[u8]>>,
    archive: &mut Archive,
    sheet: &str,
) -> Result<Contents, String> {
    let mut contents = Contents::default();
    let (path, calculation) = find_sheet(archive, sheet)?;
    contents.facts.doubt = match calculation {
        Calculation::Automatic => None,
        Calculation::Manual => Some("automatic calculation is turned off"),
        Calculation::Pending => Some("the program that wrote the file asks for a recalculation"),
    };
    let mut formulas = read_structure(archive, &path, &mut contents)?;
    let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    let codes = reader.styles().iter().map(|style| style.number_format.as_ref());
    let formats: Vec<NumberFormat> =
        codes.map(|it| NumberFormat::from_code(it.map_or("", |it| &it.format_code))).collect();
    let general = NumberFormat::default();
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        let (row, column) = cell.get_position();
        let (at, data) = ((row as usize, column as usize), Data::from(cell.get_value().clone()));
        if let Some(yields_text) = formulas.remove(&at) {
            // A library that cannot calculate formulas stores nothing or a zero, and asks for a
            // recalculation. Without that request, an empty text is a real result.
            let stored = if let Data::DateTime(it) = data {
                it.as_f64().to_string()
            } else {
                data.to_string()
            };
            let is_placeholder = match calculation {
                Calculation::Pending => ["", "0"].contains(&&*stored),
                _ => stored.is_empty() && !yields_text,
            };
            if is_placeholder {
                contents.add_uncalculated(at)?;
                continue;
            }
            contents.mark_formula(at, &data);
        }
        contents.add(at, &data, formats.get(style).unwrap_or(&general))?;
    }
    // The remaining cells lie in the range of an array formula, but the file has no entry for them.
    formulas.into_keys().try_for_each(|at| contents.add_uncalculated(at))?;
    Ok(contents)
}

#[derive(Clone, Copy)]
enum Calculation {
    Automatic,
    Manual,
    /// All formulas are to be calculated when the file is next opened.
    Pending,
}

/// The sheet's file in the archive, and the state of the workbook's formulas.
fn find_sheet(archive: &mut Archive, sheet: &str) -> Result<(String, Calculation), String> {
    let is_book =
        |it: Attributes| it.text("Type").is_some_and(|it| it.ends_with("/officeDocument"));
    // Calamine also opens an archive that does not say where its workbook is.
    let book = target(archive, "", is_book).unwrap_or_else(|_| "xl/workbook.xml".into());
    let (mut id, mut calculation) = (None, Calculation::Automatic);
    walk(archive, &book, |node| {
        match node {
            Node::Start("sheet", it) if id.is_none() && it.is("name", &[sheet]) => {
                id = it.text("id").map(String::from);
            }
            Node::Start("calcPr", it) if it.is_true("fullCalcOnLoad") => {
                calculation = Calculation::Pending;
            }
            Node::Start("calcPr", it) if it.is("calcMode", &["manual"]) => {
                calculation = Calculation::Manual;
            }
            _ => {}
        }
        Ok(())
    })?;
    let id = id.ok_or_else(|| damaged("a sheet has no file"))?;
    Ok((target(archive, &book, |it| it.is("Id", &[&id]))?, calculation))
}

/// Finds the wanted relationship of the file `owner`, and returns the file that it points to.
fn target(
    archive: &mut Archive,
    owner: &str,
    is_wanted: impl Fn(Attributes) -> bool,
) -> Result<String, String> {
    let (folder, name) = owner.split_at(owner.rfind('/').map_or(0, |at| at + 1));
    let mut found = None;
    walk(archive, &format!("{folder}_rels/{name}.rels"), |node| {
        if let Node::Start("Relationship", it) = node
            && is_wanted(it)
        {
            found = it.text("Target").map(String::from);
        }
        Ok(())
    })?;
    let found = found.ok_or_else(|| damaged("a relationship is missing"))?;
    Ok(found.strip_prefix('/').map_or_else(|| format!("{folder}{found}"), String::from))
}

/// Adds what is hidden or merged to `contents`. Returns the cells with a formula, and for each
/// whether its result is declared to be a text.
fn read_structure(
    archive: &mut Archive,
    path: &str,
    contents: &mut Contents,
) -> Result<BTreeMap<Position, bool>, String> {
    let (mut formulas, mut budget) = (BTreeMap::new(), Budget::default());
    // A row or a cell that does not state its position follows the previous one.
    let (mut next, mut cell, mut yields_text) = ((0_usize, 0_usize), (0, 0), false);
    let (mut is_in_cell, mut array) = (false, None::<Area>);
    walk(archive, path, |node| {
        match node {
            Node::Start("col", it) if it.is_true("hidden") => {
                let range = it.number("min").zip(it.number("max"));
                let columns = range.map(|(first, last)| first.saturating_sub(1)..last);
                contents.facts.hidden_columns.extend(columns);
            }
            Node::Start("row", it) => {
                next = (it.number("r").map_or(next.0, |it| it.saturating_sub(1)), 0);
                let is_hidden = it.is_true("hidden") || it.is("ht", &["0"]);
                contents.facts.hidden_rows.extend(is_hidden.then_some(next.0));
            }
            Node::End("row") => next.0 = next.0.saturating_add(1),
            Node::Start("c", it) => {
                cell = it.text("r").and_then(|it| position(&it)).unwrap_or(next);
                (next.1, yields_text, is_in_cell) = (cell.1 + 1, it.is("t", &["str"]), true);
                formulas.entry(cell).and_modify(|it| *it = yields_text);
            }
            Node::Start("f", it) if is_in_cell => {
                budget.spend(1, 0)?;
                formulas.insert(cell, yields_text);
                array = it.text("ref").filter(|_| it.is("t", &["array"])).and_then(|it| area(&it));
            }
            Node::End("c") => {
                is_in_cell = false;
                if let Some(Area { rows, columns }) = array.take() {
                    budget.spend(rows.len().saturating_mul(columns.len()), 0)?;
                    for at in rows.flat_map(|row| columns.clone().map(move |it| (row, it))) {
                        formulas.entry(at).or_insert(false);
                    }
                }
            }
            Node::Start("mergeCell", it) => {
                contents.merged.extend(it.text("ref").and_then(|it| area(&it)));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(formulas)
}

/// Parses a name such as `C3`.
fn position(name: &str) -> Option<Position> {
    const MAX_LETTERS: usize = 3;
    let (letters, digits) = name.split_at(name.find(|it: char| !it.is_ascii_alphabetic())?);
    let letters = (letters.len() <= MAX_LETTERS).then(|| letters.to_ascii_uppercase())?;
    let column = letters.bytes().fold(0, |sum, it| 26 * sum + usize::from(it - b'A') + 1);
    Some(((digits.parse::<u32>().ok()? as usize).checked_sub(1)?, column.checked_sub(1)?))
}

/// Parses a name such as `C3:D5`.
fn area(name: &str) -> Option<Area> {
    let (first, last) = name.split_once(':')?;
    let (first, last) = (position(first)?, position(last)?);
    let is_ordered = first.0 <= last.0 && first.1 <= last.1;
    is_ordered.then(|| Area { rows: first.0..last.0 + 1, columns: first.1..last.1 + 1 })
}
