//! A table, and its forms for the terminal, Markdown, LaTeX and CSV.

use anyhow::Result;
use comfy_table::CellAlignment;
use polars::prelude::{Column, DataFrame};

use crate::analyse::estimate_columns;
use crate::analyse::numbers;
use crate::analyse::statistics::Estimate;
use crate::files::{inert, printable};

/// More rows than this are for the CSV file alone.
const MOST_ROWS: usize = 400;

#[derive(Clone)]
pub enum Cell {
    Text(String),
    Count(u64),
    /// A number, and how to show it.
    Number(Option<f64>, fn(f64) -> String),
    Estimate(Option<Estimate>, fn(f64) -> String),
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::Text(text.into())
    }
}

impl Cell {
    pub fn count(count: usize) -> Self {
        Self::Count(count as u64)
    }

    pub fn p(p: Option<f64>) -> Self {
        Self::Number(p, numbers::p_value)
    }

    pub fn estimate(estimate: Option<Estimate>) -> Self {
        Self::Estimate(estimate, numbers::significant)
    }

    pub fn ratio(estimate: Option<Estimate>) -> Self {
        Self::Estimate(estimate, numbers::ratio)
    }

    fn shown(&self) -> String {
        match self {
            Self::Text(text) => printable(text).replace('\n', " "),
            Self::Count(count) => count.to_string(),
            Self::Number(number, format) => number.map_or("-".into(), format),
            Self::Estimate(estimate, format) => {
                estimate.map_or("-".into(), |estimate| numbers::with_interval(estimate, *format))
            }
        }
    }
}

#[derive(Clone)]
pub struct Table {
    /// The stem of its files.
    pub name: &'static str,
    pub title: &'static str,
    pub caption: String,
    /// Each column's name in CSV, and its title elsewhere.
    pub columns: Vec<(String, String)>,
    pub rows: Vec<Vec<Cell>>,
}

/// A table as text, cut to a readable length.
#[derive(serde::Serialize)]
pub struct Shown {
    title: &'static str,
    caption: String,
    columns: Vec<Heading>,
    rows: Vec<Vec<String>>,
}

#[derive(serde::Serialize)]
struct Heading {
    title: String,
    numeric: bool,
    /// Holds sentences, which may wrap.
    prose: bool,
}

impl Table {
    pub fn new(name: &'static str, title: &'static str, caption: impl Into<String>, columns: &[(&str, &str)]) -> Self {
        Self {
            name,
            title,
            caption: caption.into(),
            columns: columns.iter().map(|&(key, title)| (key.into(), title.into())).collect(),
            rows: Vec::new(),
        }
    }

    /// The same table with only these columns.
    pub fn only(&self, keys: &[&str]) -> Self {
        let kept: Vec<usize> =
            keys.iter().filter_map(|key| self.columns.iter().position(|column| column.0 == *key)).collect();
        let rows = self.rows.iter().map(|row| kept.iter().map(|&column| row[column].clone()).collect()).collect();
        Self {
            columns: kept.iter().map(|&column| self.columns[column].clone()).collect(),
            rows,
            caption: self.caption.clone(),
            ..*self
        }
    }

    pub fn shown(&self) -> Shown {
        self.first_rows(MOST_ROWS)
    }

    fn first_rows(&self, most: usize) -> Shown {
        let rows: Vec<Vec<String>> =
            self.rows.iter().take(most).map(|row| row.iter().map(Cell::shown).collect()).collect();
        let heading = |(index, (_, title)): (usize, &(String, String))| {
            let numeric = self.rows.first().is_some_and(|row| !matches!(row[index], Cell::Text(_)));
            Heading { title: title.clone(), numeric, prose: !numeric && rows.iter().any(|row| row[index].len() > 48) }
        };
        let cut = if rows.len() < self.rows.len() {
            format!(" The first {most} of {} rows are shown; the CSV file has all.", self.rows.len())
        } else {
            String::new()
        };
        Shown {
            title: self.title,
            caption: format!("{}{cut}", self.caption),
            columns: self.columns.iter().enumerate().map(heading).collect(),
            rows,
        }
    }

