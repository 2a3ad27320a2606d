"""A GRASP: open sites in a greedy but random order, then close those that are not worth it."""

import numpy as np

from cdcsp import Instance, Plan, Run


def solve(instance: Instance, run: Run, alpha: float = 0.1, iterations: int = 10) -> Plan | None:
    """Each step opens one of the closed sites that are among the cheapest share `alpha`."""
    random = np.random.default_rng(run.seed)
    price = instance.variable_cost + instance.fixed_cost / np.maximum(instance.max_capacity, 1)
    for _ in range(iterations):
        closed, opened = list(np.argsort(price, kind="stable")), list[int]()
        while (plan := instance.evaluate(opened)) is None:
            if not closed:
                return None
            opened.append(closed.pop(random.integers(1 + int(alpha * (len(closed) - 1)))))
        for site in reversed(opened):
            smaller = instance.evaluate(plan.open_sites[plan.open_sites != site])
            if smaller is not None and smaller.cost < plan.cost:
                plan = smaller
        run.report(plan)
    return run.best
