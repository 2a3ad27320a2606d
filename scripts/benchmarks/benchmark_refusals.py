"""Inputs that are past a limit, and that must be refused quickly and in little memory."""

from collections.abc import Iterator
from pathlib import Path

from stations import Stations

# The most address space that a refusal may take, on a system that can limit it.
MEMORY_CAP_KB = 500_000
ONE_SITE = "id,fixed_cost,variable_cost,max_capacity\na,1,1,1\n"
ONE_CLUSTER = "id,demand\nu,1\n"

Command = list[str | Path]


def write(path: Path, start: str, row: str = "", count: int = 0, end: str = "") -> Path:
    """Write `count` rows between `start` and `end`. Each has its number in place of `#`."""
    with path.open("w") as file:
        file.write(start)
        file.writelines(row.replace("#", str(index)) for index in range(count))
        file.write(end)
    return path


def commands(folder: Path, seed: int, is_quick: bool) -> Iterator[tuple[str, Command]]:
    """Each input's name, and the arguments that read it. The next one may overwrite its files."""
    sites, users, instance = (folder / name for name in ("s.csv", "u.csv", "i.json"))
    tables: Command = ["solve", "--data-centers", sites, "--user-clusters", users]

    write(sites, ONE_SITE)
    write(users, ONE_CLUSTER, "u#,1\n", 2_000_000)
    yield "2,000,000 clusters in CSV", tables

    start = '{"data_centers":[],"user_clusters":[{"id":"u","demand":1}'
    write(instance, start, ',{"id":"u#","demand":1}', 2_000_000, "]}")
    yield "2,000,000 clusters in JSON", ["solve", instance]

    write(sites, ONE_SITE, "s#,1,1,1\n", 3_000_000)
    write(users, ONE_CLUSTER)
    yield "3,000,000 sites in CSV", tables

    count = 50_000 if is_quick else 100_000
    arguments = Stations(count, reach_km=1000).write(sites, seed)
    yield f"{count:,} stations with a reach of 1,000 km", ["solve", *arguments]

    write(instance, "1000 2000000\n1 300000000\n")
    yield (
        "A set-covering file that announces 300,000,000 pairs",
        ["solve", instance, "--layout=rail"],
    )

    with instance.open("w") as empty:
        empty.truncate(3_000_000_000)
    yield "A file of 3 GB", ["solve", instance]

    yield "The case 50000/1000000", ["generate", "--case", "50000/1000000"]

    spec = 'instances = 1000000\ncases = ["10/150"]\n[[solver]]\nkind = "tabu"\n'
    spec += "list_size = { from = 1, to = 9999 }"
    yield "A spec of 10 billion runs", ["run", write(folder / "x.toml", spec)]
