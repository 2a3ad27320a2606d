//! The file of `--demand`, in each of its layouts, and the weights of its periods.

use crate::books::Book;
use crate::support::{SITES, Tables};

const WIDE: &str = "id,h1,h2,h3\nx,1,5,2\ny,4,0,3\n";
const LIST: &str = "zone,hour,trips\nx,h1,1\nx,h2,5\nx,h3,2\ny,h1,4\ny,h2,0\ny,h3,3\n";
const SERIES: &str = "hour,x,y\nh1,1,4\nh2,5,0\nh3,2,3\n";
const USERS: &str = "id,unserved_cost\nx,\ny,\n";

fn demand(text: &str) -> Tables {
    Tables::none().sites(SITES).demand(text)
}

/// The periods, and each cluster's demand in whole units.
#[track_caller]
fn read(tables: &Tables) -> String {
    let instance = tables.read().unwrap().0.instance;
    let (data, mut text) = (instance.data(), String::new());
    data.periods.iter().for_each(|it| text += &format!("{} ", it.id));
    for (index, cluster) in data.user_clusters.iter().enumerate() {
        let units: Vec<u64> =
            (0..data.periods.len()).map(|t| instance.demands_in(t)[index]).collect();
        text += &format!("{}{units:?}", cluster.id);
    }
    text
}

fn weights(tables: &Tables) -> Vec<f64> {
    tables.read().unwrap().0.instance.data().periods.iter().map(|it| it.weight).collect()
}

fn weighted(tables: Tables, text: &str) -> Tables {
    let path = tables.write("weights.csv", text);
    tables.with(|it| it.period_weights = Some(path))
}

#[test]
fn every_layout_gives_the_same_demand_with_or_without_a_table_of_clusters() {
    let shuffled = "Period;Demand;Cluster\nh3;2;x\nh1;4;y\nh2;5;x\nh3;3;y\nh1;1;x\n";
    for text in [WIDE, LIST, SERIES, shuffled, "x,hour,y\n1,h1,4\n5,h2,0\n2,h3,3\n"] {
        for tables in [demand(text), demand(text).users(USERS)] {
            assert_eq!(read(&tables), "h1 h2 h3 x[1, 5, 2]y[4, 0, 3]", "{text}");
            assert_eq!(weights(&tables), [1.0 / 3.0; 3]);
        }
    }
    demand(shuffled).notes(&["no demand in a period for which it has no row", "1 of 6"]);
    assert_eq!(read(&demand(WIDE).users("id,a\nY,1\nX,1\n")), "h1 h2 h3 Y[4, 0, 3]X[1, 5, 2]");
}

#[test]
fn ids_and_periods_may_be_numbers_dates_or_words_that_look_like_units() {
    assert_eq!(read(&demand("taz,0,1,2\n4,1,2,3\n12,4,5,6\n")), "0 1 2 4[1, 2, 3]12[4, 5, 6]");
    assert_eq!(read(&demand("id,day,night\nx,7,2\ny,7,3\n")), "day night x[7, 2]y[7, 3]");
    assert_eq!(read(&demand("hour,4,12\n0,1,2\n1,3,4\n")), "0 1 4[1, 3]12[2, 4]");
    assert_eq!(read(&demand("hour,taz,n\n10,4,1\n9,4,2\n9,7,3\n")), "9 10 4[2, 1]7[3, 0]");
    let dated = "id,date,hour,n\nx,2018-02-02,0,1\nx,2018-02-01,23,2\n";
    assert_eq!(read(&demand(dated)), "2018-02-01 23 2018-02-02 0 x[2, 1]");
    assert_eq!(read(&demand(",x\n2018-02-01,1\n2018-02-02,2\n")), "2018-02-01 2018-02-02 x[1, 2]");
}

