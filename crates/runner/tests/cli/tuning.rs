//! `tune`, and what a plain sweep says.

use crate::sandbox::{Row, Sandbox, eventually};

const SWEEP: &str = "instances = 30\ncases = ['10/60', '15/80']\n[[solver]]\nkind = \
                     'compact'\n[[solver]]\nkind = 'tabu'\nstart = 'all'\nlist_size = [1, 2, 4]\n";

fn overall(sandbox: &Sandbox, folder: &str) -> Row {
    sandbox.csv(&format!("{folder}/holdout.csv")).pop().unwrap()
}

fn setting(sandbox: &Sandbox, folder: &str) -> toml::Table {
    let file: toml::Table = sandbox.read(&format!("{folder}/tuned.toml")).parse().unwrap();
    let [solver] = &file["solver"].as_array().unwrap()[..] else { panic!("{file}") };
    solver.as_table().unwrap().clone()
}

#[test]
fn the_answer_is_the_same_for_any_jobs_and_after_a_kill() {
    let sandbox = Sandbox::with("s.toml", SWEEP);
    let tune = |rest: &str| format!("tune s.toml --budget 2000 {rest}");
    sandbox.cdcsp(&tune("--out one --jobs 1")).expect(0, &[]);
    let mut first_try = sandbox.start(&tune("--out four --jobs 4"));
    eventually("some runs", || {
        sandbox.path("four/runs/all.jsonl").metadata().is_ok_and(|it| it.len() > 20_000)
    });
    first_try.kill().and_then(|()| first_try.wait()).unwrap();
    sandbox.cdcsp(&tune("--out four --jobs 4")).expect(0, &["already stored"]);
    assert_eq!(sandbox.costs("one"), sandbox.costs("four"));
    assert_eq!(sandbox.read("one/race.csv"), sandbox.read("four/race.csv"));
    assert_eq!(setting(&sandbox, "one"), setting(&sandbox, "four"));
    let counted = sandbox.costs("one").into_iter().filter(|run| run[2] != "compact").count();
    assert!((1000..=2000).contains(&counted), "{counted}");
}

#[test]
fn tuned_toml_appended_to_a_spec_gives_the_holdouts_difference() {
    let sandbox = Sandbox::with("s.toml", SWEEP);
    sandbox.cdcsp("tune s.toml --budget 2000 --out o").expect(0, &[]);
    // Without a seed, a race sees 2015, and its holdout is the evaluation's 2016.
    sandbox.write("e.toml", SWEEP.split("start").next().unwrap().trim_end());
    sandbox.shell("cat o/tuned.toml >> e.toml; cdcsp run e.toml --out e").expect(0, &["tuned"]);
    let mean = |row: &Row| row["difference_points_mean"].parse::<f64>().unwrap();
    assert!((mean(&overall(&sandbox, "o")) - mean(&sandbox.csv("e/baseline.csv")[0])).abs() < 1e-9);
    let before = sandbox.read("o/holdout.csv");
    sandbox.shell("rm -r o/*.csv o/figures; cdcsp report o").expect(0, &[]);
    assert_eq!(sandbox.read("o/holdout.csv"), before);
    assert!(
        ["race", "effect-start", "effect-list_size"]
            .iter()
            .all(|it| sandbox.path(&format!("o/figures/{it}.png")).exists())
    );
}

#[test]
fn settings_that_change_nothing_are_no_better_than_the_default() {
    let spec = "instances = 20\ncases = ['8/30']\n[[solver]]\nkind = 'bob'\nmembers = \
                [['buffer+sunk', 'capacity+sunk'], ['capacity+sunk', 'buffer+sunk']]\n";
    let sandbox = Sandbox::with("s.toml", spec);
    sandbox.cdcsp("tune s.toml --out o").expect(0, &["no better than the default"]);
    assert_eq!(overall(&sandbox, "o")["difference_points_mean"], "0.0");
}

