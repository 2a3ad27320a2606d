"""The built-in solvers."""

import math
from typing import Literal

from . import _convert, _native
from ._convert import Assignments
from ._errors import InputError
from ._instance import Instance, require_instance
from ._plan import Plan

TAKE_AN_INITIAL_PLAN = ("compact", "hybrid", "tabu")


def solve(
    instance: Instance,
    solver: Literal["compact", "hybrid", "tabu", "bob", "priority"] = "compact",
    *,
    time_limit: float | None = 60.0,
    gap: float | None = None,
    initial: Plan | Assignments | None = None,
    **parameters: object,
) -> Plan:
    """Solve an instance. Other threads go on meanwhile, and Ctrl-C raises `KeyboardInterrupt`.

    The search returns its best plan after `time_limit` seconds, or once that plan is proven to be
    within the share `gap` of the optimum. `compact`, `hybrid` and `tabu` can start from the plan
    `initial`, and then return none that is dearer. `parameters` are the solver's own, as in a spec,
    such as `seed=3` for `hybrid`.

    It raises `NoPlanError` if the instance is infeasible.
    """
    require_instance(instance)
    seconds = math.inf if time_limit is None else time_limit
    if not seconds >= 0:
        raise InputError(f"time_limit: {time_limit} is not a number of seconds from 0 up")
    if gap is not None and not 0 <= gap < 1:
        raise InputError(f"gap: {gap} is not a share from 0 to below 1, such as 0.01")
    start = None
    if initial is not None:
        if solver not in TAKE_AN_INITIAL_PLAN:
            raise InputError(f"initial: only compact, hybrid and tabu take it, not {solver!r}")
        try:
            start = instance._own(initial)._native
        except InputError as error:
            raise InputError(f"initial: {error}") from None
    settings = _convert.settings(parameters)
    return Plan(instance, _native.solve(instance._problem, solver, settings, seconds, gap, start))
