//! The search is built so that a broken part only slows it, and its local search finds most small
//! optima unaided. These tests therefore take the local search away, look inside, and count work.

use std::sync::Arc;

use proptest::prelude::*;

use super::component::{Component, Resources};
use super::cut::{Cut, Term};
use super::decomposition::search_from;
use super::hall::HallSet;
use super::incumbent::Incumbent;
use super::linking::LinkedFlow;
use super::node::Side;
use super::parallel::{Helper, Lead};
use super::presolve::{Core, Presolved};
use super::regions::Regions;
use super::tree::Tree;
use super::triangle::{Domain, LoadRange, PerVertex};
use super::zero_half::zero_half_cuts;
use crate::load_model::{LoadModel, Placement};
use crate::site_set::SiteSet;
use crate::solvers::threads::with_threads;
use crate::solvers::{Limits, Monitor};
use crate::support::{
    Choice, Family, brute_force, choices, config, families, instance, optimal_choice, uniform,
};
use crate::{Instance, Status, bits, check};

fn unlimited() -> Monitor<'static> {
    Monitor::start(&Limits::default())
}

/// Calls `test` on a tree of the whole model that is past its first phase, with the LP's sites as
/// the incumbent. It does nothing if there is nothing to search.
fn with_tree(instance: &Instance, test: impl for<'a> FnOnce(&mut Tree<'a>, &mut Incumbent<'a>)) {
    let (model, monitor) = (Arc::new(LoadModel::new(instance)), unlimited());
    let start = Placement::from_relaxation(&model).filter(|(_, start)| start.cost() > 0.0);
    let Some((bound, start)) = start else { return };
    let mut incumbent = Incumbent::new(start, bound, 0, &monitor);
    let mut tree = Tree::new(Core::whole(&model), incumbent.cost, usize::MAX, &monitor);
    tree.return_to_the_root();
    test(&mut tree, &mut incumbent);
}

/// A solution as a point of the LP. A load below the minimum is paid for, and so counts as the
/// minimum.
fn point_of(choice: &Choice, ranges: &[LoadRange]) -> Vec<PerVertex> {
    let weights = |(load, &LoadRange { low, high }): (&Option<u64>, &LoadRange)| match *load {
        None => PerVertex::ZERO,
        Some(_) if low == high => PerVertex::when_open(0.0, 1.0),
        Some(load) => {
            let share = |units: u64| units as f64 / (high - low) as f64;
            PerVertex::when_open(share(high - load.max(low)), share(load.saturating_sub(low)))
        }
    };
    choice.loads.iter().zip(ranges).map(weights).collect()
}

proptest! {
    #![proptest_config(config(600))]

    /// With no memory the search is depth first throughout, and with a little it changes over
    /// midway.
    #[test]
    fn the_tree_alone_finds_the_optimum_with_any_memory(
        family in families(),
        sites in 2..11_usize,
        clusters in 1..25_usize,
        seed: u64,
    ) {
        let instance = instance(family, sites, clusters, seed);
        let Some(optimum) = brute_force(&instance) else { return Ok(()) };
        let (model, monitor) = (Arc::new(LoadModel::new(&instance)), unlimited());
        for queue_bytes in [0, 200, Resources::default().queue_bytes] {
            let resources =
                Resources { queue_bytes, has_heuristics: false, ..Resources::default() };
            let start = Placement::from_relaxation(&model).unwrap();
            let outcome = search_from(&model, start, resources, &monitor);
            let cost = check(&instance, &outcome.assignments).unwrap().total;
            prop_assert_eq!(outcome.status, Status::Optimal);
            prop_assert!(cost <= optimum * (1.0 + 1e-6), "{cost} > {optimum}");
            prop_assert!(outcome.lower_bound <= Some(optimum * (1.0 + 1e-12)));
        }
    }
}

/// Without heuristics and past the first phase, the forks must do the work between them.
#[test]
fn forks_of_the_tree_find_the_optimum_together() {
    let mut with_forks = 0;
    for instance in small_instances() {
        let Some(optimum) = brute_force(&instance) else { continue };
        with_tree(&instance, |tree, incumbent| {
            while !tree.is_past_the_root() {
                tree.step(incumbent);
            }
            with_forks += usize::from(!tree.is_empty());
            let mut helpers: Vec<Helper> = Vec::new();
            with_threads(3, |threads| {
                loop {
                    let bounds = helpers.iter().map(Helper::lowest_bound);
                    let bound = bounds.fold(tree.lowest_bound(), f64::min);
                    assert!(incumbent.lower_bound(bound) <= optimum * (1.0 + 1e-12));
                    if bound >= incumbent.cutoff() {
                        break;
                    }
                    let lead = Lead { tree, incumbent, heuristics: None, tree_work: 0 };
                    lead.search_with_helpers(&mut helpers, threads, 1);
                }
            });
            assert!(incumbent.cost <= optimum * (1.0 + 1e-6), "{} > {optimum}", incumbent.cost);
        });
    }
    assert!(with_forks > 20, "only {with_forks} trees went below the root");
}

