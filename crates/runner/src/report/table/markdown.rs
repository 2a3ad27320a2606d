//! A table in Markdown.

use super::Table;

/// Escapes the characters that Markdown would read as formatting.
pub fn escape(text: &str) -> String {
    let backslash = |character: char| "\\`*_[]<>|&~$#@".contains(character).then_some('\\');
    text.chars().flat_map(|character| backslash(character).into_iter().chain([character])).collect()
}

impl Table {
    pub fn markdown(&self) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let shown = self.shown();
        let mut text = format!("**{}.** {}\n\n", shown.title, escape(&shown.caption));
        text += &line(shown.columns.iter().map(|column| escape(&column.title)).collect());
        text += &line(
            shown
                .columns
                .iter()
                .map(|column| if column.numeric { "---:" } else { "---" }.to_owned())
                .collect(),
        );
        for row in &shown.rows {
            text += &line(
                row.iter()
                    .zip(&shown.columns)
                    .map(|(cell, column)| if column.numeric { cell.clone() } else { escape(cell) })
                    .collect(),
            );
        }
        text
    }
}
