//! What each crate depends on, as cargo resolves it.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

/// The libraries' folders. Each may use only those before it.
pub const LIBRARIES: [&str; 6] = ["text", "core", "formats", "generator", "charts", "plan"];

fn folder() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The names of all other packages that a build of this one compiles.
fn dependencies(package: &str, options: &[&str]) -> BTreeSet<String> {
    let output = Command::new(env!("CARGO"))
        .args(["tree", "--frozen", "--edges", "no-dev", "--prefix", "none", "--package", package])
        .args(options)
        .current_dir(folder())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let tree = String::from_utf8(output.stdout).unwrap();
    tree.lines().skip(1).filter_map(|line| line.split(' ').next()).map(String::from).collect()
}

fn with_all_features(library: &str) -> BTreeSet<String> {
    dependencies(&format!("cdcsp-{library}"), &["--all-features"])
}

#[test]
fn every_crate_is_listed_and_uses_only_those_before_it() {
    let entries = fs::read_dir(folder()).unwrap();
    let found: BTreeSet<_> = entries.map(|entry| entry.unwrap().file_name()).collect();
    assert_eq!(found, LIBRARIES.iter().chain(&["python", "runner"]).map(Into::into).collect());
    for (position, library) in LIBRARIES.iter().enumerate() {
        for used in with_all_features(library).iter().filter(|name| name.starts_with("cdcsp")) {
            let is_before = LIBRARIES[..position].iter().any(|it| *used == format!("cdcsp-{it}"));
            assert!(is_before, "{library} uses {used}");
        }
    }
}

#[test]
fn no_library_needs_polars_and_only_the_core_links_cbc() {
    let runner = dependencies("cdcsp", &[]);
    assert!(runner.contains("polars") && runner.contains("coin_cbc"));
    for library in LIBRARIES {
        let used = with_all_features(library);
        assert!(!used.iter().any(|name| name.starts_with("polars")), "{library}");
        assert_eq!(used.contains("coin_cbc"), library == "core", "{library}");
    }
}

/// Its lock file lists all that any build of it may compile, and reading that needs no download.
#[test]
fn the_python_package_uses_the_libraries_alone_and_nothing_uses_it() {
    let lock = |path: &str| fs::read_to_string(folder().join(path)).unwrap();
    let has = |lock: &str, package: &str| lock.contains(&format!("name = \"{package}\"\n"));
    let (python, workspace) = (lock("python/Cargo.lock"), lock("../Cargo.lock"));
    for package in ["cdcsp", "polars", "coin_cbc"] {
        assert!(has(&workspace, package) && !has(&python, package), "{package}");
    }
    for package in ["cdcsp-python", "pyo3"] {
        assert!(has(&python, package) && !has(&workspace, package), "{package}");
    }
}

/// A solver's time must not depend on whether Python or the command line calls it.
#[test]
fn the_python_package_optimises_the_solvers_as_the_runner_does() {
    let profile = |path: &str| {
        let manifest: toml::Table =
            fs::read_to_string(folder().join(path)).unwrap().parse().unwrap();
        manifest["profile"]["release"]["package"].clone()
    };
    let (python, workspace) = (profile("python/Cargo.toml"), profile("../Cargo.toml"));
    for package in ["cdcsp-core", "libm", "rand_chacha", "ppv-lite86", "rayon-core"] {
        assert_eq!(python[package], workspace[package], "{package}");
    }
}

#[test]
fn charts_need_no_model_and_plans_need_no_charts_by_default() {
    assert!(!with_all_features("charts").contains("cdcsp-core"));
    let plan = dependencies("cdcsp-plan", &[]);
    assert!(!plan.contains("cdcsp-charts") && !plan.contains("calamine"));
}

#[test]
fn no_library_builds_through_a_symbolic_link() {
    for library in LIBRARIES {
        for entry in walkdir::WalkDir::new(folder().join(library)).into_iter().flatten() {
            // Only packaging reads these two.
            let is_notice = entry.file_name() == "LICENSE" || entry.file_name() == "NOTICE";
            assert!(is_notice || !entry.path_is_symlink(), "{}", entry.path().display());
        }
    }
}
