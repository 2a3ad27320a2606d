//! Each rule on simulated runs: worlds in which the paper is right, in which nothing has any
//! effect, and in which one part of one claim is only just false.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use strum::VariantArray;

use super::ClaimVerdict::{
    DirectionOnly, Inconclusive, NotReproduced, Reproduced, TooFewInstances,
};
use super::evidence::Approach::{Bob, Exact, Priority, Relaxed, Tabu};
use super::evidence::Basis::{Iterations, Large, ListSize, Small};
use super::evidence::{Approach, Basis, Case, Series};
use super::*;
use crate::analyse::Sample;
use crate::analyse::comparison::InstanceRuns;
use crate::analyse::fixtures::{alternating, solved};

const TRIALS: u64 = 200;

type Change<'a> = &'a (dyn Fn(&mut Truth) + Sync);

/// The true means of one series in one case.
struct Truth {
    basis: Basis,
    case: usize,
    series: Series,
    /// Points above the reference.
    gap: f64,
    seconds: f64,
}

impl Truth {
    fn is(&self, basis: Basis, approach: Approach) -> bool {
        (self.basis, self.series) == (basis, Series::Approach(approach))
    }

    fn is_setting(&self, basis: Basis, setting: u64) -> bool {
        (self.basis, self.series) == (basis, Series::Setting(setting))
    }

    fn as_in_the_paper(basis: Basis, case: usize, series: Series) -> Self {
        let swing = if case == 0 { 3.0 } else { 1.0 };
        let (tabu_gap, tabu_time) = ([2.0, 1.5, 1.0, 0.5][case], 1e-3 * (case + 1) as f64);
        let bob_gap = tabu_gap + [2.4, 1.9, 1.4, 1.0][case];
        let bob_time = tabu_time * [0.545, 0.4, 0.2, 0.115][case];
        let large_gap = [2.0, 1.0, 0.5, 0.2][case];
        let (gap, seconds) = match (basis, series) {
            (ListSize, Series::Setting(size)) => {
                (1.0 + 0.3 * swing * size.abs_diff([2, 2, 3, 3][case]) as f64, 1.0)
            }
            (_, Series::Setting(count)) => (1.0 + 2.0 * swing / count as f64, count as f64),
            (Small, Series::Approach(Tabu)) => (tabu_gap, tabu_time),
            (Small, Series::Approach(Bob)) => (bob_gap, bob_time),
            (Small, Series::Approach(Priority)) => (bob_gap + 1.0, bob_time / 2.0),
            (Small, Series::Approach(Relaxed)) => (bob_gap + 2.0, 2.0 * tabu_time),
            (Small, _) => (0.0, 10_f64.powi(case as i32)),
            (_, Series::Approach(Tabu)) => (0.0, 38.0),
            (_, Series::Approach(Bob)) => (large_gap, 1.0),
            _ => (1.5 * large_gap, 0.5),
        };
        Self { basis, case, series, gap, seconds }
    }
}

/// Noise with a mean of zero and a deviation of about 1.
#[derive(Clone, Copy, Debug)]
enum Noise {
    Even,
    /// As real gaps are: most instances tie, and a few are far above.
    Lumpy,
}

struct World {
    instances: usize,
    noise: Noise,
    /// The noise's deviation: in points for costs, and as a share for times.
    level: f64,
    seed: u64,
}

const QUIET: World = World { instances: 100, noise: Noise::Even, level: 0.1, seed: 0 };

