"""Arrays and models that break other tools."""
import re

import numpy as np
import pandas as pd
import pytest
from astropy import units
from astropy.table import MaskedColumn
from astropy.time import Time
from astropy.utils.masked import Masked

import nestgp
import reference

X, Y, YERR = reference.wiggle()
THETA = [1.3, 0.7]
SOLVERS = pytest.mark.parametrize("solver", ["auto", "dense"])
QUICK = dict(kernels=["M32", "SE", "L"], seed=1)


def process(x=X, y=Y, yerr=YERR, kernel="M32", **options):
    return nestgp.GaussianProcess(x, y, yerr, kernel=kernel, mean="zero", noise="errors", **options)


def expected(x=X, y=Y, yerr=YERR):
    covariance = reference.m32(x, x, *THETA) + np.diag(yerr**2)
    return pytest.approx(reference.log_likelihood(covariance, y), rel=1e-9)


@SOLVERS
@pytest.mark.parametrize("x", [
    np.array([0.0, 2, 1]), np.r_[np.arange(40.0), np.arange(40.0) + 0.3],
    np.tile(np.arange(50.0), 3)], ids=["unsorted", "stacked", "repeated"])
def test_order_does_not_matter_and_output_keeps_it(x, solver):
    y, yerr = np.sin(x) + np.cos(np.arange(len(x))) / 5, np.linspace(0.1, 0.3, len(x))
    gp = process(x, y, yerr, solver=solver)
    assert gp.log_likelihood(THETA) == expected(x, y, yerr)
    mean, _ = reference.predict(reference.m32, THETA, x, y, yerr, x)
    np.testing.assert_allclose(gp.predict(THETA, x).mean, mean, atol=1e-8)


def test_a_fit_does_not_depend_on_the_order_of_rows():
    forward, backward = (nestgp.fit(X[::s], Y[::s], YERR[::s], **QUICK) for s in (1, -1))
    assert forward.log_evidence == backward.log_evidence
    np.testing.assert_allclose(forward.predict(X).mean, backward.predict(X[::-1]).mean[::-1])


@pytest.mark.parametrize("shift, stretch, scale", [
    (2457000, 1, 1), (1e13, 10, 1), (0, 1, 1e-15), (0, 1, 1e9)])
def test_probabilities_do_not_depend_on_units(shift, stretch, scale):
    x = np.round(X * 16) / 16  # exact after any of the shifts
    tidy = nestgp.fit(x, Y, YERR, **QUICK)
    other = nestgp.fit(x * stretch + shift, Y * scale, YERR * scale, **QUICK)
    for name, p in tidy.kernel_probabilities.items():
        q = other.kernel_probabilities[name]
        assert abs(p.value - q.value) <= 4 * np.hypot(p.error, q.error) + 1e-9
    assert other.log_evidence.value + len(x) * np.log(scale) == pytest.approx(
        tidy.log_evidence.value, abs=6 * tidy.log_evidence.error)


@SOLVERS
def test_gaps_of_thousands_of_lengths_predict_as_dense_algebra_does(solver):
    x, y = np.array([2455081.8, 2455756.8, 2456583.7, 2457613.7]), np.array([1, -2, 0.5, 3])
    yerr, at, theta = np.full(4, 0.1), np.r_[x + 0.1, 2456000, 2450000, 2460000], [1, 0.2]
    prediction = process(x, y, yerr, solver=solver).predict(theta, at)
    mean, covariance = reference.predict(reference.m32, theta, x, y, yerr, at)
    np.testing.assert_allclose(prediction.mean, mean, atol=1e-9)
    np.testing.assert_allclose(prediction.std**2, np.diag(covariance), atol=1e-9)


@pytest.mark.parametrize("convert", [
    lambda a: np.column_stack([a, -a])[:, 0], list, tuple,
    lambda a: pd.Series(a, index=np.arange(len(a))[::-1]), lambda a: pd.Series(a, dtype="Float64"),
    lambda a: np.ceil(a * 100).astype(int), lambda a: a.astype(np.float32),
    lambda a: a.astype(">f8"), lambda a: a[:, None], lambda a: a.astype(object), np.ma.array,
], ids=["strided", "list", "tuple", "series", "nullable", "integers", "float32", "big-endian",
        "column", "objects", "unmasked"])
def test_any_container_counts_as_its_float64_copy(convert):
    given = [convert(array) for array in (X, Y, YERR)]
    copies = [np.array(array, dtype=float).ravel() for array in given]
    assert process(*given).log_likelihood(THETA) == expected(*copies)


