//! Claims 1 to 6, on tabu search's parameters (Figures 2 to 5).

use std::slice::from_ref;

use cdcsp_core::solvers::Tabu;
use itertools::Itertools;

use super::evidence::Basis::{Iterations, ListSize};
use super::evidence::{Case, Evidence};
use super::quantity::{Measure, Quantity};
use super::rule::{Finding, NeedsCbc, Rule};
use crate::analyse::comparison::Range;
use crate::analyse::statistics::{Estimate, mean};
use crate::analyse::{Metric, Sample};

/// Both sweeps run from 1 to this value.
const LAST: u64 = 20;
/// A difference below this many points counts as close. It is the last digit that the paper
/// reports.
pub const CLOSE: f64 = 0.1;

pub static RULES: [Rule; 6] = [
    Rule { basis: &[ListSize], needs_cbc: NeedsCbc::No, test: falls_then_rises },
    Rule { basis: &[ListSize], needs_cbc: NeedsCbc::No, test: formula_is_close },
    Rule {
        basis: &[ListSize, Iterations],
        needs_cbc: NeedsCbc::No,
        test: list_size_barely_affects_time,
    },
    Rule { basis: &[Iterations], needs_cbc: NeedsCbc::No, test: improves_at_a_falling_rate },
    Rule { basis: &[Iterations], needs_cbc: NeedsCbc::No, test: time_grows_tenfold },
    Rule {
        basis: &[ListSize, Iterations],
        needs_cbc: NeedsCbc::No,
        test: smallest_case_fluctuates_most,
    },
];

fn falls_then_rises(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for case in evidence.on(ListSize) {
        // The lowest of many means is biased downwards. So the instances that pick the size are not
        // used to test it.
        let instances = case.at(1)?.instances.len();
        let (picking, testing) = (0..instances.div_ceil(3), instances.div_ceil(3)..instances);
        let inner = case.settings().filter(|&(size, _)| 1 < size && size < LAST);
        let means = inner
            .filter_map(|(size, sample)| Some((sample.part(picking.clone()).ratio?.mean, size)));
        let (_, best) = means.min_by(|a, b| a.0.total_cmp(&b.0))?;
        for size in [1, LAST] {
            let [outer, inner] = [size, best].map(|it| Some(case.at(it)?.part(testing.clone())));
            let measure = Measure::ExcessOverPicked { size, picked: best };
            let excess = [Quantity::at(&case.label, measure, outer?.points_above(&inner?)?)];
            finding.note_and_plot(&excess);
            finding.direction(&excess, Range::Positive);
        }
    }
    Some(())
}

/// The quantity with the largest mean.
fn largest(quantities: &[Quantity]) -> Option<&Quantity> {
    quantities.iter().max_by(|a, b| a.estimate.mean.total_cmp(&b.estimate.mean))
}

