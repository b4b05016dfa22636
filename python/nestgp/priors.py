"""Priors for the arguments of kernels, means and noise models."""
from __future__ import annotations

import math

from ._components import Prior, Value, render

__all__ = ["Prior", "Uniform", "LogUniform", "Normal", "LogNormal", "Each", "Shared"]


def _call(family: str, *values: Value) -> str:
    return f"{family}({', '.join(render(value, f'An argument of {family}') for value in values)})"


class Uniform(Prior):
    """Uniform from a to b."""

    def __init__(self, a: float, b: float) -> None:
        super().__init__(_call("uniform", a, b))


class LogUniform(Prior):
    """Uniform in the logarithm, from a to b."""

    def __init__(self, a: float, b: float) -> None:
        super().__init__(_call("loguniform", a, b))


class Normal(Prior):
    """Normal, cut to the range from low to high and to the values that the argument may take."""

    def __init__(
        self, mean: float, sd: float, low: float = -math.inf, high: float = math.inf,
    ) -> None:
        bounds = () if (low, high) == (-math.inf, math.inf) else (low, high)
        super().__init__(_call("normal", mean, sd, *bounds))


class LogNormal(Prior):
    """The natural logarithm is normal, with mean mu and standard deviation sigma."""

    def __init__(self, mu: float, sigma: float) -> None:
        super().__init__(_call("lognormal", mu, sigma))


class Each(Prior):
    """A parameter for each dimension of x or each group, with this prior or the default."""

    def __init__(self, prior: Value = None) -> None:
        super().__init__(_call("each", "" if prior is None else prior))


class Shared(Prior):
    """One parameter for all dimensions of x or all groups, with this prior or the default."""

    def __init__(self, prior: Value = None) -> None:
        super().__init__(_call("shared", "" if prior is None else prior))
