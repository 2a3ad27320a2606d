//! Has the linker make the binary smaller, as far as it can. Polars is compiled without
//! optimisation, which leaves many megabytes of identical functions and of relocations.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

/// LLD, mold and gold know this option. GNU ld and Apple's linker refuse it.
const FOLD_IDENTICAL_CODE: &str = "-Wl,--icf=all";
/// This one also needs a recent loader, such as that of glibc 2.36.
const PACK_RELOCATIONS: &str = "-Wl,-z,pack-relative-relocs";

/// Links an empty program as Cargo will link ours, and runs it. `None` if that cannot be tried.
fn works(option: &str) -> Option<bool> {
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
    let is_linked = output.ok()?.status.success();
    Some(is_linked && Command::new(folder.join("empty")).status().ok()?.success())
}

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // A program for another machine cannot be tried here.
    if env::var("HOST") != env::var("TARGET") {
        return;
    }
    for option in [FOLD_IDENTICAL_CODE, PACK_RELOCATIONS] {
        if works(option) == Some(true) {
            println!("cargo::rustc-link-arg-bins={option}");
        }
    }
}