    pub fn terminal(&self, most: usize) -> String {
        let shown = self.first_rows(most);
        let mut table = comfy_table::Table::new();
        table
            .load_preset("     --            ")
            .set_header(shown.columns.iter().map(|column| &column.title))
            .add_rows(&shown.rows);
        for (column, heading) in table.column_iter_mut().zip(&shown.columns) {
            column.set_cell_alignment(if heading.numeric { CellAlignment::Right } else { CellAlignment::Left });
        }
        let rest = self.rows.len() - shown.rows.len();
        table.trim_fmt() + &if rest > 0 { format!("\n ... and {rest} more rows") } else { String::new() }
    }

    pub fn markdown(&self) -> String {
        let escape = |text: &str| {
            text.chars()
                .flat_map(|character| {
                    "\\`*_[]<>|&~$#@".contains(character).then_some('\\').into_iter().chain([character])
                })
                .collect::<String>()
        };
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let shown = self.shown();
        let mut text = format!("**{}.** {}\n\n", shown.title, escape(&shown.caption));
        text += &line(shown.columns.iter().map(|column| escape(&column.title)).collect());
        text +=
            &line(shown.columns.iter().map(|column| if column.numeric { "---:" } else { "---" }.to_owned()).collect());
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

    /// A `tabular` that needs only the package booktabs.
    pub fn latex(&self) -> String {
        let line = |cells: &mut dyn Iterator<Item = &String>| {
            cells.map(|cell| latex_text(cell)).collect::<Vec<_>>().join(" & ") + " \\\\\n"
        };
        let shown = self.shown();
        let layout: String = shown
            .columns
            .iter()
            .map(|column| {
                if column.numeric {
                    "r"
                } else if column.prose {
                    "p{0.27\\linewidth}"
                } else {
                    "l"
                }
            })
            .collect();
        let mut text =
            format!("% {}. {}\n\\begin{{tabular}}{{{layout}}}\n\\toprule\n", shown.title, latex_text(&shown.caption));
        text += &line(&mut shown.columns.iter().map(|column| &column.title));
        text += "\\midrule\n";
        shown.rows.iter().for_each(|row| text += &line(&mut row.iter()));
        text + "\\bottomrule\n\\end{tabular}\n"
    }

    /// In full precision. An estimate becomes three columns.
    pub fn frame(&self) -> Result<DataFrame> {
        let mut columns = Vec::new();
        for (index, (key, _)) in self.columns.iter().enumerate() {
            let (mut texts, mut counts, mut numbers, mut estimates) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
            for row in &self.rows {
                match &row[index] {
                    Cell::Text(text) => texts.push((!text.is_empty()).then(|| inert(text).into_owned())),
                    Cell::Count(count) => counts.push(*count),
                    Cell::Number(number, _) => numbers.push(*number),
                    Cell::Estimate(estimate, _) => estimates.push(*estimate),
                }
            }
            match self.rows.first().map(|row| &row[index]) {
                Some(Cell::Count(_)) => columns.push(Column::new(key.into(), counts)),
                Some(Cell::Number(..)) => columns.push(Column::new(key.into(), numbers)),
                Some(Cell::Estimate(..)) => columns.extend(estimate_columns(
                    [&format!("{key}_mean"), &format!("{key}_low"), &format!("{key}_high")],
                    &estimates,
                )),
                _ => columns.push(Column::new(key.into(), texts)),
            }
        }
        Ok(DataFrame::new_infer_height(columns)?)
    }
}

fn latex_text(text: &str) -> String {
    let escape = |character: char| match character {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        // After a line break or a rule, these would be read as its argument. Two hyphens would become a dash.
        '[' | '*' | '(' | '-' | '`' => format!("{{{character}}}"),
        _ if character.is_ascii()
            || "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿČčŁłŠšŽž".contains(character) =>
        {
            character.into()
        }
        // pdfLaTeX stops at a character that it has no glyph for; XeLaTeX and LuaLaTeX do not.
        _ => format!("\\ifdefined\\Umathcode {character}\\else{{}}(U+{:04X})\\fi{{}}", u32::from(character)),
    };
    text.chars().map(escape).collect()
}
