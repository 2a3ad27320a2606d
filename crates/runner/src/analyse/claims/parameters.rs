//! Claims 1 to 6, on tabu search's parameters (Figures 2 to 5).

use cdcsp_core::solvers::Tabu;
use itertools::Itertools;

use super::condition::{Quantity, Range};
use super::evidence::Basis::{Iterations, ListSize};
use super::evidence::{Case, Evidence};
use super::rule::{Exhibit, Finding, NeedsCbc, Rule, one};
use crate::analyse::statistics::{Estimate, mean};
use crate::analyse::{Metric, Sample};

/// Both sweeps run from 1 to this.
const LAST: u64 = 20;
/// In points: the last digit that the paper reports.
const CLOSE: f64 = 0.1;

pub static RULES: [Rule; 6] = [
    Rule {
        figures: "2",
        paper: "Cost is high at list size 1, falls, then rises again.",
        criterion: "A third of the instances pick the best size from 2 to 19. On the others, \
                    sizes 1 and 20 both cost clearly more than it, in every case.",
        basis: &[ListSize],
        is_about_time: false,
        needs_cbc: NeedsCbc::No,
        test: falls_then_rises,
        exhibit: Exhibit {
            axis: "Excess over the picked size (points)",
            is_log: false,
            level: 0.0,
            key: "The claim needs every value right of the dashed line.",
        },
    },
    Rule {
        figures: "2",
        paper: "sqrt(D)/2 is close to the best list size.",
        criterion: "Direction: in every case, the formula's size is clearly cheaper than the \
                    average size. In full: it is also clearly less than 0.1 points dearer than \
                    every other size.",
        basis: &[ListSize],
        is_about_time: false,
        needs_cbc: NeedsCbc::No,
        test: formula_is_close,
        exhibit: Exhibit {
            axis: "The formula's largest excess (points)",
            is_log: false,
            level: CLOSE,
            key: "A size counts as close if it is left of the dashed line.",
        },
    },
    Rule {
        figures: "3",
        paper: "List size has little effect on time.",
        criterion: "Direction: in every case, each size takes clearly less than ten times as long \
                    as any other, which the paper would call a trade-off. In full: clearly less \
                    than twice as long.",
        basis: &[ListSize],
        is_about_time: true,
        needs_cbc: NeedsCbc::No,
        test: list_size_barely_affects_time,
        exhibit: Exhibit {
            axis: "Slowest size's time over the fastest's",
            is_log: false,
            level: 2.0,
            key: "An effect counts as little if it is left of the dashed line.",
        },
    },
    Rule {
        figures: "4",
        paper: "More iterations improve cost, at a falling rate.",
        criterion: "In every case, cost clearly falls from 1 to 20 iterations, and clearly faster \
                    up to 10 than after.",
        basis: &[Iterations],
        is_about_time: false,
        needs_cbc: NeedsCbc::No,
        test: improves_at_a_falling_rate,
        exhibit: Exhibit {
            axis: "Gain in cost (points)",
            is_log: false,
            level: 0.0,
            key: "The claim needs a gain, and a smaller one after 10 iterations.",
        },
    },
    Rule {
        figures: "5",
        paper: "From 1 to 20 iterations, time can grow tenfold or more.",
        criterion: "Direction: time clearly grows in every case. In full: clearly more than \
                    tenfold in one, allowing for the choice among the cases.",
        basis: &[Iterations],
        is_about_time: true,
        needs_cbc: NeedsCbc::No,
        test: time_grows_tenfold,
        exhibit: Exhibit {
            axis: "Time of 20 iterations over one's",
            is_log: false,
            level: 10.0,
            key: "The dashed line is the paper's tenfold.",
        },
    },
    Rule {
        figures: "2, 4",
        paper: "10/150 fluctuates most.",
        criterion: "An instance's fluctuation is the sum of the changes in its cost ratio between \
                    neighbouring settings. In both sweeps, the smallest case's mean fluctuation \
                    is clearly above each other case's.",
        basis: &[ListSize, Iterations],
        is_about_time: false,
        needs_cbc: NeedsCbc::No,
        test: smallest_case_fluctuates_most,
        exhibit: Exhibit {
            axis: "Extra fluctuation of 10/150 (points)",
            is_log: false,
            level: 0.0,
            key: "The claim needs every value right of the dashed line.",
        },
    },
];

fn falls_then_rises(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for case in evidence.on(ListSize) {
        // The least of many means is too low, so the instances that pick the size do not test it.
        let instances = case.at(1)?.instances.len();
        let (picking, testing) = (0..instances.div_ceil(3), instances.div_ceil(3)..instances);
        let inner = case.settings().filter(|&(size, _)| 1 < size && size < LAST);
        let means = inner
            .filter_map(|(size, sample)| Some((sample.part(picking.clone()).ratio?.mean, size)));
        let (_, best) = means.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let excess = |size: u64| {
            case.at(size)?.part(testing.clone()).points_above(&case.at(best)?.part(testing.clone()))
        };
        let (first, last, label) = (excess(1)?, excess(LAST)?, &case.label);
        finding.note(format!(
            "{label}: size {best} picked, size 1 costs {first} points more, size {LAST} {last}"
        ));
        for (size, excess) in [(1, first), (LAST, last)] {
            finding.show(format!("size {size} at {label}"), excess);
            finding.direction(
                one(format!("at {label} the excess of size {size} over size {best}"), excess),
                Range::Positive,
            );
        }
    }
    Some(())
}

