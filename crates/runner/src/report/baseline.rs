//! The table and sentences on each solver against the baseline.

use itertools::Itertools;

use super::table::{Cell, Table};
use super::verdicts;
use crate::analyse::baseline::{BaselineComparison, chosen};
use crate::analyse::comparison::{Comparison, Test};
use crate::analyse::pooled::{self, Pool};
use crate::analyse::{Metric, Results};
use crate::experiment::table_schemas;
use crate::support::numbers::{listed, significant};

pub fn table(results: &Results, all: &[BaselineComparison]) -> Table {
    let experiment = &results.experiment;
    let caption = "Wins are the instances on which the solver does better than the baseline. A \
                   run without a solution loses to one with a solution. The difference is the \
                   solver's cost ratio minus the baseline's, in points, where both have one. The \
                   tests also count the runs without a solution. The verdict is based on the \
                   adjusted p, which corrects for using two tests and for the numbers of solvers \
                   and cases.";
    let mut table = Table::of(&table_schemas::BASELINE, caption);
    table.rows.extend(all.iter().map(|row| {
        let comparison = &row.comparison;
        let mut cells: Vec<Cell> = vec![
            experiment.solvers[row.baseline].label.as_str().into(),
            row.case.map_or("all", |case| &experiment.cases[case].label).into(),
            experiment.solvers[row.solver].label.as_str().into(),
        ];
        cells.extend(verdicts::tally_cells(Some(comparison)));
        cells.extend([Cell::count(row.unpaired), Cell::estimate(row.points_above)]);
        let Comparison { p, p_holm, p_rank, p_adjusted, verdict, .. } = *comparison;
        cells.extend([p, p_holm, p_rank, p_adjusted].map(Cell::p));
        cells.push(verdicts::word(verdict).into());
        cells
    }));
    table
}

/// A paragraph for each solver outside a sweep. The table has the other solvers.
pub fn sentences(results: &Results, all: &[BaselineComparison]) -> Vec<String> {
    let baseline = chosen(&results.experiment);
    let is_told = |row: &&BaselineComparison| {
        row.baseline == baseline && results.experiment.solvers[row.solver].swept.is_empty()
    };
    let told = || all.iter().filter(is_told);
    let paragraph = |overall: &BaselineComparison| {
        let by_case = told().filter(|row| row.solver == overall.solver && row.case.is_some());
        overall_sentences(results, overall) + &case_sentence(results, &by_case.collect_vec())
    };
    told().filter(|row| row.case.is_none()).map(paragraph).collect()
}

fn overall_sentences(results: &Results, row: &BaselineComparison) -> String {
    let (experiment, comparison) = (&results.experiment, &row.comparison);
    let [solver, baseline] =
        [row.solver, row.baseline].map(|solver| &experiment.solvers[solver].label);
    let paired = comparison.wins + comparison.ties + comparison.losses;
    let instances = match (paired, row.unpaired) {
        (1, 0) => "1 instance".into(),
        (_, 0) => format!("{paired} instances"),
        (_, unpaired) => format!("the {paired} of {} instances that both ran", paired + unpaired),
    };
    let gap = Pool::new(results, pooled::cases(results, false))
        .mean_of(row.solver, Metric::Ratio)
        // A mean over the solved runs only would make a solver with unsolved runs look too good.
        .filter(|_| {
            Some(row.baseline) != experiment.reference_index() && comparison.unsolved[0] == 0
        })
        .map(|ratio| {
            format!(
                ", {}% above {} on average{},",
                significant(100.0 * (ratio.mean - 1.0)),
                experiment.reference_name(),
                ratio.count_if_partial()
            )
        });
    format!(
        "{solver}{} against {baseline} on {instances}: {}. {}",
        gap.unwrap_or_default(),
        verdicts::tally(comparison),
        verdicts::sentences(comparison, Metric::Ratio, baseline)
    )
}

fn case_sentence(results: &Results, rows: &[&BaselineComparison]) -> String {
    if rows.len() < 2 {
        return String::new();
    }
    let phrase = |BaselineComparison { comparison, .. }: &BaselineComparison| {
        let by_ranks = comparison.decided_by == Some(Test::Ranks);
        let test = if by_ranks { " by the rank test" } else { "" };
        format!("{}{test}", verdicts::phrase(comparison, Metric::Ratio))
    };
    let part = |words: String| {
        let with = rows.iter().filter(|row| phrase(row) == words);
        let cases = with.filter_map(|row| row.case).collect_vec();
        match cases.len() == rows.len() {
            true => format!("{words} in each"),
            false => format!(
                "{words} at {}",
                listed(cases.iter().map(|&case| &results.experiment.cases[case].label), 4)
            ),
        }
    };
    format!(" By case: {}.", rows.iter().map(|row| phrase(row)).unique().map(part).join("; "))
}
