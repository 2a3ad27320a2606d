//! Solvers that are made of other solvers.

use crate::sandbox::{Row, Sandbox};

const TOP: &str = "instances = 6\ncases = ['12/60']\n[[solver]]\nkind = 'compact'\n";
/// Its cost depends on its seed.
const DICE: &str =
    "[[solver]]\nkind = 'command'\nname = 'dice'\ncommand = ['bash', 'dice.sh', '{seed}']\n";

fn with(solvers: &str) -> Sandbox {
    let sandbox = Sandbox::with("s.toml", format!("{TOP}{solvers}"));
    sandbox.copy("crates/runner/tests/cli/dice.sh", "dice.sh");
    sandbox
}

fn runs_of(sandbox: &Sandbox, solver: &str) -> Vec<Row> {
    let mut runs = sandbox.csv("o/runs.csv");
    runs.retain(|run| run["solver"] == solver);
    assert!(!runs.is_empty(), "{solver}");
    runs
}

fn numbers(sandbox: &Sandbox, solver: &str, column: &str) -> Vec<f64> {
    runs_of(sandbox, solver).iter().map(|run| run[column].parse().unwrap()).collect()
}

#[test]
fn bob_costs_what_its_cheapest_member_does_with_the_same_seed() {
    let sandbox = with(&format!(
        "{DICE}repetitions = 2\n[[solver]]\nkind = 'priority'\nheuristic = \
         'demand+half'\nrepetitions = 2\n[[solver]]\nkind = 'bob'\nmembers = ['dice', \
         'demand+half']\nrepetitions = 2"
    ));
    sandbox.cdcsp("run s.toml --out o").expect(0, &["The time of bob", "start-up"]);
    let [dice, priority, bob] = ["dice", "priority", "bob"].map(|it| numbers(&sandbox, it, "cost"));
    let cheapest: Vec<f64> = dice.iter().zip(&priority).map(|(a, b)| a.min(*b)).collect();
    assert!(bob == cheapest && bob != dice && bob != priority);
    sandbox
        .shell("echo >> dice.sh; cdcsp run s.toml --out o --dry-run")
        .expect(0, &[": 24 runs to do"]);
}

#[test]
fn a_member_that_fails_is_named_and_a_proof_is_passed_on() {
    let sandbox = with(
        "[[solver]]\nkind = 'command'\nname = 'broken'\ncommand = ['false']\n[[solver]]\nkind = \
         'bob'\nmembers = ['broken', 'compact']",
    );
    sandbox.cdcsp("run s.toml --out o").expect(1, &[]);
    for run in runs_of(&sandbox, "bob") {
        assert_eq!([&run["status"], &run["cost_ratio"]], ["optimal", "1.0"]);
        assert!(run["message"].starts_with("broken gave no solution"), "{run:?}");
    }
}

#[test]
fn members_share_the_time_limit_and_a_heuristic_always_runs() {
    let sandbox = with(
        "[[solver]]\nkind = 'command'\nname = 'slow'\ncommand = ['sleep', '0.2']\n[[solver]]\nkind \
         = 'bob'\nmembers = ['slow', 'compact', 'demand+half']\ntime_limit = 0.1",
    );
    sandbox.cdcsp("run s.toml --out o").expect(1, &[]);
    for run in runs_of(&sandbox, "bob") {
        assert_eq!([&run["status"], &run["timed_out"]], ["feasible", "true"]);
    }
}

/// With no iterations, tabu search returns what it starts from.
#[test]
fn a_solver_starts_from_its_initial_solvers_plan_and_pays_its_time() {
    for limit in ["", "memory_limit_mb = 500"] {
        let sandbox = with(&format!(
            "[[solver]]\nkind = 'command'\nname = 'slow'\ncommand = ['sh', '-c', 'sleep 0.05; \
             cdcsp solve - --json']\n[[solver]]\nkind = 'tabu'\niterations = 0\ninitial = ['slow', \
             'demand+half']\n{limit}"
        ));
        sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
        let ratios = |solver| numbers(&sandbox, solver, "cost_ratio");
        assert_eq!(ratios("tabu[initial=slow]"), [1.0; 6]);
        assert_ne!(ratios("tabu[initial=demand+half]"), [1.0; 6]);
        assert!(
            numbers(&sandbox, "tabu[initial=slow]", "wall_seconds").iter().all(|&it| it > 0.05)
        );
    }
}

#[test]
fn a_solver_fails_with_its_initial_solver() {
    let sandbox = with(
        "[[solver]]\nkind = 'command'\nname = 'broken'\ncommand = ['false']\n[[solver]]\nkind = \
         'hybrid'\ninitial = 'broken'",
    );
    sandbox.cdcsp("run s.toml --out o").expect(1, &[]);
    let run = &runs_of(&sandbox, "hybrid")[0];
    assert!(run["status"] == "failed" && run["message"].starts_with("broken gave no"), "{run:?}");
}

#[test]
fn solve_takes_a_kind_or_a_heuristic_as_a_part() {
    let sandbox = Sandbox::new();
    let cost = |options: &str| {
        let command = format!("cdcsp generate --case 12/60 | cdcsp solve - --json {options}");
        sandbox.shell(&command).expect(0, &[]).json()["cost"].as_f64().unwrap()
    };
    let idle = "--solver tabu --set iterations=0 --set initial=";
    assert_eq!(cost(&format!("{idle}compact")), cost(""));
    assert_eq!(
        cost(&format!("{idle}demand+half")),
        cost("--solver priority --set heuristic=demand+half")
    );
}

#[test]
fn a_wrong_name_or_a_circle_is_refused_with_its_place() {
    let tabu =
        |name: &str, rest: &str| format!("[[solver]]\nkind = 'tabu'\nname = '{name}'\n{rest}\n");
    let bob = |rest: &str| format!("[[solver]]\nkind = 'bob'\n{rest}\n");
    for (solvers, words) in [
        (tabu("a", "initial = 'compat'"), "did you mean `compact`"),
        (tabu("a", "initial = 3"), "the name of a solver"),
        (tabu("a", "initial = 'b'") + &tabu("b", "initial = 'a'"), "a uses b uses a"),
        (tabu("a", "list_size = [1, 2]") + &bob("members = ['a']"), "a[list_size=1]"),
        (bob("members = ['bufer+sunk']"), "buffer"),
        (bob("members = ['compact']\nparallel = true"), "only priority heuristics"),
    ] {
        with(&solvers).cdcsp("run s.toml --dry-run").expect(2, &["s.toml", words]);
    }
}
