"""Feeds a stream of tasks to any concurrent.futures.Executor, a bounded number at a time."""
from __future__ import annotations

import contextlib
import itertools
import numbers
import os
import queue
import sys
import time
import uuid
from concurrent.futures import Executor, Future
from typing import Any, Callable, Generator, Iterable, Iterator

from ._monitor import _someone_is_watching

# Enough that a worker finds its next task waiting, however slow the way back to the driver.
_TASKS_PER_WORKER = 4
_WORKERS_IF_UNKNOWN = 64
# A Dask cluster may grow while it works.
_RECOUNT_SECONDS = 5.0
_STEP_SECONDS = 0.2


class Task:
    """Work for an executor. Dask looks into tuples and dictionaries, but not into this."""

    def __init__(self, index: int) -> None:
        self.index = index
        # Dask would take two equal tasks for one, though the files they write may have changed.
        self._nonce = uuid.uuid4().hex

    def run(self) -> Any:
        raise NotImplementedError


def nestgp_task(task: Task) -> Any:
    """What a worker calls, and the name that a cluster's dashboard shows."""
    return task.run()


def completed(
    executor: Executor, tasks: Iterable[Task], in_flight: int | None = None,
) -> Generator[tuple[Any, Future[Any]], None, None]:
    """Yields each task with its future as it ends. Closing it cancels those that wait."""
    stream = iter(tasks)
    pending: dict[Future[Any], Task] = {}
    ended: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
    limit, recount = 0, 0.0
    try:
        while True:
            if time.monotonic() >= recount:
                limit = in_flight or _TASKS_PER_WORKER * _workers(executor)
                recount = time.monotonic() + _RECOUNT_SECONDS
            for task in itertools.islice(stream, max(limit - len(pending), 0)):
                future = executor.submit(nestgp_task, task)
                pending[future] = task
                future.add_done_callback(ended.put)
            if not pending:
                return
            try:
                future = ended.get(timeout=_STEP_SECONDS)
            except queue.Empty:
                continue
            yield pending.pop(future), future
    finally:
        for future in pending:
            future.cancel()


def require_executor(executor: Any) -> None:
    if hasattr(executor, "get_executor"):
        raise ValueError("executor must be a concurrent.futures.Executor: "
                         "for a Dask client, give client.get_executor().")
    if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
        raise ValueError("executor must be a concurrent.futures.Executor, such as "
                         f"ProcessPoolExecutor(), not {executor!r:.60}.")


def require_whole(value: Any, name: str, least: int, most: int = 2**31 - 1) -> None:
    whole = isinstance(value, numbers.Integral)
    if value is not None and not (whole and least <= value <= most):
        raise ValueError(f"{name} must be a whole number from {least} to {most}, not {value!r}.")


def cores() -> int:
    """Those that this process may use, which under a batch system are fewer than the node's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _workers(executor: Any) -> int:
    """Executor has no way to ask, so this knows the standard library's, mpi4py's and Dask's."""
    if hasattr(getattr(executor, "_client", None), "nthreads"):
        return max(sum(executor._client.nthreads().values()), 1)
    count = getattr(executor, "num_workers", None) or getattr(executor, "_max_workers", None)
    if not count and type(executor).__module__.startswith("mpi4py."):
        count = (getattr(executor, "_options", {}).get("max_workers")
                 or sys.modules["mpi4py.MPI"].COMM_WORLD.size - 1)
    return count if isinstance(count, int) and count > 0 else _WORKERS_IF_UNKNOWN


@contextlib.contextmanager
def counter(progress: Any, total: int | None, unit: str) -> Iterator[Callable[[int], object]]:
    """A function to call with the number done. It moves a bar, or calls progress(done, total)."""
    if callable(progress):
        yield lambda done: progress(done, total)
    elif progress or (progress is None and _someone_is_watching()):
        from tqdm.auto import tqdm

        with tqdm(total=total, desc="nestgp", unit=unit, smoothing=0, leave=False) as bar:
            yield lambda done: bar.update(done - bar.n)
    else:
        yield lambda done: None
