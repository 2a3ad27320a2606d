//! Small instances are sent through the search for large ones, and compared with brute force.

use std::sync::Mutex;

use proptest::prelude::*;

use super::crossover::best_of_both;
use super::greedy::Greedy;
use super::part::TreeLimits;
use super::plan::Plan;
use super::region_flow::{RegionFlow, each};
use super::search_within;
use crate::instance::Site;
use crate::list_model::ListModel;
use crate::lists::Lists;
use crate::load_model::{LoadModel, Placement};
use crate::site_set::SiteSet;
use crate::solvers::compact::Resources;
use crate::solvers::compact::reduction::{Effort, Unreduced};
use crate::solvers::{ClusterRule, Compact, CostRule, Hybrid, Monitor, Priority, threads};
use crate::support::{Family, brute_force, config, families, instance, uniform};
use crate::{
    Assignment, DataCenter, Instance, InstanceData, LATENCY, LatencyModel, Limits, Location,
    Observer, Outcome, Solver, Status, UserCluster, check,
};

/// No part gets a tree.
const NO_TREE: TreeLimits = TreeLimits { pairs_at_once: 0, sites_times_classes: 0 };
/// Every part gets the Lagrangian bound and the annealing first, and a tree afterwards.
const LATE_TREE: TreeLimits = TreeLimits { pairs_at_once: 0, sites_times_classes: u64::MAX };

fn unlimited() -> Monitor<'static> {
    Monitor::start(&Limits::default())
}

fn solve(
    instance: &Instance,
    initial: Option<&[Assignment]>,
    limits: TreeLimits,
    most_work: u64,
    threads: usize,
) -> Outcome {
    threads::with_threads(threads, |threads| {
        let resources = Resources { most_work, threads, ..Resources::default() };
        search_within(instance, initial, resources, limits, &unlimited())
    })
}

fn cost_of(instance: &Instance, outcome: &Outcome) -> f64 {
    assert!(outcome.status.is_solved(), "{:?}: {:?}", outcome.status, outcome.message);
    check(instance, &outcome.assignments).unwrap().total
}

