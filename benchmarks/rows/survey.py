"""fit_many: how it scales with workers and with data sets, and what one light curve costs."""
from __future__ import annotations

import pickle
import tempfile
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np

import nestgp
from measuring import Row, at_most, in_new_process, rounded, seconds, speedup

SMALL: dict[str, Any] = dict(kernels="M32", means="zero", noises="errors", precision=0.2)
TINY: dict[str, Any] = dict(kernels="none", means="zero", noises="white", max_calls=200)
LIGHT_CURVE: dict[str, Any] = dict(kernels=["E", "M32", "M52"], noises="jitter", precision=0.1)


def curves(count: int, points: int) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Draws of a Matérn 3/2 process at uneven times, with noise."""
    for index in range(count):
        x = np.sort(np.random.default_rng(index).uniform(0, 100, points))
        y = nestgp.simulate(x, kernel="M32(amplitude=1, length=10)", mean="zero", noise="errors",
                            yerr=0.3, seed=index).y
        yield x, y, np.full(points, 0.3)


def plain_loop(datasets: list[Any]) -> None:
    for seed, dataset in enumerate(datasets):
        nestgp.fit(*dataset, **SMALL, seed=seed, threads=1, progress=False)


def workers() -> Iterator[Row]:
    datasets, times, loops = list(curves(1000, 30)), [], []
    for count in (1, 2):
        with ProcessPoolExecutor(count) as pool:
            nestgp.fit_many(datasets[:8], pool, **SMALL, progress=False)
            start = time.perf_counter()
            survey = nestgp.fit_many(datasets, pool, **SMALL, keep=False, progress=False)
            times.append(time.perf_counter() - start)
            start = time.perf_counter()
            list(pool.map(plain_loop, [datasets[:100]] * count))
            loops.append((time.perf_counter() - start) / count)
        assert not survey.failures
    yield speedup("1,000 data sets of 30 points, two processes", "one", times[1], times[0], 1.8)
    yield Row("What the machine allows: a plain loop in each of two processes", "one",
              result=f"{rounded(loops[0] / loops[1])}×")


def memory() -> Iterator[Row]:
    few, many = in_new_process("""
import concurrent.futures, nestgp
from rows.survey import TINY
import numpy as np
x = np.arange(30.0)
with concurrent.futures.ProcessPoolExecutor(2) as pool:
    for count in (1000, 10000):
        stream = ((x, np.sin(x + i)) for i in range(count))
        assert not nestgp.fit_many(stream, pool, **TINY, progress=False).failures
        print(peak())
""")
    yield at_most("Driver's peak memory, 10,000 data sets over 1,000", many / few, 1.1, "×",
                  f"{rounded(many)} MB over {rounded(few)} MB")


class Scales(Executor):
    """Runs each task at once, and weighs what would be sent to a worker and back."""

    def __init__(self) -> None:
        self.sent = self.returned = 0

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future[Any]:
        future: Future[Any] = Future()
        self.sent += len(pickle.dumps((function, arguments)))
        future.set_result(function(*arguments))
        self.returned += len(pickle.dumps(future.result()))
        return future


def cost(count: int = 5) -> Iterator[Row]:
    datasets, rows, results = list(curves(count, 1000)), Scales(), Scales()
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        nestgp.fit_many(datasets, rows, **LIGHT_CURVE, output=folder, keep=False, progress=False)
        elapsed = time.perf_counter() - start
        nestgp.fit_many(datasets, results, **LIGHT_CURVE, output=folder, progress=False)
        saved = sum(path.stat().st_size for path in Path(folder).iterdir())
    yield Row("A light curve of 1,000 points, three kernels", ours=seconds(elapsed / count))
    for name, size in (("task", rows.sent), ("row", rows.returned), ("result", results.returned),
                       ("file", saved)):
        yield Row(f"Its {name}", ours=f"{rounded(size / count / 1000)} kB")


ROWS = {"survey-workers": workers, "survey-memory": memory, "survey-cost": cost}
