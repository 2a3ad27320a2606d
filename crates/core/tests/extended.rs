//! Periods, pair costs and the site limit: the checker, the best assignment, and the solvers that
//! were written for the plain model.
#![allow(clippy::unwrap_used)]

mod support;

use std::sync::Mutex;

use cdcsp_core::solvers::{BestOfBreed, Compact, Hybrid, Priority, Tabu};
use cdcsp_core::{
    Assignment, ClusterIndex, DataCenter, Evaluator, Instance, InstanceData, Limits, Observer,
    PairCosts, Period, SiteIndex, Solver, Status, UserCluster, check, shortages,
};
use proptest::prelude::*;
use support::extended::{brute_force_extended, cost_of_sites, extended_instances};
use support::{brute_force, config, families, instance, solve};

/// Two clusters that peak in different periods. Site `a` alone can serve each period, but not both
/// peaks at once.
fn day_and_night() -> InstanceData {
    let cluster = |id, demands: [f64; 2]| {
        let mut cluster = UserCluster::new(id, 0.0);
        cluster.period_demands = demands.into();
        cluster
    };
    let mut data = InstanceData::new(
        vec![
            DataCenter::new("a", 100.0, 2.0, 8.0, 12.0),
            DataCenter::new("b", 90.0, 3.0, 0.0, 8.0),
        ],
        vec![cluster("office", [10.0, 0.0]), cluster("home", [1.0, 5.0])],
    );
    data.periods = vec![Period::new("day", 2.0), Period::new("night", 0.5)];
    data.pair_costs = Some(PairCosts::Matrix(vec![vec![1.0, 4.0], vec![7.0, 0.5]]));
    data
}

/// Each row is a site, a cluster, a period and units.
fn assignments(instance: &Instance, rows: &[(usize, usize, usize, u64)]) -> Vec<Assignment> {
    let assignment = |&(site, cluster, period, units)| Assignment {
        site: SiteIndex(site),
        cluster: instance.in_period(ClusterIndex(cluster), period),
        units,
    };
    rows.iter().map(assignment).collect()
}

const ONLY_A: [(usize, usize, usize, u64); 3] = [(0, 0, 0, 10), (0, 1, 0, 1), (0, 1, 1, 5)];

#[test]
fn the_checker_weighs_the_periods_and_tops_up_without_pair_costs() {
    let instance = Instance::new(day_and_night()).unwrap();
    let cost = check(&instance, &assignments(&instance, &ONLY_A)).unwrap();
    // By day 11 units, and by night the minimum of 8, of which 3 serve nobody.
    assert_eq!((cost.fixed, cost.variable, cost.top_up), (100.0, 2.0 * 22.0 + 0.5 * 16.0, 3.0));
    assert_eq!((cost.pair, cost.total), (2.0 * 14.0 + 0.5 * 20.0, 190.0));
}

#[test]
fn the_checker_names_each_broken_constraint_and_its_period() {
    let instance = Instance::new(day_and_night()).unwrap().with_max_open(1);
    let rows = [(0, 0, 0, 13), (1, 1, 0, 1), (0, 1, 1, 4), (0, 0, 2, 1)];
    let violations = check(&instance, &assignments(&instance, &rows)).unwrap_err();
    assert_eq!(
        violations.iter().map(ToString::to_string).collect::<Vec<_>>(),
        [
            "Eq. 7: the instance has no pair of data center 0 and user cluster 4",
            r#"Eq. 2: "home" receives 4 units, below its demand of 5, in period "night""#,
            r#"Eq. 3: "a" provides 13 units, above its maximum capacity of 12, in period "day""#,
            "max_open: 2 data centers are open, above the limit of 1",
        ]
    );
}

