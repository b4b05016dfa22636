"""Covariances, instruments, derivatives, sums and several dimensions, beside plain numpy."""
import numpy as np
import pytest

import nestgp
import reference

X, Y, YERR = reference.wiggle()
KERNEL = reference.se(X, X, 1, 1.5)
FIXED = dict(kernels="SE(1, 1.5)", means="zero", noises="errors")
AT = np.array([6.0, 0.5, 3.0])


def evidence(covariance, residuals=Y):
    return pytest.approx(reference.log_likelihood(covariance, residuals), rel=1e-9)


def test_a_covariance_is_added_to_the_kernel():
    noise = np.diag(YERR**2) + 0.01 * np.outer(X, X)
    result = nestgp.fit(X, Y, covariance=noise, **FIXED)
    assert result.log_evidence.value == evidence(KERNEL + noise)


@pytest.mark.filterwarnings("ignore::nestgp.DataWarning")
def test_masked_rows_leave_the_covariance_groups_and_columns_too():
    noise, kept, groups = np.diag(YERR**2) + 0.01, X > 2, np.where(Y > 0, "up", "down")
    result = nestgp.fit(
        X, np.ma.array(Y, mask=~kept), covariance=noise, groups=groups, columns={"air": X**2},
        **{**FIXED, "means": "regressors(air, level=[up=1, down=-1], coefficient=0.01, origin=0)"})
    residuals = Y - np.sign(Y) - 0.01 * X**2
    assert result.log_evidence.value == evidence((KERNEL + noise)[kept][:, kept], residuals[kept])


@pytest.mark.parametrize("covariance, message", [
    (np.eye(29), r"^covariance must have shape \(30, 30\)"), (np.tri(30), "symmetric"),
    (-np.eye(30), "covariance")])
def test_a_bad_covariance_is_refused(covariance, message):
    with pytest.raises(ValueError, match=message):
        nestgp.fit(X, Y, covariance=covariance)


def test_each_group_has_its_own_level():
    groups = np.arange(30) % 2
    result = nestgp.fit(X, Y + 1000 * groups, YERR, groups=groups * 1.0, kernels="SE", seed=1)
    difference = result.predict(AT, groups=1).mean - result.predict(AT, groups=[0, 0, 0]).mean
    np.testing.assert_allclose(difference, 1000, atol=0.4)
    assert {"constant_level_0", "constant_level_1"} <= set(result.parameter_names)


@pytest.mark.parametrize("missing", [None, np.nan, ""])
def test_a_missing_label_is_not_a_group(missing):
    with pytest.raises(ValueError, match="^groups .*row 29"):
        nestgp.fit(X, Y, YERR, groups=["a"] * 29 + [missing])


def test_derivatives_and_their_joint_covariance_are_finite_differences():
    step, result = 1e-3, nestgp.fit(X, Y, YERR, **FIXED)
    around = np.r_[AT - step, AT + step]
    mean, covariance = reference.predict(reference.se, [1, 1.5], X, Y, YERR, around)
    stencil = np.kron([[0.5, 0.5], [-0.5 / step, 0.5 / step]], np.eye(3))
    both = result.predict(AT, derivative=[0, 1], covariance=True)
    np.testing.assert_allclose(both.mean, (stencil @ mean).reshape(2, 3), atol=1e-5)
    np.testing.assert_allclose(both.covariance, stencil @ covariance @ stencil.T, atol=1e-5)
    np.testing.assert_allclose(result.predict(AT, derivative=1).mean, both.mean[1])
    assert result.sample_functions(AT, 5, derivative=[0, 1]).shape == (5, 2, 3)


def test_a_rough_kernel_has_no_derivative(six):
    with pytest.raises(ValueError, match="(?i)given"):
        six.predict([0], derivative=1)


def test_one_term_of_a_sum_is_predicted_alone():
    result = nestgp.fit(X, Y, YERR, **{**FIXED, "kernels": "SE(1, 1.5) + M32(0.3, 0.2)"})
    weights = np.linalg.solve(KERNEL + reference.m32(X, X, 0.3, 0.2) + np.diag(YERR**2), Y)
    np.testing.assert_allclose(
        result.predict(AT, term=1).mean, reference.m32(AT, X, 0.3, 0.2) @ weights, atol=1e-9)


def test_x_may_have_several_dimensions():
    x = np.asfortranarray(np.c_[X, np.cos(7 * X)])
    kernel = KERNEL * reference.se(x[:, 1], x[:, 1], 1, 4)
    result = nestgp.fit(x, Y, YERR, **{**FIXED, "kernels": nestgp.kernels.SE(1, [1.5, 4])})
    assert result.log_evidence.value == evidence(kernel + np.diag(YERR**2))
    fitted = kernel @ np.linalg.solve(kernel + np.diag(YERR**2), Y)
    np.testing.assert_allclose(result.predict(x).mean, fitted, atol=1e-9)
    assert result.predict(x[3]).mean == pytest.approx([fitted[3]])
    with pytest.raises(ValueError, match=r"^x must have shape \(m, 2\)"):
        result.predict(np.ones(4))


def test_leave_one_out_residuals_follow_from_the_inverse_covariance():
    inverse = np.linalg.inv(KERNEL + np.diag(YERR**2))
    check = nestgp.fit(X, Y, YERR, **FIXED).leave_one_out()
    np.testing.assert_allclose(check.residuals, inverse @ Y / np.sqrt(np.diag(inverse)), atol=1e-8)
    assert check.log_density == pytest.approx(check.log_densities.sum())


def test_a_result_gives_back_its_data_in_the_order_given():
    x, groups = np.c_[X, -X], np.where(Y > 0, "up", "down")
    data = nestgp.fit(x, Y, YERR, groups=groups, columns={"air": X**2}, **FIXED).data
    np.testing.assert_equal([*data, data.groups, data.columns], [x, Y, YERR, groups, {"air": X**2}])
