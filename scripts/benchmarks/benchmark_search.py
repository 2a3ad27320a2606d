"""How soon `compact` and `hybrid` have good solutions, and what a second thread gains."""

import math
import sys
from collections.abc import Iterator
from statistics import geometric_mean, mean

import comparison
from harness import EDGE, LARGE, SMALL, Experiment, Harness, proven, solvers, table

# The multiples of Best-of-Breed's mean time at which the costs are compared.
MULTIPLES = (2, 4, 10)
CONVERGENCE = '[[figure]]\nname = "early"\nkind = "convergence"\n'
# How often each side runs the paper's cases, in turns.
TURNS = 3


def threads(harness: Harness) -> None:
    """One run at a time, so that the run with two threads has two cores."""
    body = EDGE + "".join(
        f'{solvers("compact")}name = "{name}"\nthreads = {number}\n'
        for name, number in (("one", 1), ("two", 2))
    )

    def row(case: str, instances: int) -> list[str | float]:
        done = harness.run([case], harness.count(instances), body, jobs=1, limit=120)
        one, two = (done.rows("runs", solver=name) for name in ("one", "two"))
        seconds = [[float(run["wall_seconds"]) for run in runs] for runs in (one, two)]
        factors = [a / b for a, b in zip(*seconds, strict=True)]
        return [
            case,
            proven(one),
            proven(two),
            *map(geometric_mean, seconds),
            geometric_mean(factors),
            f"{min(factors):.2f} to {max(factors):.2f}",
        ]

    sizes = [("100/500", 2)] if harness.quick else [("400/2000", 30), ("1000/3000", 8)]
    table(
        "`compact` on the edge preset: elapsed time to a proof, in the geometric mean",
        ["Case", "One proves", "Two prove", "One (s)", "Two (s)", "Speed-up", "Its range"],
        (row(*size) for size in sizes),
    )


def gap_at(done: Experiment, case: str, solver: str, seconds: float) -> float:
    """Read the convergence curve at its last point that is not later than this time."""
    points = done.rows("figures/early", panel=case, series=solver)
    return min((float(it["y"]) for it in points if float(it["x"]) <= seconds), default=math.inf)


def early(harness: Harness) -> None:
    def rows(name: str, preset: str) -> Iterator[list[str | float]]:
        cases = harness.some(SMALL + LARGE)
        body = preset + solvers("bob", "compact", "hybrid") + CONVERGENCE
        # Only the start of each run matters.
        done = harness.run(cases, harness.count(50), body, jobs=1, limit=0.1)
        for case in cases:
            seconds = done.mean("cpu_seconds", case, "bob")
            final = gap_at(done, case, "bob", math.inf)
            yield [
                f"{name} {case}",
                1000 * seconds,
                *(
                    f"{gap_at(done, case, solver, multiple * seconds) - final:+.2f}"
                    for solver in ("compact", "hybrid")
                    for multiple in MULTIPLES
                ),
            ]

    table(
        "Mean gap minus Best-of-Breed's final one (points), at multiples of its mean time",
        ["Case", "`bob` (ms)"]
        + [f"`{solver}`, {it} times" for solver in ("compact", "hybrid") for it in MULTIPLES],
        [*rows("paper", ""), *rows("edge", EDGE)],
    )


def baseline(harness: Harness) -> None:
    """Compare with the program that --baseline names, on the paper's cases and on --files."""
    if harness.baseline is None:
        return
    kinds, cases = ["priority", "bob", "tabu", "compact", "hybrid"], harness.some(SMALL + LARGE)
    programs = ["cdcsp", str(harness.baseline)]
    turns = [
        [harness.run(cases, harness.count(50), solvers(*kinds), 1, program=it) for it in programs]
        for _ in range(TURNS)
    ]

    def least_time(side: int, case: str, kind: str) -> float:
        """Noise only adds time, so each instance counts with its quickest turn."""
        runs = (turn[side].rows("runs", case=case, solver=kind) for turn in turns)
        by_instance = zip(*runs, strict=True)
        return mean(min(float(run["cpu_seconds"]) for run in it) for it in by_instance)

    table(
        "The paper's cases: mean CPU time over that of the baseline",
        ["Case", *(f"`{kind}`" for kind in kinds)],
        [
            [case, *(f"{least_time(0, case, it) / least_time(1, case, it):.2f}" for it in kinds)]
            for case in cases
        ],
    )

    def rows() -> Iterator[list[str | float]]:
        for path in harness.files:
            new, old = (
                comparison.run_ours("compact", path, harness.cap, program=it) for it in programs
            )
            if new.contradicts(old):
                sys.exit(f"The two programs contradict each other on {path}: {new} and {old}")
            losses = {
                "cost": new.cost > old.cost * (1 + comparison.TOLERANCE),
                "proof": old.is_proven() and not new.is_proven(),
            }
            lost = ", ".join(name for name, is_lost in losses.items() if is_lost)
            yield [path.name, new.cell(), old.cell(), lost or "-"]

    if harness.files:
        table(
            f"`compact`: CPU time to a proof, or else the cost (and bound) after {harness.cap:g} s",
            ["Instance", "This program", "The baseline", "This program loses in"],
            rows(),
        )
