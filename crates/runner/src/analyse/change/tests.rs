use super::*;
use crate::analyse::comparison::{Untested, Verdict};
use crate::analyse::fixtures;

const TIMED_APART: Verdict = Verdict::NotTested(Untested::TimedApart);

/// The verdicts on time for `tabu`, and for the first so many of three other solvers. `factors` has
/// each one's later time over its earlier.
fn verdicts(others: usize, later_tabu: &str, factors: [f64; 4]) -> Vec<Verdict> {
    const KINDS: [&str; 4] = ["tabu", "bob", "priority", "hybrid"];
    let results = |tabu: &str, factors: [f64; 4], seed: u64| {
        let others = KINDS[1..=others].iter().map(|it| format!("[[solver]]\nkind = '{it}'\n"));
        let spec = format!(
            "instances = 2\ncases = ['5/9']\n[[solver]]\nkind = 'tabu'\n{tabu}\n{}",
            others.collect::<String>()
        );
        fixtures::results(&spec, 200, |_, solver, instance| {
            let kind = KINDS.iter().position(|&kind| kind == solver.kind).unwrap();
            let noise = fastrand::Rng::with_seed(seed + (4 * instance + kind) as u64).f64();
            (100.0, factors[kind] * (1.0 + 0.1 * noise))
        })
    };
    let (before, after) = (results("", [1.0; 4], 0), results(later_tabu, factors, 1000));
    let pairs = (0..=others).map(|solver| [solver; 2]).collect_vec();
    all(&before, &after, &pairs).iter().map(|change| change.overall().time.verdict).collect()
}

#[test]
fn drift_gives_no_verdict_even_if_it_hits_solvers_unequally() {
    for factors in [[1.6; 4], [1.6, 1.4, 1.4, 1.4], [1.25, 1.4, 1.55, 1.3]] {
        assert_eq!(verdicts(3, "", factors), [Verdict::Unclear; 4]);
    }
}

#[test]
fn twice_the_work_is_caught_under_drift_and_blames_no_other_solver() {
    let (worse, unclear) = (Verdict::Worse, Verdict::Unclear);
    assert_eq!(verdicts(3, "", [1.0, 0.5, 0.5, 0.5]), [worse, unclear, unclear, unclear]);
    assert_eq!(verdicts(2, "", [2.0, 1.0, 1.0, 1.0]), [worse, unclear, unclear]);
}

#[test]
fn a_verdict_on_time_needs_solvers_that_are_known_not_to_have_changed() {
    let slower = [2.0, 1.0, 1.0, 1.0];
    assert_eq!(verdicts(0, "iterations = 99", slower), [TIMED_APART]);
    assert_eq!(verdicts(1, "", slower), [TIMED_APART; 2]);
    assert_eq!(verdicts(1, "iterations = 99", slower), [Verdict::Worse, TIMED_APART]);
}

#[test]
fn a_solver_that_stops_by_the_clock_is_not_faster_on_a_slower_machine() {
    let timed_out = Verdict::NotTested(Untested::TimedOut);
    let results = |others: f64| {
        let spec = "instances = 2\ncases = ['5/9']\ntime_limit = 10\n[[solver]]\nkind = \
                    'tabu'\n[[solver]]\nkind = 'bob'\n[[solver]]\nkind = 'priority'";
        fixtures::results(spec, 20, |_, it, _| {
            (100.0, if it.kind == "tabu" { 9.0 } else { others })
        })
    };
    assert_eq!(all(&results(1.0), &results(1.6), &[[0, 0]])[0].overall().time.verdict, timed_out);
}
