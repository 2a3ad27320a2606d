//! How the labels in a file of pairs meet the ids of the tables, or stand in for them.

use crate::support::{SITES, Tables, USERS};

fn with_site_values(tables: Tables) -> Tables {
    tables
        .value("fixed_cost", 100.0)
        .value("variable_cost", 1.0)
        .value("max_capacity", f64::INFINITY)
}

#[test]
fn a_column_that_the_labels_match_is_preferred_to_row_numbers() {
    let users = "Customer,demand,max_latency_ms\n3,50,20\n1,10,20\n2,10,20";
    let rows = "1,1,5\n1,2,5\n1,3,5\n2,1,90\n2,2,90\n2,3,90";
    for title in ["Facility", "Nr"] {
        let sites = format!("{title},fixed_cost,variable_cost,capacity\n2,100,1,100\n1,500,1,100");
        for pairs in [
            format!("facility,customer,latency_ms\n{rows}"),
            format!("i,j,ms\n{rows}"),
            ",1,2,3\n1,5,5,5\n2,90,90,90".into(),
        ] {
            Tables::new(&sites, users)
                .pairs("latency_ms", pairs)
                .costs(570.0, &[&format!("ids are from {title}")]);
        }
    }
    let pairs = format!("facility,customer,latency_ms\n{rows}");
    let with = |sites: &str| Tables::new(sites, users).pairs("latency_ms", &pairs);
    with("Town,Code,fixed_cost,variable_cost,capacity\nUlm,2,100,1,100\nHof,1,500,1,100")
        .costs(570.0, &["from Code"]);
    with("Rent,fixed_cost,variable_cost,capacity\n90,100,1,100\n5,500,1,100")
        .costs(170.0, &["numbered from 1"]);
    with("Nr,Rank,fixed_cost,variable_cost,capacity\n2,1,100,1,100\n1,2,500,1,100")
        .is_refused(&["Nr, Rank each match", "sites.id"]);
}

#[test]
fn a_number_matches_with_or_without_its_zeros() {
    let sites = SITES.replace("A,", "01500,").replace("B,", "12500,");
    for pairs in
        ["site,user,ms\n1500,x,5\n1500.0,y,5\n12500,x,5\n12500,y,5", ",1500,12500\nx,5,5\ny,5,5"]
    {
        Tables::new(&sites, USERS).pairs("latency_ms", pairs).costs(120.0, &[]);
    }
}

#[test]
fn labels_that_match_nothing_are_named_with_the_nearest_id() {
    let sites = SITES.replace("A,", "Ashburn,");
    let others: String = (0..9).map(|it| format!("z{it},x,1\n")).collect();
    Tables::new(&sites, USERS)
        .pairs(
            "latency_ms",
            format!("from,to,ms\n{others}Ashbrun,x,5\nAshburn,y,5\nB,x,5\nB,y,5\nB,w,5"),
        )
        .costs(920.0, &["\"Ashbrun\" (the nearest id is \"Ashburn\")", "no user cluster", "\"w\""]);
    Tables::new(SITES, USERS)
        .pairs("latency_ms", ",x,y,z\nA,5,5,5\nB,5,5,5\nC,5,5,5")
        .costs(120.0, &["\"z\"", "\"C\""]);
}

#[test]
fn blank_limits_are_counted() {
    let with = |users: &str| {
        let tables = Tables::new(SITES, format!("id,demand,max_latency_ms,max_loss\n{users}"));
        tables.pairs("latency_ms", ",x,y\nA,5,90\nB,5,5").pairs("loss", ",x,y\nA,1,1\nB,1,1")
    };
    with("x,10,20,1\ny,10,,1").costs(120.0, &["max_latency_ms is blank for 1 of 2 clusters"]);
    with("x,10,20,1\ny,10,,").costs(120.0, &["max_latency_ms is blank", "max_loss is blank"]);
    assert_eq!(with("x,10,20,1\ny,10,inf,1").costs(120.0, &[]), "");
    assert_eq!(with("x,10,20,1\ny,10,20,").costs(920.0, &[]), "");
}

