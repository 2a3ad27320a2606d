use proptest::prelude::*;

use super::*;
use crate::support::uniform;
use crate::{DataCenter, Instance, LATENCY, LatencyModel, ListedPairs, Location, UserCluster};

/// Places within `spread` degrees of a centre. Some limits are exactly the latency to a site.
fn scattered(seed: u64, centre: (f64, f64), spread: f64, model: LatencyModel) -> InstanceData {
    let mut draw = uniform(seed);
    let mut fraction = || draw(0.0, 1.0);
    let mut locations = (0..400).map(|_| Location {
        latitude: (centre.0 + spread * (2.0 * fraction() - 1.0)).clamp(-90.0, 90.0),
        longitude: (centre.1 + spread * (2.0 * fraction() - 1.0) + 540.0) % 360.0 - 180.0,
    });
    let mut data = InstanceData { latency_model: Some(model), ..InstanceData::default() };
    let sites: Vec<Location> = locations.by_ref().take(300).collect();
    for (index, &at) in sites.iter().enumerate() {
        let site = DataCenter::new(index.to_string(), 1.0, 0.0, 0.0, 9.0);
        data.data_centers.push(DataCenter { location: Some(at), ..site });
    }
    for (index, at) in locations.chain(sites[..20].iter().copied()).enumerate() {
        let limit = match index % 6 {
            0 => None,
            1 => Some(model.latency_ms(sites[index], at)),
            2 => Some(model.base_ms),
            3 => Some(model.base_ms / 2.0),
            _ => Some(model.base_ms + model.ms_per_km * spread * 40.0),
        };
        let mut cluster = UserCluster::new(index.to_string(), 1.0);
        cluster.requirements.extend(limit.map(|it| (LATENCY.to_owned(), it)));
        data.user_clusters.push(UserCluster { location: Some(at), ..cluster });
    }
    data
}

/// Adds a matrix, and lists some pairs with a value each.
fn add_lists_and_a_matrix(data: &mut InstanceData, seed: u64) {
    let (mut draw, clusters) = (uniform(seed), data.user_clusters.len());
    let mut values = |count: usize| (0..count).map(|_| draw(0.0, 10.0).floor()).collect::<Vec<_>>();
    data.guarantees.insert("loss".into(), (0..300).map(|_| values(clusters)).collect());
    let sites = (0..clusters).map(|cluster| (0..300).step_by(1 + cluster % 7).collect());
    let mut listed = ListedPairs::new(sites.collect());
    let hops = listed.sites.iter().map(|sites| values(sites.len())).collect();
    listed.guarantees.insert("hops".into(), hops);
    data.listed_pairs = Some(listed);
    for cluster in data.user_clusters.iter_mut().step_by(5) {
        cluster.requirements.extend([("loss".into(), 7.0), ("hops".into(), 6.0)]);
    }
}

proptest! {
    #![proptest_config(crate::support::config(48))]

    #[test]
    fn lists_and_bitsets_hold_the_pairs_that_the_checker_accepts(
        seed: u64,
        centre in prop::sample::select(vec![(40.0, -100.0), (89.9, 0.0), (0.0, 180.0)]),
        spread in prop::sample::select(vec![1e-4, 0.3, 20.0, 180.0]),
        ms_per_km in prop::sample::select(vec![0.0, 0.02, 0.02, 1.0]),
        is_listed in prop::bool::weighted(0.3),
    ) {
        let mut data = scattered(seed, centre, spread, LatencyModel { base_ms: 10.0, ms_per_km });
        if is_listed {
            add_lists_and_a_matrix(&mut data, seed);
        }
        let instance = Instance::new(data.clone()).unwrap();
        let is_accepted = |site, cluster| {
            let violations = crate::check(&instance, &[crate::Assignment::new(site, cluster, 1)]);
            violations.unwrap_err().iter().all(|it| it.equation != 5)
        };
        let clusters = 0..data.user_clusters.len();
        let scan = Scan::new(&data);
        let bitsets = Eligibility::as_bitsets(&data, &scan);
        let pairs = bitsets.pairs() as u64;
        let lists = Eligibility::as_lists(&data, &scan, pairs).unwrap();
        prop_assert!(Eligibility::as_lists(&data, &scan, pairs - 1).is_none());
        prop_assert_eq!(lists.site_lists(300), bitsets.site_lists(300));
        let rebuilt = lists.bitsets();
        for cluster in clusters.clone() {
            let meets_limits = |&site: &usize| {
                data.listed_pairs.as_ref().is_none_or(|it| it.position(site, cluster).is_some())
                    && data.user_clusters[cluster].requirements.iter().all(|(name, &limit)| {
                        data.guarantee(name, site, cluster).unwrap() <= limit
                    })
            };
            let expected: Vec<usize> = (0..300).filter(meets_limits).collect();
            prop_assert_eq!(&lists.sites_of(cluster).iter().collect::<Vec<_>>(), &expected);
            prop_assert!(bits::ones(rebuilt.sites_of.row(cluster)).eq(expected));
            for site in [cluster, 299 - cluster] {
                let is_listed = lists.clusters_of(site).contains(cluster);
                prop_assert_eq!(is_listed, is_accepted(site, cluster));
            }
        }
    }
}

fn at_one_place(sites: usize, clusters: usize) -> InstanceData {
    let site = |index: usize| DataCenter::new(index.to_string(), 1.0, 0.0, 0.0, 9.0);
    let cluster = |index: usize| UserCluster::new(index.to_string(), 1.0);
    InstanceData::new((0..sites).map(site).collect(), (0..clusters).map(cluster).collect())
}

#[test]
fn the_limit_is_on_eligible_pairs() {
    let mut data = at_one_place(60_000, 60_000);
    let refusal = Instance::new(data.clone()).unwrap_err().to_string();
    assert!(refusal.contains("more eligible pairs than the limit of 250000000"), "{refusal}");
    data.listed_pairs = Some(ListedPairs::new((0..60_000).map(|it| vec![it]).collect()));
    assert_eq!(Instance::new(data).unwrap().eligible_pairs(), 60_000);
}
