//! Units in titles and cells.

use cdcsp_formats::problem::Dimension;

use crate::support::{SITES, Tables};

/// Only B is within the limit if the units are read rightly, which costs 910.
fn limited(attribute: &str, limit: (&str, &str), title: &str, [far, near]: [&str; 2]) -> Tables {
    Tables::new(SITES, format!("id;demand;{}\nx;10;{}", limit.0, limit.1))
        .pairs(attribute, format!("from;to;{title}\nA;x;{far}\nB;x;{near}"))
}

/// One site with these titles and cells after its id, and one cluster.
fn priced(titles: &str, cells: &str, demand: (&str, &str)) -> Tables {
    Tables::new(format!("id;{titles}\nA;{cells}"), format!("id;{}\nx;{}", demand.0, demand.1))
}

#[test]
fn a_limit_and_its_guarantee_are_converted_in_any_usual_spelling() {
    for (attribute, limit, title, values) in [
        ("time", ("max_time (s)", "1800"), "time (min)", ["31", "30"]),
        ("time", ("Max time [h]", "0.5"), "Time in minutes", ["31", "30"]),
        ("time", ("max_time_hours", "0.5"), "time_min", ["31", "30"]),
        ("time", ("Maximum time (Std.)", "2"), "Duration / s", ["7201", "7200"]),
        ("time", ("max_time", "0:30:00"), "time", ["0.6 h", "30 mins"]),
        ("time", ("max_time (s)", "60"), "time_min_by_car", ["2", "1"]),
        ("distance_km", ("max_distance_km", "1"), "dist_m_road", ["1001", "1000"]),
        ("distance_km", ("max_distance_km", "1"), "distance_min", ["2", "1"]),
        ("time_min", ("max_time (sec)", "1800"), "value", ["31", "30"]),
        ("travel_time", ("maxTravelTime (days)", "1"), "hours", ["25", "24"]),
        ("latency_ms", ("max_latency (µs)", "500"), "rtt", ["0.6", "0.5"]),
        ("latency", ("max_latency_ms", "20"), "RTT (s)", ["0.03", "0.02"]),
        ("distance_m", ("max_distance_km", "5"), "total", ["5001", "5000"]),
        ("distance_km", ("Max distance (miles)", "10"), "metres", ["16094", "16093"]),
        ("distance", ("max_distance (nautical miles)", "1"), "distance (ft)", ["6077", "6076"]),
        ("bandwidth", ("min_bandwidth (Gbit/s)", "1"), "Mbps", ["999", "1000"]),
        ("bandwidth", ("min_bandwidth (MB/s)", "125"), "rate (Gbps)", ["0.9", "1"]),
        ("loss", ("max_loss", "1%"), "loss (percent)", ["1.5", "1"]),
    ] {
        limited(attribute, limit, title, values).costs(910.0, &[]);
    }
}

#[test]
fn min_beside_max_or_after_latency_is_a_minimum() {
    let limit = ("max_latency_ms", "20");
    limited("latency_ms", limit, "rtt_min", ["21", "20"]).costs(910.0, &[]);
    limited("latency_ms", limit, "min;avg;max", ["21;22;23", "20;22;23"])
        .column("latency_ms", "min")
        .costs(910.0, &[]);
}

#[test]
fn a_matrix_has_its_unit_in_the_corner_or_in_a_caption() {
    let with = |top: &str| {
        Tables::new(SITES, "id,demand,max_time (s)\nx,10,1800")
            .pairs("time", format!("{top},x\nA,31\nB,30"))
    };
    with("minutes").costs(910.0, &["in min are converted to s"]);
    for caption in ["Driving times (min)", "Travel time: minutes", "minutes"] {
        with(&format!("{caption}\nsite")).costs(910.0, &["from the caption"]);
    }
    with("Plan H\nsite").costs(110.0, &[]);
    with("site").costs(110.0, &["without a unit in time.csv are taken to be in s"]);
    with("site (km)").is_refused(&["it is in km, where s"]);
}

#[test]
fn units_that_cannot_be_converted_are_refused_until_the_user_overrides_it() {
    let costs = "fixed_cost;variable_cost";
    for (tables, cause, cost) in [
        (
            limited("time", ("max_time (s)", "30"), "time (km)", ["31", "30"]),
            "in km, where s",
            910.0,
        ),
        (limited("time", ("max_time (s)", "30"), "time (godz)", ["31", "30"]), "in godz", 910.0),
        (
            limited("time", ("max_time", "0:00:30"), "time", ["31", "30"]),
            "cannot be compared",
            910.0,
        ),
        (
            priced(&format!("{costs};capacity (racks)"), "5;1;9", ("demand (kW)", "2")),
            "in racks",
            7.0,
        ),
        (priced(&format!("{costs};capacity (TB)"), "5;1;9", ("demand (Gbps)", "2")), "in TB", 7.0),
        (
            priced("fixed_cost (CHF);variable_cost (zł);capacity", "5;1;9", ("demand", "2")),
            "currency",
            7.0,
        ),
        (
            priced("fixed_cost;variable_cost ($/rack);capacity", "5;1;9", ("demand (kW)", "2")),
            "in racks",
            7.0,
        ),
        (
            priced("fixed_cost ($/kW);variable_cost;capacity", "5;1;9", ("demand", "2")),
            "whole site",
            7.0,
        ),
        (
            priced("fixed_cost (k$);variable_cost;capacity", "5;1;9", ("demand", "2")),
            "multiples",
            7.0,
        ),
    ] {
        tables.is_refused(&[cause, "--assume-same-units"]);
        tables.with(|it| it.assumes_same_units = true).costs(cost, &[]);
    }
}

