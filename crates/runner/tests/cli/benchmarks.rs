//! Instance files with published costs, and the table and figures of a paper on them.

use crate::sandbox::{Row, Sandbox};

const SOLVERS: &str = "[[solver]]\nkind = 'compact'\n[[solver]]\nkind = 'priority'\nheuristic = \
                       'demand+half'\n";

/// Three covering files, whose optima are 2, 3 and 10.
fn with(top: &str, optima: &str) -> Sandbox {
    let sandbox = Sandbox::with("s.toml", format!("{top}\n{SOLVERS}"));
    for cost in [2, 3, 10] {
        sandbox.write(&format!("set/c{cost}.txt"), format!("2 3\n{cost} 50 60\n2 1 2\n2 1 3\n"));
    }
    sandbox.write("set/optima.csv", optima);
    sandbox
}

const BEST_KNOWN: &str =
    "instance_files = ['set']\nbest_known = 'set/optima.csv'\nreference = 'best-known'";

fn of_compact(sandbox: &Sandbox, columns: [&str; 4]) -> Vec<String> {
    let rows =
        sandbox.csv("o/per_instance.csv").into_iter().filter(|row| row["solver"] == "compact");
    rows.map(|row: Row| columns.map(|column| row[column].as_str()).join(" ")).collect()
}

#[test]
fn gaps_are_to_the_best_known_cost_and_records_are_marked() {
    let sandbox =
        with(BEST_KNOWN, "instance,best_known,proven\nc2,2,yes\nc3.txt,4,no\nc10,8,\nother,1,no\n");
    sandbox.cdcsp("run s.toml --out o").expect(0, &["less than the best known: c3 (3 by compact"]);
    assert_eq!(
        of_compact(&sandbox, ["instance", "cost", "gap_percent", "new_record"]),
        ["c2 2.0 0.0 ", "c3 3.0 -25.0 yes", "c10 10.0 25.0 "]
    );
    assert_eq!(sandbox.csv("o/summary.csv")[0]["ratio_mean"], "1.0");
    let table = sandbox.read("o/tables/per_instance.tex");
    assert!(table.contains("c3 & 4 & $^{*}$\\textbf{3}") && table.contains("c2 & 2 & \\textbf{2}"));
    let targets = sandbox.csv("o/figures/time-to-target.csv");
    let last = targets.iter().rfind(|point| point["series"] == "compact").unwrap();
    assert!(last["y"].starts_with("66.66"), "{last:?}");
    assert!(sandbox.read("o/figures/critical-difference.svg").contains("Nothing was tested"));
    sandbox.shell("rm -r set o/*.csv; cdcsp report o").expect(0, &[]);
    assert_eq!(sandbox.read("o/tables/per_instance.tex"), table);
}

#[test]
fn a_cost_below_a_proven_optimum_is_a_warning_and_no_record() {
    let sandbox = with(BEST_KNOWN, "instance;best_known;proven\nc2;2;yes\nc3;4;yes\nc10;10;no\n");
    sandbox.cdcsp("run s.toml --out o").expect(0, &["calls proven: c3"]);
    assert!(!sandbox.read("o/tables/per_instance.tex").contains("^{*}"));
}

#[test]
fn the_best_of_all_runs_can_be_the_reference() {
    let sandbox = Sandbox::with(
        "s.toml",
        format!("instances = 9\ncases = ['10/40']\nreference = 'best'\n{SOLVERS}"),
    );
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    sandbox.shell("sed -i /^reference/d s.toml; cdcsp run s.toml --out p").expect(0, &[]);
    let ratios = |folder: &str| {
        let runs = sandbox.csv(&format!("{folder}/runs.csv"));
        runs.iter().map(|run| run["cost_ratio"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(ratios("o"), ratios("p"));
    assert_eq!(sandbox.csv("o/per_instance.csv").len(), 18);
}

#[test]
fn values_that_are_missing_or_in_doubt_are_named() {
    for (top, optima, status, words) in [
        (BEST_KNOWN, "instance,best_known\nc2,2\nc3,\n", 2, "no value for set/c3.txt, set/c10.txt"),
        (BEST_KNOWN, "instance,best_known\nc2,2\nc2,3\n", 2, "in row 2 too"),
        (BEST_KNOWN, "instance,best_known\nc2,two\n", 2, "optima.csv"),
        (BEST_KNOWN, "instance,best_known,proven\nc2,2,maybe\n", 2, "neither yes nor no"),
        (BEST_KNOWN, "instance,cost\nc2,2\n", 2, "best_known"),
        ("instance_files = ['set']\nreference = 'best-known'", "", 2, "needs a table of costs"),
        (
            "instance_files = 'set'\nbest_known = 'set/optima.csv'",
            "instance,best_known\nc2,2\n",
            0,
            "warning",
        ),
    ] {
        with(top, optima).cdcsp("run s.toml --dry-run").expect(status, &["s.toml", words]);
    }
}

#[test]
fn instance_files_takes_patterns_and_folders() {
    for (files, status, words) in [
        ("['set']", 0, "6 runs to do"),
        ("['set']", 0, "leaves out optima.csv"),
        ("['set/c?.txt']", 0, "4 runs to do"),
        ("{ small = ['**/c[23].txt'], large = 'set/c1*' }", 0, "6 runs to do"),
        ("['set/c2.txt', 'set/*.txt']", 0, "6 runs to do"),
        ("['set/d*.txt']", 2, "matches no file"),
        ("['set/*']", 2, "optima.csv"),
    ] {
        let sandbox = with(&format!("instance_files = {files}"), "instance,best_known\n");
        sandbox.cdcsp("run s.toml --dry-run").expect(status, &[words]);
    }
}

#[test]
#[ignore = "needs SciPy, which scripts/test installs"]
fn friedmans_test_and_the_pairwise_tests_equal_scipys() {
    for instances in [12, 40] {
        let sandbox = Sandbox::with(
            "s.toml",
            format!(
                "instances = {instances}\ncases = ['15/80']\nreference = \
                 'best'\n{SOLVERS}[[solver]]\nkind = 'bob'\n[[solver]]\nkind = 'tabu'"
            ),
        );
        sandbox.copy("crates/runner/tests/cli/rank_tests.py", "check.py");
        sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
        let (ours, theirs) =
            (sandbox.csv("o/rank_tests.csv"), sandbox.shell("python3 check.py o").json());
        assert_eq!((ours.len(), theirs.as_array().unwrap().len()), (6, 6));
        for (ours, theirs) in ours.iter().zip(theirs.as_array().unwrap()) {
            for (column, value) in theirs.as_object().unwrap() {
                let (ours, theirs) =
                    (ours[column].parse::<f64>().unwrap(), value.as_f64().unwrap());
                assert!((ours / theirs - 1.0).abs() < 1e-8, "{column}: {ours}, {theirs}");
            }
        }
    }
}
