"""The pictures: a plan on a map, and plots."""

from collections.abc import Callable
from pathlib import Path

from ._convert import FilePath
from ._errors import InputError


class _Picture:
    __slots__ = ("_draw", "_svg", "_title")

    def __init__(self, draw: Callable[[str, str], bytes], title: str) -> None:
        """`draw` takes the title and a file's ending."""
        self._draw = draw
        self._title = title
        # Drawing it now raises any error where the picture is asked for.
        self._svg = draw(title, "svg").decode()

    def svg(self) -> str:
        """The text of an SVG file."""
        return self._svg

    def save(self, path: FilePath) -> None:
        """Write it to a file whose name ends in `.svg`, `.png` or `.pdf`."""
        ending = Path(path).suffix.lower().removeprefix(".")
        if ending not in ("svg", "png", "pdf"):
            raise InputError(f"{path} must end in .svg, .png or .pdf")
        Path(path).write_bytes(self._draw(self._title, ending))

    def _repr_svg_(self) -> str:
        return self._svg

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._title}>"


class Map(_Picture):
    """A plan drawn over the coastlines. Get one from `Plan.map`. A notebook shows it inline."""

    __slots__ = ()


class Plot(_Picture):
    """A plot from `Plan.load_plot` or `Curve.plot`. A notebook shows it inline."""

    __slots__ = ()
