"""Tables, from files or from other libraries."""
from __future__ import annotations

import os
import warnings
from typing import Any, Mapping, Sequence, Tuple, Union

import numpy as np

from . import _arrays
from ._monitor import long_call
from ._native import Answer, call
from ._types import Array, DataWarning, Path

# A column's name, or its number counted from 1.
Choice = Union[str, int]


class Table(Tuple[Any, Any, Any]):
    """The tuple (x, y, error), which also knows where it came from. error may be None.

    `nestgp.fit(table)` takes the names, groups, further columns and warnings along.
    """

    x_name: str | None
    y_name: str | None
    error_name: str | None
    groups: Any
    columns: dict[str, Array]
    warnings: list[str]

    @property
    def x(self) -> Array:
        return self[0]

    @property
    def y(self) -> Array:
        return self[1]

    @property
    def error(self) -> Array | None:
        return self[2]


def read_table(
    source: Path | Any,
    x: Choice | Sequence[Choice] | None = None,
    y: Choice | None = None,
    error: Choice | None = None,
    *,
    group: Choice | None = None,
    columns: Choice | Sequence[Choice] | None = None,
    missing: str | float | Sequence[str | float] | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    quality_mask: int | None = None,
) -> Table:
    """Reads (x, y, error) from a file, a DataFrame, an astropy table or a light curve.

    Columns are guessed from their names, or chosen by name or by number, counting from 1. Several
    for `x` give shape (n, d), and `error="none"` reads no error bars. `group` is the column of
    instrument labels, and `columns` are kept for regressors. Rows with a missing value are dropped
    with a warning. The last four options settle what a file leaves ambiguous.
    """
    choices = {"x": _texts(x), "y": _text(y), "error": _text(error), "group": _text(group),
               "columns": _texts(columns)}
    if isinstance(source, (str, os.PathLike)):
        table = table_from(long_call(None, "read_table", {
            "path": source, **choices, "missing": _texts(missing), "decimal": decimal,
            "date_order": date_order, "quality_mask": quality_mask}))
    else:
        table = _select(source, **choices)
    for text in table.warnings:
        warnings.warn(text, DataWarning, stacklevel=2)
    return table


def as_table(source: Any) -> Table:
    """What stands for x, y and the error bars when y is not given."""
    if isinstance(source, Table):
        return source
    if not isinstance(source, (str, os.PathLike)) and _names(source) is None:
        raise ValueError("y must be given, unless x is a table or the path of one.")
    return read_table(source)


def _text(choice: Any) -> str | None:
    return None if choice is None else str(choice)


def _texts(choices: Any) -> list[str] | None:
    if choices is None:
        return None
    return [str(choice) for choice in ([choices] if np.isscalar(choices) else choices)]


def _table(arrays: Sequence[Any], **attributes: Any) -> Table:
    table = Table(arrays)
    vars(table).update(attributes)
    return table


def table_from(answer: Answer) -> Table:
    about = answer.json()
    x, dimensions = answer.array("x"), about.pop("dimensions")
    errors = answer.array("yerr")
    about["columns"] = {name: answer.array(f"column:{name}") for name in about["columns"]}
    about["groups"] = about["groups"] and np.array(about["groups"])
    return _table((x if dimensions == 1 else x.reshape(-1, dimensions), answer.array("y"),
                   errors if errors.size else None), **about)


def _names(source: Any) -> list[Any] | None:
    """The columns of a DataFrame, an astropy table, a dictionary or a structured array."""
    if hasattr(source, "colnames"):
        return list(source.colnames)
    if hasattr(source, "columns") or isinstance(source, Mapping):
        return list(getattr(source, "columns", source))
    fields = getattr(getattr(source, "dtype", None), "names", None)
    return fields and list(fields)


def _select(source: Any, x: Any, y: Any, error: Any, group: Any, columns: Any) -> Table:
    names = _names(source)
    if names is None:
        raise ValueError(f"source must be a path or a table, not a {type(source).__name__}.")
    table = {str(name): source[name] for name in names}
    if _arrays.is_instance(source, "pandas", "DataFrame") and source.index.dtype.kind == "M":
        table.setdefault(str(source.index.name or "time"), source.index)

    def find(choice: str, option: str) -> str:
        matches = [name for name in table if name.lower() == choice.lower()]
        if choice in table or matches:
            return choice if choice in table else matches[0]
        if choice.isdigit() and 1 <= int(choice) <= len(table):
            return list(table)[int(choice) - 1]
        raise ValueError(f"{option}: there is no column '{choice}'. Numbers count from 1, and the "
                         f"names are {', '.join(table)}.")

    # A light curve's own flux, which may have been normalised, outranks the mission's beside it.
    if "flux" in table and y is None and _arrays.is_instance(
            source, "astropy.timeseries", "TimeSeries"):
        x, y = x or ["time"], "flux"
        error = error or ("flux_err" if _has_values(table.get("flux_err")) else "none")

    x = x and [find(choice, "x") for choice in x]
    y, group = y and find(y, "y"), group and find(group, "group")
    columns = [find(choice, "columns") for choice in columns or ()]
    no_errors = error is not None and error.lower() == "none" and error not in table
    error = None if no_errors else error and find(error, "error")
    numeric = [name for name in table if name in (*(x or ()), y, error)
               or (name not in (group, *columns) and _has_values(table[name]))]
    x, y, error = _guess(numeric, x, y, error, no_errors)

    used = {name: table[name] for name in (*x, y, error, group, *columns) if name is not None}
    gaps = np.any([_gaps(column, name) for name, column in used.items() if name != group], axis=0)
    used = {name: _keep(column, ~gaps) for name, column in used.items()}
    axes = used[x[0]] if len(x) == 1 else np.column_stack(
        [_arrays.unpack(used[name], name).values for name in x])
    dropped = f"Dropped {gaps.sum()} of {len(gaps)} rows, which lack a value."
    return _table(
        (axes, used[y], used.get(error)), x_name=", ".join(x), y_name=y, error_name=error,
        groups=used.get(group), columns={name: used[name] for name in columns},
        warnings=[dropped] if gaps.any() else [])


def _guess(numeric: list[str], x: Any, y: Any, error: Any, no_errors: bool) -> tuple[Any, Any, Any]:
    """Fills in the columns that were not chosen, by the rules for files."""
    guess = call(None, "guess_columns", {
        "names": numeric, "x": x, "y": y, "error": "none" if no_errors else error}).json()
    return guess["x"], guess["y"], guess["error"]


def _has_values(column: Any) -> bool:
    """Whether it is a column of numbers, not all of them missing."""
    try:
        return not _gaps(column, "").all()
    except ValueError:
        return False


def _gaps(column: Any, name: str) -> Any:
    values, hidden, _, _ = _arrays.unpack(column, name)
    return np.isnan(_arrays.vector(values, name)) | (False if hidden is None else hidden.ravel())


def _keep(column: Any, rows: Any) -> Any:
    """The given rows: as the same kind of object if that has a unit, else as a plain array."""
    if hasattr(column, "unit") or hasattr(column, "scale") or hasattr(column, "dt"):
        return column[rows]
    return np.asarray(column)[rows]
