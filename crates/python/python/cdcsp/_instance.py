"""An instance, and the ways to get one from a file or from the generator."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Literal

import numpy as np

from . import _convert, _native
from ._convert import Assignments, FilePath, Floats, Integers, Sites
from ._eligibility import Eligibility
from ._errors import InputError
from ._plan import Plan

COLUMNS = (
    "fixed_cost",
    "variable_cost",
    "min_capacity",
    "max_capacity",
    "demand",
    "period_demand",
    "period_weights",
    "site_locations",
    "cluster_locations",
)


class Instance:
    """Sites that could open, and clusters of users whose demand they are to serve.

    Get one from `read`, `generate`, `from_arrays` or `from_tables`. It cannot be changed, and its
    arrays are read-only. Quantities are in whole units: demand and minimum capacity are rounded up,
    and maximum capacity is rounded down. Sites and clusters are numbered from 0.
    """

    __slots__ = ("_columns", "_eligible", "_ids", "_is_plain", "_notes", "_problem")

    def __init__(
        self,
        problem: _native.Problem,
        *,
        is_plain: bool = True,
        notes: tuple[str, ...] | None = None,
    ) -> None:
        if not isinstance(problem, _native.Problem):
            raise TypeError("get an Instance from read, generate, from_arrays or from_tables")
        self._problem = problem
        self._notes = tuple(problem.notes()) if notes is None else notes
        # An instance file would hold all of it.
        self._is_plain = is_plain
        # Each use makes a new view of the bytes, so that nobody can reshape another's array.
        self._columns: dict[str, bytes] = {}
        self._ids: dict[str, tuple[str, ...]] = {}
        self._eligible = Eligibility(problem)

    def _column(self, name: str) -> bytes:
        if name not in self._columns:
            self._columns[name] = self._problem.column(name)
        return self._columns[name]

    def _names(self, noun: str, find: Callable[[], list[str]]) -> tuple[str, ...]:
        if noun not in self._ids:
            self._ids[noun] = tuple(find())
        return self._ids[noun]

    def _prepare(self) -> None:
        """Make every array now, so that no timed run has to."""
        for name in COLUMNS:
            self._column(name)
        _ = self.site_ids, self.cluster_ids, self.period_ids
        self._eligible._prepare()

    def _fresh(self) -> "Instance":
        """The same instance as a new object, so that no cache of the user's knows it."""
        fresh = Instance(self._problem.fresh(), is_plain=self._is_plain, notes=self._notes)
        fresh._columns, fresh._ids = dict(self._columns), dict(self._ids)
        fresh._eligible._compressed = dict(self._eligible._compressed)
        return fresh

    def _own(self, plan: Plan | Assignments) -> Plan:
        """A plan of this instance. Another instance's cost, status and bound do not hold here."""
        if not isinstance(plan, Plan):
            return self.plan(plan)
        if plan.instance is self:
            return plan
        if self.period_ids or plan.instance.period_ids:
            return self.plan(plan.assignments)
        rows = plan._native.found_assignments()
        return Plan(self, _native.from_assignments(self._problem, rows, None))

    def _rows(self, assignments: Assignments) -> bytes:
        if not self.period_ids:
            return _convert.assignment_rows(assignments)
        return _convert.period_assignment_rows(assignments, self.num_clusters, self.num_periods)

    @property
    def num_sites(self) -> int:
        """The number of sites."""
        return self._problem.shape()[0]

    @property
    def num_clusters(self) -> int:
        """The number of clusters."""
        return self._problem.shape()[1]

    @property
    def num_periods(self) -> int:
        """The number of periods. An instance without periods counts as one, of weight 1."""
        return max(1, len(self.period_ids))

    @property
    def period_ids(self) -> tuple[str, ...]:
        """Each period's name. It is empty if the instance has no periods."""
        return self._names("period", self._problem.period_ids)

    @property
    def site_ids(self) -> tuple[str, ...]:
        """Each site's name."""
        return self._names("site", self._problem.site_ids)

    @property
    def cluster_ids(self) -> tuple[str, ...]:
        """Each cluster's name."""
        return self._names("cluster", self._problem.cluster_ids)

    @property
    def fixed_cost(self) -> Floats:
        """What each site costs if it is open."""
        return np.frombuffer(self._column("fixed_cost"), np.float64)

    @property
    def variable_cost(self) -> Floats:
        """What a unit costs at each site."""
        return np.frombuffer(self._column("variable_cost"), np.float64)

    @property
    def min_capacity(self) -> Integers:
        """The fewest units that are paid for at each site, if it is open."""
        return np.frombuffer(self._column("min_capacity"), np.int64)

    @property
    def max_capacity(self) -> Integers:
        """The most units that each site can provide. It is 0 for a site that cannot open."""
        return np.frombuffer(self._column("max_capacity"), np.int64)

    @property
    def demand(self) -> Integers:
        """The units that each cluster needs. With periods, it is each cluster's peak."""
        return np.frombuffer(self._column("demand"), np.int64)

    @property
    def period_demand(self) -> Integers:
        """A row for each cluster, with the units that it needs in each period."""
        units = np.frombuffer(self._column("period_demand"), np.int64)
        return units.reshape(self.num_periods, self.num_clusters).T

    @property
    def period_weights(self) -> Floats:
        """What each period's variable costs and pair costs are multiplied by."""
        return np.frombuffer(self._column("period_weights"), np.float64)

    @property
    def pair_costs(self) -> Floats | None:
        """The cost of a unit for each site and cluster, or None if there are no pair costs.

        It is infinite where the site may not serve the cluster.
        """
        if not self._problem.has_pair_costs():
            return None
        costs = np.frombuffer(self._column("pair_costs"), np.float64)
        return costs.reshape(self.num_sites, self.num_clusters)

    @property
    def max_sites(self) -> int | None:
        """The most sites that may open, including those that must."""
        return self._problem.max_sites()

    @property
    def site_locations(self) -> Floats:
        """A row of latitude and longitude for each site, with NaN where it has none."""
        return np.frombuffer(self._column("site_locations"), np.float64).reshape(-1, 2)

    @property
    def cluster_locations(self) -> Floats:
        """A row of latitude and longitude for each cluster, with NaN where it has none."""
        return np.frombuffer(self._column("cluster_locations"), np.float64).reshape(-1, 2)

    @property
    def eligible(self) -> Eligibility:
        """Which site may serve which cluster."""
        return self._eligible

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, converted, rounded or left out in reading it."""
        return self._notes

    def with_max_sites(self, limit: int) -> "Instance":
        """The same instance, in which at most `limit` sites may open.

        Sites that must open count. It raises `NoPlanError` if they alone are more.
        """
        problem = self._problem.with_max_sites(_convert.unsigned("max_sites", limit))
        added = problem.notes()[len(self._problem.notes()) :]
        return Instance(problem, is_plain=self._is_plain, notes=(*self._notes, *added))

    def evaluate(self, sites: Sites) -> Plan | None:
        """The cheapest plan when these sites are open, or None if they cannot serve all demand.

        `sites` holds indices, or a boolean for each site. A site that gets no load is left closed,
        and is not paid for. Sites that must open are always added. It is None too if the plan
        would open more than `max_sites`.
        """
        indices = _convert.site_indices("sites", sites, self.num_sites)
        plan = _native.evaluate(self._problem, indices.tobytes())
        return None if plan is None else Plan(self, plan)

    def plan(self, assignments: Assignments, *, lower_bound: float | None = None) -> Plan:
        """The plan of your own assignments. It raises `InputError` if the checker rejects them.

        `assignments` holds rows of `(site, cluster, units)`, or maps `(site, cluster)` to units. A
        site below its minimum is topped up. If your `lower_bound` is within a millionth of the
        cost, the plan's status is `"optimal"`. With periods, a period's index follows the cluster.
        """
        rows = self._rows(assignments)
        return Plan(self, _native.from_assignments(self._problem, rows, lower_bound))

    def write(self, path: FilePath) -> None:
        """Save it as JSON, which `read` and the command line take."""
        Path(path).write_bytes(self._problem.json())

    def __copy__(self) -> "Instance":
        return self

    def __deepcopy__(self, memo: object) -> "Instance":
        return self

    def __reduce__(self) -> tuple[Callable[[bytes], "Instance"], tuple[bytes]]:
        if not self._is_plain:
            raise TypeError(
                "an instance from tables, or with must_open or unserved_cost, cannot be pickled: "
                "make it in each process"
            )
        return _unpickle, (self._problem.json(),)

    def __repr__(self) -> str:
        return f"<Instance: {self.num_sites} sites, {self.num_clusters} clusters>"


def _unpickle(json: bytes) -> Instance:
    return Instance(_native.parse(json.decode()))


def require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise TypeError(f"give an Instance, such as cdcsp.read(path), not {instance!r:.60}")


def read(path: FilePath, *, layout: Literal["scp", "rail"] | None = None) -> Instance:
    """Read an instance in JSON, or one of OR-Library's set-covering files. It may be gzipped.

    `layout` is needed only for a set-covering file that fits both layouts.
    """
    # So that a missing file raises the exception that Python programs expect.
    os.stat(os.fspath(path))
    return Instance(_native.read(path, layout))


def generate(
    case: str,
    *,
    seed: int = 2016,
    index: int = 0,
    preset: Literal["paper", "edge", "cloudlet", "cover", "fixed", "floor"] = "paper",
    counties: FilePath | None = None,
    **parameters: object,
) -> Instance:
    """Draw an instance of a case, such as `"40/600"`, from the census or from a county table.

    It is the same as `cdcsp generate` gives, and as a spec with this seed has under this index.
    `parameters` are the generator's, such as `capacity_ratio=2`.
    """
    if not isinstance(case, str):
        raise InputError(f'{case!r} is not a case: write sites/clusters, such as "40/600"')
    seed, index = _convert.unsigned("seed", seed), _convert.unsigned("index", index)
    settings = _convert.settings(parameters)
    return Instance(_native.generate(case, seed, index, preset, counties, settings))


def check(instance: Instance, assignments: Plan | Assignments) -> list[str]:
    """Every constraint that the assignments break. The list is empty if they are a solution.

    They are taken as they are, so a site below its minimum is a violation. With periods, pair costs
    or a limit on sites, it is not: such a site just pays for its minimum.
    """
    require_instance(instance)
    rows = assignments.assignments if isinstance(assignments, Plan) else assignments
    return instance._problem.violations(instance._rows(rows))
