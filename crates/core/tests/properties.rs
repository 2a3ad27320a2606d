//! Every solver against brute force, and against each other where brute force cannot go.
#![allow(clippy::unwrap_used)]

mod support;

use std::time::Duration;

use cdcsp_core::solvers::{BestOfBreed, Compact, Exact, Hybrid, Priority, Relaxed, Tabu};
use cdcsp_core::{ClusterIndex, Instance, Limits, Outcome, Solver, Status, Units, check, shortages};
use proptest::prelude::*;
use support::{Family, brute_force, config, eligibility, families, instance};

fn solve(solver: &dyn Solver, instance: &Instance) -> (Outcome, Option<f64>) {
    let outcome = solver.solve(instance, &Limits::default());
    let cost = outcome.status.is_solved().then(|| check(instance, &outcome.assignments).unwrap().total);
    (outcome, cost)
}

fn assert_optimal(solver: &dyn Solver, instance: &Instance, optimum: Option<f64>) {
    let (outcome, cost) = solve(solver, instance);
    let Some(optimum) = optimum else { return assert_eq!(outcome.status, Status::Infeasible) };
    assert_eq!(outcome.status, Status::Optimal, "{:?}", outcome.message);
    let (cost, bound) = (cost.unwrap(), outcome.lower_bound.unwrap());
    assert!((cost - optimum).abs() <= 1e-6 * optimum, "cost {cost}, optimum {optimum}");
    assert!((cost * (1.0 - 1e-6)..=optimum * (1.0 + 1e-6)).contains(&bound), "bound {bound}, optimum {optimum}");
}

fn exact(units: Units) -> Exact {
    let mut solver = Exact::default();
    solver.units = units;
    solver
}

