"""What a result offers."""
import copy
import gc
import pickle

import numpy as np
import pytest
from scipy import special, stats

import hubble
import nestgp
import reference
from hubble import assert_agrees

X, Y, YERR = reference.wiggle()


@pytest.fixture(scope="module")
def level():
    """A constant with a normal prior: the posterior is normal, with this mean and deviation."""
    precision = 1 / 4 + np.sum(YERR**-2)
    result = nestgp.fit(X, Y, YERR, kernels="none", means="constant(normal(0, 2))", noises="errors",
                        seed=1, precision=0.01)
    return result, stats.norm(np.sum(Y / YERR**2) / precision, precision**-0.5)


@pytest.fixture(scope="module")
def two_fixed():
    """Two kernels without free parameters, and the exact probability, mean and sd of each at 11."""
    kernels = {"SE(1, 1.5)": (reference.se, [1, 1.5]), "M32(1, 3)": (reference.m32, [1, 3])}
    evidences, means, stds = [], [], []
    for kernel, theta in kernels.values():
        evidences.append(reference.log_likelihood(kernel(X, X, *theta) + np.diag(YERR**2), Y))
        mean, covariance = reference.predict(kernel, theta, X, Y, YERR, np.array([11.0]))
        means.append(mean[0])
        stds.append(np.sqrt(covariance[0, 0]))
    result = nestgp.fit(X, Y, YERR, kernels=kernels, means="zero", noises="errors", seed=1)
    return result, special.softmax(evidences), np.array(means), np.array(stds)


def test_a_conjugate_model_has_its_exact_evidence_and_posterior(level):
    result, posterior = level
    assert result.log_evidence.error <= 0.01
    assert_agrees(result.log_evidence, reference.log_likelihood(4 + np.diag(YERR**2), Y), 0)
    parameter = result.parameter("constant_level")
    assert abs(parameter.mean - posterior.mean()) < 4 * parameter.mean_error
    assert parameter.std == pytest.approx(posterior.std(), rel=0.05)
    assert posterior.cdf(parameter.quantile([0.16, 0.84])) == pytest.approx([0.16, 0.84], abs=0.03)
    assert type(parameter.quantile(0.5)) is float and parameter.prior == "normal(0, 2)"


def test_samples_are_of_the_posterior(level):
    result, posterior = level
    weighted, equal = result.samples(), result.samples(500)
    mean = weighted.weights @ weighted["constant_level"]
    assert posterior.cdf(mean) == pytest.approx(0.5, abs=0.03)
    assert len(equal) == 500 and equal.weights.sum() == pytest.approx(1)
    assert stats.kstest(equal["constant_level"], posterior.cdf).pvalue > 1e-3


def test_the_mean_function_and_the_prior_are_predicted(level):
    result, posterior = level
    assert result.mean_function([7]).std[0] == pytest.approx(posterior.std(), rel=0.05)
    assert result.predict([7], prior=True).std[0] == pytest.approx(2, rel=0.06)


def test_a_narrower_prior_changes_the_evidence_as_a_new_fit_would(level):
    narrower = level[0].reweight({"constant_level": nestgp.Normal(0, 1)})
    assert_agrees(narrower.log_evidence, reference.log_likelihood(1 + np.diag(YERR**2), Y), 0)
    with pytest.raises(ValueError, match="samples"):
        level[0].reweight({"constant_level": "uniform(5, 6)"})


def test_model_weights_multiply_the_odds(two_fixed):
    result, p, _, _ = two_fixed
    found = result.reweight(kernels={"SE": 1, "M32": 3}).kernel_probabilities
    assert found["M32"].value == pytest.approx(3 * p[1] / (p[0] + 3 * p[1]))


def test_a_prediction_is_the_mixture_with_its_own_quantiles(two_fixed):
    result, p, means, stds = two_fixed
    prediction = result.predict(11)
    assert prediction.mean == pytest.approx([p @ means])
    assert prediction.std**2 == pytest.approx([p @ (stds**2 + means**2) - (p @ means)**2])
    quantiles = prediction.quantile([0.025, 0.7])
    assert stats.norm.cdf(quantiles, means, stds) @ p == pytest.approx([0.025, 0.7])
    draws = result.sample_functions([11], 2000)[:, 0]
    assert stats.kstest(draws, lambda f: stats.norm.cdf(f[:, None], means, stds) @ p).pvalue > 1e-3


