"""Saved runs, and their chains as anesthetic reads them."""
import numpy as np
import pytest
from scipy.special import logsumexp

import hubble
import nestgp


def recount(root):
    """ln Z, the weights and the columns of a chain, by anesthetic's rules."""
    rows = np.loadtxt(f"{root}_dead-birth.txt")
    rows = rows[np.argsort(rows[:, -2], kind="stable")]
    deaths, births = rows[:, -2], np.sort(rows[:, -1])
    live = np.searchsorted(births, deaths) - np.arange(len(rows))
    volumes = np.r_[1, np.cumprod(live / (live + 1)), 0]
    log_weights = deaths + np.log((volumes[:-2] - volumes[2:]) / 2)
    log_evidence = logsumexp(log_weights)
    with open(f"{root}.paramnames", encoding="utf-8") as lines:
        columns = {line.split()[0]: column for line, column in zip(lines, rows.T)}
    return log_evidence, np.exp(log_weights - log_evidence), columns


def assert_chain_matches_quadrature(result, log_evidence, weights, kernels):
    assert abs(log_evidence - hubble.SIX_LOG_EVIDENCE) < 4 * result.chain_log_evidence.error
    weights = weights / weights.sum()
    for index, p in enumerate(hubble.SIX_PROBABILITIES.values()):
        error = np.sqrt(p * (1 - p) * np.sum(weights**2))
        assert abs(weights[kernels == index].sum() - p) < 4 * error + 1e-4


def test_the_recounted_chain_matches_quadrature(six, six_root):
    log_evidence, weights, columns = recount(six_root)
    assert_chain_matches_quadrature(six, log_evidence, weights, columns["kernel"])


def test_the_recounted_chain_of_a_transit_has_the_reported_statistics(tmp_path):
    x = np.linspace(-0.2, 0.2, 80)
    drawn = nestgp.simulate(x, kernel="none", noise="white(0.001)", seed=1,
                            mean="transit(3, 0, 0.12, 0.3, 0.1, 0.4, 0.3, 1)")
    result = nestgp.fit(x, drawn.y, 0.001, kernels=["M32", "SE"], means="transit(period=3)",
                        seed=1, output=tmp_path / "run")
    log_evidence, weights, _ = recount(tmp_path / "run")
    deaths = np.sort(np.loadtxt(tmp_path / "run_dead-birth.txt")[:, -2])
    mean, error = weights @ deaths, result.chain_log_evidence.error
    assert log_evidence == pytest.approx(result.log_evidence.value, abs=error)
    assert mean - log_evidence == pytest.approx(result.kl_divergence.value, abs=error)
    assert 2 * weights @ (deaths - mean)**2 == pytest.approx(result.dimensionality.value, rel=0.1)


def test_a_loaded_run_has_every_digit(six, six_root):
    loaded = nestgp.load(six_root)
    assert str(loaded) == str(six) and loaded.to_dict() == six.to_dict()
    assert loaded.predict([0]).std == six.predict([0]).std


def test_saving_writes_what_output_does(six, six_root, tmp_path):
    six.save(tmp_path / "ünï" / "copy")
    for suffix in ("_dead-birth.txt", ".paramnames"):
        saved = tmp_path / "ünï" / f"copy{suffix}"
        assert saved.read_bytes() == six_root.with_name(f"six{suffix}").read_bytes()


def test_a_root_with_another_run_is_refused_unless_overwritten(tmp_path):
    z, h, sigma = hubble.table("bao")
    options = dict(**hubble.SIX, seed=1, output=tmp_path / "run")
    first = nestgp.fit(z, h, sigma, **options)
    assert nestgp.fit(z, h, sigma, **options).log_evidence == first.log_evidence
    with pytest.raises(ValueError, match="overwrite"):
        nestgp.fit(z, h + 1, sigma, **options)
    second = nestgp.fit(z, h + 1, sigma, **options, overwrite=True)
    assert nestgp.load(tmp_path / "run").log_evidence == second.log_evidence != first.log_evidence


def test_the_report_draws_its_figures_in_the_native_library(six, tmp_path):
    six.report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.count("<svg") >= 3 and "<polyline" in page and "M32_length" in page


def test_without_output_nothing_is_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nestgp.fit(*hubble.table("bao"), **hubble.SIX)
    assert list(tmp_path.iterdir()) == []


def test_a_missing_run_is_named(tmp_path):
    with pytest.raises(ValueError, match="absent"):
        nestgp.load(tmp_path / "absent")
