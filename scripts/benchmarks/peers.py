"""Solve instances with HiGHS or SCIP on a strong model: peers.py highs|scip SECONDS INSTANCE...

Clusters with the same sites are merged, flows are continuous, each class and the total get a
rounded cover row, and a pure covering instance is stated as one. One thread, and building the model
is not timed. Prints one line of JSON for each instance, as `cdcsp solve --json` names things.
"""

import json
import math
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Vector = NDArray[Any]

GAP = 1e-6
EARTH_RADIUS_KM = 6371.0
INFINITY = highspy.kHighsInf


@dataclass
class Problem:
    # A row for each site, and a column for each cluster.
    eligible: Vector
    demand: Vector
    fixed: Vector
    variable: Vector
    least: Vector
    most: Vector


def column(items: list[dict[str, Any]], key: str) -> Vector:
    return np.array([item.get(key, 0) for item in items], float)


def distances_km(sites: list[dict[str, Any]], clusters: list[dict[str, Any]]) -> Vector:
    north, east = (np.radians(column(sites, key))[:, None] for key in ("latitude", "longitude"))
    to_north, to_east = (np.radians(column(clusters, key)) for key in ("latitude", "longitude"))
    haversine = np.sin((north - to_north) / 2) ** 2
    haversine += np.cos(north) * np.cos(to_north) * np.sin((east - to_east) / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine)))


def read_json(text: str) -> Problem:
    document = json.loads(text)
    sites, clusters = document["data_centers"], document["user_clusters"]
    guarantees = {name: np.array(rows) for name, rows in document.get("guarantees", {}).items()}
    if model := document.get("latency_model"):
        distances = distances_km(sites, clusters)
        guarantees["latency_ms"] = model["base_ms"] + model["ms_per_km"] * distances
    eligible = np.ones((len(sites), len(clusters)), bool)
    if listed := document.get("listed_pairs"):
        pairs = (
            np.concatenate(listed["sites"]).astype(int),
            np.repeat(range(len(clusters)), [len(it) for it in listed["sites"]]),
        )
        eligible[:] = False
        eligible[pairs] = True
        for name, values in listed.get("guarantees", {}).items():
            guarantees[name] = np.zeros(eligible.shape)
            guarantees[name][pairs] = np.concatenate(values)
    for name, matrix in guarantees.items():
        eligible &= matrix <= [it.get("requirements", {}).get(name, np.inf) for it in clusters]
    return Problem(
        eligible,
        np.ceil(column(clusters, "demand")),
        column(sites, "fixed_cost"),
        column(sites, "variable_cost"),
        np.ceil(column(sites, "min_capacity")),
        np.floor(column(sites, "max_capacity")),
    )


def read_set_covering(text: str) -> Problem:
    words = iter(text.split())
    rows, columns = int(next(words)), int(next(words))
    costs = np.array([float(next(words)) for _ in range(columns)])
    eligible = np.zeros((columns, rows), bool)
    for row in range(rows):
        eligible[[int(next(words)) - 1 for _ in range(int(next(words)))], row] = True
    zeros = np.zeros(columns)
    return Problem(eligible, np.ones(rows), costs, zeros, zeros, zeros + rows)


def program(
    matrix: sparse.spmatrix, costs: Vector, upper: Vector, low: Vector, high: Vector, binaries: int
) -> highspy.HighsLp:
    """The first `binaries` columns are integer, and every column is at least 0."""
    lp, matrix = highspy.HighsLp(), matrix.tocsc()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = costs, np.zeros(len(costs)), upper
    lp.row_lower_, lp.row_upper_ = low, high
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
    lp.a_matrix_.value_ = matrix.data
    kinds = highspy.HighsVarType
    lp.integrality_ = [kinds.kInteger] * binaries + [kinds.kContinuous] * (len(costs) - binaries)
    return lp


