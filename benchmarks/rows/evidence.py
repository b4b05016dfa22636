"""Whole fits: the cost of an evidence beside other samplers, and beside a point estimate."""
from __future__ import annotations

import time
import warnings
from functools import partial
from typing import Any, Callable, Iterator, Sequence

import numpy as np

import nestgp
from evidence import jobs, samplers
from measuring import MissingPeer, Row, fastest, peer, seconds, series, speedup

SEEDS = 20
SLOW = 20  # seconds a run, above which a peer gets three seeds and the benefit of its quoted error
SIX_BY_QUADRATURE = -70.982669

Run = Callable[[int], Sequence[float]]  # from a seed to lnZ and its error


def jointly(job: jobs.Job, sampler: Any, **settings: Any) -> Run:
    if len(job.likelihoods) == 1:
        return partial(sampler, job.likelihoods[0], job.dimensions, **settings)
    return partial(sampler, job.joint, job.dimensions + 1, **settings)


def by_kernel(job: jobs.Job, sampler: Any, **settings: Any) -> Run:
    def run(seed: int) -> list[float]:
        values, errors = np.transpose([
            sampler(likelihood, job.dimensions, 100 * seed + i, **settings)
            for i, likelihood in enumerate(job.likelihoods)])
        total = np.logaddexp.reduce(values)
        return [total - np.log(len(values)), float(np.linalg.norm(np.exp(values - total) * errors))]
    return run


def timed(run: Run, seed: int) -> list[float]:
    start = time.perf_counter()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return [*run(seed), time.perf_counter() - start]


def cost(run: Run, truth: float, first: list[float]) -> tuple[float, str]:
    """Time × (RMS error)², and how it came about."""
    slow = first[2] > SLOW
    values, errors, times = np.transpose(
        [first] + [timed(run, seed) for seed in range(2, 1 + (3 if slow else SEEDS))])
    real, quoted = np.sqrt(np.mean((values - truth) ** 2)), np.sqrt(np.mean(errors ** 2))
    how = (f"{len(values)} runs of {seconds(times.mean())}, RMS error {real:.2g}, "
           f"quoted {quoted:.2g}")
    return times.mean() * (quoted if slow else real) ** 2, how


def at_equal_error(work: str, job: jobs.Job, precision: float, truth: float,
                   peers: dict[str, Run]) -> Iterator[Row]:
    """Tries every peer once, then measures each that might be the best."""
    def ours(seed: int) -> list[float]:
        estimate = job.fit(seed=seed, precision=precision, live_points=100).log_evidence
        return [estimate.value, estimate.error]

    trials = {}
    for name, run in peers.items():
        try:
            trials[name] = timed(run, 1)
        except MissingPeer as missing:
            yield Row(work, f"{missing} is not installed")
    our_cost, how = cost(ours, truth, timed(ours, 1))
    yield Row(f"{work}: {how}", ours=seconds(our_cost))
    quoted = {name: trial[2] * trial[1] ** 2 for name, trial in trials.items()}
    for name in sorted(quoted, key=lambda name: quoted[name]):
        contends = quoted[name] < 10 * min(quoted.values())
        if contends and (trials[name][2] < 1 or quoted[name] == min(quoted.values())):
            theirs, how = cost(peers[name], truth, trials[name])
        else:
            theirs, how = quoted[name], "one run, by its quoted error"
        yield speedup(work, f"{name}: {how}", our_cost, theirs, 1000)


def six() -> Iterator[Row]:
    job = jobs.six()
    yield from at_equal_error("the six-kernel job, cost", job, 3e-4, SIX_BY_QUADRATURE, {
        "nautilus, joint": jointly(
            job, samplers.nautilus, n_eff=60000, n_live=2000, n_networks=0, n_batch=2000),
        "nautilus, by kernel": by_kernel(
            job, samplers.nautilus, n_eff=20000, n_live=500, n_networks=0, n_batch=1000),
        "dynesty, joint": jointly(job, samplers.dynesty, nlive=200, bound="none"),
        "dynesty, by kernel": by_kernel(job, samplers.dynesty, nlive=100, bound="none"),
        "PolyChord, joint": jointly(job, samplers.polychord, nlive=200, num_repeats=3),
        "PolyChord, by kernel": by_kernel(job, samplers.polychord, nlive=100, num_repeats=2),
    })


def transit() -> Iterator[Row]:
    """There is no exact answer, so the truth is a run of ours with nine times the draws."""
    job = jobs.transit()
    truth = job.fit(seed=0, precision=3e-4, threads=None).log_evidence.value
    yield from at_equal_error("the paper's transit, cost", job, 9e-4, truth, {
        "nautilus": jointly(
            job, samplers.nautilus, n_eff=40000, n_live=500, n_networks=1, n_batch=500),
        "dynesty": jointly(
            job, samplers.dynesty, nlive=100, sample="rwalk", bound="single", bootstrap=0),
        "PolyChord": jointly(job, samplers.polychord, nlive=100, num_repeats=10),
    })


def point_estimate() -> Iterator[Row]:
    job, learn = jobs.six(), peer("sklearn.gaussian_process")
    x, y, errors = job.data
    kernel = (learn.kernels.ConstantKernel(1e4, (1e-2, 500 ** 2))
              * learn.kernels.Matern(1, (1e-2, 20), nu=1.5))
    regressor = learn.GaussianProcessRegressor(
        kernel, alpha=errors ** 2, n_restarts_optimizer=5, random_state=1)
    ours, theirs = fastest(
        lambda: job.fit(seed=1).predict([0.0], threads=1).std,
        lambda: regressor.fit(x[:, None], y).predict([[0.0]], return_std=True), budget=1)
    yield speedup("the six-kernel job with its prediction", "scikit-learn, M32 alone, 5 restarts",
                  ours, theirs, 1)


def threads() -> Iterator[Row]:
    data = series(200)
    transit_job = jobs.transit()
    fits: dict[str, Callable[..., Any]] = {
        "default fit, N = 200": partial(nestgp.fit, *data, progress=False),
        "the paper's transit": partial(transit_job.fit, precision=0.005),
        "the six-kernel job to 0.0002": partial(jobs.six().fit, precision=2e-4),
    }
    for work, fit in fits.items():
        two, one = fastest(partial(fit, seed=1, threads=2), partial(fit, seed=1, threads=1))
        yield speedup(f"{work}, two threads", "one thread", two, one, 1.8)


ROWS = {"six": six, "transit": transit, "point-estimate": point_estimate, "threads": threads}
