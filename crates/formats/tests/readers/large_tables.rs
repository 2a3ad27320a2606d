//! Large tables, whose pairs are listed. Each is compared with a small one that has a matrix: the
//! large one only adds sites that nobody reaches, and clusters without demand.

use std::fmt::Write;

use cdcsp_core::{ClusterIndex, Instance, SiteIndex};
use cdcsp_formats::spreadsheets::PairCostBasis;
use proptest::prelude::*;

use crate::support::{Tables, optimum};

/// With so many more sites and clusters, a matrix would be too large.
const PADDING: usize = 2100;
const PLACES: usize = 5;

#[derive(Clone, Debug)]
struct Case {
    /// Fixed cost, minimum, whether it must open, demand and unserved cost of each place.
    places: Vec<(u8, u8, bool, u8, Option<u8>)>,
    /// Each is a file of pairs, or is left out.
    latencies: Option<Vec<(usize, usize, u8)>>,
    bandwidths: Option<Vec<(usize, usize, u8)>>,
    is_symmetric: bool,
    price: Option<PairCostBasis>,
}

fn case() -> impl Strategy<Value = Case> {
    let flag = || prop::bool::weighted(0.2);
    let place = (0..30_u8, 0..4_u8, flag(), 1..5_u8, prop::option::weighted(0.4, 3..6_u8));
    let pairs = || prop::option::of(prop::collection::vec((0..PLACES, 0..PLACES, 1..9_u8), 25));
    let basis = prop::sample::select(vec![PairCostBasis::Unit, PairCostBasis::Cluster]);
    let price = prop::option::weighted(0.3, basis);
    (prop::collection::vec(place, PLACES), pairs(), pairs(), any::<bool>(), price).prop_map(
        |(places, latencies, bandwidths, is_symmetric, price)| Case {
            places,
            latencies,
            bandwidths,
            is_symmetric,
            price,
        },
    )
}

impl Case {
    fn instance(&self, padding: usize) -> Instance {
        let mut sites = "id,fixed_cost,variable_cost,min_capacity,max_capacity,must_open,\
                         latitude,longitude\n"
            .to_owned();
        let mut users = "id,demand,unserved_cost,latitude,longitude\n".to_owned();
        // Neighbours are 11 km apart, so the limit of 25 km reaches two on each side.
        for (index, (fixed, least, must_open, demand, price)) in self.places.iter().enumerate() {
            let price = price.map_or(String::new(), |it| it.to_string());
            writeln!(sites, "p{index},{fixed},1,{least},7,{must_open},0.{index},0").unwrap();
            writeln!(users, "p{index},{demand},{price},0.{index},0").unwrap();
        }
        for index in 0..padding {
            writeln!(sites, "far{index},1,1,0,7,false,50,50").unwrap();
            writeln!(users, "idle{index},0,,-50,-50").unwrap();
        }
        let mut tables = Tables::new(sites, users).value("max_distance_km", 25.0);
        for (name, limit, pairs) in [
            ("latency_ms", ("max_latency_ms", 7.0), &self.latencies),
            ("bandwidth", ("min_bandwidth", 3.0), &self.bandwidths),
        ] {
            let Some(pairs) = pairs else { continue };
            let rows = pairs.iter().map(|(site, user, value)| format!("p{site},p{user},{value}\n"));
            let file = format!("site,user,{name}\n{}", rows.collect::<String>());
            tables = tables.pairs(name, file).value(limit.0, limit.1);
            tables.request.symmetric.extend(self.is_symmetric.then(|| name.to_owned()));
        }
        tables.request.pair_prices.extend(self.price.map(|_| ("distance_km".to_owned(), 0.1)));
        tables.request.pair_costs_per = self.price;
        tables.read().unwrap().0.instance
    }
}

/// The ids and the cost of each eligible pair whose cluster has demand.
fn pairs(instance: &Instance) -> Vec<(&str, &str, f64)> {
    let data = instance.data();
    let clusters = (0..data.user_clusters.len()).map(ClusterIndex);
    let of_cluster = |cluster: ClusterIndex| {
        let pair = move |site: SiteIndex| {
            let ids = (&*data.data_centers[site.0].id, &*data.user_clusters[cluster.0].id);
            (ids.0, ids.1, instance.pair_cost(site, cluster))
        };
        instance.eligible_sites(cluster).map(pair)
    };
    clusters.filter(|&it| instance.demand(it) > 0).flat_map(of_cluster).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60,
        rng_seed: prop::test_runner::RngSeed::Fixed(21),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_large_problem_has_no_matrix_and_the_pairs_of_the_small_one(case in case()) {
        let (small, large) = (case.instance(0), case.instance(PADDING));
        prop_assert!(small.data().listed_pairs.is_none());
        let mut json = Vec::new();
        cdcsp_formats::write_instance(&large, &mut json).unwrap();
        prop_assert!(json.len() < 500 * PADDING, "{} bytes", json.len());
        prop_assert_eq!(pairs(&large), pairs(&small));
        if case.price.is_none() {
            prop_assert_eq!(optimum(&large), optimum(&small));
        }
    }
}
