use cdcsp_charts::Picture;
use cdcsp_charts::drawing::{Bounds, Color};
use cdcsp_core::solvers::Compact;
use cdcsp_core::{DataCenter, InstanceData, Limits, Location, UserCluster};
use itertools::Itertools;
use proptest::prelude::*;

use super::view::View;
use super::{BORDER, COAST};
use crate::{Arrays, Plan, Problem};

/// The first `open` sites are open. Each place has a site, and a cluster that fills an open one.
fn plan(places: &[(String, f64, f64)], open: usize) -> Plan {
    let (mut sites, mut clusters) = (Vec::new(), Vec::new());
    for (index, (name, latitude, longitude)) in places.iter().cloned().enumerate() {
        let mut site = DataCenter::new(&name, 1.0, 1.0, 0.0, if index < open { 7.0 } else { 0.0 });
        let mut cluster = UserCluster::new(name, if index < open { 7.0 } else { 0.0 });
        site.location = Some(Location { latitude, longitude });
        cluster.location = site.location;
        sites.push(site);
        clusters.push(cluster);
    }
    let problem = Problem::from_arrays(Arrays::new(InstanceData::new(sites, clusters))).unwrap();
    problem.solve(&Compact::default(), &Limits::default()).unwrap()
}

#[test]
fn an_inland_map_shows_the_border_between_its_sites() {
    let plan = plan(&[("Vienna".into(), 48.21, 16.37), ("Bratislava".into(), 48.15, 17.11)], 2);
    let map = plan.map("").unwrap();
    let strokes = map.recorded().unwrap().strokes();
    assert!(strokes.iter().all(|it| it.colour != COAST.to_rgba()));
    // The Morava, which is the border, meets the Danube here.
    let devin = map.view.place(Location { latitude: 48.17, longitude: 16.98 });
    let five_km = 5.0 / 74.0 * super::view::WIDTH / map.view.degrees_wide();
    let mut points =
        strokes.iter().filter(|it| it.colour == BORDER.to_rgba()).flat_map(|it| &it.points);
    assert!(points.any(|at| (at.0 - devin.0).hypot(at.1 - devin.1) < five_km));
}

#[test]
fn names_are_cut_at_the_end_and_unsupported_ones_are_numbered() {
    let names = ["Frankfurt am Main, Hanauer Landstraße 302", "תל אביב", "मुंबई 2", "Plzen\u{30c}"];
    let places = names.iter().zip(0..).map(|(&name, x)| (name.to_owned(), 10.0, f64::from(x)));
    let plan = plan(&places.collect_vec(), 4);
    let map = plan.map("東京").unwrap();
    let texts = map.recorded().unwrap().texts().into_iter().map(|it| it.text).collect_vec();
    let labels = texts.iter().filter(|it| it.ends_with(": 7")).collect_vec();
    assert!(labels[0].starts_with("Frankfurt am Main") && labels[0].ends_with("…: 7"));
    assert_eq!(labels[1..], ["[1]: 7", "[2] 2: 7", "Plzeň: 7"]);
    assert_eq!(texts[0], "[3]");
    assert_eq!(map.warnings().len(), 3);
    assert_eq!(map.warnings()[0], "[1] stands for \"תל אביב\", which the font cannot show.");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 30,
        rng_seed: prop::test_runner::RngSeed::Fixed(19),
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_label_covers_a_site_or_another_label(
        points in prop::collection::vec((0.0..0.1, 0.0..0.3), 2..150),
        open in 1..50_usize,
    ) {
        let places = points.iter().zip(0..).map(|(at, it)| (format!("Site {it}"), at.0, at.1));
        let plan = plan(&places.collect_vec(), open);
        let map = plan.map("").unwrap();
        let recording = map.recorded().unwrap();
        let (labels, others): (Vec<_>, Vec<_>) =
            recording.texts().into_iter().partition(|it| it.text.starts_with("Site "));
        let crosses = map.sites.iter().map(|&at| (map.view.place(at), 3.5));
        let dots = recording.circles().into_iter().filter(|(_, radius)| *radius > 3.0);
        for (centre, radius) in crosses.chain(dots) {
            let marker = Bounds::around(centre, radius);
            prop_assert!(!labels.iter().any(|it| it.bounds.overlaps(&marker)));
        }
        let mut pairs = labels.iter().tuple_combinations();
        prop_assert!(pairs.all(|(a, b)| !a.bounds.overlaps(&b.bounds)));
        let missing = plan.open_sites().len() - labels.len();
        let count = format!("without a label: {missing}.");
        prop_assert!(!labels.is_empty());
        prop_assert_eq!(others.iter().any(|it| it.text.ends_with(&count)), missing > 0);
    }
}

#[test]
fn a_view_fills_with_a_city_and_crosses_the_date_line() {
    let at = |latitude, longitude| Location { latitude, longitude };
    for places in
        [[at(-37.815, 144.975), at(-37.82, 144.953)], [at(-21.0, 174.8), at(-13.8, -171.8)]]
    {
        let view = View::around(&places);
        let [(left, _), (right, _)] = places.map(|it| view.place(it));
        assert!((right - left).abs() > 0.8 * super::view::WIDTH && view.degrees_wide() < 20.0);
        assert_eq!(view.segments(places[0], places[1]).count(), 1);
    }
    let world =
        View::around(&[-170.0, -120.0, -60.0, 0.0, 60.0, 120.0, 170.0].map(|it| at(0.0, it)));
    let pieces = world.segments(at(0.0, 170.0), at(0.0, -170.0)).map(|[a, b]| (b.0 - a.0).round());
    assert_eq!(pieces.collect_vec(), [24.0, 24.0]);
}
