"""nestgp.sklearn.Regressor."""
import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Matern
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import hubble
import nestgp
from nestgp.sklearn import Regressor


# The checks fit up to 200 points in 10 dimensions, so the runs are cut short.
@parametrize_with_checks([Regressor(["SE", "L"], max_calls=1000)])
def test_scikit_learns_check_passes(estimator, check):
    check(estimator)


def test_a_fixed_model_predicts_as_scikit_learns_own_process():
    random = np.random.default_rng(0)
    X, y, new = random.normal(size=(20, 2)), random.normal(size=20), random.normal(size=(5, 2))
    ours = Regressor("M32(amplitude=1, length=2)", "zero", "errors").fit(X, y, yerr=0.3)
    theirs = GaussianProcessRegressor(Matern(2, nu=1.5), alpha=0.09, optimizer=None).fit(X, y)
    for option in ("return_std", "return_cov"):
        for got, expected in zip(*(model.predict(new, **{option: True})
                                   for model in (ours, theirs))):
            assert got == pytest.approx(expected)
    mean, std = theirs.predict(new, return_std=True)
    draws = ours.sample_y(new, 2500)
    assert np.all(abs(draws.mean(axis=1) - mean) < 4 * std / 50)
    with pytest.raises(ValueError, match="not both"):
        ours.predict(new, return_std=True, return_cov=True)


def test_a_pipeline_passes_error_bars_on_and_predicts_held_out_data():
    """The noise is 2% of the variance, so R² can reach 0.98."""
    random = np.random.default_rng(0)
    X = random.uniform(0, 10, (45, 1))
    y = np.sin(X[:, 0]) + 0.1 * random.normal(size=45)
    regressor = Regressor(["M32", "L"], precision=0.2, random_state=1)
    pipeline = make_pipeline(StandardScaler(), regressor)
    assert cross_val_score(pipeline, X, y, cv=3).mean() > 0.9
    pipeline.fit(X, y, regressor__yerr=np.full(45, 0.1))
    assert list(pipeline[-1].result_.noise_probabilities) == ["errors", "scaled"]


def test_the_defaults_are_those_of_fit():
    z, H, sigma = hubble.table("bao")
    result = Regressor(random_state=3, n_jobs=-1).fit(z[:, None], H, sigma).result_
    assert result.log_evidence == nestgp.fit(z, H, sigma, seed=3).log_evidence
