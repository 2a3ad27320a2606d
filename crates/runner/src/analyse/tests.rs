use serde_json::Value;

use super::fixtures::{alternating, results, setting};
use super::sensitivity::RankingOutcome;
use super::statistics::{Estimate, holm, t_test, wilcoxon};
use super::*;

fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

#[track_caller]
fn assert_close(ours: f64, expected: impl Into<Value>) {
    let expected = expected.into().as_f64().unwrap();
    assert!((ours - expected).abs() <= 1e-9 * expected.abs(), "{ours} is not {expected}");
}

#[test]
fn intervals_and_t_tests_match_scipy() {
    let reference: Value =
        serde_json::from_str(include_str!("../../tests/reference/statistics.json")).unwrap();
    for case in reference["intervals"].as_array().unwrap() {
        let estimate = Estimate::of(&numbers(&case["sample"])).unwrap();
        assert_close(estimate.mean, case["mean"].clone());
        assert_close(estimate.interval.unwrap().0, case["low"].clone());
        assert_close(estimate.interval.unwrap().1, case["high"].clone());
    }
    for case in reference["paired"].as_array().unwrap() {
        let (t, p) = t_test(
            &numbers(&case["a"])
                .iter()
                .zip(numbers(&case["b"]))
                .map(|(a, b)| a - b)
                .collect::<Vec<_>>(),
        )
        .unwrap();
        assert_close(t, case["t"].clone());
        assert_close(p, case["p"].clone());
    }
}

#[test]
fn paired_tests_match_scipy_with_ties_and_zeros() {
    let reference: Value =
        serde_json::from_str(include_str!("../../tests/reference/paired.json")).unwrap();
    for case in reference["cases"].as_array().unwrap() {
        let differences = numbers(&case["differences"]);
        let (low, high) = Estimate::of(&differences).unwrap().interval.unwrap();
        assert_close(low, case["low"].clone());
        assert_close(high, case["high"].clone());
        assert_close(t_test(&differences).unwrap().1, case["p"].clone());
        assert_close(wilcoxon(&differences).unwrap(), case["wilcoxon"].clone());
    }
}

#[test]
fn ties_and_single_values_have_defined_answers() {
    assert_eq!(
        (t_test(&[0.0; 5]), wilcoxon(&[0.0; 5]), wilcoxon(&[0.0; 80])),
        (Some((0.0, 1.0)), Some(1.0), Some(1.0))
    );
    assert_eq!(t_test(&[-0.1; 7]), Some((f64::NEG_INFINITY, 0.0)));
    assert_eq!((t_test(&[3.0]), wilcoxon(&[3.0]), t_test(&[])), (None, None, None));
    assert_eq!(Estimate::of(&[3.0]).map(|it| (it.n, it.mean, it.interval)), Some((1, 3.0, None)));
    assert_eq!(Estimate::of(&[0.1; 3]).unwrap().interval, Some((0.1, 0.1)));
}

#[test]
fn the_interval_of_a_very_large_sample_is_the_normal_one() {
    let values: Vec<f64> = (0..1_000_000).map(alternating).collect();
    assert!((Estimate::of(&values).unwrap().interval.unwrap().1 * 1000.0 - 1.959_967).abs() < 1e-5);
}

#[test]
fn holm_steps_down_and_never_reverses_the_order() {
    // Sorted, the factors are 4, 3, 2 and 1: 0.02, 0.03, 0.06, and 0.04 raised to 0.06.
    let adjusted = holm(&[Some(0.01), Some(0.04), None, Some(0.03), Some(0.005)]);
    assert_eq!(adjusted, [Some(0.03), Some(0.06), None, Some(0.06), Some(0.02)]);
    assert_eq!(holm(&[Some(0.7), Some(0.6)]), [Some(1.0); 2]);
}

fn spec(rest: &str) -> String {
    format!("instances = 2\ncases = ['16/50']\n[[solver]]\nkind = 'compact'\n[[solver]]\n{rest}")
}

#[test]
fn ratios_are_macro_averaged_and_failures_are_counted() {
    let costs = |solver: &str| {
        if solver == "compact" {
            [10.0, 1000.0, f64::NAN, 5.0]
        } else {
            [20.0, 1000.0, 7.0, f64::NAN]
        }
    };
    let results = results(&spec("kind = 'tabu'"), 4, |_, solver, instance| {
        (costs(&solver.name)[instance], 1.0)
    });
    let tabu = results.labelled(0, "tabu").unwrap();
    assert_eq!(tabu.ratio.map(|ratio| (ratio.n, ratio.mean)), Some((2, 1.5)));
    assert_eq!(tabu.flags.raised().collect::<Vec<_>>(), [Flag::Failed, Flag::NoReference]);
    assert_eq!(
        t_tests::all(&results)[0].difference.map(|difference| (difference.n, difference.mean)),
        Some((2, -0.5))
    );
}

#[test]
fn tuning_names_the_best_those_as_good_and_the_formulas_rank() {
    // Size 4 is best, 5 is noisy but as good, and the formula's 2 comes third.
    let cost = |size: f64, instance| {
        100.0 + [0.0, 9.0, 3.0, 4.0, 1.0, 1.1 + alternating(instance)][size as usize]
    };
    let results = results(
        &spec("kind = 'tabu'\nlist_size = { from = 1, to = 5 }"),
        10,
        |_, solver, instance| (cost(setting(solver), instance), 1.0),
    );
    let tuning = &tuning::all(&results)[0];
    assert_eq!((tuning.best, tuning.as_good().collect()), (4, vec![5]));
    let tuning::Formula { rank, excess, comparison, .. } = *tuning.formula.as_ref().unwrap();
    assert_eq!((rank, comparison.unwrap().verdict), (3, comparison::Verdict::Worse));
    assert_close(excess.mean, 2.0);
}

