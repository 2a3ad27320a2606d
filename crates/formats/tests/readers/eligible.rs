//! The file of eligible pairs.

use serde_json::{Value, json};

#[test]
fn each_cluster_lists_the_sites_that_meet_all_its_requirements() {
    let instance = cdcsp_formats::parse_instance(
        r#"{"data_centers": [
              {"id": "a", "fixed_cost": 1, "variable_cost": 1, "max_capacity": 9},
              {"id": "b\"", "fixed_cost": 1, "variable_cost": 1, "max_capacity": 9}],
            "user_clusters": [
              {"id": "x", "demand": 1, "requirements": {"loss": 2, "delay": 5}},
              {"id": "y", "demand": 1}],
            "guarantees": {"loss": [[1, 9], [2, 9]], "delay": [[6, 9], [5, 9]]}}"#,
    );
    let mut file = Vec::new();
    cdcsp_formats::eligible::write(&instance.unwrap(), &mut file).unwrap();
    let expected = json!({"format": 1, "eligible": {"x": ["b\""], "y": ["a", "b\""]}});
    assert_eq!(serde_json::from_slice::<Value>(&file).unwrap(), expected);
}
