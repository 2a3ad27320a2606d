//! Reports from stored runs.

use crate::sandbox::{Sandbox, project};

#[test]
fn names_stay_text_everywhere() {
    let sandbox = Sandbox::new();
    sandbox.copy("crates/runner/tests/awkward.toml", "s.toml");
    sandbox.cdcsp("run s.toml").expect(1, &[]);
    let files = sandbox.shell("find . -type f ! -name s.toml").out;
    let folder = files.lines().find_map(|file| file.strip_suffix("/report.html")).unwrap();
    assert!(
        folder.starts_with("./results/marquee")
            && files.lines().all(|file| file.starts_with(folder)),
        "{files}"
    );
    let read = |name: &str| sandbox.read(&format!("{folder}/{name}"));
    for file in files.lines().filter(|file| file.ends_with(".html") || file.ends_with(".svg")) {
        assert!(
            !sandbox.read(file).contains("<marquee") && !sandbox.read(file).contains("<script"),
            "{file}"
        );
    }
    assert!(read("report.html").contains("&lt;marquee&gt;a&amp;b_c%d"));
    assert!(read("figures/pareto.svg").contains("&lt;marquee&gt;a&amp;b_c%d/e"));
    assert!(read("tables/summary.tex").contains(r"\textless{}marquee\textgreater{}a\&b\_c\%d/e"));
    assert!(read("tables/summary.md").contains(r"\<marquee\>a\&b\_c%d/e"));
    for file in files.lines().filter(|file| file.ends_with(".csv")) {
        assert!(
            sandbox
                .csv(file)
                .iter()
                .flat_map(|row| row.values())
                .all(|cell| !cell.starts_with(['=', '@', '+'])),
            "{file}"
        );
    }
    assert_eq!(sandbox.csv(&format!("{folder}/runs.csv"))[0]["solver"], "'=1+1");
}

#[test]
fn the_report_warns_of_mixed_hardware_and_unproven_references() {
    let spec =
        "instances = 2\ncases = ['60/200']\n[[solver]]\nkind = 'compact'\ntime_limit = 1e-6\n";
    let sandbox = Sandbox::with("s.toml", spec);
    assert!(
        !sandbox
            .cdcsp("run s.toml --out o")
            .expect(0, &["2 timed out, 2 against an unproven reference"])
            .err
            .contains("hardware")
    );
    sandbox.write(
        "o/runs/all.jsonl",
        sandbox.read("o/runs/all.jsonl").replace("\"cpu_model\":\"", "\"cpu_model\":\"Abacus "),
    );
    sandbox.write("s.toml", format!("{spec}[[solver]]\nkind = 'tabu'"));
    sandbox.cdcsp("run s.toml --out o").expect(0, &["different hardware"]);
    assert!(
        ["Abacus", "different hardware", "unproven reference"]
            .iter()
            .all(|words| sandbox.read("o/report.html").contains(words))
    );
    assert!(sandbox.read("o/figures/cost-ratio.svg").contains("unproven reference"));
}

#[test]
fn a_new_report_removes_its_own_stale_files_and_no_others() {
    let spec = "instances = 2\ncases = ['5/9']\n[[solver]]\nkind = 'tabu'\n[[figure]]\nkind = ";
    let sandbox = Sandbox::with("s.toml", format!("{spec}'time'"));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    sandbox.write("o/figures/mine.svg", "");
    sandbox.write("s.toml", format!("{spec}'ratio'"));
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    assert_eq!(
        sandbox.shell("ls o/figures").out,
        "mine.svg\nratio.csv\nratio.pdf\nratio.png\nratio.svg\nratio.tex\nratio.txt\n"
    );
}

/// The solvers whose versions are newer than the published runs. Empty it when you publish a run.
const CHANGED_SINCE_PUBLISHING: [&str; 0] = [];

/// An experiment may be newer than the published results.
fn is_published(experiment: &str) -> bool {
    project("results/published").join(experiment).exists()
}

/// This also shows that the stored runs' keys still match.
#[test]
fn the_published_tables_follow_from_the_published_runs() {
    let sandbox = Sandbox::new();
    sandbox.copy("results/published", "results/published");
    let tracked = ["README.md", "published/claims.csv", "published/selection/tables/portfolios.md"];
    let rewrite = format!("cd results; rm -f {}; cdcsp report published", tracked.join(" "));
    sandbox.shell(&rewrite).expect(0, &[]);
    for file in tracked.map(|file| format!("results/{file}")) {
        assert!(sandbox.read(&file) == std::fs::read_to_string(project(&file)).unwrap(), "{file}");
    }
    sandbox.shell("mv results/published p").expect(0, &[]);
    // The paper's procedure depends on timing. Where it departs from the saved members, the report
    // must say so.
    let built_in = std::fs::read_to_string(project("experiments/members.toml")).unwrap();
    assert_eq!(
        sandbox.read("p/selection/members.toml") != built_in,
        sandbox.read("p/report.html").contains("that selection chose differ from the built-in")
    );
    let plan = sandbox.cdcsp("reproduce --out p --dry-run").expect(0, &[]);
    let plan = plan.out + &plan.err;
    // Each experiment has a heading, and then a row for each case and solver with runs to do.
    let (mut experiment, mut published) = ("", 0);
    for line in plan.lines() {
        let words: Vec<&str> = line.split_whitespace().collect();
        if let Some((name, _)) = line.split_once(':').filter(|_| line.contains("runs to do")) {
            experiment = name;
            published += usize::from(is_published(name));
        } else if let [case, .., solver, _] = words[..]
            && case.contains('/')
            && is_published(experiment)
        {
            assert!(CHANGED_SINCE_PUBLISHING.contains(&solver), "{experiment}: {line}");
        }
    }
    assert!(published > 10, "{plan}");
    sandbox.cdcsp("reproduce --quick --out p").expect(2, &["holds a full reproduction"]);
}

/// If this fails, a solver's results have changed: raise its version, and publish a new run. An
/// optimum is the same under any version, to the gap of its proof.
#[test]
fn todays_solvers_give_the_published_costs() {
    let sandbox = Sandbox::new();
    let solvers = ["priority", "bob", "tabu", "compact", "hybrid"]
        .map(|kind| format!("[[solver]]\nkind = '{kind}'\n"))
        .concat();
    sandbox.write(
        "s.toml",
        format!("instances = 12\ncases = ['10/150', '40/600', '200/1000']\n{solvers}"),
    );
    sandbox.cdcsp("run s.toml --out o").expect(0, &[]);
    sandbox.copy("results/published/against-optimum", "p");
    sandbox.cdcsp("report p").expect(0, &[]);
    let published = sandbox.costs("p");
    let is_comparable =
        |run: &[String; 5]| run[3] == "optimal" || !CHANGED_SINCE_PUBLISHING.contains(&&*run[2]);
    for run in sandbox.costs("o").into_iter().filter(is_comparable) {
        let then = published.iter().find(|then| then[..4] == run[..4]).unwrap();
        let [then, now] = [then, &run].map(|it| it[4].parse::<f64>().unwrap());
        let tolerance = if run[3] == "optimal" { 1e-6 * then } else { 0.0 };
        assert!((now - then).abs() <= tolerance, "{run:?}: {then}");
    }
}
