"""HiGHS or SCIP on an extended instance: extended_peers.py highs|scip SECONDS INSTANCE...

Each period has continuous flows and a row for its total capacity. With pair costs, each flow is
bounded by its site's opening, which is the strong formulation. Without them, clusters with the same
sites are merged, and each class gets a rounded cover row. Otherwise it works as peers.py does.
"""

import json

import highspy
import numpy as np
import peers
from peers import INFINITY, Problem, Vector
from scipy import sparse


def period_rows(
    problem: Problem, demand: Vector, is_strong: bool
) -> tuple[sparse.csc_matrix, Vector, Vector]:
    """One period's matrix and the ends of its rows. Every demand must be positive.

    The columns are the openings, the units paid for, and the flows.
    """
    (sites, classes), (site, served) = problem.eligible.shape, np.nonzero(problem.eligible)
    capacity = np.minimum(problem.most * (problem.least <= problem.most), problem.eligible @ demand)
    pairs, paid = len(site), -sparse.identity(sites)
    most = np.minimum(capacity[site], demand[served])
    out, into = (
        sparse.csr_matrix((np.ones(pairs), (ends, np.arange(pairs))), shape=(size, pairs))
        for ends, size in ((site, sites), (served, classes))
    )
    # Each entry has the three blocks of some rows, the number of those rows, and their two ends.
    rows: list[tuple[list[sparse.spmatrix | None], int, Vector | float, Vector | float]] = [
        ([None, None, into], classes, demand, demand),
        ([-sparse.diags(capacity), None, out], sites, -INFINITY, 0),
        ([None, paid, out], sites, -INFINITY, 0),
        ([sparse.diags(problem.least), paid, None], sites, -INFINITY, 0),
        ([sparse.csr_matrix(capacity[None]), None, None], 1, demand.sum(), INFINITY),
    ]
    if is_strong:
        links = sparse.csr_matrix((-most, (np.arange(pairs), site)), shape=(pairs, sites))
        rows.append(([links, None, sparse.identity(pairs)], pairs, -INFINITY, 0))
    else:
        cover = sparse.csr_matrix((most / demand[served], (served, site)), shape=(classes, sites))
        rows.append(([cover, None, None], classes, 1, INFINITY))
    return (
        sparse.bmat([blocks for blocks, *_ in rows], format="csc"),
        np.concatenate([np.broadcast_to(low, size) for _, size, low, _ in rows]),
        np.concatenate([np.broadcast_to(high, size) for _, size, _, high in rows]),
    )


def extended_model(text: str) -> highspy.HighsLp:
    """The pair costs, if any, must be a matrix, and every site must count towards the limit."""
    document = json.loads(text)
    periods, clusters = document.get("periods", [{}]), document["user_clusters"]
    demands = np.ceil([np.broadcast_to(cluster["demand"], len(periods)) for cluster in clusters]).T
    without_demand = [cluster | {"demand": 0} for cluster in clusters]
    problem = peers.read_json(json.dumps(document | {"user_clusters": without_demand}))
    eligible, sites, is_strong = problem.eligible, len(problem.fixed), "pair_costs" in document
    if not is_strong:
        eligible, class_of = np.unique(eligible, axis=1, return_inverse=True)
        demands = np.array([np.bincount(class_of.ravel(), demand) for demand in demands])
    pair_costs = np.array(document["pair_costs"], float) if is_strong else 0.0 * eligible
    matrices, lows, highs, costs, uppers = [], [], [], [problem.fixed], [np.ones(sites)]
    for period, demand in zip(periods, demands, strict=True):
        weight, is_live = period.get("weight", 1 / len(periods)), demand > 0
        if not is_live.any():
            # Only the minimums are paid for.
            costs[0] = costs[0] + weight * problem.variable * problem.least
            continue
        problem.eligible = eligible[:, is_live]
        matrix, low, high = period_rows(problem, demand[is_live], is_strong)
        matrices.append(matrix)
        lows.append(low)
        highs.append(high)
        costs += [weight * problem.variable, weight * pair_costs[:, is_live][problem.eligible]]
        uppers += [np.full(sites, INFINITY), demand[is_live][np.nonzero(problem.eligible)[1]]]
    on_openings = sparse.vstack([matrix[:, :sites] for matrix in matrices])
    on_flows = sparse.block_diag([matrix[:, sites:] for matrix in matrices])
    return peers.program(
        sparse.bmat([[on_openings, on_flows], [sparse.csr_matrix(np.ones((1, sites))), None]]),
        np.concatenate(costs),
        np.concatenate(uppers),
        np.concatenate([*lows, [0]]),
        np.concatenate([*highs, [document.get("max_open", sites)]]),
        sites,
    )


if __name__ == "__main__":
    peers.main(extended_model)
