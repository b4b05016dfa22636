"""Names for type hints, the warning about data, and the estimate that most answers are."""
from __future__ import annotations

import math
import os
from typing import TYPE_CHECKING, Any, Mapping, NamedTuple, Union

import numpy as np

from ._native import call

if TYPE_CHECKING:
    Array = np.ndarray[Any, np.dtype[np.float64]]
else:
    Array = np.ndarray

# Numbers in any container: an array, a list, a Series, a masked array, a Quantity, a Time.
Numbers = Any
Path = Union[str, "os.PathLike[str]"]


class DataWarning(UserWarning):
    """Rows were dropped, or the data may have lost precision."""


class Estimate(NamedTuple):
    """A number computed by sampling, with the scatter that it would show from seed to seed."""

    value: float
    error: float

    def __float__(self) -> float:
        return self.value

    def __format__(self, spec: str) -> str:
        return f"{self.value:{spec}} ± {self.error:{spec}}" if spec else str(self)

    def __str__(self) -> str:
        return call(None, "format", {"value": self.value, "error": self.error}).text()


def number(value: float | str | None, null: float = math.nan) -> float:
    """A number from JSON, which has null or a word for one that is not finite."""
    return null if value is None else float(value)


def estimate(entry: Mapping[str, Any], null: float = math.nan) -> Estimate:
    return Estimate(number(entry["value"], null), number(entry["error"]))
