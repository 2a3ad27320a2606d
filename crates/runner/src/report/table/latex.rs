//! A table in LaTeX, for any width of line. It needs only the package booktabs.
//!
//! Widths are in ems of `\footnotesize`. Each column is at least as wide as its longest word. The
//! columns that can wrap share the remaining width.

use itertools::Itertools;

use super::latex_text::Text;
use super::{Cell, MAX_ROWS, Table};
use crate::support::escape::printable;

/// The widths of one column and of the whole text in the class `article`. Both are narrower than in
/// most journals.
pub const COLUMN: f64 = 26.5;
const PAGE: f64 = 40.0;
pub const POINTS_PER_EM: f64 = 8.5;
/// This many lines leave room for a caption on the same page.
pub const LINES_A_PAGE: usize = 50;
pub const COLUMN_GAP: f64 = 0.8;
/// A column wraps only if that saves at least `MIN_SAVING`. A column that wraps is at most
/// `MAX_COLUMN_WIDTH` wide.
const MIN_SAVING: f64 = 1.0;
const MAX_COLUMN_WIDTH: f64 = 28.0;

struct Column {
    is_numeric: bool,
    least: f64,
    /// How much extra width the column can use. If this is zero, the column does not wrap.
    wanted: f64,
}

struct Layout(Vec<Column>);

impl Layout {
    fn new(rows: &[Vec<Text>], numeric: &[bool]) -> Self {
        let widest = |column: usize, of: fn(&Text) -> f64| {
            rows.iter().map(|row| of(&row[column])).fold(0.0, f64::max)
        };
        let columns = |may_wrap: bool| {
            let column = |(column, &is_numeric): (usize, &bool)| {
                let (least, full) =
                    (widest(column, Text::least_width), widest(column, Text::width));
                match may_wrap && full > least + MIN_SAVING {
                    true => {
                        Column { is_numeric, least, wanted: full.min(MAX_COLUMN_WIDTH) - least }
                    }
                    false => Column { is_numeric, least: full, wanted: 0.0 },
                }
            };
            Self(numeric.iter().enumerate().map(column).collect())
        };
        Some(columns(false))
            .filter(|plain| plain.least() <= COLUMN)
            .unwrap_or_else(|| columns(true))
    }

    fn least(&self) -> f64 {
        self.0.iter().map(|column| column.least + COLUMN_GAP).sum::<f64>() - COLUMN_GAP
    }

    fn wanted(&self) -> f64 {
        self.0.iter().map(|column| column.wanted).sum()
    }

    /// The height of a row on the narrowest line that the table is meant for.
    fn lines(&self, row: &[Text]) -> usize {
        let line = if self.least() <= COLUMN { COLUMN } else { PAGE };
        let share = ((line - self.least()).max(0.0) / self.wanted()).min(1.0);
        let lines =
            |(text, column): (&Text, &Column)| text.lines(column.least + share * column.wanted);
        row.iter().zip(&self.0).map(lines).max().unwrap_or(1)
    }

    fn opening(&self) -> String {
        let column = |column: &Column| match (column.wanted > 0.0, column.is_numeric) {
            (true, _) => format!(
                "p{{\\dimexpr {:.2}em+\\spare*{:.0}/1000\\relax}}",
                column.least,
                (1000.0 * column.wanted / self.wanted()).floor()
            ),
            (false, true) => "r".into(),
            (false, false) => "l".into(),
        };
        let mut text = format!(
            "\\begingroup\\footnotesize\\setlength{{\\tabcolsep}}{{{}em}}%\n",
            COLUMN_GAP / 2.0
        );
        if self.wanted() > 0.0 {
            // The extra 0.1 em covers rounding errors.
            let (least, wanted) = (self.least() + 0.1, self.wanted() + 0.1);
            text += &format!("\\edef\\spare{{\\the\\dimexpr\\linewidth-{least:.2}em\\relax}}%\n");
            text += &format!("\\ifdim\\spare>{wanted:.2}em\\def\\spare{{{wanted:.2}em}}\\fi\n");
            text += "\\ifdim\\spare<0pt\\def\\spare{0pt}\\fi\n";
        }
        text + &format!(
            "\\noindent\\begin{{tabular}}{{@{{}}{}@{{}}}}\n",
            self.0.iter().map(column).join("")
        )
    }

