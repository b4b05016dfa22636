"""What the figures draw, against closed forms and the known answers for H(z)."""
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from scipy import stats

import hubble
import nestgp
import reference
from nestgp import plots

pyplot.switch_backend("Agg")

AWKWARD = r"_a $\frac$ 5%"


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def points(ax, series=0):
    return ax.containers[series].lines[0].get_xydata().T


def band(ax, index, x):
    """The lower and upper edge at one of its places."""
    outline = ax.collections[index].get_paths()[0].vertices
    edges = outline[outline[:, 0] == x, 1]
    return edges.min(), edges.max()


def assert_nothing_is_cut_off(figure):
    figure.canvas.draw()
    drawn, page = figure.get_tightbbox(figure.canvas.get_renderer()), figure.bbox_inches
    assert np.all(drawn.min >= -0.01) and np.all(drawn.max <= page.max + 0.01)


@pytest.fixture(scope="module")
def line():
    """A straight line with wide priors, whose posterior is that of least squares."""
    x = np.linspace(0, 3, 12)
    y = 1 + 2 * x + 0.5 * np.random.default_rng(0).normal(size=12)
    best, covariance = np.polyfit(x, y, 1, w=np.full(12, 2.0), cov="unscaled")
    result = nestgp.fit(
        x, y, 0.5, kernels="none", noises="errors", seed=1, precision=0.02,
        means="linear(intercept=uniform(-9, 9), slope=uniform(-9, 9), origin=0)")
    return result, best[::-1], covariance[::-1, ::-1]


def test_the_bands_and_residuals_of_one_process_are_those_of_dense_algebra():
    x, y, yerr = reference.wiggle(15)
    result = nestgp.fit(x, y, yerr, kernels="SE(amplitude=1, length=1)", means="zero",
                        noises="errors")
    gain = reference.se(x, x, 1, 1) @ np.linalg.inv(reference.se(x, x, 1, 1) + np.diag(yerr**2))
    mean, std = gain @ y, np.sqrt(np.diag(gain) * yerr**2)
    ax = plots.data(result)
    for index, width in enumerate([1, 2]):
        assert band(ax, index, x[4]) == pytest.approx(
            mean[4] + width * std[4] * np.array([-1, 1]), abs=1e-4)
    assert points(ax) == pytest.approx(np.array([x, y]))
    assert points(ax.figure.axes[1]) == pytest.approx(np.array([x, y - mean]))


@pytest.mark.parametrize("draw", [
    lambda result, ax: result.plot(ax, samples=20), plots.probabilities,
    lambda result, ax: plots.probabilities(result, ax, of="models", most=3),
    lambda result, ax: plots.by_kernel(result, 0, ax, samples=20)],
    ids=["data", "kernels", "models", "by_kernel"])
def test_a_figure_fits_one_column_or_the_axes_that_it_is_given(six, draw):
    own = draw(six, None).figure
    assert own.get_figwidth() == 3.4
    assert_nothing_is_cut_off(own)
    figure, (left, right) = pyplot.subplots(1, 2, constrained_layout=True)
    assert draw(six, right) is right and right.has_data() and not left.has_data()
    assert_nothing_is_cut_off(figure)


def test_the_residuals_go_where_they_are_told_and_the_curve_beyond_the_data(line):
    figure = Figure()
    above, below = figure.subplots(2)
    plots.data(line[0], above, residuals=below, x=[5, -1])
    assert above.lines[0].get_xdata().tolist() == [-1, 5] and len(points(below)[0]) == 12
    assert len(figure.axes) == 2 and len(plots.data(line[0], residuals=False).figure.axes) == 1
    placed = Figure().add_axes([0.1, 0.1, 0.8, 0.8])
    assert plots.data(line[0], placed).figure.axes[1].get_position().y1 < placed.get_position().y0


def test_the_bars_are_the_exact_probabilities(six):
    ax = plots.probabilities(six)
    assert [label.get_text() for label in ax.get_yticklabels()] == list(hubble.SIX_PROBABILITIES)
    errors = ax.collections[0].get_segments()
    for bar, error, truth in zip(ax.patches, errors, hubble.SIX_PROBABILITIES.values()):
        hubble.assert_agrees(nestgp.Estimate(bar.get_width(), np.ptp(error[:, 0]) / 2), truth)


def test_the_last_row_is_the_mixture_of_the_kernels_rows(six):
    ax = plots.by_kernel(six, 0)
    means, (overall,) = points(ax, 0)[0], points(ax, 1)[0]
    assert overall == pytest.approx(means @ list(hubble.SIX_PROBABILITIES.values()), abs=0.3)
    assert ax.get_xlabel() == "y at x = 0" and ax.texts[1].get_text() == "$<$0.01"


