//! One set of tests for every command that gives a verdict. They read the sentences that a user
//! gets.

mod commands;

use strum::VariantArray;

use commands::{Command, NAMES, Run, Side, Trial};

fn trial<'a>(instances: usize, first: Side<'a>, second: Side<'a>) -> Trial<'a> {
    Trial { sides: [first, second], instances, repetitions: 1 }
}

/// From 0 to 10. As with real gaps, most values are small.
fn noise(seed: u64, Run { case, instance, repetition }: Run) -> f64 {
    let place = crate::support::hash::Key::of(&(seed, case, instance, repetition));
    10.0 * fastrand::Rng::with_seed(place.0).f64().powi(3)
}

/// Each command must name this winner, and the other side once they are swapped.
#[track_caller]
fn assert_winner(trial: Trial, winner: Option<usize>) {
    for &command in Command::VARIANTS {
        for (trial, winner) in [(trial, winner), (trial.swapped(), winner.map(|side| 1 - side))] {
            assert_eq!(trial.winner(command), winner, "{command:?}: {}", trial.text(command));
        }
    }
}

#[test]
fn identical_sides_have_no_winner() {
    let cost = |run| 100.0 + noise(0, run);
    assert_winner(trial(40, &cost, &cost), None);
}

#[test]
fn swapped_sides_mirror_the_verdict() {
    let winners = |seed: u64| {
        let first = |run| 100.0 + noise(seed, run);
        // A lag that grows from none to one that no command can miss.
        let second = |run| first(run) + seed as f64 / 10.0 + 0.5 * noise(seed + 99, run) - 1.25;
        let trial = trial(30, &first, &second);
        let winner = |&command: &Command| {
            let (forth, back) = (trial.winner(command), trial.swapped().winner(command));
            assert_eq!(forth, back.map(|side| 1 - side), "{command:?}, seed {seed}");
            forth
        };
        Command::VARIANTS.iter().map(winner).collect::<Vec<_>>()
    };
    let all: Vec<_> = (0..20).map(winners).collect();
    for (index, command) in Command::VARIANTS.iter().enumerate() {
        let occurs = |winner| all.iter().any(|winners| winners[index] == winner);
        assert!(occurs(None) && occurs(Some(0)), "{command:?}");
    }
}

/// Each side is the other's ratio to it as often as not, so their mean costs are equal.
#[test]
fn equal_means_are_higher_in_neither_direction() {
    let dear_if = |parity| move |run: Run| if run.instance % 2 == parity { 190.0 } else { 100.0 };
    assert_winner(trial(150, &dear_if(0), &dear_if(1)), None);
}

#[test]
fn pure_noise_gets_a_verdict_in_at_most_a_twentieth_of_trials() {
    const TRIALS: u64 = 400;
    for &command in Command::VARIANTS {
        let has_verdict = |&seed: &u64| {
            let [first, second] = [0, 1].map(|it| move |run| 100.0 + noise(2 * seed + it, run));
            trial(30, &first, &second).winner(command).is_some()
        };
        let verdicts = (0..TRIALS).filter(has_verdict).count() as u64;
        println!("{command:?}: a verdict in {verdicts} of {TRIALS} trials");
        assert!(20 * verdicts <= TRIALS, "{command:?}: {verdicts}");
    }
}

#[test]
fn giving_up_on_dear_runs_loses() {
    let sound = |run| 100.0 + noise(0, run);
    let giving_up = |run| Some(sound(run)).filter(|&cost| cost < 101.0).unwrap_or(f64::NAN);
    for repetitions in [1, 10] {
        assert_winner(Trial { repetitions, ..trial(30, &sound, &giving_up) }, Some(0));
    }
}

#[test]
fn a_single_failure_keeps_the_cheaper_side_from_winning() {
    let cheap = |run: Run| if run.instance == 0 { f64::NAN } else { 100.0 };
    let dear = |run| 110.0 + noise(0, run);
    let trial = trial(30, &cheap, &dear);
    for &command in Command::VARIANTS {
        assert_eq!(trial.winner(command), None, "{command:?}: {}", trial.text(command));
        assert!(trial.text(command).contains("without a solution"), "{command:?}");
    }
}

#[test]
fn nothing_is_tested_on_one_instance() {
    let trial = trial(1, &|_| 100.0, &|_| 300.0);
    assert_winner(trial, None);
    for &command in Command::VARIANTS {
        let text = trial.text(command).to_lowercase();
        assert!(text.contains("nothing was tested"), "{command:?}: {text}");
        assert!(!text.contains("cannot tell"), "{command:?}: {text}");
    }
}

#[test]
fn the_rank_test_speaks_where_heavy_tails_blind_the_t_test() {
    let dearer = |run: Run| if run.instance == 0 { 1e6 } else { 101.0 + 0.1 * noise(0, run) };
    let trial = trial(12, &|_| 100.0, &dearer);
    assert_winner(trial, Some(0));
    for &command in Command::VARIANTS {
        let text = trial.text(command);
        assert!(text.contains("rank test") && text.contains("12 wins, 0 ties, 0 losses"), "{text}");
    }
}

#[test]
fn a_real_gain_is_found() {
    (0..20).for_each(|seed| {
        let first = |run| 100.0 + noise(seed, run);
        let second = |run| first(run) + 0.2 + 0.3 * noise(seed + 99, run);
        let trial = trial(30, &first, &second);
        assert_winner(trial, Some(0));
        assert!(trial.text(Command::Tune).contains(&format!("Use heuristic={}", NAMES[0])));
    });
}