    fn row(&self, row: &[Text]) -> String {
        let cell = |(text, column): (&Text, &Column)| match (column.wanted > 0.0, column.is_numeric)
        {
            (true, true) => format!("\\raggedleft {}", text.source(true)),
            (true, false) => format!("\\raggedright {}", text.source(true)),
            (false, _) => text.source(false),
        };
        // In a ragged cell, `\\` would only end its line.
        let end = if self.0.last().is_some_and(|it| it.wanted > 0.0) {
            "\\tabularnewline"
        } else {
            "\\\\"
        };
        format!("{} {end}\n", row.iter().zip(&self.0).map(cell).join(" & "))
    }
}

impl Table {
    /// If one number in a column needs an exponent, all its numbers get one, so that they are easy
    /// to compare.
    fn unify_notation(&self, texts: &mut [Vec<Text>]) {
        for column in 0..self.columns.len() {
            let mut numbers = (self.rows.iter().zip(&mut *texts))
                .filter(|(cells, _)| !matches!(cells[column], Cell::Text(_) | Cell::Count(_)))
                .map(|(_, texts)| &mut texts[column])
                .collect_vec();
            if numbers.iter().any(|it| it.has_exponent()) {
                numbers.iter_mut().for_each(|it| it.use_exponents());
            }
        }
    }

    /// The name and the text of a file for each page that the table fills.
    pub fn latex(&self) -> Vec<(String, String)> {
        let shown = self.shown();
        let header = shown.columns.iter().map(|column| Text::new(&column.title)).collect();
        let body = self.rows.iter().take(MAX_ROWS).map(|row| row.iter().map(Text::of).collect());
        let mut rows: Vec<Vec<Text>> = std::iter::once(header).chain(body).collect();
        self.unify_notation(&mut rows[1..]);
        let layout = Layout::new(&rows, &shown.columns.iter().map(|it| it.numeric).collect_vec());
        let (mut pages, mut used) = (Vec::<String>::new(), LINES_A_PAGE);
        for row in &rows[1..] {
            if used + layout.lines(row) > LINES_A_PAGE {
                pages.push(format!("{}\\midrule\n", layout.row(&rows[0])));
                used = layout.lines(&rows[0]);
            }
            used += layout.lines(row);
            pages.last_mut().into_iter().for_each(|page| *page += &layout.row(row));
        }
        let name = |page: usize| match page {
            1 => format!("{}.tex", self.name),
            _ => format!("{}-{page}.tex", self.name),
        };
        let comment = format!(
            "% {}. {}\n% After a mean comes its 95% interval. The table needs a line of {:.0} \
             pt{}.\n",
            shown.title,
            printable(&shown.caption).replace('\n', " "),
            POINTS_PER_EM * layout.least(),
            if layout.least() > COLUMN { ": in two columns, use table*" } else { "" }
        );
        let file = |(rows, page): (&String, usize)| {
            let rest = match page < pages.len() {
                true => Some(name(page + 1)),
                false => (self.rows.len() > MAX_ROWS).then(|| format!("{}.csv", self.name)),
            };
            let sequel = rest.map_or(String::new(), |file| {
                let words = Text::new(&format!("Continued in {file}")).source(false);
                format!("\\multicolumn{{{}}}{{@{{}}l@{{}}}}{{{words}}} \\\\\n", shown.columns.len())
            });
            let end = "\\end{tabular}\\endgroup%\n";
            (
                name(page),
                format!(
                    "{comment}{}\\toprule\n{rows}\\bottomrule\n{sequel}{end}",
                    layout.opening()
                ),
            )
        };
        pages.iter().zip(1..).map(file).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::numbers::significant;

    #[test]
    fn the_numbers_of_a_column_share_one_notation() {
        let mut table = Table::new("t", "", "", &[("a", "A"), ("b", "B"), ("c", "C")]);
        for (mixed, plain) in [(6.68e-6, 0.5), (0.000224, 0.000224), (-12.0, 12.0), (0.0, 0.0)] {
            let number = |value| Cell::Number(Some(value), significant);
            table.rows.push(vec!["1e5".into(), number(mixed), number(plain)]);
        }
        let latex = table.latex().remove(0).1.replace("{-}", "-");
        for row in ["6.68e-6 & 0.500", "2.24e-4 & 0.000224", "$-$1.20e1 & 12.0", "0 & 0"] {
            assert!(latex.contains(&format!("1e5 & {row} ")), "{latex}");
        }
    }
}