def test_the_corner_of_a_gaussian_has_its_marginals_and_regions(line):
    result, mean, covariance = line
    axes = plots.corner(result)
    density, edges, _ = axes[1, 1].patches[0].get_data()
    truth = stats.norm(mean[1], np.sqrt(covariance[1, 1])).cdf(edges[1:])
    assert np.cumsum(density * np.diff(edges)) == pytest.approx(truth, abs=0.03)
    draws = np.random.default_rng(0).multivariate_normal(mean, covariance, 10000)
    wide, narrow = (max(region.get_paths(), key=len).contains_points(draws).mean()
                    for region in axes[1, 0].collections)
    # Smoothing widens the regions a little.
    assert 0.94 < wide < 0.99 and 0.66 < narrow < 0.76
    assert_nothing_is_cut_off(axes[0, 0].figure)


def test_the_corner_of_an_improbable_kernel_has_its_own_posterior(six):
    given = pyplot.subplots(1, squeeze=False)[1]
    assert plots.corner(six, given, parameters="E_length") is given
    density, edges, _ = given[0, 0].patches[0].get_data()
    assert (density * np.diff(edges**2) / 2).sum() == pytest.approx(
        six.given(kernel="E").parameter("E_length").mean, rel=0.02)


def test_an_orbit_folds_onto_its_sine_and_its_epoch_goes_into_the_label():
    x = 2457000 + np.random.default_rng(0).uniform(0, 40, 40)
    result = nestgp.fit(
        x, 7 - 5 * np.sin(2 * np.pi * (x - 2457001) / 3), 0.01, kernels="none", noises="errors",
        means="constant(level=7) + keplerian(period=3, t0=uniform(2457000.5, 2457001.5), "
              "semi_amplitude=5, eccentricity=0, omega=0)", seed=1)
    ax = pyplot.subplots()[1]
    phase, velocity = points(plots.folded(result, ax))
    assert len(phase) == 40 and velocity == pytest.approx(-5 * np.sin(2 * np.pi * phase), abs=0.01)
    assert "2457001.0" in plots.corner(result)[0, 0].get_xlabel()


def test_awkward_names_are_drawn_as_text_and_each_group_has_its_marker():
    x, y, yerr = reference.wiggle(12)
    table = nestgp.read_table({AWKWARD: x, "y": y, "e": yerr, "g": [AWKWARD, "b"] * 6},
                              x=AWKWARD, y="y", error="e", group="g")
    result = nestgp.fit(table, kernels=nestgp.kernels.E(name=AWKWARD), noises="errors", seed=1,
                        precision=0.3)
    ax = plots.data(result, samples=20)
    assert [container.lines[0].get_marker() for container in ax.containers] == ["o", "s"]
    assert len(ax.get_legend().get_texts()) == 2
    assert points(plots.data(result, group="b", samples=20))[0] == pytest.approx(x[1::2])
    for drawn in (ax, plots.probabilities(result), plots.by_kernel(result, 1, groups="b"),
                  plots.corner(result, parameters=result.parameter_names[0])[0, 0]):
        assert_nothing_is_cut_off(drawn.figure)


def test_data_of_two_dimensions_or_with_regressors_are_drawn_at_their_own_places():
    x = np.random.default_rng(0).uniform(size=(9, 2))
    y = 3 * x[:, 1]
    plane = nestgp.fit(x, y, 1e-3, kernels="SE(amplitude=1, length=1)", means="zero",
                       noises="errors")
    assert points(plots.data(plane)) == pytest.approx(np.array([y, y]), abs=0.01)
    linear = nestgp.fit(x[:, 0], y, 0.01, columns={"a": x[:, 1]}, kernels="none", noises="errors",
                        means="constant + regressors(a)", seed=1)
    assert plots.data(linear).lines[0].get_ydata() == pytest.approx(
        y[np.argsort(x[:, 0])], abs=0.01)


@pytest.mark.parametrize("draw, message", [
    (lambda result: plots.data("bao"), "must be a Result"),
    (lambda result: plots.data(result, Figure()), "one matplotlib Axes"),
    (lambda result: plots.data(result, group="a"), "no group"),
    (lambda result: plots.probabilities(result, of="priors"), "of must be"),
    (lambda result: plots.by_kernel(result, [0, 1]), "one place"),
    (lambda result: plots.corner(result, parameters=["E_length", "SE_length"]), "No model uses"),
    (lambda result: plots.corner(result, parameters=["M32_lenght"]), "M32_length"),
    (lambda result: plots.corner(result, Figure().subplots(3, 3)), r"shape \(2, 2\)"),
    (plots.folded, "transit")])
