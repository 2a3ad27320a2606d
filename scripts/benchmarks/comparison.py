"""The benchmark's parts that compare `compact` and `hybrid` with HiGHS and SCIP."""

import importlib.util
import json
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import geometric_mean, mean

# Each peer, and its Python package.
PEERS = {"highs": "highspy", "scip": "pyscipopt"}
PEER_NAMES = {"highs": "HiGHS", "scip": "SCIP"}
# The time limit of `hybrid`, and of a second, shorter run of `compact`, as a share of the cap.
EARLY = 0.1
# The relative tolerance on costs. Both sides prove optimality to a gap of 1e-6.
TOLERANCE = 2e-6
# In a ratio, a shorter time counts as this, so that no single instance dominates the mean.
MIN_SECONDS = 1e-3
# It is not a loss if a proof is at most this much later than a peer's, or a bound this share lower.
SLACK_SECONDS, SLACK_BOUND = 0.05, 0.005


@dataclass
class Result:
    status: str
    cost: float
    bound: float
    seconds: float

    @staticmethod
    def parse(text: str) -> "Result":
        fields = json.loads(text)
        cost = float("inf") if fields.get("cost") is None else fields["cost"]
        bound, seconds = (fields.get(key) or 0 for key in ("lower_bound", "cpu_seconds"))
        return Result(fields["status"], cost, bound, seconds)

    def is_proven(self) -> bool:
        return self.status in ("optimal", "infeasible")

    def contradicts(self, other: "Result") -> bool:
        def is_above(a: Result, b: Result) -> bool:
            bound = float("inf") if a.status == "infeasible" else a.bound
            return bound > b.cost * (1 + TOLERANCE) + TOLERANCE

        return is_above(self, other) or is_above(other, self)

    def cell(self) -> str:
        if self.is_proven():
            return f"{self.seconds:.3f} s"
        return f"{self.cost:.8g} ({self.bound:.8g})".replace("inf", "none")


def installed_peers() -> list[str]:
    def has(*packages: str) -> bool:
        return all(map(importlib.util.find_spec, packages))

    return [peer for peer, package in PEERS.items() if has(package, "highspy", "scipy")]


@cache
def has_threads(program: str) -> bool:
    """Say whether it knows --threads. An older build does not, and always uses one thread."""
    return "--threads" in subprocess.check_output([program, "solve", "--help"], text=True)


def run_ours(
    solver: str,
    path: Path,
    seconds: float,
    threads: int = 1,
    program: str = "cdcsp",
    options: Sequence[str] = (),
) -> Result:
    command = [program, "solve", str(path), "--solver", solver, "--json", *options]
    command += ["--time-limit", str(seconds)]
    if has_threads(program):
        command += ["--threads", str(threads)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if not done.stdout:
        sys.exit(f"{' '.join(command)} ended with status {done.returncode}:\n{done.stderr}")
    return Result.parse(done.stdout)


def run_peer(
    peer: str, paths: list[Path], seconds: float, script: str = "peers.py"
) -> list[Result]:
    """Run a peer in its own process, because a peer keeps threads and memory."""
    command = [sys.executable, str(Path(__file__).with_name(script)), peer, str(seconds)]
    lines = subprocess.check_output([*command, *map(str, paths)], text=True).splitlines()
    return [Result.parse(line) for line in lines if line.startswith("{")]


@dataclass
class Comparison:
    """All solvers on one instance, one after another."""

    name: str
    compact: Result
    early: Result
    hybrid: Result
    peers: list[Result]

    @staticmethod
    def run(name: str, path: Path, cap: float) -> "Comparison":
        compact = run_ours("compact", path, cap)
        is_quick = compact.seconds < EARLY * cap
        early = compact if is_quick else run_ours("compact", path, EARLY * cap)
        hybrid = run_ours("hybrid", path, EARLY * cap)
        peers = [run_peer(peer, [path], cap)[0] for peer in installed_peers()]
        if any(it.contradicts(other) for it in (compact, hybrid) for other in (compact, *peers)):
            sys.exit(f"The solvers contradict each other on {name}: {compact}, {hybrid}, {peers}")
        return Comparison(name, compact, early, hybrid, peers)

    def peers_proof(self) -> float | None:
        return min((peer.seconds for peer in self.peers if peer.is_proven()), default=None)

    def hybrid_excess(self) -> float:
        """How many percent `hybrid`'s cost lies above the best cost that any solver found."""
        best = min(it.cost for it in (self.compact, self.hybrid, *self.peers))
        return 100 * (self.hybrid.cost / best - 1) if 0 < best < float("inf") else 0

    def losses(self) -> list[str]:
        cost, proof = min(peer.cost for peer in self.peers) * (1 + TOLERANCE), self.peers_proof()
        is_late = proof is not None and (
            not self.compact.is_proven() or self.compact.seconds > proof + SLACK_SECONDS
        )
        found = {
            "cost": self.compact.cost > cost,
            "early cost": self.early.cost > cost,
            "bound": self.compact.bound < (1 - SLACK_BOUND) * max(it.bound for it in self.peers),
            "proof": is_late,
        }
        return [name for name, is_lost in found.items() if is_lost]

    def row(self) -> list[str | float]:
        gap = 100 * (1 - self.hybrid.bound / self.hybrid.cost) if self.hybrid.cost else 0
        return [
            self.name,
            *(it.cell() for it in (self.compact, *self.peers)),
            ", ".join(self.losses()) or "-",
            f"{self.hybrid_excess():.2f}",
            f"{gap:.2f}",
            f"{self.hybrid.seconds:.3f}",
        ]


def header() -> list[str]:
    peers = [PEER_NAMES[peer] for peer in installed_peers()]
    hybrid = ["`hybrid` excess (%)", "Its own gap (%)", "Its time (s)"]
    return ["Instance", "`compact`", *peers, "`compact` loses in", *hybrid]


def summary(comparisons: list[Comparison]) -> str:
    factors = [
        max(proof, MIN_SECONDS) / max(it.compact.seconds, MIN_SECONDS)
        for it in comparisons
        if (proof := it.peers_proof()) is not None
    ]
    excesses = [it.hybrid_excess() for it in comparisons]
    lead = f", {geometric_mean(factors):.1f} times slower in the geometric mean" if factors else ""
    return (
        f"`compact` proves {sum(it.compact.is_proven() for it in comparisons)} of "
        f"{len(comparisons)}. The peers prove {len(factors)}{lead}. `hybrid`'s excess is "
        f"{mean(excesses):.2f}% in the mean, and {max(excesses):.2f}% at most."
    )


def agreement(paths: list[Path], cap: float) -> list[str | float]:
    """Counts the instances, those that both sides settle, and those that are infeasible."""
    settled = infeasible = 0
    for path, theirs in zip(paths, run_peer("highs", paths, cap), strict=True):
        compact, hybrid = (
            [run_ours(solver, path, cap, threads) for threads in (1, 2)]
            for solver in ("compact", "hybrid")
        )
        if any(it.status == "failed" or it.contradicts(theirs) for it in compact + hybrid):
            sys.exit(f"HiGHS disagrees on {path.stem}: {theirs}, against {compact} and {hybrid}")
        settled += all(it.is_proven() for it in (*compact, theirs))
        infeasible += compact[0].status == "infeasible"
    return [str(len(paths)), str(settled), str(infeasible)]
