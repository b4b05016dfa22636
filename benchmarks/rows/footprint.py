"""How time and memory grow, and what importing costs. Each figure comes from a new process."""
from __future__ import annotations

import tempfile
from typing import Iterator

from measuring import Row, at_most, in_new_process, rounded, seconds

# It loads the native library and its runtime, so that they count in the baseline.
START = """
import nestgp
from measuring import fastest, series
nestgp.GaussianProcess([0, 1], [0, 1], 1, "M32", "zero").log_likelihood([1, 1])
before = peak()
"""


def growth() -> Iterator[Row]:
    sizes = [10 ** 4, 10 ** 5, 10 ** 6]
    figures = [in_new_process(START + f"""
gp = nestgp.GaussianProcess(*series({count}), "M32", "zero")
print(fastest(lambda: gp.log_likelihood([[1, 5]] * 8))[0] / 8, peak() - before)
""") for count in sizes]
    for count, (time, memory), (next_time, next_memory) in zip(sizes, figures, figures[1:]):
        step = f"N = {count:,} to {10 * count:,}"
        yield at_most(f"growth of an M32 likelihood's time, {step}", next_time / time, 12, "×",
                      f"{seconds(time)} to {seconds(next_time)}")
        yield at_most(f"growth of its memory, with the data, {step}", next_memory / memory, 12, "×",
                      f"{rounded(memory)} to {rounded(next_memory)} MB")


def importing() -> Iterator[Row]:
    """With compiled bytecode, as in an installed package. The first run writes it."""
    with tempfile.TemporaryDirectory() as cache:
        times = [in_new_process(f"""
sys.dont_write_bytecode, sys.pycache_prefix = False, {cache!r}
import time, numpy
start = time.perf_counter()
import nestgp
x = numpy.linspace(0, 1, 23) ** 2
nestgp.GaussianProcess(x, numpy.sin(x), 0.1, "M32", "zero").log_likelihood([1, 1])
print(time.perf_counter() - start)
""")[0] for _ in range(6)][1:]
    yield at_most("`import nestgp` and a first likelihood, after numpy, median of 5",
                  1e3 * sorted(times)[2], 50, " ms")


def small_fit() -> Iterator[Row]:
    memory, = in_new_process(START + """
nestgp.fit(*nestgp.read_table("examples/hubble/bao.csv"), seed=1, progress=False)
print(peak() - before)
""")
    yield at_most("memory of the default fit of `bao.csv`, beyond the runtime", memory, 100, " MB")


def large_fit() -> Iterator[Row]:
    time, memory = in_new_process(START + """
import time
start = time.perf_counter()
nestgp.fit(*series(100_000), kernels=["E", "M32", "M52", "M72"], seed=1, progress=False)
print(time.perf_counter() - start, peak())
""")
    yield at_most("memory of the whole process, four Matérn kernels fitted to 100,000 points",
                  memory, 500, " MB", seconds(time))


ROWS = {"growth": growth, "import": importing, "memory-bao": small_fit, "memory-matern": large_fit}
