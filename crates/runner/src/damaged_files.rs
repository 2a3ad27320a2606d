//! Checks that no spec or member file makes its reader panic, by damaging valid files at random.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::experiment::members;
use crate::kinds::Kinds;

const SPECS: [&str; 4] = [
    include_str!("../experiments/starter.toml"),
    include_str!("../experiments/sensitivity.toml"),
    include_str!("../experiments/tabu-grid.toml"),
    include_str!("../experiments/members.toml"),
];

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

proptest! {
    #![proptest_config(Config {
        cases: 1500,
        rng_seed: RngSeed::Fixed(2016),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn the_spec_reader_never_panics(
        bytes in prop::sample::select(SPECS.to_vec()).prop_flat_map(damaged),
    ) {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, String::from_utf8_lossy(&bytes).replace("\nmembers = \"", "\n# \""))
            .unwrap();
        let errors = [
            crate::spec::read(file.path(), &Kinds::default(), crate::spec::Purpose::Run).err(),
            members::MemberFile::find("".as_ref(), Some(file.path())).err(),
        ];
        prop_assert!(
            errors
                .iter()
                .flatten()
                .all(|error| error.to_string().contains(file.path().to_str().unwrap()))
        );
    }
}
