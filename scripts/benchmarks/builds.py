"""Programs that are built as the manual tells a user to build them."""

import os
import re
import shutil
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PRIORITY_COPY = Path(__file__).with_name("priority_copy.rs")
# It is kept between benchmarks, because it holds a second build of polars.
PLUG_IN_TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "plug-in"

# The same source twice: as a module of the user's crate, and as a dependency that the user adds.
PLUG_IN_MAIN = """mod own;

fn main() -> std::process::ExitCode {
    cdcsp::App::new()
        .solver::<own::PriorityCopy>("own", 1)
        .solver::<priority_copy::PriorityCopy>("dependency", 1)
        .main()
}
"""


def manifest(name: str, dependencies: str) -> str:
    return f'[package]\nname = "{name}"\nedition = "2024"\n[dependencies]\n{dependencies}'


def write_crate(folder: Path, manifest: str, sources: dict[str, str]) -> Path:
    (folder / "src").mkdir(parents=True)
    (folder / "Cargo.toml").write_text(manifest)
    # So that all builds use the same versions.
    shutil.copy(ROOT / "Cargo.lock", folder)
    for name, text in sources.items():
        (folder / "src" / name).write_text(text)
    return folder


def cargo(folder: Path, target: Path, *arguments: str) -> float:
    """Run Cargo in a folder, and return its wall time."""
    start = time.perf_counter()
    subprocess.run(["cargo", *arguments, "--quiet", "--target-dir", target], cwd=folder, check=True)
    return time.perf_counter() - start


def plug_in_crate(scratch: Path) -> Path:
    """A copy of the folder plug-in, with copies of `priority` as its solvers."""
    core = f'cdcsp-core = {{ path = "{ROOT}/crates/core" }}\n'
    serde, source = 'serde = { version = "1", features = ["derive"] }\n', PRIORITY_COPY.read_text()
    copy = write_crate(
        scratch / "copy", manifest("priority-copy", core + serde), {"lib.rs": source}
    )
    added = f'[dependencies]\n{core}priority-copy = {{ path = "{copy}" }}\n'
    template = (ROOT / "plug-in/Cargo.toml").read_text().replace('"../', f'"{ROOT}/')
    sources = {"main.rs": PLUG_IN_MAIN, "own.rs": source}
    return write_crate(scratch / "plug-in", template.replace("[dependencies]\n", added), sources)


def plan_example_crate(scratch: Path) -> Path:
    """The first example in the documentation of cdcsp-plan, with Cargo's default profiles."""
    example = (ROOT / "crates/plan/src/lib.rs").read_text().split("//! ```\n")[1]
    lines = re.sub(r"(?m)^//! ?", "", example).splitlines(keepends=True)
    shown = "".join(line for line in lines if not line.startswith("# "))
    plan = f'cdcsp-plan = {{ path = "{ROOT}/crates/plan" }}\n'
    return write_crate(scratch / "example", manifest("example", plan), {"main.rs": shown})


def wheel(target: Path) -> tuple[float, Path]:
    """Build the Python package, and return the wall time and the file."""
    folder = ROOT / "crates/python"
    subprocess.run(["cargo", "fetch", "--quiet"], cwd=folder, check=True)
    start = time.perf_counter()
    options: list[str | Path] = ["--quiet", "--target-dir", target, "--out", target / "wheels"]
    subprocess.run(["maturin", "build", "--release", *options], cwd=folder, check=True)
    return time.perf_counter() - start, next((target / "wheels").glob("*.whl"))
