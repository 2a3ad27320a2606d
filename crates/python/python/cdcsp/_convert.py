"""From what a caller passes to what the native part takes, or to an error that says why not."""

import json
import math
import operator
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Integers: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
FilePath: TypeAlias = str | PathLike[str]
Sites: TypeAlias = Iterable[SupportsIndex] | ArrayLike
Assignments: TypeAlias = Iterable[Iterable[Any]] | Mapping[Any, float]

# A float holds every whole number up to this.
MAX_WHOLE_NUMBER = 2**53


def numbers(name: str, values: object) -> NDArray[Any]:
    """An array of booleans, integers or floats, from any collection of those."""
    is_array = hasattr(values, "__array__") or isinstance(values, list | tuple | str | bytes)
    if isinstance(values, Iterable) and not is_array:
        if isinstance(values, Mapping):
            raise InputError(f"{name}: give a list or an array, not a mapping")
        values = list(values)
    try:
        array = np.asarray(values)
        if array.dtype == object and array.ndim > 0:
            array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name}: this is not an array of numbers ({error})") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name}: give numbers, not {values!r:.60}")
    return array


def whole_numbers(name: str, array: NDArray[Any]) -> Integers:
    is_valid = (array >= 0) & (array <= np.int64(MAX_WHOLE_NUMBER))
    if array.dtype.kind == "f":
        is_valid &= array == np.floor(array)
    if not is_valid.all():
        place = np.argwhere(~is_valid)[0]
        raise InputError(
            f"{name}{place.tolist()}: {array[tuple(place)]} is not a whole number from 0 to 2**53"
        )
    return array.astype(np.int64, copy=False)


def site_indices(name: str, sites: Sites, count: int) -> Integers:
    """From indices, or from a boolean for each site."""
    array = numbers(name, sites)
    if array.ndim != 1:
        raise InputError(f"{name}: give a list of sites' indices, not the shape {array.shape}")
    if array.dtype == bool:
        if len(array) != count:
            raise InputError(f"{name}: there are {len(array)} booleans for {count} sites")
        return np.flatnonzero(array).astype(np.int64, copy=False)
    indices = whole_numbers(name, array)
    if len(indices) and indices.max() >= count:
        raise InputError(f"{name}: there is no site {indices.max()} among {count} sites")
    return indices


def assignment_rows(assignments: Assignments) -> bytes:
    """Rows of site, cluster and units."""
    rows: object = assignments
    if isinstance(assignments, Mapping):
        if not all(isinstance(pair, tuple) for pair in assignments):
            raise InputError("assignments: each key must be a pair (site, cluster)")
        rows = [(*pair, units) for pair, units in assignments.items()]
    array = numbers("assignments", rows)
    if array.shape != (0,) and (array.ndim != 2 or array.shape[1] != 3):
        raise InputError(
            f"assignments: give rows of (site, cluster, units), not the shape {array.shape}"
        )
    return whole_numbers("assignments", array).tobytes()


def period_assignment_rows(assignments: Assignments, clusters: int, periods: int) -> bytes:
    """From rows of site, cluster, period and units. The native part has no column of periods, and
    counts the clusters period after period instead."""
    rows: object = assignments
    if isinstance(assignments, Mapping):
        if not all(isinstance(key, tuple) for key in assignments):
            raise InputError("assignments: each key must be (site, cluster, period)")
        rows = [(*key, units) for key, units in assignments.items()]
    array = numbers("assignments", rows)
    if array.shape != (0,) and (array.ndim != 2 or array.shape[1] != 4):
        raise InputError(
            "assignments: the instance has periods, so give rows of (site, cluster, period, "
            f"units), not the shape {array.shape}"
        )
    site, cluster, period, units = whole_numbers("assignments", array).reshape(-1, 4).T
    for noun, indices, count in (("cluster", cluster, clusters), ("period", period, periods)):
        if len(indices) and indices.max() >= count:
            raise InputError(f"assignments: there is no {noun} {indices.max()} among {count}")
    return np.column_stack([site, period * clusters + cluster, units]).tobytes()


def seconds(time_limit: float | None) -> float:
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"time_limit: {time_limit} is not a number of seconds from 0 up")
    return math.inf if time_limit is None else time_limit


def unsigned(name: str, value: SupportsIndex) -> int:
    if not isinstance(value, SupportsIndex) or not 0 <= operator.index(value) < 2**64:
        raise InputError(f"{name}: {value!r} is not a whole number from 0 to 2**64 - 1")
    return operator.index(value)


def settings(parameters: Mapping[str, object]) -> str:
    """Keyword arguments as a JSON object."""

    def plain(value: object) -> object:
        if isinstance(value, np.generic | np.ndarray):
            return value.tolist()
        raise TypeError

    fields = []
    for name, value in parameters.items():
        try:
            text = json.dumps(value, allow_nan=False, default=plain)
        except (TypeError, ValueError):
            raise InputError(f"{name}: {value!r:.60} cannot be a parameter's value") from None
        fields.append(f"{json.dumps(name)}: {text}")
    return f"{{{', '.join(fields)}}}"
