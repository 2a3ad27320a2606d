//! What an observer hears, and what it can do.
#![allow(clippy::unwrap_used)]

mod support;

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use cdcsp_core::solvers::{BestOfBreed, Compact, Hybrid, Priority, Tabu};
use cdcsp_core::{Limits, Observer, Solver, Status, check};
use proptest::prelude::*;
use support::{Family, config, families, instance, solve};

#[derive(Default)]
struct Recorder {
    costs: Mutex<Vec<f64>>,
    bounds: Mutex<Vec<f64>>,
    asked: AtomicUsize,
    /// It says yes to this one question only, counted from 0.
    stops_at: Option<usize>,
}

impl Observer for Recorder {
    fn on_solution(&self, cost: f64) {
        self.costs.lock().unwrap().push(cost);
    }

    fn on_bound(&self, bound: f64) {
        self.bounds.lock().unwrap().push(bound);
    }

    fn should_stop(&self) -> bool {
        Some(self.asked.fetch_add(1, Relaxed)) == self.stops_at
    }
}

/// `Priority` comes last. It has only the provided `solve_observed`, as another crate's solver
/// would.
fn solvers() -> [Box<dyn Solver>; 5] {
    let start: Priority = "demand+variable".parse().unwrap();
    [
        Box::new(Compact::default()),
        Box::new(Hybrid::default()),
        Box::new(Tabu::new(start)),
        Box::new(BestOfBreed::new(Priority::all().collect())),
        Box::new(start),
    ]
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn reports_are_true_and_end_at_the_result(
        family in families(),
        seed: u64,
        stops_at in prop::option::of(0..30_usize),
    ) {
        let instance = instance(family, 25, 60, seed);
        let Some(optimum) = solve(&Compact::default(), &instance).1 else { return Ok(()) };
        for solver in solvers() {
            let recorder = Recorder { stops_at, ..Recorder::default() };
            let outcome = solver.solve_observed(&instance, &Limits::default(), &recorder);
            let cost = check(&instance, &outcome.assignments).unwrap().total;
            let (costs, bounds) =
                (recorder.costs.into_inner().unwrap(), recorder.bounds.into_inner().unwrap());
            prop_assert!(costs.is_sorted_by(|a, b| a > b) && bounds.is_sorted_by(|a, b| a < b));
            prop_assert!(
                (costs.last().unwrap() - cost).abs() <= 1e-11 * cost,
                "{costs:?} end at {cost}"
            );
            prop_assert!(bounds.last().is_none_or(|&bound| bound <= optimum * (1.0 + 1e-12)));
            prop_assert!(
                bounds.last().copied().unwrap_or(0.0) >= outcome.lower_bound.unwrap_or(0.0)
            );
            if stops_at.is_none() {
                prop_assert_eq!(outcome, solver.solve(&instance, &Limits::default()));
            }
        }
    }
}

/// These instances are large enough to reach the forks of the tree, or to have several components.
#[test]
fn several_threads_prove_the_same_optimum_and_report_in_order() {
    let families = [Family::DominantFixedCosts, Family::MinimumNearMaximum, Family::PartlyCovering];
    for (family, seed) in families.into_iter().flat_map(|it| (0..15).map(move |seed| (it, seed))) {
        let instance = instance(family, 60, 90, seed);
        let Some(optimum) = solve(&Compact::default(), &instance).1 else { continue };
        let (mut solver, recorder) = (Compact::default(), Recorder::default());
        solver.threads = 3;
        let outcome = solver.solve_observed(&instance, &Limits::default(), &recorder);
        let cost = check(&instance, &outcome.assignments).unwrap().total;
        assert_eq!(outcome.status, Status::Optimal);
        assert!((cost - optimum).abs() <= 1e-6 * optimum, "{family:?} {seed}: {cost}, {optimum}");
        let (costs, bounds) =
            (recorder.costs.into_inner().unwrap(), recorder.bounds.into_inner().unwrap());
        assert!(costs.is_sorted_by(|a, b| a > b) && bounds.is_sorted_by(|a, b| a < b));
        assert!(costs.iter().all(|&reported| reported >= cost * (1.0 - 1e-11)));
        assert!(bounds.iter().all(|&bound| bound <= optimum * (1.0 + 1e-12)));
    }
}

#[test]
fn a_search_reports_on_its_way_and_ends_when_asked_once() {
    let instance = instance(Family::Geographic, 60, 200, 3);
    for solver in &solvers()[..4] {
        let (patient, impatient) =
            (Recorder::default(), Recorder { stops_at: Some(0), ..Recorder::default() });
        let [whole, stopped] = [&patient, &impatient]
            .map(|it| solver.solve_observed(&instance, &Limits::default(), it));
        assert!(!whole.timed_out && patient.costs.lock().unwrap().len() > 1);
        assert_eq!(
            (stopped.status, stopped.timed_out, impatient.asked.into_inner()),
            (Status::Feasible, true, 1)
        );
        assert_eq!(impatient.costs.lock().unwrap()[0], patient.costs.lock().unwrap()[0]);
    }
}