impl World {
    fn evidence(&self, bases: &[Basis], change: &dyn Fn(&mut Truth)) -> Evidence {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let mut draw = |noise: Noise| {
            let uniform = (f64::from(random.next_u32()) + 0.5) / 2_f64.powi(32);
            self.level
                * match noise {
                    Noise::Even => 12_f64.sqrt() * (uniform - 0.5),
                    Noise::Lumpy => 2.3 * ((0.1 / uniform).ln().max(0.0) - 0.1),
                }
        };
        let mut case = |basis: Basis, case: usize| {
            let series: Vec<Series> = match basis {
                ListSize | Iterations => (1..=20).map(Series::Setting).collect(),
                Small | Large => [Exact, Relaxed, Priority, Bob, Tabu].map(Series::Approach).into(),
            };
            let sample = |series: Series| {
                let mut truth = Truth::as_in_the_paper(basis, case, series);
                change(&mut truth);
                let ratios: Vec<f64> = (0..self.instances)
                    .map(|_| 1.0 + (truth.gap + draw(self.noise)) / 100.0)
                    .collect();
                let runs = |ratio| solved(ratio, truth.seconds * draw(Noise::Even).exp());
                (series, Sample::of(ratios.into_iter().map(runs).collect()))
            };
            Case {
                label: format!("case {case}"),
                data_centers: 10 * (case + 1),
                samples: series.into_iter().map(sample).collect(),
            }
        };
        let cases =
            bases.iter().map(|&basis| (basis, (0..4).map(|index| case(basis, index)).collect()));
        Evidence { cases: cases.collect(), has_cbc: true }
    }

    fn verdict(&self, claim: usize, change: &dyn Fn(&mut Truth)) -> ClaimVerdict {
        let rule = rules().nth(claim - 1).unwrap();
        rule.apply(&self.evidence(rule.basis, change)).verdict
    }
}

/// The highest share of trials that give this verdict, over both kinds of noise at a low and a high
/// level.
fn worst_rate(verdict: ClaimVerdict, claim: usize, change: Change) -> f64 {
    let rate = |(noise, level)| {
        let trials = (0..TRIALS).into_par_iter().map(|seed| World { noise, level, seed, ..QUIET });
        trials.filter(|world| world.verdict(claim, change) == verdict).count() as f64
            / TRIALS as f64
    };
    let worlds = [(Noise::Even, 0.1), (Noise::Even, 1.0), (Noise::Lumpy, 0.1), (Noise::Lumpy, 1.0)];
    let worst = worlds.map(rate).into_iter().fold(0.0, f64::max);
    println!("claim {claim}: {verdict:?} in at most {:.1}% of trials", 100.0 * worst);
    worst
}

fn only(chosen: impl Fn(&Truth) -> bool, change: impl Fn(&mut Truth)) -> impl Fn(&mut Truth) {
    move |truth| {
        if chosen(truth) {
            change(truth)
        }
    }
}

#[test]
fn every_claim_is_reproduced_where_the_paper_is_right() {
    for (claim, seed) in itertools::iproduct!(1..=13, 0..20) {
        assert_eq!(
            World { seed, ..QUIET }.verdict(claim, &|_| ()),
            Reproduced,
            "claim {claim}, seed {seed}"
        );
    }
}

#[test]
fn noise_seldom_refutes_a_true_claim() {
    (1..=13).for_each(|claim| assert!(worst_rate(NotReproduced, claim, &|_| ()) <= 0.05));
}

#[test]
fn noise_alone_seldom_confirms_a_claim_or_its_direction() {
    for (claim, verdict) in itertools::iproduct!(1..=13, [Reproduced, DirectionOnly]) {
        assert!(
            worst_rate(verdict, claim, &|truth| (truth.gap, truth.seconds) = (1.0, 1.0)) <= 0.05
        );
    }
}

