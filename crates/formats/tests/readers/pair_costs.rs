//! Pair costs, from a file or at a price.

use cdcsp_core::{ClusterIndex, SiteIndex};
use cdcsp_formats::spreadsheets::PairCostBasis::{self, Cluster, Unit};

use crate::support::{SITES, Tables};

const USERS: &str = "id,demand\nx,10\ny,4\n";
const MATRIX: &str = ",x,y\nA,20,8\nB,30,2\n";

fn with_file(tables: Tables, text: &str, basis: PairCostBasis) -> Tables {
    let path = tables.write("costs.csv", text);
    tables.with(|it| (it.pair_costs, it.pair_costs_per) = (Some(path), Some(basis)))
}

fn file(text: &str, basis: PairCostBasis) -> Tables {
    with_file(Tables::new(SITES, USERS), text, basis)
}

fn priced(tables: Tables, name: &str, price: f64, basis: PairCostBasis) -> Tables {
    let tables = tables.with(|it| it.pair_prices.push((name.into(), price)));
    tables.with(|it| it.pair_costs_per = Some(basis))
}

/// The cost of a whole unit on each eligible pair, cluster after cluster.
#[track_caller]
fn assert_costs(tables: &Tables, expected: &[f64]) {
    let instance = &tables.read().unwrap().0.instance;
    let of_cluster =
        |cluster| instance.eligible_sites(cluster).map(move |it| instance.pair_cost(it, cluster));
    let clusters = (0..instance.data().user_clusters.len()).map(ClusterIndex);
    let found: Vec<f64> = clusters.flat_map(of_cluster).collect();
    let are_close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-5 * b);
    assert!(are_close && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

#[test]
fn a_cost_is_for_one_unit_or_for_the_whole_cluster_as_the_user_says() {
    let list = "customer,site,km,cost\nx,A,1,20\nx,B,1,30\ny,A,1,8\ny,B,1,2\n";
    for text in [MATRIX, ",A,B\nx,20,30\ny,8,2\n", list] {
        assert_costs(&file(text, Unit), &[20.0, 30.0, 8.0, 2.0]);
        assert_costs(&file(text, Cluster), &[2.0, 3.0, 2.0, 0.5]);
    }
    file(MATRIX, Unit).notes(&["Each unit of demand that a site serves costs the value in costs"]);
    file(MATRIX, Unit).with(|it| it.pair_costs_per = None).is_refused(&["--pair-costs-per unit"]);
    let lone = Tables::new(SITES, USERS).with(|it| it.pair_costs_per = Some(Unit));
    lone.is_refused(&["would have no effect"]);
}

#[test]
fn steps_rounding_and_periods_leave_the_stated_costs_as_they_are() {
    assert_costs(&file(MATRIX, Unit).with(|it| it.unit = Some(0.5)), &[10.0, 15.0, 4.0, 1.0]);
    // In steps of 3, the demands are 4 and 2 units.
    assert_costs(&file(MATRIX, Cluster).with(|it| it.unit = Some(3.0)), &[5.0, 7.5, 4.0, 1.0]);
    let periods = Tables::none().sites(SITES).demand("id,a,b\nx,2,6\ny,0,0\n");
    let periods = with_file(periods, MATRIX, Cluster);
    assert_costs(&periods, &[5.0, 7.5, 0.0, 0.0]);
    periods.notes(&["in all periods", "without demand pay no pair cost: y"]);
}

#[test]
fn a_blank_cost_rules_its_pair_out() {
    let tables = file(",x,y\nA,20,\nB,30,2\n", Unit);
    assert_costs(&tables, &[20.0, 30.0, 2.0]);
    tables.notes(&["1 pairs are blank"]);
    file(",x,y\nA,20,-1\nB,30,2\n", Unit).is_refused(&["row 2, column 3", "negative"]);
}

#[test]
fn costs_are_brought_to_the_currency_the_period_and_the_unit_of_the_others() {
    let sites = "id,fixed_cost (€/year),variable_cost (€/MW/year),capacity (MW)\nA,1,1,99\n";
    let titled = |title: &str, basis| {
        with_file(Tables::new(sites, USERS), &format!("site,user,{title}\nA,x,2\nA,y,1\n"), basis)
    };
    assert_costs(&titled("cost (€/kW/month)", Unit), &[24_000.0, 12_000.0]);
    assert_costs(&titled("cost (k€/year)", Cluster), &[200.0, 250.0]);
    titled("cost ($)", Unit).is_refused(&["another currency"]);
    titled("cost (€/kW)", Cluster).is_refused(&["price per kW", "--pair-costs-per cluster"]);
    titled("distance (km)", Unit).is_refused(&["--pair-price distance"]);
}

#[test]
fn prices_on_attributes_add_to_the_file() {
    let timed = || Tables::new(SITES, USERS).pairs("time_min", ",x,y\nA,1,2\nB,180 s,4\n");
    let tables = priced(timed(), "time_min", 10.0, Unit);
    assert_costs(&tables, &[10.0, 30.0, 20.0, 40.0]);
    assert!(!tables.notes(&["costs 10 for each min of time_min"]).contains("no effect"));
    assert_costs(&with_file(tables, MATRIX, Unit), &[30.0, 60.0, 28.0, 42.0]);
    let miles = Tables::new(SITES, USERS).pairs("distance", "distance (mi),x,y\nA,1,2\nB,3,4\n");
    let miles = priced(miles, "distance", 1.0, Unit);
    assert_costs(&miles, &[1.0, 3.0, 2.0, 4.0]);
    miles.value("max_distance_km", 500.0).is_refused(&["several units"]);
    priced(timed(), "time", 1.0, Unit).is_refused(&["did you mean `time_min`"]);
    priced(timed(), "distance_km", 1.0, Unit).is_refused(&["latitude and longitude"]);
}

#[test]
fn coordinates_give_the_kilometres_and_the_latency() {
    const KM: f64 = 111.194_93;
    let sites = "id,fixed_cost,variable_cost,capacity,lat,lon\nA,1,1,99,0,10\n";
    let placed = || Tables::new(sites, "id,demand,lat,lon\nx,10,0,11\ny,4,0,8\n");
    assert_costs(&priced(placed(), "distance_km", 2.0, Unit), &[2.0 * KM, 4.0 * KM]);
    assert_costs(&priced(placed(), "distance_km", 2.0, Cluster), &[0.2 * KM, KM]);
    assert_costs(&priced(placed(), "latency_ms", 1.0, Unit), &[10.0 + 0.02 * KM, 10.0 + 0.04 * KM]);
    // The site that stands for unserved demand is at no distance.
    let optional = priced(placed().value("unserved_cost", 5.0), "distance_km", 1.0, Unit);
    assert_costs(&optional, &[KM, 0.0, 2.0 * KM, 0.0]);
}

#[test]
fn the_file_of_costs_alone_supplies_the_ids() {
    let tables = with_file(Tables::none(), MATRIX, Cluster).value("demand", 1.0);
    let tables = tables.value("fixed_cost", 0.0).value("variable_cost", 0.0);
    let instance = tables.value("max_capacity", f64::INFINITY).read().unwrap().0.instance;
    assert_eq!(instance.data().data_centers[1].id, "B");
    assert_eq!(instance.pair_cost(SiteIndex(1), ClusterIndex(0)), 30.0);
    assert!(instance.data().guarantees.is_empty());
}
