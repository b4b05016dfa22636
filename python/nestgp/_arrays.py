"""Turns numbers in any container into plain float64 arrays. Their values are checked in C#."""
from __future__ import annotations

import sys
from typing import Any, NamedTuple

import numpy as np

from ._types import Array, Numbers
from ._units import Clock, resolve, step_of

_MJD_ZERO = np.datetime64("1858-11-17")
_DAY = np.timedelta64(1, "D")


class Column(NamedTuple):
    """An input, taken apart."""

    values: Array
    hidden: Any  # True where an entry is masked, or None
    unit: Any  # an astropy unit, "d" for differences of dates, a Clock or None
    source: np.dtype[Any]  # the type that the numbers had


# numpy's and pandas' dates become modified Julian dates.
_DATES = Clock("mjd", "utc")


def unpack(numbers: Numbers, name: str, unit: Any = None) -> Column:
    """The values, mask and unit of an input; in the given unit, if both have one."""
    if numbers is None:
        raise ValueError(f"{name} must be given.")
    numbers, unit = _without_unit(numbers, name, unit)
    hidden = None
    if hasattr(numbers, "unmasked") or is_instance(numbers, "numpy.ma", "MaskedArray"):
        hidden = np.broadcast_to(numbers.mask, np.shape(numbers))
        numbers = numbers.unmasked if hasattr(numbers, "unmasked") else numbers.data
    if getattr(getattr(numbers, "dtype", None), "tz", None) is not None:
        numbers = numbers.astype("datetime64[ns, UTC]").values

    try:
        raw = np.asarray(numbers)
    except ValueError as error:
        raise ValueError(f"{name} must be a rectangular array of numbers: {error}") from None
    if raw.dtype.kind == "O" and raw.size and all(hasattr(day, "toordinal") for day in raw.flat):
        raw = np.array([_in_utc(day) for day in raw.flat], "datetime64[us]").reshape(raw.shape)
    unit = {"M": _DATES, "m": "d"}.get(raw.dtype.kind, unit)
    return Column(_to_floats(raw, name, hidden), hidden, unit, raw.dtype)


def floats(numbers: Numbers, name: str, unit: Any = None) -> Array:
    """An input that has no rows to drop, in the given unit."""
    column = unpack(numbers, name, unit)
    if column.hidden is not None and column.hidden.any():
        row = np.argwhere(np.atleast_1d(column.hidden))[0, 0]
        raise ValueError(f"{name} is masked in row {row}.")
    require_unit(column, name, unit)
    return column.values


def require_unit(column: Column, name: str, unit: Any) -> None:
    """Refuses an input whose unit could not be compared with the data's."""
    if column.unit is not None and column.unit != "" and resolve(column.unit) != resolve(unit):
        own = "times" if isinstance(column.unit, Clock) else f"the unit {column.unit}"
        raise ValueError(f"{name} has {own}, which cannot be matched with the data's. "
                         "Give plain numbers in the units of the data.")


def vector(values: Array, name: str) -> Array:
    """Shapes (), (n,) and (n, 1) as (n,)."""
    if values.ndim > 2 or values.shape[1:] not in ((), (1,)):
        raise ValueError(f"{name} must have shape (n,), not {values.shape}.")
    return values.reshape(-1)


def labels(groups: Any, name: str = "groups") -> list[str]:
    """Group labels of any type as text. Those of equal numbers are equal: 1.0 is "1"."""
    items = np.asarray(groups, dtype=object)
    if items.ndim > 2 or items.shape[1:] not in ((), (1,)):
        raise ValueError(f"{name} must have shape (n,), not {items.shape}.")
    return [label(item) for item in items.reshape(-1)]


def label(item: Any) -> str:
    """A missing label becomes an empty one, which the library refuses."""
    if item is None or (not isinstance(item, str) and str(item) in ("nan", "<NA>", "NaT", "--")):
        return ""
    if isinstance(item, (float, np.floating)) and float(item).is_integer():
        item = int(item)
    return item.decode(errors="replace") if isinstance(item, bytes) else str(item)


def is_instance(value: Any, module: str, name: str) -> bool:
    """Without importing the module: if nobody has, the value cannot be of its class."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _without_unit(numbers: Any, name: str, unit: Any) -> tuple[Any, Any]:
    if isinstance(numbers, (list, tuple)) and numbers:
        for module, kind in (("astropy.time", "Time"), ("astropy.units", "Quantity")):
            if is_instance(numbers[0], module, kind):
                numbers = getattr(sys.modules[module], kind)(numbers)
                break
    if is_instance(numbers, "astropy.time", "TimeDelta"):
        numbers = numbers.to("d")
    if is_instance(numbers, "astropy.time", "Time"):
        if not isinstance(unit, Clock):
            numeric = np.asarray(numbers.value).dtype.kind == "f"
            unit = Clock(numbers.format if numeric else "mjd", numbers.scale)
        return getattr(numbers, unit.scale).to_value(unit.format), unit

    own = step_of(getattr(numbers, "unit", None))
    if not is_instance(own, "astropy.units", "UnitBase"):
        return numbers, None
    unit = resolve(unit)
    if unit is None or isinstance(unit, Clock) or own == unit:
        return numbers.value, own
    try:
        return numbers.value.astype(np.float64) * own.to(unit), unit
    except (TypeError, ValueError):
        raise ValueError(f"{name} is in {own}, which cannot be converted to {unit}.") from None


def _in_utc(day: Any) -> Any:
    """A date without its zone; None for pandas' NaT, which equals nothing."""
    if day != day:
        return None
    offset = day.utcoffset() if hasattr(day, "utcoffset") else None
    return day if offset is None else (day - offset).replace(tzinfo=None)


def _to_floats(raw: Any, name: str, hidden: Any) -> Array:
    kind = raw.dtype.kind
    if kind in "biuf":
        return raw.astype(np.float64, copy=False)
    if kind == "m":
        return np.asarray(raw / _DAY)
    if kind == "M":
        # Nanoseconds since 1858 overflow in 2151, so whole days are taken out first.
        days = raw.astype("datetime64[D]")
        return np.asarray((days - _MJD_ZERO) / _DAY + (raw - days) / _DAY)
    if kind not in "OUS":
        raise ValueError(f"{name} must hold real numbers, not {raw.dtype}.")

    values = np.zeros(raw.shape)
    for index in np.ndindex(raw.shape):
        if hidden is None or not hidden[index]:
            try:
                values[index] = float(raw[index])
            except (TypeError, ValueError, OverflowError):
                where = f" in row {index[0]}" if index else ""
                raise ValueError(f"{name} holds {raw[index]!r:.60}{where}, "
                                 "which is not a number.") from None
    return values
