"""The two evidence problems: as options of a fit, and as lean numpy likelihoods for the peers."""
from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

import nestgp
from measuring import ROOT, peer, require_same
from rows.transit import batman_parameters

Likelihood = Callable[[np.ndarray], float]


@dataclass(frozen=True)
class Job:
    """Models of equal weight. Each likelihood takes a point of a unit cube of the same size."""

    data: tuple[Any, ...]
    options: dict[str, Any]
    dimensions: int
    likelihoods: list[Likelihood]

    def fit(self, **options: Any) -> nestgp.Result:
        return nestgp.fit(*self.data, **self.options, progress=False, **{"threads": 1, **options})

    def joint(self, cube: np.ndarray) -> float:
        """All the models in one likelihood: the first coordinate chooses."""
        count = len(self.likelihoods)
        return self.likelihoods[min(int(cube[0] * count), count - 1)](cube[1:])

    def checked(self) -> Job:
        cube = np.linspace(0.4, 0.6, self.dimensions)
        for kernel, likelihood in zip(self.options["kernels"], self.likelihoods):
            gp = nestgp.GaussianProcess(
                *self.data, kernel=kernel, mean=self.options["means"][0],
                noise=self.options["noises"][0])
            require_same(gp.log_likelihood(gp.prior_transform(cube)), likelihood(cube), rtol=1e-5)
        return self


def gaussian() -> Callable[[np.ndarray, np.ndarray, Any], float]:
    """ln N(residuals | 0, matrix + diag(variances)), which overwrites the matrix."""
    dpotrf, dtrsv = peer("scipy.linalg.lapack").dpotrf, peer("scipy.linalg.blas").dtrsv

    def density(residuals: np.ndarray, matrix: np.ndarray, variances: Any) -> float:
        diagonal = matrix.reshape(-1)[::len(matrix) + 1]
        diagonal += variances
        if dpotrf(matrix.T, 1, 0, 1)[1]:  # lower, no cleaning, in place
            return -1e20
        z = dtrsv(matrix.T, residuals, 1, 0, 1)
        return float(-0.5 * z.dot(z) - np.log(diagonal).sum() - 0.9189385332046727 * len(z))
    return density


def six() -> Job:
    """Six kernels on the BAO table."""
    x, y, errors = data = tuple(nestgp.read_table(ROOT / "examples/hubble/bao.csv"))
    lags, products, variances = abs(np.subtract.outer(x, x)), np.outer(x, x), errors ** 2
    squares, density = -0.5 * lags ** 2, gaussian()

    def matern(*coefficients: float) -> Likelihood:
        rate = math.sqrt(2 * len(coefficients) - 1) / 20

        def likelihood(cube: np.ndarray) -> float:
            r, power = lags * (-rate / cube[1]), (500 * cube[0]) ** 2
            polynomial = power * coefficients[0]
            for coefficient in coefficients[1:]:
                polynomial = polynomial * r + power * coefficient
            return density(y, polynomial * np.exp(r), variances)
        return likelihood

    kernels = [f"{name}(uniform(0, 500), uniform(0, 20))" for name in "E M32 M52 M72 SE".split()]
    kernels.append("L(uniform(0, 500), uniform(0, 500), origin=0)")
    return Job(data, dict(kernels=kernels, means=["zero"], noises=["errors"]), 2, [
        matern(1), matern(-1, 1), matern(1 / 3, -1, 1), matern(-1 / 15, 2 / 5, -1, 1),
        lambda u: density(y, (500 * u[0]) ** 2 * np.exp(squares * (20 * u[1]) ** -2), variances),
        lambda u: density(y, (500 * u[0]) ** 2 + (500 * u[1]) ** 2 * products, variances),
    ]).checked()


def transit() -> Job:
    """The paper's transit at N = 75, with M32, white noise and the paper's priors."""
    times = np.linspace(-0.2, 0.2, 75)
    flux = nestgp.simulate(
        times, kernel="M32(0.002, 0.02)", mean="transit(1, 0, 0.12, 0.1, 0.1, 0.25, 0.3, 1)",
        noise="white(0.001)", seed=1).y
    most = math.sqrt(np.ptp(flux) / 2)
    bounds = [(0, most), (0, 0.4), (-0.1, 0.1), (0.1, 0.14), (0, 0.2), (0.05, 0.15), (0, 1), (0, 1),
              (0.9, 1.1), (0, most)]
    priors = [f"uniform({low}, {high})" for low, high in bounds]
    lows, widths = np.array(bounds)[:, 0], np.ptp(bounds, axis=1)
    model = peer("batman").TransitModel(batman_parameters([0.12, 0.1, 0.1, 0.3, 0.3]), times)

    # On an even cadence the matrix has only one distinct row.
    lags, steps = math.sqrt(3) * (times - times[0]), np.arange(len(times))
    places, density = abs(np.subtract.outer(steps, steps)), gaussian()

    def likelihood(cube: np.ndarray) -> float:
        amplitude, length, t0, *shape, baseline, sigma = (lows + widths * cube).tolist()
        orbit, r = batman_parameters(shape), lags / length
        orbit.t0 = t0
        row = amplitude ** 2 * (1 + r) * np.exp(-r)
        return density(flux - baseline * model.light_curve(orbit), row.take(places), sigma ** 2)

    return Job((times, flux, None), dict(
        kernels=[f"M32({priors[0]}, {priors[1]})"], means=[f"transit(1, {', '.join(priors[2:9])})"],
        noises=[f"white({priors[9]})"]), 10, [likelihood]).checked()
