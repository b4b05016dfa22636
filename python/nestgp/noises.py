"""Noise models, under the names of the model strings and in Python's spelling of classes.

An argument is a number that is held fixed, a prior, or left out for a default prior from the data.
`name` is what results call the component, and `weight` scales its prior probability.
"""
from __future__ import annotations

from ._components import Noise, Value


class Errors(Noise):
    """The error bars, or the covariance, as given."""

    def __init__(self, *, name: str | None = None, weight: float | None = None) -> None:
        self._call("errors", name, weight)


class Scaled(Noise):
    """The error bars times a factor."""

    def __init__(
        self, factor: Value = None, *, name: str | None = None, weight: float | None = None,
    ) -> None:
        self._call("scaled", name, weight, factor=factor)


class _Added(Noise):
    def __init__(
        self, sigma: Value = None, *, name: str | None = None, weight: float | None = None,
    ) -> None:
        self._call(type(self).__name__.lower(), name, weight, sigma=sigma)


class White(_Added):
    """One standard deviation for all points, whatever their error bars."""


class Jitter(_Added):
    """The error bars, with white noise added in quadrature."""


errors, scaled, white, jitter = Errors, Scaled, White, Jitter
