//! Instances that list their pairs.

use cdcsp_core::{ClusterIndex, Instance};
use cdcsp_formats::{parse_instance, write_instance};

fn file(listed_pairs: &str) -> String {
    let site = |id| format!(r#"{{"id":"{id}","fixed_cost":1,"variable_cost":0,"max_capacity":9}}"#);
    format!(
        r#"{{"data_centers": [{}, {}, {}], "listed_pairs": {listed_pairs}, "user_clusters": [
            {{"id": "u", "demand": 1, "requirements": {{"hops": 4}}}}, {{"id": "v", "demand": 1}}
        ]}}"#,
        site("a"),
        site("b"),
        site("c")
    )
}

fn written(instance: &Instance) -> String {
    let mut json = Vec::new();
    write_instance(instance, &mut json).unwrap();
    String::from_utf8(json).unwrap()
}

fn eligible(instance: &Instance) -> Vec<Vec<usize>> {
    let sites = |cluster| instance.eligible_sites(ClusterIndex(cluster)).map(|it| it.0).collect();
    (0..instance.data().user_clusters.len()).map(sites).collect()
}

#[test]
fn listed_pairs_are_read_and_are_written_in_format_2() {
    let text = file(r#"{"sites": [[0, 2], [1]], "guarantees": {"hops": [[5, 4], [9]]}}"#);
    let instance = parse_instance(&text).unwrap();
    assert_eq!(eligible(&instance), [[2], [1]]);
    let saved = written(&instance);
    assert!(saved.contains("\"format\": 2"), "{saved}");
    assert_eq!(parse_instance(&saved).unwrap().data(), instance.data());
    let refusal = parse_instance(&saved.replace("\"format\": 2", "\"format\": 1")).unwrap_err();
    assert!(refusal.to_string().contains("version 1 has no key listed_pairs"), "{refusal}");
}

#[test]
fn faulty_lists_are_refused_with_their_place_and_cause() {
    let with_hops = |hops| format!(r#"{{"sites": [[0], [1]], "guarantees": {{"hops": {hops}}}}}"#);
    for (listed, expected) in [
        (r#"{"sites": [[0]]}"#, "listed_pairs.sites: 1 lists for 2 user clusters"),
        (r#"{"sites": [[], [], []]}"#, "listed_pairs.sites: 3 lists for 2 user clusters"),
        (r#"{"sites": [[0], [3]]}"#, "listed_pairs.sites[1]: there is no data center 3"),
        (r#"{"sites": [[1, 1], []]}"#, "listed_pairs.sites[0]: 1 follows 1"),
        (r#"{"sites": [["a"], []]}"#, "listed_pairs.sites[0][0]"),
        (r#"{"sites": [[-1], []]}"#, "listed_pairs.sites[0][0]"),
        (r#"{"site": [[0], [1]]}"#, "sites"),
        (r#"{"sites": [[0], [1]]}"#, "nothing supplies a guarantee for the attribute \"hops\""),
        (&with_hops("[[1]]"), "listed_pairs.guarantees.hops: 1 lists for 2"),
        (&with_hops("[[1], [2, 3]]"), "guarantees.hops[1]: 2 values for 1 listed sites"),
        (&with_hops("[[1], [-2]]"), "guarantees.hops[1][0]: -2 is negative"),
    ] {
        let error = parse_instance(&file(listed)).unwrap_err().to_string();
        assert!(error.contains(expected), "{listed}: {error}");
    }
}

#[test]
fn a_large_set_covering_file_is_listed_in_both_layouts_and_a_small_one_is_a_matrix() {
    // Column c covers the rows c and c + 1, round a circle.
    let read = |size: usize| {
        let by_column = (1..=size).map(|it| format!("1 2 {it} {}\n", it % size + 1));
        let by_row = (1..=size).map(|it| format!("2 {it} {}\n", (it + size - 2) % size + 1));
        let bodies = [by_column.collect(), "1 ".repeat(size) + &by_row.collect::<String>()];
        let [rail, scp] = bodies.map(|it: String| parse_instance(&format!("{size} {size}\n{it}")));
        assert_eq!(rail.unwrap().data(), scp.as_ref().unwrap().data());
        scp.unwrap()
    };
    let (small, large) = (read(50), read(60_000));
    assert!(written(&small).contains("\"format\": 1") && written(&small).contains("uncovered"));
    assert_eq!((large.eligible_pairs(), &eligible(&large)[7]), (120_000, &vec![6, 7]));
    assert!(written(&large).len() < 200 * 60_000);
}
