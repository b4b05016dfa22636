"""The paper's whole recovery grid, beside a fixed amount of LAPACK's work."""
from __future__ import annotations

import runpy
import time
from typing import Iterator

import numpy as np

import nestgp
from measuring import ROOT, Row, series, speedup
from rows.dense import NumpyLikelihood


def grid() -> Iterator[Row]:
    curves = runpy.run_path(str(ROOT / "examples/paper/light_curves.py"))
    datasets = [curves["simulate"](points, log_snr, 1)
                for points in range(75, 751, 75) for log_snr in np.linspace(0, 1, 21).round(12)]
    theirs = NumpyLikelihood(*series(750))
    start = time.perf_counter()
    survey = nestgp.fit_many(datasets, **curves["models"](), precision=0.15, live_points=100,
                             threads=1, keep=False, progress=False)
    ours = time.perf_counter() - start
    assert all(row["converged"] and row["log_evidence_error"] <= 0.15 for row in survey.rows())
    yield speedup("the paper's 210 data sets, nine kernels, lnZ to 0.15",
                  "100,000 `dpotrf` of N = 750, at the best time of 200", ours,
                  100_000 * min(theirs.time_to_factor() for _ in range(200)), 1)


ROWS = {"grid": grid}
