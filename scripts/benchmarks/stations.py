"""National mobile networks: base stations drawn around US counties, as a planner's table."""

import csv
import math
import random
from dataclasses import dataclass
from pathlib import Path

COUNTIES = Path(__file__).resolve().parents[2] / "census" / "counties.csv"
EARTH_RADIUS_KM = 6371
KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
# The header of a table that serves as both the sites and the clusters.
HEADER = "id,latitude,longitude,fixed_cost,variable_cost,min_capacity,max_capacity,demand"
HEADER += ",max_latency_ms"


@dataclass(frozen=True)
class Stations:
    """Each station is a candidate site of cost 1 and a cluster of demand 1."""

    count: int
    reach_km: float
    # The stations that one site can serve. `None` is no limit.
    capacity: int | None = None
    # The standard deviation of a station's distance from its county's centre, on each axis.
    scatter_km: float = 15
    # Draws each station's costs, minimum, capacity and demand, in place of the equal ones.
    is_varied: bool = False

    def write(self, path: Path, seed: int) -> list[str | Path]:
        """Write the table, and return the arguments with which `cdcsp solve` reads it."""
        draw = random.Random(seed)
        with COUNTIES.open(encoding="utf-8") as file:
            counties = list(csv.DictReader(file))
        populations = [int(county["population"]) for county in counties]
        with path.open("w") as table:
            table.write(f"{HEADER}\n")
            for index, county in enumerate(draw.choices(counties, populations, k=self.count)):
                place, numbers = self.place(county, draw), self.numbers(draw)
                table.write(f"s{index},{place},{numbers},{self.reach_km}\n")
        # With this latency model, a limit in milliseconds is a reach in kilometres.
        return ["--data-centers", path, "--user-clusters", path, "--base-ms=0", "--ms-per-km=1"]

    def eligible_pairs(self, path: Path) -> int:
        """Count the pairs within reach in a table that `write` has written. It needs SciPy."""
        from scipy.spatial import KDTree

        def point(row: dict[str, str]) -> tuple[float, float, float]:
            north, east = (math.radians(float(row[key])) for key in ("latitude", "longitude"))
            radius = math.cos(north)
            return radius * math.cos(east), radius * math.sin(east), math.sin(north)

        with path.open() as table:
            tree = KDTree([point(row) for row in csv.DictReader(table)])
        chord = 2 * math.sin(self.reach_km / EARTH_RADIUS_KM / 2)
        return int(tree.count_neighbors(tree, chord))

    def place(self, county: dict[str, str], draw: random.Random) -> str:
        north, east = (draw.gauss(0, self.scatter_km) / KM_PER_DEGREE for _ in range(2))
        latitude = float(county["latitude"]) + north
        longitude = float(county["longitude"]) + east / math.cos(math.radians(latitude))
        return f"{latitude:.5f},{(longitude + 180) % 360 - 180:.5f}"

    def numbers(self, draw: random.Random) -> str:
        """The fixed cost, variable cost, minimum, capacity and demand of one station."""
        if not self.is_varied:
            return f"1,0,0,{self.capacity or self.count},1"
        most_demand = 9
        mean_capacity = (self.capacity or self.count) * (1 + most_demand) / 2
        capacity = max(most_demand, round(mean_capacity * draw.uniform(0.5, 1.5)))
        minimum = draw.randint(0, min(capacity, 4 * most_demand))
        costs = f"{draw.uniform(500, 1500):.2f},{draw.uniform(1, 5):.2f}"
        return f"{costs},{minimum},{capacity},{draw.randint(1, most_demand)}"
