"""Inputs on which to measure what `solve` does around the solver."""

import math
import random
from pathlib import Path

CLUSTERS = 10_000
# The side of a cell of the grid of places, in degrees. It is about 5.6 km.
GRID_STEP = 0.05


def long_form(folder: Path, sites: int, seed: int) -> list[str | Path]:
    """The arguments that solve a list of latencies, with a row for each pair."""
    draw = random.Random(seed)
    paths = [folder / f"{name}.csv" for name in ("sites", "users", "pings")]
    site_rows = (f"site{index},{1000 + index},1,{CLUSTERS}\n" for index in range(sites))
    paths[0].write_text("id,fixed_cost,variable_cost,max_capacity\n" + "".join(site_rows))
    user_rows = (f"user{index},1,290\n" for index in range(CLUSTERS))
    paths[1].write_text("id,demand,max_latency_ms\n" + "".join(user_rows))
    with paths[2].open("w") as pings:
        pings.write("from,to,probes,latency_ms\n")
        for site in range(sites):
            rows = (f"site{site},user{it},30,{300 * draw.random():.2f}\n" for it in range(CLUSTERS))
            pings.write("".join(rows))
    tables: list[str | Path] = ["--data-centers", paths[0], "--user-clusters", paths[1]]
    return [*tables, f"--guarantees=latency_ms={paths[2]}", "--solver=priority"]


def grid(folder: Path, places: int, seed: int, *, has_additions: bool) -> list[str | Path]:
    """Write a table with a place in each cell of a square grid. Each is a site and a cluster."""
    draw, side, path = random.Random(seed), math.isqrt(places), folder / "grid.csv"
    with path.open("w") as table:
        table.write("id,latitude,longitude,fixed_cost,variable_cost,max_capacity,demand")
        table.write(",min_capacity,must_open,unserved_cost\n" if has_additions else "\n")
        for index in range(places):
            north, east = (GRID_STEP * (it + draw.random()) for it in divmod(index, side))
            additions = f",5,{index % 100 == 0},{draw.randint(20, 40)}" if has_additions else ""
            table.write(f"p{index},{north:.4f},{east:.4f},100,0,25,1{additions}\n")
    return ["--data-centers", path, "--user-clusters", path]


def neighbours(folder: Path, places: int, seed: int) -> tuple[str, list[str | Path]]:
    """A name, and the arguments for a list of travel times between places close to each other."""
    draw, side, path = random.Random(seed), math.isqrt(places), folder / "times.csv"
    steps = [rows * side + columns for rows in range(-2, 3) for columns in range(-2, 3)]
    with path.open("w") as times:
        times.write("site,user,minutes\n")
        for site in range(places):
            users = (site + step for step in steps if 0 <= site + step < places)
            times.write(
                "".join(f"p{site},p{it},{draw.randint(1, 20) * (it != site)}\n" for it in users)
            )
    tables = grid(folder, places, seed, has_additions=False)
    return "A list of 25 pairs a place", [
        *tables,
        f"--guarantees=time={path}",
        "--value=max_time=15",
    ]


def with_additions(folder: Path, places: int, seed: int) -> tuple[str, list[str | Path]]:
    """A name, and the arguments for a limit on distance with `must_open` and `unserved_cost`."""
    tables = grid(folder, places, seed, has_additions=True)
    return "`must_open` and `unserved_cost`", [*tables, "--value=max_distance_km=15"]
