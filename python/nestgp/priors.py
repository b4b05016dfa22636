"""Priors for the arguments of kernels, means and noise models."""
from __future__ import annotations

import math

from ._components import Prior, Value, render

__all__ = ["Prior", "Each", "Shared"]


def _call(family: str, *values: Value) -> str:
    return f"{family}({', '.join(render(value, f'An argument of {family}') for value in values)})"


# Written by generate.sh from the C# declarations. Do not edit what follows.
class Uniform(Prior):
    """Uniform between two bounds.

    Args:
        a: The lower bound.
        b: The upper bound.
    """

    def __init__(self, a: float, b: float) -> None:
        super().__init__(_call("uniform", a, b))


class LogUniform(Prior):
    """Uniform in the logarithm, between two positive bounds.

    Args:
        a: The lower bound.
        b: The upper bound.
    """

    def __init__(self, a: float, b: float) -> None:
        super().__init__(_call("loguniform", a, b))


class Normal(Prior):
    """Normal, and cut to the values that the argument may take.

    Args:
        mean: The mean before any cut.
        sd: The standard deviation before any cut.
        low: The lower bound, which may be −∞.
        high: The upper bound, which may be +∞.
    """

    def __init__(
        self, mean: float, sd: float, low: float = -math.inf, high: float = math.inf,
    ) -> None:
        rest = [low, high]
        rest = [] if rest == [-math.inf, math.inf] else rest
        super().__init__(_call("normal", mean, sd, *rest))


class LogNormal(Prior):
    """Normal in the natural logarithm.

    Args:
        mu: The mean of the logarithm.
        sigma: The standard deviation of the logarithm.
    """

    def __init__(self, mu: float, sigma: float) -> None:
        super().__init__(_call("lognormal", mu, sigma))


class Beta(Prior):
    """A share between 0 and 1, such as an eccentricity.

    Args:
        a: The shape near 0, from 0.01 to 1e6.
        b: The shape near 1, from 0.01 to 1e6.
    """

    def __init__(self, a: float, b: float) -> None:
        super().__init__(_call("beta", a, b))


class ModifiedJeffreys(Prior):
    """Uniform below a knee and log-uniform above it: a scale that may be zero.

    Args:
        knee: Where the density has fallen to half of that at zero.
        high: The upper bound.
    """

    def __init__(self, knee: float, high: float) -> None:
        super().__init__(_call("modified_jeffreys", knee, high))


class Rayleigh(Prior):
    """The length of a vector of two normal components, such as an eccentricity.

    Args:
        scale: The standard deviation of each component.
        high: The upper bound, which may be +∞.
    """

    def __init__(self, scale: float, high: float) -> None:
        super().__init__(_call("rayleigh", scale, high))


__all__ += ["Uniform", "LogUniform", "Normal", "LogNormal", "Beta", "ModifiedJeffreys", "Rayleigh"]
# The end of what generate.sh wrote.


class Each(Prior):
    """A parameter for each dimension of x or each group, with this prior or the default."""

    def __init__(self, prior: Value = None) -> None:
        super().__init__(_call("each", "" if prior is None else prior))


class Shared(Prior):
    """One parameter for all dimensions of x or all groups, with this prior or the default."""

    def __init__(self, prior: Value = None) -> None:
        super().__init__(_call("shared", "" if prior is None else prior))
