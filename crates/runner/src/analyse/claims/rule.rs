//! A claim's rule, and how its conditions become a verdict.

use itertools::Itertools;

use super::condition::{Condition, Quantity, Range, Standing};
use super::evidence::{Basis, Evidence};
use crate::analyse::statistics::Estimate;

/// With fewer instances in any case, no verdict is given.
pub const MIN_INSTANCES: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::VariantArray)]
pub enum Verdict {
    #[strum(to_string = "reproduced")]
    Reproduced,
    #[strum(to_string = "direction only")]
    DirectionOnly,
    #[strum(to_string = "not reproduced")]
    NotReproduced,
    #[strum(to_string = "inconclusive")]
    Inconclusive,
    #[strum(to_string = "too few instances")]
    TooFewInstances,
}

/// How much of a claim is about an approach that runs on CBC.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NeedsCbc {
    No,
    /// For `relaxed`, as one of the heuristics.
    InPart,
    Wholly,
}

pub struct Rule {
    pub figures: &'static str,
    pub paper: &'static str,
    pub criterion: &'static str,
    pub basis: &'static [Basis],
    pub is_about_time: bool,
    pub needs_cbc: NeedsCbc,
    /// `None` when runs that it needs have no values.
    pub test: fn(&Evidence, &mut Finding) -> Option<()>,
    pub exhibit: Exhibit,
}

/// How to plot what a rule shows.
pub struct Exhibit {
    pub axis: &'static str,
    pub is_log: bool,
    /// The level to judge the values by, and a sentence on how.
    pub level: f64,
    pub key: &'static str,
}

/// One of the values at the heart of a claim.
pub struct Shown {
    pub name: String,
    pub estimate: Estimate,
    /// The paper's value, if it gives one.
    pub paper: Option<f64>,
}

/// What a rule has measured, and what must be true of that.
#[derive(Default)]
pub struct Finding {
    measured: Vec<String>,
    shown: Vec<Shown>,
    /// Without these the claim is not reproduced at all.
    direction: Vec<Condition>,
    /// Without these only its direction is.
    strength: Vec<Condition>,
}

pub fn one(name: String, estimate: Estimate) -> Vec<Quantity> {
    vec![Quantity { name, estimate }]
}

impl Finding {
    pub fn note(&mut self, value: String) {
        self.measured.push(value);
    }

    pub fn show(&mut self, name: String, estimate: Estimate) {
        self.shown.push(Shown { name, estimate, paper: None });
    }

    /// Gives the paper's value for the one shown `back` places before the latest.
    pub fn paper_has(&mut self, back: usize, value: f64) {
        self.shown.iter_mut().nth_back(back).into_iter().for_each(|it| it.paper = Some(value));
    }

    pub fn direction(&mut self, quantities: Vec<Quantity>, range: Range) {
        self.direction.push(Condition { quantities, range, needs_only_one: false });
    }

    pub fn strength(&mut self, quantities: Vec<Quantity>, range: Range) {
        self.strength.push(Condition { quantities, range, needs_only_one: false });
    }

    pub fn strength_of_any(&mut self, quantities: Vec<Quantity>, range: Range) {
        self.strength.push(Condition { quantities, range, needs_only_one: true });
    }
}

/// The worst standing among the conditions, and the reasons of those that fall short, the worst
/// first.
fn weigh(conditions: &[Condition]) -> (Standing, Vec<String>) {
    let comparisons = conditions.iter().map(|condition| condition.quantities.len()).sum();
    let mut judged: Vec<_> =
        conditions.iter().map(|condition| condition.judge(comparisons)).collect();
    judged.sort_by_key(|(standing, _)| std::cmp::Reverse(*standing));
    let worst = judged.first().map_or(Standing::Confirmed, |(standing, _)| *standing);
    (worst, judged.into_iter().filter_map(|(_, reason)| reason).collect())
}

pub struct Judgement {
    pub measured: String,
    pub verdict: Verdict,
    /// Why it falls short, if it does.
    pub explanation: String,
    /// Empty if the runs that it needs are missing.
    pub shown: Vec<Shown>,
}

impl Rule {
    pub fn apply(&self, evidence: &Evidence) -> Judgement {
        let mut finding = Finding::default();
        let has_cases = self.basis.iter().all(|&basis| evidence.on(basis).len() >= 2);
        if !has_cases || (self.test)(evidence, &mut finding).is_none() {
            let explanation = "runs that the test needs are missing or have no solution".into();
            return Judgement {
                measured: "no value".into(),
                verdict: Verdict::TooFewInstances,
                explanation,
                shown: Vec::new(),
            };
        }
        let shown = finding.shown;
        let (measured, fewest) =
            (finding.measured.join("; "), evidence.fewest_instances(self.basis));
        if fewest < MIN_INSTANCES {
            let explanation = format!(
                "a verdict needs {MIN_INSTANCES} instances a case, and one case has {fewest}"
            );
            return Judgement { measured, verdict: Verdict::TooFewInstances, explanation, shown };
        }
        let ((direction, mut reasons), (strength, further)) =
            (weigh(&finding.direction), weigh(&finding.strength));
        let verdict = match (direction, strength) {
            (Standing::Refuted, _) => Verdict::NotReproduced,
            (Standing::Open, _) => Verdict::Inconclusive,
            (Standing::Confirmed, Standing::Confirmed) => Verdict::Reproduced,
            (Standing::Confirmed, _) => Verdict::DirectionOnly,
        };
        reasons.extend(further);
        if self.is_about_time && verdict != Verdict::Reproduced {
            reasons.push("our times are Rust and CBC, and the paper's Java and CPLEX".into());
        }
        Judgement { measured, verdict, explanation: reasons.into_iter().unique().join("; "), shown }
    }
}
