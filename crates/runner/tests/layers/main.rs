//! The code reads one way: no import runs against the order of the crates or of the runner's
//! layers, and no crate has an import cycle.
#![allow(clippy::unwrap_used)]

mod crates;
mod imports;

use std::collections::BTreeSet;
use std::fs;

use imports::{Crate, Path};

/// Each may use only those before it.
const LAYERS: [&str; 10] =
    ["support", "experiment", "kinds", "spec", "store", "run", "analyse", "race", "report", "cli"];
const TEST_MODULES: [&str; 3] = ["tests", "fixtures", "damaged_files"];

fn sources(folder: &std::path::Path, module: &Path) -> Vec<(Path, String)> {
    let mut found = Vec::new();
    for file in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = file.file_stem().unwrap().to_str().unwrap();
        let child = [module.clone(), vec![name.to_owned()]].concat();
        match name {
            _ if TEST_MODULES.contains(&name) || name == "main" => {}
            _ if file.is_dir() => found.extend(sources(&file, &child)),
            _ if file.extension().is_none_or(|ending| ending != "rs") => {}
            "mod" | "lib" => found.push((module.clone(), fs::read_to_string(&file).unwrap())),
            _ => found.push((child, fs::read_to_string(&file).unwrap())),
        }
    }
    found
}

fn read(name: &str) -> Crate {
    Crate::parse(sources(
        &std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src"),
        &Path::new(),
    ))
}

fn shown(edges: impl IntoIterator<Item = (Path, Path)>) -> Vec<String> {
    edges
        .into_iter()
        .map(|(from, to)| format!("{} uses {}", from.join("::"), to.join("::")))
        .collect()
}

fn against_the_layers(code: &Crate) -> Vec<String> {
    // The crate's root is above them all.
    let layer = |path: &Path| {
        path.first()
            .map_or(LAYERS.len(), |name| LAYERS.iter().position(|layer| layer == name).expect(name))
    };
    shown(code.edges().into_iter().filter(|(from, to)| layer(from) < layer(to)))
}

/// The imports that lie on a cycle: from the imported module, others lead back to the importer.
fn cycles(code: &Crate) -> Vec<String> {
    let edges = code.edges();
    let leads_back = |(importer, imported): &&(Path, Path)| {
        let (mut seen, mut pending) = (BTreeSet::from([imported]), vec![imported]);
        while let Some(module) = pending.pop() {
            let next = edges.iter().filter(|(from, _)| from == module).map(|(_, to)| to);
            pending.extend(next.filter(|to| seen.insert(to)));
        }
        seen.contains(importer)
    };
    shown(edges.iter().filter(leads_back).cloned().collect::<BTreeSet<_>>())
}

#[test]
fn no_import_runs_against_the_layers() {
    assert_eq!(against_the_layers(&read("runner")), [""; 0]);
}

#[test]
fn no_crate_has_an_import_cycle() {
    let names = crates::LIBRARIES.into_iter().chain(["python", "runner"]);
    let in_crate = |name| cycles(&read(name)).into_iter().map(move |it| format!("{name}: {it}"));
    assert_eq!(names.flat_map(in_crate).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn only_the_analysis_uses_polars_and_statrs() {
    let runner = read("runner");
    for library in ["polars", "statrs"] {
        let layers: BTreeSet<&str> =
            runner.users_of(library).iter().map(|path| path[0].as_str()).collect();
        assert_eq!(layers, BTreeSet::from(["analyse"]), "{library}");
    }
}

/// A sentence has a space in it, and the name of a column or a solver has none.
#[test]
fn the_analysis_builds_no_sentences() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let sentences = |layer: &str| {
        let mut found = Vec::new();
        for (_, source) in sources(&folder.join(layer), &Path::new()) {
            let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
            let code = lines.collect::<Vec<_>>().join("\n");
            let strings = code.split('"').skip(1).step_by(2);
            found.extend(strings.filter(|text| text.contains(' ')).map(String::from));
        }
        found
    };
    assert_eq!(sentences("analyse"), [""; 0]);
    assert!(!sentences("report").is_empty());
}

#[test]
fn a_backward_import_is_found_however_it_is_written() {
    for backward in [
        "use crate::report::Table;",
        "use super::{report::{table::Table as Grid}};",
        "use crate::report; fn f() { report::Table::new(); }",
        "fn f() { format!(\"{}\", crate::report::table::WIDTH); }",
    ] {
        let files = [
            ("", ""),
            ("spec", backward),
            ("report", "pub use table::Table;"),
            ("report table", "use crate::spec::read;"),
        ];
        let code = Crate::parse(files.map(|(path, source)| {
            (path.split_whitespace().map(String::from).collect(), source.into())
        }));
        assert_eq!(against_the_layers(&code), ["spec uses report::table"], "{backward}");
        assert_eq!(cycles(&code), ["report::table uses spec", "spec uses report::table"]);
    }
}
