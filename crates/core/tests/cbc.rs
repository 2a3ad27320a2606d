//! The solvers on CBC against brute force, and ours against them where brute force cannot go.
#![cfg(feature = "cbc")]
#![allow(clippy::unwrap_used)]

mod support;

use std::time::Duration;

use cdcsp_core::solvers::{Compact, Exact, Hybrid, Relaxed};
use cdcsp_core::{DataCenter, Instance, InstanceData, Limits, Solver, Status, Units, UserCluster};
use proptest::prelude::*;
use support::extended::{brute_force_extended, extended_instance};
use support::{Family, assert_optimal, brute_force, config, families, instance, solve};

fn exact(units: Units) -> Exact {
    let mut solver = Exact::default();
    solver.units = units;
    solver
}

/// CBC may refuse numbers beyond its tolerances, but only in the families made to be so.
fn refuses(solver: &dyn Solver, instance: &Instance, family: Family) -> bool {
    matches!(family, Family::WildCosts | Family::WildUnits)
        && solve(solver, instance).0.message.is_some_and(|cause| cause.contains("use the solver `"))
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn exact_equals_brute_force(
        family in families(),
        sites in 1..8_usize,
        clusters in 1..12_usize,
        seed: u64,
        continuous: bool,
    ) {
        let (instance, solver) = (
            instance(family, sites, clusters, seed),
            exact(if continuous { Units::Continuous } else { Units::Integer }),
        );
        if !refuses(&solver, &instance, family) {
            assert_optimal(&solver, &instance, brute_force(&instance));
        }
    }

    #[test]
    fn exact_equals_brute_force_on_extended_instances(
        family in families(),
        sites in 1..7_usize,
        clusters in 1..9_usize,
        seed: u64,
        continuous: bool,
    ) {
        let instance = extended_instance(family, sites, clusters, seed);
        let solver = exact(if continuous { Units::Continuous } else { Units::Integer });
        if !refuses(&solver, &instance, family) {
            assert_optimal(&solver, &instance, brute_force_extended(&instance));
        }
    }

    #[test]
    fn the_greedy_bound_is_the_lp_optimum(
        family in families(),
        sites in 1..20_usize,
        clusters in 1..40_usize,
        seed: u64,
    ) {
        let instance = instance(family, sites, clusters, seed);
        if !refuses(&Relaxed::default(), &instance, family) {
            // With a patience of its own, it is the tabu search alone, whose bound is the greedy
            // one.
            let mut hybrid = Hybrid::default();
            hybrid.patience = Some(0);
            let (lp, greedy) = (
                solve(&Relaxed::default(), &instance).0.lower_bound,
                solve(&hybrid, &instance).0.lower_bound,
            );
            prop_assert!(
                lp.zip(greedy)
                    .map_or(lp == greedy, |(lp, greedy)| (lp - greedy).abs() <= 1e-6 * greedy),
                "{lp:?} {greedy:?}"
            );
        }
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn compact_equals_exact_on_larger_instances(
        family in families(),
        sites in 12..26_usize,
        clusters in 20..70_usize,
        seed: u64,
    ) {
        let instance = instance(family, sites, clusters, seed);
        if !refuses(&exact(Units::Continuous), &instance, family) {
            assert_optimal(
                &Compact::default(),
                &instance,
                solve(&exact(Units::Continuous), &instance).1,
            );
        }
    }
}

/// Three-way ties within 2e-5 of a total near 1, which is inside CBC's absolute cutoff increment.
#[test]
fn exact_separates_near_ties_in_a_small_total() {
    for seed in 0..200 {
        let mut draw = support::uniform(seed);
        let site = |index: u32| {
            DataCenter::new(index.to_string(), draw(1.0, 1.00002), 0.0, 0.0, draw(3.0, 9.0).floor())
        };
        let clusters = vec![UserCluster::new("u", 3.0), UserCluster::new("v", 2.0)];
        let instance =
            Instance::new(InstanceData::new((0..4).map(site).collect(), clusters)).unwrap();
        assert_optimal(&Exact::default(), &instance, brute_force(&instance));
    }
}

/// The limits step through CBC's root LP and its preprocessing, wherever those lie on this machine.
#[test]
fn a_run_that_cbc_cuts_short_is_timed_out_in_any_phase() {
    let instance = instance(Family::Geographic, 30, 300, 1);
    let optimum = solve(&Compact::default(), &instance).1.unwrap();
    for step in 0..20 {
        let limit = Duration::from_secs_f64(0.005 * 1.25_f64.powi(step));
        let outcome = Exact::default().solve(&instance, &Limits::with_time(limit));
        assert!(
            outcome.timed_out || outcome.status == Status::Optimal,
            "{limit:?}: {:?}",
            outcome.message
        );
        assert!(
            outcome.status != Status::Failed && outcome.lower_bound <= Some(optimum * (1.0 + 1e-6))
        );
    }
}
