"""The Cloud Data Center Selection Problem: which sites to open, and which clusters they serve.

>>> import cdcsp
>>> instance = cdcsp.generate("10/150", seed=7)
>>> plan = cdcsp.solve(instance, solver="compact", time_limit=10)
>>> plan.status
'optimal'
>>> instance.evaluate(plan.open_sites).cost == plan.cost
True
"""

from ._arrays import from_arrays
from ._curve import Curve, CurvePoint
from ._eligibility import Eligibility
from ._errors import InputError, NoPlanError
from ._instance import Instance, check, generate, read
from ._map import Map, Plot
from ._native import __version__
from ._plan import PeakComparison, Plan
from ._run import Run
from ._solve import solve, solve_curve
from ._tables import from_tables

__all__ = [
    "Curve",
    "CurvePoint",
    "Eligibility",
    "InputError",
    "Instance",
    "Map",
    "NoPlanError",
    "PeakComparison",
    "Plan",
    "Plot",
    "Run",
    "__version__",
    "check",
    "from_arrays",
    "from_tables",
    "generate",
    "read",
    "solve",
    "solve_curve",
]
