"""Seeded instances with periods, pair costs or a site limit, and OR-Library's p-median files."""

import csv
import gzip
import math
import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import families
from families import Document

EARTH_RADIUS_KM = 6371.0
KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
BASE_MS, MS_PER_KM = 10, 0.02


def distance_km(a: Document, b: Document) -> float:
    north, to_north = math.radians(a["latitude"]), math.radians(b["latitude"])
    east = math.radians(a["longitude"] - b["longitude"])
    haversine = math.sin((north - to_north) / 2) ** 2
    haversine += math.cos(north) * math.cos(to_north) * math.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(haversine))


def daily_share(hour: float, peak_hour: float, least: float) -> float:
    """A cosine over the day, from 1 at the peak down to `least`."""
    return least + (1 - least) * (1 + math.cos((hour - peak_hour) * math.pi / 12)) / 2


def with_periods(document: Document, periods: int) -> Document:
    return document | {"format": 2, "periods": [{"id": f"t{it}"} for it in range(periods)]}


def with_day(document: Document, periods: int, seed: int) -> Document:
    """Each cluster peaks at 13:00 or 21:00 local time, and falls to a tenth."""
    draw = random.Random(seed)
    for cluster in document["user_clusters"]:
        peak_hour = draw.choice([13, 21]) - cluster["longitude"] / 15
        shares = (daily_share(24 * it / periods, peak_hour, 0.1) for it in range(periods))
        cluster["demand"] = [math.ceil(cluster["demand"] * share) for share in shares]
    return with_periods(document, periods)


def with_distance_costs(document: Document, price_per_km: float) -> Document:
    clusters = document["user_clusters"]
    costs = [
        [round(price_per_km * distance_km(site, cluster), 2) for cluster in clusters]
        for site in document["data_centers"]
    ]
    return document | {"format": 2, "pair_costs": costs}


def day(preset: str, case: str, seed: int) -> Document:
    return with_day(families.preset(preset, case, seed), 24, seed)


def by_distance(preset: str, case: str, price_per_km: float, seed: int) -> Document:
    return with_distance_costs(families.preset(preset, case, seed), price_per_km)


def fewest_by_capacity(document: Document) -> int:
    """How many of the largest sites it takes to hold the demand of the busiest period."""
    demands = [cluster["demand"] for cluster in document["user_clusters"]]
    by_period = zip(*demands, strict=True) if "periods" in document else [demands]
    missing = max(sum(map(math.ceil, period)) for period in by_period)
    capacities = sorted((site["max_capacity"] for site in document["data_centers"]), reverse=True)
    return next(count for count in range(len(capacities) + 1) if sum(capacities[:count]) >= missing)


def limited(case: str, seed: int) -> Document:
    """Low fixed costs, and a limit a tenth above the fewest sites that have the capacity."""
    document = families.preset("paper", case, seed)
    for site in document["data_centers"]:
        site["fixed_cost"] = round(site["fixed_cost"] / 20, 2)
    return document | {"format": 2, "max_open": math.ceil(1.1 * fewest_by_capacity(document))}


def all_three(case: str, seed: int) -> Document:
    document = with_day(by_distance("paper", case, 0.035, seed), 6, seed)
    return document | {"max_open": fewest_by_capacity(document) + 2}


def warehouses(sites: int, clusters: int, capacity_ratio: float, seed: int) -> Document:
    """The family of Cornuejols, Sridharan and Thizy, in the unit square."""
    draw = random.Random(seed)
    demands = [draw.randint(5, 35) for _ in range(clusters)]
    sizes = [draw.uniform(10, 160) for _ in range(sites)]
    scale = capacity_ratio * sum(demands) / sum(sizes)
    centers = []
    for index, size in enumerate(sizes):
        fixed = round(draw.uniform(0, 90) + draw.uniform(100, 110) * math.sqrt(size))
        centers.append(families.site(index, fixed, 0, 0, round(size * scale)))
    at, to = ([(draw.random(), draw.random()) for _ in range(it)] for it in (sites, clusters))
    return {
        "format": 2,
        "data_centers": centers,
        "user_clusters": [{"id": f"u{it}", "demand": units} for it, units in enumerate(demands)],
        "pair_costs": [[round(10 * math.dist(a, b), 3) for b in to] for a in at],
    }


@dataclass
class Place:
    latitude: float
    longitude: float
    hourly: list[int]

    def location(self) -> Document:
        return {"latitude": self.latitude, "longitude": self.longitude}


@dataclass(frozen=True)
class Region:
    """An hourly table, the sites to plan for it, and a synthetic table of its size."""

    table: str
    sites: int
    reach_km: float
    places: int
    spread_km: float
    # The median place's demand at its peak, and the spread of its logarithm among the places.
    median_peak: float
    log_spread: float
    night_share: float

    def read(self, folder: Path, hours: int) -> list[Place]:
        """The columns are an id, a latitude, a longitude and the hours."""
        with (folder / self.table).open() as file:
            rows = list(csv.reader(file))[1:]
        return [
            Place(float(row[1]), float(row[2]), [math.ceil(float(it)) for it in row[3:][:hours]])
            for row in rows
        ]

    def synthetic(self, hours: int, seed: int) -> list[Place]:
        """Places around one centre. Each peaks in the morning or in the evening, with noise."""
        draw, places = random.Random(seed), []
        for _ in range(self.places):
            north, east = (draw.gauss(0, self.spread_km / KM_PER_DEGREE) for _ in range(2))
            size = self.median_peak * draw.lognormvariate(0, self.log_spread)
            peak_hour = draw.gauss(draw.choice([10, 18]), 2)
            # Each place has a stream of its own, so that fewer hours are the first of more.
            noise = random.Random(draw.random())
            means = (size * daily_share(it, peak_hour, self.night_share) for it in range(hours))
            hourly = [max(0, round(noise.gauss(it, math.sqrt(it) + 0.1 * it))) for it in means]
            places.append(Place(north, east, hourly))
        return places

    def instance(self, tables: Path | None, hours: int, seed: int) -> Document:
        """It uses the real table if `tables` is the folder that holds it."""
        places = self.read(tables, hours) if tables else self.synthetic(hours, seed)
        return sites_for(places, self.sites, self.reach_km, seed)


