"""Build the coastlines and country borders that maps show, from Natural Earth's 1:50m data.

The input is the unpacked npm package world-atlas 2.0.2, which holds that data as TopoJSON. Each
output is little-endian 16-bit pairs of longitude and latitude, with one pair of BREAK between
lines.
"""

import argparse
import json
import struct
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

STEPS_A_DEGREE = 180
BREAK = -32768
OUTPUT = Path(__file__).resolve().parents[2] / "crates/plan/src/map"

Point = tuple[int, int]


def arcs(topology: dict[str, Any]) -> Iterator[list[Point]]:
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


def arc_indices(nested: int | list[Any]) -> set[int]:
    """The arcs of a polygon or a list of polygons. TopoJSON writes ~i for arc i in reverse."""
    if isinstance(nested, int):
        return {max(nested, ~nested)}
    return {index for part in nested for index in arc_indices(part)}


def borders(topology: dict[str, Any]) -> Iterator[list[Point]]:
    """The arcs that two countries share. The others are coasts."""
    countries = topology["objects"]["countries"]["geometries"]
    uses = Counter(index for country in countries for index in arc_indices(country["arcs"]))
    return (arc for index, arc in enumerate(arcs(topology)) if uses[index] > 1)


def is_real(start: Point, end: Point) -> bool:
    """Polygons are closed along the date line and the pole, where there is no line to draw."""
    on_date_line = min(abs(start[0]), abs(end[0])) >= 180 * STEPS_A_DEGREE - 1
    return not on_date_line and max(start[1], end[1]) > -89 * STEPS_A_DEGREE


def packed(lines: Iterable[list[Point]]) -> bytes:
    points: list[Point] = []
    for line in lines:
        points += [(BREAK, BREAK), line[0]]
        for start, end in pairwise(line):
            points += [end] if is_real(start, end) else [(BREAK, BREAK), end]
    return b"".join(struct.pack("<hh", *point) for point in points)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("package", type=Path, help="the folder of world-atlas")
    package = parser.parse_args().package
    for name, source, lines in [("coast", "land", arcs), ("borders", "countries", borders)]:
        topology = json.loads((package / f"{source}-50m.json").read_text())
        (OUTPUT / f"{name}.bin").write_bytes(packed(lines(topology)))


if __name__ == "__main__":
    main()
