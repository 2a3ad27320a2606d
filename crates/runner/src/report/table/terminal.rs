//! A table in the terminal.

use super::Table;

impl Table {
    pub fn terminal(&self, most: usize) -> String {
        let shown = self.first_rows(most);
        let columns: Vec<_> = shown.columns.iter().map(|it| (&*it.title, it.numeric)).collect();
        let rest = self.rows.len() - shown.rows.len();
        cdcsp_text::terminal_table(&columns, &shown.rows)
            + &if rest > 0 { format!("\n ... and {rest} more rows") } else { String::new() }
    }
}