#[test]
fn a_workbooks_dates_name_the_periods() {
    let dates = ["45292.95833333334", "45293", "45293.04166666666"]
        .map(|it| format!("{it}@yyyy-mm-dd hh:mm"));
    let [late, midnight, early] = dates;
    let wide = format!("id|{late}|{midnight}|{early}\nx|1|2|3");
    let series = format!("|x\n{late}|1\n{midnight}|2\n{early}|3");
    let list = format!("id|at|n\nx|{early}|3\nx|{late}|1\nx|{midnight}|2");
    for sheet in [wide, series, list] {
        let tables = Tables::none().sites(SITES).demand(Book::new(&sheet).xlsx());
        assert_eq!(read(&tables), "2024-01-01 23:00:00 2024-01-02 2024-01-02 01:00:00 x[1, 2, 3]");
    }
}

#[test]
fn one_file_may_hold_the_sites_the_clusters_and_their_demand() {
    let text =
        "id,name,lat,lon,rent,max_distance_km,h1,h2\nx,Ex,0,1,5,50,1,2\ny,Why,0,2,6,50,3,4\n";
    let tables = demand(text).with(|it| it.sites = it.demand.clone()).column("fixed_cost", "rent");
    let tables = tables.value("variable_cost", 1.0).value("max_capacity", 9.0);
    assert_eq!(read(&tables), "h1 h2 x[1, 2]y[3, 4]");
    assert_eq!(tables.read().unwrap().0.instance.eligible_pairs(), 2);
    tables.notes(&["Columns not used in demand.csv: name."]);
}

#[test]
fn a_list_gives_each_cluster_one_place() {
    let text = "id,lat,lon,hour,demand\nx,1,2,1,5\nx,1,2,2,6\ny,3,4,1,7\ny,,,2,8\n";
    let problem = demand(text).read().unwrap().0;
    assert_eq!(problem.instance.data().user_clusters[1].location.unwrap().latitude, 3.0);
    demand(&text.replace("y,,,", "y,3,9,")).is_refused(&["row 5, column 3", "\"4\" in row 4"]);
}

#[test]
fn units_are_converted_and_each_period_is_rounded_up() {
    let sites = "id,fixed_cost,variable_cost,capacity (MW)\nA,1,1,9\n";
    let tables = demand("id,Jan (MW),Feb (kW)\nx,2,1500\n").sites(sites);
    assert_eq!(read(&tables), "Jan Feb x[20, 15]");
    tables.notes(&["in kW are converted to MW", "steps of 0.1 MW"]);
    assert_eq!(read(&demand("id,a,b\nx,0.2,1.1\n").with(|it| it.unit = Some(0.5))), "a b x[1, 3]");
    demand("id,a (racks),b (racks)\nx,1,2\n").sites(sites).is_refused(&["MW", "racks"]);
}

#[test]
fn no_demand_is_dropped_or_invented_in_silence() {
    for text in [WIDE, LIST, SERIES] {
        demand(text).users("id,a\nx,1\n").is_refused(&["\"y\"", "its demand would be lost"]);
    }
    let more = format!("{USERS}z,\n");
    demand(WIDE).users(&more).is_refused(&["no demand for these clusters of users.csv: z"]);
    demand(LIST).users(&more).notes(&["no row at all for z"]);
    demand("id,h1,h2\nx,1,\n").is_refused(&["row 2, column 3", "write 0"]);
    demand("id,h1,h2\nx,1,-2\n").is_refused(&["row 2, column 3", "negative"]);
    demand("id,h1,h2\nx,1,2\ny,1,many\n").is_refused(&["row 3, column 3"]);
    demand("id,hour,n\nx,am,many\nx,pm,2\ny,pm,3\n").is_refused(&["row 2, column 3"]);
    demand("id,h1,h2\nx,1,many\n").is_refused(&["row 2, column 3"]);
    demand("id,h1,h2\nx,1,2e9\n").is_refused(&["\"x\" in the period \"h2\"", "--unit"]);
    demand("id,h1,h1\nx,1,2\n").is_refused(&["columns 2 and 3 are both the period"]);
    demand(&format!("{LIST}x,h2,9\n")).is_refused(&["row 8", "an earlier row"]);
    demand(&format!("{WIDE}Total,5,5,5\n")).is_refused(&["row of totals"]);
    demand(&format!("{SERIES}Total,8,7\n")).is_refused(&["row 5", "total"]);
    demand(WIDE).value("demand", 1.0).is_refused(&["would contradict"]);
    demand(WIDE).users("id,demand\nx,1\ny,2\n").notes(&["not used in users.csv: demand"]);
}