def sites_for(places: list[Place], sites: int, reach_km: float, seed: int) -> Document:
    """Sites at random places, which together can hold four times the busiest hour.

    A place whose nearby sites could not serve it reaches further, until every hour can be served.
    """
    draw = random.Random(seed)
    busiest = max(map(sum, zip(*(place.hourly for place in places), strict=True)))
    centers = []
    for index, place in enumerate(draw.sample(places, sites)):
        most = math.ceil(4 * busiest / sites * draw.uniform(0.5, 1.5))
        fixed, variable = (round(100 * it * draw.uniform(0.8, 1.2), 2) for it in (most, 1))
        least = round(most * draw.uniform(0, 0.1))
        centers.append(families.site(index, fixed, variable, least, most) | place.location())
    # What each site has left in each hour, when the places take their nearest sites in turn.
    room = [[site["max_capacity"]] * len(places[0].hourly) for site in centers]
    clusters = []
    for index, place in enumerate(places):
        cluster = {"id": f"u{index}", "demand": place.hourly} | place.location()
        missing, reach = list(place.hourly), reach_km
        for km, site in sorted((distance_km(it, cluster), at) for at, it in enumerate(centers)):
            if not any(missing):
                break
            reach = max(reach, km)
            given = list(map(min, missing, room[site]))
            missing = [units - it for units, it in zip(missing, given, strict=True)]
            room[site] = [units - it for units, it in zip(room[site], given, strict=True)]
        limit = BASE_MS + MS_PER_KM * (reach + 0.001)
        clusters.append(cluster | {"requirements": {"latency_ms": limit}})
    document = {
        "latency_model": {"base_ms": BASE_MS, "ms_per_km": MS_PER_KM},
        "data_centers": centers,
        "user_clusters": clusters,
    }
    return with_periods(document, len(places[0].hourly))


MANHATTAN = Region("manhattan-taxi-hourly.csv", 50, 2.5, 67, 2.2, 230, 0.9, 0.1)
MONTEVIDEO = Region("montevideo-bus-hourly.csv", 120, 1.5, 675, 4, 0.8, 1.4, 0.02)
ELECTRICITY = Region("us-electricity-hourly.csv", 45, 900, 52, 750, 450, 1.4, 0.6)


def all_families(tables: Path | None) -> dict[str, Callable[[int], Document]]:
    """Each takes a seed. The first is the quickest."""
    source = "" if tables else ", synthetic"
    return {
        "all three 20/100": partial(all_three, "20/100"),
        "limit 100/500": partial(limited, "100/500"),
        f"Manhattan, a day{source}": partial(MANHATTAN.instance, tables, 24),
        f"Manhattan, a week{source}": partial(MANHATTAN.instance, tables, 168),
        f"Montevideo, a day{source}": partial(MONTEVIDEO.instance, tables, 24),
        f"electricity, a day{source}": partial(ELECTRICITY.instance, tables, 24),
        "paper 40/600, a day": partial(day, "paper", "40/600"),
        "edge 100/500, a day": partial(day, "edge", "100/500"),
        "paper 40/600, by distance": partial(by_distance, "paper", "40/600", 0.035),
        "edge 200/1000, by distance": partial(by_distance, "edge", "200/1000", 0.1),
        "warehouses 100/200": partial(warehouses, 100, 200, 3),
        "warehouses 100/500": partial(warehouses, 100, 500, 10),
    }


def read_text(path: Path) -> str:
    data = path.read_bytes()
    return (gzip.decompress(data) if path.suffix == ".gz" else data).decode()


def p_median(text: str) -> Document:
    """A `pmed` file: the nodes, the edges and p, and then each edge's two ends and its length.

    Every node is a site and a cluster of demand 1, and a pair costs its shortest path. Where an
    edge is repeated, the last length counts.
    """
    import numpy as np
    from scipy.sparse.csgraph import shortest_path

    nodes, _, limit, *edges = map(int, text.split())
    lengths = np.zeros((nodes, nodes))
    for start, end, length in zip(edges[::3], edges[1::3], edges[2::3], strict=True):
        lengths[start - 1, end - 1] = lengths[end - 1, start - 1] = length
    return {
        "format": 2,
        "data_centers": [families.site(index, 0, 0, 0, nodes) for index in range(nodes)],
        "user_clusters": [{"id": f"u{index}", "demand": 1} for index in range(nodes)],
        "pair_costs": shortest_path(lengths).astype(int).tolist(),
        "max_open": limit,
    }
