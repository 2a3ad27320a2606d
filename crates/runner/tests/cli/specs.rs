//! What a spec can say, and what it may not.

use crate::sandbox::Sandbox;

const SPEC: &str = "name = \"x\"\ninstances = 3\ncases = [\"8/40\"]\nreference = \
                    \"compact\"\n\n[[solver]]\nkind = \"compact\"\n\n[[solver]]\nkind = \
                    \"tabu\"\nlist_size = [1, 2]\n";

#[test]
fn a_wrong_spec_exits_2_before_any_work_and_names_the_line() {
    let faults = [
        (
            "instances = 3",
            "instanses = 3",
            "line 2: instanses: unknown key `instanses`: did you mean `instances`?",
        ),
        ("instances = 3", "instances = 0", "line 2: instances: an experiment needs at least 1"),
        ("instances = 3", "instances = -3", "line 2: instances: invalid value"),
        ("instances = 3", "", "`instances` is missing"),
        (
            "instances = 3",
            "instances = 3\ntime_limit = nan",
            "line 3: time_limit: NaN is not a finite",
        ),
        ("instances = 3", "instances = 3\ntime_limit = 0", "line 3: time_limit: 0 is out of range"),
        ("instances = 3", "instances = 3\nformat = 2", "version 2 is unknown"),
        (
            "instances = 3",
            "instances = 3\nmembers = \"nowhere.toml\"",
            "line 3: members: ./nowhere.toml",
        ),
        ("8/40", "8x40", "line 3: cases[0]: \"8x40\" is not a case"),
        ("8/40", "0/40", "at least one data center"),
        ("\"8/40\"", "", "line 3: cases: the list is empty"),
        ("\"8/40\"", "\"8/40\", \"8/40\"", "appears twice"),
        (
            "reference = \"compact\"",
            "reference = \"exact\"",
            "line 4: reference: it is not among the solvers",
        ),
        ("reference = \"compact\"", "reference = \"tabu\"", "is a sweep"),
        (
            "\"tabu\"",
            "\"taboo\"",
            "line 10: solver[1].kind: unknown solver kind `taboo`: did you mean `tabu`?",
        ),
        ("kind = \"tabu\"", "kin = \"tabu\"", "did you mean `kind`?"),
        ("\"tabu\"", "\"tabu\"\nname = \"compact\"", "two solvers are named"),
        (
            "list_size",
            "listsize",
            "line 11: solver[1].listsize: unknown key `listsize`: did you mean `list_size`?",
        ),
        ("[1, 2]", "[]", "line 11: solver[1].list_size: the sweep is empty"),
        ("[1, 2]", "{ from = 5, to = 1 }", "the sweep is empty"),
        ("[1, 2]", "{ from = 1, to = 5, step = 0 }", "step: 0 is out of range"),
        ("[1, 2]", "{ from = 1, to = 1000000000 }", "above the limit"),
        ("[1, 2]", "[1, 1]", "holds 1 twice"),
        ("[1, 2]", "[1, 2.5]", "line 11: solver[1].list_size: invalid type"),
        (
            "[1, 2]",
            "1\nstart = \"demand\"",
            "line 12: solver[1].start: \"demand\" is not a heuristic",
        ),
        ("[1, 2]", "1\n[generator]\ncapacity_ratio = 0.5", "line 13: generator.capacity_ratio"),
        ("[1, 2]", "1\n[generator]\ncapacity = 2", "did you mean `capacity_ratio`?"),
        (
            "[1, 2]",
            "[1, 2]\n[[figure]]\nkind = \"ratio\"\nx = \"iterations\"",
            "line 14: figure[0].x: unknown swept solver parameter",
        ),
        (
            "[1, 2]",
            "1\n[generator]\nrequirements_ms = [[90], [5]]",
            "generator: case 8/40 requirements_ms=5",
        ),
        (
            "[1, 2]",
            "1\n[generator]\npreset = [\"paper\", \"edge\"]",
            "line 13: generator.preset: this key cannot be swept",
        ),
        ("[1, 2]", "[1, 2", "line 11"),
        ("\"x\"", "“x”", "typographic quotes"),
    ];
    for (from, to, message) in faults {
        let sandbox = Sandbox::with("s.toml", SPEC.replace(from, to));
        sandbox.cdcsp("run s.toml").expect(2, &["s.toml", message]);
        assert!(!sandbox.path("results").exists());
    }
}