/// CBC may refuse numbers beyond its tolerances, but only in the families made to be so.
fn refuses(solver: &dyn Solver, instance: &Instance, family: Family) -> bool {
    matches!(family, Family::WildCosts | Family::WildUnits)
        && solve(solver, instance).0.message.is_some_and(|cause| cause.contains("use the solver `compact`"))
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn compact_equals_brute_force(family in families(), sites in 1..10_usize, clusters in 1..25_usize, seed: u64) {
        let instance = instance(family, sites, clusters, seed);
        let optimum = brute_force(&instance);
        assert_optimal(&Compact::default(), &instance, optimum);
        let bound = Compact::default().solve(&instance, &Limits::default()).lower_bound;
        prop_assert!(bound <= optimum.map(|optimum| optimum * (1.0 + 1e-12)));
    }

    #[test]
    fn shortages_are_exactly_the_unservable_demand(family in families(), sites in 1..7_usize, clusters in 1..12_usize, seed: u64) {
        let instance = instance(family, sites, clusters, seed);
        let eligible = eligibility(instance.data());
        let capacity = |site: usize| *instance.capacity(cdcsp_core::SiteIndex(site)).end() as i64;
        let deficit = |set: usize| {
            let captive = (0..clusters).filter(|&cluster| eligible[cluster] & !set == 0);
            captive.map(|cluster| instance.demand(ClusterIndex(cluster)) as i64).sum::<i64>() - (0..sites).filter(|site| set >> site & 1 == 1).map(capacity).sum::<i64>()
        };
        let found = shortages(&instance);
        prop_assert_eq!(found.iter().map(|shortage| (shortage.demand - shortage.capacity) as i64).sum::<i64>(), (0..1 << sites).map(deficit).max().unwrap());
        for shortage in found {
            let reach = shortage.clusters.iter().fold(0, |set, cluster| set | eligible[cluster.0]);
            let usable: Vec<usize> = (0..sites).filter(|&site| reach >> site & 1 == 1 && capacity(site) > 0).collect();
            prop_assert_eq!(shortage.sites.iter().map(|site| site.0).collect::<Vec<_>>(), usable);
        }
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn exact_equals_brute_force(family in families(), sites in 1..8_usize, clusters in 1..12_usize, seed: u64, continuous: bool) {
        let (instance, solver) = (instance(family, sites, clusters, seed), exact(if continuous { Units::Continuous } else { Units::Integer }));
        if !refuses(&solver, &instance, family) {
            assert_optimal(&solver, &instance, brute_force(&instance));
        }
    }

    #[test]
    fn every_heuristic_is_valid_on_every_feasible_instance(family in families(), sites in 1..9_usize, clusters in 1..25_usize, seed: u64) {
        let instance = instance(family, sites, clusters, seed);
        let optimum = brute_force(&instance);
        let cost = |solver: &dyn Solver| {
            let (outcome, cost) = solve(solver, &instance);
            assert_eq!(outcome.status, if optimum.is_some() { Status::Feasible } else { Status::Infeasible });
            assert!(cost >= optimum.map(|optimum| optimum * (1.0 - 1e-12)));
            assert!(outcome.lower_bound <= optimum.map(|optimum| optimum * (1.0 + 1e-12)));
            cost.unwrap_or(0.0)
        };
        let singles: Vec<f64> = Priority::all().map(|heuristic| cost(&heuristic)).collect();
        for (start, single) in Priority::all().zip(&singles) {
            prop_assert!(cost(&Tabu::new(start)) <= single * (1.0 + 1e-12));
        }
        let mut bob = BestOfBreed::new(Priority::all().collect());
        let sequential = cost(&bob);
        prop_assert!(singles.iter().all(|single| sequential <= single * (1.0 + 1e-12)) && singles.contains(&sequential));
        bob.parallel = true;
        prop_assert_eq!(cost(&bob), sequential);
        cost(&Hybrid::default());
    }

    #[test]
    fn the_greedy_bound_is_the_lp_optimum(family in families(), sites in 1..20_usize, clusters in 1..40_usize, seed: u64) {
        let instance = instance(family, sites, clusters, seed);
        if !refuses(&Relaxed::default(), &instance, family) {
            let (lp, greedy) = (solve(&Relaxed::default(), &instance).0.lower_bound, solve(&Hybrid::default(), &instance).0.lower_bound);
            prop_assert!(lp.zip(greedy).map_or(lp == greedy, |(lp, greedy)| (lp - greedy).abs() <= 1e-6 * greedy), "{lp:?} {greedy:?}");
        }
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn compact_equals_exact_on_larger_instances(family in families(), sites in 12..26_usize, clusters in 20..70_usize, seed: u64) {
        let instance = instance(family, sites, clusters, seed);
        if !refuses(&exact(Units::Continuous), &instance, family) {
            assert_optimal(&Compact::default(), &instance, solve(&exact(Units::Continuous), &instance).1);
        }
    }

    #[test]
    fn a_time_limit_leaves_a_valid_solution_and_bound(family in families(), seed: u64, microseconds in 0..3000_u64) {
        let instance = instance(family, 30, 80, seed);
        let Some(optimum) = solve(&Compact::default(), &instance).1 else { return Ok(()) };
        for solver in [&Compact::default() as &dyn Solver, &Hybrid::default(), &Tabu::new("capacity+sunk".parse().unwrap())] {
            let outcome = solver.solve(&instance, &Limits::with_time(Duration::from_micros(microseconds)));
            let cost = check(&instance, &outcome.assignments).unwrap().total;
            prop_assert!(outcome.lower_bound <= Some(optimum * (1.0 + 1e-12)));
            prop_assert!(outcome.status != Status::Optimal || cost <= optimum * (1.0 + 1e-6));
        }
    }

    #[test]
    fn hybrid_depends_only_on_its_seed(family in families(), seed: u64) {
        let (instance, mut solver) = (instance(family, 25, 60, seed), Hybrid::default());
        solver.seed = seed;
        prop_assert_eq!(solve(&solver, &instance), solve(&solver, &instance));
    }
}