/// The hardest world for a rule: all of its claim is true but one part, which lies exactly on its
/// boundary. For the claims of no difference (2, 3 and the end of 12), that is a real difference as
/// large as their margin.
#[test]
fn a_claim_that_is_only_just_false_is_seldom_reproduced() {
    let changes: [(usize, Change); 12] = [
        (
            1,
            &only(
                |it| it.basis == ListSize && it.case == 3 && it.series < Series::Setting(20),
                |it| it.gap = 1.0,
            ),
        ),
        (2, &only(|it| it.is_setting(ListSize, 4) && it.case == 3, |it| it.gap = 0.9)),
        (3, &only(|it| it.is_setting(ListSize, 7) && it.case == 3, |it| it.seconds = 2.0)),
        (4, &only(|it| it.is_setting(Iterations, 20) && it.case == 3, |it| it.gap = -0.8)),
        (5, &only(|it| it.is_setting(Iterations, 20), |it| it.seconds = 10.0)),
        (6, &only(|it| it.basis == Iterations && it.case == 1, |it| it.gap = 3.0 * it.gap - 2.0)),
        (7, &only(|it| it.is(Small, Tabu) && it.case == 3, |it| it.gap = 1.0)),
        (8, &only(|it| it.is(Small, Bob) && it.case == 0, |it| it.gap = 5.0)),
        (9, &only(|it| it.is(Small, Priority) && it.case == 3, |it| it.gap = 1.6)),
        (11, &only(|it| it.is(Small, Bob) && it.case == 3, |it| it.seconds *= 1.25)),
        (12, &only(|it| it.is(Large, Bob) && it.case == 3, |it| it.gap = 1.0)),
        (13, &only(|it| it.is(Large, Relaxed) && it.case == 0, |it| it.seconds = 38.0)),
    ];
    for (claim, change) in changes {
        // The others get three standard errors of room for having so few trials. The highest true
        // rate is claim 4's, a contrast of three lumpy values: 4.8% in 40,000 trials.
        let claims_no_difference = [2, 3, 12].contains(&claim);
        let room =
            if claims_no_difference { 0.0 } else { 3.0 * (0.05 * 0.95 / TRIALS as f64).sqrt() };
        assert!(worst_rate(Reproduced, claim, change) <= 0.05 + room);
    }
    let level_with_tabu =
        only(|it| it.is(Small, Exact) && it.case == 3, |it| it.seconds = 100.0 * 4.0 / 3.0);
    assert!(worst_rate(Reproduced, 10, &level_with_tabu) <= 0.05);
}

#[test]
fn a_clear_miss_lowers_the_verdict_to_its_direction_or_refutes_it() {
    let check = |claim, verdict, chosen: fn(&Truth) -> bool, change: fn(&mut Truth)| {
        assert_eq!(QUIET.verdict(claim, &only(chosen, change)), verdict, "claim {claim}");
    };
    check(1, NotReproduced, |it| it.is_setting(ListSize, 20), |it| it.gap = 0.1);
    check(2, DirectionOnly, |it| it.is_setting(ListSize, 4), |it| it.gap = 0.5);
    check(2, NotReproduced, |it| it.is_setting(ListSize, 3), |it| it.gap = 9.0);
    check(3, DirectionOnly, |it| it.is_setting(ListSize, 20), |it| it.seconds = 3.0);
    check(3, NotReproduced, |it| it.is_setting(ListSize, 20), |it| it.seconds = 24.0);
    check(
        3,
        NotReproduced,
        |it| it.series == Series::Setting(20),
        |it| it.seconds = if it.basis == ListSize { 1.5 } else { 1.2 },
    );
    check(4, NotReproduced, |it| it.is_setting(Iterations, 20), |it| it.gap = -9.0);
    check(5, DirectionOnly, |it| it.basis == Iterations, |it| it.seconds += 5.0);
    check(5, NotReproduced, |it| it.is_setting(Iterations, 20), |it| it.seconds = 0.8);
    check(6, NotReproduced, |it| it.basis == ListSize && it.case == 0, |it| it.gap = 1.0);
    check(7, Reproduced, |it| it.is(Small, Relaxed) && it.case == 0, |it| it.gap = 0.1);
    check(7, DirectionOnly, |it| it.is(Small, Relaxed) && it.case == 2, |it| it.gap = 9.0);
    check(7, NotReproduced, |it| it.is(Small, Relaxed) && it.case == 3, |it| it.gap = 9.0);
    check(8, DirectionOnly, |it| it.is(Small, Bob), |it| it.gap += 2.0);
    check(8, NotReproduced, |it| it.is(Small, Bob) && it.case == 1, |it| it.gap = 1.0);
    check(9, DirectionOnly, |it| it.is(Small, Priority), |it| it.gap -= 0.92);
    check(9, NotReproduced, |it| it.is(Small, Priority), |it| it.gap -= 1.5);
    check(
        10,
        DirectionOnly,
        |it| it.is(Small, Exact),
        |it| it.seconds = 1.0 + 0.1 * it.case as f64,
    );
    check(10, NotReproduced, |it| it.is(Small, Exact), |it| it.seconds = 9.0 - it.case as f64);
    check(11, DirectionOnly, |it| it.is(Small, Bob), |it| it.seconds /= 3.0);
    check(11, NotReproduced, |it| it.is(Small, Bob), |it| it.seconds *= 3.0);
    check(12, DirectionOnly, |it| it.is(Large, Relaxed), |it| it.gap += 2.0);
    check(12, NotReproduced, |it| it.is(Large, Relaxed) && it.case == 3, |it| it.gap = -0.1);
    check(13, DirectionOnly, |it| it.is(Large, Bob), |it| it.seconds = 4.0);
    check(13, NotReproduced, |it| it.is(Large, Relaxed), |it| it.seconds = 100.0);
}

