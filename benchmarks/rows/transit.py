"""The flux of the paper's transit, beside batman."""
from __future__ import annotations

import math
from typing import Any, Iterator

import numpy as np

import nestgp
from measuring import Row, draws, fastest, peer, require_same, speedup

MEAN = ("transit(period=1, t0=0, duration=loguniform(0.06, 0.2), impact=loguniform(0.01, 0.9), "
        "radius_ratio=loguniform(0.03, 0.3), q1=loguniform(0.05, 0.9), q2=loguniform(0.05, 0.9), "
        "baseline=1)")
TRUTH = [0.12, 0.1, 0.1, 0.3, 0.3]


def batman_parameters(theta: list[float]) -> Any:
    duration, impact, ratio, q1, q2 = theta
    orbit = peer("batman").TransitParams()
    orbit.per, orbit.t0, orbit.ecc, orbit.w, orbit.rp = 1.0, 0.0, 0.0, 90.0, ratio
    chord = ((1 + ratio) ** 2 - impact ** 2) / math.sin(math.pi * duration) ** 2
    orbit.a = math.sqrt(impact ** 2 + chord)
    orbit.inc = math.degrees(math.acos(impact / orbit.a))
    orbit.limb_dark, orbit.u = "quadratic", [2 * math.sqrt(q1) * q2, math.sqrt(q1) * (1 - 2 * q2)]
    return orbit


def flux() -> Iterator[Row]:
    times = np.linspace(-0.2, 0.2, 1000)
    model = peer("batman").TransitModel(batman_parameters(TRUTH), times)
    noise = 1e-3 * np.random.default_rng(1).standard_normal(len(times))
    observed = model.light_curve(batman_parameters(TRUTH)) + noise
    gp = nestgp.GaussianProcess(times, observed, 1e-3, kernel="none", mean=MEAN)
    for source, theta in draws(gp, TRUTH, 64):
        orbits = [batman_parameters(row) for row in theta.tolist()]
        require_same(gp.mean_function(theta[0], times), model.light_curve(orbits[0]), atol=1e-6)
        together, alone, theirs = (time / len(theta) for time in fastest(
            lambda: gp.mean_function(theta, times),
            lambda: [gp.mean_function(row, times) for row in theta],
            lambda: [model.light_curve(orbit) for orbit in orbits]))
        work = f"transit flux, 1,000 points, {source}"
        yield speedup(work, "batman", together, theirs, 4)
        yield speedup(f"{work}, one call alone", "batman", alone, theirs, 4)


ROWS = {"batman": flux}