def test_kernel_statistics_follow_their_definitions(two_fixed):
    result, p, _, _ = two_fixed
    assert result.entropy.value == pytest.approx(stats.entropy(p))
    assert result.sharpness("SE").value == pytest.approx(p[0] - 1 / 2)
    assert result.decomposition.model_kl_divergence.value == pytest.approx(stats.entropy(p, [1, 1]))
    lags = np.linspace(0, 4, 401)
    curves = np.array([reference.se(0, lags, 1, 1.5), reference.m32(0, lags, 1, 3)])
    np.testing.assert_allclose(result.kernel_function(lags).mean, p @ curves)
    assert result.similarity("SE(1, 1.5)", lags).shape == lags.shape


def test_the_covariance_of_probabilities_has_their_errors_and_keeps_their_sum(six):
    covariance = six.probability_covariance("kernel")
    errors = [p.error for p in six.kernel_probabilities.values()]
    np.testing.assert_allclose(np.sqrt(np.diag(covariance)), errors, rtol=1e-6)
    np.testing.assert_allclose(covariance.sum(axis=0), 0, atol=1e-12)


def test_the_summary_shows_models_parameters_and_priors(six):
    assert all(word in str(six) for word in ("M32", "M32_length", "uniform(0, 20)"))
    assert str(six.log_evidence) in repr(six) and six.warnings == []
    assert [model.kernel for model in six.models] == list(hubble.SIX_PROBABILITIES)


def test_an_estimate_prints_and_converts():
    estimate = nestgp.Estimate(-70.98312, 0.0213)
    assert (str(estimate), f"{estimate:.1f}") == ("-70.983 ± 0.021", "-71.0 ± 0.0")
    assert float(estimate) == -70.98312


@pytest.mark.parametrize("action, message", [
    (lambda result: result.given(kernel="M33"), "M33"),
    (lambda result: result.parameter("M32_lenght"), "M32_length"),
    (lambda result: result.predict([0, np.nan]), "^x .*row 1"),
    (lambda result: result.predict(np.ones((3, 2))), "^x must have shape"),
    (lambda result: result.predict([0]).quantile(1.5), "1.5"),
    (lambda result: result.sample_functions([0], -1), "-1"),
    (lambda result: result.sample_functions([0], 1, nois=True), "nois")])
def test_a_wrong_question_is_refused(six, action, message):
    with pytest.raises(ValueError, match=message):
        action(six)


def test_no_places_give_an_empty_prediction(six):
    assert six.predict([]).mean.shape == (0,)


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda r: pickle.loads(pickle.dumps(r))])
def test_a_copy_has_every_digit(six, clone):
    for result in (six, six.given(kernel=["M32", "L"])):
        twin = clone(result)
        assert twin.to_dict() == result.to_dict()
        assert twin.predict([0]).mean == result.predict([0]).mean


def test_a_prediction_pickles_and_outlives_its_result(six):
    prediction = six.given(kernel="SE").predict([0, 1])
    gc.collect()
    twin = pickle.loads(pickle.dumps(prediction))
    assert twin.quantile(0.3).tolist() == prediction.quantile(0.3).tolist()


@pytest.mark.parametrize("limit", [dict(max_calls=1e3), dict(max_seconds=0.05)])
def test_a_run_that_is_cut_short_says_so(limit):
    result = nestgp.fit(*hubble.table("bao"), **hubble.SIX, precision=1e-3, live_points=5000,
                        **limit)
    assert not result.converged and result.warnings


def test_a_drawn_seed_repeats_the_fit():
    first = nestgp.fit(X, Y, YERR, kernels="M32")
    assert nestgp.fit(X, Y, YERR, kernels="M32", seed=first.seed).log_evidence == first.log_evidence


def test_resolved_models_carry_their_priors_to_other_data():
    first = nestgp.fit(X, Y, YERR, kernels="M32", seed=1)
    second = nestgp.fit(3 * X, 2 * Y, YERR, **first.resolved_models, seed=1)
    assert second.parameter("M32_length").prior == first.parameter("M32_length").prior