/// Stations in a square, `density` to the square kilometre, with a reach of one kilometre.
fn stations(count: usize, density: f64, capacity: f64, is_varied: bool) -> Instance {
    let (mut between, mut data) = (uniform(count as u64), InstanceData::default());
    let side = (count as f64 / density).sqrt() / 111.2;
    data.latency_model = Some(LatencyModel { base_ms: 0.0, ms_per_km: 1.0 });
    for index in 0..count {
        let place = Location { latitude: between(0.0, side), longitude: between(0.0, side) };
        let mut site = DataCenter::new(format!("s{index}"), 1.0, 0.0, 0.0, capacity);
        let mut cluster = UserCluster::new(format!("s{index}"), 1.0);
        if is_varied {
            (site.fixed_cost, site.variable_cost) = (between(50.0, 150.0), between(0.0, 2.0));
            (site.min_capacity, site.max_capacity) =
                (between(0.0, 5.0), between(2.0, 4.0) * capacity);
            cluster.demand = between(1.0, 4.0);
        }
        (site.location, cluster.location) = (Some(place), Some(place));
        cluster.requirements.insert(LATENCY.into(), 1.0);
        data.data_centers.push(site);
        data.user_clusters.push(cluster);
    }
    Instance::new(data).unwrap()
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn it_proves_the_optimum_with_an_early_or_a_late_tree(
        family in families(),
        sites in 1..10_usize,
        clusters in 1..25_usize,
        seed: u64,
        is_late: bool,
        threads in 1..3_usize,
    ) {
        let instance = instance(family, sites, clusters, seed);
        let limits = if is_late { LATE_TREE } else { TreeLimits::default() };
        let outcome = solve(&instance, None, limits, u64::MAX, threads);
        let Some(optimum) = brute_force(&instance) else {
            prop_assert_eq!(outcome.status, Status::Infeasible);
            return Ok(());
        };
        let (cost, bound) = (cost_of(&instance, &outcome), outcome.lower_bound.unwrap());
        prop_assert_eq!(outcome.status, Status::Optimal);
        prop_assert!(cost <= optimum * (1.0 + 1e-6), "{cost} > {optimum}");
        prop_assert!((cost * (1.0 - 1e-6)..=optimum * (1.0 + 1e-12)).contains(&bound), "{bound}");
    }

    /// The initial solution holds top-ups, and sites that presolve removes.
    #[test]
    fn without_a_tree_the_plan_and_the_bound_enclose_the_optimum(
        family in families(),
        sites in 1..10_usize,
        clusters in 1..25_usize,
        seed: u64,
        is_warm: bool,
    ) {
        let instance = instance(family, sites, clusters, seed);
        let Some(optimum) = brute_force(&instance) else { return Ok(()) };
        let priority = Priority { cluster_rule: ClusterRule::Buffer, cost_rule: CostRule::Sunk };
        let initial = priority.solve(&instance, &Limits::default());
        let outcome = solve(&instance, is_warm.then_some(&initial.assignments), NO_TREE, 1, 1);
        let (cost, bound) = (cost_of(&instance, &outcome), outcome.lower_bound.unwrap());
        prop_assert!(bound <= optimum * (1.0 + 1e-12), "{bound} > {optimum}");
        prop_assert!(outcome.status != Status::Optimal || cost <= optimum * (1.0 + 1e-6));
        prop_assert!(!is_warm || cost <= cost_of(&instance, &initial) * (1.0 + 1e-12));
    }

    /// Sites open and close at random, and some of these moves are undone.
    #[test]
    fn a_regions_flow_is_feasible_exactly_when_a_placement_is(
        family in families(),
        sites in 2..14_usize,
        clusters in 1..30_usize,
        seed: u64,
    ) {
        let bitsets = LoadModel::new(&instance(family, sites, clusters, seed));
        let (model, mut draw) = (ListModel::of(&bitsets), uniform(seed));
        let greedy = Greedy::new(&model.sites, &model.demand, &model.sites_of);
        let Some(plan) = greedy.complete(Plan::empty(sites)) else { return Ok(()) };
        let services: Vec<_> = plan.open().iter().map(|it| plan.service(it).clone()).collect();
        let (mut flow, mut open) = (RegionFlow::new(&model, &services, true), plan.open().clone());
        for _ in 0..40 {
            let (site, mut wanted) = (draw(0.0, sites as f64) as usize, open.clone());
            let slot = each(flow.open_slots()).find(|&it| flow.service(it).site == site);
            let is_feasible = match slot {
                Some(slot) => {
                    wanted.remove(site);
                    flow.close(slot);
                    flow.drain(slot)
                }
                None if model.sites[site].max == 0 => continue,
                None => {
                    wanted.insert(site);
                    let slot = flow.open(site);
                    flow.rebalance_through(slot);
                    true
                }
            };
            let placement = Placement::of(&bitsets, &wanted);
            prop_assert_eq!(is_feasible, placement.is_some());
            match placement.filter(|_| draw(0.0, 1.0) < 0.7) {
                Some(placement) => {
                    let (ours, least) = (flow.cost(), placement.cost());
                    prop_assert!((ours - least).abs() <= 1e-9 * least, "{ours} against {least}");
                    flow.commit(&mut open);
                    prop_assert_eq!(&open, &wanted);
                }
                None => flow.roll_back(),
            }
        }
    }
}

/// With more than eight sites to a class, lists take the path that confirms each candidate.
#[test]
fn presolve_leaves_the_same_on_lists_as_on_bitsets() {
    for (density, capacity) in [(1.0, 400.0), (4.0, 400.0), (10.0, 400.0), (2.0, 7.0)] {
        let bitsets = LoadModel::new(&stations(400, density, capacity, false));
        let ListModel { sites, demand, sites_of, classes_of } = &ListModel::of(&bitsets);
        let (all, monitor) = (SiteSet::with(sites.len(), |_| true), unlimited());
        let on_lists = Unreduced { sites, demand, sites_of, classes_of }.reduce(
            &all,
            &[],
            Effort::FULL,
            &monitor,
        );
        let (sites_of, classes_of) = (&bitsets.sites_of, &*bitsets.classes_of);
        let on_bitsets = Unreduced { sites, demand, sites_of, classes_of }.reduce(
            &all,
            &[],
            Effort::FULL,
            &monitor,
        );
        assert!(on_lists.sites.len() < sites.len());
        assert_eq!(on_lists.sites, on_bitsets.sites);
        assert_eq!((on_lists.classes, on_lists.forced), (on_bitsets.classes, on_bitsets.forced));
    }
}

