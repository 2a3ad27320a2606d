//! The steps of the paper's selection, and the standings of its candidates and members.

use itertools::Itertools;

use super::table::{Cell, Table};
use super::{leaders, verdicts};
use crate::analyse::comparison::{Test, Verdict};
use crate::analyse::pooled::{self, Pool};
use crate::analyse::selection::Selection;
use crate::analyse::selection::paper::SelectionStep;
use crate::analyse::selection::portfolio::Portfolio;
use crate::analyse::t_tests::TTest;
use crate::analyse::{Metric, Results};
use crate::experiment::members::MemberFile;
use crate::experiment::table_schemas;
use crate::support::numbers::{self, listed};

/// A paragraph for each case that says which heuristics were kept, and why.
pub fn reasons(results: &Results, selection: &Selection) -> Vec<String> {
    let paragraph = |(case, [cost, time]): &(usize, [SelectionStep; 2])| {
        let mean = |step: &SelectionStep, metric| {
            results
                .sample(*case, step.leader)
                .and_then(|sample| sample.estimate(metric))
                .map_or(f64::NAN, |estimate| estimate.mean)
        };
        let on_time = match time.is_timed_apart {
            true => "Their times were not measured together, so they are not compared.".into(),
            false => format!(
                "Fastest of those: {} ({} s){}",
                selection.name(time.leader),
                numbers::significant(mean(time, Metric::Seconds)),
                outcome(selection, time, Metric::Seconds)
            ),
        };
        format!(
            "{}\n  Cheapest: {} (ratio {}){}{}\n  {on_time}\n  Kept: {}.",
            results.experiment.cases[*case].label,
            selection.name(cost.leader),
            numbers::ratio(mean(cost, Metric::Ratio)),
            outcome(selection, cost, Metric::Ratio),
            leaders::left_out(results, *case, &cost.rivals),
            listed(time.kept.iter().map(|&solver| selection.name(solver)), 49)
        )
    };
    selection.paper.cases.iter().map(paragraph).collect()
}

/// The rest of the sentence after the name of a step's leader, and any further sentence.
fn outcome(selection: &Selection, step: &SelectionStep, metric: Metric) -> String {
    let p_of = |test: &TTest| if selection.rule.holm { test.p_holm } else { test.p };
    let contenders = step.tests.iter().zip(&step.rivals).filter(|(_, it)| !it.has_solved_less);
    let kept = contenders.clone().filter(|(_, it)| step.kept.contains(&it.solver)).collect_vec();
    if contenders.count() == 0 {
        return ".".into();
    } else if kept.is_empty() {
        return "; by the t-test, it is significantly better than every other candidate.".into();
    } else if kept.iter().all(|(test, _)| p_of(test).is_none()) {
        return "; nothing was tested, because a t-test needs at least 2 instances.".into();
    }
    let mut names = kept.iter().map(|(test, rival)| {
        let p = p_of(test).map_or("-".into(), numbers::p_value);
        format!(
            "{} (p = {p}; {})",
            selection.name(rival.solver),
            verdicts::tally(&rival.comparison)
        )
    });
    let mut text =
        format!("; the t-test finds no significant difference from {}.", names.join(", "));
    let beaten = kept.iter().filter(|(_, it)| it.comparison.decided_by == Some(Test::Ranks));
    let beaten = beaten.filter(|(_, it)| it.comparison.verdict == Verdict::Better).collect_vec();
    if let Some((_, first)) = beaten.first() {
        text += &format!(
            " The rank test, which this procedure does not use, shows that it is {} than {}.",
            verdicts::phrase(&first.comparison, metric),
            listed(beaten.iter().map(|(_, rival)| selection.name(rival.solver)), 49)
        );
    }
    text
}

