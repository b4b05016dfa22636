"""Fits of many data sets."""
from __future__ import annotations

import operator
import os
import warnings
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, closing
from typing import Any, Callable, Iterable, Mapping, Sequence

from ._components import (
    Component, Kernels, Means, Noises, Parameters, model_options, named_parameters)
from ._native import Handle, encode
from ._frames import is_table
from ._survey_results import Survey
from ._survey_task import Fit, Measure, Settings, fault_of_options
from ._tables import Table
from ._tasks import completed, cores, counter, require_executor, require_whole
from ._types import DataWarning, Path

# If so many data sets fail before any succeeds, the options come under suspicion.
_PATIENCE = 10


def fit_many(
    datasets: Iterable[Any],
    executor: Executor | None = None,
    *,
    output: Path | None = None,
    overwrite: bool = False,
    keep: bool = True,
    measure: Measure = None,
    in_flight: int | None = None,
    kernels: Kernels = None,
    means: Means = None,
    noises: Noises = None,
    parameters: Parameters = None,
    priors: str | None = None,
    components: Sequence[Component] = (),
    method: str | None = None,
    precision: float | None = None,
    live_points: int | None = None,
    max_seconds: float | None = None,
    max_calls: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[int, int | None], object] | None = None,
) -> Survey:
    """Fits a stream of data sets. One that fails gives a `FailedFit`, and the rest go on.

    Args:
        datasets: Any iterable, read as the fits proceed. Each item is (x, y, yerr), (x, y), a
            table, a path, a dictionary of `fit`'s arguments for the data and the models, or a
            function that returns the data. Paths are read and functions called by the workers.
        executor: From concurrent.futures, mpi4py.futures or Dask; by default local threads.
        output: A folder that the workers can reach. Each finished fit is saved in it as
            000000.json and so on, and is not repeated by a second call.
        overwrite: Replace a different fit in that folder, where otherwise its entry fails.
        keep: False brings back only the rows of the summary. Results are then read from `output`.
        measure: A function of a result that returns further columns as a dictionary.
        in_flight: The most data sets that are read but not finished; by default four a worker.
        seed: Data set i is fitted with seed + i; by default the seed is 0.
        threads: With an executor, the threads of each fit, by default one. Without, the threads
            in all, by default one for each core.
        progress: True or False for a bar; by default there is one on a terminal or in a notebook.
            Or a function, which is called with the number done and the total, if that is known.

    The other arguments are those of `fit`, and hold for each data set.

    Raises:
        ValueError: An argument is at fault, and not a data set.
    """
    _require_stream(datasets)
    require_whole(seed, "seed", 0, 2**64 - 1)
    require_whole(threads, "threads", 1)
    require_whole(in_flight, "in_flight", 1)
    if measure is not None and not callable(measure):
        raise ValueError(f"measure must be a function of a result, not {measure!r}.")
    if executor is not None:
        require_executor(executor)
    options, custom = model_options(kernels, means, noises, components)
    options.update(
        parameters=named_parameters(parameters),
        priors=priors, method=method, precision=precision, live_points=live_points,
        max_seconds=max_seconds, max_calls=max_calls, overwrite=bool(overwrite),
        threads=threads or 1)
    encode(options)
    folder = None if output is None else _make_folder(output)
    total = operator.length_hint(datasets) or None

    with ExitStack() as stack:
        monitor = None
        if executor is None:
            budget = threads or cores()
            workers = min(budget, total or budget, in_flight or budget)
            options["threads"] = budget // workers
            executor = stack.enter_context(ThreadPoolExecutor(workers, "nestgp"))
            monitor = Handle("nestgp_monitor_new")
            stack.callback(monitor.library.c.nestgp_monitor_cancel, monitor)
        settings = Settings(options, custom, int(seed or 0), folder, bool(keep), measure, monitor)
        tasks = (Fit(index, dataset, settings) for index, dataset in enumerate(datasets))
        show = stack.enter_context(counter(progress, total, "fit"))
        ended = stack.enter_context(closing(completed(executor, tasks, in_flight)))
        survey = _collect(ended, settings, show)
    return survey


def _collect(ended: Iterable[Any], settings: Settings, show: Callable[[int], object]) -> Survey:
    survey, done, failed = Survey(settings.folder, settings.custom), 0, 0
    first: list[tuple[int, str]] = []
    for done, (task, future) in enumerate(ended, 1):
        try:
            entry = future.result()
        except Exception as exception:
            # Dask gives up on a task that kills one worker after another. Any other exception is
            # the executor's own, and would meet the remaining tasks too.
            if type(exception).__name__ != "KilledWorker":
                raise
            entry = task.failed(exception)
        survey._add(entry, task.settings.custom)
        if entry.row["status"] == "failed":
            failed += 1
            first = sorted([*first, (task.index, entry.row["failure"])])[:_PATIENCE]
            if failed == done == _PATIENCE:
                _blame_options(settings, first)
        show(done)
    if 0 < failed == done:
        _blame_options(settings, first)
    if failed:
        warnings.warn(f"{failed} of {done} data sets failed. The first is number {first[0][0]}: "
                      f"{first[0][1]}", DataWarning, stacklevel=3)
    return survey


def _blame_options(settings: Settings, failures: list[tuple[int, str]]) -> None:
    """Models are resolved on data, so a fault is the options' if flawless data meet it too."""
    fault = fault_of_options(settings)
    if any(cause == fault for _, cause in failures):
        raise ValueError(fault)


def _require_stream(datasets: Any) -> None:
    single = isinstance(datasets, (str, bytes, os.PathLike, Mapping, Table))
    if single or is_table(datasets) or not (
            isinstance(datasets, Iterable) or hasattr(datasets, "__getitem__")):
        raise ValueError("datasets must be a list or a stream of data sets, each (x, y, yerr), "
                         f"not a {type(datasets).__name__}.")


def _make_folder(output: Path) -> str:
    """Its absolute path, since a worker may have another working directory."""
    if not isinstance(output, (str, os.PathLike)) or not os.fspath(output):
        raise ValueError(f"output must be the path of a folder, not {output!r}.")
    try:
        os.makedirs(output, exist_ok=True)
    except OSError as error:
        raise ValueError(f"output: cannot make the folder {output}: {error.strerror}.") from error
    return os.path.abspath(output)