#[test]
fn invalid_extensions_are_refused_with_their_place() {
    type Damage = fn(&mut InstanceData);
    fn listed(rows: [&[usize]; 2]) -> Option<PairCosts> {
        let row = |row: &[usize]| row.iter().map(|&it| (ClusterIndex(it), 1.0)).collect();
        Some(PairCosts::Listed(rows.map(row).into()))
    }
    let cases: [(Damage, &str); 12] = [
        (|it| it.periods[1].id = "day".into(), "periods[1].id: duplicate id"),
        (|it| it.periods[0].weight = -1.0, "periods[0].weight: -1 is negative"),
        (|it| it.periods[0].weight = f64::NAN, "periods[0].weight: NaN is not"),
        (|it| it.periods.clear(), "user_clusters[0].demand: a demand for each period is given"),
        (|it| it.user_clusters[1].period_demands.push(1.0), "[1].demand: 3 values for 2 periods"),
        (|it| it.user_clusters[1].period_demands[1] = f64::NAN, "[1].demand[1]: NaN is not"),
        (|it| it.pair_costs = Some(PairCosts::Matrix(vec![])), "0 rows for 2 data centers"),
        (|it| it.pair_costs = Some(PairCosts::Matrix(vec![vec![1.0, -1.0]; 2])), "s[0][1]: -1 is"),
        (|it| it.pair_costs = Some(PairCosts::PerKm(1.0)), "data_centers[0].latitude: a pair"),
        (|it| it.pair_costs = listed([&[0, 1], &[0]]), r#""b" may serve "home", but the pair has"#),
        (|it| it.pair_costs = listed([&[1, 0], &[0, 1]]), "listed[0][1]: a row must list each"),
        (|it| it.pair_costs = listed([&[0, 1], &[0, 2]]), "there is no user cluster 2"),
    ];
    for (damage, expected) in cases {
        let mut data = day_and_night();
        damage(&mut data);
        let error = Instance::new(data).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn a_huge_pair_cost_does_not_blur_the_small_ones() {
    let site = |id| DataCenter::new(id, 0.0, 0.0, 0.0, 5.0);
    let mut data =
        InstanceData::new(["a", "b", "c"].map(site).into(), vec![UserCluster::new("u", 1.0)]);
    data.pair_costs = Some(PairCosts::Matrix(vec![vec![1e15], vec![1e-6], vec![2e-6]]));
    let instance = Instance::new(data).unwrap();
    let best = Evaluator::new(&instance).assign((0..3).map(SiteIndex)).unwrap();
    assert_eq!(check(&instance, &best).unwrap().total, 1e-6);
}

#[test]
fn a_plain_solver_says_what_it_has_solved() {
    let outcome =
        |data| Compact::default().solve(&Instance::new(data).unwrap(), &Limits::default());
    let found = outcome(day_and_night());
    assert_eq!((found.status, found.lower_bound), (Status::Feasible, None));
    assert!(found.message.unwrap().contains("for each cluster's peak without the pair costs"));

    let mut limited = day_and_night();
    limited.max_open = Some(1);
    let found = outcome(limited);
    assert_eq!((found.status, found.assignments.len()), (Status::NoSolution, 0));
    assert!(found.message.unwrap().contains("opens 2 where 1 may open"));

    // The peaks no longer fit, but each period does.
    let mut smaller = day_and_night();
    smaller.data_centers[1].max_capacity = 0.0;
    assert_eq!(outcome(smaller.clone()).status, Status::NoSolution);
    smaller.data_centers[0].max_capacity = 10.0;
    assert_eq!(outcome(smaller.clone()).status, Status::Infeasible);
    let found = shortages(&Instance::new(smaller).unwrap());
    assert_eq!(found.iter().map(|it| (it.period, it.demand)).collect::<Vec<_>>(), [(Some(0), 11)]);
}

#[test]
fn a_plain_solver_keeps_a_cheaper_initial_solution() {
    let instance = Instance::new(day_and_night()).unwrap();
    let initial = assignments(&instance, &ONLY_A);
    let found =
        Hybrid::default().solve_from(&instance, &initial, &Limits::default(), &Heard::default());
    assert_eq!(found.assignments, initial);
}

#[derive(Default)]
struct Heard(Mutex<Vec<f64>>);

impl Observer for Heard {
    fn on_solution(&self, cost: f64) {
        self.0.lock().unwrap().push(cost);
    }

    fn on_bound(&self, bound: f64) {
        panic!("the bound {bound} for the peaks is no bound for the instance");
    }
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.max(b)
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn the_best_assignment_equals_an_independent_flow(
        instance in extended_instances(),
        set: usize,
    ) {
        let (data, sites) = (instance.data(), instance.data().data_centers.len());
        let is_usable = |site: usize| *instance.capacity(SiteIndex(site)).end() > 0;
        // Two draws of bits, so that most sites are open.
        let is_open = |&site: &usize| (set | set >> 16) >> site & 1 == 1 && is_usable(site);
        let open: Vec<usize> = (0..sites).filter(is_open).collect();
        let expected = cost_of_sites(data, open.iter().map(|site| 1 << site).sum());
        let found = Evaluator::new(&instance).assign(open.iter().copied().map(SiteIndex));
        prop_assert_eq!(found.is_some(), expected.is_some());
        if let Some((found, expected)) = found.zip(expected) {
            let cost = check(&instance.clone().with_max_open(sites), &found).unwrap().total;
            // The checker closes the sites that serve nobody.
            let idle = open.iter().filter(|&&site| found.iter().all(|it| it.site.0 != site));
            let saved = idle.map(|&site| &data.data_centers[site]).map(|site| {
                let minimum = site.min_capacity.ceil() * instance.total_weight();
                site.fixed_cost + site.variable_cost * minimum
            });
            let cost = cost + saved.sum::<f64>();
            prop_assert!(is_close(cost, expected), "{cost} {expected}");
        }
    }

    #[test]
    fn equal_periods_cost_what_the_plain_model_does(
        family in families(),
        sites in 1..6_usize,
        clusters in 1..8_usize,
        seed: u64,
    ) {
        let plain = instance(family, sites, clusters, seed);
        let mut data = plain.data().clone();
        data.periods = Period::equally_weighted(["a", "b", "c"]);
        let extended = Instance::new(data).unwrap();
        for cost in [brute_force_extended(&extended), solve(&Compact::default(), &extended).1] {
            let optimum = brute_force(&plain);
            prop_assert_eq!(cost.is_some(), optimum.is_some());
            prop_assert!(cost.zip(optimum).is_none_or(|(a, b)| (a - b).abs() <= 1e-6 * b));
        }
    }

    #[test]
    fn no_plain_solver_claims_more_than_it_knows(instance in extended_instances()) {
        let (optimum, start) = (brute_force_extended(&instance), Priority::all().next().unwrap());
        let solvers: [&dyn Solver; 5] = [
            &start,
            &BestOfBreed::new(vec![start]),
            &Tabu::new(start),
            &Hybrid::default(),
            &Compact::default(),
        ];
        for solver in solvers {
            let heard = Heard::default();
            let outcome = solver.solve_observed(&instance, &Limits::default(), &heard);
            prop_assert_eq!(&outcome, &solver.solve(&instance, &Limits::default()));
            prop_assert_eq!(outcome.lower_bound, None);
            match outcome.status {
                Status::Feasible => {
                    let cost = check(&instance, &outcome.assignments).unwrap().total;
                    prop_assert!(cost >= optimum.unwrap() * (1.0 - 1e-9));
                    prop_assert_eq!(heard.0.into_inner().unwrap(), [cost]);
                }
                Status::Infeasible => prop_assert_eq!(optimum, None),
                status => prop_assert_eq!(status, Status::NoSolution),
            }
        }
    }
}
