//! Which column of a table of sites or clusters is which, and which rows count.

use cdcsp_formats::table::DecimalMark;

use crate::support::{SITES, Tables};

#[test]
fn columns_are_found_by_usual_names_or_given_as_options() {
    let sites = "Town,Fixed cost (USD),Variable cost (USD),min_capacity,Capacity\n\
                 A,100,1,,100\nB,100,1,5,100";
    Tables::new(sites, "Population\n1")
        .column("demand", "Population")
        .costs(101.0, &["ids are from Town", "numbered from 1"]);
    Tables::new("lat,lon\n1,1", "lat,lon\n1,1\n2,2")
        .value("fixed_cost", 7.0)
        .value("variable_cost", 0.0)
        .value("max_capacity", 9.0)
        .value("demand", 2.0)
        .costs(7.0, &[]);
    Tables::new(SITES, "id,demand\nx,1").column("demnad", "id").is_refused(&["--column demnad"]);
    Tables::new(SITES, "id,demand\nx,1").value("demand", 2.0).is_refused(&["contradict"]);
}

#[test]
fn a_decimal_mark_settles_only_what_is_ambiguous() {
    let sites = "id;fixed_cost;variable_cost;capacity;lat;lon\n\
                 A;1.000;2;500;50.11;8.68\nB;9.000;2;500;50,2;8,7";
    Tables::new(sites, "id;demand;max_latency_ms\nx;10;30")
        .pairs("latency_ms", "site,x\nA,12.345\nB,25")
        .with(|it| it.dialect.decimal_mark = Some(DecimalMark::Comma))
        .costs(1020.0, &[]);
}

#[test]
fn numbered_places_and_coordinates_in_minutes_do_not_get_in_the_way() {
    let sites = "id,fixed_cost,variable_cost,max_capacity,lat,lon\n\
                 1,5,0,9,48°8'N,11°E\n2,7,0,9,,\n3,9,0,9,,";
    Tables::new(sites, "id,demand,max_latency_ms\n1,1,2\n2,1,2")
        .pairs("latency_ms", ",1,2\n1,1,3\n2,2,2\n3,1,1")
        .costs(7.0, &["not used in sites.csv: lat, lon"]);
}

#[test]
fn a_row_that_is_the_sum_of_the_others_is_named_in_any_language() {
    let with_row = |label: &str| Tables::new(SITES, format!("id,demand\na,10\nb,15\n{label},25"));
    for label in ["Total (all regions)", "Gesamt", "合计"] {
        with_row(label).is_refused(&[label, "row of totals"]);
    }
    with_row("Jumla").costs(150.0, &["(\"Jumla\") equals the sum"]);
}

#[test]
fn a_column_is_found_by_its_number_under_any_header() {
    let by_number = |users, number| Tables::new(SITES, users).column("demand", number);
    by_number("State,Population\nA,10\nB,10", "2").costs(120.0, &[]);
    by_number("Census\n\nLand;Einwohner\nA;9,5\nB;10", "2").costs(120.0, &[]);
    by_number("State,2020,2030\nA,1,10\nB,1,10", "2030").costs(120.0, &[]);
    by_number("A,10\nB,10", "2").is_refused(&["no header row found"]);
}

#[test]
fn a_capacity_of_inf_is_unlimited() {
    let with =
        |capacity: &str| Tables::new(SITES.replacen("1,100", capacity, 1), "id,demand\nx,5000");
    for capacity in ["1,inf", "1,Unlimited", "1,∞"] {
        with(capacity).costs(5100.0, &["unlimited capacity"]);
    }
    with("1,").is_refused(&["row 2, column 4", "inf for no limit"]);
    with("inf,100").is_refused(&["(variable_cost)", "not a finite number"]);
    let without = || Tables::new("id,fixed_cost,variable_cost\nA,100,1", "id,demand\nx,5000");
    without().is_refused(&["--value max_capacity=NUMBER, where inf means no limit"]);
    without().value("max_capacity", f64::INFINITY).costs(5100.0, &[]);
    Tables::new(SITES, "id\nx").value("demand", f64::INFINITY).is_refused(&["only a capacity"]);
}

#[test]
fn rows_without_coordinates_are_refused_or_left_out_and_listed() {
    let users = "id,demand,max_distance_km,lat,lon\nx,10,500,50,8";
    let with = |row: &str| {
        let header = "id,fixed_cost,variable_cost,capacity,lat,lon";
        Tables::new(format!("{header}\nA,100,1,99,{row}\nB,900,1,99,50,9"), users)
    };
    for row in [",", "50,", "n/a,n/a"] {
        with(row).is_refused(&["sites.csv: row 2", "--skip-missing-coordinates"]);
        with(row).with(|it| it.skips_missing_coordinates = true).costs(910.0, &["(1 of 2): A."]);
    }
    with("0,0").costs(910.0, &["coordinates of A are 0, 0"]);
}
