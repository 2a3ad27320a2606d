//! An experiment's findings, in sentences.

use super::{baseline, caveats};
use crate::analyse::baseline::BaselineComparison;
use crate::analyse::sensitivity::{self, RANKINGS, RankingOutcome};
use crate::analyse::statistics::{ALPHA, t_test};
use crate::analyse::tuning::{Choice, Standing, Tuning, choices};
use crate::analyse::{Metric, Results, t_tests};

use crate::support::numbers::{self, listed};

/// Of one kind. More than this are left to the tables.
const MAX_SENTENCES: usize = 12;

/// `duels` and `tunings` are of `results.for_conclusions()`.
pub fn findings(
    results: &Results,
    duels: &[BaselineComparison],
    tunings: &[Tuning],
) -> Vec<String> {
    let pooled = results.for_conclusions();
    let rankings = rankings(pooled);
    let by_case = match (rankings.is_empty(), tunings.is_empty()) {
        (false, _) => rankings,
        (true, false) => {
            let by_case = tunings.iter().map(|tuning| best_setting(pooled, tuning));
            overall_choices(pooled, tunings).into_iter().chain(by_case).collect()
        }
        (true, true) => {
            (0..pooled.experiment.cases.len()).filter_map(|case| winner(pooled, case)).collect()
        }
    };
    let shortened = |mut sentences: Vec<String>| {
        if sentences.len() > MAX_SENTENCES {
            sentences.truncate(MAX_SENTENCES);
            sentences.push("The tables have the rest.".into());
        }
        sentences
    };
    [baseline::sentences(pooled, duels), by_case, caveats::sentences(results)]
        .map(shortened)
        .concat()
}

fn rankings(results: &Results) -> Vec<String> {
    let rows = sensitivity::all(results);
    let sentence = |(index, ranking): (usize, &sensitivity::Ranking)| {
        let with = |outcome: RankingOutcome| {
            rows.iter()
                .filter(|(_, row)| row[index] == Some(outcome))
                .map(|(variant, _)| variant)
                .collect::<Vec<_>>()
        };
        let exceptions = [RankingOutcome::Unclear, RankingOutcome::Reversed]
            .into_iter()
            .filter(|&outcome| !with(outcome).is_empty());
        let exceptions: String = exceptions
            .map(|outcome| {
                format!(
                    "; {} under {}",
                    outcome.name(),
                    if with(outcome).len() == rows.len() {
                        "all".into()
                    } else {
                        listed(with(outcome), 4)
                    }
                )
            })
            .collect();
        let is_tested = rows.iter().any(|(_, row)| row[index].is_some());
        is_tested.then(|| {
            format!(
                "Claim {} ({}) holds under {} of {} generator settings{exceptions}.",
                ranking.claim,
                ranking.words,
                with(RankingOutcome::Holds).len(),
                rows.len()
            )
        })
    };
    RANKINGS.iter().enumerate().filter_map(sentence).collect()
}

fn overall_choices(results: &Results, tunings: &[Tuning]) -> Vec<String> {
    let sentence = |Choice { best, ratio, settings }| {
        format!(
            "Over all cases, the cheapest of {settings} settings is {}, at a ratio of {}. This \
             choice is unvalidated: the same instances picked it and measured it, which flatters \
             it. `cdcsp tune` judges a choice on others.",
            results.experiment.solvers[best].label,
            ratio.shown_as(numbers::ratio)
        )
    };
    let mut sentences: Vec<String> = choices(results).into_iter().map(sentence).collect();
    let formulas = || tunings.iter().filter_map(|tuning| tuning.formula.as_ref());
    if formulas().next().is_some() && formulas().all(|formula| formula.standing.is_none()) {
        sentences.push(
            "No solver here is the paper's tabu search. To rank that too, add a [[solver]] with \
             only kind = \"tabu\" and a name."
                .into(),
        );
    }
    sentences
}

fn best_setting(results: &Results, tuning: &Tuning) -> String {
    let experiment = &results.experiment;
    let ratio = tuning.ratio.map(|ratio| ratio.shown_as(numbers::ratio)).unwrap_or_default();
    let formula = tuning.formula.as_ref().and_then(|formula| {
        let Standing { rank, of, excess, .. } = formula.standing?;
        Some(format!(
            " The paper's formula ({}) ranks {rank} of {of}, and differs from that setting by \
             {excess} points.",
            formula.setting
        ))
    });
    let formula = formula.unwrap_or_default();
    let (case, best) =
        (&experiment.cases[tuning.case].label, &experiment.solvers[tuning.best].label);
    format!(
        "{case}: the best of {} settings is {best}, at a ratio of {ratio}; a paired test cannot \
         tell {} of the others from it.{}{formula}",
        tuning.settings.len(),
        tuning.as_good.len(),
        left_out(results, tuning.case, tuning.best, &tuning.settings)
    )
}

