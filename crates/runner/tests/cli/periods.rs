//! `solve` with demand by period, pair costs and a limit on sites.

use crate::sandbox::{Row, Sandbox};

/// West and East can each serve all of one period, but both are needed for the peaks at once.
const SITES: &str = "id,fixed_cost,variable_cost,max_capacity,lat,lon\nWest,100,2,10,50,8\n\
                     East,110,2,10,50,12\n";
const DEMAND: &str = "id,lat,lon,am,pm\nx,50,8.5,8,1\ny,50,11.5,2,7\n";
const HOURLY: &str = "solve --data-centers s.csv --demand d.csv";

/// With one site, B is the cheapest at 9. With two, A and C cost 4.
const COSTS: &str = ",x,y,z\nA,1,5,9\nB,4,1,4\nC,9,2,1\n";
const MEDIAN: &str = "solve --pair-costs c.csv --pair-costs-per cluster --value demand=3 --value \
                      fixed_cost=0 --value variable_cost=0";

fn hourly(sites: &str, demand: &str) -> Sandbox {
    let sandbox = Sandbox::with("s.csv", sites);
    sandbox.write("d.csv", demand);
    sandbox
}

fn cells(rows: &[Row], titles: &[&str]) -> Vec<String> {
    let line = |row: &Row| titles.iter().map(|&it| &*row[it]).collect::<Vec<_>>().join(" ");
    rows.iter().map(line).collect()
}

#[test]
fn a_plan_for_periods_shows_use_binding_periods_and_the_saving() {
    let pieces = [
        "Total cost 118.00 = fixed 100.00 + variable 18.00",
        "Peak use",
        "9.00 units on average, and 10 at most, in am. The clusters' own peaks add up to 15.",
        "1 of 2. They have room for this much more: am (0%).",
        "saves 110.00 (48.2%) over planning for the peaks, which opens 2 of the sites and costs \
         228.00.",
        "benders took",
    ];
    let sandbox = hourly(SITES, DEMAND);
    sandbox.cdcsp(&format!("{HOURLY} --plot l.svg --plot l.csv --map m.svg")).expect(0, &pieces);
    assert!(sandbox.read("l.svg").contains("West") && sandbox.read("m.svg").contains("West: 10"));
    let periods = cells(&sandbox.csv("l.csv"), &["period", "headroom", "load West"]);
    assert_eq!(periods, ["am 0.0 10.0", "pm 0.25 8.0"]);
    let quiet = sandbox.cdcsp(&format!("{HOURLY} --no-peak-comparison")).expect(0, &[]);
    assert!(!quiet.out.contains("for the peaks"));
    let pieces = ["Not proven optimal", "the sites were chosen for each cluster's peak"];
    sandbox.cdcsp(&format!("{HOURLY} --solver compact")).expect(0, &pieces);
}

#[test]
fn each_period_uses_the_nearest_sites_and_the_files_name_it() {
    let sandbox = hourly(SITES, DEMAND);
    let options = "--value must_open=1 --assignments a.csv --map m.geojson --save-instance i.json";
    sandbox.cdcsp(&format!("{HOURLY} {options} --json >o.json")).expect(0, &[]);
    let rows = cells(&sandbox.csv("a.csv"), &["period", "data_center", "user_cluster", "units"]);
    assert_eq!(rows, ["am West x 8", "am East y 2", "pm West x 1", "pm East y 7"]);
    let map: serde_json::Value = serde_json::from_str(&sandbox.read("m.geojson")).unwrap();
    let west = &map["features"][0]["properties"];
    assert_eq!((west["load"].as_f64(), west["mean_load"].as_f64()), (Some(8.0), Some(4.5)));
    sandbox.cdcsp("check i.json o.json").expect(0, &["Cost 228 "]);
    sandbox.cdcsp("solve i.json").expect(0, &["Total cost 228.00", "benders took"]);
}

