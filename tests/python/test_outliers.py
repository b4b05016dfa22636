"""The noise outliers, from Python."""
import numpy as np
import pytest
from scipy import special, stats

import nestgp

X = np.arange(40.0)[::-1]
Y = 4 * np.sin(X / 6) + np.sin(7 * X * X) + 12 * (X == 30)


def test_without_a_kernel_the_likelihood_is_a_product_of_mixtures():
    process = nestgp.GaussianProcess(
        X, Y, 2.0, kernel="none", mean="zero", noise=nestgp.noises.Outliers(sigma=1.5))
    terms = [np.log(0.9) + stats.norm.logpdf(Y, 0, 2.5), np.log(0.1) + stats.norm.logpdf(Y, 0, 10)]
    assert process.log_likelihood([0.1, 4]) == pytest.approx(special.logsumexp(terms, axis=0).sum())


def test_the_bad_row_is_found_listed_and_ringed(tmp_path):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    result = nestgp.fit(X, Y, 0.7, kernels="M32", noises=["jitter", "outliers"], seed=1)
    assert np.flatnonzero(result.outlier_probabilities > 0.5).tolist() == [9]
    assert result.to_dict()["outlier_probabilities"][9] > 0.99
    assert "row 9 " in str(result)
    rings = [line for line in result.plot().lines if line.get_gid() == "outliers"]
    pyplot.close("all")
    assert [list(line.get_xdata()) for line in rings] == [[30]]
    result.report(tmp_path / "report.html")
    assert "outliers are ringed" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_fit_without_it_names_the_row_and_the_noise():
    result = nestgp.fit(X, Y, 0.7, kernels="SE", seed=1)
    assert any("row 9 " in warning and "noise outliers" in warning for warning in result.warnings)


def test_a_file_has_its_own_line_named_also_after_saving(tmp_path):
    rows = "".join(f"{x},{y},0.7\n" for x, y in zip(X, Y))
    (tmp_path / "curve.csv").write_text("# a comment\nx,y,error\n50,,0.7\n" + rows)
    with pytest.warns(nestgp.DataWarning):
        nestgp.fit(tmp_path / "curve.csv", kernels="M32", noises="outliers", seed=1,
                   output=tmp_path / "run")
    assert "\nline 13 " in str(nestgp.load(tmp_path / "run"))


def test_a_blind_search_finds_the_orbit_beside_a_bad_point():
    t = np.random.default_rng(0).uniform(0, 60, 30)
    v = 5 * np.sin(2 * np.pi * t / 7) + np.random.default_rng(1).normal(size=30) + 40 * (t == t[4])
    result = nestgp.fit(t, v, 1.0, kernels="none", noises="outliers", seed=1,
                        means="constant + keplerian(up_to=1, period=loguniform(2, 30))")
    assert result.signals[0].probability.value > 0.99
    assert result.signals[0].period.median == pytest.approx(7, rel=0.02)
    assert np.flatnonzero(result.outlier_probabilities > 0.5).tolist() == [4]
