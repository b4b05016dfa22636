"""The Matérn-3/2 likelihood, beside celerite2."""
from __future__ import annotations

import math
from functools import partial
from typing import Iterator

import numpy as np

import nestgp
from measuring import Row, draws, fastest, peer, require_same, series, speedup

KERNEL = "M32(amplitude=loguniform(0.1, 10), length=loguniform(1, 100))"


class CeleriteLikelihood:
    """celerite2's compiled routines on arrays made beforehand, without its classes' overhead."""

    def __init__(self, x: np.ndarray, y: np.ndarray, errors: np.ndarray) -> None:
        self.driver = peer("celerite2.driver")
        self.x, self.y, self.variances = x, y[:, None].copy(), errors ** 2
        self.a, self.z = np.empty(len(x)), np.empty((len(x), 1))
        self.u, self.v, self.none = np.empty((len(x), 2)), np.empty((len(x), 2)), np.empty(0)

    def __call__(self, amplitude: float, length: float) -> float:
        # Its Matérn-3/2 is a damped oscillation with a frequency near zero.
        rate = math.sqrt(3) / length
        terms = np.array([amplitude ** 2, 1e4 * amplitude ** 2, 1e-4 * rate, rate, rate])
        x, a, u, v, c = self.x, self.a, self.u, self.v, terms[3:]
        self.driver.get_celerite_matrices(
            self.none, terms[:1], terms[1:2], terms[2:3], x, self.variances, a, u, v)
        self.driver.factor(x, c, a, u, v, a, v)
        z = self.driver.solve_lower(x, c, u, v, self.y, self.z)[:, 0]
        return float(-0.5 * (z.dot(z / a) + np.log(a).sum() + len(x) * math.log(2 * math.pi)))


def likelihood(count: int) -> Iterator[Row]:
    data = series(count)
    theirs = CeleriteLikelihood(*data)
    gp = nestgp.GaussianProcess(*data, kernel=KERNEL, mean="zero")
    batch = 128 if count < 10_000 else 16
    for source, theta in draws(gp, [1, 8], batch):
        rows = theta.tolist()
        require_same(gp.log_likelihood(theta[0]), theirs(*rows[0]), rtol=1e-4)
        together, alone, peers = (time / batch for time in fastest(
            lambda: gp.log_likelihood(theta),
            lambda: [gp.log_likelihood(row) for row in theta],
            lambda: [theirs(*row) for row in rows]))
        work = f"M32 likelihood, N = {count:,}, {source}"
        yield speedup(work, "celerite2", together, peers, 10)
        yield speedup(f"{work}, one call alone", "celerite2", alone, peers, 2)


ROWS = {f"celerite2-{count}": partial(likelihood, count) for count in (1000, 100_000)}
