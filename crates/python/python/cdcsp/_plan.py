"""A verified solution."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np

from . import _native
from ._convert import Integers
from ._map import Map

if TYPE_CHECKING:
    import pandas

    from ._instance import Instance


class Plan:
    """Which sites open, and which clusters they serve. It meets every constraint.

    Get one from `solve`, `Instance.evaluate` or `Instance.plan`. It cannot be changed. Printing it
    gives a summary for a person.
    """

    __slots__ = ("_instance", "_native")

    def __init__(self, instance: "Instance", native: _native.Plan) -> None:
        self._instance = instance
        self._native = native

    @property
    def instance(self) -> "Instance":
        """The instance that it solves."""
        return self._instance

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        """`"optimal"` if no plan is cheaper by more than a millionth, as a proof has shown."""
        return self._native.status

    @property
    def cost(self) -> float:
        """The total of the fixed costs, the variable costs and the cost of unserved demand."""
        return self._native.cost

    @property
    def lower_bound(self) -> float | None:
        """A cost that no plan can undercut, if the solver gives one."""
        return self._native.lower_bound

    @property
    def timed_out(self) -> bool:
        """Whether the time limit stopped the solver."""
        return self._native.timed_out

    @property
    def open_sites(self) -> Integers:
        """The indices of the open sites, in ascending order."""
        return np.frombuffer(self._native.open_sites(), np.int64)

    @property
    def assignments(self) -> Integers:
        """Sorted rows of `(site, cluster, units)`, in the instance's indices and whole units.

        They include the units that top a site up to its minimum.
        """
        return np.frombuffer(self._native.assignments(), np.int64).reshape(-1, 3)

    def nearest(self) -> "Plan":
        """A plan of the same cost, in which clusters use the nearest sites that the cost allows.

        The plans of `solve` are so already.
        """
        return Plan(self._instance, self._native.nearest(self._instance._problem))

    def to_frame(self) -> "pandas.DataFrame":
        """The assignments with their names, in the quantities of your tables. It needs pandas.

        `top_up` is the part of `units` that exceeds the cluster's demand. If the instance has
        latencies, times or distances, the last column holds them.
        """
        attribute = self._native.distance_attribute()
        columns = ["site", "cluster", "data_center", "user_cluster", "units", "top_up"]
        columns += [] if attribute is None else [attribute]
        return _frame([row[: len(columns)] for row in self._native.supply_rows()], columns)

    def sites_frame(self) -> "pandas.DataFrame":
        """The open sites with their loads and costs. It needs pandas."""
        columns = "site data_center load capacity top_up fixed_cost variable_cost"
        return _frame(self._native.site_rows(), columns.split())

    def unserved_frame(self) -> "pandas.DataFrame":
        """The demand that is left unserved at its `unserved_cost`. It needs pandas."""
        return _frame(self._native.unserved_rows(), ["cluster", "user_cluster", "units", "cost"])

    def to_csv(self) -> str:
        """The text that `cdcsp solve --assignments` writes."""
        return self._native.csv()

    def to_json(self) -> str:
        """The text of a solution file, which `cdcsp check` takes."""
        return self._native.json()

    def to_geojson(self) -> str:
        """The sites and clusters as points, and the assignments as lines. It needs coordinates."""
        return self._native.geojson()

    def map(self, title: str | None = None) -> Map:
        """The plan on a map, which a notebook shows inline. It needs coordinates."""
        default = f"{self.status.capitalize()} plan: total cost {self.cost:,.2f}"
        return Map(self._native, default if title is None else title)

    def __copy__(self) -> "Plan":
        return self

    def __deepcopy__(self, memo: object) -> "Plan":
        return self

    def __reduce__(self) -> tuple[Callable[..., "Plan"], tuple[object, ...]]:
        return _unpickle, (self._instance, self.assignments, self.lower_bound)

    def __str__(self) -> str:
        return self._native.summary()

    def __repr__(self) -> str:
        return f"<Plan: {self.status}, cost {self.cost:,.2f}, {len(self.open_sites)} open sites>"


def _unpickle(instance: "Instance", assignments: Integers, lower_bound: float | None) -> Plan:
    return instance.plan(assignments, lower_bound=lower_bound)


def _frame(rows: Sequence[tuple[object, ...]], columns: list[str]) -> "pandas.DataFrame":
    import pandas

    return pandas.DataFrame(rows, columns=columns)
