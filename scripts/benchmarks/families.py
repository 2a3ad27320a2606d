"""Seeded instances of the families on which `compact` is measured against general solvers."""

import csv
import json
import math
import random
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

# An instance, as its JSON file has it.
Document = dict[str, Any]

COUNTIES = Path(__file__).resolve().parents[2] / "crates/generator/data/counties.csv"


def preset(name: str, case: str, seed: int) -> Document:
    command = ["cdcsp", "generate", "--preset", name, "--case", case, "--seed", str(seed)]
    document: Document = json.loads(subprocess.check_output(command))
    return document


def site(index: int, fixed: float, variable: float, least: float, most: float) -> Document:
    return {
        "id": f"d{index}",
        "fixed_cost": fixed,
        "variable_cost": variable,
        "min_capacity": least,
        "max_capacity": most,
    }


def count(case: str, seed: int) -> Document:
    """The preset `cover`, with every site at a cost of 1."""
    document = preset("cover", case, seed)
    for center in document["data_centers"]:
        center["fixed_cost"] = 1
    return document


def kinds(sizes: list[int], prices: list[int], case: str, seed: int) -> Document:
    """The preset `edge`, with sites of a few sizes and unit prices."""
    document, draw = preset("edge", case, seed), random.Random(seed)
    centers = document["data_centers"]
    smallest = math.ceil(1.5 * sum(center["max_capacity"] for center in centers) / len(centers))
    for center in centers:
        size = draw.choice(sizes)
        center["fixed_cost"], center["variable_cost"] = round(5000 * size**0.8), draw.choice(prices)
        center["min_capacity"], center["max_capacity"] = 0, size * smallest
    return document


def stations(number: int, radius_km: float, capacity: int | None, seed: int) -> Document:
    """Base stations that are both sites of cost 1 and clusters of demand 1.

    They are scattered around counties, more often around the populous, which gives dense cores and
    a thin periphery as in a city.
    """
    draw = random.Random(seed)
    with COUNTIES.open() as file:
        counties = list(csv.DictReader(file))
    weights = [float(county["population"]) for county in counties]
    places = [
        {key: draw.gauss(float(county[key]), 0.3) for key in ("latitude", "longitude")}
        for county in draw.choices(counties, weights, k=number)
    ]
    limit = {"latency_ms": 10 + 0.02 * radius_km}
    return {
        "latency_model": {"base_ms": 10, "ms_per_km": 0.02},
        "data_centers": [
            site(index, 1, 0, 0, capacity or number) | place for index, place in enumerate(places)
        ],
        "user_clusters": [
            {"id": f"u{index}", "demand": 1, "requirements": limit} | place
            for index, place in enumerate(places)
        ],
    }


def unstructured(
    centers: list[Document], demands: list[int], density: float, draw: random.Random
) -> Document:
    """Each pair is eligible by chance, and each cluster has at least two sites."""
    far = [[int(draw.random() > density) for _ in demands] for _ in centers]
    for cluster in range(len(demands)):
        for row in draw.sample(far, 2):
            row[cluster] = 0
    clusters = [
        {"id": f"u{index}", "demand": demand, "requirements": {"far": 0}}
        for index, demand in enumerate(demands)
    ]
    return {"data_centers": centers, "user_clusters": clusters, "guarantees": {"far": far}}


def covering(rows: int, columns: int, density: float, seed: int) -> Document:
    """Random set covering with costs from 1 to 100, as in OR-Library."""
    draw = random.Random(seed)
    centers = [site(index, draw.randint(1, 100), 0, 0, rows) for index in range(columns)]
    return unstructured(centers, [1] * rows, density, draw)


def scattered(sites: int, clusters: int, seed: int) -> Document:
    """Random eligibility without geography, costs of all magnitudes, and high minimums."""
    draw = random.Random(seed)
    centers = []
    for index in range(sites):
        most = draw.uniform(17, 68) * clusters / sites
        costs = round(draw.uniform(1, 4000), 2), round(draw.uniform(0, 20), 2)
        centers.append(site(index, *costs, most * draw.uniform(0, 0.9), most))
    return unstructured(centers, [draw.randint(0, 39) for _ in range(clusters)], 6 / sites, draw)


