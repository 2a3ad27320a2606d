"""What a Python function is charged, and what `cdcsp.solve` costs beside the command line."""

import csv
import json
import random
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median

Cells = list[str | float]

READY_FUNCTION = """import cdcsp

PLAN = cdcsp.solve(cdcsp.read("instance"), "priority")

def solve(instance, run):
    return PLAN
"""
# It reads its instance, as any command must, and then prints a solution that it has on file.
READY_COMMAND = """import json, sys

json.load(sys.stdin)
print(open("solution.json").read())
"""
READY_SPEC = """instance_files = ["instance"]

[[solver]]
kind = "python"
function = "function:solve"
repetitions = {runs}

[[solver]]
kind = "command"
command = ["python3", "command.py"]
repetitions = {runs}
"""
TIMED_SOLVE = """import sys, time, cdcsp

instance = cdcsp.read(sys.argv[1])
start = time.thread_time()
plan = cdcsp.solve(instance, sys.argv[2])
print(time.thread_time() - start, plan.cost)
"""
COVERING_DENSITY = 0.02


def output(*command: str | Path, folder: Path | None = None) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command} ended with status {done.returncode}:\n{done.stderr}")
    return done.stdout


def generated(case: str, seed: int, preset: str = "paper") -> str:
    return output("cdcsp", "generate", "--case", case, f"--seed={seed}", "--preset", preset)


def covering(rows: int, columns: int, seed: int) -> str:
    """A file in OR-Library's layout, with the density and the costs of its set NRG."""
    draw, count = random.Random(seed), round(COVERING_DENSITY * columns)
    lines = [[rows, columns], [draw.randint(1, 100) for _ in range(columns)]]
    lines += [[count, *draw.sample(range(1, columns + 1), count)] for _ in range(rows)]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def ready_plans(scratch: Path, seed: int, quick: bool) -> Iterator[Cells]:
    rows, columns = (100, 1000) if quick else (1000, 10_000)
    instances = [
        ("10/150", generated("10/150", seed), 2 if quick else 50),
        (f"Covering, {rows:,} x {columns:,}", covering(rows, columns, seed), 2 if quick else 5),
    ]
    for index, (name, instance, runs) in enumerate(instances):
        folder = scratch / f"ready-{index}"
        folder.mkdir()
        (folder / "instance").write_text(instance)
        solution = output("cdcsp", "solve", folder / "instance", "--json", "--solver=priority")
        (folder / "solution.json").write_text(solution)
        (folder / "function.py").write_text(READY_FUNCTION)
        (folder / "command.py").write_text(READY_COMMAND)
        (folder / "spec.toml").write_text(READY_SPEC.format(runs=runs))
        output("cdcsp", "run", "spec.toml", "--out=results", "--jobs=1", folder=folder)
        with (folder / "results/runs.csv").open() as file:
            done = list(csv.DictReader(file))
        if len({run["cost"] for run in done}) > 1:
            sys.exit(f"The function and the command give different plans for {name}.")
        function, command = (
            mean(float(run["cpu_seconds"]) for run in done if run["solver"] == solver)
            for solver in ("python", "command")
        )
        yield [name, runs, 1e6 * function, 1e3 * command, 100 * function / command]


def solver_times(scratch: Path, seed: int, quick: bool) -> Iterator[Cells]:
    cases = [
        ("compact", "40/600", "paper"),
        ("compact", "400/2000", "paper"),
        ("tabu", "400/2000", "paper"),
        ("hybrid", "100/500", "edge"),
        ("compact", "100/500", "edge"),
    ]
    for solver, case, preset in cases[: 1 if quick else None]:
        path = scratch / "timed.json"
        path.write_text(generated(case, seed, preset))
        theirs, ours = [], []
        # They take turns, so that a drift in the machine's speed favours neither.
        for _ in range(1 if quick else 15):
            # The package uses one thread by default, and the command line uses every core.
            options = ["--json", "--solver", solver, "--threads", "1"]
            solution = json.loads(output("cdcsp", "solve", path, *options))
            seconds, cost = map(float, output("python3", "-c", TIMED_SOLVE, path, solver).split())
            if abs(cost - solution["cost"]) > 1e-9 * cost:
                sys.exit(f"`cdcsp.solve` gives another cost than the command line at {case}.")
            theirs.append(solution["cpu_seconds"])
            ours.append(seconds)
        times = [1e3 * median(theirs), 1e3 * median(ours)]
        yield [f"`{solver}`", f"{case}, {preset}", *times, times[1] / times[0]]
