"""A plan on a map."""

from pathlib import Path

from . import _native
from ._convert import FilePath
from ._errors import InputError


class Map:
    """A plan drawn over the coastlines. Get one from `Plan.map`. A notebook shows it inline."""

    __slots__ = ("_plan", "_svg", "_title")

    def __init__(self, plan: _native.Plan, title: str) -> None:
        self._plan = plan
        self._title = title
        # Drawing it now refuses a plan without coordinates where the map is asked for.
        self._svg = plan.map(title, "svg").decode()

    def svg(self) -> str:
        """The text of an SVG file."""
        return self._svg

    def save(self, path: FilePath) -> None:
        """Write it to a file whose name ends in `.svg`, `.png` or `.pdf`."""
        ending = Path(path).suffix.lower().removeprefix(".")
        if ending not in ("svg", "png", "pdf"):
            raise InputError(f"{path} must end in .svg, .png or .pdf")
        Path(path).write_bytes(self._plan.map(self._title, ending))

    def _repr_svg_(self) -> str:
        return self._svg

    def __repr__(self) -> str:
        return f"<Map: {self._title}>"
