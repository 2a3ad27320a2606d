"""Build the coastlines that maps show, from Natural Earth's 1:50m land in TopoJSON.

The input is land-50m.json from the npm package world-atlas 2.0.2. The output is little-endian
16-bit pairs of longitude and latitude, with one pair of BREAK between lines.
"""

import argparse
import json
import struct
from collections.abc import Iterator
from itertools import accumulate, pairwise
from pathlib import Path

STEPS_A_DEGREE = 180
BREAK = -32768
OUTPUT = Path(__file__).resolve().parents[2] / "crates/plan/src/map/coast.bin"

Point = tuple[int, int]


def arcs(path: Path) -> Iterator[list[Point]]:
    topology = json.loads(path.read_text())
    (x_scale, y_scale), (x_shift, y_shift) = (
        topology["transform"][it] for it in ("scale", "translate")
    )
    for arc in topology["arcs"]:
        xs, ys = accumulate(step[0] for step in arc), accumulate(step[1] for step in arc)
        yield [
            (
                round((x * x_scale + x_shift) * STEPS_A_DEGREE),
                round((y * y_scale + y_shift) * STEPS_A_DEGREE),
            )
            for x, y in zip(xs, ys, strict=True)
        ]


def is_coast(start: Point, end: Point) -> bool:
    """Polygons are closed along the date line and the pole, where there is no coast."""
    on_date_line = min(abs(start[0]), abs(end[0])) >= 180 * STEPS_A_DEGREE - 1
    return not on_date_line and max(start[1], end[1]) > -89 * STEPS_A_DEGREE


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("land", type=Path, help="land-50m.json")
    points: list[Point] = []
    for arc in arcs(parser.parse_args().land):
        points += [(BREAK, BREAK), arc[0]]
        for start, end in pairwise(arc):
            points += [end] if is_coast(start, end) else [(BREAK, BREAK), end]
    OUTPUT.write_bytes(b"".join(struct.pack("<hh", *point) for point in points))


if __name__ == "__main__":
    main()
