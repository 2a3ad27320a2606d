"""What a function of the kind `python` knows of its run."""

import math
import time

from ._convert import Assignments
from ._instance import Instance, require_instance
from ._plan import Plan


class TimeLimitReached(BaseException):
    """Ends a function that reports a plan after its time limit.

    It is no `Exception`, so that a function's own error handling lets it through.
    """


class Run:
    """One call of your function on one instance.

    An experiment makes it for you. To try your function by itself, make one with
    `Run(instance, seed=1, time_limit=10)`.
    """

    def __init__(self, instance: Instance, seed: int = 0, time_limit: float = math.inf) -> None:
        require_instance(instance)
        self._instance = instance
        self._seed = seed
        self._time_limit = time_limit
        self._best: Plan | None = None
        self._outputs: dict[str, float] = {}
        self._start = time.perf_counter()

    @property
    def seed(self) -> int:
        """This run's own seed."""
        return self._seed

    @property
    def time_limit(self) -> float:
        """The limit on the call's elapsed time, in seconds."""
        return self._time_limit

    @property
    def remaining(self) -> float:
        """The seconds until the limit, or 0 after it."""
        return max(0.0, self._time_limit - (time.perf_counter() - self._start))

    @property
    def best(self) -> Plan | None:
        """The cheapest plan that has been reported."""
        return self._best

    def report(self, plan: Plan | Assignments | None) -> None:
        """Hand in a plan, or assignments. Any that is not the cheapest so far is ignored.

        In an experiment it becomes a point of the trace, and is kept if the time limit strikes.
        After the limit, this call ends your function.
        """
        if plan is not None:
            plan = self._instance._own(plan)
            if self._best is None or plan.cost < self._best.cost:
                self._best = plan
                self._on_improvement(plan)

    def record(self, **numbers: float) -> None:
        """Store further numbers, such as `moves=1200`. Each name becomes a column of `runs.csv`."""
        self._outputs.update({name: float(number) for name, number in numbers.items()})

    def _on_improvement(self, plan: Plan) -> None:
        """The worker's own kind of run saves the plan here."""
