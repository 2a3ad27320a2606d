//! Runs every command and spec that the README and docs/ show, page by page, as a reader would.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use crate::sandbox::{Sandbox, project};

/// Each fenced block's language and text.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect()
}

/// These pages show the real output of their experiments, so those run at full size.
const FULL_SIZE: [&str; 2] = ["README.md", "docs/tutorial.md"];

/// The same spec with two instances per case.
fn shortened(spec: &str) -> String {
    spec.lines()
        .map(|line| if line.starts_with("instances = ") { "instances = 2" } else { line })
        .collect::<Vec<_>>()
        .join("\n")
}

/// A command in the form in which this test runs it, or `None` for one that `.ci/run` runs instead.
fn runnable(line: &str) -> Option<String> {
    let command = line.split(" #").next().unwrap().trim();
    let is_run_by = |file: &str, words: &str| {
        assert!(
            fs::read_to_string(project(file)).unwrap().contains(words),
            "{file} does not run {command:?}"
        )
    };
    match command.split(' ').collect::<Vec<_>>().as_slice() {
        [".ci/run"] => {}
        [script, ..] if script.starts_with("scripts/") => {
            is_run_by(".ci/run", &format!("\n{script}"))
        }
        ["cargo", "install", "--locked", source, ..] => {
            is_run_by("scripts/checks/test-install", &format!("install --locked {source}"))
        }
        ["pip", "install", "./crates/python"] => {
            is_run_by("scripts/test", "need_package");
            is_run_by("scripts/checks/test-wheel", "pip\" install --verbose")
        }
        ["pip", "install", package] => is_run_by("scripts/test", &format!("need_python {package}")),
        // The example `plug_in` is the same source, and needs no second build of polars.
        ["cargo", "run", "--release", "--manifest-path", "plug-in/Cargo.toml", "--", rest @ ..] => {
            return Some(format!("plug_in {}", rest.join(" ")));
        }
        // `scripts/checks/test-slurm` sends it for real.
        ["cdcsp", "submit", ..] if !command.contains("--print") => {
            return Some(format!("{command} --print"));
        }
        _ => return Some(command.to_owned()),
    }
    None
}

fn follow(name: &str) {
    let (page, sandbox) = (fs::read_to_string(project(name)).unwrap(), Sandbox::new());
    sandbox.copy("experiments", "experiments");
    sandbox.copy("census", "census");
    if page.contains(" results/published") {
        sandbox.copy("results/published", "results/published");
    }
    let sized = |spec: &str| if FULL_SIZE.contains(&name) { spec.into() } else { shortened(spec) };
    for spec in sandbox.shell("find experiments -name '*.toml'").out.lines() {
        sandbox.write(spec, sized(&sandbox.read(spec)));
    }
    let (mut output, mut script) = (String::new(), String::new());
    for (language, text) in blocks(&page) {
        match language {
            "sh" => {
                output = sandbox
                    .shell(
                        &text
                            .replace("\\\n", "")
                            .lines()
                            .filter_map(runnable)
                            .collect::<Vec<_>>()
                            .join("\n"),
                    )
                    .expect(0, &[])
                    .out
            }
            // A spec's first line is a comment with its file's name.
            "toml" => {
                let file = text.lines().next().unwrap().strip_prefix("# ").unwrap();
                sandbox.write(file, sized(text));
                sandbox.cdcsp(&format!("run {file} --out checked/{file}")).expect(0, &[]);
            }
            // The pages' commands use the examples of format 1. Those of format 2 are tried here.
            "json" if text.contains("\"format\": 2") && text.contains("\"assignments\"") => {
                sandbox.write("solution-2.json", text);
                sandbox.cdcsp("check instance-2.json solution-2.json").expect(0, &[]);
            }
            "json" if text.contains("\"format\": 2") => {
                sandbox.write("instance-2.json", text);
                sandbox.cdcsp("solve instance-2.json").expect(0, &[]);
            }
            "json" if text.contains("\"assignments\"") => sandbox.write("solution.json", text),
            "json" => sandbox.write("instance.json", text),
            // Three dots at the end of a line mark where the page leaves some output out.
            "console" => {
                let mut rest = output.as_str();
                for piece in text.split(" ...\n").map(str::trim) {
                    let found = rest.split_once(piece);
                    (_, rest) =
                        found.unwrap_or_else(|| panic!("{name}: no {piece:?} in\n{output}"));
                }
            }
            // `scripts/checks/test-report` typesets such files. Here they only have to exist.
            "latex" => {
                let files = text.split(['{', '}']).filter(|it| it.starts_with("results/"));
                files.for_each(|file| assert!(sandbox.path(file).exists(), "{name}: {file}"));
            }
            // A block that starts with its file's name is a module. Others run, after those before.
            "python" => match text.lines().next().unwrap().strip_prefix("# ") {
                Some(file) if file.ends_with(".py") => sandbox.write(file, text),
                _ => {
                    script += text;
                    sandbox.write("page.py", &script);
                    output = sandbox.shell("python3 page.py").expect(0, &[]).out;
                }
            },
            "text" => {}
            other => panic!("{name}: nothing tests a block of {other:?}"),
        }
    }
    let links = page.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
    for link in links.filter(|link| !link.starts_with("http")) {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let target = match file {
            "" => project(name),
            _ => project(name).parent().unwrap().join(file),
        };
        assert!(target.exists(), "{name} links to {link}");
        let has_anchor =
            || anchors(&fs::read_to_string(&target).unwrap()).any(|known| known == anchor);
        assert!(anchor.is_empty() || has_anchor(), "{name} links to {link}");
    }
}

