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
    Tables::new(SITES.replace("max_capacity", "Capacity (MW)"), "id,Demand (kW)\nx,1")
        .is_refused(&["it is in kW, where MW"]);
    Tables::new(SITES.replace("fixed_cost", "Fixed cost (k$)"), "id,demand\nx,1")
        .is_refused(&["different multiples"]);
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
