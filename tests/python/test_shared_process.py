"""Series that share a process, against a dense construction in numpy."""
import numpy as np
import pytest
from scipy import linalg, special

import nestgp
import reference
from nestgp import GaussianProcess, Series

PI = np.pi


def stationary(shape):
    """∂ᵃ/∂xᵃ ∂ᵇ/∂x′ᵇ of a shape that is analytic in δ ≥ 0, by Cauchy's integral on a circle."""
    def kernel(x, other, a, b):
        lag, n = np.subtract.outer(x, other), a + b
        circle = 0.2 * np.exp(2j * PI * np.arange(40) / 40)
        along = special.factorial(n) * (shape(np.abs(lag)[..., None] + circle) / circle**n).mean(-1)
        return along.real * np.where(lag >= 0, 1, -1) ** n * (-1) ** b
    return kernel


def half_matern(*coefficients):
    rate = np.sqrt(2 * len(coefficients) - 1) / 2
    return stationary(lambda d: np.polyval(coefficients[::-1], rate * d) * np.exp(-rate * d))


def oscillator(d, period, quality):
    omega, eta = 2 * PI / period, np.sqrt(1 - 1 / (4 * quality**2))
    return np.exp(-omega * d / (2 * quality)) * (
        np.cos(eta * omega * d) + np.sin(eta * omega * d) / (2 * eta * quality))


def ringing(d, period, quality):
    return oscillator(d, period * np.sqrt(1 - 1 / (4 * quality**2)), quality)


def matern(x, other, a, b, nu=1.8):
    """With gᵥ = sᵛ Kᵥ(s), the derivative of gᵥ is −s gᵥ₋₁."""
    rate, lag = np.sqrt(2 * nu) / 2, np.subtract.outer(x, other)
    s = np.maximum(rate * np.abs(lag), 1e-30)
    scale = 2 ** (1 - nu) / special.gamma(nu)
    g = [scale * s ** (nu - n) * special.kv(nu - n, s) for n in range(3)]
    along = [g[0], -rate * s * g[1] * np.sign(lag), rate**2 * (s * s * g[2] - g[1])][a + b]
    return along * (-1) ** b


def powers(*weights):
    """Σ wₙ (x x′)ⁿ."""
    def kernel(x, other, a, b):
        terms = [np.polynomial.Polynomial.basis(n) for n in range(len(weights))]
        return sum(w * np.outer(p.deriv(a)(x), p.deriv(b)(other)) for w, p in zip(weights, terms))
    return kernel


KERNELS = {
    "E(length=2)": half_matern(1),
    "M32(length=2)": half_matern(1, 1),
    "M52(length=2)": half_matern(1, 1, 1 / 3),
    "M72(length=2)": half_matern(1, 1, 2 / 5, 1 / 15),
    "M92(length=2)": half_matern(1, 1, 3 / 7, 2 / 21, 1 / 105),
    "Matern(length=2, nu=1.8)": matern,
    "SE(length=2)": stationary(lambda d: np.exp(-d * d / 8)),
    "RQ(length=2, alpha=1.5)": stationary(lambda d: (1 + d * d / 12) ** -1.5),
    "ESS(gamma=0.8, period=4)": stationary(lambda d: np.exp(-0.8 * np.sin(PI * d / 4) ** 2)),
    "Cos(period=4)": stationary(lambda d: np.cos(PI * d / 2)),
    "SHO(period=4, quality=3)": stationary(lambda d: oscillator(d, 4, 3)),
    "QP(length=5, gamma=0.8, period=4)": stationary(
        lambda d: np.exp(-d * d / 50 - 0.8 * np.sin(PI * d / 4) ** 2)),
    "Rotation(period=4, q0=1, dq=2, fraction=0.25)": stationary(
        lambda d: 0.8 * ringing(d, 4, 3.5) + 0.2 * ringing(d, 2, 1.5)),
    "L(offset=2, slope=0.5, origin=0)": powers(4, 0.25),
    "Poly(length=5, degree=2, origin=0)": powers(1, 2 / 25, 1 / 625),
    "none": powers(0),
    "M32(amplitude=3, length=2) + Cos(0.5, 4)": lambda *at: (
        9 * KERNELS["M32(length=2)"](*at) + 0.25 * KERNELS["Cos(period=4)"](*at)),
    "M32(length=2) * Cos(period=4)": stationary(
        lambda d: (1 + 0.75**0.5 * d) * np.exp(-0.75**0.5 * d) * np.cos(PI * d / 2)),
}
OWN = {"none": "none", "M52(0.5, 2)": "M52(length=2)", "SE(0.5, 2)": "SE(length=2)"}


