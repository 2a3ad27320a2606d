//! Matrices and lists of pairs.

use crate::support::{SITES, Tables, USERS};

fn with_latencies(users: &str, latencies: &str) -> Tables {
    Tables::new(SITES, users).pairs("latency_ms", latencies)
}

#[test]
fn latencies_read_the_same_in_every_shape_and_unit() {
    for latencies in [
        "site,x,y\nA,1,80\nB,15,1",
        ",A,B\nx,1,15\ny,80,1",
        "Latencies,as measured,in May\nSite(s),x,y\nA,1,80\nB,15,1",
        "site,z,x,remark,y\nC,1,1,new,1\nA,1,1,old,80\nB,1,15,,1",
        "site,x,y\nA,1,\nB,15,1",
        "site,x,y\nA,1 ms,n/a\nB,15ms,1",
        "site,x,y\nA,1,inf\nB,0.02 s,1",
        "RTT (s),x,y\nA,0.001,0.08\nB,0.015,0.001",
        "from,to,ms\nA,x,1\nA,y,80\nB,x,15\nB,y,1",
        "Pings\nseconds;day;user;via\n0,001;Mo;x;A\n0,08;Mo;y;A\n0,02;Tu;x;B\n0,001;Tu;y;B\n\
         1;Mo;z;C",
        "from,to,ms\nA,x,1\nB,x,15\nB,y,1",
        "from,to,ms\nA,x,1\nA,y,2\nA,y,80\nB,x,15\nB,y,1",
    ] {
        with_latencies(USERS, latencies).costs(920.0, &[]);
    }
    let seconds = "id,demand,Max latency (s)\nx,10,0.02\ny,10,20 ms\n";
    with_latencies(seconds, "site,x,y\nA,1,80\nB,15,1").costs(920.0, &[]);
    with_latencies(USERS, "site,x,y\nA,1,8 km\nB,15,1").is_refused(&["it is in km, where ms"]);
    let several = "from,to,min,avg\nA,x,1,1\nA,y,1,80\nB,x,1,15\nB,y,1,1";
    with_latencies(USERS, several).is_refused(&["--column latency_ms=TITLE"]);
    with_latencies(USERS, several).column("latency_ms", "avg").costs(920.0, &[]);
}

#[test]
fn where_ids_fit_both_ways_the_axis_is_named_and_can_be_flipped() {
    let users = USERS.replace("\nx", "\nA").replace("\ny", "\nB");
    let with_corner = |corner| with_latencies(&users, &format!("{corner},A,B\nA,1,15\nB,80,1"));
    with_corner("").costs(120.0, &["taken to be the rows"]);
    with_corner("").with(|it| it.transposed = vec!["latency_ms".into()]).costs(920.0, &["columns"]);
    with_corner("user cluster \\ data center").costs(920.0, &["corner cell"]);
    with_latencies(&users, "Source,A,B\nA,,85\nB,87,").costs(1020.0, &["itself was read as 0"]);
    with_latencies(USERS, ",x,y\nA,0,0\nB,9,9").costs(120.0, &["every value for A is 0"]);
}

#[test]
fn a_matrix_without_effect_is_pointed_out() {
    Tables::new(SITES, "id,demand,max_cost\nx,20,")
        .pairs("cost", ",x\nA,9\nB,1")
        .costs(120.0, &["no effect", "--pair-price"]);
}

#[test]
fn a_minimum_rules_out_the_pairs_below_it() {
    Tables::new(SITES, "id,demand,min_bandwidth\nx,10,1 Gbps")
        .pairs("bandwidth", ",x\nA,900 Mbps\nB,1000 Mbps")
        .costs(910.0, &[]);
}
