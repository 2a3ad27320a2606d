//! Nothing is lost, and nothing is done twice.

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::sandbox::{Sandbox, eventually};

/// 120 runs.
const SPEC: &str = "instances = 15\ncases = ['8/40', '10/60']\n[[solver]]\nkind = \
                    'exact'\n[[solver]]\nkind = 'tabu'\nlist_size = [1, 2, 3]\n";
/// Its solver records its own, a detached child's and the worker's process ids, and then hangs.
const HANGING: &str = "instances = 2\ncases = ['5/9']\n[[solver]]\nkind = 'command'\ncommand = \
                       ['sh', '-c', 'setsid sleep 200 & echo $! $$ $PPID >> pids; sleep 200']";

fn with_clean_run() -> Sandbox {
    let sandbox = Sandbox::with("s.toml", SPEC);
    sandbox.cdcsp("run s.toml --out clean").expect(0, &["120 runs to do"]);
    sandbox
}

fn stored(sandbox: &Sandbox) -> usize {
    std::fs::read_to_string(sandbox.path("o/runs/all.jsonl"))
        .map_or(0, |text| text.matches("\"wall_seconds\"").count())
}

#[test]
fn a_run_killed_at_several_points_resumes_to_the_costs_of_a_clean_one() {
    let sandbox = with_clean_run();
    for point in [0, 1, 25, 60, 90] {
        let mut running = sandbox.start("run s.toml --out o --jobs 2");
        eventually("progress", || sandbox.path("o").exists() && stored(&sandbox) >= point);
        running.kill().unwrap();
        running.wait().unwrap();
    }
    let done = stored(&sandbox);
    sandbox.cdcsp("run s.toml --out o").expect(0, &[&format!("{done} already stored")]);
    assert_eq!((sandbox.costs("o"), stored(&sandbox)), (sandbox.costs("clean"), 120));
}

#[test]
fn shards_merge_to_the_costs_of_a_clean_run_and_missing_ones_are_named() {
    let sandbox = with_clean_run();
    let mut killed = sandbox.start("run s.toml --out o --shard 1/3");
    eventually("progress", || {
        sandbox.path("o/runs/shard-1-of-3.jsonl").metadata().is_ok_and(|file| file.len() > 0)
    });
    killed.kill().unwrap();
    killed.wait().unwrap();
    sandbox
        .shell(
            "cdcsp run s.toml --out o --shard 1/3 & cdcsp run s.toml --out o --shard 3/3; wait $!",
        )
        .expect(0, &[]);
    sandbox.cdcsp("report o").expect(1, &["Missing or unfinished shards: 2/3.", "40 not run yet"]);
    assert!(
        sandbox.costs("o").chunk_by(|a, b| a[..2] == b[..2]).all(|instance| instance.len() == 4),
        "an instance's runs are in one shard"
    );
    sandbox
        .shell(
            "cdcsp run s.toml --out elsewhere --shard 2/3; cp elsewhere/runs/* o/runs/; cdcsp \
             report o",
        )
        .expect(0, &[]);
    assert_eq!(sandbox.costs("o"), sandbox.costs("clean"));
}

#[test]
fn a_torn_record_costs_that_run_alone() {
    let sandbox = with_clean_run();
    let (before, journal) = (sandbox.costs("clean"), sandbox.read("clean/runs/all.jsonl"));
    sandbox.write("clean/runs/all.jsonl", &journal[..journal.len() - 9]);
    sandbox
        .cdcsp("run s.toml --out clean")
        .expect(0, &["1 runs to do, 119 already stored", "1 incomplete"]);
    sandbox.cdcsp("run s.toml --out clean").expect(0, &["0 runs to do"]);
    assert_eq!(sandbox.costs("clean"), before);
}

#[test]
fn a_failing_write_stops_the_run_and_loses_only_what_was_in_flight() {
    let sandbox = with_clean_run();
    sandbox
        .shell("ulimit -f 12; cdcsp run s.toml --out o")
        .expect(1, &["cannot write o/runs/all.jsonl", "run the same command again"]);
    assert!((40..120).contains(&stored(&sandbox)));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    assert_eq!(sandbox.costs("o"), sandbox.costs("clean"));
}

