//! `generate`, `solve` and `check` on JSON.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

fn instance() -> Value {
    json!({
        "format": 1,
        "data_centers": [
            { "id": "a", "fixed_cost": 10, "variable_cost": 2,
              "min_capacity": 20, "max_capacity": 30 },
            { "id": "b", "fixed_cost": 100, "variable_cost": 1,
              "min_capacity": 0, "max_capacity": 8 },
        ],
        "user_clusters": [
            { "id": "u", "demand": 5, "requirements": { "loss": 0.1 } },
            { "id": "v", "demand": 7 },
        ],
        "guarantees": { "loss": [[0.1, 0.9], [0.2, 0.9]] },
    })
}

fn changed(pointer: &str, value: Value) -> Sandbox {
    let (mut instance, (parent, key)) = (instance(), pointer.rsplit_once('/').unwrap());
    match instance.pointer_mut(parent).unwrap() {
        Value::Array(items) => items[key.parse::<usize>().unwrap()] = value,
        object => object[key] = value,
    }
    Sandbox::with("i.json", instance.to_string())
}

#[test]
fn the_default_output_splits_the_cost_and_shows_the_top_up() {
    let pieces = [
        "Total cost 50.00 = fixed 10.00 + variable 40.00",
        "Proven optimal",
        "67%",
        "minimum (top-up): 8, costing 16.00",
    ];
    Sandbox::with("i.json", instance().to_string()).cdcsp("solve i.json").expect(0, &pieces);
}

#[test]
fn a_wrong_instance_names_the_place_and_the_cause() {
    let faults = [
        ("/data_centers/1/fixed_cost", json!(-1), "data_centers[1].fixed_cost: -1 is negative"),
        ("/data_centers/1/fixed_cost", json!(1e16), "above the limit"),
        ("/data_centers/1/variable_cost", json!(1e-12), "below the limit"),
        ("/data_centers/1/fixed_cost", json!("7"), "data_centers[1].fixed_cost: invalid type"),
        ("/data_centers/0/min_capacity", json!(31), "the minimum 31 is above the maximum 30"),
        ("/data_centers/0/max_capacty", json!(3), "did you mean `max_capacity`"),
        ("/data_centers/1/id", json!("a"), "data_centers[1].id: duplicate id"),
        ("/data_centers/1/latitude", json!(5), "both latitude and longitude"),
        (
            "/user_clusters/0/demand",
            json!(1e10),
            "user_clusters[0].demand: 1e10 is above the limit",
        ),
        (
            "/user_clusters/0/requirements/jitter",
            json!(1),
            "nothing supplies a guarantee for the attribute \"jitter\"",
        ),
        ("/guarantees/loss/1", json!([0.2]), "guarantees.loss[1]: ragged matrix"),
        ("/guarantees/loss", json!([[0, 0]]), "1 rows for 2 data centers"),
        ("/latency_model", json!({ "base_ms": 1, "ms_per_km": 1 }), "needs a latitude"),
        ("/format", json!(3), "version 3 is unknown"),
    ];
    for (pointer, value, message) in faults {
        changed(pointer, value).cdcsp("solve i.json").expect(2, &["i.json", message]);
    }
    Sandbox::with(
        "i.json",
        instance().to_string().replace("\"loss\":0.1", "\"loss\":0.1,\"loss\":1"),
    )
    .cdcsp("solve i.json")
    .expect(2, &["duplicate key `loss`"]);
}

#[test]
fn an_infeasible_instance_names_the_clusters_the_units_and_the_sites() {
    let sandbox = changed("/user_clusters/0/demand", json!(33));
    for solver in ["compact", "exact", "tabu"] {
        sandbox
            .cdcsp(&format!("solve i.json --solver {solver}"))
            .expect(1, &["Short by 3 of 33 units: u (demand 33)", "Within reach: a (capacity 30)"]);
    }
    changed("/user_clusters/0/requirements/loss", json!(0))
        .cdcsp("solve i.json --json")
        .expect(1, &["\"infeasible\"", "No site that can open"]);
}