def test_a_scalar_error_stands_for_all():
    assert process(yerr=0.2).log_likelihood(THETA) == expected(yerr=np.full(len(X), 0.2))


def test_inputs_are_copied():
    y = Y.copy()
    gp = process(y=y)
    y[:] = 0
    assert gp.log_likelihood(THETA) == expected()


def test_float32_that_merged_times_warns():
    with pytest.warns(nestgp.DataWarning, match="float32"):
        result = nestgp.fit((X + 2457000).astype(np.float32), Y, YERR, kernels="M32", seed=1)
    assert any("float32" in warning for warning in result.warnings)


@pytest.mark.filterwarnings("error")
def test_float32_with_true_repeats_does_not_warn():
    x = np.round(X).astype(np.float32)
    assert process(x).log_likelihood(THETA) == expected(x.astype(float))


@pytest.mark.parametrize("which", range(3))
@pytest.mark.parametrize("masked", [
    np.ma.array, MaskedColumn, Masked, lambda values, mask: Masked(values * units.one, mask)])
def test_masked_rows_are_dropped_and_their_values_never_used(masked, which):
    hidden = np.isin(np.arange(len(X)), [0, 7, 8])
    arrays = [X, Y, YERR]
    arrays[which] = masked(np.where(hidden, np.nan, arrays[which]), mask=hidden)
    with pytest.warns(nestgp.DataWarning, match="3 masked rows"):
        gp = process(*arrays)
    assert gp.log_likelihood(THETA) == expected(X[~hidden], Y[~hidden], YERR[~hidden])


@pytest.mark.filterwarnings("ignore::nestgp.DataWarning")
def test_a_result_counts_the_masked_rows():
    result = nestgp.fit(X, np.ma.masked_greater(Y, np.sort(Y)[-3]), YERR, kernels="M32", seed=1)
    assert any("2 masked rows" in warning for warning in result.warnings)


def test_a_bad_row_after_masked_ones_is_named_by_the_callers_count():
    y = np.ma.array(np.where(np.arange(len(X)) == 9, np.inf, Y), mask=np.arange(len(X)) < 4)
    with pytest.raises(ValueError, match=r"^y .*row 9\b"):
        process(y=y)


def test_errors_are_converted_to_the_unit_of_y():
    gp = process(X * units.day, Y * units.km / units.s, YERR * 1000 * units.m / units.s)
    assert gp.log_likelihood(THETA) == expected()
    np.testing.assert_allclose(
        gp.predict(THETA, [24, 48] * units.hour).mean, process().predict(THETA, [1, 2]).mean)
    assert process(X, Y * units.ABmag, YERR * 1000 * units.mmag).log_likelihood(THETA) == expected()


@pytest.mark.parametrize("y", [Y * units.km, Y])
def test_errors_in_a_unit_that_y_lacks_are_refused(y):
    with pytest.raises(ValueError, match="^yerr"):
        process(y=y, yerr=YERR * units.s)


def test_times_are_numbers_in_the_format_of_the_data():
    x = X + 2457000
    gp = process(Time(x, format="jd", scale="tdb"))
    assert gp.log_likelihood(THETA) == expected(x)
    later = Time(57003.5, format="mjd", scale="tdb")
    assert gp.predict(THETA, later).mean == pytest.approx(gp.predict(THETA, 2457004.0).mean)


@pytest.mark.parametrize("convert", [
    np.asarray, pd.Series, pd.DatetimeIndex, lambda dates: pd.Series(dates).dt.tz_localize("UTC"),
    lambda dates: Time(dates.astype(str)), np.ndarray.tolist])
def test_dates_are_modified_julian_dates(convert):
    days = np.arange(len(X))
    gp = process(convert(np.datetime64("2000-01-01T00:00:00") + days.astype("timedelta64[D]")))
    assert gp.predict(THETA, 51544.5).mean == pytest.approx(process(days).predict(THETA, 0.5).mean)


def test_differences_of_dates_are_days_and_not_taken_for_another_unit():
    gp = process(pd.to_timedelta(X, "D"))
    later = process().predict(THETA, 2).mean
    assert gp.predict(THETA, 48 * units.hour).mean == pytest.approx(later)
    with pytest.raises(ValueError, match="^x has the unit d"):
        process(X * units.hour).predict(THETA, np.timedelta64(1, "h"))


