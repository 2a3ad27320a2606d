"""An instance from arrays."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _convert, _native
from ._convert import Floats, Integers, Sites
from ._eligibility import Eligibility
from ._errors import InputError
from ._instance import Instance

# The attribute that is 0 for an eligible pair, and 1 for any other.
INELIGIBLE = "ineligible"
# An instance holds 8 bytes for each pair of a matrix, however sparse that is. This is 1.6 GB.
MAX_MATRIX_PAIRS = 200_000_000
# The rule by which the file readers choose between a matrix and listed pairs. See docs/files.md.
MAX_PAIRS_ALWAYS_AS_MATRIX = 4_000_000
MAX_PAIRS_PER_USABLE_PAIR = 8
MAX_WELL_FILLED_PAIRS = 100_000_000


def from_arrays(
    *,
    fixed_cost: ArrayLike,
    demand: ArrayLike,
    variable_cost: ArrayLike = 0,
    min_capacity: ArrayLike = 0,
    max_capacity: ArrayLike | None = None,
    eligible: object = None,
    guarantees: Mapping[str, ArrayLike] | None = None,
    requirements: Mapping[str, ArrayLike] | None = None,
    latency_model: tuple[float, float] | None = None,
    site_locations: ArrayLike | None = None,
    cluster_locations: ArrayLike | None = None,
    site_ids: Iterable[object] | None = None,
    cluster_ids: Iterable[object] | None = None,
    must_open: Sites = (),
    unserved_cost: ArrayLike | None = None,
    period_ids: Iterable[object] | None = None,
    period_weights: ArrayLike | None = None,
    pair_costs: ArrayLike | None = None,
    pair_cost_per_km: float | None = None,
) -> Instance:
    """Make an instance from a `fixed_cost` for each site and a `demand` for each cluster.

    The other costs and capacities may be one number for all. Without `max_capacity`, or where it is
    infinite, a site can hold all demand. Every matrix has a row for each site and a column for each
    cluster. A site may serve a cluster unless one of these rules it out:

    - `eligible` is a boolean matrix, dense or from `scipy.sparse`.
    - `guarantees` maps an attribute to a matrix, and `requirements` maps it to each cluster's
      largest acceptable value. An infinite requirement accepts anything.
    - `latency_model` is `(base_ms, ms_per_km)`. It gives the guarantees of `latency_ms` from the
      locations, which are rows of latitude and longitude.

    `must_open` holds sites' indices. `unserved_cost` is the price of leaving a unit of each
    cluster's demand unserved, with NaN for a cluster that must be served.

    For periods, give `demand` a row for each cluster and a column for each period. Without
    `period_weights`, the periods' weights are equal and add up to 1. `pair_costs` is a matrix of
    what each unit of demand costs on a pair. `pair_cost_per_km` is that cost for each kilometre
    between the locations.
    """
    fixed_costs = _list("fixed_cost", fixed_cost)
    demands, by_period = _demands(demand)
    if pair_costs is not None and pair_cost_per_km is not None:
        raise InputError("give either pair_costs or pair_cost_per_km, not both")
    sites, clusters = len(fixed_costs), len(demands)
    minimums = _shaped("min_capacity", min_capacity, sites)
    maximums = _shaped("max_capacity", np.inf if max_capacity is None else max_capacity, sites)
    site_columns = [
        fixed_costs,
        _shaped("variable_cost", variable_cost, sites),
        minimums,
        maximums,
        _locations("site_locations", site_locations, sites),
    ]
    prices = _shaped("unserved_cost", np.nan if unserved_cost is None else unserved_cost, clusters)
    cluster_columns = [
        demands,
        prices,
        _locations("cluster_locations", cluster_locations, clusters),
    ]
    matrices = {
        name: _matrix(f"guarantees[{name!r}]", matrix, sites, clusters)
        for name, matrix in (guarantees or {}).items()
    }
    limits = {
        name: _shaped(f"requirements[{name!r}]", values, clusters)
        for name, values in (requirements or {}).items()
    }
    listed = None if eligible is None else _listed_pairs(eligible, sites, clusters)
    if eligible is not None and listed is None:
        if INELIGIBLE in matrices:
            raise InputError(f"guarantees: the name {INELIGIBLE!r} is taken by `eligible`")
        matrices[INELIGIBLE] = _ineligible(eligible, sites, clusters)
        limits[INELIGIBLE] = np.zeros(clusters)
    forced = _convert.site_indices("must_open", must_open, sites).tolist()
    columns: dict[str, object] = {
        "site_ids": _ids("site", site_ids, sites),
        "cluster_ids": _ids("cluster", cluster_ids, clusters),
        "sites": np.column_stack(site_columns).tobytes(),
        "clusters": np.column_stack(cluster_columns).tobytes(),
        "requirements": [(name, values.tobytes()) for name, values in limits.items()],
        "guarantees": [(name, matrix.tobytes()) for name, matrix in matrices.items()],
        "listed_pairs": None if listed is None else listed.tobytes(),
        "latency_model": (
            None if latency_model is None else tuple(_shaped("latency_model", latency_model, 2))
        ),
        "must_open": forced,
        "periods": _periods(period_ids, period_weights, by_period.shape[1]),
        "period_demands": by_period.tobytes(),
        "pair_costs": (
            None
            if pair_costs is None
            else _matrix("pair_costs", pair_costs, sites, clusters).tobytes()
        ),
        "pair_cost_per_km": pair_cost_per_km,
    }
    is_plain = not forced and bool(np.isnan(prices).all())
    return Instance(_native.from_arrays(columns), is_plain=is_plain)


def _demands(demand: object) -> tuple[Floats, Floats]:
    """Each cluster's peak, and its demand in each period. Without periods, that has no columns."""
    array = _convert.numbers("demand", demand).astype(np.float64)
    if array.ndim == 2 and array.shape[1] > 0:
        return array.max(axis=1), array
    return _list("demand", array), np.empty((len(array), 0))


