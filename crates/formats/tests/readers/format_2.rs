//! Instances and solutions with periods, pair costs and a site limit.

use cdcsp_core::Instance;
use cdcsp_formats::solution::{SolutionFile, entries};
use cdcsp_formats::{parse_instance, write_instance};
use serde_json::{Value, json};

fn document() -> Value {
    let site = |id: &str, latitude: f64| {
        json!({"id": id, "fixed_cost": 100, "variable_cost": 2, "min_capacity": 8,
               "max_capacity": 12, "latitude": latitude, "longitude": 0})
    };
    json!({
        "format": 2,
        "max_open": 1.0,
        "periods": [{"id": "day", "weight": 2}, {"id": "night"}],
        "pair_costs": [[1, 4], [7, 0.5]],
        "data_centers": [site("a", 1.0), site("b", 2.0)],
        "user_clusters": [
            {"id": "office", "demand": [10, 0], "latitude": 0, "longitude": 0},
            {"id": "home", "demand": 2, "latitude": 3, "longitude": 0},
        ],
    })
}

fn read(document: &Value) -> Result<Instance, String> {
    parse_instance(&document.to_string()).map_err(|error| error.to_string())
}

fn written(instance: &Instance) -> String {
    let mut bytes = Vec::new();
    write_instance(instance, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn every_form_is_written_as_it_was_read() {
    let listed = json!({"listed": [[[0, 1], [1, 4]], [[0, 7], [1, 0.5]]]});
    for pair_costs in
        [document()["pair_costs"].clone(), json!({"per_km": 0.1}), listed, json!(null)]
    {
        let mut document = document();
        document["pair_costs"] = pair_costs;
        document["data_centers"][1]["exempt_from_max_open"] = true.into();
        let instance = read(&document).unwrap();
        let text = written(&instance);
        assert!(text.contains("\"format\": 2"), "{text}");
        assert_eq!(parse_instance(&text).unwrap().data(), instance.data());
        assert!(written(&instance.peaks()).contains("\"format\": 1"));
    }
}

#[test]
fn a_bad_instance_is_refused_with_its_key() {
    for (pointer, value, expected) in [
        ("/format", json!(1), "version 1 has no key periods"),
        ("/format", json!(3), "reads versions 1 and 2"),
        ("/periods", json!([]), "periods: the list is empty"),
        ("/periods", json!(["day", "night"]), "periods[0]: invalid type"),
        ("/periods/1", json!({"id": "night", "wieght": 1}), "mean `weight`"),
        ("/periods", json!(null), "user_clusters[0].demand: a demand for each period is given"),
        ("/user_clusters/0/demand", json!([]), "user_clusters[0].demand: the list of demands is"),
        ("/user_clusters/0/demand", json!([1, "2"]), "user_clusters[0].demand[1]: invalid type"),
        ("/user_clusters/0/demand", json!([1]), "1 values for 2 periods"),
        ("/user_clusters/0/demand", json!({"day": 1}), "a list with a number for each period"),
        ("/pair_costs/1", json!([1]), "pair_costs[1]: ragged matrix"),
        ("/pair_costs/1/0", json!(null), "pair_costs[1][0]: invalid type"),
        ("/pair_costs", json!({}), "exactly one of the keys per_km and listed"),
        ("/pair_costs", json!(3), "a list with a row for each data center"),
        ("/max_open", json!(-1), "max_open: -1 is not a whole number"),
        ("/max_open", json!(1.5), "max_open: 1.5 is not a whole number"),
        ("/periods/0/weight", json!(null), "periods[0].weight: invalid type: null"),
    ] {
        let mut document = document();
        *document.pointer_mut(pointer).unwrap() = value;
        let error = read(&document).unwrap_err();
        assert!(error.contains(expected), "{pointer}: {error}");
    }
}

fn solution() -> Value {
    let served = |cluster: &str, period: &str, units: u64| {
        json!({"data_center": "a", "user_cluster": cluster,
               "period": period, "units": units})
    };
    let rows = [served("office", "day", 10), served("home", "day", 2), served("home", "night", 2)];
    json!({"format": 2, "assignments": rows})
}

#[test]
fn a_solution_names_its_periods() {
    let instance = read(&document()).unwrap();
    let verify = |it: &Value| SolutionFile::parse(&it.to_string()).unwrap().verify(&instance);
    let (assignments, cost) = verify(&solution()).unwrap();
    assert_eq!(cost.total, 100.0 + 2.0 * (24.0 + 18.0) + 0.5 * (16.0 + 8.0));
    assert_eq!(json!(entries(&instance, &assignments)), solution()["assignments"]);
    for (period, expected) in
        [(json!("noon"), "has no period \"noon\""), (json!(null), "the key `period` is missing")]
    {
        let mut solution = solution();
        solution["assignments"][2]["period"] = period;
        let faults = verify(&solution).unwrap_err();
        assert!(faults[0].contains(expected), "{faults:?}");
    }
}

#[test]
fn only_format_2_may_leave_out_the_top_ups_of_a_plain_instance() {
    let instance = read(&document()).unwrap().period(1);
    let verify = |format: u32| {
        let served = json!([{"data_center": "a", "user_cluster": "home", "units": 2}]);
        let text = json!({"format": format, "assignments": served}).to_string();
        SolutionFile::parse(&text).unwrap().verify(&instance).map(|(_, cost)| cost.total)
    };
    assert_eq!(verify(2), Ok(116.0));
    assert!(verify(1).unwrap_err()[0].starts_with("Eq. 4"));
}
