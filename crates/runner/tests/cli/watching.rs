//! `solve` while it runs.

use crate::sandbox::{Sandbox, eventually};

/// With an instance that `compact` cannot prove in minutes.
fn hard() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .cdcsp("generate --case 1500/3000 --preset edge --set minimum_load=[0.7,1.0] > i.json")
        .expect(0, &[]);
    sandbox
}

#[test]
fn progress_is_shown_and_an_interrupt_keeps_the_best_plan() {
    for options in ["", "--memory-limit-mb 2000"] {
        let sandbox = hard();
        let mut solver = sandbox
            .start(&format!("solve i.json --time-limit 600 --assignments plan.csv {options}"));
        eventually("a progress line", || {
            std::fs::read_to_string(sandbox.path("log")).is_ok_and(|log| log.contains(", gap "))
        });
        sandbox.shell(&format!("kill -INT {}", solver.id())).expect(0, &[]);
        assert_eq!(solver.wait().unwrap().code(), Some(130));
        assert!(sandbox.csv("plan.csv").len() >= 3000, "{}", sandbox.read("log"));
    }
}

#[test]
fn a_gap_ends_the_search_early() {
    let sandbox = hard();
    let solution =
        sandbox.cdcsp("solve i.json --time-limit 600 --gap 20% --json").expect(0, &[]).json();
    assert_eq!((&solution["status"], &solution["timed_out"]), (&"feasible".into(), &false.into()));
    assert!(solution["lower_bound"].as_f64().unwrap() >= 0.8 * solution["cost"].as_f64().unwrap());
    sandbox.cdcsp("solve i.json --gap 5").expect(2, &["such as 1%"]);
}

#[test]
fn any_number_of_threads_proves_the_same_cost() {
    let sandbox = Sandbox::new();
    sandbox.cdcsp("generate --case 120/600 --preset edge > i.json").expect(0, &[]);
    let costs = ["--threads 1", "--threads 3", "", "--set threads=2"].map(|options| {
        let solution = sandbox.cdcsp(&format!("solve i.json --json {options}")).json();
        assert_eq!(solution["status"], "optimal");
        solution["cost"].as_f64().unwrap()
    });
    assert!(costs.iter().all(|cost| (cost / costs[0] - 1.0).abs() <= 1e-6), "{costs:?}");
    sandbox.cdcsp("solve i.json --threads 2 --set threads=2").expect(2, &["not both"]);
    sandbox.cdcsp("solve i.json --threads 0").expect(2, &["--threads"]);
    sandbox.cdcsp("solve i.json --threads 2 --solver bob").expect(0, &["has no effect"]);
}
