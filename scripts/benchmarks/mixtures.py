"""Solve random mixtures of the model's extensions with cdcsp and with HiGHS, and compare.

HiGHS gets `must_open` and `unserved_cost` as they are stated, and not as cdcsp reduces them. A
problem that has either reaches cdcsp as a planner's tables, and any other as an instance file.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from peers import Vector

# Both solvers prove to a relative gap of 1e-6.
TOLERANCE = 2e-6
THREADS = (1, 2)
FEATURES = ["periods", "weights", "pair costs", "site limit", "must_open", "unserved_cost"]
HEADER = ["Instances", "Infeasible", *(f"With {feature}" for feature in FEATURES)]


@dataclass
class Mixture:
    """A matrix has a row for each site or period, and a column for each cluster."""

    fixed: Vector
    variable: Vector
    least: Vector
    most: Vector
    eligible: Vector
    demand: Vector
    has_periods: bool
    weights: Vector | None
    pair_costs: Vector | None
    max_open: int | None
    must_open: Vector
    # Infinite where demand must be served.
    unserved_cost: Vector

    def features(self) -> list[str]:
        optional = [it is not None for it in (self.weights, self.pair_costs, self.max_open)]
        planned = [bool(self.must_open.any()), bool(np.isfinite(self.unserved_cost).any())]
        present = [self.has_periods, *optional, *planned]
        return [name for name, is_present in zip(FEATURES, present, strict=True) if is_present]

    def period_weights(self) -> Vector:
        periods = len(self.demand)
        return np.full(periods, 1 / periods) if self.weights is None else self.weights


def draw(seed: int) -> Mixture:
    random = np.random.default_rng(seed)

    def chance(share: float) -> bool:
        return bool(random.random() < share)

    sites, clusters = int(random.integers(2, 21)), int(random.integers(2, 31))
    # At least one of the three extensions.
    has_periods, has_pair_costs, has_limit = map(bool, random.integers(1, 8) & np.array([1, 2, 4]))
    periods = int(random.integers(2, 7)) if has_periods else 1
    demand = random.integers(-5, 40, (periods, clusters)).clip(0)
    share = max(1, demand.sum(axis=1).max()) / sites
    most = np.ceil(share * random.choice([1.6, 3, 8, 40]) * random.uniform(0.5, 1.5, sites))
    # Costs of few different values make ties.
    digits = int(random.choice([-1, 0, 2]))

    def costs(highest: float, *shape: int) -> Vector:
        return np.round(random.uniform(0, highest, shape), digits)

    unserved_cost = np.full(clusters, np.inf)
    if chance(0.3):
        unserved_cost = np.where(random.random(clusters) < 0.6, costs(90, clusters), np.inf)
    return Mixture(
        fixed=costs(random.choice([0, 100, 1000, 10_000]), sites),
        variable=costs(random.choice([0, 20, 20]), sites),
        least=np.floor(most * random.uniform(0, random.choice([0, 0.4, 1]), sites)),
        most=most,
        eligible=random.random((sites, clusters)) < random.uniform(min(0.9, 5 / sites), 1.1),
        demand=demand,
        has_periods=has_periods,
        weights=random.integers(1, 13, periods) / 4 if has_periods and chance(0.5) else None,
        pair_costs=costs(random.choice([10, 50]), sites, clusters) if has_pair_costs else None,
        max_open=int(random.integers(max(1, sites // 4), sites + 1)) if has_limit else None,
        must_open=random.random(sites) < (0.2 if chance(0.3) else 0),
        unserved_cost=unserved_cost,
    )


def highs_optimum(problem: Mixture) -> float | None:
    """The model as the manual states it, with a flow for each pair and period."""
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 1e-7)
    opened = [
        highs.addIntegral(lb=float(is_forced), ub=1, obj=cost)
        for cost, is_forced in zip(problem.fixed, problem.must_open, strict=True)
    ]
    if problem.max_open is not None:
        highs.addConstr(highs.qsum(opened) <= problem.max_open)
    pair_costs = 0.0 * problem.eligible if problem.pair_costs is None else problem.pair_costs
    for weight, demands in zip(problem.period_weights(), problem.demand.tolist(), strict=True):
        supplies = [
            [highs.addVariable(ub=demand, obj=weight * price)]
            if np.isfinite(price)
            else [highs.addVariable(ub=0)]
            for demand, price in zip(demands, problem.unserved_cost, strict=True)
        ]
        for site, is_open in enumerate(opened):
            flows = []
            for cluster in np.flatnonzero(problem.eligible[site]):
                flows.append(highs.addVariable(obj=weight * pair_costs[site, cluster]))
                supplies[cluster].append(flows[-1])
                highs.addConstr(flows[-1] <= demands[cluster] * is_open)
            paid = highs.addVariable(obj=weight * problem.variable[site])
            highs.addConstr(paid >= float(problem.least[site]) * is_open)
            highs.addConstr(paid <= float(problem.most[site]) * is_open)
            highs.addConstr(highs.qsum(flows) - paid <= 0)
        for supply, demand in zip(supplies, demands, strict=True):
            highs.addConstr(highs.qsum(supply) == demand)
    highs.run()
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        return None
    if status != highspy.HighsModelStatus.kOptimal:
        sys.exit(f"HiGHS ended with {status}")
    return float(highs.getObjectiveValue())


def site_rows(problem: Mixture) -> list[dict[str, Any]]:
    keys = ["fixed_cost", "variable_cost", "min_capacity", "max_capacity"]
    values = np.column_stack([problem.fixed, problem.variable, problem.least, problem.most])
    rows = (dict(zip(keys, row, strict=True)) for row in values.tolist())
    return [{"id": f"d{site}", **row} for site, row in enumerate(rows)]


def as_instance(problem: Mixture, folder: Path) -> list[str | Path]:
    """Write the problem, and return the arguments of `cdcsp solve` that read it."""
    demands = problem.demand.T if problem.has_periods else problem.demand[0]
    document: dict[str, Any] = {
        "format": 2,
        "data_centers": site_rows(problem),
        "user_clusters": [
            {"id": f"u{cluster}", "demand": demand, "requirements": {"far": 0}}
            for cluster, demand in enumerate(demands.tolist())
        ],
        "guarantees": {"far": (1 - problem.eligible).tolist()},
    }
    if problem.has_periods:
        document["periods"] = [{"id": f"t{period}"} for period in range(len(problem.demand))]
    if problem.weights is not None:
        for period, weight in zip(document["periods"], problem.weights, strict=True):
            period["weight"] = weight
    if problem.pair_costs is not None:
        document["pair_costs"] = problem.pair_costs.tolist()
    if problem.max_open is not None:
        document["max_open"] = problem.max_open
    (folder / "instance.json").write_text(json.dumps(document))
    return [folder / "instance.json"]


def write_table(path: Path, rows: list[dict[str, Any]]) -> Path:
    lines = [list(rows[0]), *(row.values() for row in rows)]
    path.write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
    return path


def matrix_rows(matrix: Vector, down: str, across: str) -> list[dict[str, Any]]:
    return [
        {"id": f"{down}{row}", **{f"{across}{column}": it for column, it in enumerate(values)}}
        for row, values in enumerate(matrix.tolist())
    ]


def as_tables(problem: Mixture, folder: Path) -> list[str | Path]:
    """The same for a planner's tables."""
    sites = site_rows(problem)
    for site, is_forced in zip(sites, problem.must_open, strict=True):
        site["must_open"] = "yes" if is_forced else "no"
    clusters = [
        {"id": f"u{cluster}", "max_far": 0, "unserved_cost": price if np.isfinite(price) else ""}
        for cluster, price in enumerate(problem.unserved_cost)
    ]
    far = write_table(folder / "far.csv", matrix_rows(1 - problem.eligible, "d", "u"))
    options: list[str | Path] = [f"--guarantees=far={far}"]
    if problem.has_periods:
        demand = write_table(folder / "demand.csv", matrix_rows(problem.demand.T, "u", "t"))
        options += ["--demand", demand]
    else:
        for cluster, units in zip(clusters, problem.demand[0], strict=True):
            cluster["demand"] = units
    if problem.weights is not None:
        weights = [{"period": f"t{it}", "weight": w} for it, w in enumerate(problem.weights)]
        options += ["--period-weights", write_table(folder / "weights.csv", weights)]
    if problem.pair_costs is not None:
        costs = write_table(folder / "costs.csv", matrix_rows(problem.pair_costs, "d", "u"))
        options += ["--pair-costs", costs, "--pair-costs-per=unit"]
    if problem.max_open is not None:
        options.append(f"--max-sites={problem.max_open}")
    options += ["--data-centers", write_table(folder / "sites.csv", sites)]
    return [*options, "--user-clusters", write_table(folder / "clusters.csv", clusters)]


