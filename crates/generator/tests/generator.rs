//! The generator against its documented rules.
#![allow(clippy::unwrap_used)]

use std::collections::HashSet;
use std::path::PathBuf;

use cdcsp_core::{
    ClusterIndex, Instance, LATENCY, Limits, Solver, check, shortages, solvers::Compact,
};
use cdcsp_generator::{Counties, Parameters, Preset, generate};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const CENSUS: &str = include_str!("../data/counties.csv");

fn draw(parameters: &Parameters, case: &str, seed: u64, index: u64) -> Instance {
    generate(&Counties::census().unwrap(), parameters, case.parse().unwrap(), seed, index)
        .unwrap()
        .instance
}

/// A county's population and income, from the id of a site or cluster.
fn county(id: &str) -> (f64, f64) {
    let cells: Vec<&str> =
        CENSUS.lines().find(|line| line.starts_with(&id[3..8])).unwrap().split(',').collect();
    (cells[3].parse().unwrap(), cells[4].parse().unwrap())
}

fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Counties, cdcsp_generator::Error> {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, bytes).unwrap();
    Counties::read(&path)
}

#[test]
fn the_defaults_follow_the_documented_rules() {
    let instance = draw(&Parameters::default(), "100/500", 1, 0);
    let (sites, clusters) = (&instance.data().data_centers, &instance.data().user_clusters);
    let contiguous = CENSUS
        .lines()
        .skip(1)
        .filter(|line| !line.contains(",Alaska,") && !line.contains(",Hawaii,"));
    let mut incomes: Vec<f64> =
        contiguous.map(|line| line.split(',').nth(4).unwrap().parse().unwrap()).collect();
    incomes.sort_by(f64::total_cmp);
    assert_eq!(incomes.len(), 3108);
    let (demand, capacity) = (
        clusters.iter().map(|cluster| cluster.demand).sum::<f64>(),
        sites.iter().map(|site| site.max_capacity).sum::<f64>(),
    );
    assert!((3.0 * demand..3.0 * demand + 100.0).contains(&capacity));
    for site in sites {
        let (index, mean) =
            (county(&site.id).1 / ((incomes[1553] + incomes[1554]) / 2.0), capacity / 100.0);
        let noise = [
            site.variable_cost / (100.0 * index),
            site.fixed_cost / (100.0 * index * mean * (site.max_capacity / mean).powf(0.7)),
        ];
        assert!(noise.iter().all(|factor| (0.7999..1.2001).contains(factor)), "{site:?}");
        assert!(
            (0.1 * site.max_capacity - 1.0..=0.3 * site.max_capacity).contains(&site.min_capacity)
        );
    }
    assert!(
        clusters.iter().all(|cluster| cluster.demand == (county(&cluster.id).0 / 1000.0).ceil())
    );
    assert_eq!(
        clusters.iter().map(|cluster| cluster.requirements[LATENCY] as u32).collect::<HashSet<_>>(),
        HashSet::from([40, 60, 80, 100])
    );
}

#[test]
fn counties_repeat_only_when_there_are_too_few_and_are_contiguous() {
    let codes = |case| {
        draw(&Parameters::default(), case, 1, 0)
            .data()
            .user_clusters
            .iter()
            .map(|cluster| cluster.id[3..8].to_owned())
            .collect::<HashSet<_>>()
    };
    assert_eq!(codes("40/3108").len(), 3108);
    assert!(
        codes("40/3109").len() < 2500
            && codes("40/3108")
                .iter()
                .all(|code| !code.starts_with("02") && !code.starts_with("15"))
    );
}

#[test]
fn an_instance_depends_on_the_seed_and_the_index_alone() {
    let data = |seed, index| draw(&Parameters::default(), "10/150", seed, index).data().clone();
    assert_eq!(data(1, 2), data(1, 2));
    assert!(data(1, 2) != data(2, 1) && data(1, 2) != data(1, 3));
}

#[test]
fn the_cover_preset_is_set_covering() {
    for case in ["3/50", "300/900"] {
        let instance = draw(&Preset::Cover.into(), case, 1, 0);
        let demand: f64 = instance.data().user_clusters.iter().map(|it| it.demand).sum();
        for site in &instance.data().data_centers {
            assert!(site.fixed_cost > 0.0 && site.max_capacity >= demand);
            assert_eq!((site.variable_cost, site.min_capacity), (0.0, 0.0));
        }
    }
}

#[test]
fn edge_requirements_are_raised_just_enough() {
    let instance = draw(&Preset::Edge.into(), "100/500", 1, 0);
    let (data, mut raised) = (instance.data(), 0);
    for (index, cluster) in data.user_clusters.iter().enumerate() {
        let limit = cluster.requirements[LATENCY];
        let latency = |site: &cdcsp_core::DataCenter| {
            data.latency_model
                .unwrap()
                .latency_ms(site.location.unwrap(), cluster.location.unwrap())
        };
        let within = |limit: f64| {
            data.data_centers
                .iter()
                .filter(|site| latency(site) <= limit)
                .map(|site| site.max_capacity)
                .sum::<f64>()
        };
        assert!(within(limit) >= 5.0 * cluster.demand);
        assert_eq!(
            instance.eligible_sites(ClusterIndex(index)).count(),
            data.data_centers.iter().filter(|site| latency(site) <= limit).count()
        );
        if ![15.0, 20.0, 30.0].contains(&limit) {
            assert!(within(limit - 0.0101) < 5.0 * cluster.demand);
            raised += 1;
        }
    }
    assert!(raised > 0);
}

