"""The peers, behind one signature. Each returns lnZ and its quoted error."""
from __future__ import annotations

import math
import tempfile
from typing import Any

import numpy as np

from evidence.jobs import Likelihood
from measuring import peer


def _same(cube: np.ndarray) -> np.ndarray:
    return cube


def dynesty(likelihood: Likelihood, dimensions: int, seed: int, **settings: Any) -> list[float]:
    sampler = peer("dynesty").NestedSampler(
        likelihood, _same, dimensions, rstate=np.random.default_rng(seed), **settings)
    sampler.run_nested(dlogz=0.5, print_progress=False)
    return [sampler.results.logz[-1], sampler.results.logzerr[-1]]


def nautilus(likelihood: Likelihood, dimensions: int, seed: int, n_eff: int,
             **settings: Any) -> list[float]:
    sampler = peer("nautilus").Sampler(_same, likelihood, dimensions, seed=seed, **settings)
    sampler.run(n_eff=n_eff)
    return [sampler.log_z, 1 / math.sqrt(sampler.n_eff)]


def polychord(likelihood: Likelihood, dimensions: int, seed: int, **settings: Any) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        unwanted = ("posteriors equals cluster_posteriors write_resume read_resume write_live "
                    "write_dead write_prior do_clustering").split()
        output = peer("pypolychord").run_polychord(
            lambda cube: (likelihood(cube), []), dimensions, 0,
            peer("pypolychord.settings").PolyChordSettings(
                dimensions, 0, base_dir=folder, seed=seed, feedback=-1, precision_criterion=0.3,
                **dict.fromkeys(unwanted, False), **settings))
    return [output.logZ, output.logZerr]
