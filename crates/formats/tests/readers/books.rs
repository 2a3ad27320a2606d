//! Writes small workbooks, with the features that spreadsheet programs use.

use std::io::{Cursor, Write};

use itertools::Itertools;
use zip::write::{SimpleFileOptions, ZipWriter};

/// One sheet, given as rows of cells between bars.
///
/// A cell is a text, a number, a number with its format as in `0.02@0%`, a formula with its stored
/// value as in `=7`, or a formula without one, `=`. `=""` is a formula whose result is an empty
/// text.
#[derive(Clone, Debug, Default)]
pub struct Book {
    rows: Vec<Vec<String>>,
    /// The first row and column of each merged range, from 0, and its height and width.
    pub merged: Vec<[usize; 4]>,
    pub hidden_rows: Vec<usize>,
    pub hidden_column: Option<usize>,
    /// A hidden sheet with other numbers comes first, and in Excel's format a chart before that.
    pub has_sheets_before: bool,
    /// The attributes of Excel's `calcPr`.
    pub calculation: &'static str,
}

enum Cell<'a> {
    Text(&'a str),
    Number { value: &'a str, format: &'a str, is_formula: bool },
    Uncalculated,
    EmptyResult,
}

fn cell(text: &str) -> Cell<'_> {
    let rest = text.trim_start_matches('=');
    let (value, format) = rest.split_once('@').unwrap_or((rest, ""));
    match text {
        "=" => Cell::Uncalculated,
        "=\"\"" => Cell::EmptyResult,
        _ if value.parse::<f64>().is_ok_and(f64::is_finite) => {
            Cell::Number { value, format, is_formula: rest != text }
        }
        _ => Cell::Text(text),
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

fn name(row: usize, column: usize) -> String {
    format!("{}{}", char::from(b'A' + column as u8), row + 1)
}

fn archive(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        let stored =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        archive.start_file(name, stored).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

impl Book {
    pub fn new(text: &str) -> Self {
        let rows = text.lines().map(|line| line.split('|').map(String::from).collect()).collect();
        Self { rows, ..Self::default() }
    }

    pub fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    pub fn both_formats(&self) -> [Vec<u8>; 2] {
        [self.xlsx(), self.ods()]
    }

    fn outdated() -> Self {
        Self::new("id|fixed_cost|variable_cost|max_capacity|demand\nOld|1|1|1|1")
    }

    pub fn xlsx(&self) -> Vec<u8> {
        let mut formats = vec![""];
        let (sheet, old) =
            (self.excel_sheet(&mut formats), Self::outdated().excel_sheet(&mut vec![""]));
        let numbered = || formats.iter().zip(164..).skip(1);
        let styles = format!(
            r#"<styleSheet><numFmts>{}</numFmts>
               <cellXfs><xf numFmtId="0"/>{}</cellXfs></styleSheet>"#,
            numbered()
                .map(|(code, id)| format!(
                    r#"<numFmt numFmtId="{id}" formatCode="{}"/>"#,
                    escaped(code)
                ))
                .join(""),
            numbered().map(|(_, id)| format!(r#"<xf numFmtId="{id}"/>"#)).join("")
        );
        let before = r#"<sheet name="Chart" r:id="c"/><sheet name="Old" state="hidden" r:id="o"/>"#;
        let book = format!(
            r#"<workbook><sheets>{}<sheet name="Plan" r:id="p"/></sheets><calcPr {}/></workbook>"#,
            if self.has_sheets_before { before } else { "" },
            self.calculation
        );
        let links = |links: &[[&str; 3]]| {
            let link = |[id, kind, target]: &[&str; 3]| {
                format!(
                    r#"<Relationship Id="{id}" Type="a/relationships/{kind}" Target="{target}"/>"#
                )
            };
            format!("<Relationships>{}</Relationships>", links.iter().map(link).join(""))
        };
        let sheets = [
            ["c", "chartsheet", "c.xml"],
            ["o", "worksheet", "o.xml"],
            ["p", "worksheet", "/xl/p.xml"],
        ];
        archive(&[
            ("_rels/.rels", &links(&[["b", "officeDocument", "xl/workbook.xml"]])),
            ("xl/workbook.xml", &book),
            ("xl/_rels/workbook.xml.rels", &links(&sheets)),
            ("xl/styles.xml", &styles),
            ("xl/c.xml", "<chartsheet/>"),
            ("xl/o.xml", &old),
            ("xl/p.xml", &sheet),
        ])
    }

    fn excel_sheet<'a>(&'a self, formats: &mut Vec<&'a str>) -> String {
        let hidden = |column: usize| {
            format!(r#"<cols><col min="{0}" max="{0}" hidden="1"/></cols>"#, column + 1)
        };
        let mut xml =
            format!("<worksheet>{}<sheetData>", self.hidden_column.map(hidden).unwrap_or_default());
        for (row, cells) in self.rows.iter().enumerate() {
            xml +=
                &format!(r#"<row r="{}" hidden="{}">"#, row + 1, self.hidden_rows.contains(&row));
            for (column, text) in cells.iter().enumerate().filter(|it| !it.1.is_empty()) {
                let rest = match cell(text) {
                    Cell::Text(text) => {
                        format!(r#"t="inlineStr"><is><t>{}</t></is>"#, escaped(text))
                    }
                    Cell::Number { value, format, is_formula } => {
                        formats.extend((!formats.contains(&format)).then_some(format));
                        let style = formats.iter().position(|it| *it == format).unwrap();
                        let formula = if is_formula { "<f>Z1</f>" } else { "" };
                        format!(r#"s="{style}">{formula}<v>{value}</v>"#)
                    }
                    Cell::Uncalculated => "><f>Z1</f><v/>".into(),
                    Cell::EmptyResult => r#"t="str"><f>Z1</f><v/>"#.into(),
                };
                xml += &format!(r#"<c r="{}" {rest}</c>"#, name(row, column));
            }
            xml += "</row>";
        }
        let merged = |&[row, column, height, width]: &[usize; 4]| {
            let last = name(row + height - 1, column + width - 1);
            format!(r#"<mergeCell ref="{}:{last}"/>"#, name(row, column))
        };
        format!(
            "{xml}</sheetData><mergeCells>{}</mergeCells></worksheet>",
            self.merged.iter().map(merged).join("")
        )
    }

    pub fn ods(&self) -> Vec<u8> {
        let old = self
            .has_sheets_before
            .then(|| Self::outdated().table(r#""Old" table:style-name="hidden""#));
        let content = format!(
            "<office:document-content><style:style style:name=\"hidden\">\
             <style:table-properties table:display=\"false\"/></style:style>{}{}\
             </office:document-content>",
            old.unwrap_or_default(),
            self.table("\"Plan\"")
        );
        archive(&[
            ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
            ("META-INF/manifest.xml", "<manifest:manifest/>"),
            ("content.xml", &content),
        ])
    }

    fn table(&self, name: &str) -> String {
        let visibility = |is_hidden| {
            format!(r#"table:visibility="{}""#, if is_hidden { "collapse" } else { "visible" })
        };
        let mut xml = format!("<table:table table:name={name}>");
        for column in 0..self.rows[0].len() {
            xml += &format!(
                "<table:table-column {}/>",
                visibility(self.hidden_column == Some(column))
            );
        }
        for (row, cells) in self.rows.iter().enumerate() {
            xml += &format!("<table:table-row {}>", visibility(self.hidden_rows.contains(&row)));
            for (column, text) in cells.iter().enumerate() {
                let area = self.merged.iter().find(|it| it[..2] == [row, column]);
                let [_, _, height, width] = area.unwrap_or(&[0, 0, 1, 1]);
                xml += &format!(
                    "<table:table-cell table:number-rows-spanned=\"{height}\" \
                     table:number-columns-spanned=\"{width}\" {}</table:table-cell>",
                    open_document_cell(text)
                );
            }
            xml += "</table:table-row>";
        }
        xml + "</table:table>"
    }
}

/// The rest of a cell's start tag, and its content. OpenDocument stores what a format shows.
fn open_document_cell(text: &str) -> String {
    const FORMULA: &str = r#"table:formula="of:=[.Z1]""#;
    match cell(text) {
        Cell::Text("") => ">".into(),
        Cell::Text(text) => {
            format!(r#"office:value-type="string"><text:p>{}</text:p>"#, escaped(text))
        }
        Cell::Uncalculated => format!("{FORMULA}>"),
        Cell::EmptyResult => format!("{FORMULA}><text:p/>"),
        Cell::Number { value, format, is_formula } => {
            let kind = if format == "0%" { "percentage" } else { "float" };
            let shown = match format.split('"').nth(1) {
                Some(text) if format.starts_with('"') => format!("{text}{value}"),
                Some(text) => format!("{value}{text}"),
                None if format == "00000" => format!("{value:0>5}"),
                None => value.into(),
            };
            let formula = if is_formula { FORMULA } else { "" };
            format!(
                r#"{formula} office:value-type="{kind}" office:value="{value}"
                   ><text:p>{shown}</text:p>"#
            )
        }
    }
}
