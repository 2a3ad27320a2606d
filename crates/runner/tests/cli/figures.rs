//! Figures and tables for a paper.

use crate::sandbox::Sandbox;

const SPEC: &str = "instances = 6\ncases = ['10/150', '20/300']\n[[solver]]\nkind = \
                    'compact'\n[[solver]]\nkind = 'tabu'\n";

/// A PDF's page, in millimetres.
fn page(sandbox: &Sandbox, file: &str) -> [f64; 2] {
    let text = String::from_utf8_lossy(&std::fs::read(sandbox.path(file)).unwrap()).into_owned();
    assert!(text.contains("/FontFile2"));
    let (_, rest) = text.split_once("/MediaBox [0 0 ").unwrap();
    let mut numbers = rest.split([' ', ']']).map(|it| it.parse::<f64>().unwrap());
    [(); 2].map(|()| (numbers.next().unwrap() * 254.0 / 72.0).round() / 10.0)
}

#[test]
fn a_style_comes_from_report_then_the_figure_then_the_spec() {
    let figures = "[style]\nwidth_mm = 80\ntitle = ''\n[[figure]]\nkind = \
                   'time'\n[[figure]]\nkind = 'ratio'\nwidth_mm = 120\nheight_mm = 60\ny_label = \
                   'Dearness'";
    let sandbox = Sandbox::with("s.toml", format!("{SPEC}{figures}"));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    assert_eq!(page(&sandbox, "o/figures/time.pdf")[0], 80.0);
    assert_eq!(page(&sandbox, "o/figures/ratio.pdf"), [120.0, 60.0]);
    let svg = sandbox.read("o/figures/ratio.svg");
    assert!(svg.contains("Dearness") && !svg.contains("by test case"));
    let runs = sandbox.read("o/runs/all.jsonl");
    sandbox.cdcsp("report o --figure ratio --width-mm 100 --y-range 0.99,1.0000001").expect(0, &[]);
    assert_eq!(page(&sandbox, "o/figures/ratio.pdf"), [100.0, 60.0]);
    assert_eq!(page(&sandbox, "o/figures/time.pdf")[0], 80.0);
    assert!(sandbox.read("o/figures/ratio.svg").contains("2 of 4 points lie outside the axes"));
    assert_eq!(sandbox.read("o/runs/all.jsonl"), runs);
    sandbox
        .cdcsp("report o --y-range -1,1 --x-range 0,1 --height-mm 20")
        .expect(0, &["must start above zero", "holds names", "does not fit the given size"]);
    sandbox.cdcsp("report o --figure tim").expect(2, &["did you mean `time`"]);
    sandbox.cdcsp("report o --y-range 2,1").expect(2, &["the lower first"]);
}

#[test]
fn a_wrong_style_or_column_names_its_line() {
    for (table, words) in [
        ("[style]\nwidth = 80", "did you mean `width_mm`"),
        ("[style]\nfont_pt = 0", "between 5 and 24"),
        ("[style]\ny_range = [1]", "two numbers"),
        ("[style]\nnotes = \"none\"", "\"figure\" or \"caption\""),
        ("[tables]\nsummary = ['ratoi']", "did you mean `ratio`"),
        ("[tables]\nsumary = ['ratio']", "did you mean `summary`"),
        ("[[figure]]\nagainst = 'tab'\nkind = 'difference'", "did you mean `tabu`"),
    ] {
        Sandbox::with("s.toml", format!("{SPEC}{table}"))
            .cdcsp("run s.toml")
            .expect(2, &["line 8", words]);
    }
}

#[test]
fn a_figures_numbers_equal_the_tables_and_a_spec_chooses_columns() {
    let rest = "[tables]\nsummary = ['solver', 'proven']\n[[figure]]\nkind = \
                'ratio'\n[[figure]]\nkind = 'difference'";
    let sandbox = Sandbox::with("s.toml", format!("{SPEC}{rest}"));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    for (figure, table, columns, rows) in
        [("ratio", "summary", "ratio", 4), ("difference", "baseline", "difference_points", 2)]
    {
        let (points, table) = (
            sandbox.csv(&format!("o/figures/{figure}.csv")),
            sandbox.csv(&format!("o/{table}.csv")),
        );
        assert_eq!(points.len(), rows);
        for point in points {
            let row = table
                .iter()
                .find(|row| row["case"] == point["x"] && row["solver"] == point["series"])
                .unwrap();
            for (ours, theirs) in [("y", "mean"), ("y_low", "low"), ("y_high", "high")] {
                let [a, b] = [&point[ours], &row[&format!("{columns}_{theirs}")]]
                    .map(|it| it.parse::<f64>().unwrap());
                assert!((a - b).abs() < 1e-12, "{figure}: {a}, {b}");
            }
        }
    }
    assert!(sandbox.read("o/tables/summary.tex").contains("Solver & Proven \\\\"));
    assert!(sandbox.read("o/tables/summary.md").contains("| Solver | Proven |\n"));
}

