//! Tables as CSV, and in a terminal.

use comfy_table::CellAlignment;

use crate::escape::inert;

/// comfy-table's notation for a line under the header, and no other borders.
const RULED_HEADER: &str = "     --            ";

/// One value of a CSV row.
#[derive(Clone, Copy, Debug)]
pub enum Field<'a> {
    /// Text, which a spreadsheet will not run as a formula.
    Text(&'a str),
    /// A whole number.
    Count(u64),
    /// A number in full precision. `None` is left blank.
    Number(Option<f64>),
}

impl Field<'_> {
    fn written(self) -> String {
        match self {
            Self::Text(text) => inert(text).into_owned(),
            Self::Count(count) => count.to_string(),
            Self::Number(Some(number)) => zmij::Buffer::new().format(number).to_owned(),
            Self::Number(None) => String::new(),
        }
    }
}

/// A CSV file with this header and these rows.
pub fn csv<'a>(header: &[&'a str], rows: impl IntoIterator<Item = Vec<Field<'a>>>) -> String {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    let header = header.iter().copied().map(Field::Text).collect();
    for row in std::iter::once(header).chain(rows) {
        // A flexible writer into memory cannot fail.
        _ = writer.write_record(row.into_iter().map(Field::written));
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

/// A table in aligned columns. Each column is given by its title, and by whether it holds numbers.
pub fn terminal_table(columns: &[(&str, bool)], rows: &[Vec<String>]) -> String {
    let mut table = comfy_table::Table::new();
    table.load_preset(RULED_HEADER).set_header(columns.iter().map(|it| it.0)).add_rows(rows);
    for (column, &(_, is_numeric)) in table.column_iter_mut().zip(columns) {
        let alignment = if is_numeric { CellAlignment::Right } else { CellAlignment::Left };
        column.set_cell_alignment(alignment);
    }
    table.trim_fmt()
}

#[cfg(test)]
mod tests {
    use super::Field::{Count, Number, Text};
    use super::*;

    #[test]
    fn csv_quotes_text_and_disarms_formulas_but_not_negative_numbers() {
        let rows = [vec![Text("=1+1"), Number(Some(-2.0))], vec![Text("a, \"b\""), Count(3)]];
        assert_eq!(csv(&["id", "x"], rows), "id,x\n'=1+1,-2.0\n\"a, \"\"b\"\"\",3\n");
    }
}
