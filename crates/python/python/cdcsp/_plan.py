"""A verified solution."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np

from . import _convert, _native
from ._convert import Integers
from ._map import Map, Plot

if TYPE_CHECKING:
    import pandas

    from ._instance import Instance


@dataclass(frozen=True)
class PeakComparison:
    """A plan compared with planning for the peaks. Printing it says what was compared.

    Planning for the peaks chooses sites as if every cluster always had its highest demand. It opens
    `sites` of them, which serve the real periods at `cost`. `saving` is that cost minus the plan's
    own. `is_proven` says whether those sites are proven to be a cheapest choice for the peaks.
    """

    sites: int
    cost: float
    saving: float
    is_proven: bool
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text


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
        """The total of the fixed, variable and pair costs, and the cost of unserved demand."""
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

        They include the units that top a site up to its minimum, unless the instance has periods,
        pair costs or a limit on sites. With periods, the rows are `(site, cluster, period, units)`.
        """
        rows = np.frombuffer(self._native.assignments(), np.int64).reshape(-1, 3)
        if not self._instance.period_ids:
            return rows
        period, cluster = np.divmod(rows[:, 1], self._instance.num_clusters)
        rows = np.column_stack([rows[:, 0], cluster, period, rows[:, 2]])
        rows = rows[np.lexsort(rows.T[::-1])]
        rows.flags.writeable = False
        return rows

    def nearest(self) -> "Plan":
        """A plan of the same cost, in which clusters use the nearest sites that the cost allows.

        The plans of `solve` are so already.
        """
        return Plan(self._instance, self._native.nearest(self._instance._problem))

    def to_frame(self) -> "pandas.DataFrame":
        """The assignments with their names, in the quantities of your tables. It needs pandas.

        `top_up` is the part of `units` that exceeds the cluster's demand. Further columns hold the
        period, the latency, time or distance, and the pair cost, if the instance has those.
        """
        columns = [
            self._if_periods("period"),
            *("site", "cluster", "data_center", "user_cluster", "units", "top_up"),
            self._native.distance_attribute(),
            self._if_pair_costs("pair_cost"),
        ]
        return self._with_period_ids(_frame(self._native.supply_rows(), columns))

    def sites_frame(self) -> "pandas.DataFrame":
        """The open sites with their loads and costs. It needs pandas.

        With periods, `load` is the most that is paid for in any period, and `top_up` is the mean.
        `peak_served` and `mean_served` leave the top-up out.
        """
        columns = [
            *("site", "data_center", "load", "capacity", "top_up", "fixed_cost", "variable_cost"),
            self._if_periods("peak_served"),
            self._if_periods("mean_served"),
            self._if_pair_costs("pair_cost"),
        ]
        return _frame(self._native.site_rows(), columns)

    def unserved_frame(self) -> "pandas.DataFrame":
        """The demand that is left unserved at its `unserved_cost`. It needs pandas."""
        columns = [self._if_periods("period"), "cluster", "user_cluster", "units", "cost"]
        return self._with_period_ids(_frame(self._native.unserved_rows(), columns))

    def periods_frame(self) -> "pandas.DataFrame":
        """Each period's weight, total demand and unserved demand. It needs pandas.

        `headroom` is the share by which the served demand could grow, in every cluster alike, if
        the open sites were used in the best way. A period `binds` if that is below 5%.
        """
        columns = ["period", "weight", "demand", "unserved", "headroom", "binds"]
        return _frame(self._native.period_rows(), columns)

    def loads_frame(self) -> "pandas.DataFrame":
        """The demand that is served: a row for each period, and a column for each open site."""
        import pandas

        instance = self._instance
        loads = np.frombuffer(self._native.loads(), np.float64).reshape(-1, instance.num_periods)
        sites = [instance.site_ids[site] for site in self.open_sites]
        return pandas.DataFrame(loads.T, list(instance.period_ids) or None, sites, copy=True)

    def _if_periods(self, column: str) -> str | None:
        return column if self._instance.period_ids else None

    def _if_pair_costs(self, column: str) -> str | None:
        return column if self._instance._problem.has_pair_costs() else None

    def _with_period_ids(self, frame: "pandas.DataFrame") -> "pandas.DataFrame":
        if ids := self._instance.period_ids:
            frame["period"] = [ids[period] for period in frame["period"]]
        return frame

    def compare_with_peaks(self, time_limit: float | None = 15.0) -> PeakComparison:
        """What this plan saves over planning for the peaks, which gets `time_limit` seconds.

        It raises `NoPlanError` if no plan for the peaks is found.
        """
        return PeakComparison(*self._native.compare_with_peaks(_convert.seconds(time_limit)))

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
        return Map(self._native.map, self._title(title))

    def load_plot(self, title: str | None = None) -> Plot:
        """The load over time, which a notebook shows inline. It needs periods."""
        return Plot(self._native.load_plot, self._title(title))

    def _title(self, given: str | None) -> str:
        default = f"{self.status.capitalize()} plan: total cost {self.cost:,.2f}"
        return default if given is None else given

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


def _frame(rows: Sequence[tuple[object, ...]], columns: Sequence[str | None]) -> "pandas.DataFrame":
    """A column without a name is left out."""
    import pandas

    kept = [index for index, name in enumerate(columns) if name is not None]
    cells = [[row[index] for index in kept] for row in rows]
    return pandas.DataFrame(cells, columns=[columns[index] for index in kept])
