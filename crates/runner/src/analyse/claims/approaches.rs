//! Claims 7 to 13, on how the approaches compare (Figures 6 to 9).

use itertools::Itertools;

use super::condition::{Quantity, Range};
use super::evidence::Approach::{self, Bob, Exact, Priority, Tabu};
use super::evidence::Basis::{Large, Small};
use super::evidence::{Case, Evidence};
use super::rule::{Exhibit, Finding, NeedsCbc, Rule, one};
use crate::analyse::statistics::Estimate;
use crate::analyse::{Metric, Sample};

/// In points: the last digit that the paper reports. Two lines closer than this could not be told
/// apart in its figure.
const VISIBLE: f64 = 0.1;
/// In points: the smallest lead that the paper reports on its small cases, and does not call
/// marginal.
const MARGINAL: f64 = 1.0;
/// The paper's ratio of their times at 400/2000.
const TABU_OVER_BOB: f64 = 38.0;

pub static RULES: [Rule; 7] = [
    Rule {
        figures: "6",
        paper: "Apart from 10/150, every heuristic's ratio improves with size.",
        criterion: "Direction: each heuristic's ratio is clearly lower in the last case than in \
                    the second. In full: it clearly falls at every step between them.",
        basis: &[Small],
        is_about_time: false,
        needs_cbc: NeedsCbc::InPart,
        test: ratios_improve_with_size,
        exhibit: Exhibit {
            axis: "Fall in the gap with size (points)",
            is_log: false,
            level: 0.0,
            key: "The claim needs every value right of the dashed line.",
        },
    },
    Rule {
        figures: "6",
        paper: "Tabu beats Best-of-Breed in every case: by 2.4 points at 10/150, shrinking to 1.0 \
                at 40/600.",
        criterion: "Direction: tabu is clearly cheaper in every case, and by clearly less in the \
                    last than in the first. In full: its lead clearly shrinks at every step, and \
                    both figures are matched.",
        basis: &[Small],
        is_about_time: false,
        needs_cbc: NeedsCbc::No,
        test: tabu_beats_bob,
        exhibit: Exhibit {
            axis: "Tabu's lead (points)",
            is_log: false,
            level: 0.0,
            key: "The claim needs every value right of the dashed line, and falling.",
        },
    },
    Rule {
        figures: "6",
        paper: "Tabu and Best-of-Breed both beat the single start heuristic in every case.",
        criterion: "Direction: both are clearly cheaper in every case. In full: by clearly more \
                    than 0.1 points, so that the figure shows it.",
        basis: &[Small],
        is_about_time: false,
        needs_cbc: NeedsCbc::No,
        test: both_beat_the_start,
        exhibit: Exhibit {
            axis: "Lead over the start heuristic (points)",
            is_log: false,
            level: 0.0,
            key: "The claim needs every value right of the dashed line.",
        },
    },
    Rule {
        figures: "7",
        paper: "The exact approach falls further behind every heuristic as size grows.",
        criterion: "Direction: it is clearly slower than each heuristic in every case, and by \
                    clearly more seconds in the last than in the first. In full: the ratio of the \
                    mean times clearly grows at every step, as a gap on the paper's logarithmic \
                    axis does.",
        basis: &[Small],
        is_about_time: true,
        needs_cbc: NeedsCbc::Wholly,
        test: exact_falls_behind,
        exhibit: Exhibit {
            axis: "Exact's time over each (log scale)",
            is_log: true,
            level: 1.0,
            key: "The claim needs every value right of the dashed line, and growing.",
        },
    },
    Rule {
        figures: "7",
        paper: "Best-of-Breed needs 45.5% less time than tabu at 10/150, and 88.5% less at 40/600.",
        criterion: "Direction: it is clearly faster in both cases, and clearly more so in the \
                    last. In full: its shares of tabu's time match 0.545 and 0.115.",
        basis: &[Small],
        is_about_time: true,
        needs_cbc: NeedsCbc::No,
        test: bob_saves_time,
        exhibit: Exhibit {
            axis: "Best-of-Breed's share of tabu's time",
            is_log: false,
            level: 1.0,
            key: "The claim needs both values left of the dashed line.",
        },
    },
    Rule {
        figures: "8",
        paper: "Tabu is best on large cases, and the differences become marginal.",
        criterion: "Direction: every other approach is clearly dearer in every case, and by \
                    clearly less in the last than in the first. In full: by clearly under 1 point \
                    in the last.",
        basis: &[Large],
        is_about_time: false,
        needs_cbc: NeedsCbc::InPart,
        test: tabu_is_best_when_large,
        exhibit: Exhibit {
            axis: "Excess over tabu (points)",
            is_log: false,
            level: 0.0,
            key: "The claim needs every value right of the dashed line, and falling.",
        },
    },
    Rule {
        figures: "9",
        paper: "Tabu is slowest on large cases: nearly 38 times Best-of-Breed at 400/2000.",
        criterion: "Direction: tabu is clearly slower than every other approach in every case. In \
                    full: the factor of 38 is matched.",
        basis: &[Large],
        is_about_time: true,
        needs_cbc: NeedsCbc::InPart,
        test: tabu_is_slowest_when_large,
        exhibit: Exhibit {
            axis: "Tabu's time over each (log scale)",
            is_log: true,
            level: 1.0,
            key: "The claim needs every value right of the dashed line.",
        },
    },
];

