//! `compare`.

use crate::sandbox::Sandbox;

/// The later folder has its cases in another order, more instances and another reference.
fn before_and_after() -> Sandbox {
    let sandbox = Sandbox::with(
        "before.toml",
        "instances = 20\ncases = ['10/150', '20/300']\n[[solver]]\nkind = \
         'compact'\n[[solver]]\nkind = 'tabu'\niterations = 3",
    );
    sandbox.write(
        "after.toml",
        "instances = 25\ncases = ['20/300', '8/30', '10/150']\n[[solver]]\nkind = 'tabu'\nstart = \
         'capacity+full'",
    );
    sandbox.shell("cdcsp run before.toml --out b; cdcsp run after.toml --out a").expect(0, &[]);
    sandbox
}

#[test]
#[ignore = "needs SciPy, which scripts/test installs"]
fn the_paired_differences_equal_scipys() {
    let sandbox = before_and_after();
    sandbox.cdcsp("compare b a --csv c.csv").expect(0, &["only in the earlier folder", "compact"]);
    sandbox.copy("crates/runner/tests/cli/paired_change.py", "check.py");
    let (ours, theirs) = (&sandbox.csv("c.csv")[0], sandbox.shell("python3 check.py b a").json());
    assert_eq!(theirs.as_object().unwrap().len(), 10);
    for (column, value) in theirs.as_object().unwrap() {
        let (ours, theirs) = (ours[column].parse::<f64>().unwrap(), value.as_f64().unwrap());
        assert!(theirs != 0.0 && (ours / theirs - 1.0).abs() < 1e-8, "{column}: {ours}, {theirs}");
    }
}

#[test]
fn it_names_the_instances_that_got_worse_and_other_hardware() {
    let sandbox = before_and_after();
    let same = sandbox.cdcsp("compare a a").expect(0, &["They tie on every instance"]);
    assert!(same.err.is_empty() && !same.out.contains("Worse"), "{same:?}");
    sandbox.shell("sed -i 's/\"cpu_model\":\"/&Abacus /' b/runs/all.jsonl").expect(0, &[]);
    let said = sandbox.cdcsp("compare b a --pair compact tabu --csv c.csv");
    let said =
        said.expect(0, &["different hardware", "compact to tabu", "It is clearly more expensive"]);
    let cost = |folder, solver, case: &str, instance: &str| {
        let runs = sandbox.costs(folder);
        runs.iter().find(|run| run[..3] == [case, instance, solver]).unwrap()[4]
            .parse::<f64>()
            .unwrap()
    };
    for row in &sandbox.csv("c.csv")[1..] {
        let worse: Vec<&str> = row["worse"].split_whitespace().collect();
        for instance in (0..20).map(|instance| instance.to_string()) {
            let rise = cost("a", "tabu", &row["case"], &instance)
                / cost("b", "compact", &row["case"], &instance);
            assert_eq!(rise > 1.0 + 1e-12, worse.contains(&instance.as_str()));
        }
        assert!(said.out.contains(&format!("{} instance {} (+", row["case"], worse[0])));
    }
}

#[test]
fn a_lost_solution_is_worse_and_folders_without_common_ground_are_refused() {
    let spec = |seed, solver| {
        format!(
            "seed = {seed}\ninstances = 2\ncases = ['8/30']\n[[solver]]\nname = 'mine'\n{solver}"
        )
    };
    let sandbox = Sandbox::new();
    for (folder, seed, solver) in [
        ("b", 1, "kind = 'tabu'"),
        ("a", 1, "kind = 'command'\ncommand = ['false']"),
        ("c", 2, "kind = 'tabu'"),
    ] {
        sandbox.write("s.toml", spec(seed, solver));
        sandbox.cdcsp(&format!("run s.toml --out {folder}"));
    }
    sandbox.cdcsp("compare b a").expect(0, &["8/30 instance 1 (unsolved)", "Nothing was tested"]);
    sandbox.cdcsp("compare b c").expect(2, &["no instance in common"]);
    sandbox.cdcsp("compare b a --pair mien mine").expect(2, &["did you mean `mine`"]);
    sandbox.cdcsp("compare b a --csv s.toml").expect(2, &["exists already"]);
}