#[test]
fn only_what_a_change_affects_is_run_again() {
    let sandbox = with_clean_run();
    let reordered = "instances = 15\ncases = ['10/60', '8/40']\n[[solver]]\nkind = 'tabu'\nname = \
                     'renamed'\nlist_size = [3, 1, 2]\n[[solver]]\nkind = 'exact'\n";
    let changes = [
        (reordered.to_owned(), 0),
        (format!("{SPEC}[generator]\ncapacity_ratio = 3"), 0),
        (SPEC.replace("15", "16"), 8),
        (SPEC.replace("'8/40'", "'8/40', '6/20'"), 60),
        (SPEC.replace("2, 3]", "2, 3, 4]"), 30),
        (format!("{SPEC}iterations = 3"), 90),
        (format!("{SPEC}start = 'demand+full'"), 90),
        (format!("{SPEC}time_limit = 5"), 0),
        (format!("time_limit = 3000\n{SPEC}"), 0),
        (format!("{SPEC}time_limit = 1e-6"), 90),
        (format!("seed = 1\n{SPEC}"), 120),
        (format!("{SPEC}[generator]\ncapacity_ratio = 4"), 120),
    ];
    let manifest = sandbox.read("clean/experiment.json");
    for (spec, runs) in changes {
        sandbox.write("s.toml", spec);
        sandbox
            .cdcsp("run s.toml --out clean --dry-run")
            .expect(0, &[&format!("s: {runs} runs to do")]);
    }
    assert_eq!(sandbox.read("clean/experiment.json"), manifest);
}

#[test]
fn a_signal_leaves_no_worker_behind_and_records_nothing_for_it() {
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGKILL] {
        let sandbox = Sandbox::with("s.toml", HANGING);
        let mut running = sandbox.start("run s.toml --out o --jobs 2");
        eventually("two solvers", || {
            sandbox.path("pids").exists() && sandbox.read("pids").lines().count() == 2
        });
        sandbox.cdcsp("run s.toml --out o").expect(2, &["another cdcsp process is writing"]);
        sandbox
            .cdcsp("run s.toml --out o --shard 1/2")
            .expect(2, &["another cdcsp process is writing"]);
        kill(Pid::from_raw(running.id() as i32), signal).unwrap();
        let status = running.wait().unwrap();
        if signal != Signal::SIGKILL {
            assert_eq!(
                (status.code(), sandbox.has_survivors()),
                (Some(128 + signal as i32), false)
            );
            assert!(sandbox.read("log").contains("run the same command again"));
        }
        eventually("the workers' end", || !sandbox.has_survivors());
        sandbox.cdcsp("run s.toml --out o --dry-run").expect(0, &["2 runs to do"]);
    }
}

#[test]
fn a_folder_that_is_not_ours_is_left_as_it_is() {
    let sandbox = with_clean_run();
    sandbox.write("mine/runs.csv", "precious");
    sandbox.write("other/experiment.json", "{\"theirs\": true}");
    for command in [
        "run s.toml --out mine",
        "reproduce --quick --out mine",
        "submit s.toml --shards 2 --out mine",
        "report mine",
        "run s.toml --out other",
        "run s.toml --out s.toml",
    ] {
        sandbox.cdcsp(command).expect(2, &[]);
    }
    assert_eq!(
        sandbox.shell("ls -A mine other; cat mine/*").out,
        "mine:\nruns.csv\n\nother:\nexperiment.json\nprecious"
    );
    sandbox.write("t.toml", SPEC);
    sandbox.cdcsp("run t.toml --out clean").expect(2, &["holds the experiment \"s\""]);
}