pub fn steps(results: &Results, selection: &Selection) -> Table {
    let caption = "Step 1 tests each heuristic's cost ratio against that of the cheapest \
                   heuristic. Step 2 tests the time of each kept heuristic against that of the \
                   fastest. A heuristic that solved fewer runs than the leader is dropped, \
                   whatever its test says.";
    let mut table = Table::of(&table_schemas::SELECTION, caption);
    for (case, steps) in &selection.paper.cases {
        for (index, (step, metric)) in
            steps.iter().zip([Metric::Ratio, Metric::Seconds]).enumerate()
        {
            for test in std::iter::once(None).chain(step.tests.iter().map(Some)) {
                let solver = test.map_or(step.leader, |test| test.solvers[0]);
                let estimate =
                    results.sample(*case, solver).and_then(|sample| sample.estimate(metric));
                let tally = test.map_or([0; 3], |test| test.tally);
                table.rows.push(vec![
                    results.experiment.cases[*case].label.as_str().into(),
                    Cell::count(index + 1),
                    selection.name(solver).into(),
                    if metric == Metric::Ratio {
                        Cell::ratio(estimate)
                    } else {
                        Cell::estimate(estimate)
                    },
                    Cell::Number(test.and_then(|test| test.t), numbers::significant),
                    Cell::p(test.and_then(|test| test.p)),
                    Cell::p(test.and_then(|test| test.p_holm)),
                    if test.is_none() {
                        "leader"
                    } else if step.kept.contains(&solver) {
                        "kept"
                    } else {
                        "dropped"
                    }
                    .into(),
                    Cell::count(tally[0]),
                    Cell::count(tally[1]),
                    Cell::count(tally[2]),
                ]);
            }
        }
    }
    table
}

pub fn standings(results: &Results, selection: &Selection) -> Table {
    let caption = "Every heuristic, ranked on the holdout instances, which the selection did not \
                   see. Means are over all cases.";
    let mut table = Table::of(&table_schemas::STANDINGS, caption);
    let pools = [false, true].map(|holdout| Pool::new(results, pooled::cases(results, holdout)));
    let mean = |solver: usize, holdout: bool, metric: Metric| {
        pools[usize::from(holdout)].mean_of(solver, metric)
    };
    let (pool, _) = selection.judging_pool();
    let ranks = selection.candidates.iter().map(|&it| (pool.rank(pool.runs_of(it)), it));
    let ranked = ranks.sorted_by_key(|&(rank, _)| rank).collect_vec();
    table.rows.extend(ranked.iter().map(|&(rank, solver)| {
        let flags: crate::analyse::Flags = (0..results.experiment.cases.len())
            .filter_map(|case| results.sample(case, solver))
            .map(|sample| sample.flags)
            .sum();
        vec![
            Cell::count(1 + ranked.partition_point(|other| other.0 < rank)),
            selection.name(solver).into(),
            if solver == selection.start {
                "start"
            } else if selection.members.contains(&solver) {
                "member"
            } else {
                ""
            }
            .into(),
            Cell::ratio(mean(solver, true, Metric::Ratio)),
            Cell::ratio(mean(solver, false, Metric::Ratio)),
            Cell::estimate(mean(solver, false, Metric::Seconds)),
            flags.describe().into(),
        ]
    }));
    table
}

pub fn contributions(results: &Results, selection: &Selection) -> Table {
    let caption = "The table shows how often each member is cheaper than all other members, and \
                   how much the mean cost ratio would rise without it. Both are measured on the \
                   holdout instances.";
    let mut table = Table::of(&table_schemas::CONTRIBUTIONS, caption);
    let pool = Pool::new(results, pooled::cases(results, true));
    table.rows.extend(selection.members.iter().map(|&member| {
        let cases = selection
            .paper
            .cases
            .iter()
            .filter(|(_, [_, last])| last.kept.contains(&member))
            .map(|(case, _)| &results.experiment.cases[*case].label);
        let contribution =
            Portfolio { pool: &pool, members: &selection.members }.contribution(member);
        let percent = contribution.sole_best.map(|share| share.scaled(100.0, 0.0));
        vec![
            selection.name(member).into(),
            listed(cases, 20).into(),
            Cell::estimate(percent),
            Cell::estimate(contribution.loss_without),
        ]
    }));
    table
}

pub fn by_generator(file: &MemberFile) -> Table {
    let caption = "The same procedure was applied separately to the cases of each generator \
                   setting. A spec that names the member file uses these members on the cases of \
                   that setting.";
    let mut table = Table::of(&table_schemas::MEMBERS_BY_GENERATOR, caption);
    table.rows.extend(file.by_generator.iter().map(|(setting, chosen)| {
        vec![
            setting.as_str().into(),
            chosen.start.to_string().into(),
            chosen.names().join(", ").into(),
        ]
    }));
    table
}