/// Seeded instances of every family that brute force can still solve.
fn small_instances() -> impl Iterator<Item = Instance> {
    (0..600).map(|seed| instance(Family::ALL[seed as usize % Family::ALL.len()], 9, 20, seed))
}

#[test]
fn no_cut_removes_a_solution_that_beats_the_first() {
    let mut checked = 0;
    for instance in small_instances() {
        with_tree(&instance, |tree, incumbent| {
            let mut better: Vec<Choice> = choices(&instance).into_iter().flatten().collect();
            better.retain(|choice| choice.cost <= incumbent.cost);
            while !tree.is_empty() {
                tree.step(incumbent);
            }
            let master = &tree.master;
            for choice in better {
                let point = point_of(&choice, &master.separator.ranges);
                for cut in master.simplex.rows().iter().chain(&master.pool.cuts) {
                    assert!(cut.violation(&point) < 1e-12, "{cut:?} removes {:?}", choice.loads);
                    checked += 1;
                }
            }
        });
    }
    assert!(checked > 10_000, "only {checked} pairs of a cut and a solution");
}

/// With a cutoff just above the optimum, where fixing is at its most eager, some node must hold an
/// optimal solution until one is found.
#[test]
fn no_bound_or_fixing_removes_the_optimum() {
    let mut fixings = 0;
    for instance in small_instances() {
        let Some(optimum) = optimal_choice(&instance) else { continue };
        with_tree(&instance, |tree, incumbent| {
            let domains = tree.master.simplex.domains().iter().zip(&optimum.loads);
            let is_open: Vec<bool> = domains
                .map(|(domain, load)| !domain.contains(Domain::CLOSED) || load.is_some())
                .collect();
            incumbent.cost = incumbent.cost.min(optimum.cost * 1.02);
            let most = optimum.cost * (1.0 + 1e-12);
            while incumbent.cutoff() > optimum.cost {
                let holder = tree.nodes().find(|node| {
                    node.fixed[Side::Open].iter().all(|site| is_open[site])
                        && node.fixed[Side::Closed].iter().all(|site| !is_open[site])
                });
                let holder = holder.expect("a node that holds a better solution was dropped");
                assert!(holder.bound <= most, "{} > {most}", holder.bound);
                fixings += Side::BOTH.map(|side| holder.fixed[side].len()).iter().sum::<usize>();
                tree.step(incumbent);
            }
        });
    }
    assert!(fixings > 100, "only {fixings} fixings");
}

#[test]
fn no_solution_costs_less_than_the_roots_bound_for_a_site_that_it_uses() {
    let mut telling = 0;
    for instance in small_instances() {
        with_tree(&instance, |tree, incumbent| {
            let first_cost = incumbent.cost;
            while tree.is_cutting_the_root() {
                tree.step(incumbent);
            }
            for choice in choices(&instance).iter().flatten().filter(|it| it.cost <= first_cost) {
                let used = choice.loads.iter().zip(&tree.bounds_if_open);
                for (_, &bound) in used.filter(|(load, _)| load.is_some_and(|load| load > 0)) {
                    assert!(bound <= choice.cost * (1.0 + 1e-12), "{bound} > {}", choice.cost);
                    telling += usize::from(bound > incumbent.cost);
                }
            }
        });
    }
    assert!(telling > 1000, "only {telling} bounds above the incumbent");
}

/// The cutoff and the rounded bound rest on this.
#[test]
fn no_solution_costs_between_the_cutoff_and_the_incumbent() {
    let mut wide = 0;
    for instance in small_instances() {
        with_tree(&instance, |_, incumbent| {
            wide += usize::from(incumbent.cutoff() < 0.99 * incumbent.cost);
            for Choice { cost, .. } in choices(&instance).into_iter().flatten() {
                assert!(cost < incumbent.cutoff() || cost >= incumbent.cost * (1.0 - 1e-6));
                assert!(incumbent.lower_bound(cost) <= cost * (1.0 + 1e-12));
            }
        });
    }
    assert!(wide > 50, "only {wide} instances whose costs have a wide step");
}

