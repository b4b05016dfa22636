"""Mean functions, under the names of the model strings and in Python's spelling of classes.

An argument is a number that is held fixed, a prior, or left out for a default prior from the data.
`name` is what results call the component, and `weight` scales its prior probability.
"""
from __future__ import annotations

from typing import Sequence

from . import _custom
from ._components import Mean, Value, quote


class Zero(Mean):
    """Zero everywhere."""

    def __init__(self, *, name: str | None = None, weight: float | None = None) -> None:
        self._call("zero", name, weight)


class Constant(Mean):
    """A constant level, one for each group."""

    def __init__(
        self, level: Value = None, *, name: str | None = None, weight: float | None = None,
    ) -> None:
        self._call("constant", name, weight, level=level)


class Linear(Mean):
    """intercept + slope (x − origin)."""

    def __init__(
        self, intercept: Value = None, slope: Value = None, origin: Value = None, *,
        name: str | None = None, weight: float | None = None,
    ) -> None:
        self._call("linear", name, weight, intercept=intercept, slope=slope, origin=origin)


class Polynomial(Mean):
    """c0 + c1 (x − origin) + c2 (x − origin)² + …, with the coefficients as keywords."""

    def __init__(
        self, degree: int | None = None, origin: Value = None, *, name: str | None = None,
        weight: float | None = None, **coefficients: Value,
    ) -> None:
        self._call("polynomial", name, weight, degree=degree, origin=origin, **coefficients)


class Regressors(Mean):
    """A level plus a linear term in each of the named columns of the data; by default in all."""

    def __init__(
        self, columns: str | Sequence[str] | None = None, level: Value = None,
        coefficient: Value = None, origin: Value = None, *, name: str | None = None,
        weight: float | None = None,
    ) -> None:
        names = [columns] if isinstance(columns, str) else columns
        self._call("regressors", name, weight, columns=names and [quote(text) for text in names],
                   level=level, coefficient=coefficient, origin=origin)


class Transit(Mean):
    """A planet's transit on a circular orbit, with quadratic limb darkening in Kipping's terms.

    t0 is the time of mid-transit, and the duration runs from first to fourth contact.
    """

    def __init__(
        self, period: Value = None, t0: Value = None, duration: Value = None, impact: Value = None,
        radius_ratio: Value = None, q1: Value = None, q2: Value = None, baseline: Value = None,
        exposure: Value = None, *, name: str | None = None, weight: float | None = None,
    ) -> None:
        self._call("transit", name, weight, period=period, t0=t0, duration=duration, impact=impact,
                   radius_ratio=radius_ratio, q1=q1, q2=q2, baseline=baseline, exposure=exposure)


class Keplerian(Mean):
    """The radial velocity of a star with one companion. t0 is the time of conjunction."""

    def __init__(
        self, period: Value = None, t0: Value = None, semi_amplitude: Value = None,
        eccentricity: Value = None, omega: Value = None, *, name: str | None = None,
        weight: float | None = None,
    ) -> None:
        self._call("keplerian", name, weight, period=period, t0=t0, semi_amplitude=semi_amplitude,
                   eccentricity=eccentricity, omega=omega)


class Custom(_custom.Custom, Mean):
    """A mean of your own: `Custom(function, height=Uniform(0, 5), ...)`.

    `function(x, **parameters)` gets an array of places, of shape (n,) or (n, d), and returns the
    mean at each. Every keyword is a parameter, with its prior or its fixed value.
    """


zero, constant, linear, polynomial = Zero, Constant, Linear, Polynomial
regressors, transit, keplerian = Regressors, Transit, Keplerian
