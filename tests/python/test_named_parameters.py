"""Named parameters reach the library through every door of the package."""
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import integrate, stats

import nestgp

X = np.arange(6.0)
Y = np.array([0.2, 0.9, 1.1, 1.3, -0.4, 2.4])
MODELS = {"kernels": "none", "means": "constant(level=A)", "noises": "white(sigma=A)"}
DECLARED = {"A": nestgp.Uniform(0.3, 3)}


def log_likelihood(a):
    return stats.norm.logpdf(Y, a, a).sum()


def assert_evidence(result):
    truth = np.log(integrate.quad(lambda a: np.exp(log_likelihood(a)), 0.3, 3)[0] / 2.7)
    assert abs(result.log_evidence.value - truth) < 4 * result.log_evidence.error


def test_fits_here_on_an_executor_and_in_a_survey_give_the_quadrature():
    assert_evidence(nestgp.fit(X, Y, **MODELS, parameters=DECLARED, seed=1))
    with ThreadPoolExecutor(1) as pool:
        assert_evidence(nestgp.fit(X, Y, **MODELS, parameters=DECLARED, seed=2, executor=pool))
    survey = nestgp.fit_many([(X, Y), {"x": X, "y": Y, "parameters": {"A": 1}}], **MODELS,
                             parameters=DECLARED)
    assert_evidence(survey[0])
    assert survey[1].log_evidence.value == pytest.approx(log_likelihood(1))


def test_the_resolved_models_carry_the_names_to_the_fits_of_a_tension():
    joint = nestgp.fit(X, Y, **MODELS, parameters=DECLARED, seed=1)
    assert joint.resolved_models["parameters"] == {"A": "uniform(0.3, 3)"}
    a, b = (nestgp.fit(X[i::2], Y[i::2], **joint.resolved_models, seed=2) for i in (0, 1))
    assert np.isfinite(nestgp.tension(a, b, joint).log_ratio.value)
    other = nestgp.fit(X[::2], Y[::2], **MODELS, parameters={"A": "uniform(0.3, 4)"}, seed=2)
    with pytest.raises(ValueError, match="the prior of A"):
        nestgp.tension(other, b, joint)


def test_a_process_and_a_simulation_take_names():
    gp = nestgp.GaussianProcess(X, Y, kernel="none", mean=nestgp.means.Constant(level="A"),
                                noise="white(A)", parameters=DECLARED)
    assert gp.parameter_names == ["A"]
    copy = pickle.loads(pickle.dumps(gp))
    assert copy.log_likelihood([1.2]) == pytest.approx(log_likelihood(1.2))
    data = nestgp.simulate(X, mean="linear(A, A, 0)", parameters={"A": np.float64(2)})
    assert data.parameters["A"] == 2 and data.y.tolist() == (2 + 2 * X).tolist()


def test_the_estimator_takes_names():
    regressor = pytest.importorskip("nestgp.sklearn").Regressor
    assert_evidence(regressor(**MODELS, parameters=DECLARED, random_state=1)
                    .fit(X[:, None], Y).result_)


@pytest.mark.parametrize("parameters, words", [
    (["A"], "parameters must map"), ({1: 2}, "parameters must map"), ({"A": None}, "parameter A"),
    ({"A": [1, 2]}, "prior of A"), ({"A": float("nan")}, "prior of A"), ({"A": 1, "B": 2}, "'B'")])
def test_a_bad_declaration_is_refused_by_name(parameters, words):
    with pytest.raises(ValueError, match=words):
        nestgp.fit(X, Y, **MODELS, parameters=parameters)
