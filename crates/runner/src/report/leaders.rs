//! Sentences on the cheapest and the fastest solver of a case.

use itertools::Itertools;

use super::verdicts::{phrase, tally, why_untested};
use crate::analyse::baseline::{self, BaselineComparison};
use crate::analyse::comparison::{Test, Verdict};
use crate::analyse::leaders::{self, Rival};
use crate::analyse::{Metric, Results};
use crate::support::numbers::{self, listed};

/// At most this many rivals with the same verdict are named. The tables have the rest.
const MAX_NAMED: usize = 3;

/// Names a case's cheapest solver and its fastest solver. Solvers that prove optima do not compete
/// for the cheapest, because they would always win.
pub fn of_case(results: &Results, case: usize, baselines: &[BaselineComparison]) -> Option<String> {
    let experiment = &results.experiment;
    let all = results.of_case(case).map(|(solver, _)| solver).collect_vec();
    let heuristics =
        all.iter().copied().filter(|&it| !experiment.solvers[it].proving).collect_vec();
    let field = if heuristics.is_empty() { &all } else { &heuristics };
    let mut cheapest = leaders::of(results, case, field, Metric::Ratio)?;
    // Each pair of solvers must get only one verdict. The comparison with the baseline is used,
    // because it was planned before any leader was known.
    let baseline = baseline::chosen(experiment);
    for row in baselines.iter().filter(|row| row.case == Some(case) && row.baseline == baseline) {
        for rival in &mut cheapest.rivals {
            match [cheapest.solver, rival.solver] {
                pair if pair == [row.solver, baseline] => rival.comparison = row.comparison,
                pair if pair == [baseline, row.solver] => {
                    rival.comparison = row.comparison.mirrored()
                }
                _ => {}
            }
        }
    }
    let ratio = match Some(cheapest.solver) == experiment.reference_index() {
        true => String::new(),
        false => format!(
            ", at {} times the cost of {}",
            results.sample(case, cheapest.solver)?.ratio?.shown_as(numbers::ratio),
            experiment.reference_name()
        ),
    };
    Some(format!(
        "{}: the cheapest {} is {}{ratio}.{}{}{}",
        experiment.cases[case].label,
        if field.len() < all.len() { "heuristic" } else { "solver" },
        experiment.solvers[cheapest.solver].label,
        left_out(results, case, &cheapest.rivals),
        against_rivals(results, &cheapest.rivals, Metric::Ratio),
        fastest(results, case, &all).unwrap_or_default()
    ))
}

fn fastest(results: &Results, case: usize, field: &[usize]) -> Option<String> {
    if results.is_timed_apart(case, field) {
        return Some(" No solver is named the fastest, as they were not timed together.".into());
    }
    let fastest = leaders::of(results, case, field, Metric::Seconds)?;
    let time = results.sample(case, fastest.solver)?.time?;
    Some(format!(
        " The fastest is {}, at {} s{}.{}",
        results.experiment.solvers[fastest.solver].label,
        numbers::significant(time.mean),
        time.count_if_partial(),
        against_rivals(results, &fastest.rivals, Metric::Seconds)
    ))
}

/// A sentence for each verdict that the leader gets. Each sentence starts with a space.
pub fn against_rivals(results: &Results, rivals: &[Rival], metric: Metric) -> String {
    let opening = |Rival { comparison, .. }: &Rival| match comparison.verdict {
        Verdict::Better | Verdict::Worse if comparison.decided_by == Some(Test::Ranks) => {
            format!("By the rank test, it is {} than", phrase(comparison, metric))
        }
        Verdict::Better | Verdict::Worse => format!("It is {} than", phrase(comparison, metric)),
        Verdict::Same => "It ties on every instance with".into(),
        Verdict::Unclear => "The tests do not show whether it is better than".into(),
        Verdict::NotTested(_) => "Nothing was tested against".into(),
    };
    let named = |rival: &Rival| {
        let label = &results.experiment.solvers[rival.solver].label;
        match rival.comparison.verdict {
            Verdict::Same => label.clone(),
            _ => format!("{label} ({})", tally(&rival.comparison)),
        }
    };
    // The closest rivals come first, so that they are named.
    let lead = |rival: &&Rival| rival.comparison.wins as i64 - rival.comparison.losses as i64;
    let ending = |rival: &Rival| match rival.comparison.verdict {
        Verdict::NotTested(reason) => format!(", {}", why_untested(reason)),
        _ => String::new(),
    };
    let rivals = rivals.iter().sorted_by_key(lead);
    let rivals = rivals.map(|rival| ((opening(rival), ending(rival)), rival)).collect_vec();
    let sentence = |words: &(String, String)| {
        let with = rivals.iter().filter(|(own, _)| own == words).map(|(_, rival)| named(rival));
        format!(" {} {}{}.", words.0, listed(with, MAX_NAMED), words.1)
    };
    rivals.iter().map(|(words, _)| words).unique().map(sentence).collect()
}

/// A sentence on the rivals that could not lead because they solved fewer runs.
pub fn left_out(results: &Results, case: usize, rivals: &[Rival]) -> String {
    let named = |rival: &Rival| {
        let sample = results.sample(case, rival.solver).filter(|_| rival.has_solved_less)?;
        let solved: u32 = sample.instances.iter().map(|it| it.runs - it.unsolved).sum();
        let label = &results.experiment.solvers[rival.solver].label;
        Some(format!("{label} ({solved} of {} runs)", sample.runs))
    };
    match listed(rivals.iter().filter_map(named), MAX_NAMED) {
        names if names.is_empty() => names,
        names => format!(
            " These solvers solved fewer runs, so they cannot be named the cheapest or the \
             fastest: {names}."
        ),
    }
}