#[test]
fn costs_are_the_same_across_reruns_and_jobs() {
    let kinds = ["exact", "relaxed", "priority", "bob", "tabu", "compact", "hybrid"]
        .map(|kind| format!("[[solver]]\nkind = '{kind}'\n"))
        .concat();
    let sandbox = Sandbox::with(
        "s.toml",
        format!(
            "instances = 5\ncases = ['10/60', '14/40']\n{kinds}[[solver]]\nkind = 'bob'\nname = \
             'parallel'\nparallel = true"
        ),
    );
    sandbox
        .shell("cdcsp run s.toml --out a --jobs 1; cdcsp run s.toml --out b --jobs 4")
        .expect(0, &["Report: a/report.html"]);
    assert_eq!(sandbox.costs("a").len(), 80);
    assert_eq!(sandbox.costs("a"), sandbox.costs("b"));
}

#[test]
fn the_tables_have_the_promised_columns_and_sweeps_make_a_grid() {
    let sandbox = Sandbox::with(
        "s.toml",
        format!(
            "{SPEC}iterations = {{ from = 2, to = 6, step = 2 }}\n[generator]\ncapacity_ratio = \
             {{ from = 2.1, to = 2.3, step = 0.2 }}"
        ),
    );
    sandbox.cdcsp("run s.toml").expect(0, &[]);
    let header = |table: &str| {
        sandbox.read(&format!("results/x/{table}.csv")).lines().next().unwrap().to_owned()
    };
    assert!(
        header("runs")
            .starts_with("case,instance,solver,status,cost,lower_bound,cpu_seconds,wall_seconds,")
    );
    assert!(header("summary").starts_with(
        "case,solver,n,ratio_mean,ratio_low,ratio_high,seconds_mean,seconds_low,seconds_high,"
    ));
    assert!(
        header("t_tests")
            .starts_with("case,metric,solver_a,solver_b,n,mean_difference,t,p,p_holm,")
    );
    let runs = sandbox.csv("results/x/runs.csv");
    let last = ["case", "solver", "capacity_ratio", "list_size", "iterations"]
        .map(|key| runs.last().unwrap()[key].as_str());
    assert_eq!(
        (runs.len(), last),
        (2 * 3 * 7, ["8/40 capacity_ratio=2.3", "tabu[list_size=2 iterations=6]", "2.3", "2", "6"])
    );
    assert!(sandbox.path("results/x/figures/tabu-heat-map.png").exists());
}

#[test]
fn any_row_can_be_replayed_even_after_its_files_are_gone() {
    let sandbox = Sandbox::with(
        "s.toml",
        format!("instance_files = ['a.json', 'b.json']\n{SPEC}[generator]\ncounties = 'c.csv'"),
    );
    sandbox.copy("census/counties.csv", "all.csv");
    sandbox
        .shell(
            "head -n 60 all.csv > c.csv; cdcsp generate --case 9/50 > a.json; cdcsp generate \
             --case 12/50 > b.json; cdcsp run s.toml --out o; rm ?.json c.csv",
        )
        .expect(0, &[]);
    let runs = sandbox.csv("o/runs.csv");
    assert_eq!(runs.last().unwrap()["instance_file"], "b.json");
    for row in runs.iter().filter(|row| row["instance"] == "1") {
        let written = sandbox
            .cdcsp(&format!(
                "instance o --case {} --instance 1 --solver '{}' > instance.json",
                row["case"], row["solver"]
            ))
            .expect(0, &[]);
        let replayed = sandbox
            .shell(&format!(
                "{} --json",
                written.err.trim().strip_prefix("To repeat the run: ").unwrap()
            ))
            .expect(0, &[]);
        assert_eq!(replayed.json()["cost"].as_f64(), row["cost"].parse().ok());
    }
}