#[test]
fn infeasible_draws_are_counted_and_bounded() {
    let (counties, mut parameters, case) =
        (Counties::census().unwrap(), Parameters::default(), "10/150".parse().unwrap());
    let drawn: Vec<_> =
        (0..60).map(|index| generate(&counties, &parameters, case, 1, index).unwrap()).collect();
    assert!(
        drawn.iter().all(|one| shortages(&one.instance).is_empty())
            && drawn.iter().any(|one| one.redraws > 0)
    );
    parameters.requirements_ms = vec![10.5];
    assert!(
        generate(&counties, &parameters, case, 1, 0)
            .unwrap_err()
            .to_string()
            .contains("raise requirements_ms")
    );
}

#[test]
fn a_table_saved_by_a_spreadsheet_is_the_same_table() {
    let mut lines: Vec<String> = CENSUS
        .lines()
        .map(|line| line.trim_start_matches('0').replace(',', ";").replace('.', ","))
        .collect();
    lines[0] = "FIPS;State;Name;Population;Median Income;Latitude;Longitude".into();
    lines[1..].reverse();
    let text = format!(
        "\u{feff}Counties\r\n\r\n{}\r\n;;;;;;\r\n",
        lines.join("\r\n").replace(";54571;53682;", ";54.571;$53.682,00;")
    );
    let saved =
        read("saved.csv", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
            .unwrap();
    assert_eq!(saved.hash(), Counties::census().unwrap().hash());
    assert_ne!(read("changed.csv", CENSUS.replace("54571", "54572")).unwrap().hash(), saved.hash());
}

#[test]
fn a_faulty_table_names_the_row_and_column() {
    for (from, to, message) in [
        ("01003,", "1001,", "row 3, column 1 (fips): duplicate"),
        ("54571", "-5", "row 2, column 4 (population)"),
        ("32.5322", "92.5", "row 2, column 6 (latitude)"),
    ] {
        assert!(
            read("faulty.csv", CENSUS.replace(from, to)).unwrap_err().to_string().contains(message),
            "{message}"
        );
    }
}

const ROWS: &str = "(([0-9]{1,5}|[-0-9.,e$ \
                    \"]{0,4}),([0-9]{1,9}|1e[0-9]{1,3}),[0-9]{1,6},-?[0-9]{1,2},[-0-9.;\t\"]{1,3}\
                    \n){1,3}";

proptest! {
    #![proptest_config(Config {
        cases: 2000,
        rng_seed: RngSeed::Fixed(2016),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn no_county_table_makes_the_generator_panic(rows in ROWS, noise: Vec<u8>) {
        prop_assert!(read("noise.csv", noise).is_err());
        if let Ok(counties) =
            read("random.csv", format!("fips,population,median_income,latitude,longitude\n{rows}"))
        {
            let drawn = generate(&counties, &Parameters::default(), "3/4".parse().unwrap(), 0, 0);
            // The generator has already asked `shortages`, so the checker is asked here. A refusal
            // must give advice.
            match drawn {
                Ok(drawn) => {
                    let outcome = Compact::default().solve(&drawn.instance, &Limits::default());
                    prop_assert!(check(&drawn.instance, &outcome.assignments).is_ok());
                    for cluster in &drawn.instance.data().user_clusters {
                        prop_assert!(counties.locations().any(|at| Some(at) == cluster.location));
                    }
                }
                Err(error) => {
                    let causes = [
                        "set contiguous_only = false",
                        "raise requirements_ms",
                        "give an invalid instance",
                    ];
                    prop_assert!(
                        causes.iter().any(|cause| error.to_string().contains(cause)),
                        "{error}"
                    );
                }
            }
        }
    }
}

#[test]
fn daily_profiles_follow_local_time_and_leave_the_peaks_as_they_were() {
    let mut parameters = Parameters::default();
    let plain = draw(&parameters, "10/150", 3, 1);
    (parameters.periods, parameters.volatility, parameters.cost_per_km) = (24, 0.8, 0.05);
    parameters.peak_hours = vec![13.0];
    let instance = draw(&parameters, "10/150", 3, 1);
    let data = instance.data();
    assert_eq!(instance.peaks().data(), plain.data());
    assert_eq!((data.periods[7].id.as_str(), data.periods[7].weight), ("07:00", 1.0 / 24.0));
    assert_eq!(data.pair_costs, Some(cdcsp_core::PairCosts::PerKm(0.05)));
    for cluster in &data.user_clusters {
        let peak = (13.0 - cluster.location.unwrap().longitude / 15.0).round() as usize % 24;
        assert_eq!(cluster.period_demands[peak], cluster.demand);
        let lowest = cluster.period_demands[(peak + 12) % 24];
        assert!((0.2 * cluster.demand..0.21 * cluster.demand + 1.0).contains(&lowest));
    }
}

#[test]
fn a_profile_without_periods_is_refused() {
    let mut parameters = Parameters::default();
    parameters.volatility = 0.5;
    assert_eq!(parameters.validate().unwrap_err().parameter(), Some("volatility"));
}
