//! The kind `python`. Each test needs the package cdcsp, which scripts/test installs.

use itertools::Itertools;

use crate::sandbox::{Row, Sandbox, eventually};

/// `settings` stand at the top. Each solver is a function of `mine.py`, and further keys.
fn spec(settings: &str, solvers: &[(&str, &str)]) -> String {
    let table = |(name, keys): &(&str, &str)| {
        format!("[[solver]]\nkind = 'python'\nname = '{name}'\nfunction = 'mine:{name}'\n{keys}\n")
    };
    let tables: String = solvers.iter().map(table).collect();
    format!("cases = ['5/9']\n{settings}\n[[solver]]\nkind = 'compact'\n{tables}")
}

fn sandbox(settings: &str, solvers: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with("s.toml", spec(settings, solvers));
    sandbox.copy("crates/runner/tests/cli/functions.py", "mine.py");
    sandbox
}

fn runs(sandbox: &Sandbox, solver: &str) -> Vec<Row> {
    sandbox.csv("o/runs.csv").into_iter().filter(|run| run["solver"] == solver).collect()
}

fn number(run: &Row, column: &str) -> f64 {
    run[column].parse().unwrap()
}

#[test]
#[ignore = "needs the Python package"]
fn each_kind_of_misbehaviour_costs_one_run_and_records_its_cause() {
    let (limit, memory) = ("time_limit = 0.2", "memory_limit_mb = 150");
    let solvers = [
        ("optimal", "", "optimal", ""),
        ("assigns", "", "feasible", ""),
        ("only_reports", "", "feasible", ""),
        ("reports_forever", limit, "feasible", ""),
        ("reports_and_hangs", limit, "feasible", "the best plan that it had reported"),
        ("hangs", limit, "no_solution", "overran the time limit"),
        ("returns_nothing", "", "no_solution", "function returned None"),
        ("raises", "", "failed", "ZeroDivisionError: division by zero; at mine.py, line"),
        ("exits", "", "failed", "SystemExit: 3"),
        ("crashes", "", "failed", "SIGSEGV"),
        ("hogs", memory, "failed", "exceeded the memory limit of 150 MB"),
        ("spikes", memory, "failed", "exceeded the memory limit of 150 MB"),
        ("invalid", "", "failed", "the checker rejects its solution: Eq. 2"),
        ("rubbish", "", "failed", "what it returned is no plan"),
        ("denies", "", "failed", "calls a feasible instance infeasible"),
        ("solves_another", "", "feasible", ""),
    ];
    let sandbox = sandbox("instances = 2", &solvers.map(|(name, keys, ..)| (name, keys)));
    sandbox.shell("mkdir tmp; TMPDIR=$PWD/tmp cdcsp run s.toml --out o").expect(1, &["16 failed"]);
    for (name, keys, status, cause) in solvers {
        assert_eq!(runs(&sandbox, name).len(), 2);
        for run in runs(&sandbox, name) {
            assert!(run["status"] == status && run["message"].contains(cause), "{run:?}");
            assert_eq!(run["timed_out"] == "true", keys == limit, "{run:?}");
        }
    }
    let costs = |name| runs(&sandbox, name).iter().map(|run| run["cost"].clone()).collect_vec();
    for name in ["optimal", "assigns", "only_reports", "reports_and_hangs"] {
        assert_eq!(costs(name), costs("compact"), "{name}");
    }
    assert!(!sandbox.has_survivors());
    assert_eq!(sandbox.shell("ls tmp").out, "");
    assert!(!sandbox.read("o/report.html").contains("start-up"));
}

#[test]
#[ignore = "needs the Python package"]
fn a_worker_persists_and_no_run_sees_what_another_left() {
    let keys = "repetitions = 3\nparameters = { word = ['a', 'b'] }";
    let sandbox = sandbox("instances = 2", &[("meddles", keys)]);
    sandbox.cdcsp("run s.toml --out o --jobs 1").expect(0, &[]);
    let (first, second) = (runs(&sandbox, "meddles[word=a]"), runs(&sandbox, "meddles[word=b]"));
    let all = || first.iter().chain(&second);
    assert_eq!(all().map(|run| &run["process"]).unique().count(), 1);
    assert_eq!(all().map(|run| number(run, "calls")).reduce(f64::max), Some(12.0));
    assert!(all().all(|run| number(run, "own_seed") == number(run, "derived_seed")));
    assert!(first.iter().all(|run| run["stderr"] == "a"));
    // Both settings get the same seeds, and so the same global random numbers.
    let draws = |runs: &[Row]| runs.iter().map(|run| run["draw"].clone()).collect_vec();
    assert!(draws(&first) == draws(&second) && draws(&first).iter().all_unique());
}

