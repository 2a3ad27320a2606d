"""`benders` against HiGHS and SCIP, on OR-Library's location problems, and on many periods."""

import csv
import json
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

import comparison
import extended_families
from comparison import MIN_SECONDS, TOLERANCE, Result
from extended_families import MONTEVIDEO
from harness import Experiment, Harness, Row, cdcsp, solvers, table

# The seconds that `benders` has for a published instance, and for a month of hours.
LIMIT = 60
# The numbers of hours that are compared. Montevideo's table has 744.
HOURS, QUICK_HOURS = (74, 740), (4, 40)
MONTH = 744
# The runs that measure the time to a first plan, and the seconds that each has.
FIRST_PLAN_REPETITIONS, FIRST_PLAN_LIMIT = 5, 2


@dataclass
class Contest:
    """All solvers on one instance, one after another."""

    name: str
    ours: Result
    peers: list[Result]

    @staticmethod
    def run(name: str, path: Path, cap: float) -> "Contest":
        ours = comparison.run_ours("benders", path, cap)
        peers = [
            comparison.run_peer(peer, [path], cap, "extended_peers.py")[0]
            for peer in comparison.installed_peers()
        ]
        if ours.status == "failed" or any(map(ours.contradicts, peers)):
            sys.exit(f"The solvers contradict each other on {name}: {ours}, {peers}")
        return Contest(name, ours, peers)

    def peers_proof(self) -> float | None:
        return min((peer.seconds for peer in self.peers if peer.is_proven()), default=None)

    def row(self) -> list[str | float]:
        found = {
            "cost": self.ours.cost > min(peer.cost for peer in self.peers) * (1 + TOLERANCE),
            "proof": self.peers_proof() is not None and not self.ours.is_proven(),
        }
        losses = ", ".join(name for name, is_lost in found.items() if is_lost)
        return [self.name, *(it.cell() for it in (self.ours, *self.peers)), losses or "-"]


def benders_rivals(harness: Harness) -> None:
    """A fresh instance of each family."""
    peers = comparison.installed_peers()
    if not peers:
        return
    families = extended_families.all_families(harness.demand_tables)
    done: list[Contest] = []

    def row(name: str) -> list[str | float]:
        path = harness.save("extended", families[name](harness.seed))
        done.append(Contest.run(name, path, harness.cap))
        return done[-1].row()

    table(
        f"Extended instances: CPU time to a proof, or the cost (and bound) after {harness.cap:g} s",
        ["Instance", "`benders`", *map(comparison.PEER_NAMES.__getitem__, peers), "We lose in"],
        map(row, harness.some(list(families))),
    )
    factors = [
        max(proof, MIN_SECONDS) / max(it.ours.seconds, MIN_SECONDS)
        for it in done
        if (proof := it.peers_proof()) is not None
    ]
    lead = f", {geometric_mean(factors):.1f} times slower in the geometric mean" if factors else ""
    proofs = sum(it.ours.is_proven() for it in done)
    print(f"\n`benders` proves {proofs} of {len(done)}. The peers prove {len(factors)}{lead}.")


def published(folder: Path) -> Iterator[tuple[Row, Path]]:
    """Each row of the folder's optima.csv, and its instance's file."""
    with (folder / "optima.csv").open() as file:
        for row in csv.DictReader(file):
            paths = sorted(folder.glob(f"{row['instance']}.txt*"))
            if not paths:
                sys.exit(f"{folder} has no file {row['instance']}.txt or {row['instance']}.txt.gz")
            yield row, paths[0]


def published_row(name: str, result: Result, optimum: float) -> list[str | float]:
    if result.contradicts(Result("optimal", optimum, optimum, 0)):
        sys.exit(f"{name} has the published optimum {optimum}, but benders gave {result}")
    is_reached = result.cost <= optimum * (1 + TOLERANCE)
    answers = ["yes" if it else "no" for it in (is_reached, result.is_proven())]
    return [name, f"{optimum:.12g}", *answers, result.seconds]


def benders_library(harness: Harness) -> None:
    """It needs --or-library, and prints nothing without it."""
    if harness.or_library is None:
        return

    def rows(folder: Path) -> Iterator[list[str | float]]:
        for row, path in published(folder / "cap"):
            capacity = row["capacity"]
            options = [f"--capacity={capacity}"] if capacity else []
            result = comparison.run_ours("benders", path, LIMIT, options=options)
            name = f"{row['instance']} {capacity}".strip()
            yield published_row(name, result, float(row["optimum_split_demand"]))
        for row, path in published(folder / "pmed"):
            document = extended_families.p_median(extended_families.read_text(path))
            result = comparison.run_ours("benders", harness.save("pmed", document), LIMIT)
            yield published_row(row["instance"], result, float(row["optimum"]))

    table(
        f"`benders` on OR-Library's location problems, with one thread and {LIMIT} s",
        ["Instance", "Published optimum", "Reached", "Proved", "CPU time (s)"],
        rows(harness.or_library),
    )


def first_plan_seconds(harness: Harness, path: Path) -> float:
    """The median of some runs. A run's convergence curve starts at its first plan."""
    spec = path.with_suffix(".toml")
    spec.write_text(
        f"instance_files = [{json.dumps(path.name)}]\ntime_limit = {FIRST_PLAN_LIMIT}\n"
        f'{solvers("benders")}[[figure]]\nname = "early"\nkind = "convergence"\n'
    )

    def seconds(repetition: int) -> float:
        folder = harness.scratch / f"{path.stem}-{repetition}"
        usage = cdcsp("run", spec, "--out", folder, "--jobs=1", statuses=(0,))
        return min(float(it["x"]) for it in Experiment(spec, folder, usage).rows("figures/early"))

    return median(map(seconds, range(1 if harness.quick else FIRST_PLAN_REPETITIONS)))


def benders_periods(harness: Harness) -> None:
    """The same sites and places, with the first hours of the month and with ten times as many."""
    limit = harness.cap if harness.quick else LIMIT
    source = "Montevideo's table" if harness.demand_tables else "a synthetic city"
    few, many = QUICK_HOURS if harness.quick else HOURS
    hours = many if harness.quick else MONTH
    month = MONTEVIDEO.instance(harness.demand_tables, hours, harness.seed)

    def measure(periods: int) -> tuple[float, float, Result]:
        clusters = [it | {"demand": it["demand"][:periods]} for it in month["user_clusters"]]
        document = extended_families.with_periods(month | {"user_clusters": clusters}, periods)
        path, output = harness.save(f"hours-{periods}", document), harness.scratch / "result.json"
        options = ["--solver=benders", "--threads=1", f"--time-limit={limit}", "--json"]
        usage = cdcsp("solve", path, *options, output=output)
        return first_plan_seconds(harness, path), usage.megabytes, Result.parse(output.read_text())

    measured = {periods: measure(periods) for periods in sorted({few, many, hours})}
    table(
        f"`benders` on {source}, with {MONTEVIDEO.sites} sites, one thread and {limit:g} s",
        ["Hours", "First plan (s)", "Peak memory (MB)", "Gap at the end (%)", "CPU time (s)"],
        (
            [str(periods), first, megabytes, f"{100 * (1 - it.bound / it.cost):.3f}", it.seconds]
            for periods, (first, megabytes, it) in measured.items()
        ),
    )
    time, memory = measured[many][0] / measured[few][0], measured[many][1] / measured[few][1]
    print(
        f"\nTen times the periods take {time:.1f} times as long to a first plan, "
        f"and {memory:.1f} times the memory."
    )