def disagreement(arguments: list[str | Path], threads: int, optimum: float | None) -> str | None:
    command = ["cdcsp", "solve", *arguments, "--json", "--solver=benders", f"--threads={threads}"]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    if ended.returncode not in (0, 1):
        return ended.stderr
    answer = json.loads(ended.stdout)
    status, cost, bound = (answer[key] for key in ("status", "cost", "lower_bound"))
    if optimum is None:
        agrees = status == "infeasible"
    else:
        slack = TOLERANCE * max(optimum, 1)
        agrees = status == "optimal" and max(abs(cost - optimum), abs(bound - optimum)) <= slack
    return None if agrees else f"{status}, cost {cost} and bound {bound}, but HiGHS has {optimum}"


def agreement(first_seed: int, count: int) -> list[str | float]:
    """A row under HEADER. It ends the program at the first disagreement."""
    counts: Counter[str] = Counter()
    for seed in range(first_seed, first_seed + count):
        problem = draw(seed)
        optimum, features = highs_optimum(problem), problem.features()
        counts.update([*features, "infeasible" if optimum is None else "feasible"])
        write = as_tables if {"must_open", "unserved_cost"} & set(features) else as_instance
        with tempfile.TemporaryDirectory() as folder:
            arguments = write(problem, Path(folder))
            for threads in THREADS:
                if fault := disagreement(arguments, threads, optimum):
                    sys.exit(f"Seed {seed}, with {features} and --threads {threads}: {fault}")
    return [count, *(counts[name] for name in ["infeasible", *FEATURES])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, required=True, help="that of the first problem")
    parser.add_argument("--count", type=int, required=True, help="the number of problems")
    arguments = parser.parse_args()
    row = agreement(arguments.seed, arguments.count)
    print(f"{arguments.count} instances agree: {dict(zip(HEADER, row, strict=True))}")


if __name__ == "__main__":
    main()
