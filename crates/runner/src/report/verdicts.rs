//! The words for a comparison. Every command uses these, so that a verdict always reads the same.

use std::cmp::Ordering;

use super::table::Cell;
use crate::analyse::comparison::{
    Comparison, MIN_UNTIED, Reservation, Scale, Test, Untested, Verdict,
};
use crate::analyse::{Metric, Results};
use crate::support::numbers::{p_value, significant};

/// A verdict in a table.
pub fn word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Better => "better",
        Verdict::Worse => "worse",
        Verdict::Same => "same",
        Verdict::Unclear => "unclear",
        Verdict::NotTested(_) => "not tested",
    }
}

/// A verdict as a phrase, such as `clearly cheaper`. If some run has no solution, the verdict is
/// about more than cost or time, so the phrase says better or worse.
pub fn phrase(comparison: &Comparison, metric: Metric) -> &'static str {
    match (comparison.verdict, metric) {
        (Verdict::Better, _) if comparison.unsolved != [0, 0] => "clearly better",
        (Verdict::Worse, _) if comparison.unsolved != [0, 0] => "clearly worse",
        (Verdict::Better, Metric::Ratio) => "clearly cheaper",
        (Verdict::Worse, Metric::Ratio) => "clearly more expensive",
        (Verdict::Better, Metric::Seconds) => "clearly faster",
        (Verdict::Worse, Metric::Seconds) => "clearly slower",
        (Verdict::Same, _) => "tied on every instance",
        (verdict, _) => word(verdict),
    }
}

/// The counts as text, such as `9 wins, 1 tie, 0 losses`.
pub fn tally(comparison: &Comparison) -> String {
    let counted = |count: usize, one: &str, several: &str| {
        format!("{count} {}", if count == 1 { one } else { several })
    };
    format!(
        "{}, {}, {}",
        counted(comparison.wins, "win", "wins"),
        counted(comparison.ties, "tie", "ties"),
        counted(comparison.losses, "loss", "losses")
    )
}

/// The cells for wins, ties and losses.
pub fn tally_cells(comparison: Option<&Comparison>) -> [Cell; 3] {
    comparison.map_or([0; 3], |it| [it.wins, it.ties, it.losses]).map(Cell::count)
}

/// The end of a sentence that says that nothing was tested.
pub fn why_untested(reason: Untested) -> String {
    match reason {
        Untested::NoResults => "because no instance has results to compare".into(),
        Untested::TooFewInstances => {
            format!("because a test needs {MIN_UNTIED} instances on which the two differ")
        }
        Untested::TimedApart => "because the times were not measured together".into(),
        Untested::TimedOut => "because the time limit decided how long the runs took".into(),
    }
}

/// Whole sentences about the first side, which they call `it`. `other` names the second side.
pub fn sentences(comparison: &Comparison, metric: Metric, other: &str) -> String {
    let conclusion = match comparison.verdict {
        Verdict::Better | Verdict::Worse => {
            format!("It is {} than {other}", phrase(comparison, metric))
                + &grounds(comparison, metric)
        }
        Verdict::Same => "They tie on every instance.".into(),
        Verdict::Unclear => unclear(comparison, metric, other),
        Verdict::NotTested(reason) => format!("Nothing was tested, {}.", why_untested(reason)),
    };
    // The sentences on cost always come before those on time, and have mentioned the unsolved runs
    // already.
    match metric {
        Metric::Ratio => conclusion + &unsolved_runs(comparison, other),
        Metric::Seconds => conclusion,
    }
}

/// The size of the difference as text, such as `the mean difference is 1.5 [1.2, 1.8] points`.
fn size(comparison: &Comparison, metric: Metric) -> Option<String> {
    let mean = comparison.mean?;
    let size = match (comparison.scale, metric) {
        (Scale::Points, _) => format!("the mean difference is {mean} points"),
        (_, Metric::Ratio) => {
            format!(
                "the geometric mean of the cost differs by {} percent",
                mean.scaled(100.0, -100.0)
            )
        }
        (_, Metric::Seconds) => format!("it takes {mean} times as long in the geometric mean"),
    };
    Some(match comparison.unsolved {
        [0, 0] => size,
        _ => format!("on the instances where both solved equally many runs, {size}"),
    })
}

fn adjusted_p(comparison: &Comparison) -> String {
    comparison.p_adjusted.map_or(String::new(), |p| format!(" (adjusted p = {})", p_value(p)))
}

/// The reasons for a clear verdict, as the rest of its sentence.
pub fn grounds(comparison: &Comparison, metric: Metric) -> String {
    let (p, size) = (adjusted_p(comparison), size(comparison, metric));
    match (comparison.decided_by, size) {
        (Some(Test::Unsolved), _) => {
            let share = if comparison.verdict == Verdict::Better { "more" } else { "fewer" };
            format!(", because it finds a solution in {share} runs{p}.")
        }
        (Some(Test::Ranks), Some(size)) => {
            format!(" by the rank test{p}. The t-test alone would not show that: {size}.")
        }
        (_, Some(size)) => format!(": {size}{p}."),
        (_, None) => format!("{p}."),
    }
}

fn unclear(comparison: &Comparison, metric: Metric, other: &str) -> String {
    let side = |favours: Ordering| if favours.is_lt() { "it" } else { other };
    let size = size(comparison, metric).map_or(String::new(), |size| format!(": {size}"));
    match comparison.reservation {
        Some(Reservation::MoreUnsolved(favours)) => format!(
            "A test favours {0}, but {0} has more runs without a solution, so neither is called \
             better{size}.",
            side(favours)
        ),
        Some(Reservation::MeanDisagrees(favours)) => format!(
            "The rank test favours {}, but the mean favours {}, so neither is called better{size}.",
            side(favours),
            side(favours.reverse())
        ),
        None => format!(
            "The tests show no clear difference{size}{}. That does not show that they are equal.",
            adjusted_p(comparison)
        ),
    }
}

/// A sentence that starts with a space, or nothing if every run has a solution.
pub fn unsolved_runs(comparison: &Comparison, other: &str) -> String {
    match comparison.unsolved {
        [0, 0] => String::new(),
        [ours, theirs] => format!(
            " Runs without a solution count as losses: it has {ours}, and {other} has {theirs}."
        ),
    }
}

/// A sentence for a table or a figure that needs a number for every run.
pub fn penalty(results: &Results) -> String {
    format!(
        "A run without a solution counts as a cost ratio of {}.",
        significant(results.penalty_ratio)
    )
}

/// The same sentence with a space before it, or nothing if every run has a solution.
pub fn penalty_if_needed(results: &Results) -> String {
    match results.inventory.causes.is_empty() {
        true => String::new(),
        false => format!(" {}", penalty(results)),
    }
}
