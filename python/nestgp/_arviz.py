"""A result as ArviZ takes it."""
from __future__ import annotations

from typing import Any

import numpy as np

from ._posterior import Posterior

_MOST_DRAWS = 10_000


def to_arviz(result: Posterior) -> Any:
    try:
        import arviz
    except ModuleNotFoundError as error:
        raise ImportError("to_arviz needs ArviZ: pip install arviz") from error

    # More draws than the samples are worth would repeat them, and ArviZ would count the repeats.
    samples = result.samples(int(np.clip(result.effective_sample_size, 4, _MOST_DRAWS)))
    order = np.random.default_rng(result.seed).permutation(len(samples))
    choices = result._summary["models"][0]["choices"]
    columns = {name: samples[name][None, order] for name in samples.names}
    groups = {
        "posterior": {name: values for name, values in columns.items() if name not in choices},
        "sample_stats": {"log_likelihood_sum": samples.log_likelihoods[None, order],
                         **{name: columns[name].astype(int) for name in choices}},
        "observed_data": {name: np.asarray(view.data.y)
                          for name, view in (result.series or {"y": result}).items()},
    }
    if not groups["posterior"]:
        raise ValueError("The models have no free parameters, so there is no posterior to convert.")
    is_first_form = arviz.__version__.startswith("0.")
    data = arviz.from_dict(**groups) if is_first_form else arviz.from_dict(groups)
    value, scatter = result.log_evidence
    data["posterior"].attrs.update(
        inference_library="nestgp", log_evidence=value, log_evidence_error=scatter)
    return data
