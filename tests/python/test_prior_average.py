"""On weak data, an evidence is the plain mean of the likelihood over draws from the prior.

That mean uses none of the sampler's shortcuts: no ordered terms, no integrated levels, no regions.
"""
import numpy as np
import pytest
from scipy import special

import nestgp
from nestgp import GaussianProcess, Series

SIZE, LENGTH, PERIOD = "loguniform(0.3, 2)", "loguniform(0.5, 8)", "uniform(2, 6)"
MATERN, COSINE = f"M32({SIZE}, {LENGTH})", f"Cos({SIZE}, {PERIOD})"
ORBIT = f"keplerian({PERIOD}, semi_amplitude=uniform(0, 2), eccentricity=0)"
KERNELS = ["none", MATERN, f"{MATERN} + {MATERN}", f"{COSINE} + {COSINE}",
           f"Cos({SIZE}, uniform(2, 4)) + Cos({SIZE}, uniform(3, 6))"]
MEANS = ["constant(normal(0, 1))", "linear(uniform(-1, 1), normal(0, 0.2))", f"{ORBIT} + {ORBIT}",
         f"constant(normal(0, 1)) + keplerian({PERIOD}, semi_amplitude=uniform(0, 2))",
         "keplerian(3, 0, uniform(0, 2), 0) + keplerian(3, 0, uniform(0, 2), 0)"]
NOISES = ["errors", "jitter(uniform(0, 1))", "scaled(uniform(0.7, 2))"]
RESPONSES = ["follows(uniform(0.2, 1.5))", "follows(normal(0, 1), normal(0, 1))",
             "follows(1, 0, uniform(-4, 4))"]
DRAWS = 100_000


@pytest.mark.parametrize("shared", [None, f"M52(length={LENGTH})"])
@pytest.mark.parametrize("seed", range(8))
def test_two_series_of_random_models(shared, seed):
    random = np.random.default_rng(seed)

    def model():
        return dict(kernels=str(random.choice(KERNELS)), means=str(random.choice(MEANS)),
                    noises=str(random.choice(NOISES)),
                    responses=shared and str(random.choice(RESPONSES)))

    first = model()
    series = {name: Series(random.uniform(0, 10, 7), random.normal(size=7), 1.0, **options)
              for name, options in [("a", first), ("b", first if seed % 2 else model())]}
    process = GaussianProcess(series=series, kernel=shared)
    theta = process.prior_transform(random.random((DRAWS, len(process.parameter_names))))
    values = process.log_likelihood(theta)
    expected = special.logsumexp(values) - np.log(DRAWS)
    error = np.exp(values - expected).std() / np.sqrt(DRAWS)

    found = nestgp.fit(series=series, kernels=shared, seed=seed).log_evidence
    assert abs(found.value - expected) < 4 * np.hypot(error, found.error) < 0.3
