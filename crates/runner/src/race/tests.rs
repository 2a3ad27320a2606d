//! Races on simulated settings, whose true means are known.

use anyhow::Result;
use itertools::Itertools;
use rayon::prelude::*;

use super::grid::{Dimension, SearchSpace};
use super::rounds::{Evaluator, MIN_BUDGET, Outcome, Rules, race};
use crate::analyse::comparison::{
    Differences, Family, InstanceRuns, Pair, Scale, Verdict, compare,
};
use crate::analyse::draws::independent;
use crate::analyse::fixtures::solved;
use crate::experiment::tune::Fate;
use crate::support::hash::Key;

const INSTANCES: usize = 200;

struct Simulated<F> {
    /// A setting's true gap in points, and its time.
    truth: F,
    seed: u64,
    done: Vec<(usize, usize)>,
}

/// In points. As with real gaps, most of it is small and some is large.
fn noise(seed: u64, setting: usize, place: usize) -> f64 {
    // The first numbers from neighbouring seeds are related, and a rank test would find that.
    let mut random = fastrand::Rng::with_seed(Key::of(&(seed, setting, place)).0);
    -random.f64().max(1e-12).ln() * if random.bool() { 1.0 } else { 0.1 }
}

impl<F: Fn(usize) -> (f64, f64)> Evaluator for Simulated<F> {
    fn length(&self) -> usize {
        INSTANCES
    }

    fn run(&mut self, runs: &[(usize, usize)]) -> Result<Vec<InstanceRuns>> {
        self.done.extend(runs);
        let score = |&(setting, place): &(usize, usize)| {
            let ((gap, seconds), noise) = ((self.truth)(setting), noise(self.seed, setting, place));
            solved(1.0 + (gap + noise) / 100.0, seconds * (1.0 + noise / 20.0))
        };
        Ok(runs.iter().map(score).collect())
    }
}

fn grid(lengths: &[usize]) -> SearchSpace {
    SearchSpace(lengths.iter().map(|&length| Dimension { length, is_ordered: true }).collect())
}

/// Also checks that the race keeps to its budget, and does no run twice.
fn simulate(grid: &SearchSpace, rules: Rules, truth: impl Fn(usize) -> (f64, f64)) -> Outcome {
    let mut evaluator = Simulated { truth, seed: rules.seed, done: Vec::new() };
    let outcome = race(grid, &mut evaluator, &rules).unwrap();
    assert!(evaluator.done.len() <= rules.budget && evaluator.done.iter().all_unique());
    outcome
}

#[test]
fn any_budget_gives_a_winner_and_is_kept() {
    let budgets = (MIN_BUDGET..120).chain([500, 5000]);
    for (budget, lengths) in budgets.cartesian_product([&[2][..], &[7], &[5, 6], &[40, 40, 40]]) {
        for time_cap in [None, Some(2.0)] {
            let rules = Rules { budget, seed: budget as u64, default: 0, time_cap };
            assert!(simulate(&grid(lengths), rules, |_| (0.0, 1.0)).winner.is_some(), "{budget}");
        }
    }
}

#[test]
fn a_whole_grid_gives_its_best_and_drops_bad_settings_early() {
    for seed in 0..20 {
        let truth = |setting: usize| (0.4 * setting.abs_diff(13) as f64, 1.0);
        let outcome =
            simulate(&grid(&[30]), Rules { budget: 1200, seed, default: 0, time_cap: None }, truth);
        assert_eq!((outcome.winner, outcome.entrants.len()), (Some(13), 30), "seed {seed}");
        assert_eq!((outcome.entrants[29].fate, outcome.entrants[29].instances), (Fate::Worse, 12));
    }
}

#[test]
fn later_rounds_close_in_on_the_best_of_a_grid_too_large_to_race() {
    let grid = grid(&[40, 40, 40]);
    let gap = |setting: usize| {
        let distances = grid.positions(setting).into_iter().zip([7, 31, 20]);
        distances.map(|(position, best)| position.abs_diff(best) as f64).sum::<f64>()
    };
    let (mut first_round, mut last) = (0.0, 0.0);
    for seed in 0..20 {
        let outcome =
            simulate(&grid, Rules { budget: 6000, seed, default: 0, time_cap: None }, |it| {
                (gap(it), 1.0)
            });
        let sampled = outcome.entrants.iter().filter(|entrant| entrant.round == 1);
        first_round += sampled.map(|entrant| gap(entrant.solver)).fold(f64::INFINITY, f64::min);
        last += gap(outcome.winner.unwrap());
    }
    assert!(last < first_round / 3.0, "{last} against {first_round}");
}

#[test]
fn the_winner_keeps_to_the_cap_on_time() {
    // Each setting is cheaper and slower than the one before.
    let truth = |setting: usize| (10.0 - setting as f64, 1.0 + setting as f64);
    let winner = |seed, time_cap| {
        simulate(&grid(&[10]), Rules { budget: 600, seed, default: 0, time_cap }, truth).winner
    };
    for seed in 0..10 {
        assert_eq!(
            [None, Some(4.5), Some(0.5)].map(|cap| winner(seed, cap)),
            [Some(9), Some(3), None]
        );
    }
}

/// The share of trials that end in this verdict on the winner against setting 0.
fn share_of(wanted: Verdict, holdout: usize, truth: fn(usize) -> (f64, f64)) -> f64 {
    const TRIALS: u64 = 1000;
    let trial = |&seed: &u64| {
        let winner = simulate(
            &grid(&[4, 5]),
            Rules { budget: 500, seed, default: 0, time_cap: None },
            truth,
        )
        .winner
        .unwrap();
        let gap = |setting, place| truth(setting).0 + noise(seed, setting, INSTANCES + place);
        let runs = |setting, place| solved(1.0 + gap(setting, place) / 100.0, 1.0);
        let pair = |place| Pair::new(independent(place), runs(winner, place), runs(0, place));
        let pairs = (0..holdout).filter_map(pair).collect_vec();
        let differences = Differences::of_costs(&pairs, Scale::Points);
        compare(&differences, Family::default()).verdict == wanted
    };
    let share = (0..TRIALS).into_par_iter().filter(trial).count() as f64 / TRIALS as f64;
    println!("{wanted:?} in {:.1}% of trials on {holdout} holdout instances", 100.0 * share);
    share
}

#[test]
fn equal_settings_seldom_give_a_gain_and_a_real_one_is_found() {
    for holdout in [8, 40, 400] {
        assert!(share_of(Verdict::Better, holdout, |_| (0.0, 1.0)) <= 0.05);
    }
    assert!(share_of(Verdict::Better, 100, |it| (f64::from(u8::from(it < 15)), 1.0)) > 0.95);
}
