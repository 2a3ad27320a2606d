//! The crate as a program uses it.
#![allow(clippy::unwrap_used)]

use cdcsp_plan::core::solvers::Compact;
use cdcsp_plan::core::{
    Assignment, ClusterIndex, DataCenter, InstanceData, LatencyModel, Limits, Location, Outcome,
    SiteIndex, Status, UserCluster,
};
use cdcsp_plan::{Arrays, NoPlan, Plan, Problem, Tables};

/// Each site holds 5 units, and the clusters need 4 and 3.
fn data() -> InstanceData {
    let mut data = InstanceData::new(
        vec![DataCenter::new("a", 10.0, 1.0, 0.0, 5.0), DataCenter::new("b", 20.0, 2.0, 4.0, 5.0)],
        vec![UserCluster::new("x", 4.0), UserCluster::new("y", 3.0)],
    );
    data.guarantees.insert("latency_ms".into(), vec![vec![9.0, 1.0], vec![2.0, 9.0]]);
    data
}

fn solve(arrays: Arrays) -> Result<Plan, NoPlan> {
    Problem::from_arrays(arrays).unwrap().solve(&Compact::default(), &Limits::default())
}

#[test]
fn a_plan_lists_its_sites_and_its_nearest_assignments() {
    let plan = solve(Arrays::new(data())).unwrap();
    assert_eq!((plan.status(), plan.cost()), (Status::Optimal, 41.0));
    assert!(plan.lower_bound().is_some_and(|bound| (40.9999..=41.0).contains(&bound)));
    let sites: Vec<_> = plan.open_sites().iter().map(|it| (it.load, it.variable_cost)).collect();
    assert_eq!(sites, [(3.0, 3.0), (4.0, 8.0)]);
    let pairs: Vec<_> =
        plan.assignments().iter().map(|it| (it.site, it.cluster, it.distance)).collect();
    assert_eq!(pairs, [(0, 1, Some(1.0)), (1, 0, Some(2.0))]);
    assert_eq!(
        plan.csv(),
        "data_center,user_cluster,units,top_up_units,latency_ms\na,y,3,0,1.0\nb,x,4,0,2.0\n"
    );
    assert!(plan.to_string().starts_with("Total cost 41.00 = fixed 30.00 + variable 11.00"));
    assert!(plan.geojson().unwrap_err().to_string().contains("\"a\" has none"));
}

/// Both sites must open and have the same prices. Each cluster is near to one of them.
fn with_attributes(attributes: &[(&str, [[f64; 2]; 2])]) -> Plan {
    let sites = ["Near", "Far"].map(|id| DataCenter::new(id, 1.0, 1.0, 0.0, 100.0));
    let clusters = [UserCluster::new("A", 10.0), UserCluster::new("B", 30.0)];
    let mut data = InstanceData::new(sites.into(), clusters.into());
    for (name, rows) in attributes {
        data.guarantees.insert((*name).into(), rows.map(Vec::from).into());
    }
    solve(Arrays::new(data).must_open(0).must_open(1)).unwrap()
}

fn pairs(plan: &Plan) -> Vec<(usize, usize)> {
    plan.assignments().iter().map(|it| (it.site, it.cluster)).collect()
}

const CROSSED: [[f64; 2]; 2] = [[25.0, 2.0], [6.0, 25.0]];
const STRAIGHT: [[f64; 2]; 2] = [[1.0, 10.0], [50.0, 1.0]];

#[test]
fn any_time_or_distance_gets_the_nearest_assignment_and_its_mean_and_worst() {
    for (attribute, noun, unit) in [
        ("time", "time", ""),
        ("travel_time", "travel time", ""),
        ("delay_ms", "delay", " ms"),
        ("road_km", "road", " km"),
        ("rtt95", "rtt95", ""),
    ] {
        let plan = with_attributes(&[(attribute, CROSSED)]);
        assert_eq!(pairs(&plan), [(0, 1), (1, 0)], "{attribute}");
        assert_eq!((plan.cost(), plan.distance_attribute()), (42.0, Some(attribute)));
        let line =
            format!("Mean {noun} 3.00{unit}, weighted by demand. Worst 6.00{unit}, from Far to A.");
        assert!(plan.to_string().ends_with(&line), "{plan}");
    }
    let plan = with_attributes(&[("loss", CROSSED)]);
    assert!(plan.distance_attribute().is_none() && !plan.to_string().contains("Mean"));
}

#[test]
fn a_time_decides_before_a_distance_and_both_are_summarised() {
    let plan = with_attributes(&[("distance_km", STRAIGHT), ("time", CROSSED)]);
    assert_eq!(pairs(&plan), [(0, 1), (1, 0)]);
    let text = plan.to_string();
    assert!(text.contains("Mean time 3.00,") && text.contains("Mean distance 20.0 km,"), "{text}");
}

#[test]
fn an_attributes_name_is_no_formula_in_the_csv_file() {
    let csv = with_attributes(&[("=1+1 time", CROSSED)]).csv();
    assert!(csv.lines().next().unwrap().ends_with(",'=1+1 time"), "{csv}");
}