#[test]
fn the_checker_names_each_violated_constraint() {
    let sandbox = Sandbox::with("i.json", instance().to_string());
    let check = |assignments: &[(&str, &str, f64)], cost: Option<f64>| {
        let assignments: Vec<Value> = assignments
            .iter()
            .map(|(site, cluster, units)| {
 json!({ "data_center": site, "user_cluster": cluster, "units": units }) })
            .collect();
        sandbox.write("s.json", json!({ "assignments": assignments, "cost": cost }).to_string());
        sandbox.cdcsp("check i.json s.json")
    };
    check(&[("a", "u", 13.0), ("a", "v", 7.0)], Some(50.0)).expect(0, &["Cost 50"]);
    check(&[("a", "u", 13.0), ("a", "v", 7.0)], Some(49.0)).expect(1, &["Eq. 1"]);
    check(&[("a", "v", 6.0), ("b", "u", 9.0)], None).expect(
        1,
        &["Eq. 2: \"v\"", "Eq. 3: \"b\"", "Eq. 4: \"a\"", "Eq. 5: \"b\" may not serve \"u\""],
    );
    check(&[("a", "u", 13.5), ("a", "v", -7.0), ("c", "v", 1.0)], None)
        .expect(1, &["Eq. 7: assignments[0]", "Eq. 7: assignments[1]", "no data center \"c\""]);
    check(&[("a", "u", 1e19), ("a", "u", 1e19), ("a", "v", 7.0)], None).expect(1, &["Eq. 3"]);
}

