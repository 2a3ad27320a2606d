//! The table of a paper on benchmarks: a row for each instance, and columns for each solver.

use itertools::Itertools;

use super::{gap_base, names};
use crate::analyse::Results;
use crate::analyse::per_instance::{InstanceResults, SolverResult, has_best_known};
use crate::analyse::statistics::Estimate;
use crate::report::table::latex::{COLUMN, COLUMN_GAP, LINES_A_PAGE, POINTS_PER_EM};
use crate::report::table::latex_text::Text;
use crate::support::escape::printable;

/// The width of both columns of the class `article`, in ems.
const PAGE: f64 = 55.0;
/// The LaTeX table shows at most this many solvers and instances. The CSV file has the rest.
const MAX_SOLVERS: usize = 24;
const MAX_INSTANCES: usize = 400;
/// The number of lines on a page that are not instances: two for titles, one for the mean gap, and
/// one for the last note.
const OTHER_LINES: usize = 4;
/// Bold digits are this much wider.
const BOLD_WIDTH: f64 = 1.15;
/// The width of the column of names, in ems. A longer name wraps.
const MAX_NAME_WIDTH: f64 = 14.0;
/// A time has at most this many decimals. Built-in heuristics take microseconds.
const MAX_TIME_DECIMALS: f64 = 6.0;

#[derive(Clone, Default)]
struct LatexCell {
    source: String,
    /// The cell's width, in ems.
    width: f64,
}

impl LatexCell {
    fn new(text: &str) -> Self {
        let text = Text::new(&printable(text));
        Self { source: text.source(false), width: text.width().max(0.0) }
    }

    /// A cell whose text wraps if it is wider than `room`.
    fn wrapped(text: &str, room: f64, alignment: &str) -> Self {
        let text = Text::new(&printable(text).replace('\n', " "));
        let width = room.max(text.least_width());
        match text.width() <= width {
            true => Self { source: text.source(false), width: text.width() },
            false => Self {
                source: format!("\\parbox[b]{{{width:.2}em}}{{{alignment} {}}}", text.source(true)),
                width,
            },
        }
    }

    fn bold_if(self, is_bold: bool) -> Self {
        match is_bold {
            true => Self {
                source: format!("\\textbf{{{}}}", self.source),
                width: self.width * BOLD_WIDTH,
            },
            false => self,
        }
    }

    fn marked(self, mark: Option<&str>) -> Self {
        const MARK_WIDTH: f64 = 0.5;
        let Some(mark) = mark else { return self };
        Self { source: format!("$^{{{mark}}}${}", self.source), width: self.width + MARK_WIDTH }
    }
}

/// The columns of one solver, or those that name the instance. Each has its title, and then a field
/// for each instance.
struct Group {
    name: LatexCell,
    columns: Vec<Vec<LatexCell>>,
    mean_gap: LatexCell,
}

fn width_of(columns: &[Vec<LatexCell>]) -> f64 {
    let widest = |column: &Vec<LatexCell>| column.iter().map(|it| it.width).fold(0.0, f64::max);
    columns.iter().map(|column| widest(column) + COLUMN_GAP).sum()
}

impl Group {
    fn width(&self) -> f64 {
        width_of(&self.columns).max(self.name.width.max(self.mean_gap.width) + COLUMN_GAP)
    }
}

/// Formats a column of costs. All get the same number of decimals: the fewest that show every cost
/// to the cent.
fn cost_fields(costs: &[Option<f64>]) -> Vec<LatexCell> {
    let decimals = |cost: f64| super::cost_text(cost).split_once('.').map_or(0, |it| it.1.len());
    with_decimals(costs, costs.iter().flatten().map(|&it| decimals(it)).max().unwrap_or(0))
}

/// Formats a column of times, with enough decimals to show two digits of the shortest time.
fn time_fields(times: &[Option<f64>]) -> Vec<LatexCell> {
    let shortest = times.iter().flatten().copied().filter(|&it| it > 0.0).fold(10.0, f64::min);
    with_decimals(times, (1.0 - shortest.log10().floor()).clamp(0.0, MAX_TIME_DECIMALS) as usize)
}