/// One quantity in each of at least two cases. Cases share no instances, so its values are
/// independent.
struct Trend<'a> {
    what: String,
    values: Vec<(&'a str, Estimate)>,
}

impl<'a> Trend<'a> {
    fn new(
        what: String,
        cases: &'a [Case],
        [first, second]: [Approach; 2],
        value: impl Fn(&Sample, &Sample) -> Option<Estimate>,
    ) -> Option<Self> {
        let of_case =
            |case: &'a Case| Some((case.label.as_str(), value(case.of(first)?, case.of(second)?)?));
        let values: Vec<_> = cases.iter().map(of_case).collect::<Option<_>>()?;
        (values.len() >= 2).then_some(Self { what, values })
    }

    /// Its first and last case alone.
    fn ends(&self) -> Self {
        Self {
            what: self.what.clone(),
            values: vec![self.values[0], self.values[self.values.len() - 1]],
        }
    }

    fn listing(&self) -> String {
        let values =
            self.values.iter().map(|(label, value)| format!("{value} at {label}")).join(", ");
        format!("{} is {values}", self.what)
    }

    /// `approach` tells its values from those of other trends in the same plot.
    fn show(&self, finding: &mut Finding, approach: Option<Approach>) {
        for &(label, estimate) in &self.values {
            finding
                .show(approach.map_or(label.into(), |name| format!("{name} at {label}")), estimate);
        }
    }

    fn each(&self) -> Vec<Quantity> {
        let quantity = |&(label, estimate): &(&str, Estimate)| Quantity {
            name: format!("at {label} {}", self.what),
            estimate,
        };
        self.values.iter().map(quantity).collect()
    }

    fn last(&self) -> Vec<Quantity> {
        self.each().split_off(self.values.len() - 1)
    }

    /// By how much it falls from each case to the next.
    fn falls(&self) -> Vec<Quantity> {
        let steps = self.values.iter().tuple_windows();
        let fall =
            |(&(from, before), &(to, after)): (&(&str, Estimate), &(&str, Estimate))| Quantity {
                name: format!("from {from} to {to} the fall in {}", self.what),
                estimate: before.minus_independent(after),
            };
        steps.map(fall).collect()
    }

    /// Shows it. Its first and last values are to match the paper's.
    fn match_ends(&self, finding: &mut Finding, paper: [f64; 2]) {
        self.show(finding, None);
        finding.paper_has(self.values.len() - 1, paper[0]);
        finding.paper_has(0, paper[1]);
        for (Quantity { name, estimate }, paper) in self.ends().each().into_iter().zip(paper) {
            finding.strength(one(name, estimate), Range::Matches(paper));
        }
    }
}

