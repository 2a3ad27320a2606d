"""Inputs on which to measure what `solve` does around the solver."""

import random
from pathlib import Path

CLUSTERS = 10_000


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
