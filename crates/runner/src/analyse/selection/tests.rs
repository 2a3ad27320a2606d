use super::portfolio::Portfolio;
use super::*;
use crate::analyse::fixtures::{alternating, results};

const NAMES: [&str; 5] =
    ["demand+full", "demand+half", "demand+sunk", "buffer+sunk", "options+sunk"];

/// `run` takes the case, the heuristic's place in `NAMES` and the instance. The reference costs
/// 100.
fn selection_of(
    rule: &str,
    instances: usize,
    run: impl Fn(usize, usize, usize) -> (f64, f64),
) -> Results {
    let spec = format!(
        "instances = 2\ncases = ['5/9', '6/9']\n[selection]\n{rule}\n[[solver]]\nkind = \
         'priority'\nheuristic = {NAMES:?}"
    );
    results(&spec, instances, |case, solver, instance| {
        let place = NAMES.iter().position(|name| solver.label.contains(name));
        place.map_or((100.0, 1.0), |place| run(case, place, instance))
    })
}

fn names(results: &Results) -> Vec<String> {
    let selection = select(results).unwrap();
    selection.members.iter().map(|&member| selection.name(member)).collect()
}

#[test]
fn the_papers_procedure_keeps_the_fastest_of_the_cheapest_and_ignores_the_holdout() {
    let results = selection_of("", 20, |case, place, instance| {
        let noise = alternating(instance);
        match (case, place) {
            (0, 0) => (102.0, 5.0),                 // the cheapest, but slow
            (0, 1) => (102.1 + noise, 1.0),         // as cheap, and the fastest of those
            (0, 2) => (102.2 - noise, 1.1 + noise), // as cheap and as fast
            (1, 3) => (101.0, 9.0),                 // alone the cheapest in the second case
            (2.., 4) => (100.0, 0.1), // the best only where the selection may not look
            (2.., 2) => (109.0, 0.1),
            _ => (110.0, 0.1),
        }
    });
    assert_eq!(names(&results), NAMES[1..4]);
    let selection = select(&results).unwrap();
    assert_eq!(selection.name(selection.start), "buffer+sunk");
    let portfolio = Portfolio { pool: &selection.judging_pool().0, members: &selection.members };
    let contribution = portfolio.contribution(selection.members[1]);
    assert_eq!(contribution.sole_best.unwrap().mean, 1.0);
    assert!((contribution.loss_without.unwrap().mean - 1.0).abs() < 1e-9);
}

/// 0 and 1 are twins and the cheapest alone, and 1 is faster. 2 and the slow 3 each win on a third
/// of the instances. 4 wins on just one.
fn specialists(_: usize, place: usize, instance: usize) -> (f64, f64) {
    match place {
        0 => (104.0, 2.0),
        1 => (104.0, 1.0),
        2 => (if instance % 3 == 1 { 102.0 } else { 120.0 }, 1.0),
        3 => (if instance % 3 == 2 { 101.0 } else { 120.0 }, 5.0),
        _ => (if instance == 0 { 100.0 } else { 120.0 }, 1.0),
    }
}

#[test]
fn complementary_members_are_specialists_and_keep_to_the_caps() {
    let chosen = |caps: &str| {
        names(&selection_of(&format!("method = 'complementary'\n{caps}"), 30, specialists))
    };
    assert_eq!(chosen(""), [1, 3, 2].map(|place| NAMES[place]));
    assert_eq!(chosen("max_members = 2"), [1, 3].map(|place| NAMES[place]));
    assert_eq!(chosen("max_time_factor = 3"), [1, 2].map(|place| NAMES[place]));
}

/// Heuristics that are one and the same but for rare accidents.
#[test]
fn a_chance_gain_seldom_adds_a_member() {
    let grows = |&seed: &u64| {
        let run = |case: usize, place: usize, instance: usize| {
            let place = (case * NAMES.len() + place) * 1000 + instance;
            let mut random = fastrand::Rng::with_seed(seed << 32 | place as u64);
            (105.0 + if random.f64() < 0.02 { 8.0 * (random.f64() - 0.5) } else { 0.0 }, 1.0)
        };
        names(&selection_of("method = 'complementary'\nholdout = false", 100, run)).len() > 1
    };
    assert!((0..100).filter(grows).count() <= 5);
}
