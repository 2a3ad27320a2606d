//! `select-bob`, and member files.

use crate::sandbox::{Row, Sandbox};

const SMALL: &str = "instances = 60\ncases = ['10/60', '15/80']\n";

#[test]
fn bob_with_the_complementary_members_costs_what_the_report_says() {
    let sandbox = Sandbox::with("s.toml", SMALL);
    sandbox
        .cdcsp("select-bob s.toml --method complementary --max-members 2 --out o")
        .expect(0, &["keeps 2 of 49"]);
    let file: toml::Table = sandbox.read("o/members.toml").parse().unwrap();
    let origin = &file["origin"];
    assert_eq!(
        (origin["method"].as_str(), origin["alpha"].as_float(), origin["seed"].as_integer()),
        (Some("complementary"), Some(0.05), Some(2015))
    );
    assert!(origin["generator"][0].get("capacity_ratio").is_some());

    let solvers = "[[solver]]\nkind = 'compact'\n[[solver]]\nkind = 'bob'\n";
    sandbox.write("e.toml", format!("{SMALL}members = 'o/members.toml'\n{solvers}"));
    sandbox.cdcsp("run e.toml --out e").expect(0, &[]);
    let page = sandbox.read("e/report.html");
    assert!(
        file["members"].as_array().unwrap().iter().all(|it| page.contains(it.as_str().unwrap()))
    );
    let number = |row: &Row, column: &str| row[column].parse::<f64>().unwrap();
    let reported =
        sandbox.csv("o/portfolios.csv").into_iter().find(|row| row["portfolio"] == "complementary");
    let measured = number(&sandbox.csv("e/baseline.csv")[0], "difference_points_mean");
    assert!((number(&reported.unwrap(), "gap_percent_mean") - measured).abs() < 1e-9);
}

#[test]
fn a_users_solver_is_chosen_and_handed_over_to_bob() {
    let spec = "instances = 12\ncases = ['10/40']\n[[solver]]\nkind = 'compact'\n[[solver]]\nkind \
                = 'command'\nname = 'mine'\ncommand = ['cdcsp', 'solve', '-', '--json']\n";
    let sandbox = Sandbox::with("s.toml", spec);
    for method in ["paper", "complementary"] {
        sandbox
            .cdcsp(&format!("select-bob s.toml --method {method} --out o"))
            .expect(0, &["keeps 1 of 50 candidates: mine", "under the same names: mine"]);
    }
    sandbox.write("e.toml", format!("members = 'o/members.toml'\n{spec}[[solver]]\nkind = 'bob'"));
    sandbox.cdcsp("run e.toml --out e").expect(0, &["bob runs mine"]);
    assert!(sandbox.csv("e/summary.csv").iter().all(|row| row["ratio_mean"] == "1.0"));
    sandbox
        .shell("cdcsp generate --case 5/9 | cdcsp solve - --solver bob --members o/members.toml")
        .expect(0, &["`bob` runs without mine"]);
}

#[test]
fn each_generator_setting_uses_its_own_members() {
    let generators = "instances = 20\ncases = ['10/60']\n[[generator]]\nname = \
                      'near'\n[[generator]]\nname = 'far'\nrequirements_ms = [100]\n";
    let sandbox = Sandbox::with("s.toml", format!("{generators}[selection]\nper_generator = true"));
    sandbox.cdcsp("select-bob s.toml --out o").expect(0, &[]);
    let starts = sandbox.csv("o/members_by_generator.csv");
    assert_ne!(starts[0]["start"], starts[1]["start"]);
    let solvers = "[[solver]]\nkind = 'priority'\n[[solver]]\nkind = 'priority'\nname = \
                   'any'\nheuristic = 'all'";
    sandbox.write("e.toml", format!("members = 'o/members.toml'\n{generators}{solvers}"));
    sandbox.cdcsp("run e.toml --out e").expect(0, &[]);
    for row in starts {
        let costs = |solver: &str| {
            let runs = sandbox
                .costs("e")
                .into_iter()
                .filter(|run| run[0].ends_with(&row["setting"]) && run[2] == solver);
            runs.map(|run| run[4].clone()).collect::<Vec<_>>()
        };
        assert_eq!(
            (costs("priority").len(), costs("priority")),
            (20, costs(&format!("any[heuristic={}]", row["start"])))
        );
    }
}

#[test]
fn every_shipped_spec_runs_from_a_copy_elsewhere() {
    let specs = std::fs::read_dir(crate::sandbox::project("experiments")).unwrap();
    for name in specs.map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
        if name.ends_with(".toml") && !name.starts_with("members") {
            let sandbox = Sandbox::new();
            sandbox.copy(&format!("experiments/{name}"), &name);
            sandbox.cdcsp(&format!("run {name} --dry-run")).expect(0, &["runs to do"]);
        }
    }
}