/// Each of two separate towns has two sites, and each cover has the cheaper site of one town.
#[test]
fn a_crossover_takes_the_cheaper_cover_of_each_place() {
    let site = |fixed| Site { fixed, variable: 0.0, min: 0, max: 9 };
    let sites = [1.0, 2.0, 4.0, 3.0, 5.0].map(site).to_vec();
    // The last class links the towns, but both covers have a site for it.
    let sites_of = Lists::from_rows(5, [vec![0, 1], vec![2, 3], vec![4], vec![1, 2, 4]]);
    let model = ListModel::new(sites, vec![1; 4], sites_of);
    let plan = best_of_both(&model, &SiteSet::of(5, [0, 2, 4]), &[1, 3, 4]);
    assert_eq!(plan.open(), &SiteSet::of(5, [0, 3, 4]));
    assert_eq!(plan.shares().count(), 4);
}

#[test]
fn the_annealing_alone_finds_most_small_optima() {
    let (mut feasible, mut found) = (0, 0);
    for (family, seed) in Family::ALL.into_iter().flat_map(|it| (0..3).map(move |seed| (it, seed)))
    {
        let instance = instance(family, 10, 25, seed);
        let Some(optimum) = brute_force(&instance) else { continue };
        let cost = cost_of(&instance, &solve(&instance, None, NO_TREE, 5_000_000, 1));
        feasible += 1;
        found += usize::from(cost <= optimum * (1.0 + 1e-6));
    }
    assert!(feasible >= 30 && 10 * found >= 9 * feasible, "{found} of {feasible}");
}

/// One component has several regions here. With one thread, the result is the same each time.
#[test]
fn regions_narrow_the_gap_of_one_large_component() {
    let kinds = [(8.0, false), (8.0, true), (1500.0, false)];
    for ((capacity, is_varied), threads) in kinds.into_iter().flat_map(|it| [(it, 1), (it, 3)]) {
        let instance = stations(1500, 3.0, capacity, is_varied);
        let outcome = solve(&instance, None, NO_TREE, 200_000_000, threads);
        let gap = 1.0 - outcome.lower_bound.unwrap() / cost_of(&instance, &outcome);
        assert!(gap < 0.07, "{capacity}, {is_varied}, {threads} threads: {gap}");
        if threads == 1 {
            assert_eq!(outcome, solve(&instance, None, NO_TREE, 200_000_000, threads));
        }
    }
}

/// Keeps the reports, and stops the search after some costs.
struct Reports {
    costs: Mutex<Vec<f64>>,
    bounds: Mutex<Vec<f64>>,
    most_costs: usize,
}

impl Observer for Reports {
    fn on_solution(&self, cost: f64) {
        self.costs.lock().unwrap().push(cost);
    }

    fn on_bound(&self, bound: f64) {
        self.bounds.lock().unwrap().push(bound);
    }

    fn should_stop(&self) -> bool {
        self.costs.lock().unwrap().len() >= self.most_costs
    }
}

#[test]
fn both_solvers_report_their_progress_on_a_large_instance_and_stop_when_asked() {
    let instance = stations(12_000, 2.0, 6.0, false);
    assert!(super::suits(&instance));
    let solvers: [&dyn Solver; 2] = [&Compact::default(), &Hybrid::default()];
    for (solver, most_costs) in solvers.into_iter().flat_map(|it| [(it, 1), (it, 4)]) {
        let reports = Reports { costs: Mutex::default(), bounds: Mutex::default(), most_costs };
        let outcome = solver.solve_observed(&instance, &Limits::default(), &reports);
        assert!(outcome.timed_out);
        let (costs, bounds) = (reports.costs.lock().unwrap(), reports.bounds.lock().unwrap());
        assert_eq!(costs.last(), Some(&cost_of(&instance, &outcome)));
        assert_eq!(bounds.last().copied(), outcome.lower_bound);
    }
}
