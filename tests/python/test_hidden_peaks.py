"""Posteriors that a search from the prior is not led to."""
import numpy as np
import pytest
from scipy import stats
from scipy.special import logsumexp

import nestgp

X = np.sort(np.random.default_rng(0).uniform(0, 20, 60))
Y = np.sin(2 * np.pi * X / 7) + 0.1 * np.random.default_rng(1).normal(size=60)
LAGS = X[:, None] - X


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kernel, correlation", [
    ("ESS(1, uniform(0, 1e15), 7)", lambda gamma: np.exp(-gamma * np.sin(np.pi * LAGS / 7)**2)),
    ("SE(1, uniform(0, 1e15))", lambda length: np.exp(-LAGS**2 / length**2 / 2))],
    ids=["gamma", "length"])
def test_the_corner_of_a_huge_prior_has_the_evidence_of_quadrature(kernel, correlation, seed):
    values, step = np.linspace(np.log(1e-3), np.log(1e15), 800, retstep=True)
    truth = np.log(step / 1e15) + logsumexp([
        value + stats.multivariate_normal(cov=correlation(np.exp(value)) + 0.01 * np.eye(60))
        .logpdf(Y) for value in values])
    result = nestgp.fit(X, Y, 0.1, kernels=kernel, means="zero", noises="errors", seed=seed)
    assert result.log_evidence.value == pytest.approx(truth, abs=4 * result.log_evidence.error)


def test_an_eccentric_orbit_does_not_hide_a_second_at_half_its_period():
    random = np.random.default_rng(0)
    t = random.uniform(0, 400, 90)
    v = 10 * np.sin(2 * np.pi * t / 100) + 4 * np.sin(2 * np.pi * t / 47.5 + 2)
    result = nestgp.fit(t, v + 0.5 * random.normal(size=90), 0.5, kernels="none", noises="jitter",
                        means="keplerian(up_to=2, period=loguniform(10, 300))", seed=1)
    assert result.count_probabilities[2].value > 0.99
    assert sorted(s.period.median for s in result.signals[:2]) == pytest.approx(
        [47.5, 100], rel=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_either_of_two_terms_with_overlapping_priors_can_take_the_signal(seed):
    """Where both priors hold the signal, Z follows from that of two interchangeable terms."""
    def fit(first, second):
        return nestgp.fit(X, Y + np.sin(2 * np.pi * X / 9), 0.1, kernels="none", noises="errors",
                          seed=seed, means=" + ".join(
                              f"keplerian(period=uniform({low}, {high}), eccentricity=0)"
                              for low, high in (first, second))).log_evidence

    unlike, alike = fit((6, 10), (5.5, 10.5)), fit((6, 10), (6, 10))
    assert unlike.value == pytest.approx(
        alike.value + np.log(4 / 5), abs=4 * np.hypot(unlike.error, alike.error))


@pytest.mark.parametrize("seed", range(3))
def test_a_period_in_the_last_thousandth_of_its_prior_is_found(seed):
    random = np.random.default_rng(seed)
    t = random.uniform(0, 3000, 50)
    y = 1.5 * np.sin(2 * np.pi * t / 0.5007) + random.normal(size=50)
    frequencies, step = np.linspace(0.2, 2, 200_000, retstep=True)
    wave, power = np.exp(2j * np.pi * np.outer(frequencies, t)), []
    for turn in (1, 1j):
        # Along the eigenvectors of the cosine's and the sine's overlap, the two are independent.
        column = (wave * turn * np.exp(-0.5j * np.angle((wave**2).sum(1)))[:, None]).real
        size = 1 + (column**2).sum(1)
        power.append(((column @ y)**2 / size - np.log(size)) / 2)
    truth = stats.norm.logpdf(y).sum() + logsumexp(sum(power), b=step / frequencies**2 / 4.5)
    result = nestgp.fit(t, y, 1.0, kernels="Cos(1, uniform(0.5, 5))", means="zero",
                        noises="errors", seed=seed)
    assert result.log_evidence.value == pytest.approx(truth, abs=4 * result.log_evidence.error)