/// The quantity with the largest mean.
fn largest(quantities: &[Quantity]) -> Option<&Quantity> {
    quantities.iter().max_by(|a, b| a.estimate.mean.total_cmp(&b.estimate.mean))
}

/// Staying within a margin of every size is staying within it of the best, and needs no choice of
/// one.
fn formula_is_close(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for case in evidence.on(ListSize) {
        let (label, size) = (&case.label, Tabu::default_list_size(case.data_centers) as u64);
        let formula = case.at(size)?;
        let excess = |(other, sample): (u64, &Sample)| {
            let name =
                format!("at {label} the excess of the formula's size {size} over size {other}");
            Some(Quantity { name, estimate: formula.points_above(sample)? })
        };
        let excesses: Vec<Quantity> = case
            .settings()
            .filter(|&(other, _)| other != size)
            .map(excess)
            .collect::<Option<_>>()?;
        let lead_on = |instance: usize| {
            let leads = case
                .settings()
                .map(|(_, sample)| sample.difference(formula, Metric::Ratio, instance));
            mean(&leads.collect::<Option<Vec<f64>>>()?)
        };
        let lead = Estimate::of(&(0..formula.instances.len()).filter_map(lead_on).collect_vec())?
            .in_points();
        let Quantity { name, estimate } = largest(&excesses)?;
        finding.show(label.clone(), *estimate);
        finding.note(format!(
            "{name}, its largest, is {estimate} points, and its lead over the average size {lead}"
        ));
        finding.direction(
            one(format!("at {label} the formula's lead over the average size"), lead),
            Range::Positive,
        );
        finding.strength(excesses, Range::Below(CLOSE));
    }
    Some(())
}

fn list_size_barely_affects_time(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for case in evidence.on(ListSize) {
        let pairs = case.settings().cartesian_product(case.settings()).filter(|(a, b)| a.0 != b.0);
        let factor = |((size, sample), (other, other_sample)): ((u64, &Sample), (u64, &Sample))| {
            let name =
                format!("at {} the time of size {size} over that of size {other}", case.label);
            Some(Quantity { name, estimate: sample.time_over(other_sample)? })
        };
        let factors: Vec<Quantity> = pairs.map(factor).collect::<Option<_>>()?;
        let Quantity { name, estimate } = largest(&factors)?;
        finding.show(case.label.clone(), *estimate);
        finding.note(format!("{name}, the largest, is {estimate}"));
        finding.direction(factors.clone(), Range::Below(10.0));
        finding.strength(factors, Range::Below(2.0));
    }
    Some(())
}

fn improves_at_a_falling_rate(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for case in evidence.on(Iterations) {
        let (label, first, middle, last) = (&case.label, case.at(1)?, case.at(10)?, case.at(LAST)?);
        // The first stretch has nine steps, and is scaled to the second's ten.
        let slowing = |instance: usize| {
            let early = first.difference(middle, Metric::Ratio, instance)?;
            Some(early * 10.0 / 9.0 - middle.difference(last, Metric::Ratio, instance)?)
        };
        let slowing = Estimate::of(&(0..first.instances.len()).filter_map(slowing).collect_vec())?
            .in_points();
        finding.show(format!("1 to 10 at {label}"), first.points_above(middle)?);
        finding.show(format!("10 to {LAST} at {label}"), middle.points_above(last)?);
        finding.note(format!(
            "{label}: {} points gained from 1 to 10, {} from 10 to {LAST}",
            first.points_above(middle)?,
            middle.points_above(last)?
        ));
        finding.direction(
            one(format!("at {label} the gain from 1 to {LAST}"), first.points_above(last)?),
            Range::Positive,
        );
        finding.direction(
            one(format!("at {label} the drop in the gain of ten iterations"), slowing),
            Range::Positive,
        );
    }
    Some(())
}

fn time_grows_tenfold(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    let mut factors = Vec::new();
    for case in evidence.on(Iterations) {
        let estimate = case.at(LAST)?.time_over(case.at(1)?)?;
        finding.note(format!("{}: {estimate} times", case.label));
        finding.show(case.label.clone(), estimate);
        factors.push(Quantity { name: format!("at {} the growth in time", case.label), estimate });
    }
    finding.direction(factors.clone(), Range::Above(1.0));
    finding.strength_of_any(factors, Range::Above(10.0));
    Some(())
}

/// In points.
fn fluctuation(case: &Case) -> Option<Estimate> {
    let of_instance = |instance: usize| {
        let steps = case.settings().tuple_windows();
        steps
            .map(|((_, a), (_, b))| Some(a.difference(b, Metric::Ratio, instance)?.abs()))
            .sum::<Option<f64>>()
    };
    Estimate::of(&(0..case.at(1)?.instances.len()).filter_map(of_instance).collect_vec())
        .map(Estimate::in_points)
}

fn smallest_case_fluctuates_most(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for (basis, parameter) in [(ListSize, "list size"), (Iterations, "iterations")] {
        let cases = evidence.on(basis).iter();
        let all: Vec<(&String, Estimate)> =
            cases.map(|case| Some((&case.label, fluctuation(case)?))).collect::<Option<_>>()?;
        let listing = all
            .iter()
            .map(|(label, value)| format!("{} at {label}", value.non_negative()))
            .join(", ");
        finding.note(format!("over {parameter}, in points: {listing}"));
        let ((smallest, most), others) = all.split_first()?;
        for (label, other) in others {
            finding.show(format!("{parameter}, over {label}"), most.minus_independent(*other));
            let name = format!("over {parameter}, the excess of {smallest} over {label}");
            finding.direction(one(name, most.minus_independent(*other)), Range::Positive);
        }
    }
    Some(())
}
