"""One model, beside plain numpy."""
import copy
import pickle

import numpy as np
import pytest
from scipy import stats

import nestgp
import reference

X, Y, YERR = reference.wiggle()
AT = np.array([3.3, -1, 12, 5])


@pytest.fixture(scope="module")
def gp():
    return nestgp.GaussianProcess(X, Y, YERR, kernel="SE", mean="zero", noise="errors")


@pytest.mark.parametrize("noise, variances", [
    ("scaled", (0.4 * YERR)**2), ("white", np.full(30, 0.16)), ("jitter", YERR**2 + 0.16)])
def test_parameters_run_from_kernel_to_mean_to_noise(noise, variances):
    gp = nestgp.GaussianProcess(X, Y, YERR, kernel="M32", mean="constant", noise=noise)
    assert gp.parameter_names[:3] == ["M32_amplitude", "M32_length", "constant_level"]
    covariance = reference.m32(X, X, 2, 3) + np.diag(variances)
    value = gp.log_likelihood([2, 3, 0.5, 0.4])
    assert type(value) is float
    assert value == pytest.approx(reference.log_likelihood(covariance, Y - 0.5), rel=1e-10)


@pytest.mark.parametrize("rows", [0, 1, 9, 1000])
@pytest.mark.parametrize("layout", [np.ascontiguousarray, np.asfortranarray])
def test_a_batch_equals_its_rows(gp, rows, layout):
    thetas = layout(np.random.default_rng(1).uniform(0.5, 2, (rows, 2)))
    values = gp.log_likelihood(thetas)
    assert values.shape == (rows,)
    np.testing.assert_allclose(values, [gp.log_likelihood(row) for row in thetas], rtol=1e-12)


def test_threads_and_slices_change_no_digit(gp):
    thetas = np.random.default_rng(1).uniform(0.5, 2, (3000, 2))
    other = nestgp.GaussianProcess(X, Y, YERR, "SE", "zero", "errors", threads=3)
    other._slice = 1001
    np.testing.assert_array_equal(other.log_likelihood(thetas), gp.log_likelihood(thetas))
    np.testing.assert_array_equal(other.log_likelihood(thetas, 2), gp.log_likelihood(thetas))
    with pytest.raises(ValueError, match="^threads"):
        gp.log_likelihood(thetas, threads=0)


def test_a_model_without_free_parameters_has_a_likelihood():
    gp = nestgp.GaussianProcess(X, Y, YERR, kernel="none", mean="zero")
    assert gp.log_likelihood([]) == pytest.approx(stats.norm.logpdf(Y, 0, YERR).sum())
    assert gp.log_likelihood(np.empty((3, 0))).tolist() == [gp.log_likelihood([])] * 3


@pytest.mark.parametrize("theta", [[1], [1, 2, 3, 4], np.ones((2, 3)), np.ones((2, 2, 2)),
                                   [1, np.nan], ["a", 1]])
def test_a_wrong_theta_is_refused(gp, theta):
    with pytest.raises(ValueError, match="^theta"):
        gp.log_likelihood(theta)


def test_parameters_outside_their_domain_have_no_likelihood(gp):
    assert gp.log_likelihood([1, -1]) == -np.inf


@pytest.mark.parametrize("prior, distribution", [
    (nestgp.Uniform(1, 4), stats.uniform(1, 3)), (nestgp.LogUniform(1, 4), stats.loguniform(1, 4)),
    (nestgp.Normal(1, 4), stats.norm(1, 4)), (nestgp.LogNormal(0, 2), stats.lognorm(2)),
    (nestgp.Normal(1, 4, low=0), stats.truncnorm(-0.25, np.inf, 1, 4))])
def test_the_prior_transform_is_the_quantile_function(prior, distribution):
    gp = nestgp.GaussianProcess(X, Y, YERR, "none", nestgp.means.constant(prior))
    cube = np.array([[0.01], [0.3], [0.999]])
    np.testing.assert_allclose(gp.prior_transform(cube), distribution.ppf(cube), rtol=1e-9)
    assert gp.prior_transform(cube[0]).shape == (1,)


def test_a_prediction_is_the_conditional_gaussian(gp):
    mean, covariance = reference.predict(reference.se, [2, 1.5], X, Y, YERR, AT)
    prediction = gp.predict([2, 1.5], AT, covariance=True)
    np.testing.assert_allclose(prediction.mean, mean, atol=1e-9)
    np.testing.assert_allclose(prediction.covariance, covariance, atol=1e-9)
    std = np.sqrt(np.diag(covariance))
    np.testing.assert_allclose(prediction.quantile(0.9), stats.norm.ppf(0.9, mean, std))
    np.testing.assert_allclose(gp.predict([2, 1.5], AT, noise=True, yerr=3).std, np.hypot(std, 3))
    draws = gp.sample_functions([2, 1.5], AT, 4000)
    np.testing.assert_allclose((draws.mean(axis=0) - mean) / std, 0, atol=4 / np.sqrt(4000))


def test_the_mean_function_is_evaluated_alone():
    gp = nestgp.GaussianProcess(X, Y, YERR, kernel="SE(1, 1)", mean="linear(origin=2)")
    np.testing.assert_allclose(gp.mean_function([3, -0.5], AT), 3 - 0.5 * (AT - 2))
    np.testing.assert_allclose(gp.mean_function([3, -0.5], AT[::-2]), 3 - 0.5 * (AT[::-2] - 2))
    rows = [[3, -0.5], [0, 1]]
    assert gp.mean_function(rows, [2, 4]).tolist() == [[3, 2], [0, 2]]
    assert gp.mean_function(rows, [2, 4], derivative=1).tolist() == [[-0.5, -0.5], [1, 1]]
    assert gp.mean_function(rows, []).shape == (2, 0)
    with pytest.raises(ValueError, match="x is NaN in row 9"):
        gp.mean_function(rows, np.r_[np.zeros(9), np.nan, np.zeros(9)])


def test_leaving_one_out_equals_predicting_it_from_the_rest(gp):
    mean, std = gp.leave_one_out([2, 1.5])
    truth, covariance = reference.predict(reference.se, [2, 1.5], X[1:], Y[1:], YERR[1:], X[:1])
    assert (mean[0], std[0]**2) == pytest.approx((truth[0], covariance[0, 0] + YERR[0]**2))


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda gp: pickle.loads(pickle.dumps(gp))])
def test_a_copy_has_the_same_likelihood(gp, clone):
    assert clone(gp).log_likelihood([2, 1.5]) == gp.log_likelihood([2, 1.5])
