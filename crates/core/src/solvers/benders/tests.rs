use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use proptest::prelude::*;

use super::master::new_tree;
use super::*;
use crate::period_model::FlowEnd;
use crate::solvers::compact::triangle::Domain;
use crate::support::extended::{brute_force_extended, extended_instance, extended_instances};
use crate::support::{Family, assert_optimal, config, families, instance, solve, uniform};
use crate::{DataCenter, InstanceData, PairCosts, UserCluster, check};

fn unlimited() -> Monitor<'static> {
    Monitor::start(&Limits::default())
}

/// Seeded instances of every family, too large for brute force.
fn medium_instances(count: u64) -> impl Iterator<Item = Instance> {
    let family = |seed| Family::ALL[seed as usize % Family::ALL.len()];
    (0..count).map(move |seed| extended_instance(family(seed), 11, 25, seed))
}

/// The cost of every set of sites within the limit. Tests in `tests/extended.rs` hold these flows
/// against an independent one.
fn all_plans(model: &Arc<PeriodModel>) -> Vec<Plan> {
    let (sites, monitor) = (model.sites.len(), unlimited());
    let mut subproblems = Subproblems::new(model, &monitor);
    let sets = (0..1_usize << sites).map(|set| SiteSet::with(sites, |site| set >> site & 1 == 1));
    sets.filter(|set| model.counted(set) <= model.max_open)
        .filter_map(|set| evaluate(&mut subproblems, &set, |_, _| {}).ok())
        .collect()
}

/// Records all reports, and asks to stop after so many questions.
#[derive(Default)]
struct Recorder {
    costs: Mutex<Vec<f64>>,
    bounds: Mutex<Vec<f64>>,
    questions_left: AtomicUsize,
}

impl Observer for Recorder {
    fn on_solution(&self, cost: f64) {
        self.costs.lock().unwrap().push(cost);
    }

    fn on_bound(&self, bound: f64) {
        self.bounds.lock().unwrap().push(bound);
    }

    fn should_stop(&self) -> bool {
        self.questions_left.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_err()
    }
}

proptest! {
    #![proptest_config(config(1000))]

    #[test]
    fn it_agrees_with_brute_force(instance in extended_instances()) {
        assert_optimal(&Benders::default(), &instance, brute_force_extended(&instance));
    }

    #[test]
    fn a_run_that_is_stopped_anywhere_says_nothing_false(
        instance in extended_instances(),
        questions in 0..120_usize,
    ) {
        let observer = Recorder { questions_left: questions.into(), ..Recorder::default() };
        let outcome = Benders::default().solve_observed(&instance, &Limits::default(), &observer);
        let Some(optimum) = brute_force_extended(&instance) else {
            prop_assert!(matches!(outcome.status, Status::Infeasible | Status::NoSolution));
            return Ok(());
        };
        for &bound in observer.bounds.lock().unwrap().iter() {
            prop_assert!(bound <= optimum * (1.0 + 1e-9), "{bound} > {optimum}");
        }
        prop_assert_eq!(outcome.timed_out, outcome.status != Status::Optimal);
        if outcome.status != Status::NoSolution {
            let cost = check(&instance, &outcome.assignments).unwrap().total;
            let reported = *observer.costs.lock().unwrap().last().unwrap();
            prop_assert!((cost - reported).abs() <= 1e-9 * cost, "{cost}, not {reported}");
        }
    }

    /// Strong duality: at any fractional point, the cut from a flow's prices is worth its cost.
    #[test]
    fn the_prices_of_a_fractional_flow_prove_it_optimal(family in families(), seed: u64) {
        let instance = extended_instance(family, 12, 30, seed);
        let (model, monitor) = (Arc::new(PeriodModel::new(&instance, |_| true)), unlimited());
        let (mut subproblems, mut between) = (Subproblems::new(&model, &monitor), uniform(seed));
        // Each flow starts from the prices of the one before.
        for _ in 0..4 {
            let point: Vec<f64> = (0..12).map(|_| between(-0.2, 1.5).clamp(0.0, 1.0)).collect();
            subproblems.open(|site| point[site]);
            if model.weights[0] == 0.0 || subproblems.solve(0) != FlowEnd::Served {
                continue;
            }
            let mut savings = savings::Savings::new(12, 1);
            savings.add(&model, (0, 1.0), &subproblems.flow.class_prices, |_| 0);
            let saved: f64 = savings.of_block(0).iter().zip(&point).map(|(a, x)| a * x).sum();
            let cost = subproblems.flow.cost(&subproblems.support, true);
            let (paid, bound) = (savings.paid[0], savings.paid[0] - saved);
            let members = subproblems.support.members.iter();
            let prepaid: f64 = members.map(|it| it.variable * it.free).sum();
            let rounding = 1e-9 * paid + 1e-12 * prepaid;
            prop_assert!((cost - bound).abs() <= rounding, "cost {cost}, bound {bound}");
        }
    }
}