#[test]
fn arrays_can_leave_demand_unserved_and_keep_a_site_open() {
    let arrays = Arrays::new(data()).unserved_cost(1, 1.5);
    let plan = solve(arrays.clone()).unwrap();
    assert_eq!((plan.cost(), plan.unserved()[0].units), (10.0 + 5.0 + 2.0 * 1.5, 2.0));
    assert_eq!(solve(arrays.must_open(1)).unwrap().cost(), 20.0 + 8.0 + 3.0 * 1.5);
}

#[test]
fn an_infeasible_problem_gives_the_reason() {
    let mut data = data();
    data.user_clusters[0].requirements.insert("latency_ms".into(), 1.0);
    let NoPlan { status, reason, .. } = solve(Arrays::new(data)).unwrap_err();
    assert_eq!(status, Status::Infeasible);
    assert!(reason.contains("The nearest is b: its latency needs a limit of 2.00 ms"), "{reason}");
}

#[test]
fn a_wrong_answer_never_becomes_a_plan() {
    let problem = Problem::from_arrays(Arrays::new(data())).unwrap();
    let elsewhere = Assignment { site: SiteIndex(9), cluster: ClusterIndex(0), units: 4 };
    let mut overbid = solve(Arrays::new(data())).unwrap().outcome().clone();
    overbid.lower_bound = Some(50.0);
    for wrong in [Outcome::feasible(vec![elsewhere]), Outcome::empty(Status::Infeasible), overbid] {
        assert_eq!(problem.plan(wrong).unwrap_err().status, Status::Failed);
    }
    assert_eq!(problem.plan(Outcome::out_of_time()).unwrap_err().status, Status::NoSolution);
}

#[test]
fn bad_input_is_an_error_that_names_it() {
    let mut ragged = data();
    ragged.guarantees.insert("loss".into(), vec![vec![0.0]]);
    for (arrays, words) in [
        (Arrays::new(ragged).must_open(1), "loss"),
        (Arrays::new(data()).must_open(2), "index 2 is not among 2 sites"),
        (Arrays::new(data()).unserved_cost(7, 1.0), "index 7 is not among 2 clusters"),
        (Arrays::new(data()).unserved_cost(0, f64::NAN), "unserved_cost of \"x\""),
    ] {
        let error = Problem::from_arrays(arrays).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    for (tables, words) in [
        (Tables::new().unit(0.0), "unit: 0"),
        (Tables::new().value("demand", -1.0), "demand: -1"),
        (Tables::new().data_centers("absent.csv").user_clusters("absent.csv"), "absent.csv"),
    ] {
        let error = Problem::from_tables(&tables).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

/// Places along the equator, 1.1 km apart. Each reaches four on either side.
fn row_of_places(count: usize, cluster_latitude: f64) -> Problem {
    let mut data = InstanceData::default();
    data.latency_model = Some(LatencyModel { base_ms: 0.0, ms_per_km: 1.0 });
    for index in 0..count {
        let at = Location { latitude: 0.0, longitude: index as f64 / 100.0 };
        let mut site = DataCenter::new(format!("s{index}"), 1.0, 0.0, 0.0, 3.0);
        let mut cluster = UserCluster::new(format!("u{index}"), 1.0);
        site.location = Some(at);
        cluster.location = Some(Location { latitude: cluster_latitude, ..at });
        cluster.requirements.insert("latency_ms".into(), 5.0);
        data.data_centers.push(site);
        data.user_clusters.push(cluster);
    }
    Problem::from_arrays(Arrays::new(data)).unwrap()
}

#[test]
fn a_large_plan_of_full_sites_gets_its_nearest_assignment_and_a_short_summary() {
    // The middle one of every three places is open. Neighbouring sites have swapped a cluster.
    let assignment = |cluster: usize| {
        let swapped = [0, 1, 3, 2, 4, 5][cluster % 6] + cluster / 6 * 6;
        Assignment {
            site: SiteIndex(swapped / 3 * 3 + 1),
            cluster: ClusterIndex(cluster),
            units: 1,
        }
    };
    let given = Outcome::feasible((0..15_000).map(assignment).collect());
    let plan = row_of_places(15_000, 0.0).plan(given).unwrap();
    assert_eq!((plan.cost(), plan.notes()), (5000.0, &[][..]));
    assert!(plan.assignments().iter().all(|it| it.site == it.cluster / 3 * 3 + 1));
    let summary = plan.to_string();
    assert!(summary.lines().count() < 40 && summary.contains("5000 of 15000"), "{summary}");
    #[cfg(feature = "maps")]
    {
        let svg = cdcsp_plan::Picture::svg(&plan.map("").unwrap()).unwrap();
        assert!(svg.matches("<circle").count() < 15_000);
    }
}

#[test]
fn each_of_many_clusters_out_of_reach_is_told_its_nearest_site() {
    let reason = row_of_places(15_000, 1.0).check_feasible().unwrap_err().reason;
    let first = reason.lines().nth(1).unwrap();
    let number = first.split(" u").nth(1).unwrap().split(' ').next().unwrap();
    let expected = format!("The nearest is s{number}: its latency needs a limit of 112 ms");
    assert!(first.contains(&expected), "{reason}");
}