/// The headings of a page, as links spell them.
fn anchors(page: &str) -> impl Iterator<Item = String> {
    page.lines().filter(|line| line.starts_with('#')).map(|heading| {
        let words = heading.replace(|it: char| !it.is_alphanumeric() && !" -".contains(it), "");
        words.trim().to_lowercase().replace(' ', "-")
    })
}

#[test]
#[ignore = "needs highspy and the Python package, which scripts/test installs"]
fn every_page_works_as_written() {
    let mut pages =
        ["README.md", "CONTRIBUTING.md", "results/README.md"].map(String::from).to_vec();
    let index = fs::read_to_string(project("docs/README.md")).unwrap();
    for page in fs::read_dir(project("docs")).unwrap() {
        let name = page.unwrap().file_name().display().to_string();
        let is_listed = name == "README.md" || index.contains(&format!("]({name})"));
        assert!(is_listed, "docs/README.md does not list {name}");
        pages.push(format!("docs/{name}"));
    }
    // One page's fault must not hide those of the later pages.
    pages.retain(|page| std::panic::catch_unwind(|| follow(page)).is_err());
    assert_eq!(pages, [""; 0], "these pages do not work as written");
}

#[test]
fn a_quick_reproduction_draws_every_figure_and_times_each_instances_runs_together() {
    let sandbox = Sandbox::new();
    let ending =
        ["too few instances", "Figures 2-9 are ready in q/figures", "Report: q/report.html"];
    let ended = sandbox.cdcsp("reproduce --quick --out q").expect(0, &ending);
    assert!(
        ended.out.lines().count() <= 10 && ended.err.starts_with("tabu-list-size"),
        "{ended:?}"
    );
    let page = sandbox.read("q/README.md");
    assert!((2..=9).all(|number| page.contains(&format!("](figures/figure-{number}.png)"))));
    for number in 2..=9 {
        assert!(
            sandbox.read(&format!("q/figures/figure-{number}.svg")).contains("Quick run")
                && sandbox.path(&format!("q/figures/figure-{number}.png")).exists()
        );
    }
    assert!(sandbox.read("q/claims.csv").starts_with("claim,paper,measured,verdict,"));
    // For each journal and instance, the headings that its runs stand under.
    let mut headings: BTreeMap<(String, String), BTreeSet<String>> = BTreeMap::new();
    for journal in sandbox.shell("ls q/*/runs/*.jsonl").out.lines() {
        let mut heading = String::new();
        for line in sandbox.read(journal).lines() {
            let line: serde_json::Value = serde_json::from_str(line).unwrap();
            match line["instance"].as_str() {
                Some(instance) => {
                    let key = (journal.to_owned(), instance.to_owned());
                    headings.entry(key).or_default().insert(heading.clone());
                }
                None => heading = line["invocation"].as_str().unwrap().to_owned(),
            }
        }
    }
    assert!(headings.len() > 100 && headings.values().all(|under| under.len() == 1));
    let slow_runs = |name: &str| {
        let runs = sandbox.csv(&format!("q/{name}/runs.csv")).into_iter();
        let exact = runs.filter(|run| run["solver"] == "exact");
        exact.map(|run| run["cpu_seconds"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(slow_runs("small-cases"), slow_runs("against-optimum"), "CBC ran twice");
}

#[test]
fn one_figure_runs_only_what_it_shows_and_takes_nothing_from_the_folder() {
    let sandbox = Sandbox::new();
    let only = |names: &str| sandbox.cdcsp(&format!("reproduce --quick --out q --only {names}"));
    only("figure-22").expect(2, &["did you mean `figure-2`"]);
    // Two instances of four cases, with 20 list sizes and the reference.
    assert!(!only("figure-2").expect(0, &["168 runs to do"]).err.contains("small-cases"));
    assert!(sandbox.path("q/paper/figure-2.pdf").exists());
    only("tabu-list-size").expect(0, &["8 runs to do"]);
    only("figure-2 figure-4").expect(0, &["tabu-list-size: 0 runs to do, 176 already"]);
    only("figure-5").expect(0, &["0 runs to do"]);
    assert!(sandbox.path("q/figures/figure-2.pdf").exists());
}

#[test]
fn a_full_run_announces_the_papers_figures_before_it_starts_the_other_experiments() {
    let sandbox = Sandbox::new();
    let ended = sandbox.cdcsp("reproduce --out r --only figure-tabu-grid figure-4").expect(0, &[]);
    let place = |words: &str| ended.err.find(words).unwrap();
    assert!(place("Figures 4 and 5 are ready in r/figures") < place("tabu-grid: "));
}

#[test]
fn a_report_replaces_its_own_readme_and_never_the_users() {
    let sandbox = Sandbox::new();
    let reproduce = |names: &str| {
        sandbox.cdcsp(&format!("reproduce --quick --out results/published --only {names}"))
    };
    sandbox.write("results/README.md", "My notes");
    reproduce("figure-2").expect(0, &["README.md was left as it is"]);
    assert_eq!(sandbox.read("results/README.md"), "My notes");

    sandbox.shell("rm results/README.md; cdcsp report results/published").expect(0, &[]);
    sandbox.write("results/README.md", sandbox.read("results/README.md").replace('\n', "\r\n"));
    reproduce("figure-4").expect(0, &[]);
    let page = sandbox.read("results/README.md");
    assert!(page.contains("](published/figures/figure-4.png)"), "{page}");

    sandbox.write("results/README.md", page + "My notes");
    sandbox.cdcsp("report results/published").expect(0, &["README.md was left as it is"]);
    assert!(sandbox.read("results/README.md").ends_with("My notes"));
}