/// With no memory the search is depth first throughout.
#[test]
fn the_tree_alone_finds_the_optimum_with_any_memory_and_threads() {
    for instance in medium_instances(150) {
        let plans = all_plans(&Arc::new(PeriodModel::new(&instance, |_| true)));
        let optimum = plans.iter().map(|plan| plan.cost).reduce(f64::min);
        let usual = Resources { has_heuristics: false, ..Resources::default() };
        for resources in
            [usual, Resources { queue_bytes: 0, ..usual }, Resources { threads: 3, ..usual }]
        {
            let run = |_| search(&instance, None, resources, &unlimited());
            let outcome = threads::with_threads(resources.threads, run);
            let Some(optimum) = optimum else {
                assert_eq!(outcome.status, Status::Infeasible);
                continue;
            };
            let cost = check(&instance, &outcome.assignments).unwrap().total;
            assert_eq!(outcome.status, Status::Optimal);
            assert!(cost <= optimum * (1.0 + 1e-6), "{cost} > {optimum}");
            assert!(outcome.lower_bound <= Some(optimum * (1.0 + 1e-9)));
        }
    }
}

/// With a plan's sites fixed, the LP with all cuts of a finished search must not bound it above its
/// cost.
#[test]
fn no_cut_removes_a_plan_that_beats_the_first() {
    let mut checked = 0;
    for instance in medium_instances(90) {
        let (model, monitor) = (Arc::new(PeriodModel::new(&instance, |_| true)), unlimited());
        let mut plans = all_plans(&model);
        plans.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        plans.truncate(40);
        let Some(first) = plans.last() else { continue };
        let mut tree = new_tree(&model, &SiteSet::empty(11), first, usize::MAX, &monitor);
        let mut incumbent = Incumbent::new(first.clone(), Subproblems::new(&model, &monitor));
        while !tree.is_empty() {
            master::step(&mut tree, &mut incumbent);
        }
        let master = &mut tree.master;
        std::mem::take(&mut master.pool.cuts).into_iter().for_each(|it| master.simplex.add_row(it));
        for plan in &plans {
            for site in 0..11 {
                let side = if plan.open.contains(site) { Domain::MAXIMUM } else { Domain::CLOSED };
                master.simplex.set_domain(site, side);
            }
            let bound = master.probe(2.0 * first.cost, 1000);
            assert!(bound <= plan.cost + 1e-9 * first.cost, "{bound} > {}", plan.cost);
            checked += usize::from(!master.simplex.rows().is_empty());
        }
    }
    assert!(checked > 1000, "only {checked} plans");
}

#[test]
fn a_start_is_improved_to_the_optimum_and_never_made_dearer() {
    for instance in medium_instances(60) {
        let (outcome, Some(optimum)) = solve(&Benders::default(), &instance) else { continue };
        let first = Recorder { questions_left: 20.into(), ..Recorder::default() };
        let early = Benders::default().solve_observed(&instance, &Limits::default(), &first);
        let start = if early.status.is_solved() { early } else { outcome }.assignments;
        for (questions, most) in
            [(0, check(&instance, &start).unwrap().total), (usize::MAX, optimum)]
        {
            let observer = Recorder { questions_left: questions.into(), ..Recorder::default() };
            let result =
                Benders::default().solve_from(&instance, &start, &Limits::default(), &observer);
            assert!(check(&instance, &result.assignments).unwrap().total <= most * (1.0 + 1e-6));
        }
    }
}

#[test]
fn on_a_plain_instance_it_is_compact() {
    let instance = instance(Family::Geographic, 10, 30, 1);
    assert_eq!(solve(&Benders::default(), &instance), solve(&Compact::default(), &instance));
}

/// Three units of demand, and sites of two units each.
#[test]
fn a_limit_that_is_too_low_is_infeasible() {
    let sites = ["ab", "bc", "ca"].map(|id| DataCenter::new(id, 1.0, 0.0, 0.0, 2.0));
    let mut data =
        InstanceData::new(sites.into(), ["a", "b", "c"].map(|id| UserCluster::new(id, 1.0)).into());
    data.pair_costs = Some(PairCosts::Matrix(vec![vec![1.0; 3]; 3]));
    for (limit, optimum) in [(0, None), (1, None), (2, Some(5.0))] {
        data.max_open = Some(limit);
        assert_optimal(&Benders::default(), &Instance::new(data.clone()).unwrap(), optimum);
    }
}