/// If the formula's size is within a margin of every size, it is within that margin of the best
/// size. So the test does not have to pick a best size.
fn formula_is_close(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for case in evidence.on(ListSize) {
        let (label, size) = (&case.label, Tabu::default_list_size(case.data_centers) as u64);
        let formula = case.at(size)?;
        let excess = |(over, sample): (u64, &Sample)| {
            let measure = Measure::FormulaExcess { size, over };
            Some(Quantity::at(label, measure, formula.points_above(sample)?))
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
        let lead = [Quantity::at(label, Measure::FormulaLeadOverAverage, lead)];
        finding.note_and_plot(from_ref(largest(&excesses)?));
        finding.note(&lead);
        finding.direction(&lead, Range::Positive);
        finding.strength(&excesses, Range::Below(CLOSE));
    }
    Some(())
}

/// The paper contrasts the small effect of list size with the large effect of iterations. Each
/// factor is measured within one experiment. Only the factors are compared, and never times from
/// different experiments.
fn list_size_barely_affects_time(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for case in evidence.on(ListSize) {
        let label = &case.label;
        let growth = time_growth(evidence.on(Iterations).iter().find(|it| it.label == *label)?)?;
        let (mut factors, mut margins) = (Vec::new(), Vec::new());
        for ((size, sample), (over, other)) in case.settings().cartesian_product(case.settings()) {
            if size != over {
                let factor = sample.time_over(other)?;
                let margin = growth.estimate.minus_independent(factor);
                factors.push(Quantity::at(label, Measure::SizeTimeFactor { size, over }, factor));
                margins.push(Quantity::at(
                    label,
                    Measure::GrowthAboveSizeFactor { size, over },
                    margin,
                ));
            }
        }
        finding.note_and_plot(from_ref(largest(&factors)?));
        finding.note(&[growth]);
        finding.direction(&margins, Range::Above(0.0));
        finding.strength(&factors, Range::Below(2.0));
    }
    Some(())
}

fn improves_at_a_falling_rate(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for case in evidence.on(Iterations) {
        let (label, first, middle, last) = (&case.label, case.at(1)?, case.at(10)?, case.at(LAST)?);
        // There are nine steps from 1 to 10 iterations, and ten from 10 to 20. So the first gain is
        // scaled to ten steps.
        let slowing = |instance: usize| {
            let early = first.difference(middle, Metric::Ratio, instance)?;
            Some(early * 10.0 / 9.0 - middle.difference(last, Metric::Ratio, instance)?)
        };
        let slowing = Estimate::of(&(0..first.instances.len()).filter_map(slowing).collect_vec())?
            .in_points();
        let gain = |from: u64, to: u64| {
            let estimate = case.at(from)?.points_above(case.at(to)?)?;
            Some(Quantity::at(label, Measure::Gain { from, to }, estimate))
        };
        finding.note_and_plot(&[gain(1, 10)?, gain(10, LAST)?]);
        finding.direction(&[gain(1, LAST)?], Range::Positive);
        finding.direction(&[Quantity::at(label, Measure::DropInGain, slowing)], Range::Positive);
    }
    Some(())
}

fn time_growth(case: &Case) -> Option<Quantity> {
    Some(Quantity::at(&case.label, Measure::TimeGrowth, case.at(LAST)?.time_over(case.at(1)?)?))
}

fn time_grows_tenfold(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    let factors: Vec<_> = evidence.on(Iterations).iter().map(time_growth).collect::<Option<_>>()?;
    finding.note_and_plot(&factors);
    finding.direction(&factors, Range::Above(1.0));
    finding.strength_of_any(&factors, Range::Above(10.0));
    Some(())
}

/// The sum of the changes in the mean curve between neighbouring settings, in points.
///
/// Each instance's steps get the signs of the mean curve's. The mean of their sums is then the
/// curve's own sum, and their spread gives its interval (the delta method).
fn fluctuation(case: &Case) -> Option<Estimate> {
    let steps = case.settings().map(|(_, sample)| sample).tuple_windows();
    let signed = |(a, b): (&'_ Sample, &'_ Sample)| {
        let steps =
            (0..a.instances.len()).map(|it| a.difference(b, Metric::Ratio, it)).collect_vec();
        let sign = steps.iter().flatten().sum::<f64>().signum();
        steps.into_iter().map(|step| Some(sign * step?)).collect_vec()
    };
    let steps = steps.map(signed).collect_vec();
    let of_instance =
        |instance: usize| steps.iter().map(|step| step[instance]).sum::<Option<f64>>();
    Estimate::of(&(0..case.at(1)?.instances.len()).filter_map(of_instance).collect_vec())
        .map(Estimate::in_points)
}

fn smallest_case_fluctuates_most(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for basis in [ListSize, Iterations] {
        let of_case = |case: &Case| {
            Some(Quantity::at(
                &case.label,
                Measure::Fluctuation(basis),
                fluctuation(case)?.non_negative(),
            ))
        };
        let all: Vec<Quantity> = evidence.on(basis).iter().map(of_case).collect::<Option<_>>()?;
        finding.note(&all);
        let (smallest, others) = all.split_first()?;
        for other in others {
            let excess = [smallest.minus(other)];
            finding.plot(&excess);
            finding.direction(&excess, Range::Positive);
        }
    }
    Some(())
}
