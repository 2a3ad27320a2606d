//! Files as planners bring them, and the plan that they get back.

use crate::sandbox::{Ended, Sandbox};

/// A serves x alone, at 110. B is needed for y, and serves both at 920.
const SITES: &str = "id,fixed_cost,variable_cost,max_capacity\nA,100,1,100\nB,900,1,100\n";
const USERS: &str = "id,demand,max_latency_ms\nx,10,20\ny,10,20\n";
const PLACED: &str = "id,fixed_cost,variable_cost,max_capacity,lat,lon\nAshburn,900,1,100,39.04,\
                      -77.49\nSydney,100,1,100,-33.87,151.21\n";
const SOLVE: &str = "solve --data-centers s.csv --user-clusters u.csv";

fn files(sites: &str, users: &str) -> Sandbox {
    let sandbox = Sandbox::with("s.csv", sites);
    sandbox.write("u.csv", users);
    sandbox
}

fn solve(sites: &str, users: &str, options: &str) -> Ended {
    files(sites, users).cdcsp(&format!("{SOLVE} {options}"))
}

fn with_latencies(users: &str, latencies: &str, options: &str) -> Ended {
    let sandbox = files(SITES, users);
    sandbox.write("l.csv", latencies);
    sandbox.cdcsp(&format!("{SOLVE} --guarantees latency_ms=l.csv {options}"))
}

#[track_caller]
fn assert_above_the_result(ended: Ended, note: &str, total: &str) {
    let out = ended.expect(0, &[note, &format!("Total cost {total} ")]).out;
    assert!(out.find(note) < out.find("Total cost"), "{out}");
}

#[test]
fn rounding_is_named_and_a_finer_unit_avoids_it() {
    let (sites, users) = (
        "id,fixed_cost,variable_cost,capacity\nA,100,10,2.5\nB,500,10,5",
        "id,demand\na,0.4\nb,0.3\nc,0.6\nd,0.2",
    );
    assert_above_the_result(solve(sites, users, ""), "raises total demand from 1.5 to 4", "540.00");
    let fine =
        solve(sites, users, "--unit 0.1").expect(0, &["Total cost 115.00", "demand of 1.5 units"]);
    assert!(!fine.out.contains("Rounding"));
    let tiny = "id,fixed_cost,variable_cost,capacity\nA,100,10,0.9";
    solve(tiny, "id,demand\na,0.4", "").expect(1, &["after rounding", "--unit 0.1"]);
}

#[test]
fn where_ids_fit_both_ways_the_axis_is_named_and_can_be_flipped() {
    let users = USERS.replace("\nx", "\nA").replace("\ny", "\nB");
    let solve = |corner: &str, options| {
        with_latencies(&users, &format!("{corner},A,B\nA,1,15\nB,80,1"), options)
    };
    assert_above_the_result(solve("", ""), "taken to be the rows", "120.00");
    assert_above_the_result(solve("", "--transpose latency_ms"), "the columns", "920.00");
}

#[test]
fn a_limit_without_effect_is_pointed_out() {
    for title in ["RTT limit (ms)", ""] {
        let users = format!("id,demand,{title},lat,lng\nBoston,10,30,42.36,-71.06");
        let out = solve(PLACED, &users, "")
            .expect(0, &["--column max_latency_ms=3", "Total cost 110.00"])
            .out;
        assert!(out.starts_with("No limit applies"), "{out}");
        solve(PLACED, &users, "--column max_latency_ms=3").expect(0, &["Total cost 910.00"]);
    }
}

#[test]
fn a_limit_on_distance_or_latency_names_the_nearest_site() {
    let boston = |limit: &str, value: u32| {
        format!("id,demand,{limit},lat,lng\nBoston,10,{value},42.36,-71.06")
    };
    solve(PLACED, &boston("max_distance_km", 700), "")
        .expect(0, &["Total cost 910.00", "Mean distance 656 km"]);
    solve(PLACED, &boston("max_distance_km", 600), "")
        .expect(1, &["nearest is Ashburn", "656 km, not 600"]);
    solve(PLACED, &boston("max_latency_ms", 9), "").expect(1, &["nearest is Ashburn", "--base-ms"]);
    solve(PLACED, &boston("max_latency_ms", 9), "--base-ms 1 --ms-per-km 0.01")
        .expect(0, &["Total cost 910.00"]);
}

#[test]
fn hundreds_of_stranded_clusters_are_summarised() {
    let users: String =
        (0..300).map(|index| format!("\n1,0,{}", f64::from(index) / 10.0)).collect();
    let ended = solve(PLACED, &format!("demand,lat,lon{users}"), "--value max_latency_ms=20");
    assert!(
        ended
            .expect(1, &["of 300 clusters", "would bring a site within reach"])
            .out
            .lines()
            .count()
            < 20
    );
}

#[test]
fn existing_sites_and_unserved_demand_agree_in_every_command() {
    let sites = "id,fixed_cost,variable_cost,min_capacity,max_capacity,must_open,lat,lon\nOld,500,\
                 2,30,40,yes,48,11\nIdle,70,3,5,9,1,0,0\nNew,900,1,0,100,no,52,13";
    let sandbox = files(
        sites,
        "id,demand,unserved_cost,max_latency_ms,lat,lon\nx,10,,30,48,12\ny,50,4,30,50,12",
    );
    // Old serves 40, Idle pays for its 5, and 20 are left at 4.
    let total = 500 + 2 * 40 + 70 + 3 * 5 + 20 * 4;
    let options = "--save-instance i.json --assignments a.csv --map m.geojson";
    sandbox.cdcsp(&format!("{SOLVE} {options}")).expect(
        0,
        &[
            &format!("Total cost {total}.00 = fixed 570.00 + variable 95.00 + unserved 80.00"),
            "of y (20)",
        ],
    );
    assert!(sandbox.read("a.csv").contains("(unserved),y,20,0,"));
    let map: serde_json::Value = serde_json::from_str(&sandbox.read("m.geojson")).unwrap();
    assert_eq!(map["features"].as_array().unwrap().len(), 3 + 2 + 2);
    for solver in ["compact", "exact", "hybrid"] {
        sandbox
            .shell(&format!(
                "cdcsp {SOLVE} --solver {solver} --json > p.json; cdcsp check i.json p.json"
            ))
            .expect(0, &[&format!("Cost {total} ")]);
    }
}

#[test]
#[ignore = "needs SciPy, which scripts/test installs"]
fn the_assignment_has_the_least_latency_that_an_lp_finds_at_its_cost() {
    let sandbox = Sandbox::new();
    sandbox.copy("crates/runner/tests/cli/least_latency.py", "check.py");
    sandbox.shell("python3 check.py").expect(0, &["all agree"]);
}
