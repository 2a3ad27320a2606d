//! The tables of one experiment.

use super::caveats::start_up_note;
use super::table::{Cell, Table};
use crate::analyse::sensitivity::{self, RANKINGS};
use crate::analyse::t_tests::TTest;
use crate::analyse::tuning::{Tuning, pareto_front};
use crate::analyse::{Metric, Results};
use crate::experiment::Source;
use crate::experiment::parameters::setting_text;
use crate::experiment::table_schemas;
use crate::support::numbers::{listed, significant};

/// With more solvers than this, the report shows only the tests against the cheapest.
const ALL_TESTS_UP_TO: usize = 8;

pub fn summary(results: &Results) -> Table {
    let experiment = &results.experiment;
    let caption = format!(
        "Means with t-based 95% intervals. A ratio is to {} on the same instance; n counts the \
         instances that have one.{}",
        experiment.reference,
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
    let others = || (0..experiment.solvers.len()).filter(|&solver| solver != reference);
    let cheapest: Vec<Option<usize>> = (0..experiment.cases.len())
        .map(|case| results.lowest(case, others(), Metric::Ratio).map(|(solver, _)| solver))
        .collect();
    let caption = format!(
        "Two-sided paired t-tests of A minus B, with the 95% interval of the mean difference, \
         Holm's adjustment within each case and metric, and Wilcoxon's signed-rank test as a \
         cross-check.{}",
        if shows_all {
            ""
        } else {
            " Only cost ratios against the cheapest solver after the reference are shown; \
             t_tests.csv has the rest."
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
        ]
    }));
    table
}

pub fn tuning(results: &Results, tunings: &[Tuning]) -> Table {
    let experiment = &results.experiment;
    let caption = "The setting with the lowest mean cost ratio, those that a paired t-test (alpha \
                   0.05, unadjusted) cannot tell from it, and where the paper's tabu search \
                   stands, if the spec runs it: from the selected start, with the formula's list \
                   size and Equation 11. The best of many settings looks a little better than it \
                   is.";
    let mut table = Table::of(&table_schemas::TUNING, caption);
    table.rows.extend(tunings.iter().map(|tuning| {
        let standing = tuning.formula.as_ref().and_then(|formula| formula.standing);
        let rank = tuning
            .formula
            .as_ref()
            .map(|_| standing.map_or("not run".into(), |it| format!("{} of {}", it.rank, it.of)));
        vec![
            experiment.cases[tuning.case].label.as_str().into(),
            experiment.solvers[tuning.best].label.as_str().into(),
            Cell::ratio(tuning.ratio),
            Cell::count(tuning.as_good.len()),
            listed(
                tuning
                    .as_good
                    .iter()
                    .map(|&solver| setting_text(&experiment.solvers[solver].swept)),
                200,
            )
            .into(),
            tuning
                .formula
                .as_ref()
                .map(|formula| formula.setting.clone())
                .unwrap_or_default()
                .into(),
            rank.unwrap_or_default().into(),
            Cell::estimate(standing.map(|it| it.excess)),
            Cell::p(standing.and_then(|it| it.p)),
            tuning.flags.describe().into(),
        ]
    }));
    table
}

pub fn sensitivity(results: &Results) -> Table {
    let caption = "The paper's rankings under each setting of the generator. Holds: every paired \
                   95% interval is on the paper's side. Reversed: one is on the other side, even \
                   when widened for their number. Unclear: neither, or nearly all instances tie. \
                   Cases of 100 data centers or more count as large.";
    let mut table = Table::of(&table_schemas::SENSITIVITY, caption);
    for ((_, title), ranking) in table.columns[1..].iter_mut().zip(&RANKINGS) {
        *title = format!("{}: {}", ranking.claim, ranking.words);
    }
    for (variant, outcomes) in sensitivity::all(results) {
        table.rows.push(
            std::iter::once(variant.into())
                .chain(outcomes.map(|outcome| outcome.map_or("not tested", |it| it.name()).into()))
                .collect(),
        );
    }
    table
}

pub fn failures(results: &Results) -> Table {
    let mut table = Table::of(&table_schemas::FAILURES, "runs.csv names each one's instance.");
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