#[test]
fn a_file_of_pairs_supplies_the_ids_of_a_table_that_is_left_out() {
    // Each site is near one cluster.
    for pairs in [
        "sector,clinic_1,clinic_2\nx,5,90\ny,90,5",
        "Times of May\n\n;x;y\nsite_1;5,5;90\nsite_2;90;5,5",
        "user,demand,remark,A,B\nx,10,new,5,90\ny,10,old,90,5",
        "ms,name,DestinationName\n5,A,x\n90,A,y\n90,B,x\n5,B,y",
        "to,from,value\nx,1,5\ny,1,90\nx,2,90\ny,2,5",
    ] {
        let tables = with_site_values(Tables::none().users(USERS).pairs("latency_ms", pairs));
        tables.costs(220.0, &["The 2 sites are taken from"]);
    }
    let matrix = ",x,y,z\nA,5,5,90\nB,5,5,5";
    let with_cluster_values = |tables: Tables| {
        tables.pairs("latency_ms", matrix).value("demand", 10.0).value("max_latency_ms", 20.0)
    };
    with_cluster_values(Tables::none().sites(SITES))
        .costs(930.0, &["3 clusters are taken from the columns"]);
    let alone = with_cluster_values(with_site_values(Tables::none()));
    alone.costs(130.0, &["2 sites are taken from the rows", "--transpose"]);
    alone.with(|it| it.transposed = vec!["latency_ms".into()]).costs(120.0, &["3 sites"]);
    Tables::none().users(USERS).is_refused(&["--data-centers", "--guarantees"]);
    Tables::none().users(USERS).pairs("latency_ms", matrix).is_refused(&["--value fixed_cost"]);
}

#[test]
fn pairs_that_are_given_once_are_mirrored_on_request() {
    let sites = "id,fixed_cost,variable_cost,max_capacity\nA,500,1,100\nB,500,1,100\nC,100,1,100";
    let users = "id,demand,max_distance_km\nA,10,50\nB,10,50\nC,10,50";
    let mirrored = |tables: Tables| tables.with(|it| it.symmetric = vec!["distance_km".into()]);
    for pairs in
        ["from,to,distance_km\nA,B,30\nA,C,30\nB,C,30", ",A,B,C\nA,0,30,30\nB,,0,30\nC,,,0"]
    {
        let tables = Tables::new(sites, users).pairs("distance_km", pairs);
        tables.costs(530.0, &["--symmetric distance_km"]);
        let notes = mirrored(tables).costs(130.0, &["3 pairs take their value from the opposite"]);
        assert!(!notes.contains("match no"), "{notes}");
        let alone =
            with_site_values(Tables::none().pairs("distance_km", pairs)).value("demand", 10.0);
        mirrored(alone).costs(130.0, &["The 3 sites", "The 3 clusters"]);
    }
    let both_ways = Tables::new(sites, users)
        .pairs("distance_km", "from,to,km\nA,B,30\nA,C,30\nC,A,60\nB,C,30");
    mirrored(both_ways).costs(530.0, &["keep their own"]);
    mirrored(Tables::new(SITES, "id,demand\nx,1"))
        .is_refused(&["--symmetric distance_km: no --guarantees"]);
}

#[test]
fn a_list_in_which_no_label_matches_is_refused_with_its_labels() {
    Tables::new(SITES.replace("A,", "Ashburn,"), USERS)
        .pairs("latency_ms", "from,to,ms\nAshburn VA,x,5\nAshburn VA,y,5")
        .is_refused(&["no label matches a data center", "the nearest id is \"Ashburn\""]);
}

#[test]
fn a_place_that_a_list_spells_in_several_ways_is_one_place() {
    let alone = |pairs: &str| {
        let tables = with_site_values(Tables::none().pairs("latency_ms", pairs));
        tables.value("demand", 10.0).value("max_latency_ms", 20.0)
    };
    for other in ["SAN JOSÉ", "San\u{a0}José", "San  Jose\u{301}", "San José."] {
        alone(&format!("to,from,ms\nx,San José,5\ny,{other},5")).costs(120.0, &["The 1 sites"]);
    }
    alone("x,y\n0.5,1.5\n2.5,3.5").is_refused(&["no column of labels"]);
}

#[test]
fn a_time_needs_no_limit_unless_another_limit_may_be_meant_for_it() {
    let with = |users: &str| Tables::new(SITES, users).pairs("rtt", ",x,y\nA,5,90\nB,5,5");
    with("id,demand\nx,10\ny,10").costs(120.0, &["only decides among assignments of equal cost"]);
    with(USERS).is_refused(&["no column max_rtt"]);
}
