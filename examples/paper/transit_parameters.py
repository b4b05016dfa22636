"""Section 5.3 of Kroupa et al. (2024): a transit's parameters with and without marginalisation.

The transit, nine kernels and white noise are fitted at log10 SNR = 0, 0.5 … 2: on 75 and on 150
points, and on 75 again with the impact and q2 held at their true values.
"""
from typing import NamedTuple

import numpy as np

import light_curves
import nestgp
from light_curves import TRANSIT
from study import Study, argument_parser, best_kernel, draw_band, new_figure, plus_minus

LOOSE = ("impact", "q2")
LOW_SNR = 0.5  # up to here, in log10, the paper finds a flat kernel posterior for these sizes
VIEWS = {"all": "all kernels", "M32": "M32 alone", "best": "the leading kernel"}


class Case(NamedTuple):
    """One fit."""

    points: int
    log_snr: float
    draw: int
    held: bool  # whether the LOOSE parameters are held at their true values
    data: tuple
    result: nestgp.Result

    def label(self):
        return dict(points=self.points, log_snr=self.log_snr, draw=self.draw, held=self.held)

    def view(self, name):
        kernel = {"all": None, "M32": "M32", "best": best_kernel(self.result)}[name]
        return self.result.given(kernel=kernel)


def free_parameters(held):
    return [name for name in TRANSIT if not (held and name in LOOSE)]


def fit_cases(study, arguments):
    quick = arguments.quick
    log_snrs = [0.0, 1.0] if quick else [0.0, 0.5, 1.0, 1.5, 2.0]
    designs = [(40, False)] if quick else [(75, False), (150, False), (75, True)]
    effort = dict(precision=0.3, kernels=light_curves.QUICK_KERNELS) if quick else {}
    cases = []
    for draw in range(arguments.draws or (1 if quick else 4)):
        for points, held in designs:
            name = f"{points}{'-held' if held else ''}-draw{draw}"
            datasets = [light_curves.simulate(points, log_snr, arguments.seed, draw=draw)
                        for log_snr in log_snrs]
            results = study.fit_many(
                name, datasets, **light_curves.models(free_parameters(held)), **effort,
                live_points=100, seed=arguments.seed, threads=arguments.threads)
            cases += [Case(points, log_snr, draw, held, data, result)
                      for log_snr, data, result in zip(log_snrs, datasets, results)]
    return cases


def parameter_rows(case):
    for view in VIEWS:
        result = case.view(view)
        for name in free_parameters(case.held):
            truth, low, high = TRANSIT[name]
            posterior = result.parameter(f"transit_{name}")
            yield dict(case.label(), view=view, parameter=name, truth=truth, mean=posterior.mean,
                       std=posterior.std, prior_std=(high - low) / np.sqrt(12))


def increase_row(case):
    increase, scatter = case.result.uncertainty_increase("M32")
    return dict(case.label(), best=best_kernel(case.result),
                p_M32=case.result.kernel_probabilities["M32"].value, D=increase, D_scatter=scatter,
                band=case.view("M32").mean_function(case.data[0]).std.mean())


def column(rows, key, **conditions):
    return np.array([row[key] for row in rows
                     if all(row[name] == value for name, value in conditions.items())])


def by_noise(rows):
    return {f"log₁₀ SNR ≤ {LOW_SNR}": [row for row in rows if row["log_snr"] <= LOW_SNR],
            f"log₁₀ SNR > {LOW_SNR}": [row for row in rows if row["log_snr"] > LOW_SNR]}


def compare_parameters(study, rows):
    def misses(rows, **conditions):
        return column(rows, "mean", **conditions) - column(rows, "truth", **conditions)

    for held in sorted(set(column(rows, "held"))):
        chosen = dict(view="all", held=held)
        pulls = np.abs(misses(rows, **chosen) / column(rows, "std", **chosen))
        # Honest one-sigma intervals miss a third of the time, so "all" cannot be the test.
        study.claim(f"True values within 1σ, and within 2σ{', b and q₂ held' if held else ''}",
                    "within 1σ", f"{np.mean(pulls <= 1):.0%}, {np.mean(pulls <= 2):.0%} "
                    f"of {pulls.size}", np.mean(pulls <= 1) >= 0.6)
    for name in LOOSE:
        chosen = dict(view="all", parameter=name)
        widths = column(rows, "std", **chosen) / column(rows, "prior_std", **chosen)
        study.claim(f"Width of the posterior of `{name}` over the prior's", "unconstrained",
                    f"{widths.min():.2f} to {widths.max():.2f}", np.median(widths) > 0.8)

    for noise, some in by_noise([row for row in rows if not row["held"]]).items():
        # Every parameter's miss is in units of its width given the true kernel.
        unit = column(some, "std", view="M32")
        errors = {view: np.sqrt(np.mean((misses(some, view=view) / unit) ** 2)) for view in VIEWS}
        for other in ("M32", "best"):
            ratio = errors["all"] / errors[other]
            study.claim(f"RMS error with all kernels over that with {VIEWS[other]}, {noise}",
                        "at most 1", f"{ratio:.2f}", ratio <= 1.02)