#[test]
fn a_repeated_command_is_tuned_and_a_setting_that_fails_does_not_win() {
    let spec = "instances = 16\ncases = ['10/40']\n[[solver]]\nkind = 'compact'\n[[solver]]\nkind \
                = 'command'\nname = 'mine'\ncommand = ['bash', 'mine.sh', '{mode}', \
                '{seed}']\nrepetitions = 2\nparameters = { mode = ['dice', 'flaky', 'tabu'] }\n";
    let sandbox = Sandbox::with("s.toml", spec);
    sandbox.copy("crates/runner/tests/cli/dice.sh", "dice.sh");
    sandbox.write(
        "mine.sh",
        "case $1 in dice) bash dice.sh $2;; tabu) cdcsp solve - --json --solver tabu;; flaky) (( \
         $2 % 4 )) && cdcsp solve - --json;; esac",
    );
    sandbox
        .cdcsp("tune s.toml --budget 300 --out o")
        .expect(1, &["Use mode=tabu", "first setting"]);
    let tuned = setting(&sandbox, "o");
    assert_eq!(
        (tuned["parameters"]["mode"].as_str(), tuned["repetitions"].as_integer()),
        (Some("tabu"), Some(2))
    );
    assert_eq!(overall(&sandbox, "o")["n"], "16");
}

#[test]
fn the_cap_on_time_rules_out_a_cheaper_setting() {
    let spec = "instances = 30\ncases = ['30/200']\n[[solver]]\nkind = \
                'compact'\n[[solver]]\nkind = 'tabu'\niterations = [1, 1000]\n";
    let sandbox = Sandbox::with("s.toml", spec);
    for (cap, iterations) in [("", 1000), ("--max-time-factor 2", 1)] {
        sandbox.cdcsp(&format!("tune s.toml --out o {cap}")).expect(0, &[]);
        assert_eq!(setting(&sandbox, "o")["iterations"].as_integer(), Some(iterations));
    }
    sandbox.cdcsp("tune s.toml --out o --max-time-factor 1e-5").expect(0, &["No setting stays"]);
    assert!(!sandbox.read("o/tuned.toml").contains("[[solver]]"));
}

#[test]
fn no_file_is_both_raced_and_held_out_even_if_cases_share_it() {
    let files: Vec<String> = (1..=9).map(|seed| format!("{seed}.json")).collect();
    let sandbox = Sandbox::with(
        "s.toml",
        format!(
            "[instance_files]\nall = {files:?}\nfirst = {:?}\nlast = {:?}\n[[solver]]\nkind = \
             'tabu'\nlist_size = [1, 2]\n",
            &files[..4],
            &files[3..]
        ),
    );
    sandbox
        .shell("for n in $(seq 9); do cdcsp generate --case 8/30 --seed $n > $n.json; done")
        .expect(0, &[]);
    sandbox.cdcsp("tune s.toml --out o").expect(0, &[]);
    let files = |holdout: bool| {
        let runs = sandbox
            .csv("o/runs.csv")
            .into_iter()
            .filter(|run| run["case"].ends_with("holdout") == holdout);
        runs.map(|run| run["instance_file"].clone()).collect::<std::collections::HashSet<_>>()
    };
    assert!(files(true).len() == 3 && files(true).is_disjoint(&files(false)));
}

#[test]
fn what_cannot_be_raced_is_refused_before_any_run() {
    let with = |rest: &str| format!("instances = 5\ncases = ['5/9']\n[[solver]]\n{rest}");
    for (spec, options, words) in [
        (with("kind = 'tabu'"), "", "nothing to tune"),
        (with("kind = 'hybrid'\nseed = [1, 2]"), "", "repetitions = N"),
        (
            format!("{SWEEP}[[solver]]\nkind = 'priority'\nheuristic = 'all'"),
            "",
            "name one in [tune]",
        ),
        (format!("{SWEEP}[tune]\nsolver = 'taboo'"), "", "did you mean `tabu`"),
        (SWEEP.to_owned(), "--budget 9", "give at least"),
    ] {
        let sandbox = Sandbox::with("s.toml", spec);
        sandbox.cdcsp(&format!("tune s.toml {options}")).expect(2, &[words]);
        assert!(!sandbox.path("results").exists());
    }
}

#[test]
fn a_large_sweep_shows_its_winners_and_the_default_and_calls_its_choice_unvalidated() {
    let sandbox = Sandbox::with(
        "s.toml",
        format!("{SWEEP}iterations = 9\n[[solver]]\nkind = 'tabu'\nname = 'default'\n")
            .replace("30", "6"),
    );
    sandbox
        .cdcsp("run s.toml --out o")
        .expect(0, &["This choice is unvalidated", "formula (default) ranks"]);
    let figure = sandbox.read("o/figures/cost-ratio.svg");
    let winners = sandbox.csv("o/tuning.csv").into_iter().map(|row| row["best"].clone());
    for label in winners.chain(["default".into()]) {
        assert!(figure.lines().any(|line| line.contains(&label)), "{label}");
    }
}