#[test]
fn the_pareto_front_and_the_profile_discount_a_solver_that_fails() {
    let runs = [(100.0, 9.0), (130.0, 1.0), (140.0, 2.0), (110.0, 3.0), (100.0, 0.5)];
    let run = |_, solver: &_, instance| {
        if setting(solver) == 4.0 && instance == 1 {
            (f64::NAN, 0.5)
        } else {
            runs[setting(solver) as usize]
        }
    };
    let results = results(&spec("kind = 'tabu'\nlist_size = [1, 2, 3, 4]"), 2, run);
    assert_eq!(tuning::pareto_front(&results, 0, |_| true), [1, 3, 0]);
    let profile = profile::of(&results, &[1, 4], Metric::Seconds);
    assert_eq!((profile.factors, profile.instances), (vec![vec![1.0, 2.0], vec![1.0]], 2));
}

#[test]
fn the_papers_formula_is_the_papers_tabu_and_no_variant_of_it() {
    let rank = |solvers: &str| {
        let cost = |_, solver: &crate::experiment::Configuration, _| {
            (if solver.swept.is_empty() { 101.5 } else { 100.0 + setting(solver) }, 1.0)
        };
        let tuning = tuning::all(&results(&spec(solvers), 4, cost)).remove(0);
        tuning.formula.map(|formula| (formula.rank, formula.of))
    };
    let fixed_iterations = "kind = 'tabu'\nlist_size = [1, 2, 3]\niterations = 5";
    assert_eq!(rank(fixed_iterations), None);
    assert_eq!(rank("kind = 'tabu'\nlist_size = [1, 2, 3]\nstart = 'demand+full'"), None);
    assert_eq!(
        rank(&format!("{fixed_iterations}\n[[solver]]\nkind = 'tabu'\nname = 'x'")),
        Some((2, 4))
    );
}

#[test]
fn a_ranking_holds_is_unclear_or_is_reversed() {
    let text =
        spec("kind = 'tabu'\n[[solver]]\nkind = 'bob'\n[generator]\ncapacity_ratio = [2, 3, 4]");
    let bob = |case: usize, instance| [103.0, 102.1 + alternating(instance), 101.0][case];
    let results = results(&text, 10, |case, solver, instance| {
        (if solver.name == "bob" { bob(case, instance) } else { 102.0 }, 1.0)
    });
    let rows = sensitivity::all(&results);
    assert_eq!(
        rows.iter().map(|(_, row)| row[0]).collect::<Vec<_>>(),
        [RankingOutcome::Holds, RankingOutcome::Unclear, RankingOutcome::Reversed].map(Some)
    );
    assert!(
        rows.iter().all(|(_, row)| row[1].is_none()),
        "there is no `priority` to test claim 9 with"
    );
}

#[test]
fn costs_that_differ_by_rounding_alone_are_ties() {
    let spec =
        "instances = 2\ncases = ['5/9']\n[[solver]]\nkind = 'compact'\n[[solver]]\nkind = 'tabu'";
    let cost = |is_reference: bool| if is_reference { 1e6 } else { 1e6_f64.next_up() };
    let results = results(spec, 50, |_, solver, _| (cost(solver.proving), 1.0));
    let test = &t_tests::family(&results, 0, Metric::Ratio, [[0, 1]].into_iter())[0];
    assert_eq!(test.p, Some(1.0));
}

#[test]
fn no_time_has_an_interval_below_zero() {
    let times = [0.001, 0.001, 0.001, 5.0];
    assert!(Estimate::of(&times).unwrap().interval.unwrap().0 < 0.0);
    assert_eq!(Metric::estimate(times).unwrap().interval.unwrap().0, 0.0);
}

#[test]
fn a_cautious_interval_reaches_further_on_the_side_of_the_long_tail() {
    let estimate = Estimate::of(&[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 9.0]).unwrap();
    let ((low, high), cautious) = (estimate.interval.unwrap(), estimate.cautious(1));
    // The mean is 1, its variance 0.8 and its third moment 0.504, and t is 2.262157.
    let shift = 0.504 / 0.8 * (2.0 * 2.262_157_162_8_f64.powi(2) + 1.0) / 6.0;
    assert_eq!(cautious.interval.unwrap().0, low);
    assert_close(cautious.interval.unwrap().1, high + shift);
    assert_close(-estimate.scaled(-1.0, 0.0).cautious(1).interval.unwrap().0, high + shift);
    assert_close(estimate.scaled(1.0, -high - shift).cautious_p().unwrap(), 0.05);
    assert_close(estimate.scaled(1.0, -low).cautious_p().unwrap(), 0.05);
}

#[test]
fn the_leader_is_chosen_on_common_instances_whether_or_not_the_reference_solved_them() {
    let leader = |costs: [[f64; 4]; 3]| {
        let spec = spec("kind = 'tabu'\nlist_size = [1, 2]");
        let results =
            results(&spec, 4, |_, it, instance| (costs[setting(it) as usize][instance], 1.0));
        results.lowest(0, [1, 2], Metric::Ratio).unwrap().0
    };
    const FAILED: f64 = f64::NAN;
    assert_eq!(leader([[1.0, 1.0, FAILED, 0.0], [1.0, 1.0, 9.0, 1.0], [1.1, 1.1, 2.0, 1.0]]), 2);
    assert_eq!(leader([[1.0, 1.0, 1.0, 0.0], [1.0, 1.0, 1.0, 5.0], [1.1, 1.1, 1.1, 0.0]]), 2);
    assert_eq!(leader([[1.0; 4], [FAILED, 1.2, 1.2, 1.0], [9.0, 1.1, 1.1, FAILED]]), 2);
}