#[test]
fn an_instance_that_cannot_be_drawn_does_not_hold_up_the_others() {
    let spec = |redraws| {
        format!(
            "instances = 60\ncases = ['10/150']\n[generator]\nmax_redraws = \
             {redraws}\n[[solver]]\nkind = 'priority'"
        )
    };
    let sandbox = Sandbox::with("s.toml", spec(200));
    sandbox.cdcsp("run s.toml --out all").expect(0, &[]);
    sandbox.write("s.toml", spec(0));
    sandbox.cdcsp("run s.toml --out o").expect(2, &["in a row were infeasible"]);
    assert_eq!(
        stored(&sandbox),
        sandbox.csv("all/runs.csv").iter().filter(|row| row["redraws"] == "0").count()
    );
}

#[test]
fn failed_runs_stay_until_they_are_retried() {
    let sandbox = Sandbox::with(
        "s.toml",
        "instances = 2\ncases = ['5/9']\n[[solver]]\nkind = 'command'\ncommand = ['sh', '-c', \
         'test -e mended && cdcsp solve - --json']",
    );
    sandbox.cdcsp("run s.toml").expect(1, &["2 failed", "--retry-failed", "exit status: 1"]);
    sandbox.write("mended", "");
    sandbox.cdcsp("run s.toml").expect(1, &["0 runs to do", "2 failed"]);
    sandbox.cdcsp("run s.toml --retry-failed").expect(0, &["2 runs to do"]);
    sandbox.cdcsp("report results/s").expect(0, &[]);
}

#[test]
fn a_timed_out_run_stays_until_it_is_retried() {
    let solver = "cdcsp solve - --json | if test -e idle; then cat; else sed 's/timed_out\\\": \
                  false/timed_out\\\": true/'; fi";
    let sandbox = Sandbox::with(
        "s.toml",
        format!(
            "instances = 2\ncases = ['5/9']\n[[solver]]\nkind = 'command'\ncommand = ['sh', '-c', \
             \"{solver}\"]"
        ),
    );
    sandbox.cdcsp("run s.toml --out o").expect(0, &["2 timed out"]);
    sandbox.write("idle", "");
    sandbox.cdcsp("run s.toml --out o --retry-failed").expect(0, &["0 runs to do", "2 timed out"]);
    sandbox.cdcsp("run s.toml --out o --retry-timed-out").expect(0, &["2 runs to do"]);
    assert!(sandbox.csv("o/runs.csv").iter().all(|row| row["timed_out"] == "false"));
}

#[test]
fn a_run_that_is_suspended_past_its_limit_is_redone_at_once() {
    // The first attempt hangs. Its test stops the whole job meanwhile, as a scheduler would.
    let solver = "if test -e pids; then cdcsp solve - --json; else sleep 0.2; echo $$ $PPID > \
                  pids; sleep 200; fi";
    let sandbox = Sandbox::with(
        "s.toml",
        format!(
            "instances = 1\ncases = ['5/9']\ntime_limit = 2\n[[solver]]\nkind = \
             'command'\ncommand = ['sh', '-c', '{solver}']"
        ),
    );
    let mut running = sandbox.start("run s.toml --out o");
    eventually("the solver", || sandbox.path("pids").metadata().is_ok_and(|file| file.len() > 0));
    let job = format!("{} $(cat pids)", running.id());
    sandbox.shell(&format!("kill -STOP {job}; sleep 3.2; kill -CONT {job} || true")).expect(0, &[]);
    assert!(running.wait().unwrap().success());
    assert_eq!(sandbox.csv("o/runs.csv")[0]["timed_out"], "false");
}

#[test]
fn a_higher_time_limit_redoes_only_the_runs_that_it_could_change() {
    let solvers = "[[solver]]\nkind = 'tabu'\n[[solver]]\nkind = 'compact'\ntime_limit = \
                   1e-6\n[[solver]]\nkind = 'command'\ncommand = ['cdcsp', 'solve', '-', \
                   '--json', '--time-limit', '{time_limit}']";
    let spec = format!("instances = 2\ncases = ['60/200']\n{solvers}");
    let sandbox = Sandbox::with("s.toml", format!("time_limit = 100\n{spec}"));
    sandbox.cdcsp("run s.toml --out o").expect(0, &["2 timed out"]);
    let tabu_times = || {
        sandbox
            .csv("o/runs.csv")
            .into_iter()
            .filter(|row| row["solver"] == "tabu")
            .map(|row| row["cpu_seconds"].clone())
            .collect::<Vec<_>>()
    };
    let before = tabu_times();
    // `compact` had timed out, and the command is told its limit.
    sandbox.write("s.toml", format!("time_limit = 200\n{}", spec.replace("1e-6", "200")));
    sandbox.cdcsp("run s.toml --out o").expect(0, &["4 runs to do, 2 already stored"]);
    assert_eq!(tabu_times(), before);
}

