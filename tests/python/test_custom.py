"""Users' own means, kernels and likelihoods."""
import gc
import pickle

import numpy as np
import pytest
from scipy import stats

import nestgp
import reference
from hubble import assert_agrees
from nestgp import Normal, Uniform, kernels, means

X, Y, YERR = reference.wiggle()


def wave(x, height, phase):
    return height * np.sin(x + phase)


def bump(lags, amplitude, length):
    return amplitude**2 * np.exp(-0.5 * (lags / length) ** 2)


def fit_wave(**options):
    mean = means.Custom(wave, height=Normal(0, 2), phase=0)
    return nestgp.fit(X, Y, YERR, kernels="none", means=mean, noises="errors", seed=1, **options)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_custom_mean_has_the_evidence_of_its_linear_model(threads):
    result = fit_wave(threads=threads)
    gc.collect()
    covariance = 4 * np.outer(np.sin(X), np.sin(X)) + np.diag(YERR**2)
    assert_agrees(result.log_evidence, reference.log_likelihood(covariance, Y))
    height = result.parameter("wave_height")
    assert result.predict([np.pi / 2]).mean[0] == pytest.approx(height.mean, abs=0.1 * height.std)


def test_custom_kernels_add_to_others_and_are_known_by_name():
    own = kernels.Custom(bump, amplitude=Uniform(0, 5), length=2)
    covariance = reference.se(X, X, 3, 2) + reference.m32(X, X, 1, 1) + np.diag(YERR**2)
    for gp in (nestgp.GaussianProcess(X, Y, YERR, own + "M32(1, 1)", "zero"),
               nestgp.GaussianProcess(X, Y, YERR, "bump + M32(1, 1)", "zero", components=[own])):
        assert gp.log_likelihood([3]) == pytest.approx(reference.log_likelihood(covariance, Y))
        assert pickle.loads(pickle.dumps(gp)).log_likelihood([3]) == gp.log_likelihood([3])


def test_a_custom_mean_gets_rows_of_several_dimensions():
    plane = means.Custom(lambda x, tilt: x[:, 0] + tilt * x[:, 1], tilt=Uniform(0, 5))
    gp = nestgp.GaussianProcess(np.c_[X, X**2], Y, YERR, "none", plane)
    assert gp.mean_function([2], [[1, 10], [3, 20]]).tolist() == [21, 43]


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("where", ["kernel", "mean", "likelihood"])
def test_an_exception_comes_back_as_itself(where, threads):
    exception = LookupError("mine")

    def broken(*_, **__):
        raise exception

    with pytest.raises(LookupError) as caught:
        if where == "likelihood":
            nestgp.sample(broken, 2, threads=threads)
        else:
            custom = getattr(nestgp, f"{where}s").Custom(broken, size=Uniform(0, 1))
            nestgp.fit(X, Y, YERR, threads=threads, **{f"{where}s": custom})
    assert caught.value is exception and caught.traceback[-1].name == "broken"


@pytest.mark.parametrize("returned", [None, np.ones(7), "text"])
def test_a_wrong_return_value_is_refused(returned):
    with pytest.raises(ValueError, match="^odd must return"):
        nestgp.fit(X, Y, YERR, means=means.Custom(lambda x: returned, name="odd"))


def test_a_saved_run_asks_for_its_component_only_to_predict(tmp_path):
    result = fit_wave(output=tmp_path / "run")
    bare = nestgp.load(tmp_path / "run")
    assert bare.parameter("wave_height").mean == result.parameter("wave_height").mean
    with pytest.raises(ValueError, match="wave"):
        bare.predict([1])
    whole = nestgp.load(tmp_path / "run", [means.Custom(wave, height=Normal(0, 2), phase=0)])
    for twin in (whole, pickle.loads(pickle.dumps(result))):
        assert twin.predict([1]).mean == result.predict([1]).mean


@pytest.mark.parametrize("vectorized", [False, True])
def test_the_sampler_alone_integrates_a_gaussian(vectorized):
    def log_likelihood(theta):
        return -0.5 * np.sum((theta - [1, 2]) ** 2, axis=-1) - np.log(2 * np.pi)

    run = nestgp.sample(log_likelihood, [Uniform(-10, 10), "normal(0, 3)"], vectorized=vectorized)
    assert_agrees(run.log_evidence, stats.norm.logpdf(2, 0, np.sqrt(10)) - np.log(20))
    assert run.converged and run.weights @ run.samples == pytest.approx([1, 1.8], abs=0.15)
    np.testing.assert_allclose(run.log_likelihoods, log_likelihood(run.samples))
