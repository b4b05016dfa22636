"""Whole fits of real H(z) tables, beside quadrature."""
import numpy as np
import pytest

import hubble
import nestgp
from hubble import assert_agrees

# ln Z, the mean and sd of H0, D_KL, d_B, and the probability of each component.
SIXTY_THREE = {
    "cc": (-130.266, 66.11, 6.19, 2.727, 5.226, dict(
        E=0.0236, M32=0.2977, M52=0.1758, M72=0.1507, SE=0.1208, Cos=0.0334, L=0.1980,
        zero=0.4825, narrow=0.3007, wide=0.2168, errors=0.5874, scaled=0.3474, white=0.0652)),
    "bao": (-72.188, 66.57, 9.91, 2.794, 4.800, dict(
        E=0, M32=0.3969, M52=0.1935, M72=0.1656, SE=0.1292, Cos=0.0224, L=0.0925,
        zero=0.4439, narrow=0.3212, wide=0.2350, errors=0.7130, scaled=0.2859, white=0.0012)),
    "both": (-190.704, 68.90, 5.91, 5.496, 9.802, dict(
        E=0, M32=0.7460, M52=0.1223, M72=0.0792, SE=0.0480, Cos=0.0032, L=0.0012,
        zero=0.4494, narrow=0.3188, wide=0.2319, errors=0.1231, scaled=0.8769, white=0)),
}


@pytest.fixture(scope="module")
def fits():
    return {name: nestgp.fit(*hubble.table(name), **hubble.SIXTY_THREE, seed=1)
            for name in SIXTY_THREE}


def assert_matches(result, log_evidence, h0, h0_sd, kl_divergence, dimensionality, probabilities):
    assert result.converged and 0 < result.log_evidence.error <= 0.05
    assert_agrees(result.log_evidence, log_evidence)
    assert_agrees(result.kl_divergence, kl_divergence)
    assert_agrees(result.dimensionality, dimensionality)
    found = {**result.kernel_probabilities, **result.mean_probabilities,
             **result.noise_probabilities}
    for name, probability in probabilities.items():
        assert_agrees(found[name], probability, rounding=0.0002)
    prediction = result.predict([0.0])
    assert prediction.mean[0] == pytest.approx(h0, abs=0.3)
    assert prediction.std[0] == pytest.approx(h0_sd, abs=0.3)


def test_six_kernels_match_quadrature(six):
    assert_matches(six, hubble.SIX_LOG_EVIDENCE, 63.59, 7.98, 0.951, 1.044,
                   hubble.SIX_PROBABILITIES)


@pytest.mark.parametrize("name", SIXTY_THREE)
def test_sixty_three_models_match_quadrature(fits, name):
    assert len(fits[name].models) == 63
    assert_matches(fits[name], *SIXTY_THREE[name])


def test_two_step_matches_quadrature():
    result = nestgp.fit(*hubble.table("bao"), **hubble.SIX, seed=2, method="two-step")
    assert_matches(result, hubble.SIX_LOG_EVIDENCE, 63.59, 7.98, 0.951, 1.044,
                   hubble.SIX_PROBABILITIES)
    assert all(model.log_evidence.error <= 0.05 for model in result.models)


def test_tension_matches_quadrature(fits):
    tension = nestgp.tension(fits["cc"], fits["bao"], fits["both"])
    assert_agrees(tension.log_ratio, 11.750)
    assert_agrees(tension.information, 0.026)
    assert_agrees(tension.log_suspiciousness, 11.724)


def test_tension_refuses_different_models(fits, six):
    with pytest.raises(ValueError, match="models|priors"):
        nestgp.tension(fits["cc"], six, fits["both"])


def test_conditioning_sixty_three_models_gives_the_six(fits):
    given = fits["bao"].given(kernel=list(hubble.SIX_PROBABILITIES), mean="zero", noise="errors")
    assert_agrees(given.log_evidence, hubble.SIX_LOG_EVIDENCE)
    assert_agrees(given.kernel_probabilities["M32"], hubble.SIX_PROBABILITIES["M32"])


def test_one_kernel_predicts_as_quadrature_does(six):
    linear = six.given(kernel="L")
    assert_agrees(linear.log_evidence, hubble.SIX_LOG_EVIDENCE + np.log(6 * 0.1582))
    assert linear.predict(0).std[0] == pytest.approx(1.2764, abs=0.01)
