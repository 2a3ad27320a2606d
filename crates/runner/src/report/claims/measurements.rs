//! Describes in words what a claim's rule measured, and what is not confirmed.

use itertools::Itertools;

use super::statements;
use crate::analyse::claims::{
    Assessment, Basis, Cases, Claim, ClaimVerdict, Judgement, MIN_INSTANCES, Measure, Obstacle,
    Quantity,
};
use crate::analyse::comparison::{NEGLIGIBLE_POINTS, Range, Support};
use crate::support::numbers::significant;

impl std::fmt::Display for ClaimVerdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Reproduced => "reproduced",
            Self::DirectionOnly => "direction only",
            Self::NotReproduced => "not reproduced",
            Self::Inconclusive => "inconclusive",
            Self::TooFewInstances => "too few instances",
        })
    }
}

fn parameter(basis: Basis) -> &'static str {
    if basis == Basis::ListSize { "list size" } else { "iterations" }
}

fn name(measure: Measure) -> String {
    match measure {
        Measure::ExcessOverPicked { size, picked } => {
            format!("the excess in points of size {size} over the picked size {picked}")
        }
        Measure::FormulaExcess { size, over } => {
            format!("the excess in points of the formula's size {size} over size {over}")
        }
        Measure::FormulaLeadOverAverage => {
            "the formula's lead in points over the average size".into()
        }
        Measure::SizeTimeFactor { size, over } => {
            format!("the time of size {size} divided by that of size {over}")
        }
        Measure::GrowthAboveSizeFactor { size, over } => format!(
            "the growth in time from 1 to 20 iterations, minus the ratio of size {size}'s time to \
             size {over}'s,"
        ),
        Measure::Gain { from, to } => format!("the gain in points from {from} to {to} iterations"),
        Measure::DropInGain => "the drop in the gain of ten iterations".into(),
        Measure::TimeGrowth => "the time of 20 iterations divided by that of one".into(),
        Measure::Fluctuation(basis) => {
            format!("the fluctuation in points over {}", parameter(basis))
        }
        Measure::Gap(approach) => format!("{approach}'s gap in points"),
        Measure::TabuLeadOverBob => "tabu's lead in points".into(),
        Measure::LeadOverStart(approach) => format!("{approach}'s lead in points"),
        Measure::ExactTimeOver(approach) => format!("exact's time divided by {approach}'s"),
        Measure::ExactLagBehind(approach) => {
            format!("exact's extra time over {approach} in seconds")
        }
        Measure::BobShareOfTabuTime => "bob's share of tabu's time".into(),
        Measure::ExcessOverTabu(approach) => format!("{approach}'s excess over tabu in points"),
        Measure::TabuTimeOver(approach) => format!("tabu's time divided by {approach}'s"),
    }
}

/// A label that distinguishes a quantity from the others in its plot. It is the same for both
/// samples, although they may pick different sizes.
pub fn row_name(Quantity { measure, cases, .. }: &Quantity) -> String {
    let (Cases::At(case) | Cases::Difference(_, case)) = cases;
    match *measure {
        Measure::ExcessOverPicked { size, .. } => format!("size {size} at {case}"),
        Measure::Gain { from, to } => format!("{from} to {to} at {case}"),
        Measure::Fluctuation(basis) => format!("{}, over {case}", parameter(basis)),
        Measure::Gap(approach) => approach.to_string(),
        Measure::LeadOverStart(approach)
        | Measure::ExactTimeOver(approach)
        | Measure::ExcessOverTabu(approach)
        | Measure::TabuTimeOver(approach) => format!("{approach} at {case}"),
        _ => case.clone(),
    }
}

fn cases_words(cases: &Cases) -> String {
    match cases {
        Cases::At(case) => format!("at {case}"),
        Cases::Difference(from, to) => format!("from {from} to {to}"),
    }
}

/// Each measure with its values.
pub fn measured(judgement: &Judgement) -> String {
    if judgement.measured.is_empty() {
        return "no value".into();
    }
    let listing = |measure: Measure| {
        let values = || judgement.measured.iter().filter(|it| it.measure == measure);
        let listed =
            values().map(|it| format!("{} {}", it.estimate, cases_words(&it.cases))).join(", ");
        let remark = match measure {
            Measure::FormulaExcess { .. } | Measure::SizeTimeFactor { .. } => {
                ", which is the largest value over all sizes".into()
            }
            Measure::LeadOverStart(_) => {
                let instances: usize = values().map(|it| it.estimate.n).sum();
                let untied: usize = values().map(|it| it.estimate.untied).sum();
                format!(", with a tie on {} of {instances} instances", instances - untied)
            }
            _ => String::new(),
        };
        format!("{} is {listed}{remark}", name(measure))
    };
    judgement.measured.iter().map(|it| it.measure).unique().map(listing).join("; ")
}

/// Explains why the verdict is not "reproduced". The text is empty for a reproduced claim.
pub fn explanation(claim: &Claim, judgement: &Judgement) -> String {
    match judgement.obstacle {
        Some(Obstacle::NoValues) => "runs that the test needs are missing, have no solution, or \
                                     were not timed together"
            .into(),
        Some(Obstacle::FewInstances(fewest)) => {
            format!("a verdict needs {MIN_INSTANCES} instances per case, and one case has {fewest}")
        }
        Some(Obstacle::UnsolvedRuns(runs)) => {
            format!("{runs} runs have no solution, and means that leave them out could mislead")
        }
        None => {
            let is_about_time =
                statements::of(claim).is_about_time && !judgement.shortfalls.is_empty();
            let machines = is_about_time.then(|| {
                "our times are measured with Rust and CBC, and the paper's with Java and CPLEX"
                    .into()
            });
            judgement.shortfalls.iter().map(shortfall).chain(machines).unique().join("; ")
        }
    }
}

fn shortfall(Assessment { support, quantity, range }: &Assessment) -> String {
    let Quantity { measure, cases, estimate } = quantity;
    let fall = if matches!(cases, Cases::Difference(..)) { "the fall in " } else { "" };
    let subject = format!("{} {fall}{}", cases_words(cases), name(*measure));
    let wanted = match range {
        Range::Positive => "above 0".into(),
        Range::Above(level) => format!("above {level}"),
        Range::Below(level) => format!("below {level}"),
        Range::Matches(paper) => format!("within 25% of the paper's {paper}"),
    };
    match support {
        Support::Confirmed => format!("{subject} is {estimate}, clearly {wanted}"),
        Support::TooManyTies => format!(
            "{subject} is {}, with a tie on {} of {} instances, which leaves too few for a test",
            significant(estimate.mean),
            estimate.n.saturating_sub(estimate.untied),
            estimate.n
        ),
        Support::TooClose => format!(
            "{subject} is {estimate}, which is not clear after allowing for skew and for the \
             number of comparisons"
        ),
        Support::Unclear => format!("{subject} is {estimate}, which may or may not be {wanted}"),
        Support::Refuted if *range == Range::Positive => {
            format!("{subject} is {estimate}, clearly below {NEGLIGIBLE_POINTS}")
        }
        Support::Refuted => format!("{subject} is {estimate}, clearly not {wanted}"),
    }
}
