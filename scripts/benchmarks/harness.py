"""What all parts of the benchmark share: running cdcsp, and printing tables."""

import csv
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

import families

SMALL = ["10/150", "20/300", "30/450", "40/600"]
LARGE = ["100/500", "200/1000", "300/1500", "400/2000"]
EDGE = '[generator]\npreset = "edge"\n'
MEASURE = Path(__file__).with_name("measure.py")

Row = dict[str, str]


@dataclass
class Usage:
    seconds: float
    megabytes: float


def cdcsp(
    *arguments: str | Path,
    output: Path = Path(os.devnull),
    statuses: tuple[int, ...] = (0, 1),
    program: str | Path = "cdcsp",
) -> Usage:
    """Run a command, and return its wall time and peak memory."""
    with (
        output.open("w") as out,
        tempfile.TemporaryFile("w+") as errors,
        tempfile.NamedTemporaryFile("r") as report,
    ):
        command: list[str | Path] = [sys.executable, "-S", MEASURE, report.name, program]
        subprocess.run([*command, *arguments], stdout=out, stderr=errors, check=False)
        # There is no report if the program could not be started.
        status, seconds, megabytes = report.read().split() or ("unknown", "", "")
        if status not in map(str, statuses):
            errors.seek(0)
            sys.exit(f"cdcsp {arguments} ended with status {status}:\n{errors.read()}")
    return Usage(float(seconds), float(megabytes))


@dataclass
class Experiment:
    spec: Path
    folder: Path
    usage: Usage

    def rows(self, table: str, **wanted: str) -> list[Row]:
        with (self.folder / f"{table}.csv").open() as file:
            return [row for row in csv.DictReader(file) if wanted.items() <= row.items()]

    def mean(self, column: str, case: str, solver: str) -> float:
        return mean(float(row[column]) for row in self.rows("runs", case=case, solver=solver))


def solvers(*kinds: str) -> str:
    return "".join(f'[[solver]]\nkind = "{kind}"\n' for kind in kinds)


def proven(rows: list[Row]) -> str:
    return f"{sum(row['status'] == 'optimal' for row in rows)}/{len(rows)}"


def gap(row: Row) -> float:
    return 100 * (1 - float(row["lower_bound"]) / float(row["cost"]))


def table(title: str, header: list[str], rows: Iterable[list[str | float]]) -> None:
    def cell(value: str | float) -> str:
        return (
            value
            if isinstance(value, str)
            else f"{value:,.0f}"
            if abs(value) >= 100
            else f"{value:.3g}"
        )

    print(f"\n### {title}\n\n| {' | '.join(header)} |\n| --- |{' ---: |' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(map(cell, row))} |", flush=True)


@dataclass
class Harness:
    """The options of one run of the benchmark, and the means to run an experiment."""

    scratch: Path
    seed: int
    quick: bool
    cap: float
    jobs: int
    files: list[Path]
    baseline: Path | None
    covering: Path | None
    or_library: Path | None
    demand_tables: Path | None

    def run(
        self,
        cases: list[str],
        instances: int,
        body: str,
        jobs: int = 0,
        limit: float = 300,
        program: str | Path = "cdcsp",
    ) -> Experiment:
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        spec = folder.with_suffix(".toml")
        head = f"seed = {self.seed}\ninstances = {instances}\ncases = {json.dumps(cases)}\n"
        head += f"time_limit = {limit}\n"
        spec.write_text(head + body)
        usage = cdcsp("run", spec, "--out", folder, f"--jobs={jobs or self.jobs}", program=program)
        return Experiment(spec, folder, usage)

    def count(self, instances: int) -> int:
        return 2 if self.quick else instances

    def some(self, cases: list[str]) -> list[str]:
        return cases[:1] if self.quick else cases

    def save(self, name: str, document: families.Document) -> Path:
        path = self.scratch / f"{name}.json"
        path.write_text(json.dumps(document))
        return path
