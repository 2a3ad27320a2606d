"""The results under each of several limits on sites."""

from typing import TYPE_CHECKING, Literal, NamedTuple

from . import _native
from ._map import Plot

if TYPE_CHECKING:
    import pandas


class CurvePoint(NamedTuple):
    """The best plan that is known under one limit. Without a plan, its numbers are None.

    With periods, `unserved` is the weighted mean. `mean_distance` is the mean latency, time or
    distance, weighted by the demand that is served.
    """

    max_sites: int
    status: Literal["optimal", "feasible", "infeasible", "no_solution"]
    cost: float | None
    lower_bound: float | None
    open_sites: list[int]
    unserved: float | None
    mean_distance: float | None


class Curve:
    """An instance solved under each of several limits on sites. Get one from `solve_curve`.

    Printing it gives a table.
    """

    __slots__ = ("_native",)

    def __init__(self, native: _native.Curve) -> None:
        self._native = native

    @property
    def points(self) -> tuple[CurvePoint, ...]:
        """One for each limit, in ascending order."""
        return tuple(CurvePoint(*row) for row in self._native.rows())

    @property
    def notes(self) -> tuple[str, ...]:
        """What to know beside the points, such as the least limit that works."""
        return tuple(self._native.notes())

    def to_frame(self) -> "pandas.DataFrame":
        """The points. The last column is named after its attribute. It needs pandas."""
        import pandas

        frame = pandas.DataFrame(list(self.points), columns=list(CurvePoint._fields))
        attribute = self._native.distance_attribute()
        if attribute is None:
            return frame.drop(columns="mean_distance")
        return frame.rename(columns={"mean_distance": f"mean_{attribute}"})

    def to_csv(self) -> str:
        """The text that `cdcsp solve --plot FILE.csv` writes for a range of `--max-sites`."""
        return self._native.csv()

    def plot(self, title: str = "Solutions for each limit on sites") -> Plot:
        """The cost, the unserved demand and the mean distance against the limit."""
        return Plot(self._native.plot, title)

    def __str__(self) -> str:
        return self._native.summary()

    def __repr__(self) -> str:
        return f"<Curve: {len(self.points)} limits on sites>"