def strong_model(problem: Problem) -> highspy.HighsLp:
    eligible, class_of = np.unique(problem.eligible, axis=1, return_inverse=True)
    demand = np.bincount(class_of.ravel(), problem.demand)
    eligible, demand = eligible[:, demand > 0], demand[demand > 0]
    (sites, classes), (site, served) = eligible.shape, np.nonzero(eligible)
    reach = eligible @ demand
    capacity = np.minimum(problem.most * (problem.least <= problem.most), reach)
    shares = np.minimum(capacity[site], demand[served]) / demand[served]
    cover = sparse.csr_matrix((shares, (served, site)), shape=(classes, sites))
    if not problem.variable.any() and (capacity == reach).all():
        free = np.full(classes, INFINITY)
        return program(cover, problem.fixed, np.ones(sites), np.ones(classes), free, sites)
    pairs, paid = len(site), -sparse.identity(sites)
    out, into = (
        sparse.csr_matrix((np.ones(pairs), (ends, np.arange(pairs))), shape=(size, pairs))
        for ends, size in ((site, sites), (served, classes))
    )
    # The columns are the openings, the units paid for, and the flows.
    blocks = [
        [None, None, into],
        [-sparse.diags(capacity), None, out],
        [None, paid, out],
        [sparse.diags(problem.least), paid, None],
        [cover, None, None],
        [sparse.csr_matrix(capacity[None]), None, None],
    ]
    return program(
        sparse.bmat(blocks),
        np.r_[problem.fixed, problem.variable, np.zeros(pairs)],
        np.r_[np.ones(sites), np.full(sites, INFINITY), demand[served]],
        np.r_[demand, np.full(3 * sites, -INFINITY), np.ones(classes), demand.sum()],
        np.r_[demand, np.zeros(3 * sites), np.full(classes + 1, INFINITY)],
        sites,
    )


def result(status: str, cost: float, bound: float, start: float) -> dict[str, Any]:
    """Both solvers write a missing number as infinity, or as 1e20."""
    return {
        "cpu_seconds": time.process_time() - start,
        "status": status if status in ("optimal", "infeasible") else "stopped",
        "cost": cost if cost < 1e20 else None,
        "lower_bound": max(bound, 0) if math.isfinite(bound) and bound < 1e20 else None,
    }


def run_highs(highs: highspy.Highs, seconds: float) -> dict[str, Any]:
    for option, value in {"threads": 1, "time_limit": seconds, "mip_rel_gap": GAP}.items():
        highs.setOptionValue(option, value)
    start = time.process_time()
    highs.run()
    status, info = highs.modelStatusToString(highs.getModelStatus()).lower(), highs.getInfo()
    return result(status, info.objective_function_value, info.mip_dual_bound, start)


def run_scip(highs: highspy.Highs, seconds: float) -> dict[str, Any]:
    import pyscipopt

    scip = pyscipopt.Model()
    scip.hideOutput()
    with tempfile.TemporaryDirectory() as folder:
        highs.writeModel(f"{folder}/model.mps")
        scip.readProblem(f"{folder}/model.mps")
    scip.setParams({"timing/clocktype": 1, "limits/time": seconds, "limits/gap": GAP})
    start = time.process_time()
    scip.optimize()
    status = scip.getStatus().replace("gaplimit", "optimal")
    return result(status, scip.getPrimalbound(), scip.getDualbound(), start)


def plain_model(text: str) -> highspy.HighsLp:
    is_json = text.lstrip().startswith("{")
    return strong_model(read_json(text) if is_json else read_set_covering(text))


def main(model: Callable[[str], highspy.HighsLp] = plain_model) -> None:
    peer, seconds, *paths = sys.argv[1:]
    for path in paths:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.passModel(model(Path(path).read_text()))
        run = {"highs": run_highs, "scip": run_scip}[peer]
        print(json.dumps(run(highs, float(seconds))), flush=True)


if __name__ == "__main__":
    main()