@pytest.mark.parametrize("name", ["x", "y", "yerr"])
@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, None, "abc"])
def test_a_bad_value_is_named_by_array_and_row(name, value):
    arrays = dict(x=list(X), y=list(Y), yerr=list(YERR))
    arrays[name][7] = value
    with pytest.raises(ValueError, match=rf"^{name} .*row 7\b"):
        nestgp.fit(**arrays)


@pytest.mark.parametrize("arrays, message", [
    ((X, Y, np.where(np.arange(30) == 4, -0.1, YERR)), r"^yerr .*row 4\b"),
    ((X[:-1], Y, YERR), "^x has 29 rows, but y has 30"),
    ((X, Y, YERR[:1]), "^yerr has 1 rows, but y has 30"),
    (([], [], []), "no rows|empty"),
    ((X, np.ma.masked_all(30), YERR), "masked"),
    ((X, Y + 1j, YERR), "^y must hold real"),
    ((X, np.c_[Y, Y], YERR), r"^y must have shape"),
    ((X,), "^y must be given"),
])
def test_unusable_arrays_are_refused(arrays, message):
    with pytest.raises(ValueError, match=message):
        nestgp.fit(*arrays)


@pytest.mark.parametrize("arrays, cause", [
    ((X, np.full(30, 2.0), YERR), "constant"), ((X, np.full(30, 2.0), None), "constant|same"),
    ((X[:1], Y[:1], YERR[:1]), "one point|points"), ((X[:2], Y[:2], YERR[:2]), "points"),
    ((np.ones(30), Y, YERR), r"\bx\b"), ((X, Y, np.zeros(30)), "zero"),
], ids=["constant y", "constant y alone", "one point", "two points", "one x", "zero errors"])
def test_degenerate_data_give_a_result_or_name_the_cause(arrays, cause):
    try:
        result = nestgp.fit(*arrays, seed=1)
    except ValueError as error:
        assert re.search(cause, str(error)), error
        return
    prediction = result.predict([0.0, 1.0, 20.0])
    assert np.isfinite([*result.log_evidence, *prediction.mean, *prediction.std]).all()
    assert sum(p.value for p in result.kernel_probabilities.values()) == pytest.approx(1)
    assert "nan" not in str(result).lower()


@pytest.mark.parametrize("options, message", [
    (dict(yerr=None, noises=["errors"]), "errors.*error bars"),
    (dict(kernels=["M32(amplitude=uniform(5, 1))"]), "M32.*amplitude"),
    (dict(kernels=["SE(length=-1)"]), "SE.*length"),
    (dict(kernels=["M33"]), "M33.*M32"),
    (dict(means=["constant(levle=1)"]), "levle.*level"),
    (dict(kernels=[]), "kernel"),
    (dict(kernels=[nestgp.means.constant()]), "kernels"),
    (dict(seed=-1), "seed"), (dict(seed=1.5), "seed"), (dict(threads=0), "threads"),
    (dict(precision=float("nan")), "precision"), (dict(method="best"), "method.*two-step"),
    (dict(output=object()), "output"),
])
def test_a_bad_model_or_option_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        nestgp.fit(**{"x": X, "y": Y, "yerr": YERR, **options})


@SOLVERS
@pytest.mark.parametrize("kernel, theta", [("SE", [1, 50]), ("Cos", [1, 3]), ("ESS", [1, 0.01, 3])])
def test_a_singular_covariance_gives_minus_infinity(kernel, theta, solver):
    assert process(yerr=1e-14, kernel=kernel, solver=solver).log_likelihood(theta) == -np.inf


def test_singular_covariances_are_rejected_and_counted_while_sampling():
    result = nestgp.fit(X, Y, 1e-12, kernels=["SE(length=uniform(0, 5))", "M32"], noises="errors",
                        seed=1)
    assert np.isfinite(result.log_evidence).all()
    assert result.to_dict()["rejected_points"] > 0


@pytest.mark.parametrize("kernel", ["SE", "Cos", "L"])
def test_a_fine_grid_gives_finite_draws_and_consistent_variances(kernel):
    result = nestgp.fit(X, Y, YERR, kernels=kernel, noises="errors", seed=1)
    grid = np.linspace(4, 4.5, 150)
    prediction = result.predict(grid, covariance=True)
    assert (np.diag(prediction.covariance) >= 0).all()
    np.testing.assert_allclose(prediction.std, np.sqrt(np.diag(prediction.covariance)), rtol=1e-9)
    draws = result.sample_functions(grid, 20)
    assert draws.shape == (20, 150) and np.isfinite(draws).all()