#[test]
fn every_solver_handles_an_instance_without_demand() {
    let sandbox = Sandbox::with(
        "i.json",
        instance()
            .to_string()
            .replace("\"demand\":5", "\"demand\":0")
            .replace("\"demand\":7", "\"demand\":0"),
    );
    sandbox.write("empty.json", r#"{"data_centers": [], "user_clusters": []}"#);
    for solver in [
        "exact",
        "relaxed",
        "priority",
        "bob",
        "bob --set parallel=true",
        "tabu",
        "compact",
        "hybrid",
    ] {
        for file in ["i.json", "empty.json"] {
            assert_eq!(
                sandbox
                    .cdcsp(&format!("solve {file} --solver {solver} --json"))
                    .expect(0, &[])
                    .json()["cost"],
                0.0
            );
        }
    }
}

#[test]
fn cbc_refuses_costs_beyond_its_tolerances_and_compact_solves_them() {
    let sandbox = Sandbox::with(
        "i.json",
        instance()
            .to_string()
            .replace("\"fixed_cost\":100", "\"fixed_cost\":1e12")
            .replace("\"variable_cost\":2", "\"variable_cost\":1e-6"),
    );
    sandbox.cdcsp("solve i.json --solver exact").expect(1, &["use the solver `compact`"]);
    assert_eq!(sandbox.cdcsp("solve i.json --json").expect(0, &[]).json()["cost"], 10.00002);
}

#[test]
fn compact_does_not_enumerate_where_its_lp_is_blind() {
    let site = |id: &str, fixed: u32, max: u32| {
        json!({
            "id": id, "fixed_cost": fixed, "variable_cost": 0, "max_capacity": max,
        })
    };
    // The cluster `u` reaches only the first two sites, and `v` only the 40 small ones or, at
    // first, any.
    let cases = [
        ([site("a", 100, 1000), site("b", 500, 0)], 1, 1, "cost 100.00"),
        (
            [site("a", 1, 999_999_999), site("b", 1000, 999_999_999)],
            1_000_000_000,
            0,
            "cost 1,002.00",
        ),
    ];
    for (large, demand, reach, total) in &cases {
        let sites: Vec<Value> = large
            .iter()
            .cloned()
            .chain((0..40).map(|index| site(&format!("c{index}"), 1, 10)))
            .collect();
        let rows: Vec<[u8; 2]> =
            (0..42).map(|index| if index < 2 { [0, 1] } else { [1, 0] }).collect();
        let clusters = json!([
            { "id": "u", "demand": demand, "requirements": { "q": 0 } },
            { "id": "v", "demand": 1, "requirements": { "q": reach } },
        ]);
        let sandbox = Sandbox::with(
            "i.json",
            json!({
                "data_centers": sites, "user_clusters": clusters, "guarantees": { "q": rows },
            })
            .to_string(),
        );
        sandbox.cdcsp("solve i.json").expect(0, &["Proven optimal", total]);
    }
}

#[test]
fn a_time_limit_gives_the_best_so_far_and_stops_an_lp_that_ignores_it() {
    let sandbox = Sandbox::new();
    sandbox.cdcsp("generate --case 600/3000 > i.json").expect(0, &[]);
    sandbox
        .cdcsp("solve i.json --time-limit 0.00001")
        .expect(0, &["Not proven optimal: the gap is", "raise it with --time-limit"]);
    let stopped = sandbox
        .cdcsp("solve i.json --solver relaxed --time-limit 0.01 --json")
        .expect(1, &["overran the time limit"])
        .json();
    assert_eq!((&stopped["status"], &stopped["timed_out"]), (&json!("no_solution"), &json!(true)));
}

#[test]
fn oversized_input_is_refused_under_a_memory_cap_of_500_mb() {
    let sandbox = Sandbox::with("s.csv", "id,fixed_cost,variable_cost,max_capacity\na,1,1,1\n");
    sandbox.write(
        "u.csv",
        format!("\u{feff}id,demand\r\n{}", format!("{:50},1\r\n", "u").repeat(3_000_000)),
    );
    sandbox.write(
        "i.json",
        format!(
            "{{\"data_centers\":[],\"user_clusters\":[{}{{}}]}}",
            r#"{"id":"u","demand":1,"requirements":{"a":1}},"#.repeat(1_500_000)
        ),
    );
    sandbox.write(
        "x.toml",
        "instances = 9000000\ncases = ['10/150']\n[[solver]]\nkind = 'tabu'\nlist_size = { from = \
         1, to = 99999 }",
    );
    std::fs::File::create(sandbox.path("huge")).unwrap().set_len(3_000_000_000).unwrap();
    let commands = [
        "solve --data-centers s.csv --user-clusters u.csv",
        "solve i.json",
        "solve huge",
        "run huge",
        "run x.toml",
        "generate --case 50000/1000000",
        "generate --case 1/1000001",
    ];
    for command in commands {
        sandbox
            .shell(&format!("ulimit -v 500000; cdcsp {command}"))
            .expect(2, &["than the limit of"]);
    }
}

#[test]
fn the_map_labels_the_open_sites_and_never_replaces_an_input() {
    let sandbox = Sandbox::with("bare.json", instance().to_string());
    sandbox
        .shell(
            "cdcsp generate --case 6/30 > i.json; cdcsp solve i.json --map m.svg --assignments \
             a.csv; cdcsp solve i.json --map m.png",
        )
        .expect(0, &[]);
    assert!(
        sandbox
            .csv("a.csv")
            .iter()
            .all(|row| sandbox.read("m.svg").contains(&format!("{}: ", row["data_center"])))
    );
    assert!(std::fs::read(sandbox.path("m.png")).unwrap().starts_with(b"\x89PNG"));
    sandbox.cdcsp("solve i.json --assignments ./i.json").expect(2, &["an input"]);
    sandbox.cdcsp("solve bare.json --map m.svg").expect(2, &["\"a\" has none"]);
}

#[test]
fn a_map_warns_of_a_name_that_it_cannot_show() {
    let sites = "id,fixed_cost,variable_cost,max_capacity,lat,lon\nالرياض,1,1,9,24.7,46.7\n";
    let sandbox = Sandbox::with("s.csv", sites);
    sandbox.write("u.csv", "id,demand,lat,lon\nu,7,21.5,39.2\n");
    for map in ["m.svg", "m.png", "m.pdf"] {
        sandbox
            .cdcsp(&format!("solve --data-centers s.csv --user-clusters u.csv --map {map}"))
            .expect(0, &[&format!("warning: {map}: [1] stands for \"الرياض\"")]);
    }
    assert!(sandbox.read("m.svg").contains("[1]: 7") && !sandbox.read("m.svg").contains('ض'));
}

#[test]
fn a_closed_pipe_is_no_error_and_a_full_disk_is() {
    Sandbox::new().cdcsp("generate --case 400/2000 | head -c 1").expect(0, &[]);
    changed("/user_clusters/0/demand", json!(33))
        .shell("(sleep 0.2; cdcsp solve i.json) | true")
        .expect(1, &[]);
    if cfg!(target_os = "linux") {
        Sandbox::new()
            .cdcsp("generate --case 4/20 > /dev/full")
            .expect(1, &["cannot write standard output"]);
    }
}
