//! No input makes a reader panic: valid files are damaged at random, and what still reads must
//! solve.

use cdcsp_formats::{solution, text};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::saved_forms::{LOSS, SITES, USERS};
use crate::support::{Tables, optimum};

const INSTANCE: &str = include_str!("two-qos-attributes.json");
const SOLUTION: &str = r#"{"format":1,"status":"feasible","cost":53,
    "assignments":[{"data_center":"d2","user_cluster":"u0","units":3}]}"#;
const SHEETS: [&str; 3] = [SITES, USERS, LOSS];

/// Otherwise no damaged solution would pass, and the test of those that do would test nothing.
#[test]
fn the_undamaged_solution_is_valid() {
    let instance = cdcsp_formats::parse_instance(INSTANCE).unwrap();
    assert_eq!(solution::SolutionFile::parse(SOLUTION).unwrap().verify(&instance).err(), None);
}

/// Replaces a few short stretches with pieces that mean something to some parser.
fn damaged(original: &'static str) -> impl Strategy<Value = Vec<u8>> {
    let words = [
        "",
        ",",
        ";",
        "\t",
        "\n",
        "\r",
        "\"",
        "'",
        "-",
        ".",
        "0",
        "1e308",
        "1e-320",
        "99999999999999999999",
        "nan",
        "inf",
        "null",
        "[]",
        "{}",
        "[",
        "]",
        "=",
        "€",
        "\u{feff}",
        "\0",
        "/",
    ];
    let word = prop::sample::select(words.to_vec()).prop_map(|word| word.as_bytes().to_vec());
    let piece = prop_oneof![4 => word, 1 => prop::collection::vec(any::<u8>(), 1..4)];
    prop::collection::vec((0..original.len(), 0..4_usize, piece), 0..4).prop_map(move |edits| {
        let mut bytes = original.as_bytes().to_vec();
        for (start, length, piece) in edits {
            bytes.splice(start.min(bytes.len())..(start + length).min(bytes.len()), piece);
        }
        bytes
    })
}

fn assert_solves(instance: &cdcsp_core::Instance) {
    assert_eq!(optimum(instance).is_some(), cdcsp_core::shortages(instance).is_empty());
}

proptest! {
    #![proptest_config(Config {
        cases: 1500,
        rng_seed: RngSeed::Fixed(2016),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn json_readers_never_panic(instance in damaged(INSTANCE), solution in damaged(SOLUTION)) {
        let Ok(Ok(instance)) =
            text::decode(instance).map(|text| cdcsp_formats::parse_instance(&text))
        else {
            return Ok(());
        };
        assert_solves(&instance);
        let mut written = Vec::new();
        cdcsp_formats::write_instance(&instance, &mut written).unwrap();
        let reread = cdcsp_formats::parse_instance(str::from_utf8(&written).unwrap()).unwrap();
        prop_assert_eq!(reread.data(), instance.data());
        if let Ok(Ok(solution)) =
            text::decode(solution).map(|text| solution::SolutionFile::parse(&text))
        {
            // Whatever passes meets every demand, at the cost that it states.
            if let Ok((assignments, cost)) = solution.verify(&instance) {
                for (index, cluster) in instance.data().user_clusters.iter().enumerate() {
                    let received = assignments
                        .iter()
                        .filter(|it| it.cluster.0 == index)
                        .map(|it| it.units as f64);
                    prop_assert!(received.sum::<f64>() >= cluster.demand);
                }
                prop_assert!(
                    solution
                        .cost
                        .is_none_or(|stated| (stated - cost.total).abs() <= 1e-6 * cost.total)
                );
            }
        }
    }

    #[test]
    fn the_table_reader_never_panics(
        (which, bytes) in (0..3_usize).prop_flat_map(|which| (Just(which), damaged(SHEETS[which]))),
    ) {
        let sheet =
            |index: usize| if index == which { &bytes } else { SHEETS[index].as_bytes() };
        match Tables::new(sheet(0), sheet(1)).pairs("loss", sheet(2)).read() {
            Ok((problem, _)) => assert_solves(&problem.instance),
            Err(error) => prop_assert!(error.contains(".csv"), "{error}"),
        }
    }
}
