"""The dense likelihood and the Cholesky factorisation, beside numpy and LAPACK."""
from __future__ import annotations

import math
import time
from functools import partial
from typing import Iterator

import numpy as np

import nestgp
from measuring import Row, draws, fastest, peer, require_same, series, speedup

KERNEL = "SE(amplitude=loguniform(0.1, 10), length=loguniform(1, 100))"


class NumpyLikelihood:
    """As lean as numpy gets: distances computed beforehand, all in place, amplitude divided out."""

    def __init__(self, x: np.ndarray, y: np.ndarray, errors: np.ndarray) -> None:
        self.dpotrf = peer("scipy.linalg.lapack").dpotrf
        self.dtrsv = peer("scipy.linalg.blas").dtrsv
        self.squares = np.asfortranarray(-0.5 * np.subtract.outer(x, x) ** 2)
        self.matrix = np.empty_like(self.squares)
        self.diagonal = self.matrix.reshape(-1, order="F")[::len(x) + 1]
        self.y, self.variances = y, errors ** 2

    def fill(self, amplitude: float, length: float) -> None:
        np.multiply(self.squares, length ** -2, self.matrix)
        np.exp(self.matrix, self.matrix)
        self.diagonal += self.variances / amplitude ** 2

    def factor(self) -> None:
        self.dpotrf(self.matrix, 1, 0, 1)  # lower, no cleaning, in place

    def time_to_factor(self) -> float:
        self.fill(1, 10)
        before = time.perf_counter()
        self.factor()
        return time.perf_counter() - before

    def __call__(self, amplitude: float, length: float) -> float:
        self.fill(amplitude, length)
        self.factor()
        z = self.dtrsv(self.matrix, self.y, 1, 0, 1)  # lower
        return float(-0.5 * z.dot(z) / amplitude ** 2 - np.log(self.diagonal).sum()
                     - len(z) * math.log(math.sqrt(2 * math.pi) * amplitude))


def likelihood(count: int, target: float) -> Iterator[Row]:
    data = series(count)
    gp = nestgp.GaussianProcess(*data, kernel=KERNEL, mean="zero", solver="dense")
    theirs = NumpyLikelihood(*data)
    batch = 1000 if count < 50 else 200 if count < 500 else 16 if count < 1000 else 4
    for source, theta in draws(nestgp.GaussianProcess(*data, KERNEL, "zero"), [1, 5], batch):
        rows = theta.tolist()
        require_same(gp.log_likelihood(theta[0]), theirs(*rows[0]), rtol=1e-8)
        times = fastest(lambda: gp.log_likelihood(theta), lambda: [theirs(*row) for row in rows])
        yield speedup(f"dense SE likelihood, N = {count:,}, {source}", "numpy and `dpotrf`",
                      times[0] / batch, times[1] / batch, target)


def cholesky(count: int) -> Iterator[Row]:
    """Python cannot call our factorisation alone, so our time includes the kernel and the solve."""
    data = series(count)
    gp = nestgp.GaussianProcess(*data, kernel=KERNEL, mean="zero", solver="dense")
    theirs, alone = NumpyLikelihood(*data), []
    ours, _ = fastest(lambda: gp.log_likelihood([1, 10]),
                      lambda: alone.append(theirs.time_to_factor()), budget=3)
    yield speedup(f"Cholesky, N = {count:,} (ours with kernel and solve)", "`dpotrf` alone",
                  ours, min(alone), 1)


ROWS = {
    **{f"dense-{count}": partial(likelihood, count, target)
       for count, target in [(23, 25), (75, 5), (150, 2.5), (750, 1.5), (2000, 1.2)]},
    **{f"cholesky-{count}": partial(cholesky, count) for count in (750, 2000)},
}
