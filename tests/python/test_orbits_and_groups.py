"""Transits on eccentric orbits, and arguments with a value for each group."""
import numpy as np
import pytest
from scipy import integrate, optimize

import nestgp
import reference
from nestgp import GaussianProcess

PERIOD, Q1, Q2 = 3.0, 0.49, 0.3


def orbit_radius(density):
    return np.cbrt(density * 6.6743e-8 * (PERIOD * 86400) ** 2 / (3 * np.pi))


def separation(t, a, b, e, omega):
    """From Kepler's equation, with conjunction at t = 0; infinite behind the star."""
    start = 2 * np.arctan(np.sqrt((1 - e) / (1 + e)) * np.tan((np.pi / 2 - omega) / 2))
    mean = start - e * np.sin(start) + 2 * np.pi * t / PERIOD
    anomaly = optimize.brentq(lambda x: x - e * np.sin(x) - mean, mean - 1, mean + 1, xtol=1e-15)
    angle = omega + 2 * np.arctan(np.sqrt((1 + e) / (1 - e)) * np.tan(anomaly / 2))
    cos_i = b * (1 + e * np.sin(omega)) / (a * (1 - e * e))
    z = a * (1 - e * np.cos(anomaly)) * np.hypot(np.cos(angle), np.sin(angle) * cos_i)
    return z if np.sin(angle) > 0 else np.inf


def hidden(z, r):
    """The share of the light behind the planet, summed over rings of the star."""
    u1, u2 = 2 * Q1**0.5 * Q2, Q1**0.5 * (1 - 2 * Q2)

    def ring(s):
        depth = 1 - np.sqrt(1 - s * s)
        arc = np.arccos(np.clip((s * s + z * z - r * r) / (2 * s * z), -1, 1))
        return (1 - u1 * depth - u2 * depth**2) * 2 * s * arc

    edges = np.clip([z - r, abs(z - r), z + r], 0, 1)
    total = sum(integrate.quad(ring, a, b, epsabs=1e-13)[0]
                for a, b in zip(edges, edges[1:]) if b > a)
    return total / (np.pi * (1 - u1 / 3 - u2 / 6))


def flux(x, **arguments):
    mean = nestgp.means.Transit(period=PERIOD, t0=0, q1=Q1, q2=Q2, baseline=1, **arguments)
    return nestgp.simulate(x, mean=mean).y


ORBITS = [(1.4, 0.3, 0.1, 0, 1), (1.4, 0.3, 0.1, 0.4, 0.7), (0.5, 0.8, 0.15, 0.6, -2.5),
          (5.0, 1.02, 0.1, 0.8, 3.0), (0.6, 0.0, 0.05, 0.3, -1.57), (0.3, 1.1005, 0.1, 0.5, 0.1)]


