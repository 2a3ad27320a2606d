//! Shifts of load against the max-flow min-cut theorem.

use proptest::prelude::*;

use super::*;
use crate::support::{config, eligibility, families, instance, uniform};

proptest! {
    #![proptest_config(config(1000))]

    /// By the max-flow min-cut theorem, a shift is maximal when it reaches the least slack of
    /// any set of sites that holds the taker and not the donor.
    #[test]
    fn every_shift_is_maximal_and_changes_no_other_load(
        family in families(),
        sites in 2..9_usize,
        clusters in 1..80_usize,
        seed: u64,
    ) {
        let instance = instance(family, sites, clusters, seed);
        let (eligible, mut draw) = (eligibility(instance.data()), uniform(seed));
        let bitsets = instance.eligibility.bitsets();
        let mut network = Network::new(&bitsets.clusters_of, &instance.demand);
        let pool = network.pool();
        let loads =
            |network: &Network| (0..=pool).map(|site| network.load(site)).collect::<Vec<_>>();
        let start = loads(&network);
        for step in 0..30 {
            let taker = draw(0.0, sites as f64) as usize;
            let donor = if step % 2 == 0 {
                pool
            } else {
                (taker + 1 + draw(0.0, (sites - 1) as f64) as usize) % sites
            };
            let mut expected = loads(&network);
            // Demand stays in the pool unless the pool is the donor.
            let movable = |cluster| {
                instance.demand[cluster]
                    - if donor == pool { 0 } else { network.units(cluster, pool) }
            };
            let slack = |set: usize| {
                let reachable: u64 = (0..clusters)
                    .filter(|&cluster| eligible[cluster] & set != 0)
                    .map(movable)
                    .sum();
                reachable
                    - (0..sites)
                        .filter(|site| set >> site & 1 == 1)
                        .map(|site| expected[site])
                        .sum::<u64>()
            };
            let sets =
                (0..1 << sites).filter(|set| set >> taker & 1 == 1 && set >> donor & 1 == 0);
            let wanted = (draw(0.0, 1.2) * expected[donor] as f64) as u64;
            let most = sets.map(slack).min().unwrap().min(wanted).min(expected[donor]);
            network.forget_paths();
            prop_assert_eq!(network.shift(donor, taker, wanted), most);
            expected[donor] -= most;
            expected[taker] += most;
            prop_assert_eq!(loads(&network), expected);
            for (cluster, &demand) in instance.demand.iter().enumerate() {
                prop_assert_eq!(
                    network.providers(cluster).map(|(_, units)| units).sum::<u64>(),
                    demand
                );
                prop_assert!(
                    network
                        .providers(cluster)
                        .all(|(site, _)| site == pool || eligible[cluster] >> site & 1 == 1)
                );
            }
        }
        network.roll_back();
        prop_assert_eq!(loads(&network), start);
    }
}
