//! The rules, on runs that are made up at random. `report/tests` tests the commands' use of
//! them.

use itertools::Itertools;

use super::*;
use crate::analyse::draws::independent;

/// From each repetition's cost, which is `None` without a solution. The reference costs 100.
fn runs(costs: &[Option<f64>]) -> InstanceRuns {
    let solved = costs.iter().flatten().copied().collect_vec();
    let cost = crate::analyse::statistics::mean(&solved);
    InstanceRuns {
        runs: costs.len() as u32,
        unsolved: (costs.len() - solved.len()) as u32,
        cost,
        ratio: cost.map(|cost| cost / 100.0),
        seconds: cost,
        ..InstanceRuns::default()
    }
}

type Side = Vec<Vec<Option<f64>>>;

fn pairs(first: &Side, second: &Side) -> Vec<Pair> {
    let pair = |instance| {
        Pair::new(independent(instance), runs(&first[instance]), runs(&second[instance]))
    };
    (0..first.len()).filter_map(pair).collect()
}

fn on_costs(first: &Side, second: &Side, scale: Scale) -> Comparison {
    compare(&Differences::of_costs(&pairs(first, second), scale), Family::default())
}

fn single(costs: impl IntoIterator<Item = f64>) -> Side {
    costs.into_iter().map(|cost| vec![Some(cost)]).collect()
}

/// Costs from `least` to 30 above it, of which the share `failing` has no solution.
fn noise(random: &mut fastrand::Rng, shape: (usize, usize), least: f64, failing: f64) -> Side {
    let mut run = || Some(least + 30.0 * random.f64().powi(3)).filter(|_| random.f64() >= failing);
    (0..shape.0).map(|_| (0..shape.1).map(|_| run()).collect()).collect()
}

/// 1 for better and -1 for worse.
fn merit(comparison: Comparison) -> i8 {
    i8::from(comparison.verdict == Verdict::Better) - i8::from(comparison.verdict == Verdict::Worse)
}

#[test]
fn swapping_the_sides_mirrors_every_result() {
    let mut verdicts = Vec::new();
    for (seed, scale) in itertools::iproduct!(0..500, [Scale::Points, Scale::Logarithmic]) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (shape, failing) = ((random.usize(1..40), random.usize(1..4)), random.f64().powi(8));
        let (a, b) = (noise(random, shape, 100.0, failing), noise(random, shape, 104.0, 0.02));
        let (forth, back) = (on_costs(&a, &b, scale), on_costs(&b, &a, scale));
        assert_eq!((merit(forth), forth.wins, forth.ties), (-merit(back), back.losses, back.ties));
        assert_eq!((forth.p, forth.p_adjusted), (back.p, back.p_adjusted));
        let back = back.mirrored();
        assert_eq!((forth.verdict, forth.reservation), (back.verdict, back.reservation));
        if let Some((forth, back)) = forth.mean.zip(back.mean) {
            let (ours, theirs) =
                (forth.interval.unwrap_or_default(), back.interval.unwrap_or_default());
            let gaps = [forth.mean - back.mean, ours.0 - theirs.0, ours.1 - theirs.1];
            assert!(gaps.iter().all(|gap| gap.abs() < 1e-9));
        }
        verdicts.push(merit(forth));
    }
    assert_eq!(verdicts.into_iter().unique().count(), 3);
}

#[test]
fn noise_seldom_gets_a_verdict_whether_or_not_runs_fail() {
    const TRIALS: u64 = 2000;
    for (instances, failing) in itertools::iproduct!([7, 20, 100], [0.0, 0.03, 0.3]) {
        let has_verdict = |&seed: &u64| {
            let random = &mut fastrand::Rng::with_seed(seed);
            let [a, b] = [(); 2].map(|()| noise(random, (instances, 1), 100.0, failing));
            merit(on_costs(&a, &b, Scale::Points)) != 0
        };
        let share = (0..TRIALS).filter(has_verdict).count() as f64 / TRIALS as f64;
        println!("{instances} instances, {failing} failing: {:.1}%", 100.0 * share);
        assert!(share <= 0.05);
    }
}

#[test]
fn giving_up_on_the_dearest_runs_never_improves_a_verdict() {
    for (seed, lag) in itertools::iproduct!(0..300, [-4.0, 0.0, 4.0]) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let shape = (random.usize(8..60), random.usize(1..4));
        let (a, b) = (noise(random, shape, 100.0 + lag, 0.0), noise(random, shape, 100.0, 0.0));
        let before = on_costs(&a, &b, Scale::Points);
        let limit = 100.0 + lag + 30.0 * random.f64();
        let give_up = |runs: &Vec<Option<f64>>| {
            runs.iter().map(|cost| cost.filter(|&cost| cost < limit)).collect()
        };
        let after = on_costs(&a.iter().map(give_up).collect(), &b, Scale::Points);
        assert!(merit(after) <= merit(before), "seed {seed}: {before:?} became {after:?}");
        assert!(after.wins <= before.wins && after.losses >= before.losses);
    }
}

