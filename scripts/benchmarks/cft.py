"""Solve a set-covering file with the Caprara-Fischetti-Toth heuristic: cft.py SECONDS FILE

It uses the package `pycft`, which has one thread. Reading the file is not timed. It prints one line
of JSON, with the names that `cdcsp solve --json` uses.
"""

import gzip
import json
import sys
import time
from pathlib import Path

from pycft import SetCoverSolver


def read(path: Path) -> tuple[int, list[float], list[list[int]]]:
    """Return the number of rows, and the cost and the rows of each column, counted from 0.

    OR-Library's `rail` files list the rows of each column, and the others the columns of each row.
    """
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    words = iter(data.split())

    def indices() -> list[int]:
        return [int(next(words)) - 1 for _ in range(int(next(words)))]

    rows, columns = int(next(words)), int(next(words))
    if path.name.startswith("rail"):
        listed = [(float(next(words)), indices()) for _ in range(columns)]
        return rows, [cost for cost, _ in listed], [members for _, members in listed]
    costs = [float(next(words)) for _ in range(columns)]
    rows_of: list[list[int]] = [[] for _ in range(columns)]
    for row in range(rows):
        for column in indices():
            rows_of[column].append(row)
    return rows, costs, rows_of


def main() -> None:
    seconds, path = sys.argv[1:]
    rows, costs, rows_of = read(Path(path))
    columns = [(members, cost) for members, cost in zip(rows_of, costs, strict=True) if members]
    solver = SetCoverSolver()
    try:
        for members, cost in columns:
            solver.add_set(members, cost)
    except TypeError:
        # This is how pycft refuses a row whose number is too large for its index type.
        print(f"pycft cannot take the {rows} rows of {path.rsplit('/')[-1]}.", file=sys.stderr)
        print(json.dumps({"status": "failed"}))
        return
    start = time.process_time()
    solver.solve(time_limit=float(seconds), verbose=0)
    used = time.process_time() - start
    chosen = [columns[index] for index in solver.get_solution()]
    if len({row for members, _ in chosen for row in members}) < rows:
        sys.exit(f"pycft's solution of {path} leaves a row uncovered.")
    total, bound = sum(cost for _, cost in chosen), solver.get_lower_bound()
    fields = {"status": "feasible", "cost": total, "lower_bound": bound, "cpu_seconds": used}
    print(json.dumps(fields))


if __name__ == "__main__":
    main()
