//! What users stored with release 0.1.1 still opens completely.

use crate::sandbox::{Row, Sandbox};

fn sample() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy("crates/runner/tests/release-0.1.1", "then");
    sandbox.copy("crates/runner/tests/release-0.1.1", "now");
    sandbox
}

/// Whether a later release computes this value by a better rule.
fn was_corrected(table: &str, column: &str, row: &Row) -> bool {
    match table {
        // An unsolved run now loses, and Holm's adjustment leaves out pairs that tie everywhere.
        "results/options/baseline.csv" => row["solver"] == "late" || column == "p_holm",
        // The interval of a ratio is now computed on the logarithmic scale.
        "results/race/holdout.csv" => ["time_factor_low", "time_factor_high"].contains(&column),
        // Nothing is tested now on fewer than 6 instances that differ.
        "results/selection/additions.csv" => column == "p_adjusted",
        _ => false,
    }
}

#[test]
fn compressed_runs_give_every_value_that_they_gave_then() {
    let sandbox = sample();
    for (name, status) in [("options", 1), ("race", 0), ("selection", 0)] {
        sandbox
            .shell(&format!("rm now/results/{name}/*.csv; cdcsp report now/results/{name}"))
            .expect(status, &[]);
        for table in sandbox.shell(&format!("cd then; ls results/{name}/*.csv")).out.lines() {
            let [then, now] = ["then", "now"].map(|side| sandbox.csv(&format!("{side}/{table}")));
            assert_eq!(then.len(), now.len(), "{table}");
            // A later release may add columns.
            for (then, now) in then.iter().zip(&now) {
                for (key, value) in then.iter().filter(|it| !was_corrected(table, it.0, then)) {
                    assert_eq!(&now[key], value, "{table}: {key}");
                }
            }
        }
    }
    assert_eq!(
        sandbox.read("now/results/selection/members.toml"),
        sandbox.read("then/members.toml")
    );
    let winner = |side: &str| {
        let text = sandbox.read(&format!("{side}/results/race/tuned.toml"));
        text.split_once("[[solver]]").unwrap().1.to_owned()
    };
    assert_eq!(winner("now"), winner("then"));
}

#[test]
fn stored_styles_and_traces_still_shape_the_figures() {
    let sandbox = sample();
    sandbox.cdcsp("report now/results/options").expect(1, &[]);
    // 88.9 by 60 mm, at 96 pixels per inch.
    let figure = sandbox.read("now/results/options/figures/difference.svg");
    assert!(figure.contains("width=\"336.0\" height=\"226.8\"") && figure.contains("Points"));
    let caption = sandbox.read("now/results/options/figures/convergence.txt");
    assert!(caption.contains("The improvements of mine are self-reported"), "{caption}");
}

#[test]
fn the_same_specs_find_their_runs() {
    let sandbox = sample();
    for command in ["run options.toml", "select-bob selection.toml"] {
        let listing = sandbox.shell(&format!("cd now; cdcsp {command} --dry-run"));
        listing.expect(0, &[": 0 runs to do"]);
    }
}

#[test]
fn a_reproduction_opens_and_names_the_experiments_that_it_lacks() {
    let sandbox = sample();
    sandbox.cdcsp("report now/results/reproduction").expect(1, &["Not run yet: tabu-list-size"]);
    assert_eq!(sandbox.costs("now/results/reproduction/large-cases").len(), 800);
    let claims = sandbox.csv("now/results/reproduction/claims.csv");
    assert_eq!(claims[11]["verdict"], "reproduced");
}
