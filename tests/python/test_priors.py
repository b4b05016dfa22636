"""Priors against scipy's distributions, as typed objects and through whole fits."""
import inspect
import pickle

import numpy as np
import pytest
from scipy import integrate, stats

import nestgp
from nestgp import Beta, ModifiedJeffreys, Rayleigh, kernels, means, noises
from nestgp._native import call

# Each with scipy's distribution, and the share of that below the prior's upper bound.
CASES = [
    (ModifiedJeffreys(0.1, 9.9), stats.loguniform(0.1, 10, loc=-0.1), 1),
    (Rayleigh(0.2, 0.5), stats.rayleigh(scale=0.2), stats.rayleigh.cdf(2.5)),
    (Beta(0.867, 3.03), stats.beta(0.867, 3.03), 1),
    (Beta(250, 1.5), stats.beta(250, 1.5), 1)]
X, Y, YERR = [0, 1, 2], np.array([0.3, 0.5, 0.1]), 0.25


@pytest.mark.parametrize("prior, theirs, mass", CASES, ids=str)
def test_the_prior_transform_is_scipys_quantile(prior, theirs, mass):
    gp = nestgp.GaussianProcess(
        X, Y, YERR, kernel="none", mean=means.constant(prior), noise="errors")
    shares = np.concatenate([[1e-6], np.linspace(0.01, 0.99, 50), [1 - 1e-6]])
    ours = [gp.prior_transform([share])[0] for share in shares]
    assert ours == pytest.approx(theirs.ppf(mass * shares), rel=1e-9)
    assert pickle.loads(pickle.dumps(prior)) == prior


@pytest.mark.parametrize("prior, theirs, mass", CASES[:3], ids=str)
def test_the_evidence_is_that_of_a_quadrature(prior, theirs, mass):
    result = nestgp.fit(
        X, Y, YERR, kernels="none", means=means.constant(prior), noises="errors", seed=1)
    exact = integrate.quad(
        lambda level: stats.norm.pdf(Y, level, YERR).prod() * theirs.pdf(level) / mass,
        0, theirs.ppf(mass), points=[0.3])[0]
    value, error = result.log_evidence
    assert value == pytest.approx(np.log(exact), abs=4 * error)
    assert result.parameter("constant_level").prior == str(prior)


def test_every_prior_has_a_class_with_its_arguments_in_order():
    classes = {name.lower(): getattr(nestgp, name) for name in nestgp.priors.__all__}
    for name, family in call(None, "families").json()["priors"].items():
        typed, numbers = classes[name.replace("_", "")], range(len(family["arguments"]))
        assert list(inspect.signature(typed).parameters) == family["arguments"]
        assert str(typed(*numbers)) == f"{name}({', '.join(map(str, numbers))})"


@pytest.mark.parametrize("typed, text", [
    (kernels.QP(period="P", gamma="free"), "QP(gamma=free, period=P)"),
    (means.transit(q1=nestgp.Each("free"), t0="T0"), "transit(t0=T0, q1=each(free))"),
    (noises.jitter({"a": "s", "b": "free"}), 'jitter(sigma=["a"=s, "b"=free])')])
def test_a_name_or_free_stands_where_a_prior_does(typed, text):
    assert str(typed) == text
