//! The keys of `[style]`, which a `[[figure]]` takes too.

use anyhow::{Result, bail};
use cdcsp_charts::style::{FONT_POINTS, MILLIMETRES, NotesPlace, RANGE_ADVICE, Style, is_range};

use crate::support::document::Section;

pub const KEYS: [&str; 9] = [
    "title",
    "width_mm",
    "height_mm",
    "font_pt",
    "x_label",
    "y_label",
    "x_range",
    "y_range",
    "notes",
];

pub fn of_spec(spec: &Section) -> Result<Style> {
    match spec.sections("style")?.as_slice() {
        [] => Ok(Style::default()),
        [section] => section.allow(KEYS).and_then(|()| read(section)),
        _ => bail!(spec.error("style", "give one [style] table; a [[figure]] takes the same keys")),
    }
}

pub fn read(section: &Section) -> Result<Style> {
    let length = |key| section.number_within(key, *MILLIMETRES.start(), *MILLIMETRES.end());
    let text = |key| match section.optional::<String>(key)? {
        Some(text) if text.is_empty() => Ok(Some(text)),
        _ => section.name(key),
    };
    let range = |key| match section.optional::<Vec<f64>>(key)?.map(<[f64; 2]>::try_from) {
        None => Ok(None),
        Some(Ok(ends)) if is_range(&ends) => Ok(Some(ends)),
        Some(_) => Err(section.error(key, format!("{RANGE_ADVICE}, such as [1, 1.05]"))),
    };
    let notes = match section.optional::<String>("notes")?.as_deref() {
        None => None,
        Some("figure") => Some(NotesPlace::Figure),
        Some("caption") => Some(NotesPlace::Caption),
        Some(_) => bail!(section.error("notes", "give \"figure\" or \"caption\"")),
    };
    Ok(Style {
        title: text("title")?,
        width_mm: length("width_mm")?,
        height_mm: length("height_mm")?,
        font_pt: section.number_within("font_pt", *FONT_POINTS.start(), *FONT_POINTS.end())?,
        x_label: text("x_label")?,
        y_label: text("y_label")?,
        x_range: range("x_range")?,
        y_range: range("y_range")?,
        notes,
    })
}
