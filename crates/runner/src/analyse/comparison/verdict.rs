//! From paired differences to a verdict.

use std::cmp::Ordering;

use itertools::Itertools;

use super::differences::{Differences, Scale};
use crate::analyse::statistics::{ALPHA, Estimate, holm, signed_rank_test, t_test};

/// A test needs this many instances that do not tie. With fewer, a rare large difference may simply
/// be missing from the sample. Six is the smallest number with which a sign test can reach 5%.
pub const MIN_UNTIED: usize = 6;
/// The t-test and the rank test can each give a verdict, so each gets half of the error rate
/// (Bonferroni). The test of unsolved runs needs no share of its own. Whenever it applies, the side
/// with more unsolved runs cannot be called better, and that rule removes half of the errors of the
/// other two tests.
const TESTS: f64 = 2.0;

/// The verdict on the first side, compared with the second.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Better,
    Worse,
    /// The two sides tie on every instance.
    Same,
    /// The tests show neither that they differ nor that they are equal.
    Unclear,
    NotTested(Untested),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Untested {
    /// No instance has a solution, or none has runs of both sides.
    NoResults,
    TooFewInstances,
    TimedApart,
    /// The time limit, and not the solver, decided the times.
    TimedOut,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test {
    /// Wilcoxon's test on the shares of runs without a solution.
    Unsolved,
    /// The paired t-test.
    Mean,
    /// Wilcoxon's signed-rank test.
    Ranks,
}

/// Why a test that is significant gives no verdict. `Less` is a test that favours the first side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reservation {
    /// The side that the test favours has more runs without a solution.
    MoreUnsolved(Ordering),
    /// The rank test favours one side, and the mean difference the other.
    MeanDisagrees(Ordering),
}

#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    pub verdict: Verdict,
    /// The test behind a verdict of better or worse.
    pub decided_by: Option<Test>,
    pub reservation: Option<Reservation>,
    /// Instances on which the first side is better, equal and worse.
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    /// Each side's runs without a solution.
    pub unsolved: [usize; 2],
    pub scale: Scale,
    /// The mean difference in points or, on the logarithmic scale, the first side's geometric mean
    /// over the second's. It leaves out the instances that a run without a solution decides.
    pub mean: Option<Estimate>,
    /// The p-value of the t-test: first plain, and then with Holm's adjustment over the family.
    pub p: Option<f64>,
    pub p_holm: Option<f64>,
    /// The p-value of the rank test, without adjustment.
    pub p_rank: Option<f64>,
    /// The p-value that the verdict is based on. It is adjusted for the number of tests, for the
    /// family, and for any choice of a leader.
    pub p_adjusted: Option<f64>,
}

impl Comparison {
    /// The same comparison, seen from the second side.
    pub fn mirrored(self) -> Self {
        let verdict = match self.verdict {
            Verdict::Better => Verdict::Worse,
            Verdict::Worse => Verdict::Better,
            other => other,
        };
        let reservation = self.reservation.map(|reservation| match reservation {
            Reservation::MoreUnsolved(favours) => Reservation::MoreUnsolved(favours.reverse()),
            Reservation::MeanDisagrees(favours) => Reservation::MeanDisagrees(favours.reverse()),
        });
        let mean = self.mean.map(|mean| match self.scale {
            Scale::Points => mean.scaled(-1.0, 0.0),
            Scale::Logarithmic => mean.inverse(),
        });
        let (wins, losses) = (self.losses, self.wins);
        let unsolved = [self.unsolved[1], self.unsolved[0]];
        Self { verdict, reservation, mean, wins, losses, unsolved, ..self }
    }
}

/// Describes a family of comparisons. It counts the extra chances that noise has to produce a
/// verdict, besides the number of comparisons.
#[derive(Clone, Copy)]
pub struct Family {
    alpha: f64,
    chances: f64,
    has_picked_side: bool,
    tests_ranks: bool,
}