#[test]
fn capacities_are_converted_to_the_unit_of_demand() {
    // A has room for only 50, so B serves all 80.
    for (capacity, small, large, demand) in [
        ("capacity (Tbps)", "0.05", "100", "demand (Gbps)"),
        ("capacity_mw", "0.05", "1", "Demand in kW"),
        ("capacity", "50000 W", "1 MW", "demand [kW]"),
        ("Capacity (TB per day)", "50", "80", "Demand (TB/day)"),
        ("Capacity (requests/h)", "3000", "4800", "Demand (requests per minute)"),
        ("Capacity (thousand users)", "0.05", "1", "Demand (users)"),
    ] {
        let sites =
            format!("id,fixed_cost,variable_cost,{capacity}\nA,100,1,{small}\nB,900,1,{large}");
        Tables::new(sites, format!("id,{demand}\nx,80")).costs(980.0, &[]);
    }
    priced("fixed_cost;variable_cost;capacity (kW)", "5;10;600", ("demand (MW)", "0.5"))
        .costs(10.0, &["steps of 0.1 MW", "taken to be per MW"]);
}

#[test]
fn costs_are_converted_to_one_period_and_prices_to_the_unit_of_demand() {
    for (titles, cells, demand, cost) in [
        ("fixed_cost (USD/year);variable_cost (USD/month)", "500;1", "demand", 740.0),
        ("Annual fixed cost;Variable cost per quarter", "500;1", "demand", 580.0),
        ("fixed_cost (€ p.a.);variable_cost (EUR/kW/month)", "500;1", "demand (kW)", 740.0),
        ("fixed_cost;variable_cost", "$500/yr;$1 a month", "demand", 740.0),
        ("fixed_cost (k$);variable_cost ($)", "5;1", "demand", 5020.0),
        ("fixed_cost (k$);variable_cost (k$)", "5;1", "demand", 25.0),
        ("fixed_cost (TEUR pa);variable_cost (EUR pm)", "5;1", "demand", 5240.0),
        ("fixed_cost ($MM per clinic);variable_cost ($)", "5;1", "demand", 5_000_020.0),
        ("fixed_cost;variable_cost", "5k;1", "demand", 5020.0),
        ("fixed_cost_usd;variable_cost ($/MW)", "500;1000", "demand (kW)", 520.0),
        ("fixed_cost ($/month);variable_cost (ct/kWh)", "500;10", "demand (kW)", 1960.0),
        ("fixed_cost ($/year);variable_cost ($/GB)", "500;0.01", "demand (TB/month)", 2900.0),
        ("fixed_cost;variable_cost ($ per 100 units)", "500;50", "demand", 510.0),
    ] {
        priced(&format!("{titles};capacity"), &format!("{cells};100"), (demand, "20"))
            .costs(cost, &[]);
    }
    priced(
        "fixed_cost ($/year);variable_cost ($/year);capacity",
        "500;1;100",
        ("demand;unserved_cost ($/month)", "20;2"),
    )
    .costs(480.0, &["per month are converted to costs per year"]);
}

#[test]
fn what_is_not_understood_in_a_title_or_a_cell_is_named() {
    let titles = "fixed_cost;variable_cost;capacity";
    priced(titles, "5;1;9", ("Demand (2030 forecast)", "2"))
        .costs(7.0, &["\"2030 forecast\" is not understood"]);
    priced(titles, "5;1;9", ("demand (pallets)", "2")).costs(7.0, &["taken to be in pallets"]);
    priced("fixed_cost per year;variable_cost;capacity", "5;1;9", ("demand", "2"))
        .costs(7.0, &["taken to be per year"]);
    limited("latency_ms", ("max_latency_ms", "20"), "latency_ms (fibre)", ["21", "20"])
        .costs(910.0, &["\"fibre\""]);
    Tables::new(format!("Costs in thousands\n{SITES}"), "id,demand\nx,1")
        .costs(101.0, &["above the header is not applied"]);
    limited("latency_ms", ("max_latency_ms", "20"), "Latency (Azure)", ["21", "20"])
        .costs(910.0, &["\"Azure\" is not understood"]);
    Tables::new(SITES, ",kW\nid,demand\nx,1").costs(101.0, &["\"kW\" above the header"]);
    for cell in ["2 or so", "2-3", "2?", "~2", "2%", "1 h 30"] {
        priced(titles, "5;1;9", ("demand", cell)).is_refused(&[cell, "row 2, column 2"]);
    }
}

#[test]
fn an_attribute_that_measures_time_or_distance_is_known_by_its_name_or_its_unit() {
    let found = |attribute: &str, limit: &str, title: &str| {
        let (problem, _) = limited(attribute, (limit, "5"), title, ["5", "5"]).read().unwrap();
        problem.separations.into_iter().next().map(|it| (it.dimension, it.unit.unwrap_or_default()))
    };
    assert_eq!(found("drive", "max_drive", "minutes"), Some((Dimension::Time, "min".into())));
    assert_eq!(found("drive_min", "max_drive_min", "v"), Some((Dimension::Time, "min".into())));
    assert_eq!(found("distance", "max_distance", "v"), Some((Dimension::Length, String::new())));
    assert_eq!(found("loss", "max_loss", "v"), None);
    assert_eq!(found("battery_hours", "min_battery_hours", "v"), None);
}