#[test]
fn more_noise_makes_a_claim_of_no_difference_inconclusive_and_not_easier() {
    assert_eq!(World { level: 40.0, ..QUIET }.verdict(2, &|_| ()), Inconclusive);
    assert_eq!(World { level: 2.0, instances: 12, ..QUIET }.verdict(3, &|_| ()), Inconclusive);
}

#[test]
fn ties_on_nearly_every_instance_settle_nothing() {
    let twins = only(
        |it| it.is(Small, Priority),
        |it| it.gap = Truth::as_in_the_paper(Small, it.case, Series::Approach(Bob)).gap,
    );
    assert_eq!(World { level: 0.0, ..QUIET }.verdict(9, &twins), Inconclusive);
}

#[test]
fn few_instances_or_missing_runs_give_no_verdict() {
    (1..=13).for_each(|claim| {
        assert_eq!(World { instances: 9, ..QUIET }.verdict(claim, &|_| ()), TooFewInstances)
    });
    for claim in judge(&[]) {
        assert!(claim.judgement.verdict == TooFewInstances && claim.large_sample.is_none());
    }
    let mut evidence = QUIET.evidence(&[Small], &|_| ());
    evidence.cases.get_mut(&Small).unwrap()[1]
        .samples
        .insert(Series::Approach(Bob), Sample::of(vec![InstanceRuns::default(); 100]));
    assert_eq!(rules().nth(7).unwrap().apply(&evidence).verdict, TooFewInstances);
}

#[test]
fn a_large_sample_is_split_into_disjoint_samples_of_the_papers_size() {
    let mut evidence = World { instances: 450, ..QUIET }.evidence(Basis::VARIANTS, &|_| ());
    // Best-of-Breed falls behind the start on the third hundred of one case, though not over all.
    let bob =
        evidence.cases.get_mut(&Small).unwrap()[0].samples.get_mut(&Series::Approach(Bob)).unwrap();
    bob.instances[200..300].iter_mut().flat_map(|it| &mut it.ratio).for_each(|it| *it += 0.02);
    let judged = |claim: usize| LargeSample::new(rules().nth(claim - 1).unwrap(), &evidence);
    let summary = |it: LargeSample| (it.judgement.verdict, it.agreeing, it.parts);
    assert_eq!([9, 12].map(judged).map(summary), [(Reproduced, 3, 4), (Reproduced, 9, 9)]);
}

#[test]
fn fluctuation_is_that_of_the_mean_curve_and_not_of_single_instances() {
    let mut evidence = QUIET.evidence(&[ListSize, Iterations], &|_| ());
    // The second case's instances swing widely, but in opposite directions.
    let samples = evidence.cases.get_mut(&ListSize).unwrap()[1].samples.values_mut();
    for (setting, sample) in samples.enumerate() {
        for (instance, runs) in sample.instances.iter_mut().enumerate() {
            runs.ratio = runs.ratio.map(|it| it + 0.01 * alternating(setting + instance));
        }
    }
    let judgement = rules().nth(5).unwrap().apply(&evidence);
    // Its mean curve falls by 0.3 points once, and rises by as much 18 times.
    assert!((judgement.measured[1].estimate.mean - 5.7).abs() < 0.1);
    assert_ne!(judgement.verdict, NotReproduced);
}

#[test]
fn giving_up_on_dear_runs_reproduces_no_claim() {
    let mut evidence = QUIET.evidence(&[Small], &|_| ());
    let samples = &mut evidence.cases.get_mut(&Small).unwrap()[0].samples;
    samples.get_mut(&Series::Approach(Tabu)).unwrap().instances[0] =
        InstanceRuns { runs: 1, unsolved: 1, ..InstanceRuns::default() };
    assert_eq!(rules().nth(7).unwrap().apply(&evidence).verdict, Inconclusive);
}