/// Every choice in what is left is as good in the whole, and the best of them is optimal.
#[test]
fn presolve_keeps_an_optimum_and_adds_no_solution() {
    let (mut forced, mut dropped, mut split) = (0, 0, 0);
    for seed in 0..900 {
        let family = [Family::Covering, Family::PartlyCovering, Family::ZeroCosts][seed % 3];
        let instance = instance(family, 10, 3 + seed % 17, seed as u64);
        let Some(optimum) = brute_force(&instance) else { continue };
        let (model, choices) = (Arc::new(LoadModel::new(&instance)), choices(&instance));
        let presolved = Presolved::new(&model, &SiteSet::with(10, |_| true), &[], &unlimited());
        let core = presolved.core();
        let cost_in_the_whole = |sites: SiteSet| {
            let usable = sites.iter().filter(|&site| model.sites[site].max > 0);
            choices[usable.map(|site| 1 << site).sum::<usize>()].as_ref().unwrap().cost
        };
        for (set, cost) in solutions(&core.rest.model) {
            let whole = cost_in_the_whole(core.sites_with(|site| set.contains(site)));
            assert_eq!(whole, core.forced_cost + cost, "seed {seed}");
        }
        let Some(components) = presolved.components() else { continue };
        let least = |model| solutions(model).map(|(_, cost)| cost).fold(f64::INFINITY, f64::min);
        let sum: f64 = components.iter().map(|component| least(&component.model)).sum();
        assert_eq!(presolved.forced_cost() + sum, optimum, "seed {seed}");
        forced += presolved.forced.len();
        dropped += 10 - presolved.forced.len() - core.rest.sites.len();
        split += usize::from(components.len() > 1);
    }
    assert!(forced > 500 && dropped > 500 && split > 3, "{forced}, {dropped} and {split}");
}

/// Each set of sites that can serve a model, and its cost.
fn solutions(model: &LoadModel) -> impl Iterator<Item = (SiteSet, f64)> {
    let sites = model.sites.len();
    let sets = (0..1 << sites).map(move |set| SiteSet::with(sites, |site| set >> site & 1 == 1));
    sets.filter_map(|set| Placement::of(model, &set).map(|placement| (set, placement.cost())))
}

#[test]
fn zero_half_cuts_keep_every_integer_point_of_their_rows() {
    const SITES: usize = 8;
    let at = |openness: f64| PerVertex::when_open(0.0, openness);
    let (mut draw, mut found) = (uniform(1), 0);
    for _ in 0..300 {
        let point =
            [0; SITES].map(|_| at([0.0, 0.25, 0.5, 0.5, 0.75, 1.0][draw(0.0, 6.0) as usize]));
        let tight_row = |_| {
            let coefficients = [0; SITES].map(|_| draw(-2.0, 2.5).floor().max(0.0));
            let terms = (0..SITES).map(|site| Term::on_opening(site, coefficients[site]));
            let given: f64 =
                (0..SITES).map(|site| coefficients[site] * point[site].openness()).sum();
            Cut::new(terms, given.floor())
        };
        let rows: Vec<Cut> = (0..10).filter_map(tight_row).collect();
        let cuts = zero_half_cuts(&rows, &point, &mut 0);
        found += cuts.len();
        for set in 0..1 << SITES {
            let whole: Vec<_> = (0..SITES).map(|site| at(f64::from(set >> site & 1))).collect();
            let holds = |cut: &Cut| cut.violation(&whole) <= 0.0;
            assert!(!rows.iter().all(holds) || cuts.iter().all(holds), "{cuts:?} remove {set:b}");
        }
    }
    assert!(found > 300, "only {found} cuts");
}

#[test]
fn the_linked_flow_finds_a_violated_flow_inequality_if_there_is_one() {
    let mut outcomes = [0; 2];
    for seed in 0..400 {
        let model = LoadModel::new(&instance(Family::Unstructured, 8, 6, seed));
        let (mut draw, classes) = (uniform(seed), model.demand.len());
        let ranges: Vec<_> =
            model.sites.iter().map(|it| LoadRange { low: 0, high: it.max }).collect();
        let point = [0; 8].map(|_| PerVertex::when_open(draw(0.0, 0.1), draw(0.0, 0.5)));
        let is_violated = |set: &Vec<u64>| {
            let set = HallSet::new(&model, &ranges, set);
            set.flow_cut(&ranges, &point, &[PerVertex::ZERO; 8]).is_some()
        };
        let exists = (1..1 << classes).any(|set| is_violated(&vec![set]));
        let found = LinkedFlow::new(&model, &ranges, &point).unwrap().short_sets();
        assert!(found.iter().all(|set| is_violated(set) && bits::count(set) > 0), "seed {seed}");
        assert_eq!(!found.is_empty(), exists, "seed {seed}");
        outcomes[usize::from(exists)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 40), "{outcomes:?}");
}

