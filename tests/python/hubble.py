"""The H(z) tables, the models of Kroupa et al. (2024, Section 6), and their exact answers.

The answers come from Gauss-Legendre quadrature over the same priors, with no sampler.
"""
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
TABLES = ROOT / "examples" / "hubble"

SIX = dict(
    kernels=[f"{name}(amplitude=uniform(0, 500), length=uniform(0, 20))"
             for name in ("E", "M32", "M52", "M72", "SE")]
    + ["L(offset=uniform(0, 500), slope=uniform(0, 500), origin=0)"],
    means=["zero"], noises=["errors"])
SIX_LOG_EVIDENCE = -70.983
SIX_PROBABILITIES = dict(E=0.000002, M32=0.3045, M52=0.2129, M72=0.1849, SE=0.1395, L=0.1582)

SIXTY_THREE = dict(
    kernels=SIX["kernels"] + ["Cos(amplitude=uniform(0, 500), period=uniform(0.5, 5))"],
    means=["zero", "constant(level=uniform(-600, 700), name=narrow)",
           "constant(level=uniform(-900, 1000), name=wide)"],
    noises=["errors", "scaled(factor=uniform(0, 5))", "white(sigma=uniform(0, 500))"])


def table(name):
    """z, H and its error from "bao", "cc" or "both"."""
    names = ("cc", "bao") if name == "both" else (name,)
    return tuple(np.vstack([np.loadtxt(TABLES / f"{part}.csv", delimiter=",", skiprows=1)
                            for part in names]).T)


def assert_agrees(estimate, truth, rounding=0.001):
    """Within four of its quoted errors, and the rounding of the reference."""
    assert abs(estimate.value - truth) <= 4 * estimate.error + rounding, (estimate, truth)