fn ratios_improve_with_size(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for name in evidence.heuristics() {
        let gap = |sample: &Sample, _: &Sample| Some(sample.ratio?.scaled(100.0, -100.0));
        let gaps = Trend::new(
            format!("{name}'s gap in points"),
            &evidence.on(Small)[1..],
            [name; 2],
            gap,
        )?;
        finding.note(gaps.listing());
        finding.show(name.to_string(), gaps.ends().falls().first()?.estimate);
        finding.direction(gaps.ends().falls(), Range::Positive);
        finding.strength(gaps.falls(), Range::Positive);
    }
    Some(())
}

fn tabu_beats_bob(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    let lead = Trend::new(
        "tabu's lead in points".into(),
        evidence.on(Small),
        [Bob, Tabu],
        Sample::points_above,
    )?;
    finding.note(lead.listing());
    finding.direction(lead.each(), Range::Positive);
    finding.direction(lead.ends().falls(), Range::Positive);
    finding.strength(lead.falls(), Range::Positive);
    lead.match_ends(finding, [2.4, 1.0]);
    Some(())
}

fn both_beat_the_start(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for name in [Tabu, Bob] {
        let lead = Trend::new(
            format!("{name}'s lead in points"),
            evidence.on(Small),
            [Priority, name],
            Sample::points_above,
        )?;
        let (instances, untied) =
            lead.values.iter().fold((0, 0), |sums, (_, it)| (sums.0 + it.n, sums.1 + it.untied));
        finding.note(format!(
            "{}, with a tie on {} of {instances} instances",
            lead.listing(),
            instances - untied
        ));
        finding.direction(lead.each(), Range::Positive);
        finding.strength(lead.each(), Range::Above(VISIBLE));
        lead.show(finding, Some(name));
    }
    Some(())
}

fn exact_falls_behind(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for name in evidence.heuristics() {
        let factors = Trend::new(
            format!("exact's time over {name}'s"),
            evidence.on(Small),
            [Exact, name],
            Sample::time_over,
        )?;
        let lag = |exact: &Sample, other: &Sample| {
            Estimate::of(&exact.differences(other, Metric::Seconds))
        };
        let lags = Trend::new(
            format!("exact's lag behind {name} in seconds"),
            evidence.on(Small),
            [Exact, name],
            lag,
        )?;
        finding.note(factors.ends().listing());
        finding.direction(factors.each(), Range::Above(1.0));
        factors.ends().show(finding, Some(name));
        finding.direction(lags.ends().falls(), Range::Below(0.0));
        finding.strength(factors.falls(), Range::Below(0.0));
    }
    Some(())
}

fn bob_saves_time(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    let shares = Trend::new(
        "bob's share of tabu's time".into(),
        evidence.on(Small),
        [Bob, Tabu],
        Sample::time_over,
    )?
    .ends();
    finding.note(shares.listing());
    finding.direction(shares.each(), Range::Below(1.0));
    finding.direction(shares.falls(), Range::Above(0.0));
    shares.match_ends(finding, [0.545, 0.115]);
    Some(())
}

fn rivals_of_tabu(evidence: &Evidence) -> impl Iterator<Item = Approach> {
    evidence.heuristics().into_iter().filter(|&name| name != Tabu)
}

fn tabu_is_best_when_large(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for name in rivals_of_tabu(evidence) {
        let what = format!("{name}'s excess over tabu in points");
        let excess = Trend::new(what, evidence.on(Large), [name, Tabu], Sample::points_above)?;
        finding.note(excess.ends().listing());
        excess.ends().show(finding, Some(name));
        finding.direction(excess.each(), Range::Positive);
        finding.direction(excess.ends().falls(), Range::Positive);
        finding.strength(excess.last(), Range::Below(MARGINAL));
    }
    Some(())
}

fn tabu_is_slowest_when_large(evidence: &Evidence, finding: &mut Finding) -> Option<()> {
    for name in rivals_of_tabu(evidence) {
        let factors = Trend::new(
            format!("tabu's time over {name}'s"),
            evidence.on(Large),
            [Tabu, name],
            Sample::time_over,
        )?;
        finding.note(factors.ends().listing());
        finding.direction(factors.each(), Range::Above(1.0));
        factors.ends().show(finding, Some(name));
        if name == Bob {
            finding.strength(factors.last(), Range::Matches(TABU_OVER_BOB));
            finding.paper_has(0, TABU_OVER_BOB);
        }
    }
    Some(())
}