/// The cheapest solver apart from any that prove optima, which would win by definition; and the
/// fastest.
fn winner(results: &Results, case: usize) -> Option<String> {
    let experiment = &results.experiment;
    let label = |solver: usize| &experiment.solvers[solver].label;
    let all: Vec<usize> = results.of_case(case).map(|(solver, _)| solver).collect();
    let heuristics: Vec<usize> =
        all.iter().copied().filter(|&solver| !experiment.solvers[solver].proving).collect();
    let field = if heuristics.is_empty() { &all } else { &heuristics };
    let (cheapest, sample) = results.lowest(case, field.iter().copied(), Metric::Ratio)?;
    let (fastest, quick) = results.lowest(case, all.iter().copied(), Metric::Seconds)?;
    let ratio = match cheapest == experiment.reference_index() {
        true => String::new(),
        false => format!(
            ", at {} times the cost of {}",
            sample.ratio?.shown_as(numbers::ratio),
            experiment.reference
        ),
    };
    Some(format!(
        "{}: the cheapest {} is {}{ratio}{}.{} The fastest is {}, at {} s{}.",
        experiment.cases[case].label,
        if field.len() < all.len() { "heuristic" } else { "solver" },
        label(cheapest),
        not_told_from(results, case, cheapest, field, Metric::Ratio),
        left_out(results, case, cheapest, field),
        label(fastest),
        numbers::significant(quick.time?.mean),
        not_told_from(results, case, fastest, &all, Metric::Seconds),
    ))
}

/// A clause on the rivals from which the leader does not clearly differ; empty if there are none.
fn not_told_from(
    results: &Results,
    case: usize,
    leader: usize,
    field: &[usize],
    metric: Metric,
) -> String {
    let rivals = field.iter().filter(|&&other| other != leader).map(|&other| [other, leader]);
    let tests = t_tests::family(results, case, metric, rivals);
    let unclear = tests
        .iter()
        .filter(|test| test.difference.is_some() && test.p_holm.is_none_or(|p| p >= ALPHA));
    let names = listed(unclear.map(|test| &results.experiment.solvers[test.solvers[0]].label), 4);
    if names.is_empty() {
        names
    } else {
        format!("; a paired test with Holm's adjustment cannot tell it from {names}")
    }
}

/// Sentences on the rivals that could not lead because they solved fewer instances. Each is
/// compared with the leader on the instances that both solved.
fn left_out(results: &Results, case: usize, leader: usize, field: &[usize]) -> String {
    const MAX_LEFT_OUT: usize = 3;
    let label = |solver: usize| &results.experiment.solvers[solver].label;
    let Some(leading) = results.sample(case, leader) else { return String::new() };
    let solved = |sample: &crate::analyse::Sample| sample.ratio.map_or(0, |ratio| ratio.n);
    let rivals = field.iter().filter_map(|&solver| Some((solver, results.sample(case, solver)?)));
    let mut short: Vec<_> = rivals
        .filter(|(_, sample)| solved(sample) < solved(leading))
        .map(|(solver, sample)| (solver, sample, sample.points_above(leading)))
        .collect();
    // Those that might have led come first.
    short.sort_by(|a, b| {
        a.2.map_or(f64::INFINITY, |it| it.mean).total_cmp(&b.2.map_or(f64::INFINITY, |it| it.mean))
    });
    let mut text = String::new();
    for &(solver, sample, excess) in short.iter().take(MAX_LEFT_OUT) {
        text += &format!(
            " {} is left out of that, as it solved only {} of {} instances",
            label(solver),
            solved(sample),
            sample.instances.len()
        );
        if let Some(excess) = excess {
            let (amount, word) = if excess.mean < 0.0 {
                (excess.scaled(-1.0, 0.0), "less")
            } else {
                (excess, "more")
            };
            let test = t_test(&sample.differences(leading, Metric::Ratio))
                .map(|(_, p)| format!(" (p = {})", numbers::p_value(p)));
            text += &format!(
                "; on the {} that both solved, it costs {amount} points {word} than {}{}",
                excess.n,
                label(leader),
                test.unwrap_or_default()
            );
        }
        text.push('.');
    }
    if short.len() > MAX_LEFT_OUT {
        text += &format!(" So are {} others.", short.len() - MAX_LEFT_OUT);
    }
    text
}
