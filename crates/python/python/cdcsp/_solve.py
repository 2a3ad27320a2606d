"""The built-in solvers."""

from collections.abc import Mapping
from typing import Literal, TypeAlias

from . import _convert, _native
from ._convert import Assignments
from ._curve import Curve
from ._errors import InputError
from ._instance import Instance, require_instance
from ._plan import Plan

Solver: TypeAlias = Literal["compact", "benders", "hybrid", "tabu", "bob", "priority"]

TAKE_AN_INITIAL_PLAN = ("compact", "benders", "hybrid", "tabu")
TAKE_THREADS = ("compact", "benders", "hybrid")


def solve(
    instance: Instance,
    solver: Solver | None = None,
    *,
    time_limit: float | None = 60.0,
    gap: float | None = None,
    initial: Plan | Assignments | None = None,
    max_sites: int | None = None,
    threads: int = 1,
    **parameters: object,
) -> Plan:
    """Solve an instance. Other threads go on meanwhile, and Ctrl-C raises `KeyboardInterrupt`.

    The default solver is `benders` for an instance with periods, pair costs or a limit on sites,
    and otherwise `compact`. The search returns its best plan after `time_limit` seconds, or once
    that plan is proven to be within the share `gap` of the optimum. With `max_sites`, it solves
    `instance.with_max_sites(max_sites)`.

    `compact`, `benders`, `hybrid` and `tabu` can start from the plan `initial`, and then return
    none that is dearer. The first three can use several `threads`, and 0 means one for each core.
    `parameters` are the solver's own, as in a spec, such as `seed=3` for `hybrid`.

    It raises `NoPlanError` if the instance is infeasible.
    """
    require_instance(instance)
    if max_sites is not None:
        instance = instance.with_max_sites(max_sites)
    if solver is None:
        solver = "benders" if instance._problem.is_extended() else "compact"
    search = _search(solver, time_limit, gap, threads, parameters)
    start = None
    if initial is not None:
        if solver not in TAKE_AN_INITIAL_PLAN:
            raise InputError(
                f"initial: only compact, benders, hybrid and tabu take it, not {solver!r}"
            )
        try:
            start = instance._own(initial)._native
        except InputError as error:
            raise InputError(f"initial: {error}") from None
    return Plan(instance, _native.solve(instance._problem, search, start))


def solve_curve(
    instance: Instance,
    max_sites: range,
    solver: Solver = "benders",
    *,
    time_limit: float | None = 60.0,
    gap: float | None = None,
    threads: int = 1,
    **parameters: object,
) -> Curve:
    """Solve an instance once for each limit on sites in a range, such as `range(1, 11)`.

    The other arguments are those of `solve`, and `time_limit` applies to each limit. A limit that
    is too low gives a point without a plan. It raises `NoPlanError` if no limit could help.
    """
    require_instance(instance)
    if not isinstance(max_sites, range) or max_sites.step != 1 or not max_sites:
        raise InputError(f"max_sites: give a range such as range(1, 11), not {max_sites!r:.60}")
    lowest, highest = (_convert.unsigned("max_sites", max_sites[end]) for end in (0, -1))
    search = _search(solver, time_limit, gap, threads, parameters)
    return Curve(_native.curve(instance._problem, lowest, highest, search))


def _search(
    solver: str,
    time_limit: float | None,
    gap: float | None,
    threads: int,
    parameters: Mapping[str, object],
) -> dict[str, object]:
    if gap is not None and not 0 <= gap < 1:
        raise InputError(f"gap: {gap} is not a share from 0 to below 1, such as 0.01")
    threads = _convert.unsigned("threads", threads)
    if threads != 1:
        if solver not in TAKE_THREADS:
            raise InputError(f"threads: only compact, benders and hybrid take it, not {solver!r}")
        parameters = {**parameters, "threads": threads}
    return {
        "name": solver,
        "parameters": _convert.settings(parameters),
        "time_limit": _convert.seconds(time_limit),
        "gap": gap,
        "is_threaded": threads != 1,
    }
