//! Experiments and commands on instances with periods, pair costs and a site limit.

use crate::sandbox::{Row, Sandbox};

/// The optimum opens only `a`, and costs 190. The peaks need both sites.
const INSTANCE: &str = r#"{
    "format": 2,
    "periods": [{"id": "day", "weight": 2}, {"id": "night", "weight": 0.5}],
    "pair_costs": [[1, 4], [7, 0.5]],
    "data_centers": [
        {"id": "a", "fixed_cost": 100, "variable_cost": 2, "min_capacity": 8, "max_capacity": 12},
        {"id": "b", "fixed_cost": 90, "variable_cost": 3, "max_capacity": 8}],
    "user_clusters": [{"id": "office", "demand": [10, 0]}, {"id": "home", "demand": [1, 5]}]}"#;

/// With both sites, `b` serves the homes. The day costs 30 + 3.5. The night costs 17.5, and 16 for
/// the minimum of `a`.
const COST_OF_BOTH: f64 = 190.0 + 2.0 * 33.5 + 0.5 * (16.0 + 17.5);

fn with_limit(limit: usize) -> String {
    INSTANCE.replace("\"format\": 2,", &format!("\"format\": 2, \"max_open\": {limit},"))
}

fn run_of(sandbox: &Sandbox, solver: &str) -> Row {
    sandbox.csv("o/runs.csv").into_iter().find(|run| run["solver"] == solver).unwrap()
}

fn status_and_cost(run: &Row) -> (&str, Option<f64>) {
    (&run["status"], run["cost"].parse().ok())
}

#[test]
fn a_solver_for_the_peaks_is_never_taken_for_the_optimum() {
    let sandbox = Sandbox::with("i.json", INSTANCE);
    let solvers = ["compact", "relaxed", "tabu", "benders", "exact"];
    let tables: String = solvers.map(|kind| format!("[[solver]]\nkind = '{kind}'\n")).concat();
    sandbox.write("s.toml", format!("instance_files = ['i.json']\n{tables}"));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    for solver in ["compact", "relaxed", "tabu"] {
        let run = run_of(&sandbox, solver);
        assert_eq!(status_and_cost(&run), ("feasible", Some(COST_OF_BOTH)));
        assert_eq!(run["cost_ratio"].parse::<f64>().unwrap(), COST_OF_BOTH / 190.0);
        assert!(run["lower_bound"].is_empty() && run["message"].contains("each cluster's peak"));
    }
    for solver in ["benders", "exact"] {
        assert_eq!(status_and_cost(&run_of(&sandbox, solver)), ("optimal", Some(190.0)));
    }
    assert!(sandbox.read("o/report.html").contains("or site limit: compact, relaxed, tabu."));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[": 0 runs to do"]);
}

#[test]
fn a_program_gets_the_peaks_unless_it_asks_for_more() {
    let sandbox = Sandbox::with("i.json", INSTANCE);
    let program = "kind = 'command'\ncommand = ['cdcsp', 'solve', '{instance}', '--json']";
    let tables = format!(
        "[[solver]]\nname = 'old'\n{program}\n[[solver]]\nname = 'new'\nextended = true\n{program}"
    );
    sandbox.write("s.toml", format!("instance_files = ['i.json']\n{tables}"));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    let (old, new) = (run_of(&sandbox, "old"), run_of(&sandbox, "new"));
    assert_eq!(status_and_cost(&old), ("feasible", Some(COST_OF_BOTH)));
    assert!(old["lower_bound"].is_empty() && old["message"].contains("extended = true"));
    assert_eq!(status_and_cost(&new), ("optimal", Some(190.0)));
}

#[test]
#[ignore = "needs the Python package"]
fn a_python_function_gets_the_peaks_unless_it_asks_for_more() {
    let sandbox = Sandbox::with("i.json", INSTANCE);
    sandbox.write("mine.py", "import cdcsp\ndef f(instance, run): return cdcsp.solve(instance)\n");
    let function = "[[solver]]\nkind = 'python'\nfunction = 'mine:f'";
    let tables = format!("{function}\nname = 'old'\n{function}\nname = 'new'\nextended = true");
    sandbox.write("s.toml", format!("instance_files = ['i.json']\n{tables}"));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    assert_eq!(status_and_cost(&run_of(&sandbox, "old")), ("feasible", Some(COST_OF_BOTH)));
    assert_eq!(status_and_cost(&run_of(&sandbox, "new")), ("optimal", Some(190.0)));
}

#[test]
fn a_rust_plug_in_gets_the_peaks() {
    let sandbox = Sandbox::with("i.json", INSTANCE);
    sandbox.write("s.toml", "instance_files = ['i.json']\n[[solver]]\nkind = 'first-fit'");
    sandbox.shell("plug_in run s.toml --out o").expect(0, &[]);
    assert_eq!(status_and_cost(&run_of(&sandbox, "first-fit")), ("feasible", Some(COST_OF_BOTH)));
}