def _periods(ids: Iterable[object] | None, weights: object, count: int) -> list[tuple[str, float]]:
    if count == 0:
        if ids is not None or weights is not None:
            raise InputError(
                "period_ids and period_weights need a column of demand for each period"
            )
        return []
    shares = _shaped("period_weights", 1 / count if weights is None else weights, count)
    return list(zip(_ids("period", ids, count), shares.tolist(), strict=True))


def _list(name: str, values: object) -> Floats:
    array = _convert.numbers(name, values).astype(np.float64)
    if array.ndim != 1:
        raise InputError(f"{name}: give a list of numbers, not the shape {array.shape}")
    return array


def _shaped(name: str, values: object, *shape: int) -> Floats:
    """A list, but no table, may be given as one number."""
    array = _convert.numbers(name, values).astype(np.float64, copy=False)
    if array.shape != shape and (array.ndim > 0 or len(shape) > 1):
        raise InputError(f"{name}: it has the shape {array.shape}, but needs {shape}")
    return np.broadcast_to(array, shape)


def _locations(name: str, values: object, count: int) -> Floats:
    return np.full((count, 2), np.nan) if values is None else _shaped(name, values, count, 2)


def _matrix(name: str, values: object, sites: int, clusters: int) -> Floats:
    if sites * clusters > MAX_MATRIX_PAIRS:
        raise InputError(
            f"{name}: {sites} sites by {clusters} clusters are more than the limit of "
            f"{MAX_MATRIX_PAIRS} pairs in a matrix"
        )
    return _shaped(name, values() if callable(values) else values, sites, clusters)


def _require_booleans(values: NDArray[Any]) -> None:
    if values.dtype != bool and not ((values == 0) | (values == 1)).all():
        raise InputError("eligible: give booleans, or the numbers 0 and 1")


def _listed_pairs(eligible: Any, sites: int, clusters: int) -> Integers | None:  # noqa: ANN401
    """Rows of site and cluster in ascending order, or None if a matrix suits these pairs better."""
    if (shape := getattr(eligible, "shape", (sites, clusters))) != (sites, clusters):
        raise InputError(f"eligible: it has the shape {shape}, but needs {(sites, clusters)}")
    if (pairs := sites * clusters) <= MAX_PAIRS_ALWAYS_AS_MATRIX:
        return None
    is_sparse = isinstance(eligible, Eligibility) or hasattr(eligible, "tocsr")
    if not is_sparse:
        eligible = _convert.numbers("eligible", eligible)
        if eligible.shape != (sites, clusters):
            # The matrix's own check names the shape.
            return None
    usable = eligible.nnz if is_sparse else np.count_nonzero(eligible)
    if pairs <= min(usable * MAX_PAIRS_PER_USABLE_PAIR, MAX_WELL_FILLED_PAIRS):
        return None
    if not is_sparse:
        _require_booleans(eligible)
        return np.argwhere(eligible).astype(np.int64, copy=False)
    if not isinstance(eligible, Eligibility):
        eligible = eligible.tocsr(copy=True)
        eligible.sum_duplicates()
        eligible.eliminate_zeros()
        _require_booleans(eligible.data)
    site_of_pair = np.repeat(np.arange(sites), np.diff(eligible.indptr))
    return np.column_stack([site_of_pair, eligible.indices]).astype(np.int64, copy=False)


def _ineligible(eligible: object, sites: int, clusters: int) -> Floats:
    dense = getattr(eligible, "toarray", None) or getattr(eligible, "to_dense", eligible)
    matrix = _matrix("eligible", dense, sites, clusters)
    _require_booleans(matrix)
    return 1 - matrix


def _ids(noun: str, given: Iterable[object] | None, count: int) -> list[str]:
    if given is None:
        return [f"{noun}-{index}" for index in range(count)]
    ids = [str(name) for name in given]
    if len(ids) != count:
        raise InputError(f"{noun}_ids: there are {len(ids)} ids for {count} {noun}s")
    return ids