/// Sites of three sizes that are not quite multiples of each other, at one price for each unit.
fn with_three_sizes(sites: usize, seed: u64) -> Instance {
    let mut data = instance(Family::Unstructured, sites, 20, seed).data().clone();
    let mut between = uniform(seed);
    data.user_clusters.iter_mut().for_each(|cluster| cluster.demand *= 100.0);
    let demand: f64 = data.user_clusters.iter().map(|cluster| cluster.demand).sum();
    let smallest = between(0.7, 1.5) * demand / sites as f64;
    for site in &mut data.data_centers {
        site.max_capacity = (smallest * between(0.0, 3.0).floor().exp2()).ceil();
        site.min_capacity = (site.max_capacity * between(0.0, 1.0)).floor();
        (site.fixed_cost, site.variable_cost) = (3.0 * site.max_capacity, 1.0);
    }
    Instance::new(data).unwrap()
}

#[test]
fn the_knapsack_bound_keeps_the_optimum() {
    let mut below_the_root = 0;
    for instance in (0..150).map(|seed| with_three_sizes(11, seed)) {
        let Some(optimum) = brute_force(&instance) else { continue };
        with_tree(&instance, |tree, incumbent| {
            while !tree.is_empty() {
                assert!(incumbent.lower_bound(tree.lowest_bound()) <= optimum);
                tree.step(incumbent);
                below_the_root += usize::from(tree.has_just_split);
            }
            assert_eq!(incumbent.cost, optimum);
        });
    }
    assert!(below_the_root > 100, "only {below_the_root} nodes were split");
}

/// The knapsack relaxation ignores reach and minimums, so it does not settle every such instance.
#[test]
fn most_instances_with_three_sizes_are_proven_with_little_work() {
    let status = |seed| {
        let (model, monitor) = (Arc::new(LoadModel::new(&with_three_sizes(36, seed))), unlimited());
        let resources = Resources { most_work: 100_000_000, ..Resources::default() };
        let start = Placement::from_relaxation(&model)?;
        Some(search_from(&model, start, resources, &monitor).status)
    };
    let statuses: Vec<Status> = (0..20).filter_map(status).collect();
    let unproven = statuses.iter().filter(|&&status| status != Status::Optimal).count();
    assert!(statuses.len() > 15 && unproven <= 3, "{statuses:?}");
}

#[test]
fn regions_alone_come_close_to_the_optimum() {
    let (instance, monitor) = (instance(Family::Covering, 150, 250, 0), unlimited());
    let model = Arc::new(LoadModel::new(&instance));
    let (bound, start) = Placement::from_relaxation(&model).unwrap();
    let mut exact = Component::new(&model, start.clone(), bound, Resources::default(), &monitor);
    exact.advance(u64::MAX, 1);
    let (mut incumbent, mut regions) = (Incumbent::new(start, bound, 0, &monitor), Regions::new(0));
    assert!(incumbent.cost > 1.1 * exact.incumbent.cost);
    for _ in 0..60 {
        regions.improve(&model, &SiteSet::with(150, |_| true), &mut incumbent, &monitor);
    }
    assert!(incumbent.cost <= 1.02 * exact.incumbent.cost, "{}", incumbent.cost);
}

/// A broken pivot, cut or branching rule shows here. After a deliberate change, record the new
/// counts.
#[test]
fn counted_work_stays_within_a_fifth_of_its_record() {
    let records = [
        (Family::Geographic, 60, 200, 6.40e6),
        (Family::Unstructured, 40, 120, 7.49e6),
        (Family::TightCapacity, 40, 100, 4.76e6),
        (Family::DominantFixedCosts, 40, 100, 4.67e7),
        (Family::MinimumNearMaximum, 40, 100, 8.63e6),
        (Family::WholeCosts, 40, 100, 5.23e6),
        (Family::Covering, 80, 160, 3.85e8),
        (Family::SameSize, 40, 100, 1.80e5),
    ];
    let total = |&(family, sites, clusters, _): &(Family, usize, usize, f64)| {
        let work = |seed| {
            let model = Arc::new(LoadModel::new(&instance(family, sites, clusters, seed)));
            let ((bound, start), monitor) = (Placement::from_relaxation(&model)?, unlimited());
            let mut search = Component::new(&model, start, bound, Resources::default(), &monitor);
            search.advance(u64::MAX, 1);
            Some(search.work())
        };
        (0..20).filter_map(work).sum::<u64>() as f64
    };
    let totals: Vec<f64> = records.iter().map(total).collect();
    let is_near =
        |(total, record): (&f64, &(_, _, _, f64))| (0.8..1.2).contains(&(total / record.3));
    assert!(totals.iter().zip(&records).all(is_near), "the counts are {totals:?}");
}
