//! A claim's rule, and how its conditions become a verdict.

use std::cmp::Reverse;

use super::condition::{Assessment, Condition};
use super::evidence::{Basis, Evidence};
use super::quantity::Quantity;
use crate::analyse::comparison::{Range, Support};

/// With fewer instances in any case, no verdict is given.
pub const MIN_INSTANCES: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum ClaimVerdict {
    Reproduced,
    DirectionOnly,
    NotReproduced,
    Inconclusive,
    TooFewInstances,
}

/// How much of a claim is about an approach that runs on CBC.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NeedsCbc {
    No,
    /// The claim is about several heuristics, and `relaxed` is one of them.
    InPart,
    Wholly,
}

pub struct Rule {
    pub basis: &'static [Basis],
    pub needs_cbc: NeedsCbc,
    /// Measures the claim. It returns `None` if some runs that it needs have no values.
    pub test: fn(&Evidence, &mut Finding) -> Option<()>,
}

/// One of a claim's main values, which its plot shows.
pub struct Plotted {
    pub quantity: Quantity,
    /// The paper's value, if it gives one.
    pub paper: Option<f64>,
}

/// What a rule has measured, and the conditions that those values must meet.
#[derive(Default)]
pub struct Finding {
    measured: Vec<Quantity>,
    plotted: Vec<Plotted>,
    /// The conditions on the claim's direction. If one is false, the claim is not reproduced.
    direction: Vec<Condition>,
    /// The conditions on the claim's strength. If one is not confirmed, only the direction is
    /// reproduced.
    strength: Vec<Condition>,
}

impl Finding {
    /// Adds quantities to the list of measured values.
    pub fn note(&mut self, quantities: &[Quantity]) {
        self.measured.extend_from_slice(quantities);
    }

    pub fn plot(&mut self, quantities: &[Quantity]) {
        let plotted = |it: &Quantity| Plotted { quantity: it.clone(), paper: None };
        self.plotted.extend(quantities.iter().map(plotted));
    }

    pub fn note_and_plot(&mut self, quantities: &[Quantity]) {
        self.note(quantities);
        self.plot(quantities);
    }

    pub fn direction(&mut self, quantities: &[Quantity], range: Range) {
        self.direction.push(Condition {
            quantities: quantities.into(),
            range,
            needs_only_one: false,
        });
    }

    pub fn strength(&mut self, quantities: &[Quantity], range: Range) {
        self.strength.push(Condition {
            quantities: quantities.into(),
            range,
            needs_only_one: false,
        });
    }

    pub fn strength_of_any(&mut self, quantities: &[Quantity], range: Range) {
        self.strength.push(Condition {
            quantities: quantities.into(),
            range,
            needs_only_one: true,
        });
    }

    /// Requires a quantity to match the paper's value. The quantity must have been plotted already.
    pub fn match_the_paper(&mut self, quantity: &Quantity, paper: f64) {
        let is_it = |it: &Quantity| it.measure == quantity.measure && it.cases == quantity.cases;
        for plotted in self.plotted.iter_mut().filter(|it| is_it(&it.quantity)) {
            plotted.paper = Some(paper);
        }
        self.strength(std::slice::from_ref(quantity), Range::Matches(paper));
    }
}

/// The conditions that are not confirmed, the worst first.
fn shortfalls(conditions: &[Condition]) -> Vec<Assessment> {
    let comparisons = conditions.iter().map(|condition| condition.quantities.len()).sum();
    let all = conditions.iter().filter_map(|condition| condition.assess(comparisons));
    let mut short: Vec<_> = all.filter(|it| it.support != Support::Confirmed).collect();
    short.sort_by_key(|it| Reverse(it.support));
    short
}

/// Why the conditions of a claim were not assessed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    /// Runs are missing, have no solution, or were not timed together.
    NoValues,
    /// The case with the fewest instances has only this many.
    FewInstances(usize),
    /// This many runs have no solution. The means leave them out, which could favour either side.
    UnsolvedRuns(usize),
}

pub struct Judgement {
    pub verdict: ClaimVerdict,
    /// Both are empty if the rule has no values.
    pub measured: Vec<Quantity>,
    pub plotted: Vec<Plotted>,
    pub obstacle: Option<Obstacle>,
    pub shortfalls: Vec<Assessment>,
}

impl Rule {
    pub fn apply(&self, evidence: &Evidence) -> Judgement {
        let mut finding = Finding::default();
        let has_cases = self.basis.iter().all(|&basis| evidence.on(basis).len() >= 2);
        let (fewest, unsolved) =
            (evidence.fewest_instances(self.basis), evidence.unsolved_runs(self.basis));
        let obstacle = if !has_cases || (self.test)(evidence, &mut finding).is_none() {
            finding = Finding::default();
            Some(Obstacle::NoValues)
        } else if fewest < MIN_INSTANCES {
            Some(Obstacle::FewInstances(fewest))
        } else {
            (unsolved > 0).then_some(Obstacle::UnsolvedRuns(unsolved))
        };
        let [direction, strength] = [&finding.direction, &finding.strength]
            .map(|it| if obstacle.is_none() { shortfalls(it) } else { Vec::new() });
        let verdict = match (obstacle, direction.first()) {
            (Some(Obstacle::UnsolvedRuns(_)), _) => ClaimVerdict::Inconclusive,
            (Some(_), _) => ClaimVerdict::TooFewInstances,
            (_, Some(worst)) if worst.support == Support::Refuted => ClaimVerdict::NotReproduced,
            (_, Some(_)) => ClaimVerdict::Inconclusive,
            (_, None) if strength.is_empty() => ClaimVerdict::Reproduced,
            (_, None) => ClaimVerdict::DirectionOnly,
        };
        let shortfalls = direction.into_iter().chain(strength).collect();
        let Finding { measured, plotted, .. } = finding;
        Judgement { verdict, measured, plotted, obstacle, shortfalls }
    }
}
