//! Every solver that needs no CBC, against brute force.
#![allow(clippy::unwrap_used)]

mod support;

use std::time::Duration;

use cdcsp_core::solvers::{BestOfBreed, Compact, Hybrid, Priority, Tabu};
use cdcsp_core::{ClusterIndex, Limits, Solver, Status, check, shortages};
use proptest::prelude::*;
use support::{
    Family, assert_optimal, brute_force, config, eligibility, families, instance, solve,
};

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn compact_equals_brute_force(
        family in families(),
        sites in 1..10_usize,
        clusters in 1..25_usize,
        seed: u64,
    ) {
        let instance = instance(family, sites, clusters, seed);
        let optimum = brute_force(&instance);
        assert_optimal(&Compact::default(), &instance, optimum);
        let bound = Compact::default().solve(&instance, &Limits::default()).lower_bound;
        prop_assert!(bound <= optimum.map(|optimum| optimum * (1.0 + 1e-12)));
    }

    #[test]
    fn shortages_are_exactly_the_unservable_demand(
        family in families(),
        sites in 1..7_usize,
        clusters in 1..12_usize,
        seed: u64,
    ) {
        let instance = instance(family, sites, clusters, seed);
        let eligible = eligibility(instance.data());
        for (site, cluster) in (0..sites * clusters).map(|pair| (pair % sites, pair / sites)) {
            let expected = eligible[cluster] >> site & 1 == 1;
            let (site, cluster) = (cdcsp_core::SiteIndex(site), ClusterIndex(cluster));
            prop_assert_eq!(instance.site_filter(cluster)(site), expected);
            prop_assert_eq!(instance.cluster_filter(site)(cluster), expected);
        }
        let capacity = |site: usize| *instance.capacity(cdcsp_core::SiteIndex(site)).end() as i64;
        let deficit = |set: usize| {
            let captive = (0..clusters).filter(|&cluster| eligible[cluster] & !set == 0);
            captive.map(|cluster| instance.demand(ClusterIndex(cluster)) as i64).sum::<i64>()
                - (0..sites).filter(|site| set >> site & 1 == 1).map(capacity).sum::<i64>()
        };
        let found = shortages(&instance);
        prop_assert_eq!(
            found.iter().map(|shortage| (shortage.demand - shortage.capacity) as i64).sum::<i64>(),
            (0..1 << sites).map(deficit).max().unwrap()
        );
        for shortage in found {
            let reach = shortage.clusters.iter().fold(0, |set, cluster| set | eligible[cluster.0]);
            let usable: Vec<usize> =
                (0..sites).filter(|&site| reach >> site & 1 == 1 && capacity(site) > 0).collect();
            prop_assert_eq!(shortage.sites.iter().map(|site| site.0).collect::<Vec<_>>(), usable);
        }
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn every_heuristic_is_valid_on_every_feasible_instance(
        family in families(),
        sites in 1..9_usize,
        clusters in 1..25_usize,
        seed: u64,
    ) {
        let instance = instance(family, sites, clusters, seed);
        let optimum = brute_force(&instance);
        let cost = |solver: &dyn Solver| {
            let (outcome, cost) = solve(solver, &instance);
            assert_eq!(
                outcome.status,
                if optimum.is_some() { Status::Feasible } else { Status::Infeasible }
            );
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
        prop_assert!(
            singles.iter().all(|single| sequential <= single * (1.0 + 1e-12))
                && singles.contains(&sequential)
        );
        bob.parallel = true;
        prop_assert_eq!(cost(&bob), sequential);
        cost(&Hybrid::default());
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn a_time_limit_leaves_a_valid_solution_and_bound(
        family in families(),
        seed: u64,
        microseconds in 0..3000_u64,
    ) {
        let instance = instance(family, 30, 80, seed);
        let Some(optimum) = solve(&Compact::default(), &instance).1 else { return Ok(()) };
        for solver in [
            &Compact::default() as &dyn Solver,
            &Hybrid::default(),
            &Tabu::new("capacity+sunk".parse().unwrap()),
        ] {
            let outcome =
                solver.solve(&instance, &Limits::with_time(Duration::from_micros(microseconds)));
            let cost = check(&instance, &outcome.assignments).unwrap().total;
            prop_assert!(outcome.lower_bound <= Some(optimum * (1.0 + 1e-12)));
            prop_assert!(outcome.status != Status::Optimal || cost <= optimum * (1.0 + 1e-6));
        }
    }
}

/// Given time, most seeds end at the optimum and so agree whatever the random source. These
/// searches are cut short.
#[test]
fn hybrid_depends_on_its_seed_and_on_nothing_else() {
    let outcomes = |seed| {
        let mut solver = Hybrid::default();
        (solver.seed, solver.patience) = (seed, Some(20));
        (0..60)
            .map(|index| solve(&solver, &instance(Family::DominantFixedCosts, 150, 300, index)))
            .collect::<Vec<_>>()
    };
    let (first, other_seed) = (outcomes(1), outcomes(2));
    assert!(
        first.iter().zip(&other_seed).filter(|(a, b)| a.1 != b.1).count() >= 3,
        "the seed has no effect"
    );
    assert!(first == std::thread::spawn(move || outcomes(1)).join().unwrap());
}

struct Unobserved;

impl cdcsp_core::Observer for Unobserved {}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn a_solver_keeps_or_improves_its_initial_solution(
        family in families(),
        sites in 1..9_usize,
        clusters in 1..25_usize,
        heuristic in 0..49_usize,
        seed: u64,
    ) {
        let instance = instance(family, sites, clusters, seed);
        let Some(optimum) = brute_force(&instance) else { return Ok(()) };
        let priority = Priority::all().nth(heuristic).unwrap();
        let cost_from = |solver: &dyn Solver, initial: &[_], limits| {
            let outcome = solver.solve_from(&instance, initial, &limits, &Unobserved);
            check(&instance, &outcome.assignments).unwrap().total
        };
        let (tabu, compact) = (Tabu::new(priority), Compact::default());
        for first in [&priority as &dyn Solver, &compact] {
            let (initial, cost) = solve(first, &instance);
            let ceiling = cost.unwrap() * (1.0 + 1e-12);
            for solver in [&tabu as &dyn Solver, &Hybrid::default(), &compact, &priority] {
                for limits in [Limits::default(), Limits::with_time(Duration::ZERO)] {
                    prop_assert!(cost_from(solver, &initial.assignments, limits) <= ceiling);
                }
            }
            let proven = cost_from(&compact, &initial.assignments, Limits::default());
            prop_assert!(proven <= optimum * (1.0 + 1e-6));
        }
        let mut invalid = solve(&priority, &instance).0.assignments;
        invalid.iter_mut().for_each(|assignment| assignment.site.0 += sites);
        let refused = tabu.solve_from(&instance, &invalid, &Limits::default(), &Unobserved);
        prop_assert!(invalid.is_empty() || refused.status == Status::Failed);
    }
}
