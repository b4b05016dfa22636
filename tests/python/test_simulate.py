"""Simulated data."""
import numpy as np
import pytest
from scipy import stats

import nestgp
import reference


def test_draws_have_the_mean_and_covariance_of_their_model():
    x, yerr = np.array([2.0, 0, 0.5]), np.array([0.1, 0.5, 1])
    draws = np.array([nestgp.simulate(x, "M32(2, 1)", "constant(5)", yerr=yerr, seed=seed).y
                      for seed in range(600)])
    root = np.linalg.cholesky(reference.m32(x, x, 2, 1) + np.diag(yerr**2))
    assert stats.kstest(np.linalg.solve(root, (draws - 5).T).ravel(), "norm").pvalue > 1e-3


def test_a_simulation_reports_what_it_drew_and_repeats_from_its_seed():
    mean = nestgp.means.linear(nestgp.Uniform(1, 2), 3, origin=0)
    first = nestgp.simulate([0, 10], mean=mean)
    intercept = first.parameters["linear_intercept"]
    assert 1 < intercept < 2 and first.y == pytest.approx([intercept, intercept + 30])
    np.testing.assert_array_equal(nestgp.simulate([0, 10], mean=mean, seed=first.seed), first.y)


def test_the_transit_of_the_paper_has_its_flux():
    """The values come from integrating the limb-darkened disc numerically."""
    transit = nestgp.means.transit(
        period=1, t0=0, duration=0.12, impact=0.1, radius_ratio=0.1, q1=0.25, q2=0.3, baseline=1)
    flux = nestgp.simulate([0, 0.04, 0.05, 0.059], mean=transit).y
    np.testing.assert_allclose(flux, [0.98848784, 0.98991858, 0.99222104, 0.99973247], atol=1e-8)
