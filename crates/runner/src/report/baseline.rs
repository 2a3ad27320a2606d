//! The table and sentences on each solver against the baseline.

use itertools::Itertools;

use super::table::{Cell, Table};
use crate::analyse::baseline::{BaselineComparison, chosen};
use crate::analyse::pooled::{self, Pool};
use crate::analyse::{Metric, Results};
use crate::experiment::table_schemas;
use crate::support::numbers::{listed, p_value, significant};

pub fn table(results: &Results, duels: &[BaselineComparison]) -> Table {
    let experiment = &results.experiment;
    let caption = "Wins are the instances on which the solver is cheaper. A difference is its \
                   cost ratio minus the baseline's, in percentage points, with a paired t-test \
                   and Holm's adjustment over the solvers. Instances that share a random draw \
                   count once in the test over all cases.";
    let mut table = Table::of(&table_schemas::BASELINE, caption);
    table.rows.extend(duels.iter().map(|duel| {
        vec![
            experiment.solvers[duel.baseline].label.as_str().into(),
            duel.case.map_or("all", |case| &experiment.cases[case].label).into(),
            experiment.solvers[duel.solver].label.as_str().into(),
            Cell::count(duel.wins),
            Cell::count(duel.ties),
            Cell::count(duel.losses),
            Cell::count(duel.unpaired),
            Cell::estimate(duel.difference),
            Cell::p(duel.p),
            Cell::p(duel.p_holm),
        ]
    }));
    table
}

/// One for each solver outside a sweep. The table has the rest.
pub fn sentences(results: &Results, duels: &[BaselineComparison]) -> Vec<String> {
    let baseline = chosen(&results.experiment);
    let is_told = |duel: &&BaselineComparison| {
        duel.baseline == baseline && results.experiment.solvers[duel.solver].swept.is_empty()
    };
    let overall = duels.iter().filter(is_told).filter(|duel| duel.case.is_none());
    let by_case = |solver: usize| {
        duels
            .iter()
            .filter(is_told)
            .filter(|duel| duel.solver == solver && duel.case.is_some())
            .collect_vec()
    };
    overall
        .map(|duel| {
            overall_sentence(results, duel) + &case_sentence(results, &by_case(duel.solver))
        })
        .collect()
}

/// The direction of a clear difference, in words.
fn standing(duel: &BaselineComparison) -> &'static str {
    match duel.difference {
        Some(difference) if duel.is_clear() && difference.mean < 0.0 => "clearly cheaper",
        Some(_) if duel.is_clear() => "clearly dearer",
        _ if duel.wins + duel.losses == 0 && duel.ties > 0 => "tied throughout",
        _ => "unclear",
    }
}

fn overall_sentence(results: &Results, duel: &BaselineComparison) -> String {
    let experiment = &results.experiment;
    let [solver, baseline] =
        [duel.solver, duel.baseline].map(|solver| &experiment.solvers[solver].label);
    let Some(difference) = duel.difference else {
        return format!("{solver} and {baseline} have no solved instance in common.");
    };
    let paired = duel.wins + duel.ties + duel.losses;
    let instances = match duel.unpaired {
        0 => format!("{paired} instances"),
        unpaired => format!("the {paired} of {} instances that both solved", paired + unpaired),
    };
    let gap = Pool::new(results, pooled::cases(results, false))
        .mean_of(duel.solver, Metric::Ratio)
        .filter(|_| duel.baseline != experiment.reference_index())
        .map(|ratio| {
            format!(
                ", {}% above {} on average,",
                significant(100.0 * (ratio.mean - 1.0)),
                experiment.reference
            )
        });
    let test = match duel.p.zip(duel.p_holm).map(|(p, adjusted)| (p_value(p), p_value(adjusted))) {
        Some((p, adjusted)) if p == adjusted => format!(" (p = {p})"),
        Some((p, adjusted)) => format!(" (p = {p}, and {adjusted} with Holm's adjustment)"),
        None => String::new(),
    };
    let conclusion = match (duel.is_clear(), duel.wins + duel.losses) {
        (_, 0) => String::new(),
        (true, _) => {
            format!(" It is {}: the mean difference is {difference} points{test}.", standing(duel))
        }
        (false, _) => format!(
            " The mean difference of {difference} points{test} shows neither that they differ nor \
             that they are equal."
        ),
    };
    format!(
        "{solver}{} against {baseline} on {instances}: {} wins, {} ties, {} losses.{conclusion}",
        gap.unwrap_or_default(),
        duel.wins,
        duel.ties,
        duel.losses
    )
}

fn case_sentence(results: &Results, duels: &[&BaselineComparison]) -> String {
    if duels.len() < 2 {
        return String::new();
    }
    let part = |words: &'static str| {
        let cases = duels
            .iter()
            .filter(|duel| standing(duel) == words)
            .filter_map(|duel| duel.case)
            .collect_vec();
        match cases.len() == duels.len() {
            true => format!("{words} in each"),
            false => format!(
                "{words} at {}",
                listed(cases.iter().map(|&case| &results.experiment.cases[case].label), 4)
            ),
        }
    };
    format!(" By case: {}.", duels.iter().map(|duel| standing(duel)).unique().map(part).join("; "))
}
