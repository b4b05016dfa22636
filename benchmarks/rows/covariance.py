"""A mean fitted under a fixed data covariance, whose factor is kept."""
from __future__ import annotations

from typing import Iterator

import numpy as np

import nestgp
from measuring import Row, fastest, require_same, series, speedup


def kept_factor(count: int = 1000, batch: int = 24) -> Iterator[Row]:
    x, y, errors = series(count)
    covariance = np.diag(errors ** 2) + 0.1 * np.exp(-abs(np.subtract.outer(x, x)))
    kept, dense = (
        nestgp.GaussianProcess(x, y, kernel="none", mean="linear", noise="scaled", solver=solver,
                               covariance=covariance)
        for solver in ("auto", "dense"))
    theta = kept.prior_transform(np.random.default_rng(1).random((batch, 3)))
    require_same(kept.log_likelihood(theta), dense.log_likelihood(theta), rtol=1e-9)
    ours, theirs = fastest(lambda: kept.log_likelihood(theta), lambda: dense.log_likelihood(theta))
    yield speedup(f"a line under a scaled covariance, N = {count:,}", '`solver="dense"`',
                  ours / batch, theirs / batch, 1)


ROWS = {"covariance": kept_factor}
