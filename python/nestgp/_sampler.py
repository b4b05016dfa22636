"""The nested sampler alone."""
from __future__ import annotations

from typing import Any, Callable, NamedTuple, Sequence

from ._components import Prior, model_string
from ._custom import Callback
from ._monitor import Progress, long_call
from ._types import Array, Estimate, estimate


class SamplerResult(NamedTuple):
    """The evidence and the weighted posterior samples of one likelihood."""

    log_evidence: Estimate
    samples: Array  # of shape (n, d)
    weights: Array  # they sum to 1
    log_likelihoods: Array
    likelihood_calls: int
    converged: bool
    warnings: list[str]


def sample(
    log_likelihood: Callable[[Array], Any],
    priors: int | Sequence[str | Prior],
    *,
    vectorized: bool = False,
    precision: float | None = None,
    live_points: int | None = None,
    max_seconds: float | None = None,
    max_calls: int | None = None,
    seed: int = 0,
    threads: int = 1,
    progress: Progress = None,
) -> SamplerResult:
    """Runs the nested sampler on any likelihood. The other options are those of `fit`.

    Args:
        log_likelihood: A function of the parameters, of shape (d,). −inf or NaN rejects a point.
        priors: A prior for each parameter, or a number of dimensions for the unit cube.
        vectorized: The function takes shape (n, d) and returns n values, which is much faster.
        threads: More than one helps only if the function releases the interpreter's lock.
    """
    if not callable(log_likelihood):
        raise ValueError(f"log_likelihood must be callable, not {log_likelihood!r}.")
    if isinstance(priors, int) and 0 <= priors <= 256:
        priors = ["uniform(0, 1)"] * priors
    if isinstance(priors, str) or not isinstance(priors, Sequence):
        raise ValueError(f"priors must be a list, or a number up to 256, not {priors!r}.")
    strings = [model_string(prior, Prior, "Each of priors") for prior in priors]

    def evaluate(theta: Array, _: Array, count: int) -> Any:
        rows = theta.reshape(count, len(strings))
        values = log_likelihood(rows) if vectorized else [log_likelihood(row) for row in rows]
        if count > 1 and not hasattr(values, "__len__"):
            raise ValueError("With vectorized=True, log_likelihood must return a value a row.")
        return values

    answer = long_call(None, "sample", {
        "likelihood": Callback(evaluate, "log_likelihood"), "priors": strings,
        "precision": precision, "live_points": live_points, "max_seconds": max_seconds,
        "max_calls": max_calls, "seed": seed, "threads": threads}, progress=progress)
    about, weights = answer.json(), answer.array("weights")
    samples = answer.array("samples").reshape(len(weights), len(strings))
    return SamplerResult(
        estimate(about["log_evidence"]), samples, weights, answer.array("log_likelihoods"),
        about["likelihood_calls"], about["converged"], about["warnings"])
