"""nestgp as a scikit-learn estimator."""
from __future__ import annotations

import numbers
from typing import Any

import numpy as np

from ._components import Kernels, Means, Noises, Parameters
from ._fit import fit
from ._types import Array, Numbers

try:
    from sklearn.base import BaseEstimator, RegressorMixin
    from sklearn.utils import check_random_state, validation
except ModuleNotFoundError as error:
    raise ImportError("nestgp.sklearn needs scikit-learn: pip install scikit-learn") from error

__all__ = ["Regressor"]


class Regressor(RegressorMixin, BaseEstimator):
    """Gaussian-process regression, marginalised over kernels, means, noises and their parameters.

    The parameters are those of `nestgp.fit`, but for two that have scikit-learn's names.

    Parameters:
        random_state: The seed, a RandomState to draw one from, or None.
        n_jobs: The threads. None is one, as elsewhere in scikit-learn, and -1 one for each core.

    Attributes:
        result_: The `nestgp.Result` of the fit.
        n_features_in_, feature_names_in_: As for every estimator.
    """

    def __init__(
        self, kernels: Kernels = None, means: Means = None, noises: Noises = None, *,
        priors: str | None = None, precision: float | None = None, live_points: int | None = None,
        max_seconds: float | None = None, max_calls: int | None = None, random_state: Any = None,
        n_jobs: int | None = None, parameters: Parameters = None,
    ) -> None:
        self.kernels, self.means, self.noises, self.priors = kernels, means, noises, priors
        self.precision, self.live_points = precision, live_points
        self.max_seconds, self.max_calls = max_seconds, max_calls
        self.random_state, self.n_jobs, self.parameters = random_state, n_jobs, parameters

    def fit(self, X: Numbers, y: Numbers, yerr: Numbers = None) -> Regressor:
        """Fits y of shape (n,), with its error bars if it has any, at X of shape (n, d)."""
        from joblib import effective_n_jobs

        X, y = self._validate(X, y, y_numeric=True)
        self.result_ = fit(
            X, y, yerr, kernels=self.kernels, means=self.means, noises=self.noises,
            priors=self.priors, precision=self.precision, live_points=self.live_points,
            max_seconds=self.max_seconds, max_calls=self.max_calls, seed=_seed(self.random_state),
            parameters=self.parameters, threads=effective_n_jobs(self.n_jobs), progress=False)
        return self

    def predict(self, X: Numbers, return_std: bool = False, return_cov: bool = False) -> Any:
        """The mean of the latent function; or that with its standard deviation or covariance."""
        if return_std and return_cov:
            raise ValueError("Ask for return_std or return_cov, not both.")
        places = self._places(X)
        prediction = self.result_.predict(places, covariance=bool(return_cov))
        if return_std or return_cov:
            return prediction.mean, prediction.std if return_std else prediction.covariance
        return prediction.mean

    def sample_y(self, X: Numbers, n_samples: int = 1, random_state: Any = 0) -> Array:
        """Draws of the latent function, of shape (places, n_samples)."""
        places = self._places(X)
        return self.result_.sample_functions(places, n_samples, seed=_seed(random_state)).T

    def _places(self, X: Numbers) -> Array:
        validation.check_is_fitted(self, "result_")
        return self._validate(X, reset=False)

    def _validate(self, *data: Any, **options: Any) -> Any:
        # The method became a function in scikit-learn 1.6.
        validate = getattr(validation, "validate_data", None) or type(self)._validate_data
        return validate(self, *data, dtype=np.float64, **options)


def _seed(random_state: Any) -> int:
    if isinstance(random_state, numbers.Integral):
        return int(random_state)
    return int(check_random_state(random_state).randint(2**31 - 1))