#[test]
fn a_plan_over_the_site_limit_is_no_solution() {
    let tables = "[[solver]]\nkind = 'benders'\n[[solver]]\nkind = 'hybrid'\n";
    let sandbox = Sandbox::with("s.toml", format!("instance_files = ['i.json']\n{tables}"));
    for (limit, expected) in [(1, ("optimal", Some(190.0))), (0, ("infeasible", None))] {
        sandbox.write("i.json", with_limit(limit));
        sandbox.shell("rm -rf o; cdcsp run s.toml --out o").expect(1, &[]);
        assert_eq!(status_and_cost(&run_of(&sandbox, "benders")), expected);
        assert_eq!(status_and_cost(&run_of(&sandbox, "hybrid")), ("no_solution", None));
    }
}

#[test]
fn a_generated_instance_is_replayed_with_its_periods() {
    let generator = "[generator]\nperiods = 4\ncost_per_km = 0.1\n[[solver]]\nkind = 'benders'";
    let sandbox = Sandbox::with("s.toml", format!("instances = 1\ncases = ['5/20']\n{generator}"));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    let replay = "cdcsp instance o --case 5/20 --instance 0 | tee i.json | cdcsp solve - --json";
    let solved = sandbox.shell(&format!("{replay} --solver exact | tee x.json")).expect(0, &[]);
    let stored: f64 = run_of(&sandbox, "benders")["cost"].parse().unwrap();
    assert!((solved.json()["cost"].as_f64().unwrap() / stored - 1.0).abs() < 1e-6);
    sandbox.cdcsp("check i.json x.json").expect(0, &["+ pair costs "]);
}

#[test]
fn the_built_in_experiment_proves_its_reference_and_judges_no_claim() {
    let sandbox = Sandbox::new();
    sandbox.cdcsp("reproduce --quick --only volatile --out o").expect(0, &[]);
    let runs = sandbox.csv("o/volatile/runs.csv");
    let of = |solver: &'static str| runs.iter().filter(move |run| run["solver"] == solver);
    assert!(of("benders").count() > 0 && of("benders").all(|run| run["status"] == "optimal"));
    // With constant demand, the optimum for the peaks is the optimum.
    for run in of("compact").filter(|run| run["volatility"] == "0.0") {
        assert!((run["cost_ratio"].parse::<f64>().unwrap() - 1.0).abs() < 2e-6, "{run:?}");
    }
    assert!(sandbox.path("o/figures/figure-volatile.svg").exists());
    assert!(!sandbox.read("o/volatile/report.html").contains("Claim 8"));
}

#[test]
fn a_warehouse_file_takes_its_capacity_from_the_command_or_the_spec() {
    let sandbox = Sandbox::with("capa.txt", "2 2\ncapacity 100.\ncapacity 50.\n4 8 40\n8 80 16\n");
    sandbox.cdcsp("solve capa.txt").expect(2, &["line 2", "--capacity"]);
    for (capacity, cost) in [(10, 174.0), (12, 106.0)] {
        let solved = sandbox.cdcsp(&format!("solve capa.txt --capacity {capacity} --json"));
        assert_eq!(solved.expect(0, &[]).json()["cost"], cost);
        let files = format!("instance_files = ['capa.txt']\ninstance_layout = 'cap:{capacity}'");
        sandbox.write("s.toml", files + "\n[[solver]]\nkind = 'benders'");
        sandbox.cdcsp("run s.toml --out o").expect(0, &[": 1 run"]);
        assert_eq!(status_and_cost(&run_of(&sandbox, "benders")), ("optimal", Some(cost)));
    }
    sandbox.write("cap41.txt", sandbox.read("capa.txt").replace("capacity", "10"));
    sandbox.cdcsp("solve cap41.txt --capacity 12").expect(2, &["would have no effect"]);
}

#[test]
fn the_frozen_sample_of_format_2_opens() {
    let sandbox = Sandbox::new();
    sandbox.copy("crates/runner/tests/format-2", "then");
    for (name, cost) in [("matrix", "190 "), ("listed", "190 "), ("per-km", "18230.29629")] {
        let files = format!("then/{name}.json then/{name}-solution.json");
        sandbox.cdcsp(&format!("check {files}")).expect(0, &[&format!("Cost {cost}")]);
    }
    let stored = sandbox.costs("then/results");
    sandbox.shell("rm then/results/runs.csv; cdcsp report then/results").expect(0, &[]);
    assert_eq!(sandbox.costs("then/results"), stored);
    let listing = sandbox.shell("cd then; cdcsp run spec.toml --out results --dry-run");
    listing.expect(0, &[": 0 runs to do"]);
}

#[test]
#[ignore = "needs highspy, which scripts/test installs"]
fn random_mixtures_of_the_extensions_agree_with_highs() {
    let script = crate::sandbox::project("scripts/benchmarks/mixtures.py");
    let command = format!("python3 -B {} --seed 2016 --count 100", script.display());
    Sandbox::new().shell(&command).expect(0, &["100 instances agree"]);
}