class Case:
    """Three random series, and their joint covariance by the formula of Rajpaul et al. (2015)."""

    def __init__(self, kernel, seed):
        random = np.random.default_rng(seed)
        self.kernel, self.series, self.values, self.parts = kernel, {}, {}, {}
        common, delays = random.uniform(0, 12, 11), ("0", "1.5", "uniform(-4, 4)")
        for name in "abc":
            x = common if seed % 2 else random.uniform(0, 12, random.integers(1, 14))
            y, yerr = random.normal(size=len(x)), random.uniform(0.2, 0.5, len(x))
            groups = random.choice(["p", "q"], len(x)) if name == "b" else np.full(len(x), "p")
            slope = not kernel.startswith("E(") and seed % 3 > 0 and random.random() < 0.7
            delay = random.choice(delays[:1 + seed // 2 % 3])
            own = random.choice(list(OWN)[:1 + seed // 6 % 3])
            part = {
                "gain": 0 if slope and name == "c" else random.normal(), "level": random.normal(),
                "derivative": random.normal() * slope, "own": own, "groups": groups, "x": x, "y": y,
                "delay": random.uniform(-4, 4) if "(" in delay else float(delay), "yerr": yerr}
            part["noise"] = yerr**2 + np.where(groups == "p", 0.3, 0.1) ** 2
            self.parts[name] = part
            sigmas = ", ".join(f"{g}={0.3 if g == 'p' else 0.1}" for g in np.unique(groups))
            self.series[name] = Series(
                x, y, yerr, groups=groups, kernels=own, noises=f"jitter(sigma=[{sigmas}])",
                means="constant(level=shared)", responses=(
                    f"follows(gain={'free' if part['gain'] else 0}, "
                    f"derivative={'free' if slope else 0}, delay={delay})"))
            self.values.update({f"{name}_follows_{key}": part[key]
                                for key in ("gain", "derivative", "delay")})
            self.values[f"{name}_constant_level"] = part["level"]
        self.residuals = np.concatenate([p["y"] - p["level"] for p in self.parts.values()])
        self.covariance = np.vstack([self.with_data(n, p["x"]) for n, p in self.parts.items()])
        self.covariance += np.diag(np.concatenate([p["noise"] for p in self.parts.values()]))

    def between(self, left, x, right, other, order=0, other_order=0):
        a, b = self.parts[left], self.parts[right]
        total = 0.25 * (left == right) * KERNELS[OWN[a["own"]]](x, other, order, other_order)
        for i, first in enumerate([a["gain"], a["derivative"]]):
            for j, second in enumerate([b["gain"], b["derivative"]]):
                if first and second:
                    total += first * second * KERNELS[self.kernel](
                        x - a["delay"], other - b["delay"], order + i, other_order + j)
        return total

    def with_data(self, name, x, order=0):
        return np.hstack([self.between(name, x, n, p["x"], order) for n, p in self.parts.items()])

    def model(self, solver="auto"):
        gp = GaussianProcess(series=self.series, kernel=self.kernel, solver=solver)
        return gp, np.array([self.values[name] for name in gp.parameter_names])


@pytest.mark.parametrize("kernel", KERNELS)
def test_the_likelihood_is_the_dense_one_for_every_response_and_delay(kernel):
    for seed in range(18):
        case = Case(kernel, seed)
        expected = reference.log_likelihood(case.covariance, case.residuals)
        for solver in ("auto", "dense"):
            gp, theta = case.model(solver)
            assert gp.log_likelihood(theta) == pytest.approx(expected, rel=1e-8), (seed, solver)
            # Other delays in the neighbouring lanes give other orders of the points.
            batch = gp.prior_transform(np.random.default_rng(seed).random((5, len(theta))))
            batch[2] = theta
            assert gp.log_likelihood(batch)[2] == gp.log_likelihood(theta)


@pytest.mark.parametrize("kernel", ["M72(length=2)", "SE(length=2)", "Cos(period=4)"])
@pytest.mark.parametrize("seed", [1, 4, 11, 17])
def test_each_series_is_predicted_from_the_data_of_all(kernel, seed):
    case, at = Case(kernel, seed), np.array([7.0, -1.0, 3.3])
    gp, theta = case.model()
    inverse, start = linalg.inv(case.covariance), 0
    for name, part in case.parts.items():
        for order in (0, 1):
            cross = case.with_data(name, at, order)
            found = gp.series[name].predict(theta, at, covariance=True, derivative=order)
            mean = cross @ inverse @ case.residuals + part["level"] * (order == 0)
            covariance = case.between(name, at, name, at, order, order) - cross @ inverse @ cross.T
            np.testing.assert_allclose(found.mean, mean, atol=1e-8)
            np.testing.assert_allclose(found.covariance, covariance, atol=1e-8)
        draws = gp.series[name].sample_functions(theta, at, 4000, derivative=1)
        assert np.all(np.abs(draws.mean(0) - mean) <= 5 * np.sqrt(np.diag(covariance) / 4000))
        rows = slice(start, start := start + len(part["x"]))
        mean, std = gp.series[name].leave_one_out(theta)
        variance = 1 / np.diag(inverse)[rows]
        np.testing.assert_allclose(std**2, variance, rtol=1e-8)
        np.testing.assert_allclose(
            mean, part["y"] - (inverse @ case.residuals)[rows] * variance, atol=1e-8)


def test_one_series_may_have_a_full_covariance_and_another_no_error_bars():
    x, y, _ = reference.wiggle(8)
    noise = 0.1 * np.exp(-np.abs(np.subtract.outer(x, x)))
    gp = GaussianProcess(kernel="M32(length=2)", series={
        "a": Series(x, y, covariance=noise, means="zero", responses="follows(2)"),
        "b": Series(x, -y, means="zero", noises="white(0.5)", responses="follows(-1, 0, 1)")})
    times, gains = np.r_[x, x - 1], np.repeat([2, -1], 8)
    covariance = np.outer(gains, gains) * reference.m32(times, times, 1, 2)
    expected = reference.log_likelihood(
        covariance + linalg.block_diag(noise, 0.25 * np.eye(8)), np.r_[y, -y])
    assert gp.log_likelihood([]) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("kernel", ["M52(length=2)", "SE(length=2)"])
def test_simulated_series_have_the_joint_covariance(kernel):
    x, other = np.array([1.0, 0.0]), np.array([2.5])
    series = {"a": Series(x, responses="follows(1, 2)"),
              "b": Series(other, yerr=0.5, responses="follows(-1, 0, 2)")}
    draws = [nestgp.simulate(series=series, kernel=kernel, seed=seed) for seed in range(500)]
    assert np.array_equal(draws[0].y, np.r_[draws[0].series["a"].y, draws[0].series["b"].y])
    times, weights = np.r_[x, other - 2], np.array([[1, 1, -1], [2, 2, 0]])
    expected = np.diag([0, 0, 0.25]) + sum(
        np.outer(weights[i], weights[j]) * KERNELS[kernel](times, times, i, j)
        for i in (0, 1) for j in (0, 1))
    errors = np.sqrt((np.outer(np.diag(expected), np.diag(expected)) + expected**2) / len(draws))
    assert np.all(np.abs(np.cov([draw.y for draw in draws], rowvar=False) - expected) < 4 * errors)


def test_responses_and_shared_kernels_are_weighed_by_their_evidence():
    x, y, yerr = reference.wiggle(8)
    z = 0.4 * np.cos(x) + 0.3 * y
    result = nestgp.fit(kernels=["M52(length=2)", "SE(length=2)"], seed=1, series={
        "a": Series(x, y, yerr, means="zero", noises="errors", responses="follows(1)"),
        "b": Series(x, z, yerr, means="zero", noises="errors",
                    responses=["follows(0.3)", "follows(0.3, uniform(0, 1))"])})

    def likelihood(kernel, b):
        weights, times = np.repeat([[1, 0.3], [0, b]], 8, axis=1), np.r_[x, x]
        covariance = np.diag(np.r_[yerr, yerr] ** 2) + sum(
            np.outer(weights[i], weights[j]) * KERNELS[kernel](times, times, i, j)
            for i in (0, 1) for j in (0, 1))
        return np.exp(reference.log_likelihood(covariance, np.r_[y, z]))

    nodes, weights = np.polynomial.legendre.leggauss(30)
    evidence = np.array([
        [likelihood(k, 0), weights @ [likelihood(k, b) for b in (nodes + 1) / 2] / 2]
        for k in ("M52(length=2)", "SE(length=2)")])
    share, view = evidence / evidence.sum(), result.series["b"]
    for found, expected in [
        (result.log_evidence, np.log(evidence.mean())),
        (result.kernel_probabilities["SE"], share[1].sum()),
        (view.response_probabilities["follows2"], share[:, 1].sum()),
        (view.given(response="follows").log_evidence, np.log(evidence[:, 0].mean())),
        (view.reweight(responses={"follows": 3}).log_evidence,
         np.log(evidence.mean(0) @ [.75, .25])),
    ]:
        assert abs(found.value - expected) < 4 * found.error + 1e-9


def test_a_delay_is_found_among_its_seasonal_aliases():
    random = np.random.default_rng(3)
    x = np.concatenate([year * 100 + random.uniform(0, 60, 25) for year in range(3)])
    kernel = "M32(length=3)"

    def series(delay, y=(None, None)):
        responses = ["follows(1)", f"follows(1, 0, {delay})"]
        return {name: Series(x, values, 0.1, means="zero", noises="errors", responses=response)
                for name, values, response in zip("ab", y, responses)}

    data = nestgp.simulate(series=series(87.3), kernel=kernel, seed=1).series
    observed = series("uniform(-150, 150)", [data["a"].y, data["b"].y])
    grid = np.linspace(-150, 150, 30001)
    curve = GaussianProcess(series=observed, kernel=kernel).log_likelihood(grid[:, None])
    result = nestgp.fit(series=observed, kernels=kernel, seed=1)
    truth = special.logsumexp(curve) - np.log(len(grid))
    assert abs(result.log_evidence.value - truth) < 4 * result.log_evidence.error
    delay = result.parameter("b_follows_delay")
    assert abs(delay.median - 87.3) < 4 * delay.std < 1


def test_series_with_the_same_priors_do_not_change_places():
    x, y, yerr = reference.wiggle(8)
    z = 0.5 * y - 2
    options = dict(means="constant(normal(0, 3))", noises="errors",
                   responses="follows(uniform(0.2, 2))")
    result = nestgp.fit(kernels="M32(length=2)", seed=1, series={
        "a": Series(x, y + 2, yerr, **options), "b": Series(x, z, yerr, **options)})

    process = KERNELS["M32(length=2)"](np.r_[x, x], np.r_[x, x], 0, 0)
    rest = np.diag(np.r_[yerr, yerr] ** 2) + np.kron(9 * np.eye(2), np.ones((8, 8)))
    nodes, weights = np.polynomial.legendre.leggauss(60)
    gains = 1.1 + 0.9 * nodes
    posterior = np.outer(weights, weights) / 4 * np.exp([
        [reference.log_likelihood(np.kron(np.outer([a, b], [a, b]), np.ones((8, 8))) * process
                                  + rest, np.r_[y + 2, z]) for b in gains] for a in gains])
    assert abs(result.log_evidence.value - np.log(posterior.sum())) < 4 * result.log_evidence.error
    for name, marginal in zip("ab", [posterior.sum(1), posterior.sum(0)]):
        gain = result.parameter(f"{name}_follows_gain")
        assert gain.mean == pytest.approx(np.average(gains, weights=marginal), abs=0.1 * gain.std)


def test_the_orbits_of_a_series_that_follows_a_process_count_both_labellings():
    x = np.random.default_rng(2).uniform(0, 40, 30)
    orbit = "keplerian({}, 0, {}, 0)"
    free = orbit.format("uniform(3, 9)", 2)

    def series(mean, y=(None, None)):
        return {"index": Series(x, y[0], 0.3, means="zero", noises="errors",
                                responses="follows(2)"),
                "rv": Series(x, y[1], 1.0, means=mean, noises="errors", responses="follows(1, 2)")}

    kernel = "M52(length=2)"
    data = nestgp.simulate(series=series(f"{orbit.format(4, 2)} + {orbit.format(7, 2)}"),
                           kernel=kernel, seed=1).series
    y = [data["index"].y, data["rv"].y]
    result = nestgp.fit(series=series(f"{free} + {free}", y), kernels=kernel, seed=1)

    weights, times = np.repeat([[2, 1], [0, 2]], 30, axis=1), np.r_[x, x]
    covariance = np.diag(np.repeat([0.09, 1], 30)) + sum(
        np.outer(weights[i], weights[j]) * KERNELS[kernel](times, times, i, j)
        for i in (0, 1) for j in (0, 1))
    periods = np.linspace(3, 9, 1500)
    waves = np.c_[np.zeros((1500, 30)), -2 * np.sin(2 * PI * x / periods[:, None])]
    along = waves @ linalg.solve(covariance, np.concatenate(y))
    overlap = waves @ linalg.solve(covariance, waves.T)
    alone = along - np.diag(overlap) / 2
    gain = np.exp(alone[:, None] + alone - overlap)
    truth = reference.log_likelihood(covariance, np.concatenate(y)) + np.log(gain.mean())
    assert abs(result.log_evidence.value - truth) < 4 * result.log_evidence.error
    for name, pick in [("keplerian", np.minimum), ("keplerian2", np.maximum)]:
        found = result.parameter(f"rv_{name}_period")
        expected = np.average(pick.outer(periods, periods), weights=gain)
        assert found.mean == pytest.approx(expected, abs=0.1 * found.std)


def test_a_series_that_follows_a_process_is_searched_blind():
    x = np.random.default_rng(4).uniform(0, 80, 50)

    def series(mean, y=(None, None)):
        return {"index": Series(x, y[0], 0.3, noises="errors", means="zero",
                                responses="follows(4)"),
                "rv": Series(x, y[1], 1.0, noises="errors", means=mean, responses="follows(4, 6)")}

    data = nestgp.simulate(series=series("keplerian(3.7, 0, 4, 0) + keplerian(11.3, 2, 3, 0)"),
                           kernel="M52(length=6)", seed=3).series
    search = "keplerian(up_to=2, period=loguniform(1.5, 100), eccentricity=0)"
    result = nestgp.fit(series=series(search, [data["index"].y, data["rv"].y]),
                        kernels="M52(length=6)", seed=1)
    signals = result.series["rv"].signals[:2]
    assert sorted(s.period.median for s in signals) == pytest.approx([3.7, 11.3], rel=0.02)
    assert min(s.probability.value for s in signals) > 0.99