@pytest.mark.parametrize("density, b, r, e, omega", ORBITS)
def test_an_eccentric_diluted_transit_is_that_of_direct_integration(density, b, r, e, omega):
    x = np.r_[np.linspace(-0.15, 0.15, 40), np.linspace(-0.008, 0.008, 8), 1.5, 300.01]
    shape = {"impact": b, "radius_ratio": r, "eccentricity": e, "omega": omega}
    a = orbit_radius(density)
    expected = np.array([hidden(separation(t, a, b, e, omega), r) for t in x])
    assert expected.max() > 0
    found = flux(x, density=density, dilution=0.25, **shape)
    np.testing.assert_allclose(found, 1 - 0.75 * expected, rtol=0, atol=1e-9)
    if b < 1 + r:
        first, last = (optimize.brentq(
            lambda t: min(separation(t, a, b, e, omega), 99) - 1 - r, 0, end, xtol=1e-15)
            for end in (-0.2, 0.2))
        found = flux(x, duration=last - first, **shape)
        np.testing.assert_allclose(found, 1 - expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize("density, b, r, e, omega", ORBITS)
def test_an_exposure_averages_the_uneven_halves_of_a_transit(density, b, r, e, omega):
    shape = {"density": density, "impact": b, "radius_ratio": r, "eccentricity": e, "omega": omega}
    x, offsets = np.linspace(-0.12, 0.12, 13), (np.arange(8000) + 0.5) / 8000 - 0.5
    expected = flux(np.add.outer(x, 0.04 * offsets).ravel(), **shape).reshape(len(x), -1).mean(1)
    np.testing.assert_allclose(flux(x, exposure=0.04, **shape), expected, rtol=0, atol=2e-9)


def test_an_orbit_that_cannot_be_is_refused_or_has_no_likelihood():
    with pytest.raises(ValueError, match="duration or the density"):
        flux([0.0], duration=0.1, density=1)
    gp = GaussianProcess([0.0], [1.0], 1, "none", (
        "transit(3, 0, impact=0, radius_ratio=0.1, q1=0, q2=0, baseline=1, density=1, "
        "eccentricity=free, omega=0)"))
    touching = 1 - 1.1 / orbit_radius(1)
    assert gp.log_likelihood([touching + 1e-3]) == -np.inf < gp.log_likelihood([touching - 1e-3])


X, Y, YERR = reference.wiggle(20)
GROUPS = np.where(np.arange(20) % 3, "a", "b")
ROLL = np.cos(3 * X)
IN_B = GROUPS == "b"


def model(kernel, mean):
    return GaussianProcess(X, Y, YERR, kernel, mean, groups=GROUPS, columns={"roll": ROLL})


def test_a_mean_takes_any_argument_for_each_group():
    transit = f"transit({PERIOD}, 0, 1.4, 0.2, {{}}, {Q1}, {Q2}, 1)"
    depths = [flux(X, duration=1.4, impact=0.2, radius_ratio=r) for r in (0.1, 0.3)]
    for mean, name, expected in [
        ("regressors(roll, level=0, coefficient=each, origin=0)", "regressors_coefficient_roll",
         ROLL * (.1 + .2 * IN_B)),
        ("linear(0, slope=each, origin=0)", "linear_slope", X * (0.1 + 0.2 * IN_B)),
        (transit.format("each"), "transit_radius_ratio", np.where(IN_B, depths[1], depths[0])),
    ]:
        gp = model("none", mean)
        assert gp.parameter_names == [f"{name}_a", f"{name}_b"]
        assert gp.log_likelihood([0.1, 0.3]) == pytest.approx(
            reference.log_likelihood(np.diag(YERR**2), Y - expected), rel=1e-10)


def test_amplitudes_scale_one_process_and_lengths_give_each_group_its_own():
    sizes, same = 0.5 + 1.5 * IN_B, np.equal.outer(IN_B, IN_B)
    lengths = np.where(IN_B, reference.m32(X, X, 1, 2), reference.m32(X, X, 1, 0.5))
    for kernel, covariance in [
        ("M32(each, 3)", np.outer(sizes, sizes) * reference.m32(X, X, 1, 3)),
        ("M32(1, each)", same * lengths),
    ]:
        gp, total = model(kernel, "zero"), covariance + np.diag(YERR**2)
        assert gp.log_likelihood([0.5, 2]) == pytest.approx(
            reference.log_likelihood(total, Y), rel=1e-10)
        np.testing.assert_allclose(gp.predict([0.5, 2], X, groups=GROUPS).mean,
                                   covariance @ np.linalg.solve(total, Y), atol=1e-10)


def test_coefficients_for_each_group_have_the_gaussian_evidence_and_are_saved(tmp_path):
    result = nestgp.fit(X, Y, YERR, groups=GROUPS, columns={"roll": ROLL}, kernels="M32(1, 2)",
                        means="regressors(roll, level=0, coefficient=each(normal(0, 2)), origin=0)",
                        noises="errors", seed=1, output=tmp_path / "run")
    covariance = reference.m32(X, X, 1, 2) + np.diag(YERR**2)
    covariance += 4 * np.equal.outer(IN_B, IN_B) * np.outer(ROLL, ROLL)
    value, error = result.log_evidence
    assert abs(value - reference.log_likelihood(covariance, Y)) < 4 * error + 1e-9
    assert nestgp.load(tmp_path / "run").to_dict() == result.to_dict()


def test_each_says_where_it_does_nothing():
    result = nestgp.fit(X, Y, YERR, kernels="M32(1, each)", means="zero", noises="errors", seed=1)
    assert any("'each' does nothing for M32's length" in text for text in result.warnings)