def compare_increase(study, rows):
    for (noise, some), paper in zip(by_noise(rows).items(), ["≳ 0", "≈ 0"]):
        share = column(some, "D") / column(some, "band")
        mean, error = share.mean(), share.std() / np.sqrt(max(share.size - 1, 1))
        holds = mean > 2 * error if paper == "≳ 0" else abs(mean) <= 2 * error
        study.claim(f"D as a share of M32's band, {noise}", paper,
                    f"({plus_minus(100 * mean, 100 * error, 1)})%, positive in "
                    f"{np.sum(share > 0)} of {share.size}", holds)


def draw_posteriors(cases):
    """Each parameter's posterior at each SNR, from all kernels, M32 and the leading kernel."""
    figure, axes = new_figure(len(cases), len(TRANSIT), 15, 1 + 1.7 * len(cases))
    for row, case in zip(axes, cases):
        for view, label in VIEWS.items():
            samples = case.view(view).samples()
            for panel, name in zip(row, TRANSIT):
                bounds = case.result.parameter(f"transit_{name}").quantile([0.001, 0.999])
                density, edges = np.histogram(samples[f"transit_{name}"], 16, tuple(bounds),
                                              weights=samples.weights, density=True)
                panel.stairs(density, edges, label=label, linewidth=2 if view == "all" else 1)
        for panel, (name, (truth, _, _)) in zip(row, TRANSIT.items()):
            panel.axvline(truth, color="black", linestyle=":")
            panel.set(yticks=[], title=name if case is cases[0] else None)
            panel.locator_params(axis="x", nbins=3)
        row[0].set_ylabel(f"log$_{{10}}$ SNR = {case.log_snr}\n{best_kernel(case.result)} leads")
    axes[0, 0].legend(fontsize=6, loc="lower center")
    return figure


def draw_light_curve(case):
    figure, [[axes]] = new_figure(1, 1, 7, 4)
    times = np.linspace(-0.2, 0.2, 200)
    axes.plot(*case.data[:2], ".", color="black", markersize=3)
    truth = nestgp.simulate(times, mean=light_curves.transit()).y
    axes.plot(times, truth, color="C2", label="true transit")
    for view, colour in [("all", "C3"), ("M32", "C0")]:
        draw_band(axes, case.view(view).mean_function(times), VIEWS[view], colour)
    axes.set(xlabel="$t$ (d)", ylabel="flux",
             title=f"N = {case.points}, log$_{{10}}$ SNR = {case.log_snr}")
    axes.legend()
    return figure


def draw_increase(rows):
    sizes = sorted(set(column(rows, "points")))
    figure, axes = new_figure(len(sizes), 1, 7, 1 + 3 * len(sizes), sharex=True)
    for panel, points in zip(axes[:, 0], sizes):
        log_snrs, draws, increase, scatter = (
            column(rows, key, points=points) for key in ("log_snr", "draw", "D", "D_scatter"))
        panel.errorbar(log_snrs + 0.03 * (draws - draws.mean()), 1e6 * increase, 1e6 * scatter,
                       fmt="o", markersize=4)
        panel.axhline(0, color="black", linewidth=0.6)
        panel.set(xlabel="log$_{10}$ SNR", ylabel="$D$ (ppm)", title=f"N = {points}")
    return figure


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--draws", type=int, help="data sets for each size and SNR (default: 4)")
    arguments = parser.parse_args()
    if arguments.draws is not None and arguments.draws < 1:
        parser.error("--draws must be at least 1")
    study = Study("transit", arguments)
    cases = fit_cases(study, arguments)
    free = [case for case in cases if not case.held]
    parameters = [row for case in cases for row in parameter_rows(case)]
    increases = [increase_row(case) for case in free]
    study.write_rows("parameters", parameters)
    study.write_rows("increase", increases)
    compare_parameters(study, parameters)
    compare_increase(study, increases)

    first = [case for case in free if (case.points, case.draw) == (free[0].points, 0)]
    study.save("posteriors", draw_posteriors(first))
    study.save("light_curve", draw_light_curve(first[len(first) // 2]))
    study.save("increase", draw_increase(increases))
    study.finish()


if __name__ == "__main__":
    main()
