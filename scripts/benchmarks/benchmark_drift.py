"""Measure how often `compare` gives a verdict on time, with and without a real change."""

import csv
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median

MEMBERS = ["buffer+sunk", "capacity+half", "demand+full"]
# It copies more memory than the caches hold, so it disturbs the other core as a real job does.
BUSY_LOOP = "block = bytearray(50_000_000)\nwhile True: bytes(block)"
VERDICTS = {"better", "worse"}

Row = dict[str, str]


@contextmanager
def other_core(is_busy: bool) -> Iterator[None]:
    process = subprocess.Popen([sys.executable, "-c", BUSY_LOOP if is_busy else ""])
    try:
        yield
    finally:
        process.kill()
        process.wait()


@dataclass
class Drift:
    scratch: Path
    seed: int

    def run(self, trial: int, members: list[str], is_busy: bool) -> Path:
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        spec = folder.with_suffix(".toml")
        kinds = ["compact", "priority", "tabu", "bob"]
        spec.write_text(
            f'seed = {self.seed + trial}\ninstances = 30\ncases = ["10/150", "20/300"]\n'
            + "".join(f'[[solver]]\nkind = "{kind}"\n' for kind in kinds)
            + f"members = {json.dumps(members)}\n"
        )
        with other_core(is_busy):
            command = ["cdcsp", "run", str(spec), "--out", str(folder), "--jobs=1"]
            subprocess.run(command, capture_output=True, check=True)
        return folder

    def compare(self, trial: int, work: int, is_busy: bool) -> list[Row]:
        """The later `bob` runs each member `work` times. The busy side alternates."""
        earlier = self.run(trial, MEMBERS, is_busy and trial % 2 == 0)
        later = self.run(trial, work * MEMBERS, is_busy and trial % 2 == 1)
        table = later.with_suffix(".csv")
        command = ["cdcsp", "compare", str(earlier), str(later), "--csv", str(table)]
        subprocess.run(command, capture_output=True, check=True)
        with table.open() as file:
            return list(csv.DictReader(file))

    def row(self, trials: int, work: int, is_busy: bool) -> list[str | float]:
        tables = [self.compare(trial, work, is_busy) for trial in range(trials)]
        changed = "bob" if work > 1 else None
        false = sum(
            any(row["time_verdict"] in VERDICTS and row["solver"] != changed for row in table)
            for table in tables
        )
        overall = [row for table in tables for row in table if row["case"] == "all"]
        of_bob = [row for row in overall if row["solver"] == "bob"]
        unchanged = [float(row["time_factor_mean"]) for row in overall if row["solver"] != changed]
        return [
            "twice the work" if changed else "none",
            "busy on one side" if is_busy else "idle",
            str(trials),
            f"{min(unchanged):.2f} to {max(unchanged):.2f}",
            str(false),
            str(sum(row["time_verdict"] == "worse" for row in of_bob)) if changed else "",
            f"{median(float(row['time_factor_without_drift_mean']) for row in of_bob):.2f}",
        ]


HEADER = [
    "Change in `bob`",
    "Other core",
    "Comparisons",
    "Drift",
    "With a false verdict",
    "`bob` is worse",
    "`bob`'s factor",
]
