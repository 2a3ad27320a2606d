"""An instance from a planner's tables, in files or in data frames."""

import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _native
from ._convert import FilePath
from ._errors import InputError
from ._instance import Instance

if TYPE_CHECKING:
    import pandas

Table: TypeAlias = "FilePath | pandas.DataFrame"


def from_tables(
    data_centers: "Table | None" = None,
    user_clusters: "Table | None" = None,
    guarantees: Mapping[str, Table] | None = None,
    *,
    demand: "Table | None" = None,
    period_weights: "Table | None" = None,
    pair_costs: "Table | None" = None,
    pair_prices: Mapping[str, float] | None = None,
    pair_costs_per: Literal["unit", "cluster"] | None = None,
    columns: Mapping[str, str | int] | None = None,
    values: Mapping[str, float] | None = None,
    transpose: Iterable[str] = (),
    symmetric: Iterable[str] = (),
    skip_missing_coordinates: bool = False,
    assume_same_units: bool = False,
    unit: float | None = None,
    base_ms: float | None = None,
    ms_per_km: float | None = None,
    decimal_mark: Literal["point", "comma"] | None = None,
) -> Instance:
    """Read tables of sites, of clusters, and of each attribute's guarantees.

    A table is a pandas data frame, a CSV or GeoJSON file, or a sheet such as `book.xlsx#Sites`. The
    columns and the options are those of `cdcsp solve`, and messages name its options: `columns` is
    `--column`, and `values` holds one value for all rows, such as `{"fixed_cost": 100}`.

    `demand` has each cluster's demand in each period, and can stand in for `user_clusters`.
    `pair_costs` is a table, and `pair_prices` puts a price on attributes, such as
    `{"distance_km": 0.5}`. Either needs `pair_costs_per`, which says whether a cost is for each
    unit or for all of a cluster's demand.

    Read the instance's `notes`, which say what was assumed.
    """
    with tempfile.TemporaryDirectory() as folder:
        files = _Files(Path(folder), decimal_mark)
        demand_file = files.of("demand", demand)
        # The reader must know if the columns of periods are in the table of sites too.
        has_sites = demand is not None and data_centers is demand
        options: dict[str, object] = {
            "data_centers": demand_file if has_sites else files.of("data_centers", data_centers),
            "user_clusters": files.of("user_clusters", user_clusters),
            "guarantees": [
                (attribute, files.of(f"guarantees[{index}]", table))
                for index, (attribute, table) in enumerate((guarantees or {}).items())
            ],
            "demand": demand_file,
            "period_weights": files.of("period_weights", period_weights),
            "pair_costs": files.of("pair_costs", pair_costs),
            "pair_prices": list((pair_prices or {}).items()),
            "pair_costs_per": pair_costs_per,
            "columns": [(name, str(title)) for name, title in (columns or {}).items()],
            "values": list((values or {}).items()),
            "transpose": _names(transpose),
            "symmetric": _names(symmetric),
            "skip_missing_coordinates": skip_missing_coordinates,
            "assume_same_units": assume_same_units,
            "unit": unit,
            "base_ms": base_ms,
            "ms_per_km": ms_per_km,
            "decimal_mark": decimal_mark or (None if files.has_users_files else "point"),
        }
        try:
            problem = _native.from_tables(options)
        except InputError as error:
            raise InputError(files.without_folder(str(error))) from None
    notes = tuple(files.without_folder(note) for note in problem.notes())
    return Instance(problem, is_plain=False, notes=notes)


def _names(names: Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


class _Files:
    """Data frames become CSV files, so that one reader understands and checks every table."""

    def __init__(self, folder: Path, decimal_mark: str | None) -> None:
        self.folder = folder
        self.decimal_mark = decimal_mark
        self.has_users_files = False

    def of(self, name: str, table: "Table | None") -> FilePath | None:
        if table is None:
            return None
        if isinstance(table, str | os.PathLike):
            self.has_users_files = True
            return table
        if not hasattr(table, "to_csv") or not hasattr(table, "columns"):
            raise TypeError(f"{name}: give a path or a pandas data frame, not {table!r:.60}")
        # Row numbers are no ids, except in a matrix whose columns are numbered too.
        is_numbered = table.index.dtype.kind in "iu" and table.index.name is None
        has_ids = not is_numbered or table.columns.dtype.kind in "iu"
        is_unnamed = table.index.names == [None] and "id" not in table.columns
        separator, decimal = (";", ",") if self.decimal_mark == "comma" else (",", ".")
        table.to_csv(
            self.folder / name,
            index=has_ids,
            index_label="id" if is_unnamed else None,
            sep=separator,
            decimal=decimal,
        )
        return self.folder / name

    def without_folder(self, message: str) -> str:
        return message.replace(f"{self.folder}{os.sep}", "")