fn with_decimals(values: &[Option<f64>], decimals: usize) -> Vec<LatexCell> {
    let field = |value: &Option<f64>| value.map_or("−".into(), |it| format!("{it:.decimals$}"));
    values.iter().map(|value| LatexCell::new(&field(value))).collect()
}

fn titled(title: &str, fields: Vec<LatexCell>) -> Vec<LatexCell> {
    std::iter::once(LatexCell::new(title)).chain(fields).collect()
}

fn instance_group(results: &Results, all: &[InstanceResults]) -> Group {
    let names = names(results, all).into_iter();
    let names =
        names.map(|name| LatexCell::wrapped(&name, MAX_NAME_WIDTH, "\\raggedright")).collect();
    let mut columns = vec![titled("Instance", names)];
    if has_best_known(results) {
        let known = all.iter().map(|it| Some(it.best_known?.cost)).collect_vec();
        columns.push(titled("Best known", cost_fields(&known)));
    }
    Group { name: LatexCell::default(), columns, mean_gap: LatexCell::new("Mean gap (%)") }
}

fn solver_group(results: &Results, all: &[InstanceResults], solver: usize) -> Group {
    let configuration = &results.experiment.solvers[solver];
    let entries =
        all.iter().map(|it| it.entries.iter().find(|it| it.solver == solver)).collect_vec();
    let values =
        |of: fn(&SolverResult) -> Option<f64>| entries.iter().map(|it| of((*it)?)).collect_vec();
    let styled =
        |fields: Vec<LatexCell>,
         style: &dyn Fn(LatexCell, &SolverResult, &InstanceResults) -> LatexCell| {
            let rows = itertools::izip!(fields, &entries, all);
            rows.map(|(field, entry, instance)| match entry {
                Some(entry) => style(field, entry, instance),
                None => LatexCell::default(),
            })
            .collect()
        };
    let best = styled(cost_fields(&values(|it| it.runs.lowest_cost)), &|field, entry, instance| {
        let is_open = instance.best_known.is_some_and(|known| !known.is_proven);
        field.bold_if(entry.has_best_run).marked((entry.is_record && is_open).then_some("*"))
    });
    let mut columns = match configuration.runs_per_instance() {
        1 => vec![titled("Cost", best)],
        _ => {
            let means = styled(cost_fields(&values(|it| it.runs.cost)), &|field, entry, _| {
                let is_partial = entry.runs.cost.is_some() && entry.runs.unsolved > 0;
                field.bold_if(entry.has_best_mean).marked(is_partial.then_some("\\dagger"))
            });
            vec![titled("Best", best), titled("Mean", means)]
        }
    };
    let times = styled(time_fields(&values(|it| it.runs.seconds)), &|field, _, _| field);
    columns.push(titled("Time", times));
    // A mean over the solved instances alone would reward giving up.
    let gap =
        |entry: &Option<&SolverResult>| entry.filter(|it| it.runs.unsolved == 0).map(|it| it.gap);
    let gaps: Option<Vec<_>> = entries.iter().map(gap).collect();
    let gaps = gaps.and_then(|gaps| Estimate::of(&gaps.into_iter().flatten().collect_vec()));
    let mean_gap =
        gaps.map(|it| format!("{:.2}{}", it.mean, it.out_of(all.len()).count_if_partial()));
    let mean_gap = mean_gap.unwrap_or("-".into()).replace('-', "−");
    let name =
        LatexCell::wrapped(&configuration.label, width_of(&columns) - COLUMN_GAP, "\\centering");
    Group { name, columns, mean_gap: LatexCell::new(&mean_gap) }
}

