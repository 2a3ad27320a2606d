//! The tables of one experiment.

use super::caveats::start_up_note;
use super::table::{Cell, Table};
use super::verdicts;
use crate::analyse::comparison::Comparison;
use crate::analyse::t_tests::TTest;
use crate::analyse::tuning::{Formula, Tuning, pareto_front};
use crate::analyse::{Metric, Results};
use crate::experiment::parameters::setting_text;
use crate::experiment::table_schemas;
use crate::experiment::{Experiment, Source};
use crate::kinds::paper::TABU;
use crate::support::numbers::{listed, significant};

/// With more solvers than this, the report shows only the tests against the cheapest.
const ALL_TESTS_UP_TO: usize = 8;

pub fn summary(results: &Results) -> Table {
    let experiment = &results.experiment;
    let caption = format!(
        "Means with t-based 95% intervals. A ratio is to {} on the same instance; n counts the \
         instances that have one.{}",
        experiment.reference_name(),
        start_up_note(results)
    );
    let mut table = Table::of(&table_schemas::SUMMARY, caption);
    for (index, case) in experiment.cases.iter().enumerate() {
        let front = pareto_front(results, index, |_| true);
        table.rows.extend(results.of_case(index).map(|(solver, sample)| {
            vec![
                case.label.as_str().into(),
                experiment.solvers[solver].label.as_str().into(),
                Cell::count(sample.ratio.map_or(0, |ratio| ratio.n)),
                Cell::ratio(sample.ratio),
                Cell::estimate(sample.time),
                Cell::count(sample.proven),
                if front.contains(&solver) { "yes" } else { "" }.into(),
                sample.flags.describe().into(),
                Cell::estimate(sample.reported_time),
            ]
        }));
    }
    table
}

pub fn tests(results: &Results, comparisons: &[TTest]) -> Table {
    let experiment = &results.experiment;
    let shows_all = experiment.solvers.len() <= ALL_TESTS_UP_TO;
    let reference = experiment.reference_index();
    let others = || (0..experiment.solvers.len()).filter(|&solver| Some(solver) != reference);
    let cheapest: Vec<Option<usize>> = (0..experiment.cases.len())
        .map(|case| results.lowest(case, others(), Metric::Ratio).map(|(solver, _)| solver))
        .collect();
    let caption = format!(
        "Two-sided paired t-tests of A minus B, with the 95% interval of the mean difference, \
         Holm's adjustment within each case and metric, and Wilcoxon's signed-rank test as a \
         cross-check. The tests leave out runs without a solution, but A's wins, ties and losses \
         count them. Times that were not measured together are not tested.{}",
        if shows_all {
            ""
        } else {
            " The table shows only the tests of cost ratios against the cheapest solver other than \
             the reference; t_tests.csv has the rest."
        }
    );
    let mut table = Table::of(&table_schemas::T_TESTS, caption);
    let is_shown = |test: &&TTest| {
        shows_all
            || test.metric == Metric::Ratio
                && cheapest[test.case].is_some_and(|solver| test.solvers.contains(&solver))
    };
    table.rows.extend(comparisons.iter().filter(is_shown).map(|test| {
        vec![
            experiment.cases[test.case].label.as_str().into(),
            test.metric.name().into(),
            experiment.solvers[test.solvers[0]].label.as_str().into(),
            experiment.solvers[test.solvers[1]].label.as_str().into(),
            Cell::count(test.difference.map_or(0, |difference| difference.n)),
            Cell::estimate(test.difference),
            Cell::Number(test.t, significant),
            Cell::p(test.p),
            Cell::p(test.p_holm),
            Cell::p(test.p_wilcoxon),
            Cell::count(test.tally[0]),
            Cell::count(test.tally[1]),
            Cell::count(test.tally[2]),
        ]
    }));
    table
}

