//! Runs that invite a wrong conclusion.

use serde_json::json;

use crate::sandbox::{Row, Sandbox};

/// So many instances for `pick.sh`, in which site 9 costs `dearest` and site 0 about 100.
fn instances(count: usize, dearest: f64) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy("crates/runner/tests/cli/pick.sh", "pick.sh");
    for number in 0..count {
        let site = |site: u8| {
            let cost = if site == 9 { dearest } else { 100.0 + 10.0 * f64::from(site) };
            let cost = cost + number as f64 / 1000.0;
            let id = format!("s{site}");
            json!({"id": id, "fixed_cost": cost, "variable_cost": 0, "max_capacity": 1})
        };
        let sites: Vec<_> = (0..10).map(site).collect();
        let clusters = [json!({"id": format!("u{number}"), "demand": 1})];
        let instance = json!({"data_centers": sites, "user_clusters": clusters});
        sandbox.write(&format!("{number}.json"), instance.to_string());
    }
    sandbox
}

fn picker(name: &str, mode: &str) -> String {
    format!(
        "[[solver]]\nkind = 'command'\nname = '{name}'\ndepends = []\ncommand = ['bash', \
         'pick.sh', '{mode}', '{{seed}}']\n"
    )
}

fn spec(count: usize, solvers: &str) -> String {
    let files: Vec<String> = (0..count).map(|number| format!("{number}.json")).collect();
    format!("instance_files = {files:?}\n[[solver]]\nkind = 'compact'\n{solvers}")
}

/// The row of the solver `mine` over all cases.
fn compare(sandbox: &Sandbox, earlier: &str, later: &str) -> Row {
    let file = format!("{earlier}-{later}.csv");
    sandbox.cdcsp(&format!("compare {earlier} {later} --csv {file}")).expect(0, &[]);
    sandbox.csv(&file).into_iter().find(|row| row["solver"] == "mine").unwrap()
}

#[test]
fn crashing_on_dear_runs_is_worse() {
    let sandbox = instances(20, 190.0);
    for (mode, status) in [("noise", 0), ("crash-if-dear", 1)] {
        sandbox.write("s.toml", spec(20, &(picker("mine", mode) + "repetitions = 5")));
        sandbox.cdcsp(&format!("run s.toml --out {mode}")).expect(status, &[]);
    }
    assert_eq!(compare(&sandbox, "noise", "crash-if-dear")["cost_verdict"], "worse");
    assert_eq!(compare(&sandbox, "crash-if-dear", "noise")["cost_verdict"], "better");
}

#[test]
fn equal_means_are_unclear_in_both_directions() {
    let sandbox = instances(150, 190.0);
    for mode in ["even", "odd"] {
        sandbox.write("s.toml", spec(150, &picker("mine", mode)));
        sandbox.cdcsp(&format!("run s.toml --out {mode}")).expect(0, &[]);
    }
    for row in [compare(&sandbox, "even", "odd"), compare(&sandbox, "odd", "even")] {
        assert_eq!([&row["cost_verdict"], &row["wins"], &row["losses"]], ["unclear", "75", "75"]);
        assert!(row["cost_percent_mean"].parse::<f64>().unwrap().abs() < 0.01);
    }
}

fn tabu(iterations: usize, others: &[&str]) -> String {
    let others = others.iter().map(|kind| format!("[[solver]]\nkind = '{kind}'\n"));
    format!(
        "instances = 30\ncases = ['10/150', '20/300']\n{}[[solver]]\nkind = 'tabu'\nname = \
         'mine'\niterations = {iterations}",
        others.collect::<String>()
    )
}

#[test]
fn solvers_that_tie_everywhere_do_not_hide_a_gain() {
    let sandbox = Sandbox::new();
    for iterations in [5, 20] {
        sandbox.write("s.toml", tabu(iterations, &["compact", "bob", "hybrid", "priority"]));
        sandbox.cdcsp(&format!("run s.toml --out {iterations}")).expect(0, &[]);
    }
    let row = compare(&sandbox, "5", "20");
    assert_eq!([&row["cost_verdict"], &row["losses"]], ["better", "0"]);
    assert_eq!(row["cost_p_holm"], row["cost_p"]);
}

/// The later folder is a copy from a machine that takes three times as long for everything.
#[test]
fn a_slower_machine_gives_no_verdict_on_time() {
    for (others, verdict) in [(&["bob", "priority"][..], "unclear"), (&[], "not tested")] {
        let sandbox = Sandbox::with("s.toml", tabu(5, others));
        sandbox.shell("cdcsp run s.toml --out a; cp -R a b").expect(0, &[]);
        let slowed = |(line, number): (&str, u32)| {
            let mut record: serde_json::Value = serde_json::from_str(line).unwrap();
            let factor = 3.0 + 0.01 * f64::from(number % 7);
            match record["cpu_seconds"].as_f64() {
                Some(seconds) => record["cpu_seconds"] = (factor * seconds).into(),
                None => record["invocation"] = "00000000000000ab".into(),
            }
            format!("{record}\n")
        };
        let journal = sandbox.read("a/runs/all.jsonl");
        sandbox.write("b/runs/all.jsonl", journal.lines().zip(0..).map(slowed).collect::<String>());
        let row = compare(&sandbox, "a", "b");
        assert_eq!([&row["cost_verdict"], &row["time_verdict"]], ["same", verdict]);
    }
}