#[test]
fn a_side_with_more_unsolved_runs_is_never_better() {
    let (mut cheap, dear) = (single([100.0; 40]), single((0..40).map(|it| 110.0 + f64::from(it))));
    cheap[0][0] = None;
    let comparison = on_costs(&cheap, &dear, Scale::Points);
    assert_eq!((comparison.verdict, comparison.wins, comparison.losses), (Verdict::Unclear, 39, 1));
    assert!(matches!(comparison.reservation, Some(Reservation::MoreUnsolved(_))));
    assert_eq!(comparison.mean.map(|mean| (mean.n, mean.planned)), Some((39, 40)));
    cheap[..10].fill(vec![None]);
    assert_eq!(on_costs(&cheap, &dear, Scale::Points).verdict, Verdict::Worse);
}

#[test]
fn the_rank_test_speaks_where_heavy_tails_blind_the_t_test_unless_the_mean_disagrees() {
    let level = single([100.0; 20]);
    let with_outlier =
        |last: f64| single((1..20).map(|it| 101.0 + 0.1 * f64::from(it)).chain([last]));
    let comparison = on_costs(&with_outlier(5000.0), &level, Scale::Points);
    assert_eq!((comparison.verdict, comparison.decided_by), (Verdict::Worse, Some(Test::Ranks)));
    assert!(comparison.p.unwrap() > 0.3);
    let comparison = on_costs(&with_outlier(1.0), &level, Scale::Points);
    assert_eq!(comparison.verdict, Verdict::Unclear);
    assert!(matches!(comparison.reservation, Some(Reservation::MeanDisagrees(_))));
}

#[test]
fn pairs_that_tie_everywhere_do_not_count_in_the_family() {
    let (level, dearer) =
        (single([100.0; 8]), single([101., 104., 102., 109., 103., 101., 106., 102.]));
    let of = |side: &Side| Differences::of_costs(&pairs(side, &level), Scale::Points);
    let alone = compare(&of(&dearer), Family::default());
    let family = judge([&dearer, &level, &level, &level].map(of), Family::default());
    assert_eq!((family[0].p_adjusted, family[0].p_holm), (alone.p_adjusted, alone.p));
    assert_eq!([family[0].verdict, family[1].verdict], [Verdict::Worse, Verdict::Same]);
    let twins = judge([&dearer, &dearer].map(of), Family::default());
    assert_eq!(twins[0].p_holm, alone.p.map(|p| 2.0 * p));
}

#[test]
fn nothing_is_tested_on_few_instances_without_solutions_or_on_times_taken_apart() {
    let untested = |comparison: Comparison| match comparison.verdict {
        Verdict::NotTested(reason) => reason,
        other => panic!("{other:?}"),
    };
    for count in 1..MIN_UNTIED {
        let comparison =
            on_costs(&single(vec![1.0; count]), &single(vec![9.0; count]), Scale::Points);
        assert_eq!((untested(comparison), comparison.wins), (Untested::TooFewInstances, count));
    }
    let failures = vec![vec![None]; 9];
    assert_eq!(untested(on_costs(&failures, &failures, Scale::Points)), Untested::NoResults);
    let mut pairs = pairs(&single([1.0; 9]), &single([9.0; 9]));
    assert_eq!(compare(&Differences::of_times(&pairs), Family::default()).verdict, Verdict::Better);
    let later = crate::store::invocation::Invocation::new();
    pairs.iter_mut().for_each(|pair| pair.first.invocation = later);
    let apart = compare(&Differences::of_times(&pairs), Family::default());
    assert_eq!((untested(apart), ratio_of_mean_times(&pairs)), (Untested::TimedApart, None));
}

#[test]
fn a_cost_of_zero_wins_and_breaks_nothing() {
    let comparison = on_costs(&single([0.0; 9]), &single([5.0; 9]), Scale::Logarithmic);
    assert_eq!((comparison.verdict, comparison.mean), (Verdict::Better, None));
    assert_eq!(
        on_costs(&single([0.0; 9]), &single([0.0; 9]), Scale::Logarithmic).verdict,
        Verdict::Same
    );
}

fn mean_ranks(sides: &[Side]) -> MeanRanks {
    let instance =
        |it: usize| (independent(it), sides.iter().map(|side| runs(&side[it])).collect());
    MeanRanks::of(&(0..sides[0].len()).map(instance).collect_vec(), Scale::Points).unwrap()
}

#[test]
fn mean_ranks_seldom_tell_noise_apart_and_never_identical_solvers() {
    const TRIALS: u64 = 1000;
    let has_verdict = |&seed: &u64| {
        let random = &mut fastrand::Rng::with_seed(seed);
        let sides = [(); 5].map(|()| noise(random, (20, 1), 100.0, 0.05));
        mean_ranks(&sides).groups().first().is_none_or(|group| group.len() < 5)
    };
    assert!(20 * (0..TRIALS).filter(has_verdict).count() as u64 <= TRIALS);
    let identical = mean_ranks(&vec![single([100.0; 9]); 3]);
    assert_eq!((identical.friedman, identical.groups()), (Some((0.0, 1.0)), vec![vec![0, 1, 2]]));
}

#[test]
fn giving_up_lowers_a_mean_rank() {
    let random = &mut fastrand::Rng::with_seed(0);
    let [a, b] = [(); 2].map(|()| noise(random, (30, 1), 110.0, 0.0));
    let quitter = (0..30).map(|it| vec![Some(100.0).filter(|_| it < 3)]).collect();
    let ranks = mean_ranks(&[a, quitter, b]);
    assert_eq!(ranks.ranks[1], 2.8);
    assert_eq!(ranks.groups().into_iter().flatten().sorted().collect_vec(), [0, 2]);
}
