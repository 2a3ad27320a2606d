"""The benchmark's part that compares `compact` with `pycft` on set-covering files."""

import csv
import importlib.util
import random
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from comparison import TOLERANCE, Result, run_ours
from harness import Harness, table

SECONDS, QUICK_SECONDS = 10, 0.5
# The columns of a folder's `optima.csv` that the table repeats, with their titles.
PUBLISHED = {"best_known": "Best known", "nusc": "NuSC, as listed"}


def random_file(folder: Path, rows: int, columns: int, most_cost: int, seed: int) -> Path:
    """Write a file in OR-Library's layout, in which each row has 2% of the columns."""
    draw = random.Random(seed)
    lines = [[rows, columns], [draw.randint(1, most_cost) for _ in range(columns)]]
    for _ in range(rows):
        members = sorted(draw.sample(range(1, columns + 1), columns // 50))
        lines.append([len(members), *members])
    path = folder / f"random-{rows}x{columns}-costs-to-{most_cost}.txt"
    path.write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))
    return path


def files(harness: Harness) -> list[Path]:
    """Return the files of the folder that the user has named, or else two random ones."""
    if harness.covering is None:
        size = (100, 500) if harness.quick else (1000, 10_000)
        return [random_file(harness.scratch, *size, cost, harness.seed) for cost in (1, 100)]
    paths = sorted(harness.covering.glob("*"))
    found = [it for it in paths if it.is_file() and it.name.startswith(("scp", "rail", "sts"))]
    if not found:
        sys.exit(f"{harness.covering} has no file whose name starts with scp, rail or sts.")
    return found


def published(folder: Path | None) -> dict[str, dict[str, str]]:
    """Return the rows of the folder's `optima.csv` by instance, if it has that file."""
    if folder is None or not (folder / "optima.csv").is_file():
        return {}
    with (folder / "optima.csv").open(encoding="utf-8") as file:
        return {row.get("instance", ""): row for row in csv.DictReader(file)}


def run_cft(path: Path, seconds: float) -> Result:
    command = [sys.executable, str(Path(__file__).with_name("cft.py")), str(seconds), str(path)]
    return Result.parse(subprocess.check_output(command, text=True).splitlines()[-1])


def losses(ours: Result, theirs: Result, nusc: str) -> str:
    """Name the comparisons that `compact` loses."""
    lost = {
        "cost": ours.cost > theirs.cost * (1 + TOLERANCE),
        "bound": ours.bound < theirs.bound * (1 - TOLERANCE),
        "NuSC": bool(nusc) and ours.cost > float(nusc) * (1 + TOLERANCE),
    }
    return ", ".join(name for name, is_lost in lost.items() if is_lost) or "nothing"


def covering(harness: Harness) -> None:
    if importlib.util.find_spec("pycft") is None:
        print("\nThe package pycft is not installed, so the part `covering` is left out.")
        return
    seconds = QUICK_SECONDS if harness.quick else SECONDS
    paths, known = files(harness), published(harness.covering)

    def rows() -> Iterator[list[str | float]]:
        for path in paths:
            name = path.name.split(".")[0]
            ours, theirs = run_ours("compact", path, seconds), run_cft(path, seconds)
            if ours.bound > theirs.cost * (1 + TOLERANCE):
                sys.exit(f"{path}: the bound {ours.bound} is above pycft's cost {theirs.cost}.")
            listed = {key: known.get(name, {}).get(key) or "" for key in PUBLISHED}
            cells: list[str | float] = [name, *listed.values()]
            for it in (ours, theirs):
                measured = [f"{it.cost:.8g}", f"{it.bound:.6g}", f"{it.seconds:.1f}"]
                cells += ["refused", "", ""] if it.status == "failed" else measured
            yield [*cells, losses(ours, theirs, listed["nusc"])]

    header = ["File", *PUBLISHED.values(), "`compact`", "Its bound", "Its time (s)"]
    header += ["`pycft`", "Its bound", "Its time (s)", "`compact` is worse in"]
    table(f"Set covering, with one thread and {seconds:g} s", header, rows())