/// The name and the text of a file for each page. Solvers that do not fit beside each other go on
/// further pages.
pub fn files(results: &Results, all: &[InstanceResults]) -> Vec<(String, String)> {
    let shown = &all[..all.len().min(MAX_INSTANCES)];
    let solvers =
        shown.iter().flat_map(|it| &it.entries).map(|it| it.solver).sorted().dedup().collect_vec();
    let is_cut = shown.len() < all.len() || solvers.len() > MAX_SOLVERS;
    let instances = instance_group(results, shown);
    let groups =
        solvers.iter().take(MAX_SOLVERS).map(|&it| solver_group(results, shown, it)).collect_vec();
    let mut bands: Vec<Vec<&Group>> = Vec::new();
    for group in &groups {
        match bands.last_mut().filter(|band| width(band) + group.width() <= PAGE) {
            Some(band) => band.push(group),
            None => bands.push(vec![&instances, group]),
        }
    }
    let rows = (1..=shown.len()).collect_vec();
    let pages =
        bands.iter().cartesian_product(rows.chunks(LINES_A_PAGE - OTHER_LINES)).collect_vec();
    let name = |page: usize| match page {
        0 => "per_instance.tex".to_owned(),
        _ => format!("per_instance-{}.tex", page + 1),
    };
    let file = |(page, &(band, rows)): (usize, &(&Vec<&Group>, &[usize]))| {
        let sequel = match page + 1 < pages.len() {
            true => Some(name(page + 1)),
            false => is_cut.then(|| "per_instance.csv".to_owned()),
        };
        let is_last = rows.last() == Some(&shown.len());
        (name(page), comment(results, band) + &tabular(band, rows, is_last, sequel))
    };
    pages.iter().enumerate().map(file).collect()
}

fn width(band: &[&Group]) -> f64 {
    band.iter().map(|group| group.width()).sum::<f64>() - COLUMN_GAP
}

fn comment(results: &Results, band: &[&Group]) -> String {
    format!(
        "% Results by instance. The best cost in each row is bold, and * marks one below the best \
         known.\n% A dagger marks a mean that leaves out runs without a solution. Times are mean \
         CPU seconds.\n% The gap is above {}, and is given only if every run has a solution.\n% \
         The table needs a line of {:.0} pt{}.\n",
        printable(gap_base(results)).replace('\n', " "),
        POINTS_PER_EM * width(band),
        if width(band) > COLUMN { ": in two columns, use table*" } else { "" }
    )
}

/// The indices in `rows` count from 1.
fn tabular(band: &[&Group], rows: &[usize], with_gaps: bool, sequel: Option<String>) -> String {
    let count: usize = band.iter().map(|group| group.columns.len()).sum();
    let row = |&row: &usize| {
        let mut fields = band.iter().flat_map(|it| &it.columns).map(|column| &column[row].source);
        fields.join(" & ") + " \\\\\n"
    };
    let spanning = |of: fn(&Group) -> &LatexCell| {
        let mut cells = band.iter().enumerate().map(|(index, group)| {
            let alignment = match index {
                0 => "@{}l",
                _ if index + 1 == band.len() => "c@{}",
                _ => "c",
            };
            format!(
                "\\multicolumn{{{}}}{{{alignment}}}{{{}}}",
                group.columns.len(),
                of(group).source
            )
        });
        cells.join(" & ") + " \\\\\n"
    };
    let (mut rules, mut end) = (String::new(), band[0].columns.len());
    for group in &band[1..] {
        rules += &format!("\\cmidrule(l){{{}-{}}}", end + 1, end + group.columns.len());
        end += group.columns.len();
    }
    let gaps = if with_gaps {
        format!("\\midrule\n{}", spanning(|it| &it.mean_gap))
    } else {
        String::new()
    };
    let sequel = sequel.map_or(String::new(), |file| {
        let words = LatexCell::new(&format!("Continued in {file}")).source;
        format!("\\multicolumn{{{count}}}{{@{{}}l@{{}}}}{{{words}}} \\\\\n")
    });
    format!(
        "\\begingroup\\footnotesize\\setlength{{\\tabcolsep}}{{{}em}}%\n\\noindent\\\
         begin{{tabular}}{{@{{}}l{}@{{}}}}\n\\toprule\n{}{rules}\n{}\\midrule\n{}{gaps}\\\
         bottomrule\n{sequel}\\end{{tabular}}\\endgroup%\n",
        COLUMN_GAP / 2.0,
        "r".repeat(count - 1),
        spanning(|it| &it.name),
        row(&0),
        rows.iter().map(row).collect::<String>()
    )
}
