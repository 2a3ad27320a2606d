//! A sheet of an `.ods` workbook. Calamine reads the values, and the XML is walked once more for
//! formats, formulas and what is hidden or merged.

use std::io::Cursor;
use std::ops::Range;

use calamine::{Data, Ods, Reader};

use super::archive::{Archive, Attributes, Node, damaged, walk};
use super::contents::Contents;
use super::number_format::NumberFormat;
use super::size::Budget;
use crate::table::sheet::Area;

/// A cell's element, which may stand for several equal cells.
struct Cell {
    columns: Range<usize>,
    has_formula: bool,
    has_type: bool,
    is_percent: bool,
    currency: Option<String>,
    /// The text of its first paragraph, if it has one.
    shown: Option<String>,
}

struct Walker {
    values: calamine::Range<Data>,
    contents: Contents,
    budget: Budget,
    /// The rows and the columns that the last row element and the last column element stand for.
    rows: Range<usize>,
    declared_columns: Range<usize>,
    next_column: usize,
    is_row_hidden: bool,
    cell: Option<Cell>,
    is_in_comment: bool,
}

pub fn read(
    book: &mut Ods<Cursor<&[u8]>>,
    archive: &mut Archive,
    sheet: &str,
) -> Result<Contents, String> {
    let mut walker = Walker {
        values: book.worksheet_range(sheet).map_err(damaged)?,
        contents: Contents::default(),
        budget: Budget::default(),
        rows: 0..0,
        declared_columns: 0..0,
        next_column: 0,
        is_row_hidden: false,
        cell: None,
        is_in_comment: false,
    };
    let mut is_in_sheet = false;
    walk(archive, "content.xml", |node| {
        match node {
            Node::Start("table", it) => is_in_sheet = it.is("name", &[sheet]),
            Node::End("table") => is_in_sheet = false,
            node if is_in_sheet => walker.visit(node)?,
            _ => {}
        }
        Ok(())
    })?;
    Ok(walker.contents)
}

/// The range from `start` that is as long as the attribute says.
fn extent(start: usize, attributes: Attributes, name: &str) -> Range<usize> {
    start..start.saturating_add(attributes.number(name).unwrap_or(1))
}

impl Walker {
    fn visit(&mut self, node: Node) -> Result<(), String> {
        let is_hidden = |it: Attributes| it.is("visibility", &["collapse", "filter"]);
        match node {
            Node::Start("table-column", it) => {
                let columns = extent(self.declared_columns.end, it, "number-columns-repeated");
                self.contents.facts.hidden_columns.extend(is_hidden(it).then(|| columns.clone()));
                self.declared_columns = columns;
            }
            Node::Start("table-row", it) => {
                self.rows = extent(self.rows.end, it, "number-rows-repeated");
                (self.next_column, self.is_row_hidden) = (0, is_hidden(it));
            }
            Node::Start("table-cell" | "covered-table-cell", it) => self.start_cell(it),
            Node::End("table-cell" | "covered-table-cell") => self.end_cell()?,
            Node::Start("annotation", _) => self.is_in_comment = true,
            Node::End("annotation") => self.is_in_comment = false,
            _ if self.is_in_comment => {}
            Node::Start("p", _) => {
                self.cell.iter_mut().for_each(|it| _ = it.shown.get_or_insert_default());
            }
            Node::Text(text) => {
                self.cell.iter_mut().flat_map(|it| &mut it.shown).for_each(|it| *it += text);
            }
            _ => {}
        }
        Ok(())
    }

    fn start_cell(&mut self, it: Attributes) {
        let rows = extent(self.rows.start, it, "number-rows-spanned");
        let columns = extent(self.next_column, it, "number-columns-spanned");
        if rows.len().saturating_mul(columns.len()) > 1 {
            self.contents.merged.push(Area { rows, columns });
        }
        let columns = extent(self.next_column, it, "number-columns-repeated");
        self.next_column = columns.end;
        self.cell = Some(Cell {
            columns,
            has_formula: it.text("formula").is_some(),
            has_type: it.text("value-type").is_some(),
            is_percent: it.is("value-type", &["percentage"]),
            currency: it.text("currency").map(String::from),
            shown: None,
        });
    }

    fn end_cell(&mut self) -> Result<(), String> {
        let Some(cell) = self.cell.take() else { return Ok(()) };
        let first = u32::try_from(self.rows.start).ok().zip(u32::try_from(cell.columns.start).ok());
        let data = first.and_then(|at| self.values.get_value(at)).unwrap_or(&Data::Empty);
        if *data == Data::Empty && !cell.has_formula {
            return Ok(());
        }
        self.budget.spend(self.rows.len().saturating_mul(cell.columns.len()), 0)?;
        let format = match (data, cell.shown.as_deref().unwrap_or("").trim()) {
            (Data::Float(value), shown) => {
                NumberFormat::from_shown(*value, shown, cell.is_percent, cell.currency.as_deref())
            }
            _ => NumberFormat::default(),
        };
        // A formula whose result is an empty text has an empty paragraph.
        let is_uncalculated =
            cell.has_formula && *data == Data::Empty && (cell.has_type || cell.shown.is_none());
        for row in self.rows.clone().take_while(|_| !cell.columns.is_empty()) {
            self.contents.facts.hidden_rows.extend(self.is_row_hidden.then_some(row));
            for at in cell.columns.clone().map(|column| (row, column)) {
                if is_uncalculated {
                    self.contents.add_uncalculated(at)?;
                    continue;
                }
                if cell.has_formula {
                    self.contents.mark_formula(at, data);
                }
                self.contents.add(at, data, &format)?;
            }
        }
        Ok(())
    }
}