#[test]
fn weights_and_minimums_count_in_every_period() {
    let sites = "id,fixed_cost,variable_cost,min_capacity,max_capacity\nA,100,2,4,10\n";
    let sandbox = hourly(sites, "id,a,b,c\nx,9,1,0\n");
    sandbox.write("w.csv", "period,weight\na,1\nb,10\nc,100\n");
    let options = "--period-weights w.csv --assignments a.csv";
    // The paid units are 9 + 10 * 4 + 100 * 4.
    sandbox
        .cdcsp(&format!("{HOURLY} {options}"))
        .expect(0, &["Total cost 998.00", "costing 860.00"]);
    let rows = cells(&sandbox.csv("a.csv"), &["user_cluster", "units", "top_up_units"]);
    assert_eq!(rows, ["x 9 0", "x 4 3", "(top-up) 4 4"]);
}

#[test]
fn a_period_that_cannot_be_served_is_named() {
    let sandbox = hourly(SITES, "id,a,b,c\nx,21,3,25\n");
    let pieces = ["infeasible in 2 of 3 periods. The worst is c, where 5 units", "x (demand 25)"];
    sandbox.cdcsp(HOURLY).expect(1, &pieces);
    let pieces = ["Left unserved in 2 of 3 periods: 2.00 units on average and 5 at most"];
    sandbox.cdcsp(&format!("{HOURLY} --value unserved_cost=1000")).expect(0, &pieces);
}

#[test]
fn a_range_of_limits_gives_a_table_a_plot_and_its_numbers() {
    let sandbox = Sandbox::with("c.csv", COSTS);
    let options = "--value max_capacity=inf --max-sites 0..9 --plot p.svg --plot p.csv";
    let pieces = ["There are 3 sites", "The least limit that works is 1."];
    sandbox.cdcsp(&format!("{MEDIAN} {options}")).expect(0, &pieces);
    let rows = cells(&sandbox.csv("p.csv"), &["max_sites", "status", "cost", "data_centers"]);
    assert_eq!(
        rows,
        ["0 infeasible  ", "1 optimal 9.0 B", "2 optimal 4.0 A; C", "3 optimal 3.0 A; B; C"]
    );
    assert!(sandbox.read("p.svg").contains("Limit on open sites"));
    sandbox
        .cdcsp(&format!("{MEDIAN} {options} --assignments a.csv"))
        .expect(2, &["need one limit"]);
    sandbox.cdcsp(&format!("{MEDIAN} --max-sites 3..1")).expect(2, &["lower end"]);
}

#[test]
fn unserved_demand_uses_up_no_site_of_the_limit_and_a_site_that_must_open_does() {
    let sandbox = Sandbox::with("c.csv", COSTS);
    let solve =
        |options: &str| sandbox.cdcsp(&format!("{MEDIAN} --value max_capacity=3 {options}"));
    solve("--max-sites 2").expect(1, &["limit of 2 on sites. The least limit that works is 3."]);
    let pieces = ["Total cost 32.00", "pair 2.00 + unserved 30.00", "2 of 3 sites are open"];
    solve("--max-sites 2 --value unserved_cost=10").expect(0, &pieces);
    sandbox.write("s.csv", "id,must_open\nA,yes\nB,\nC,\n");
    let forced = format!("{MEDIAN} --value max_capacity=inf --data-centers s.csv --max-sites");
    sandbox.cdcsp(&format!("{forced} 1")).expect(0, &["Total cost 15.00", "1 of 3 sites are open"]);
    sandbox.cdcsp(&format!("{forced} 0")).expect(1, &["The least limit that works is 1."]);
}

#[test]
fn a_price_on_travel_time_makes_a_p_median() {
    let sandbox = Sandbox::with("t.csv", "sector,clinic_1,clinic_2\nS2,30,10.5\nS1,5,20\nS3,8,9\n");
    sandbox.write("u.csv", "sector,n_patients\nS1,100\nS2,20\nS3,80\n");
    let command = "solve --user-clusters u.csv --column demand=n_patients --guarantees \
                   time_min=t.csv --pair-price time_min=1 --pair-costs-per unit --value \
                   fixed_cost=0 --value variable_cost=0 --value max_capacity=inf";
    sandbox
        .cdcsp(&format!("{command} --max-sites 1..2 --plot p.csv"))
        .expect(0, &["Mean time (min)"]);
    assert_eq!(
        cells(&sandbox.csv("p.csv"), &["cost", "mean_time_min"]),
        ["1740.0 8.7", "1350.0 6.75"]
    );
}
