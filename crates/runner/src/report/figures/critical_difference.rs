//! Mean ranks, and the tests that tell them apart.

use cdcsp_charts::{Axis, Chart, Content, Panel, Scale};

use super::builder::Builder;
use crate::analyse::comparison::{MIN_UNTIED, MeanRanks};
use crate::analyse::pooled::Pool;
use crate::experiment::table_schemas;
use crate::report::table::{Cell, Table};
use crate::report::verdicts;
use crate::support::numbers::{listed, p_value, significant};

impl Builder<'_> {
    fn mean_ranks(&self) -> Option<MeanRanks> {
        Pool::new(self.results, self.cases().map(|(case, _)| case).collect())
            .mean_ranks(&self.solvers)
    }

    pub(super) fn critical_difference(&self) -> (Chart, String) {
        let ranks = self.mean_ranks();
        let panel = |ranks: &MeanRanks| Panel {
            title: String::new(),
            content: Content::Ranks { ranks: ranks.ranks.clone(), groups: ranks.groups() },
        };
        let mut chart = Chart::new(
            "Mean ranks by cost".into(),
            Axis::new("Mean rank (1 is best)", Scale::Linear),
            Axis::new("", Scale::Linear),
            self.solvers.iter().map(|&solver| self.solver(solver).label.clone()).collect(),
            vec![ranks.as_ref().map_or_else(|| Panel::points(Vec::new(), false), panel)],
        );
        let exceptions = ranks.iter().flat_map(MeanRanks::not_shown_by_bars).map(|test| {
            let [first, second] = test.solvers.map(|it| &self.solver(self.solvers[it]).label);
            format!(
                "{first} and {second} {}",
                if test.is_clear() { "differ" } else { "do not clearly differ" }
            )
        });
        let exceptions = Some(listed(exceptions, 3)).filter(|pairs| !pairs.is_empty());
        chart.notes.extend(exceptions.map(|pairs| format!("The bars cannot show that {pairs}.")));
        let test = match ranks.as_ref().and_then(|ranks| ranks.friedman) {
            Some((statistic, p)) => {
                format!(
                    "Friedman's statistic is {}, with p = {}.",
                    significant(statistic),
                    p_value(p)
                )
            }
            None => {
                chart
                    .notes
                    .push(format!("Nothing was tested, as a test needs {MIN_UNTIED} instances."));
                String::new()
            }
        };
        let caption = format!(
            "Mean ranks on the {} instances that all these solvers have run on. A run without a \
             solution ranks last. A bar joins solvers that do not differ significantly at 5% in \
             Wilcoxon's test with Holm's adjustment. That does not show that they are equal. \
             rank_tests.csv has every pair. {test}",
            ranks.map_or(0, |ranks| ranks.n)
        );
        (chart, caption.trim_end().to_owned())
    }

    /// This figure's rows of the table [`table_schemas::RANK_TESTS`].
    fn rank_tests(&self) -> Vec<Vec<Cell>> {
        let Some(ranks) = self.mean_ranks() else { return Vec::new() };
        let rows = ranks.pairs.iter().map(|test| {
            let mut row = vec![self.spec.name.as_str().into()];
            row.extend(test.solvers.map(|it| self.solver(self.solvers[it]).label.as_str().into()));
            row.push(Cell::count(ranks.n));
            row.extend(test.solvers.map(|it| Cell::Number(Some(ranks.ranks[it]), significant)));
            row.extend(verdicts::tally_cells(Some(&test.comparison)));
            row.extend([
                Cell::p(test.p),
                Cell::p(test.p_holm),
                verdicts::word(test.verdict).into(),
            ]);
            let (statistic, p) = ranks.friedman.unzip();
            row.extend([Cell::Number(statistic, significant), Cell::p(p)]);
            row
        });
        rows.collect()
    }
}

/// The tests behind these figures.
pub(super) fn table<'a>(figures: impl Iterator<Item = Builder<'a>>) -> Table {
    let caption = "Wilcoxon's signed-rank test of A against B, with Holm's adjustment over the \
                   pairs that do not tie everywhere. The verdict describes A, and is given only \
                   if Friedman's test is significant too.";
    let mut table = Table::of(&table_schemas::RANK_TESTS, caption);
    table.rows.extend(figures.flat_map(|figure| figure.rank_tests()));
    table
}
