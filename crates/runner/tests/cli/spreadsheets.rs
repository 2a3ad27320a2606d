//! The options of `solve` for a planner's tables. The readers have their own tests in their crate.

use crate::sandbox::{Ended, Sandbox};

const SITES: &str = "id,fixed_cost,variable_cost,min_capacity,max_capacity,latitude,longitude\
                     \nMünchen,12500.5,8.25,0,1500,48.14,11.58\nParis,20000,7.5,100,2000,48.86,2.\
                     35\n";

/// Wien reaches only München, and Lyon's limit on loss allows only Paris.
const COST: f64 = 12500.5 + 8.25 * 1200.0 + 20000.0 + 7.5 * 300.0;

fn solve(files: [impl AsRef<[u8]>; 3], options: &str) -> Ended {
    let sandbox = Sandbox::new();
    ["sites.csv", "users.csv", "loss.csv"]
        .into_iter()
        .zip(files)
        .for_each(|(name, bytes)| sandbox.write(name, bytes));
    sandbox.cdcsp(&format!(
        "solve --data-centers sites.csv --user-clusters users.csv --guarantees loss=loss.csv \
         {options}"
    ))
}

#[track_caller]
fn assert_reads(files: [impl AsRef<[u8]>; 3], options: &str) {
    assert_eq!(
        solve(files, &format!("--json {options}"))
            .expect(0, &["München", "default latency model"])
            .json()["cost"],
        COST
    );
}