#[test]
#[ignore = "needs the Python package"]
fn the_clock_covers_the_call_and_its_children_and_nothing_before() {
    let solvers = [("burns", ""), ("burns_in_a_child", ""), ("leaves_a_child", "")];
    let sandbox = sandbox("instances = 2", &solvers);
    sandbox.write("mine.py", sandbox.read("mine.py") + "\nburn(1.0)\n");
    sandbox.cdcsp("run s.toml --out o --jobs 1").expect(0, &[]);
    // Each burns 0.2 s by its own CPU clock, so a busy machine changes nothing.
    for run in solvers.iter().flat_map(|(name, _)| runs(&sandbox, name)) {
        assert!((0.2..1.0).contains(&number(&run, "cpu_seconds")), "{run:?}");
    }
    assert!(!sandbox.has_survivors());
    let journal = sandbox.read("o/runs/all.jsonl");
    let records = journal.lines().map(|it| serde_json::from_str::<serde_json::Value>(it).unwrap());
    let is_burns = |trace: &serde_json::Value| {
        let seconds = |step: usize| trace[step][0].as_f64().unwrap_or(-1.0);
        (0.0..0.2).contains(&seconds(0)) && seconds(1) >= 0.2
    };
    assert_eq!(records.filter(|record| is_burns(&record["trace"])).count(), 2);
}

#[test]
#[ignore = "needs the Python package"]
fn runs_go_stale_by_the_modules_that_were_imported_and_by_no_others() {
    let sandbox = Sandbox::with(
        "specs/mine.py",
        "import sys, time, cdcsp\nsys.path.insert(0, '../lib')\nimport early\n\
         def solve(instance, run):\n    import late\n    return cdcsp.solve(instance)\n\
         def hangs(instance, run):\n    import killed\n    time.sleep(100)\n",
    );
    let bob = "[[solver]]\nkind = 'bob'\nmembers = ['solve', 'buffer+sunk']";
    let text = spec("instances = 1", &[("solve", bob), ("hangs", "time_limit = 0.1")]);
    sandbox.write("specs/s.toml", text);
    for module in ["early", "late", "killed", "unused"] {
        sandbox.write(&format!("lib/{module}.py"), "");
    }
    let run = |pieces: &[&str]| sandbox.cdcsp("run specs/s.toml --out o").expect(1, pieces);
    let pending =
        |pieces: &[&str]| sandbox.cdcsp("run specs/s.toml --out o --dry-run").expect(0, pieces);
    run(&["4 runs to do"]);
    sandbox.write("specs/plot.py", "x = 1");
    sandbox.write("lib/unused.py", "x = 1");
    pending(&[": 0 runs to do"]);
    for (module, pieces) in [
        ("early", ["3 runs to do", "solve, bob, hangs are stale: early.py was edited"]),
        ("late", ["2 runs to do", "solve, bob are stale: late.py has changed"]),
        ("killed", ["1 runs to do", "hangs are stale: killed.py has changed"]),
    ] {
        sandbox.write(&format!("lib/{module}.py"), "x = 1");
        pending(&pieces);
        sandbox.write(&format!("lib/{module}.py"), "");
        pending(&[": 0 runs to do"]);
    }
    // A module that could not be imported counts too.
    sandbox.write("lib/late.py", "x = (");
    run(&["2 runs to do", "1 failed"]);
    pending(&[": 0 runs to do"]);
    sandbox.write("lib/late.py", "x = 2");
    sandbox.cdcsp("run specs/s.toml --out other").expect(1, &[]);
    sandbox.cdcsp("merge o other").expect(2, &["different versions of the module late.py"]);
    run(&["2 runs to do"]);
    assert_eq!(runs(&sandbox, "solve")[0]["status"], "optimal");
    // The whole project may move, and a file of the same name may come to hide a module.
    sandbox.shell("mkdir moved; mv specs lib o moved").expect(0, &[]);
    let moved = "cd moved; cdcsp run specs/s.toml --out o --dry-run";
    sandbox.shell(moved).expect(0, &[": 0 runs to do"]);
    sandbox
        .shell(&format!("rm moved/lib/late.py; echo > moved/specs/late.py; {moved}"))
        .expect(0, &["2 runs to do"]);
}