pub fn tuning(results: &Results, tunings: &[Tuning]) -> Table {
    let experiment = &results.experiment;
    let caption = "The table shows the setting with the lowest mean cost ratio, and the settings \
                   that are not clearly more expensive. That does not show that they are equal. \
                   The best of many settings looks a little better than it is, and the tests \
                   correct for that. The paper's formula means the paper's own tabu search, if \
                   the spec runs it: it uses the selected start heuristic, the formula's list \
                   size and Equation 11. It is compared with the best setting.";
    let mut table = Table::of(&table_schemas::TUNING, caption);
    table.rows.extend(tunings.iter().map(|tuning| {
        let formula = tuning.formula.as_ref();
        let comparison = formula.and_then(|formula| formula.comparison.as_ref());
        let rank = match formula {
            Some(formula) => format!("{} of {}", formula.rank, formula.of),
            None if experiment.solvers[tuning.best].kind == TABU => "not run".into(),
            None => String::new(),
        };
        let as_good = tuning.as_good().map(|it| setting_text(&experiment.solvers[it].swept));
        let count = |of: fn(&Comparison) -> usize| {
            Cell::Number(comparison.map(|it| of(it) as f64), |count| count.to_string())
        };
        vec![
            experiment.cases[tuning.case].label.as_str().into(),
            experiment.solvers[tuning.best].label.as_str().into(),
            Cell::ratio(tuning.ratio),
            Cell::count(tuning.as_good().count()),
            listed(as_good, 200).into(),
            formula.map_or(String::new(), |it| formula_setting(experiment, tuning.best, it)).into(),
            rank.into(),
            Cell::estimate(formula.map(|it| it.excess)),
            // The best setting ties with itself.
            Cell::p(formula.and_then(|_| comparison.map_or(Some(1.0), |it| it.p))),
            tuning.flags.describe().into(),
            count(|it| it.wins),
            count(|it| it.ties),
            count(|it| it.losses),
            comparison.map_or("", |it| verdicts::word(it.verdict)).into(),
        ]
    }));
    table
}

/// Names the paper's tabu search by its swept values, or by its label if it is not part of the
/// sweep.
pub fn formula_setting(experiment: &Experiment, best: usize, formula: &Formula) -> String {
    let solver = &experiment.solvers[formula.solver];
    match solver.name == experiment.solvers[best].name {
        true => setting_text(&solver.swept),
        false => solver.label.clone(),
    }
}

pub fn failures(results: &Results) -> Table {
    let mut table =
        Table::of(&table_schemas::FAILURES, "runs.csv names the instance of each of these runs.");
    let row = |((solver, cause), runs): (&(usize, String), &usize)| {
        vec![
            results.experiment.solvers[*solver].label.as_str().into(),
            Cell::count(*runs),
            cause.as_str().into(),
        ]
    };
    table.rows.extend(results.inventory.causes.iter().map(row));
    table
}

pub fn instances(results: &Results) -> Table {
    let columns = [
        ("case", "Case"),
        ("instances", "Instances"),
        ("seed", "Seed"),
        ("redraws", "Infeasible draws"),
        ("source", "Source"),
    ];
    let mut table =
        Table::new("instances", "Instances", "An infeasible draw is redrawn.", &columns);
    table.rows.extend(results.experiment.cases.iter().zip(&results.inventory.redraws).map(
        |(case, &redraws)| {
            let (seed, source) = match &case.source {
                Source::Generated(from) => (
                    from.seed.to_string(),
                    format!(
                        "generator version {}, county table SHA-256 {}",
                        from.generator_version, from.counties_hash
                    ),
                ),
                Source::Files(files) => {
                    (String::new(), listed(files.iter().map(|file| &file.name), 10))
                }
            };
            vec![
                case.label.as_str().into(),
                Cell::count(case.instances()),
                seed.into(),
                Cell::Count(redraws),
                source.into(),
            ]
        },
    ));
    table
}

pub fn provenance(results: &Results) -> Table {
    let columns = [
        ("runs", "Runs"),
        ("program_version", "cdcsp"),
        ("cbc_version", "CBC"),
        ("cpu_model", "CPU"),
        ("cores", "Cores"),
        ("jobs", "Jobs"),
        ("system", "System"),
    ];
    let mut table = Table::new(
        "provenance",
        "Provenance",
        format!(
            "Results format {}. experiment.json holds the resolved spec.",
            cdcsp_formats::version::FORMAT
        ),
        &columns,
    );
    table.rows.extend(results.inventory.machines.iter().map(|(machine, runs)| {
        let text = |text: &String| Cell::from(text.as_str());
        vec![
            Cell::count(*runs),
            text(&machine.program_version),
            text(&machine.cbc_version),
            text(&machine.cpu_model),
            Cell::count(machine.cores),
            Cell::count(machine.jobs),
            text(&machine.system),
        ]
    }));
    table
}