#[test]
fn a_spec_and_its_member_file_may_be_in_utf_16() {
    let encode = |text: &str| -> Vec<u8> {
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let members = encode("start = 'demand+full'\r\nmembers = ['demand+full']\r\n");
    let sandbox = Sandbox::with("m.toml", members);
    let spec = "name = 'Größe'\nmembers = 'm.toml'\ncases = ['10/40']\ninstances = 1\n";
    sandbox.write("s.toml", encode(&format!("{spec}[[solver]]\nkind = 'bob'\n")));
    sandbox.cdcsp("run s.toml --dry-run").expect(0, &["Größe: 1 runs to do"]);
}

#[test]
fn an_ambiguous_number_is_refused_until_the_user_settles_it() {
    let users = "id;demand;max_latency_ms;max_loss;latitude;longitude\nWien;1.200;20;;48;16\nLyon;\
                 300;40;1;46;5\n";
    let loss = ",Wien,Lyon\nMünchen,5,2\nParis,5,1\n";
    solve([SITES, users, loss], "")
        .expect(2, &["users.csv: row 2, column 2 (demand)", "ambiguous", "--decimal-mark"]);
    let sites = SITES.replace(',', ";").replace('.', ",");
    assert_reads([&sites, users, loss], "--decimal-mark comma");
}

#[test]
fn a_saved_instance_solves_the_same_and_a_stale_plan_is_pointed_out() {
    let sandbox = Sandbox::with("s.csv", SITES.replace("Paris", "Total Energies"));
    sandbox.write("u.csv", "id,demand\nu,100\n");
    let solve = "solve --data-centers s.csv --user-clusters u.csv --save-instance i.json \
                 --assignments a.csv";
    let first = sandbox.cdcsp(solve).expect(0, &["100 units in 1 clusters"]);
    assert!(first.out.ends_with(&sandbox.cdcsp("solve i.json").out));
    sandbox.write("u.csv", "id,demand\nu,9000\n");
    sandbox.cdcsp(solve).expect(1, &["a.csv was not rewritten"]);
    sandbox.cdcsp("solve s.csv").expect(2, &["--data-centers"]);
}

#[test]
fn ids_stay_text_in_the_assignments_and_on_the_map() {
    let sandbox = Sandbox::with("s.csv", SITES.replace("Paris", "=cmd|<b>&"));
    sandbox.write("u.csv", "id,demand,latitude,longitude\n@u,3000,47,6\n");
    sandbox
        .cdcsp("solve --data-centers s.csv --user-clusters u.csv --assignments a.csv --map m.svg")
        .expect(0, &[]);
    let columns = ["data_center", "user_cluster", "units", "top_up_units"];
    let rows = sandbox.csv("a.csv").into_iter().map(|row| columns.map(|it| row[it].clone()));
    let expected = [["München", "'@u", "1000", "0"], ["'=cmd|<b>&", "'@u", "2000", "0"]];
    assert_eq!(rows.collect::<Vec<_>>(), expected);
    assert!(sandbox.read("m.svg").contains("=cmd|&lt;b&gt;&amp;: 2000"));
}

#[test]
fn a_vast_workbook_is_refused_before_it_takes_memory() {
    let sandbox = Sandbox::with("u.csv", "id,demand\nu,1\n");
    sandbox.copy("crates/formats/tests/workbooks", "w");
    for book in ["w/vast.xlsx", "w/vast.ods"] {
        let solve = format!("cdcsp solve --data-centers {book} --user-clusters u.csv");
        sandbox.shell(&format!("ulimit -v 1500000; {solve}")).expect(2, &[book, "limit"]);
    }
}

#[test]
fn a_list_of_pairs_alone_is_enough_for_a_plan() {
    let sandbox = Sandbox::with("p.csv", "from,to,time (min)\nA,B,30\nA,C,30\nB,C,50\n");
    let solve = "solve --guarantees time=p.csv --value fixed_cost=100 --value variable_cost=1 \
                 --value max_capacity=inf --value demand=10 --value max_time_h=0.5 --json";
    let cost = |options: &str, notes: &[&str]| {
        sandbox.cdcsp(&format!("{solve} {options}")).expect(0, notes).json()["cost"].clone()
    };
    assert_eq!(cost("", &["The 2 sites"]), 120.0);
    assert_eq!(cost("--symmetric time", &["The 3 sites", "converted to h"]), 130.0);
}

#[test]
fn a_refusal_names_the_option_that_settles_it() {
    let sites = SITES.replace("max_capacity", "capacity (racks)").replace("48.86,2.35", ",");
    let sandbox = Sandbox::with("s.csv", sites);
    sandbox.write("u.csv", "id,demand (kW),max_distance_km,lat,lon\nu,2,900,47,6\n");
    let mut solve = "solve --data-centers s.csv --user-clusters u.csv --json".to_owned();
    for option in [" --assume-same-units", " --skip-missing-coordinates"] {
        sandbox.cdcsp(&solve).expect(2, &[option]);
        solve += option;
    }
    assert_eq!(sandbox.cdcsp(&solve).expect(0, &["Paris"]).json()["cost"], 12500.5 + 2.0 * 8.25);
}

#[test]
fn the_layout_of_a_set_covering_file_can_be_stated_in_commands_and_specs() {
    let sandbox = Sandbox::with("c.txt", "3 3\n1 1 1\n1 2 2 3\n2 1 2\n");
    sandbox.cdcsp("solve c.txt").expect(2, &["ambiguous", "--layout rail"]);
    let solved = sandbox.cdcsp("solve c.txt --layout rail --json").expect(0, &[]);
    sandbox.write("s.json", &solved.out);
    sandbox.cdcsp("check c.txt s.json --layout rail").expect(0, &["Cost 2 "]);
    sandbox.cdcsp("export c.txt --layout scp").expect(0, &[]);
    let spec = "name = 'c'\ninstance_files = ['c.txt']\n[[solver]]\nkind = 'compact'\n";
    sandbox.write("s.toml", spec);
    sandbox.cdcsp("run s.toml --out r").expect(2, &["instance_layout"]);
    // The second run must not take the first one's result for its own.
    for (layout, cost) in [("scp", 1.0), ("rail", 2.0)] {
        sandbox.write("s.toml", format!("instance_layout = '{layout}'\n{spec}"));
        sandbox.cdcsp("run s.toml --out r").expect(0, &[]);
        assert_eq!(sandbox.csv("r/runs.csv")[0]["cost"].parse(), Ok(cost));
    }
}