#[test]
#[ignore = "needs the Python package"]
fn a_module_that_changes_in_mid_experiment_stops_it() {
    let sandbox = sandbox("instances = 1", &[("edits_a_module", "")]);
    sandbox.write("late.py", "");
    sandbox.cdcsp("run s.toml --out o").expect(2, &["late.py changed while the experiment"]);
    assert!(sandbox.read("o/runs/all.jsonl").matches("\"status\"").count() <= 1);
}

#[test]
#[ignore = "needs the Python package"]
fn nothing_outlives_a_parent_that_is_killed() {
    let sandbox = sandbox("instances = 1", &[("hangs", "")]);
    let mut parent = sandbox.start("run s.toml --out o");
    eventually("the call", || sandbox.path("pids").exists() && sandbox.has_survivors());
    parent.kill().and_then(|()| parent.wait()).unwrap();
    eventually("the end of the worker", || !sandbox.has_survivors());
}

#[test]
#[ignore = "needs the Python package"]
fn a_function_that_cannot_work_is_refused_before_any_run() {
    let sandbox = sandbox("", &[]);
    sandbox.write("broken.py", "import no_such_library");
    sandbox.shell("python3 -m venv --without-pip bare").expect(0, &[]);
    for (keys, message) in [
        ("", "such as \"mine:solve\""),
        ("function = 'mine'", "such as \"mine:solve\""),
        ("function = 'yours:solve'", "No module named 'yours'"),
        ("function = 'mine:solve'", "mine.py has no 'solve'"),
        ("function = 'broken.py:solve'", "No module named 'no_such_library'; at broken.py, line 1"),
        ("function = 'mine:burn'", "must take (instance, run)"),
        ("function = 'mine:meddles'", "no default for `word`"),
        ("function = 'mine:meddles'\nparameters.wort = 1", "did you mean `word`"),
        ("function = 'mine:optimal'\ndepends = ['gone.txt']", "cannot read gone.txt"),
        ("function = 'mine:optimal'\ninterpreter = 'no-such-python'", "cannot be started"),
        ("function = 'mine:optimal'\ninterpreter = 'bare/bin/python'", "-m pip install"),
    ] {
        sandbox
            .write("s.toml", spec("instances = 1", &[]) + "[[solver]]\nkind = 'python'\n" + keys);
        sandbox.cdcsp("run s.toml --out o").expect(2, &[message]);
        assert!(!sandbox.path("o").exists());
    }
}

#[test]
#[ignore = "needs the Python package"]
fn the_package_and_the_command_line_give_the_same_plans() {
    let sandbox = sandbox("", &[]);
    sandbox.shell("cdcsp generate --case 20/300 --seed 7 --preset edge > i.json").expect(0, &[]);
    for solver in ["compact", "hybrid", "tabu", "bob", "priority"] {
        let script = format!(
            "import cdcsp; instance = cdcsp.generate('20/300', seed=7, preset='edge'); \
             print(cdcsp.solve(instance, '{solver}').to_json())"
        );
        let ours = sandbox.shell(&format!("python3 -c \"{script}\"")).expect(0, &[]).json();
        let theirs = sandbox.cdcsp(&format!("solve i.json --json --solver {solver}")).json();
        assert_eq!(
            (&ours["cost"], &ours["assignments"]),
            (&theirs["cost"], &theirs["assignments"])
        );
    }
    let command = "solve i.json --solver python --set function=mine:optimal";
    sandbox.cdcsp(command).expect(0, &["Proven optimal"]);
}