def test_what_cannot_be_drawn_is_refused_before_a_figure_is_made(six, draw, message):
    with pytest.raises(ValueError, match=message):
        draw(six)
    assert not pyplot.get_fignums()


@pytest.fixture(scope="module")
def instruments():
    """One orbit of 5 m/s, seen by two instruments whose zeros are 7,000 m/s apart."""
    t = 2457580 + np.random.default_rng(0).uniform(0, 30, 40)
    names = np.array(["harps-north", "pfs"] * 20)
    v = -5 * np.sin(2 * np.pi * (t - 2457581) / 3) + 7000 * (names == "pfs")
    table = nestgp.read_table({"BJD": t, "rv": v, "e": np.full(40, 0.1), "tel": names},
                              x="BJD", y="rv", error="e", group="tel")
    return t, nestgp.fit(table, kernels="none", noises="jitter", seed=1, means=(
        "constant + keplerian(3, 2457581, eccentricity=0, name=the_inner_planet)"))


def test_instruments_lose_their_levels_and_dates_their_thousands(instruments):
    ax = instruments[1].plot()
    for series in (0, 1):
        t, v = points(ax, series)
        assert v == pytest.approx(-5 * np.sin(2 * np.pi * (t - 2457581) / 3), abs=0.02)
    below = ax.figure.axes[1]
    ax.figure.canvas.draw()
    assert (below.get_xlabel(), ax.get_ylabel()) == ("BJD − 2457000", "rv − level")
    assert all(570 <= float(tick.get_text()) <= 620 for tick in below.get_xticklabels())


def test_a_fold_has_its_instruments_the_band_of_least_squares_and_residuals(instruments):
    t, result = instruments
    ax = plots.folded(result)
    assert [text.get_text().strip() for text in ax.get_legend().get_texts()] == [
        "harps-north", "pfs"]
    design = np.c_[np.sin(2 * np.pi * (t - 2457581) / 3), [1, 0] * 20, [0, 1] * 20]
    edges = ax.collections[-1].get_paths()[0].vertices[:, 1]
    assert edges.max() - 5 == pytest.approx(
        0.1 * np.linalg.inv(design.T @ design)[0, 0]**0.5, rel=0.25)
    assert points(ax.figure.axes[1])[1] == pytest.approx(0, abs=0.03)


def test_the_labels_of_a_corner_plot_do_not_overprint(instruments):
    result = instruments[1]
    axes = plots.corner(result, parameters=[
        *result.parameter_names, "the_inner_planet_mass_function"])
    assert_nothing_is_cut_off(axes[0, 0].figure)
    for labels in ([ax.xaxis.label for ax in axes[-1]], [ax.yaxis.label for ax in axes[1:, 0]]):
        boxes = [label.get_window_extent() for label in labels]
        assert not any(first.overlaps(second) for first, second in zip(boxes, boxes[1:]))


def test_magnitudes_over_many_cycles_are_folded_with_the_bright_side_up():
    t = np.sort(np.random.default_rng(0).uniform(0, 3000, 80))
    table = nestgp.read_table(
        {"MJD": t, "Vmag": 12 + 0.4 * np.sin(2 * np.pi * t / 5), "e_Vmag": np.full(80, 0.01)})
    result = nestgp.fit(table, kernels="ESS(period=5)", noises="errors", seed=1)
    for ax in (result.plot(), plots.folded(result, planet="ESS")):
        phase, magnitude = points(ax)
        assert ax.yaxis_inverted() and "phase" in ax.figure.axes[1].get_xlabel()
        assert magnitude == pytest.approx(12 - 0.4 * np.sin(2 * np.pi * (phase + t[0] / 5)))
        assert np.interp(phase, *ax.lines[-1].get_data()) == pytest.approx(magnitude, abs=0.01)
    assert points(result.plot(x=[0, 10]))[0] == pytest.approx(t)


def test_the_tick_at_a_subtracted_date_reads_zero():
    x = 2457000 + np.linspace(0.01, 0.5, 10)
    result = nestgp.fit(x, np.sin(9 * x), 0.1, kernels="M32(1, 0.2)", noises="errors", seed=1)
    label = result.plot(residuals=False).xaxis.get_major_formatter()
    assert [label(np.nextafter(2457000, 3e6)), label(2457000.2)] == ["0", "0.2"]