#[test]
fn a_winner_that_solves_everything_beats_a_default_that_mostly_fails() {
    let sandbox = instances(60, 190.0);
    let sweep = picker("mine", "{mode}") + "parameters = { mode = ['steady', 'noise'] }";
    let solvers = picker("default", "fragile") + &sweep;
    sandbox.write("s.toml", format!("baseline = 'default'\n{}", spec(60, &solvers)));
    sandbox.cdcsp("tune s.toml --out o").expect(1, &["Use mode=steady. It is better"]);
    assert_eq!(sandbox.csv("o/holdout.csv").pop().unwrap()["verdict"], "better than the default");
}

fn with_a_flaky_solver() -> Sandbox {
    let sandbox = Sandbox::with(
        "s.toml",
        "instances = 20\ncases = ['10/150']\n[[solver]]\nkind = 'compact'\n[[solver]]\nkind = \
         'priority'\nheuristic = ['buffer+sunk', 'capacity+half']\n[[solver]]\nkind = \
         'command'\nname = 'flaky'\ncommand = ['bash', 'flaky.sh', '{seed}']\nrepetitions = \
         4\n[[figure]]\nkind = 'convergence'\nname = 'curve'",
    );
    sandbox.write("flaky.sh", "(( $1 % 4 == 0 )) && cdcsp solve - --json");
    sandbox
}

#[test]
fn neither_selection_trusts_a_solver_that_mostly_crashes() {
    let sandbox = with_a_flaky_solver();
    for method in ["paper", "complementary"] {
        let command = format!("select-bob s.toml --method {method} --out o");
        sandbox.cdcsp(&command).expect(1, &["count against them: flaky"]);
        assert!(!sandbox.read("o/members.toml").contains("flaky"));
        assert_eq!(sandbox.csv("o/standings.csv").pop().unwrap()["heuristic"], "flaky");
    }
}

#[test]
fn crashes_show_in_the_convergence_figure() {
    let sandbox = with_a_flaky_solver();
    sandbox.cdcsp("run s.toml --out o").expect(1, &["flaky has no solution in 60 of its 80 runs"]);
    assert!(sandbox.read("o/figures/curve.svg").contains("counts as a cost ratio of 10"));
    let points = sandbox.csv("o/figures/curve.csv");
    let last = points.iter().rfind(|point| point["series"] == "flaky").unwrap();
    assert!(last["y"].parse::<f64>().unwrap() > 500.0, "{last:?}");
}

#[test]
fn nine_losses_of_very_different_sizes_are_a_verdict_and_one_loss_is_none() {
    let sandbox = instances(9, 5000.0);
    let solvers = picker("good", "best") + &picker("poor", "heavy");
    for (count, words) in [(9, "rank test"), (1, "Nothing was tested")] {
        sandbox.write("s.toml", spec(count, &solvers));
        let said = sandbox.cdcsp(&format!("run s.toml --out {count}")).expect(0, &[words]);
        assert_eq!(said.out.contains("clearly cheaper than poor (9 wins"), count == 9, "{said:?}");
    }
}

#[test]
fn the_profile_of_time_counts_no_time_out_as_solved() {
    let sandbox = instances(2, 190.0);
    let late = "[[solver]]\nkind = 'command'\nname = 'late'\ntime_limit = 0.1\ncommand = ['bash', \
                '-c', 'sleep 0.15; bash pick.sh best']\n";
    let figure = "[[figure]]\nkind = 'time-profile'\nname = 'profile'";
    sandbox.write("s.toml", spec(2, &format!("{late}{figure}")));
    sandbox.cdcsp("run s.toml --out o").expect(0, &["2 timed out"]);
    let points = sandbox.csv("o/figures/profile.csv");
    assert!(!points.is_empty() && points.iter().all(|point| point["series"] == "compact"));
}

#[test]
fn a_solver_that_is_added_later_gets_no_verdict_on_time() {
    let sandbox = Sandbox::with("s.toml", tabu(5, &["compact"]));
    sandbox.cdcsp("run s.toml --out o").expect(0, &["The fastest is"]);
    sandbox.write("s.toml", tabu(5, &["compact", "priority"]));
    sandbox
        .cdcsp("run s.toml --out o")
        .expect(0, &["No solver is named the fastest", "new folder"]);
}

#[test]
fn costs_count_where_the_reference_fails() {
    let sandbox = instances(60, 190.0);
    let sweep = picker("mine", "{mode}") + "parameters = { mode = ['steady', 'best'] }";
    let files = spec(60, "").lines().next().unwrap().to_owned();
    let default = "[[solver]]\nkind = 'command'\nname = 'default'\ncommand = ['false']\n";
    let top = "reference = 'default'\nbaseline = 'default'";
    sandbox.write("s.toml", format!("{top}\n{files}\n{default}{sweep}"));
    sandbox.cdcsp("tune s.toml --out o").expect(1, &["Use mode=best"]);
}
