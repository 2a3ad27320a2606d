#!/usr/bin/env python3
"""A `command` solver: reads an instance on standard input, and prints HiGHS's solution.

Usage: highs.py SECONDS RELATIVE_GAP. Needs `pip install highspy`.
"""

import bisect
import json
import math
import sys
from typing import Any

import highspy

Json = dict[str, Any]


def guarantee(instance: Json, attribute: str, d: int, u: int) -> float:
    model = instance.get("latency_model")
    listed = instance.get("listed_pairs", {})
    if attribute in listed.get("guarantees", {}):
        return float(listed["guarantees"][attribute][u][bisect.bisect_left(listed["sites"][u], d)])
    if attribute != "latency_ms" or not model:
        return float(instance["guarantees"][attribute][d][u])
    site, cluster = instance["data_centers"][d], instance["user_clusters"][u]
    a, b = math.radians(site["latitude"]), math.radians(cluster["latitude"])
    east = math.radians(cluster["longitude"] - site["longitude"])
    haversine = math.sin((b - a) / 2) ** 2 + math.cos(a) * math.cos(b) * math.sin(east / 2) ** 2
    return float(
        model["base_ms"] + model["ms_per_km"] * 2 * 6371.0 * math.asin(min(1, math.sqrt(haversine)))
    )


def eligible_clusters(instance: Json) -> list[list[int]]:
    """The clusters that each site may serve."""
    sites, listed = range(len(instance["data_centers"])), instance.get("listed_pairs")
    clusters_of: list[list[int]] = [[] for _ in sites]
    for u, cluster in enumerate(instance["user_clusters"]):
        limits = cluster.get("requirements", {}).items()
        for d in listed["sites"][u] if listed else sites:
            if all(guarantee(instance, name, d, u) <= limit for name, limit in limits):
                clusters_of[d].append(u)
    return clusters_of


def solve(instance: Json, seconds: float, gap: float) -> Json:
    sites, clusters = instance["data_centers"], instance["user_clusters"]
    highs: Any = highspy.Highs()
    for option, value in {
        "output_flag": False,
        "threads": 1,
        "time_limit": seconds,
        "mip_rel_gap": gap,
    }.items():
        highs.setOptionValue(option, value)
    units = {}
    received: list[list[Any]] = [[] for _ in clusters]
    for d, (site, reached) in enumerate(zip(sites, eligible_clusters(instance), strict=True)):
        is_open = highs.addBinary(obj=site["fixed_cost"])
        for u in reached:
            units[d, u] = highs.addIntegral(obj=site["variable_cost"])
            received[u].append(units[d, u])
        load = highs.qsum(units[d, u] for u in reached)
        highs.addConstr(load <= math.floor(site["max_capacity"]) * is_open)
        highs.addConstr(load >= math.ceil(site.get("min_capacity", 0)) * is_open)
    for cluster, shares in zip(clusters, received, strict=True):
        highs.addConstr(highs.qsum(shares) >= cluster["demand"])
    highs.minimize()

    info, status = highs.getInfo(), highs.getModelStatus()
    timed_out = status == highspy.HighsModelStatus.kTimeLimit
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return {"format": 1, "status": "no_solution", "timed_out": timed_out}
    values = highs.getSolution().col_value
    return {
        "format": 1,
        "status": "optimal" if info.mip_gap <= 1e-6 else "feasible",
        "lower_bound": max(0.0, info.mip_dual_bound),
        "timed_out": timed_out,
        "assignments": [
            {
                "data_center": sites[d]["id"],
                "user_cluster": clusters[u]["id"],
                "units": round(values[y.index]),
            }
            for (d, u), y in units.items()
            if values[y.index] > 0.5
        ],
    }


if __name__ == "__main__":
    json.dump(solve(json.load(sys.stdin), float(sys.argv[1]), float(sys.argv[2])), sys.stdout)
