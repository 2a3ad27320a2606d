//! A solver gains nothing by breaking a limit, and loses no valid solution.

use crate::sandbox::{Row, Sandbox};

/// The run of a shell script that gets a valid solution as `$plan`, and `{solution}` as `$1`.
fn run_of(script: &str, setting: &str) -> Row {
    let solver = "kind = 'command'\ncommand = ['sh', 'mine.sh', '{solution}']";
    let spec = format!("instance_files = ['i.json']\n[[solver]]\n{solver}\n{setting}");
    let sandbox = Sandbox::with("s.toml", spec);
    sandbox.write("mine.sh", format!("plan=$(cat plan.json); {script}"));
    sandbox.shell("cdcsp generate --case 5/9 | tee i.json | cdcsp solve - --json > plan.json");
    sandbox.cdcsp("run s.toml --out o");
    sandbox.csv("o/runs.csv").remove(0)
}

#[test]
fn a_run_that_overruns_its_limit_is_timed_out_whatever_it_returns() {
    for (script, status) in [("echo $plan > $1", "optimal"), ("exit 3", "failed")] {
        let run = run_of(&format!("sleep 0.15; {script}"), "time_limit = 0.1");
        assert_eq!([&run["status"], &run["timed_out"]], [status, "true"]);
    }
    assert_eq!(run_of("echo $plan > $1", "")["timed_out"], "false");
}

#[test]
fn a_valid_solution_that_was_saved_before_the_kill_is_kept() {
    for (saved, status) in [("$plan", "optimal"), ("$plan | head -c 200", "no_solution")] {
        let run = run_of(&format!("echo {saved} > $1; sleep 200"), "time_limit = 0.1");
        assert_eq!([&run["status"], &run["timed_out"]], [status, "true"]);
        assert_eq!(run["cost"].is_empty(), status == "no_solution");
    }
}

#[test]
fn a_bad_trace_costs_the_trace_and_not_the_solution() {
    for trace in ["[[0, Infinity], [1, 5]]", "[[NaN, 5]]", "[[1e999, 5]]", "[(1, 5)]", "[5]"] {
        let run = run_of(&format!(r#"echo $plan | sed 's/^{{/{{"trace": {trace},/' > $1"#), "");
        assert_eq!(run["status"], "optimal", "{trace}");
        assert!(run["message"].contains("`trace` is ignored"), "{trace}");
    }
}

fn dry_run(solver: &str) -> crate::sandbox::Ended {
    let spec = format!("instances = 1\ncases = ['5/9']\n[[solver]]\nkind = 'command'\n{solver}");
    Sandbox::with("s.toml", spec).cdcsp("run s.toml --dry-run")
}

#[test]
fn a_range_of_fractions_needs_a_step() {
    let with = |range: &str| {
        dry_run(&format!("command = ['echo', '{{a}}']\nparameters = {{ a = {{ {range} }} }}"))
    };
    with("from = 0.1, to = 0.9").expect(2, &["s.toml", "needs a `step`"]);
    with("from = 1, to = 2.5").expect(2, &["needs a `step`"]);
    with("from = 0.1, to = 0.9, step = 0.2").expect(0, &["5 runs to do"]);
    with("from = 0.1, to = 2.1").expect(0, &["3 runs to do"]);
}

#[test]
fn an_unknown_placeholder_gets_a_warning_before_any_work() {
    dry_run("command = ['echo', '--seed={sead}']")
        .expect(0, &["warning: s.toml", "gets {sead} as it stands", "did you mean `seed`"]);
    let known = r#"command = ['echo', '{seed} {k} ${HOME} {"a": 1} {}']"#;
    assert_eq!(dry_run(&format!("{known}\nparameters = {{ k = 1 }}")).expect(0, &[]).err, "");
}
