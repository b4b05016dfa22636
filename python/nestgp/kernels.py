"""Kernels. The covariance is amplitude² × shape.

An argument is a number that is held fixed, a prior, or left out for a default prior from the data.
`name` is what results call the component, and `weight` scales its prior probability.
"""
from __future__ import annotations

from typing import Iterable

from . import _custom
from ._components import Kernel, Value, model_options
from ._native import call


class _Radial(Kernel):
    def __init__(
        self, amplitude: Value = None, length: Value = None, *,
        name: str | None = None, weight: float | None = None,
    ) -> None:
        self._call(type(self).__name__, name, weight, amplitude=amplitude, length=length)


class E(_Radial):
    """Exponential (Matérn 1/2): continuous, with no derivative."""


class M32(_Radial):
    """Matérn 3/2: one derivative."""


class M52(_Radial):
    """Matérn 5/2: two derivatives."""


class M72(_Radial):
    """Matérn 7/2: three derivatives."""


class M92(_Radial):
    """Matérn 9/2: four derivatives."""


class SE(_Radial):
    """Squared exponential: infinitely smooth."""


class Matern(Kernel):
    """Matérn of any smoothness: it has the derivatives of order below nu."""

    def __init__(
        self, amplitude: Value = None, length: Value = None, nu: Value = None, *,
        name: str | None = None, weight: float | None = None,
    ) -> None:
        self._call("Matern", name, weight, amplitude=amplitude, length=length, nu=nu)


class RQ(Kernel):
    """Rational quadratic: a mixture of squared exponentials of many lengths."""

    def __init__(
        self, amplitude: Value = None, length: Value = None, alpha: Value = None, *,
        name: str | None = None, weight: float | None = None,
    ) -> None:
        self._call("RQ", name, weight, amplitude=amplitude, length=length, alpha=alpha)


class ESS(Kernel):
    """Exponential sine squared: periodic, of any smooth shape."""

    def __init__(
        self, amplitude: Value = None, gamma: Value = None, period: Value = None, *,
        name: str | None = None, weight: float | None = None,
    ) -> None:
        self._call("ESS", name, weight, amplitude=amplitude, gamma=gamma, period=period)


class Cos(Kernel):
    """Cosine: a sinusoid of random amplitude and phase."""

    def __init__(
        self, amplitude: Value = None, period: Value = None, *,
        name: str | None = None, weight: float | None = None,
    ) -> None:
        self._call("Cos", name, weight, amplitude=amplitude, period=period)


class QP(Kernel):
    """Quasi-periodic: a periodic shape that changes over a length."""

    def __init__(
        self, amplitude: Value = None, length: Value = None, gamma: Value = None,
        period: Value = None, *, name: str | None = None, weight: float | None = None,
    ) -> None:
        self._call(
            "QP", name, weight, amplitude=amplitude, length=length, gamma=gamma, period=period)


class SHO(Kernel):
    """A damped harmonic oscillator driven by noise: granulation, pulsations."""

    def __init__(
        self, amplitude: Value = None, period: Value = None, quality: Value = None, *,
        name: str | None = None, weight: float | None = None,
    ) -> None:
        self._call("SHO", name, weight, amplitude=amplitude, period=period, quality=quality)


class Rotation(Kernel):
    """Stellar rotation: damped oscillators at a period and at half of it."""

    def __init__(
        self, amplitude: Value = None, period: Value = None, q0: Value = None, dq: Value = None,
        fraction: Value = None, *, name: str | None = None, weight: float | None = None,
    ) -> None:
        self._call("Rotation", name, weight, amplitude=amplitude, period=period, q0=q0, dq=dq,
                   fraction=fraction)


class Poly(Kernel):
    """A polynomial of a given degree, with random coefficients."""

    def __init__(
        self, amplitude: Value = None, length: Value = None, degree: int | None = None,
        origin: Value = None, *, name: str | None = None, weight: float | None = None,
    ) -> None:
        self._call(
            "Poly", name, weight, amplitude=amplitude, length=length, degree=degree, origin=origin)


class L(Kernel):
    """Linear: offset² + slope² (x − origin)(x′ − origin)."""

    def __init__(
        self, offset: Value = None, slope: Value = None, origin: Value = None, *,
        name: str | None = None, weight: float | None = None,
    ) -> None:
        self._call("L", name, weight, offset=offset, slope=slope, origin=origin)


class NoKernel(Kernel):
    """No correlated signal: the mean and the noise alone."""

    def __init__(self, *, name: str | None = None, weight: float | None = None) -> None:
        self._call("none", name, weight)


class Custom(_custom.Custom, Kernel):
    """A stationary kernel of your own: `Custom(function, amplitude=Uniform(0, 5), ...)`.

    `function(lags, **parameters)` gets an array of distances |x − x′| and returns the covariance at
    each. Every keyword is a parameter, with its prior or its fixed value.
    """


none = NoKernel


def combinations(
    kernels: Iterable[str | Kernel], depth: int = 2, penalty: float = 0.5,
) -> list[Kernel]:
    """Every distinct sum and product of up to `depth` of some kernels, each with a weight.

    Those with n + 1 kernels have, together, `penalty` times the prior probability of those with n.
    """
    options, custom = model_options(kernels, None, None)
    texts = call(None, "combinations", {**options, "depth": depth, "penalty": penalty}).json()
    return [Kernel(text)._rewritten(text, *custom) for text in texts]
