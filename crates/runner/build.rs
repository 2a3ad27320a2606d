//! Has the linker keep one copy of identical functions, if it can. Polars is compiled without
//! optimisation, which leaves many megabytes of them.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

/// LLD, mold and gold know this option. GNU ld and Apple's linker refuse it.
const FOLD_IDENTICAL_CODE: &str = "-Wl,--icf=all";

/// Links an empty program as Cargo will link ours. `None` if that cannot be tried.
fn linker_accepts(option: &str) -> Option<bool> {
    let folder = PathBuf::from(env::var_os("OUT_DIR")?);
    let source = folder.join("empty.rs");
    fs::write(&source, "fn main() {}").ok()?;
    let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
    let output = Command::new(env::var_os("RUSTC")?)
        .args(["--target", &env::var("TARGET").ok()?, &format!("-Clink-arg={option}")])
        .args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")))
        .args(flags.split('\x1f').filter(|flag| !flag.is_empty()))
        .arg("--out-dir")
        .args([&folder, &source])
        .output();
    Some(output.ok()?.status.success())
}

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if linker_accepts(FOLD_IDENTICAL_CODE) == Some(true) {
        println!("cargo::rustc-link-arg-bins={FOLD_IDENTICAL_CODE}");
    }
}