impl Default for Family {
    fn default() -> Self {
        Self { alpha: ALPHA, chances: 1.0, has_picked_side: false, tests_ranks: true }
    }
}

impl Family {
    pub fn at_level(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// Marks the family as one of `count` families or comparisons, any of which could have been
    /// reported.
    pub fn among(self, count: usize) -> Self {
        Self { chances: self.chances * count as f64, ..self }
    }

    /// Marks the family as being about one of several cases. The verdicts by case are shown beside
    /// a verdict over all cases, so together they get only half of the error rate.
    pub fn in_one_of(self, cases: usize) -> Self {
        self.among(if cases > 1 { 2 * cases } else { 1 })
    }

    /// Marks one side of every comparison as the leader on these same instances. Any solver could
    /// have been the leader, so the adjustment covers all pairs of solvers.
    pub fn against_the_leader(self) -> Self {
        Self { has_picked_side: true, ..self }
    }

    /// Leaves out the rank test, for comparing a portfolio with a part of itself. The portfolio
    /// cannot lose on any instance, so the rank test could never fail.
    pub fn without_the_rank_test(self) -> Self {
        Self { tests_ranks: false, ..self }
    }
}

/// One test's result. `Less` favours the first side.
#[derive(Clone, Copy)]
struct TestResult {
    test: Test,
    favours: Ordering,
    p: f64,
    reservation: Option<Reservation>,
}

pub fn compare(differences: &Differences, family: Family) -> Comparison {
    judge([differences], family).remove(0)
}

/// Judges a family of comparisons, with Holm's adjustment. A comparison that is not tested, for
/// example because its sides tie everywhere, cannot give a verdict and so does not count in the
/// adjustment.
pub fn judge(
    all: impl IntoIterator<Item = impl std::borrow::Borrow<Differences>>,
    family: Family,
) -> Vec<Comparison> {
    let (mut comparisons, tests): (Vec<Comparison>, Vec<Vec<TestResult>>) =
        all.into_iter().map(|differences| examine(differences.borrow(), family)).unzip();
    let untied_p = comparisons.iter().map(|it| it.p.filter(|_| it.wins + it.losses > 0));
    let p_holm = holm(&untied_p.collect_vec());
    let smallest_p = |tests: &Vec<TestResult>| {
        let usable = tests.iter().filter(|it| it.reservation.is_none());
        (!tests.is_empty()).then(|| usable.map(|it| it.p).fold(1.0, f64::min))
    };
    let smallest = tests.iter().map(smallest_p).collect_vec();
    let tested = smallest.iter().flatten().count() as f64;
    // With k others there are k (k + 1) / 2 pairs, and Holm's adjustment allows for k.
    let picking = if family.has_picked_side { (tested + 1.0) / 2.0 } else { 1.0 };
    let factor = family.chances * picking * if family.tests_ranks { TESTS } else { 1.0 };
    for (comparison, tests, p_holm, smallest, adjusted) in
        itertools::izip!(&mut comparisons, &tests, p_holm, &smallest, holm(&smallest))
    {
        comparison.p_holm = p_holm.or(comparison.p);
        let Some((smallest, adjusted)) = smallest.zip(adjusted) else { continue };
        // Each of a comparison's tests is adjusted by as much as its smallest p was.
        let multiple = if smallest > 0.0 { (adjusted / smallest).max(1.0) } else { tested };
        let adjust = |it: &TestResult| (factor * multiple * it.p).min(1.0);
        let is_decisive = |it: &&TestResult| it.reservation.is_none() && adjust(it) < family.alpha;
        match tests.iter().find(is_decisive) {
            Some(it) => {
                comparison.verdict =
                    if it.favours.is_lt() { Verdict::Better } else { Verdict::Worse };
                (comparison.decided_by, comparison.p_adjusted) = (Some(it.test), Some(adjust(it)));
            }
            None => {
                let is_significant = |it: &&TestResult| factor * tested * it.p < family.alpha;
                comparison.reservation =
                    tests.iter().filter(is_significant).find_map(|it| it.reservation);
                comparison.p_adjusted = Some((factor * adjusted).min(1.0));
            }
        }
    }
    comparisons
}

/// The comparison before any adjustment, and its tests. The list of tests is empty if nothing can
/// be tested.
fn examine(differences: &Differences, family: Family) -> (Comparison, Vec<TestResult>) {
    let orders = differences.by_instance.iter().map(|it| it.order).counts();
    let count = |order: Ordering| orders.get(&order).copied().unwrap_or(0);
    let (values, mean) = (differences.values(), differences.mean());
    let untied = values.iter().filter(|&&value| value != 0.0).count();
    let is_tied = count(Ordering::Equal) == differences.by_instance.len();
    let verdict = match values.len() {
        _ if untied < MIN_UNTIED && differences.timed_apart > 0 => {
            Verdict::NotTested(Untested::TimedApart)
        }
        _ if untied < MIN_UNTIED && differences.timed_out > 0 => {
            Verdict::NotTested(Untested::TimedOut)
        }
        _ if is_tied && mean.is_none() => Verdict::NotTested(Untested::NoResults),
        2.. if is_tied => Verdict::Same,
        _ if untied < MIN_UNTIED => Verdict::NotTested(Untested::TooFewInstances),
        _ => Verdict::Unclear,
    };
    let direction = sign(values.iter().sum());
    // Only the part of a difference that lies beyond the margin counts.
    let shift = differences.margin * f64::from(direction as i8);
    let beyond = values.iter().map(|value| value - shift).collect_vec();
    let within_margin = |favours: Ordering| differences.margin > 0.0 && favours != direction;
    let p_of = |(statistic, p): (f64, f64)| if within_margin(sign(statistic)) { 1.0 } else { p };
    let ranks = signed_rank_test(&beyond);
    let comparison = Comparison {
        verdict,
        decided_by: None,
        reservation: None,
        wins: count(Ordering::Less),
        ties: count(Ordering::Equal),
        losses: count(Ordering::Greater),
        unsolved: differences.unsolved,
        scale: differences.scale,
        mean,
        p: t_test(&beyond).map(p_of),
        p_holm: None,
        p_rank: ranks.map(p_of),
        p_adjusted: None,
    };
    if verdict != Verdict::Unclear {
        return (comparison, Vec::new());
    }
    let shares = differences.unsolved_shares();
    let more_unsolved = differences.more_unsolved();
    let results = [
        (Test::Unsolved, signed_rank_test(&shares)),
        (Test::Mean, Estimate::of(&beyond).and_then(|it| Some((it.mean, it.cautious_p()?)))),
        (Test::Ranks, ranks.filter(|_| family.tests_ranks)),
    ];
    let weigh = |(test, result): (Test, Option<(f64, f64)>)| {
        let (statistic, p) = result?;
        let favours = sign(statistic);
        let reservation = match test {
            _ if favours == more_unsolved.reverse() => Some(Reservation::MoreUnsolved(favours)),
            Test::Ranks if favours != direction => Some(Reservation::MeanDisagrees(favours)),
            _ => None,
        };
        let p = if test == Test::Unsolved { p } else { p_of((statistic, p)) };
        Some(TestResult { test, favours, p, reservation })
    };
    (comparison, results.into_iter().filter_map(weigh).collect())
}

fn sign(value: f64) -> Ordering {
    value.partial_cmp(&0.0).unwrap_or(Ordering::Equal)
}

/// Whether a race may drop the first side. This is a step of a search and not a verdict. So it
/// needs fewer instances, and is adjusted only for being repeated `looks` times.
pub fn is_behind(differences: &Differences, looks: usize) -> bool {
    const MIN_UNTIED_IN_A_RACE: usize = 3;
    differences.more_unsolved().is_ge()
        && Estimate::of(&differences.values()).is_some_and(|excess| {
            excess.untied >= MIN_UNTIED_IN_A_RACE && excess.cautious(looks).is_above(0.0)
        })
}
