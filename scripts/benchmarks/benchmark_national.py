"""Whole runs of `cdcsp solve` on national networks of base stations."""

import importlib.util
import json
import math
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from harness import Harness, Usage, cdcsp, table
from stations import Stations

# The stations that a site with a capacity can serve.
CAPACITY = 25
# How far the stations lie from their counties' centres: tight, usual and wide.
USUAL_SCATTER_KM = 15
SCATTERS_KM = [5, USUAL_SCATTER_KM, 30]
# The runs with this limit try each scatter.
SHORT_LIMIT = 10.0
# A limit at which the solver returns its first plan.
FIRST_PLAN_LIMIT = 0.001
# A short run is timed this often, and its least time counts.
REPEATS = 3


@dataclass
class Run:
    usage: Usage
    cost: float
    bound: float
    solver_seconds: float

    @staticmethod
    def of(arguments: list[str | Path], limit: float, folder: Path) -> "Run":
        output = folder / "national.json"
        options = [f"--time-limit={limit}", "--json"]
        usage = cdcsp("solve", *arguments, *options, output=output, statuses=(0,))
        plan = json.loads(output.read_text())
        return Run(usage, plan["cost"], plan["lower_bound"], plan["cpu_seconds"])


def national(harness: Harness) -> None:
    gaps(harness)
    # SciPy counts the eligible pairs.
    if importlib.util.find_spec("scipy"):
        scaling(harness)


def gaps(harness: Harness) -> None:
    def row(stations: Stations, limit: float) -> list[str | float]:
        arguments = stations.write(harness.scratch / "stations.csv", harness.seed)
        run = Run.of(arguments, limit, harness.scratch)
        capacity = "none" if stations.capacity is None else str(stations.capacity)
        return [
            f"{stations.count:,}" + (", varied" if stations.is_varied else ""),
            stations.reach_km,
            stations.scatter_km,
            capacity,
            run.cost,
            f"{100 * (1 - run.bound / run.cost):.2f}",
            run.usage.megabytes,
            limit,
            run.usage.seconds,
        ]

    sizes = [(Stations(44_000, 25), SHORT_LIMIT), (Stations(200_000, 10), 60.0)]
    if harness.quick:
        sizes = [(Stations(12_000, 25), 0.5)]
    runs = [
        (replace(stations, scatter_km=scatter, capacity=capacity), limit)
        for stations, limit in sizes
        for scatter in (SCATTERS_KM if limit == SHORT_LIMIT else [USUAL_SCATTER_KM])
        for capacity in (None, CAPACITY)
    ]
    stations, limit = sizes[0]
    runs.append((replace(stations, capacity=CAPACITY, is_varied=True), limit))
    header = ["Stations", "Reach (km)", "Scatter (km)", "Capacity", "Cost", "Gap (%)", "Peak (MB)"]
    table(
        "National networks: the whole of `solve`, on every core",
        [*header, "Limit (s)", "Elapsed (s)"],
        (row(*run) for run in runs),
    )


def scaling(harness: Harness) -> None:
    """Each row compares two networks, of which the second has about ten times the pairs."""

    @cache
    def measure(stations: Stations) -> list[float]:
        path = harness.scratch / "stations.csv"
        arguments = stations.write(path, harness.seed)
        repeats = range(1 if harness.quick else REPEATS)
        firsts = [Run.of(arguments, FIRST_PLAN_LIMIT, harness.scratch) for _ in repeats]
        search = Run.of(arguments, 0.3 if harness.quick else 10, harness.scratch)
        return [
            stations.eligible_pairs(path),
            search.usage.megabytes,
            min(run.solver_seconds for run in firsts),
            min(run.usage.seconds for run in firsts),
        ]

    def row(small: Stations, large: Stations) -> list[str | float]:
        names = (f"{it.count:,} at {it.reach_km:g} km" for it in (small, large))
        before, after = measure(small), measure(large)
        factors = (b / a for a, b in zip(before, after, strict=True))
        return [*names, small.capacity or "none", before[0], *factors]

    # The pairs grow with the square of the stations, and about with the square of the reach.
    count = 13_000 if harness.quick else 200_000
    large = Stations(count, 10)
    smaller = [Stations(round(count / math.sqrt(10)), 10), Stations(count // 10, 35)]
    pairs = [
        (replace(small, capacity=capacity), replace(large, capacity=capacity))
        for small in smaller
        for capacity in (None, CAPACITY)
    ]
    header = ["From", "To", "Capacity", "Pairs at first", "Pairs", "Peak memory"]
    table(
        "National networks: the factors by which memory and the time to a first plan grow",
        [*header, "The solver's time", "The command's time"],
        (row(*pair) for pair in pairs[: 1 if harness.quick else None]),
    )