#[test]
fn a_long_table_goes_on_in_further_files_and_loses_no_row() {
    let sandbox = Sandbox::with("s.toml", format!("{SPEC}iterations = {{ from = 1, to = 40 }}"));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    assert!(sandbox.read("o/tables/summary.tex").contains("Continued in summary{-}2.tex"));
    assert_eq!(sandbox.shell("cat o/tables/summary*.tex | grep -c '^[12]0/'").out, "82\n");
}

#[test]
fn convergence_runs_from_the_start_heuristic_to_the_result() {
    let rest = "[[solver]]\nkind = 'priority'\n[[figure]]\nkind = 'convergence'";
    let sandbox = Sandbox::with("s.toml", format!("{SPEC}{rest}"));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    let gap = |solver: &str| {
        let summary = sandbox.csv("o/summary.csv");
        let row = summary.iter().find(|row| row["case"] == "20/300" && row["solver"] == solver);
        100.0 * (row.unwrap()["ratio_mean"].parse::<f64>().unwrap() - 1.0)
    };
    let points = sandbox.csv("o/figures/convergence.csv");
    let curve = points.iter().filter(|it| it["panel"] == "20/300" && it["series"] == "tabu");
    let curve: Vec<f64> = curve.map(|point| point["y"].parse().unwrap()).collect();
    assert!(curve.is_sorted_by(|a, b| a >= b));
    assert!(curve[0] <= gap("priority") + 1e-6 && curve[0] > gap("tabu"), "{curve:?}");
    assert!((curve.last().unwrap() - gap("tabu")).abs() < 1e-9);
    assert!(sandbox.read("o/figures/convergence.svg").contains("Runs of priority have no stored"));
    sandbox.write("s.toml", format!("traces = false\n{SPEC}"));
    sandbox.cdcsp("run s.toml --out bare").expect(0, &[]);
    assert!(!sandbox.read("bare/runs/all.jsonl").contains("trace"));
    assert!(sandbox.costs("bare").iter().all(|run| sandbox.costs("o").contains(run)));
}

#[test]
fn a_commands_trace_is_bounded_and_never_counts_as_cheaper_than_its_result() {
    let spec = "instances = 1\ncases = ['10/150']\n[[solver]]\nkind = 'compact'\n[[solver]]\nkind \
                = 'command'\nname = 'mine'\ncommand = ['sh', 'mine.sh']\n[[figure]]\nkind = \
                'convergence'";
    let script = |trace: &str| {
        format!("cdcsp solve - --json --solver priority | sed '1s/{{/{{\"trace\": {trace},/'")
    };
    let steps: Vec<String> =
        (1..=900).map(|step| format!("[{step}e-6, {}e3]", 900 - step)).collect();
    let sandbox = Sandbox::with("s.toml", spec);
    sandbox.write("mine.sh", script(&format!("[{}]", steps.join(","))));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    assert!(sandbox.read("o/runs/all.jsonl").lines().all(|line| line.len() < 1000));
    let gap = 100.0 * (sandbox.csv("o/runs.csv")[1]["cost_ratio"].parse::<f64>().unwrap() - 1.0);
    let points = sandbox.csv("o/figures/convergence.csv");
    let curve: Vec<_> = points.iter().filter(|point| point["series"] == "mine").collect();
    let [measured, own] = ["cpu_seconds", "reported_seconds"]
        .map(|it| sandbox.csv("o/runs.csv")[1][it].parse::<f64>().unwrap());
    assert!((curve[0]["x"].parse::<f64>().unwrap() - (measured - own + 1e-6)).abs() < 1e-9);
    assert!(curve.iter().all(|point| point["y"].parse::<f64>().unwrap() > gap - 1e-9));
    assert!(sandbox.read("o/figures/convergence.svg").contains("self-reported"));
    sandbox.write("mine.sh", script("[1, 2]"));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    assert!(sandbox.csv("o/runs.csv")[1]["message"].contains("`trace` is ignored"));
}

#[test]
fn notes_can_move_to_the_caption_which_is_written_beside_the_figure() {
    let spec = "instances = 2\ncases = [\"4/10\"]\n[[solver]]\nkind = \"compact\"\n[[figure]]\n\
                name = \"f\"\nkind = \"gap\"\ntitle = \"5% & up\"\ny_range = [50, 60]\n\
                notes = \"caption\"\n";
    let (sandbox, note) = (Sandbox::with("s.toml", spec), "1 of 1 points lie outside the axes.");
    sandbox.cdcsp("run s.toml --out r").expect(0, &[]);
    assert!(!sandbox.read("r/figures/f.svg").contains(note));
    let (text, latex) = (sandbox.read("r/figures/f.txt"), sandbox.read("r/figures/f.tex"));
    assert!(text.starts_with("5% & up. ") && text.contains(note), "{text}");
    assert!(latex.starts_with("\\caption[]{5\\% \\& up. ") && latex.contains(note), "{latex}");
    sandbox.cdcsp("report r --notes figure").expect(0, &[]);
    assert!(sandbox.read("r/figures/f.svg").contains(note));
}