#[test]
fn a_selection_writes_a_member_file_that_specs_and_solve_can_use() {
    let sandbox = Sandbox::with("select.toml", "instances = 6\ncases = ['8/40']");
    sandbox
        .cdcsp("select-bob select.toml --out chosen --holm")
        .expect(0, &["Cheapest:", "Kept:", "of 49 heuristics", "did not see"]);
    assert_eq!(sandbox.csv("chosen/standings.csv").len(), 49);
    sandbox.write("s.toml", format!("members = 'chosen/members.toml'\n{SPEC}"));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    let start =
        sandbox.read("chosen/members.toml").parse::<toml::Table>().unwrap()["start"].to_string();
    assert!(sandbox.read("o/experiment.json").contains(&format!("\"start\": {start}")));

    sandbox.write("m.toml", "start = 'demand+variable'\nmembers = ['demand+variable']");
    let cost = |options: &str| {
        sandbox
            .shell(&format!(
                "cdcsp generate --case 20/90 | cdcsp solve - --json --solver {options}"
            ))
            .expect(0, &[])
            .json()["cost"]
            .clone()
    };
    assert_eq!(cost("bob --members m.toml"), cost("priority --set heuristic=demand+variable"));
    assert_ne!(cost("bob --members m.toml"), cost("bob"));
}

#[test]
fn init_never_overwrites() {
    let sandbox = Sandbox::with("experiment.toml", "mine");
    sandbox.cdcsp("init").expect(2, &["exists"]);
    assert_eq!(sandbox.read("experiment.toml"), "mine");
}

#[test]
fn submit_prints_scripts_that_pass_on_the_options_and_quote_the_paths() {
    let sandbox = Sandbox::with("my spec.toml", SPEC);
    let options = ["--array=1-2", "--partition=p", "--account=a", "--time=1:00", "--mem=2G"];
    let script = sandbox
        .cdcsp(
            "submit 'my spec.toml' --out '$(touch oops)' --shards 2 --partition p --account a \
             --time 1:00 --memory 2G --print",
        )
        .expect(0, &options)
        .out;
    assert!(!sandbox.path("$(touch oops)").exists());
    sandbox.write("two.toml", SPEC.replace("\"8/40\"", "\"8/40\", \"9/40\""));
    sandbox.cdcsp("submit two.toml --shards 20 --print").expect(0, &["--array=1-6\n"]);
    sandbox.write("job.sh", script);
    sandbox
        .shell("SLURM_ARRAY_TASK_ID=1 sh job.sh; SLURM_ARRAY_TASK_ID=2 sh job.sh")
        .expect(0, &["Report:"]);
    assert!(sandbox.costs("$(touch oops)").len() == 9 && !sandbox.path("oops").exists());
    sandbox
        .cdcsp("submit 'my spec.toml' --shards 2 --partition $'p\\nrm x' --print")
        .expect(2, &["use only letters"]);
}

#[test]
fn init_writes_every_built_in_spec_and_the_command_that_takes_it() {
    let sandbox = Sandbox::new();
    for entry in std::fs::read_dir(crate::sandbox::project("experiments")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if path.is_file() && !name.starts_with("members") {
            let said = sandbox.cdcsp(&format!("init {name}.toml --from {name}")).expect(0, &[]).out;
            assert_eq!(
                sandbox.read(&format!("{name}.toml")),
                std::fs::read_to_string(&path).unwrap()
            );
            let (_, command) = said.trim().split_once("then run: ").unwrap();
            sandbox
                .shell(&format!("{command} --dry-run"))
                .expect(0, &[name.replace("starter", "my-").as_str()]);
        }
    }
    sandbox.cdcsp("init --from edgy").expect(2, &["edge"]);
}

#[test]
fn a_range_with_a_factor_is_logarithmic() {
    let with = |range: &str| {
        let solver = "kind = 'command'\ncommand = ['echo', '{a}']";
        let spec = format!(
            "instances = 1\ncases = ['5/9']\n[[solver]]\n{solver}\nparameters.a = {{ {range} }}"
        );
        Sandbox::with("s.toml", spec).cdcsp("run s.toml --dry-run")
    };
    with("from = 0.001, to = 1, factor = 10")
        .expect(0, &["4 runs", "a=0.001]", "a=0.1]", "a=1.0]"]);
    with("from = 3, to = 100, factor = 2").expect(0, &["6 runs", "a=3]", "a=96]"]);
    with("from = 0, to = 8, factor = 2").expect(2, &["s.toml", "must start above 0"]);
    with("from = 1, to = 8, factor = 1").expect(2, &["factor"]);
    with("from = 1, to = 8, factor = 2, step = 1").expect(2, &["not both"]);
}