def same_size(seed: int) -> Document:
    """About 35 sites of one capacity and one fixed cost."""
    draw = random.Random(seed)
    sites = draw.randint(32, 38)
    demands = [draw.randint(1, 6000) for _ in range(draw.randint(50, 90))]
    most = math.ceil(sum(demands) / sites * draw.choice([1.6, 3, 12]))
    fixed, prices = draw.choice([100, 3 * most]), draw.choice([[0.0], [1.0], [0.01, 1.0, 2.5, 5.0]])
    centers = [
        site(index, fixed, draw.choice(prices), draw.randint(0, most) * (seed % 2), most)
        for index in range(sites)
    ]
    return unstructured(centers, demands, 0.4, draw)


def proportional(seed: int) -> Document:
    """About 35 sites of three sizes, with one variable cost and one fixed cost for each unit."""
    draw = random.Random(seed)
    sites = draw.randint(25, 40)
    demands = [draw.randint(1, 6000) for _ in range(draw.randint(15, 50))]
    middle = sum(demands) / sites * draw.choice([1.15, 1.5, 3])
    centers = []
    for index in range(sites):
        most = math.ceil(middle * draw.choice([0.5, 1, 2]))
        centers.append(site(index, 3 * most, 1, draw.randint(0, most), most))
    return unstructured(centers, demands, 0.3, draw)


def ties(seed: int) -> Document:
    """15 to 60 sites whose numbers come from short lists, so that many solutions cost the same."""
    draw = random.Random(seed)
    sites = draw.randint(15, 60)
    units = draw.choice([[1], [1, 2, 3], [5, 10], [0, 7, 100]])
    demands = draw.choices(units, k=draw.randint(10, 60))
    share = math.ceil(sum(demands) / sites)

    def one_of(*lists: list[float]) -> list[float]:
        return draw.choice(lists)

    fixed = one_of([1], [0.7], [10, 20], [0, 3, 3, 4], [1000, 1500], [2.5, 2.6])
    prices = one_of([0], [0], [0], [1], [0, 0, 1], [1, 2], [0.1, 0.25])
    sizes = one_of([3], [5], [2, 4], [4, 1000], [1000], [1000])
    floors = one_of([0], [0], [0, 0.5], [1])
    centers = []
    for index in range(sites):
        most = share * draw.choice(sizes)
        least = min(most, 4 * share) * draw.choice(floors)
        centers.append(site(index, draw.choice(fixed), draw.choice(prices), least, most))
    return unstructured(centers, demands, draw.choice([0, 0.03, 0.08, 0.15, 0.3]), draw)


# The first two are the quickest.
FAMILIES: dict[str, Callable[[int], Document]] = {
    "same-size": same_size,
    "identical 100/500": partial(kinds, [1], [0], "100/500"),
    "identical 300/1500": partial(kinds, [1], [0], "300/1500"),
    "proportional": proportional,
    "tiers 100/500": partial(kinds, [1, 2, 4], [8, 10, 12], "100/500"),
    "tiers 300/1500": partial(kinds, [1, 2, 4], [8, 10, 12], "300/1500"),
    "paper 40/600": partial(preset, "paper", "40/600"),
    "edge 200/1000": partial(preset, "edge", "200/1000"),
    "cloudlet 200/1000": partial(preset, "cloudlet", "200/1000"),
    "fixed 200/1000": partial(preset, "fixed", "200/1000"),
    "floor 200/1000": partial(preset, "floor", "200/1000"),
    "scattered 150/600": partial(scattered, 150, 600),
    "covering 2000/200": partial(covering, 200, 2000, 0.02),
    "covering 3000/300": partial(covering, 300, 3000, 0.05),
    "cover 1000/3000": partial(preset, "cover", "1000/3000"),
    "count 1000/3000": partial(count, "1000/3000"),
    "stations 3000, 60 km": partial(stations, 3000, 60, None),
    "stations 3000, 150 km": partial(stations, 3000, 150, None),
    "stations 3000, 100 km, 15 each": partial(stations, 3000, 100, 15),
}