#[test]
fn a_column_that_may_be_no_period_is_left_to_the_user() {
    demand("id,Jan,Feb,Total\nx,1,2,3\n").is_refused(&["column 4 (Total)", "last_period"]);
    for titles in ["zip,Jan,Feb", "Jan,Feb,size", "h1,h2,size", "am,pm,peak", "am,pm,weight"] {
        demand(&format!("id,{titles}\nx,1,2,3\n")).is_refused(&["last_period"]);
    }
    assert_eq!(read(&demand("id,peak,off-peak\nx,2,1\n")), "peak off-peak x[2, 1]");
    assert_eq!(read(&demand("id,Jan,Feb,March\nx,1,2,3\n")), "Jan Feb March x[1, 2, 3]");
    assert_eq!(read(&demand(",hour,x\n0,a,5\n1,b,6\n")), "a b x[5, 6]");
    demand("period,hours,x\na,8,1\nb,16,2\n").is_refused(&["--column weight=hours"]);
    let tables = demand("id,population,h1,h2,h3\nx,900,1,2,3\n");
    tables.is_refused(&["column 2 (population)", "no period"]);
    let tables = tables.column("first_period", "h1");
    assert_eq!(read(&tables), "h1 h2 h3 x[1, 2, 3]");
    tables.notes(&["not used in demand.csv: population"]);
    demand("id,hour,a,b\nx,1,2,3\nx,2,3,4\n").is_refused(&["among a, b", "demand=TITLE"]);
    demand("id,shift,n\nx,1,2\nx,2,3\n").is_refused(&["--column period=TITLE"]);
    assert_eq!(
        read(&demand("id,shift,n\nx,1,2\nx,2,3\n").column("period", "shift")),
        "1 2 x[2, 3]"
    );
}

#[test]
fn weights_come_from_a_file_or_a_column_and_are_taken_as_given() {
    assert_eq!(
        weights(&weighted(demand(WIDE), "period,days\nh3,0\nh1,250\nh2,115\n")),
        [250.0, 115.0, 0.0]
    );
    assert_eq!(
        weights(&weighted(demand(LIST), "hour,share\nh1,50%\nh2,25%\nh3,25%\n")),
        [0.5, 0.25, 0.25]
    );
    assert_eq!(weights(&demand("hour,weight,x\n1,2,5\n2,3,5\n")), [2.0, 3.0]);
    let list = "id,hour,weight,n\nx,2,3,5\nx,1,2,5\ny,1,2,5\n";
    assert_eq!(weights(&demand(list)), [2.0, 3.0]);
    demand(&list.replace("y,1,2", "y,1,4")).is_refused(&["row 4", "the weight 2"]);
    weighted(demand(WIDE), "period,weight\nh1,1\nh2,1\n").is_refused(&["no weight for h3"]);
    weighted(demand(WIDE), "period,weight\nh9,1\n").is_refused(&["\"h9\" is no period"]);
    demand("id,a,b\nweight,1,2\nx,3,4\n").is_refused(&["row 2", "--period-weights"]);
}

#[test]
fn costs_for_a_stated_time_make_the_weights_shares_of_it() {
    let sites = "id,fixed_cost per year,variable_cost per month,capacity\nA,100,1,9\n";
    let tables = weighted(demand(WIDE).sites(sites), "period,weight\nh1,2\nh2,1\nh3,1\n");
    assert_eq!(weights(&tables), [0.5, 0.25, 0.25]);
    tables.notes(&["add up to 4", "share of the year"]);
    tables.sites(sites.replace(" per year", "")).is_refused(&["not clear what time"]);
}
