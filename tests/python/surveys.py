"""Small fits for the tests of executors, in a module that workers can import."""
import os
import signal
import time
from pathlib import Path

import numpy as np

import nestgp

QUICK = dict(kernels=["M32", "none"], means="zero", noises="errors", precision=0.2)


def curve(index):
    random = np.random.default_rng(index)
    x = np.sort(random.uniform(0, 10, 12))
    return x, np.sin(x) + 0.3 * random.normal(size=12), np.full(12, 0.3)


def curves(count):
    return [curve(index) for index in range(count)]


def digits(result):
    """Every number of the summary, and a prediction."""
    return result.to_dict(), result.predict([0.5], samples=50).mean.tolist()


def alone(count, seed=0):
    """What plain fits give, one after another."""
    return [digits(nestgp.fit(*curve(index), **QUICK, seed=seed + index)) for index in range(count)]


def assert_gives_local_results(executor):
    data, models = curve(0), {**QUICK, "kernels": ["M32", "SE", "none"], "seed": 5}
    assert digits(nestgp.fit(*data, **models, executor=executor)) == digits(
        nestgp.fit(*data, **models, method="two-step"))
    survey = nestgp.fit_many(curves(5), executor=executor, **QUICK, seed=3)
    assert list(map(digits, survey)) == alone(5, seed=3)


def line(x, slope):
    return slope * x


def process_id(result):
    return {"process": os.getpid()}


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def kill_the_worker_once(mark, index):
    """A data set whose first reading is fatal."""
    if not Path(mark).exists():
        Path(mark).touch()
        die()
    return curve(index)


def meet(folder, name, count):
    """Returns when so many processes have come."""
    (Path(folder) / f"{name}.here").touch()
    for _ in range(6000):
        if len(list(Path(folder).glob("*.here"))) == count:
            return
        time.sleep(0.01)
    raise TimeoutError("The other process did not come.")


def stamps(folder):
    """These change if a file is written again, even with the same bytes."""
    return {path.name: (path.stat().st_ino, path.stat().st_mtime_ns)
            for path in Path(folder).glob("*.json")}