#[test]
fn compressed_runs_are_read_and_added_to_and_a_damaged_archive_is_named() {
    let spec =
        |instances| format!("instances = {instances}\ncases = ['8/30']\n[[solver]]\nkind = 'tabu'");
    let sandbox = Sandbox::with("s.toml", spec(3));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    let before = sandbox.read("o/runs.csv");
    sandbox.shell("gzip o/runs/all.jsonl; rm o/runs.csv; cdcsp report o").expect(0, &[]);
    assert_eq!(sandbox.read("o/runs.csv"), before);
    sandbox.write("s.toml", spec(5));
    sandbox.cdcsp("run s.toml --out o").expect(0, &["2 runs to do, 3 already stored"]);
    assert_eq!(sandbox.costs("o").len(), 5);
    sandbox
        .shell("truncate -s 60 o/runs/all.jsonl.gz; cdcsp report o")
        .expect(1, &["all.jsonl.gz was cut short", "These runs are missing: 3 of tabu at 8/30."]);
}

#[test]
fn a_cut_or_zero_padded_journal_gives_its_whole_records() {
    let sandbox = with_clean_run();
    let journal = sandbox.read("clean/runs/all.jsonl");
    let last_record = journal.trim_end().rfind('\n').unwrap();
    let padded = "truncate -s +5000 clean/runs/all.jsonl*; cdcsp run s.toml --out clean --dry-run";
    sandbox.write("clean/runs/all.jsonl", &journal[..last_record]);
    sandbox.shell(padded).expect(0, &["1 runs to do, 119 already stored"]);
    sandbox.write("clean/runs/all.jsonl", &journal);
    sandbox.shell(&format!("gzip clean/runs/all.jsonl; {padded}")).expect(0, &["0 runs to do"]);
    sandbox
        .shell("truncate -s 1500 clean/runs/all.jsonl.gz; cdcsp report clean")
        .expect(1, &["was cut short", "These runs are missing"]);
    assert!((5..120).contains(&sandbox.costs("clean").len()));
}

#[test]
fn merging_keeps_both_journals_of_one_name_and_adds_nothing_twice() {
    let spec = |name, kinds: &[&str]| {
        let solvers: String =
            kinds.iter().map(|it| format!("[[solver]]\nkind = '{it}'\n")).collect();
        format!("name = '{name}'\ninstances = 3\ncases = ['8/30']\n{solvers}")
    };
    let sandbox = Sandbox::new();
    for (folder, name, kind) in [("a", "s", "tabu"), ("b", "s", "bob"), ("c", "other", "hybrid")] {
        sandbox.write("s.toml", spec(name, &[kind]));
        sandbox.cdcsp(&format!("run s.toml --out {folder}")).expect(0, &[]);
    }
    let own = sandbox.read("a/runs/all.jsonl");
    sandbox.cdcsp("merge a b c").expect(2, &["only runs of one experiment"]);
    sandbox.cdcsp("merge a nowhere").expect(2, &["nowhere holds no experiment.json"]);
    sandbox.cdcsp("merge a b").expect(0, &["new journals: 1"]);
    sandbox
        .shell("gzip b/runs/*; cdcsp merge a b a")
        .expect(0, &["b: new journals: 0", "a: new journals: 0"]);
    assert_eq!(sandbox.read("a/runs/all.jsonl"), own);
    sandbox.write("s.toml", spec("s", &["tabu", "bob"]));
    sandbox.cdcsp("run s.toml --out a").expect(0, &["0 runs to do, 6 already stored"]);
}
