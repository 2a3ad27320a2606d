use std::time::{Duration, Instant};

use proptest::prelude::*;

use super::*;
use crate::support::{config, uniform};

/// The least cost of giving each unit of demand a site with room, by trying every way.
fn brute_force(units: &[usize], costs: &[Vec<Option<i64>>], room: &mut [u64]) -> Option<i64> {
    let Some((&cluster, rest)) = units.split_first() else { return Some(0) };
    let with_site = |site: usize| {
        let cost = costs[cluster][site].filter(|_| room[site] > 0)?;
        room[site] -= 1;
        let others = brute_force(rest, costs, room);
        room[site] += 1;
        Some(cost + others?)
    };
    (0..costs[cluster].len()).filter_map(with_site).min()
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(5),
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_cost_equals_brute_force(
        demands in prop::collection::vec(0..3_u64, 4),
        mut capacities in prop::collection::vec(0..5_u64, 3),
        costs in prop::collection::vec(
            prop::collection::vec(prop::option::weighted(0.8, 0..20_i64), 3), 4
        ),
    ) {
        let options = |cluster: usize| -> Options {
            let costs = costs[cluster].iter().enumerate();
            costs.filter_map(|(site, cost)| Some(((*cost)?, site))).collect()
        };
        let outlet = |site| Outlet { site, pool: 0, capacity: capacities[site] };
        let (outlets, pools) = ((0..3).map(outlet).collect(), vec![demands.iter().sum()]);
        let units: Vec<usize> = (0..4).flat_map(|it| vec![it; demands[it] as usize]).collect();
        let flows = Transport { demands, options: &options, sites: 3, outlets, pools }
            .solve_without_limits();
        let cost = flows
            .map(|flows| flows.iter().flatten().map(|it| it.cost * it.units as i64).sum());
        prop_assert_eq!(cost, brute_force(&units, &costs, &mut capacities));
    }
}

fn total_cost(flows: &[Vec<Flow>]) -> i64 {
    flows.iter().flatten().map(|it| it.cost * it.units as i64).sum()
}

/// What each cluster sends, and what each pool takes if the outlets fill in their order.
fn sums(transport: &Transport, flows: &[Vec<Flow>]) -> (Vec<u64>, Vec<u64>) {
    let (mut sent, mut taken) = (vec![0; transport.demands.len()], vec![0; transport.pools.len()]);
    flows.iter().flatten().for_each(|it| sent[it.cluster] += it.units);
    let mut loads: Vec<u64> = flows.iter().map(|it| it.iter().map(|it| it.units).sum()).collect();
    for outlet in &transport.outlets {
        let units = loads[outlet.site].min(outlet.capacity);
        loads[outlet.site] -= units;
        taken[outlet.pool] += units;
    }
    assert!(loads.iter().all(|&left| left == 0), "a site is above its capacity");
    (sent, taken)
}

proptest! {
    #![proptest_config(config(150))]

    /// With few different costs, most pivots move no flow. With many sites, a cluster has more
    /// options than candidates.
    #[test]
    fn the_simplex_method_reaches_the_cost_of_shortest_paths(
        seed: u64,
        sites in prop::sample::select(vec![1, 3, 12, 150]),
        clusters in 1..200_usize,
        pools in 1..20_usize,
        highest_cost in prop::sample::select(vec![3, 1000, MAX_IMPROVED_COST]),
        most_spare in prop::sample::select(vec![0, 2, 20]),
    ) {
        let mut draw = uniform(seed);
        let mut below = |end: usize| draw(0.0, end as f64) as usize;
        let (mut all_options, mut start) = (Vec::new(), vec![Vec::new(); sites]);
        for cluster in 0..clusters {
            let mut options = Options::new();
            for site in 0..sites {
                // Some sites are far from everyone, and so are nobody's first candidates.
                let spread = highest_cost as usize / 2;
                let cost = (below(spread + 1) + spread * usize::from(site % 3 == 0)) as i64;
                options.extend((site == cluster % sites || below(4) > 0).then_some((cost, site)));
            }
            for _ in 0..below(3) {
                let (cost, site) = options[below(options.len())];
                start[site].push(Flow { cluster, units: 1 + below(5) as u64, cost });
            }
            all_options.push(options);
        }
        let mut outlets = Vec::new();
        for (site, flows) in start.iter().enumerate() {
            let load: u64 = flows.iter().map(|it| it.units).sum();
            let capacity = load + below(most_spare + 1) as u64;
            let first = below(capacity as usize + 1) as u64;
            outlets.push(Outlet { site, pool: 0, capacity: first });
            outlets.push(Outlet { site, pool: below(pools), capacity: capacity - first });
        }
        let options = |cluster: usize| all_options[cluster].clone();
        let (demands, pools) = (vec![0; clusters], vec![0; pools]);
        let mut transport = Transport { demands, options: &options, sites, outlets, pools };
        (transport.demands, transport.pools) = sums(&transport, &start);

        let deadline = Instant::now() + Duration::from_secs(600);
        let (flows, is_optimal) = transport.improve(&start, deadline);
        prop_assert!(is_optimal);
        prop_assert_eq!(&sums(&transport, &flows).0, &transport.demands);
        prop_assert_eq!(total_cost(&flows), total_cost(&transport.solve_without_limits().unwrap()));

        let (flows, is_optimal) = transport.improve(&start, Instant::now());
        prop_assert!(!is_optimal);
        prop_assert_eq!(total_cost(&flows), total_cost(&start));
    }
}
