//! Claims 7 to 13, on how the approaches compare (Figures 6 to 9).

use itertools::Itertools;

use super::evidence::Approach::{self, Bob, Exact, Priority, Tabu};
use super::evidence::Basis::{Large, Small};
use super::evidence::{Case, Evidence};
use super::quantity::{Measure, Quantity};
use super::rule::{Finding, NeedsCbc, Rule};
use crate::analyse::comparison::Range;
use crate::analyse::statistics::Estimate;
use crate::analyse::{Metric, Sample};

/// The smallest visible difference, in points. It is the last digit that the paper reports, and two
/// lines that are closer than this look the same in its figure.
const VISIBLE: f64 = 0.1;
/// A lead below this many points counts as marginal. It is the smallest lead that the paper reports
/// on its small cases without calling it marginal.
const MARGINAL: f64 = 1.0;
/// The paper's ratio of tabu's time to Best-of-Breed's time, at 400/2000.
const TABU_OVER_BOB: f64 = 38.0;

pub static RULES: [Rule; 7] = [
    Rule { basis: &[Small], needs_cbc: NeedsCbc::InPart, test: ratios_improve_with_size },
    Rule { basis: &[Small], needs_cbc: NeedsCbc::No, test: tabu_beats_bob },
    Rule { basis: &[Small], needs_cbc: NeedsCbc::No, test: both_beat_the_start },
    Rule { basis: &[Small], needs_cbc: NeedsCbc::Wholly, test: exact_falls_behind },
    Rule { basis: &[Small], needs_cbc: NeedsCbc::No, test: bob_saves_time },
    Rule { basis: &[Large], needs_cbc: NeedsCbc::InPart, test: tabu_is_best_when_large },
    Rule { basis: &[Large], needs_cbc: NeedsCbc::InPart, test: tabu_is_slowest_when_large },
];

/// One quantity in each of at least two cases.
struct Trend(Vec<Quantity>);

impl Trend {
    fn new(
        measure: Measure,
        cases: &[Case],
        [first, second]: [Approach; 2],
        value: impl Fn(&Sample, &Sample) -> Option<Estimate>,
    ) -> Option<Self> {
        let of_case = |case: &Case| {
            Some(Quantity::at(&case.label, measure, value(case.of(first)?, case.of(second)?)?))
        };
        let values: Vec<_> = cases.iter().map(of_case).collect::<Option<_>>()?;
        (values.len() >= 2).then_some(Self(values))
    }

    fn each(&self) -> &[Quantity] {
        &self.0
    }

    fn last(&self) -> &Quantity {
        &self.0[self.0.len() - 1]
    }

    /// The trend with only its first and last case.
    fn ends(&self) -> Self {
        Self(vec![self.0[0].clone(), self.last().clone()])
    }

    /// By how much the quantity falls from each case to the next.
    fn falls(&self) -> Vec<Quantity> {
        self.0.iter().tuple_windows().map(|(before, after)| before.minus(after)).collect()
    }

    /// Requires the first and the last value to match the paper's values.
    fn match_ends(&self, finding: &mut Finding, paper: [f64; 2]) {
        finding.match_the_paper(&self.0[0], paper[0]);
        finding.match_the_paper(self.last(), paper[1]);
    }
}

fn ratios_improve_with_size(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for name in evidence.heuristics() {
        let gap = |sample: &Sample, _: &Sample| Some(sample.ratio?.scaled(100.0, -100.0));
        let gaps = Trend::new(Measure::Gap(name), &evidence.on(Small)[1..], [name; 2], gap)?;
        finding.note(gaps.each());
        finding.plot(&gaps.ends().falls());
        finding.direction(&gaps.ends().falls(), Range::Positive);
        finding.strength(&gaps.falls(), Range::Positive);
    }
    Some(())
}

fn tabu_beats_bob(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    let cases = evidence.on(Small);
    let lead = Trend::new(Measure::TabuLeadOverBob, cases, [Bob, Tabu], Sample::points_above)?;
    finding.note_and_plot(lead.each());
    finding.direction(lead.each(), Range::Positive);
    finding.direction(&lead.ends().falls(), Range::Positive);
    finding.strength(&lead.falls(), Range::Positive);
    lead.match_ends(finding, [2.4, 1.0]);
    Some(())
}

fn both_beat_the_start(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for name in [Tabu, Bob] {
        let (measure, cases) = (Measure::LeadOverStart(name), evidence.on(Small));
        let lead = Trend::new(measure, cases, [Priority, name], Sample::points_above)?;
        finding.note_and_plot(lead.each());
        finding.direction(lead.each(), Range::Positive);
        finding.strength(lead.each(), Range::Above(VISIBLE));
    }
    Some(())
}

fn exact_falls_behind(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for name in evidence.heuristics() {
        let (cases, both) = (evidence.on(Small), [Exact, name]);
        let factors = Trend::new(Measure::ExactTimeOver(name), cases, both, Sample::time_over)?;
        let lag = |exact: &Sample, other: &Sample| {
            Estimate::of(&exact.differences(other, Metric::Seconds))
        };
        let lags = Trend::new(Measure::ExactLagBehind(name), cases, both, lag)?;
        finding.note_and_plot(factors.ends().each());
        finding.direction(factors.each(), Range::Above(1.0));
        finding.direction(&lags.ends().falls(), Range::Below(0.0));
        finding.strength(&factors.falls(), Range::Below(0.0));
    }
    Some(())
}

fn bob_saves_time(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    let (measure, cases) = (Measure::BobShareOfTabuTime, evidence.on(Small));
    let shares = Trend::new(measure, cases, [Bob, Tabu], Sample::time_over)?.ends();
    finding.note_and_plot(shares.each());
    finding.direction(shares.each(), Range::Below(1.0));
    finding.direction(&shares.falls(), Range::Above(0.0));
    shares.match_ends(finding, [0.545, 0.115]);
    Some(())
}

fn rivals_of_tabu(evidence: &Evidence) -> impl Iterator<Item = Approach> {
    evidence.heuristics().into_iter().filter(|&name| name != Tabu)
}

fn tabu_is_best_when_large(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for name in rivals_of_tabu(evidence) {
        let (measure, cases) = (Measure::ExcessOverTabu(name), evidence.on(Large));
        let excess = Trend::new(measure, cases, [name, Tabu], Sample::points_above)?;
        finding.note_and_plot(excess.ends().each());
        finding.direction(excess.each(), Range::Positive);
        finding.direction(&excess.ends().falls(), Range::Positive);
        finding.strength(std::slice::from_ref(excess.last()), Range::Below(MARGINAL));
    }
    Some(())
}

fn tabu_is_slowest_when_large(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for name in rivals_of_tabu(evidence) {
        let (measure, cases) = (Measure::TabuTimeOver(name), evidence.on(Large));
        let factors = Trend::new(measure, cases, [Tabu, name], Sample::time_over)?;
        finding.note_and_plot(factors.ends().each());
        finding.direction(factors.each(), Range::Above(1.0));
        if name == Bob {
            finding.match_the_paper(factors.last(), TABU_OVER_BOB);
        }
    }
    Some(())
}
