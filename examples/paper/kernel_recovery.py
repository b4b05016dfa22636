"""Section 5.2 of Kroupa et al. (2024): when is the true kernel, M32, recovered from a transit?

By default this runs the paper's grid of 210 data sets with the transit held at its true shape.
With --occultations, the transit is fitted too. A column that is finished is loaded, not run again.
"""
import time

import numpy as np

import light_curves
import nestgp
from study import KERNELS, Study, argument_parser, best_kernel, draw_band, new_figure

POINTS = range(75, 751, 75)
LOW_SNR = 0.5  # the paper's border between high and low noise, in log10


def parse_arguments():
    parser = argument_parser(__doc__)
    parser.add_argument("--points", type=int, nargs="+", metavar="N",
                        help="the columns, in points for each occultation (default: 75 150 … 750)")
    parser.add_argument("--rows", type=int, help="steps of log10 SNR from 0 to 1 (default: 21)")
    parser.add_argument("--occultations", type=int, nargs="+", metavar="K",
                        help="fit the transit too, in one grid for each number of occultations")
    arguments = parser.parse_args()
    arguments.points = arguments.points or ([40, 75] if arguments.quick else POINTS)
    arguments.rows = arguments.rows or (2 if arguments.quick else 21)
    if arguments.rows < 2 or min(arguments.points) < 3 or min(arguments.occultations or [1]) < 1:
        parser.error("a grid needs at least 2 rows, 3 points and 1 occultation")
    return arguments


def effort(arguments):
    return dict(precision=0.3 if arguments.quick else 0.15, live_points=100, seed=arguments.seed,
                threads=arguments.threads)


def fit_column(study, arguments, points, log_snrs, occultations=1):
    """One row of numbers for each SNR."""
    name = f"{occultations}x{points}-points-{len(log_snrs)}-rows"
    free = light_curves.TRANSIT if arguments.occultations else ()
    kernels = light_curves.QUICK_KERNELS if free and arguments.quick else KERNELS
    datasets = [light_curves.simulate(points, log_snr, arguments.seed, occultations)
                for log_snr in log_snrs]
    start = time.process_time()
    results = study.fit_many(name, datasets, **light_curves.models(free, occultations),
                             kernels=kernels, **effort(arguments))
    print(f"{name}: {time.process_time() - start:.1f} s of processor time", flush=True)
    cells = []
    for log_snr, result in zip(log_snrs, results):
        cells.append(dict(
            occultations=occultations, points=points, log_snr=log_snr, best=best_kernel(result),
            sharpness=result.sharpness("M32").value, sharpness_error=result.sharpness("M32").error,
            entropy=result.entropy.value, log_evidence=result.log_evidence.value,
            log_evidence_error=result.log_evidence.error, likelihood_calls=result.likelihood_calls,
            **{f"p_{kernel}": p.value for kernel, p in result.kernel_probabilities.items()}))
    return cells


def fit_grid(study, arguments, occultations):
    log_snrs = np.linspace(0, 1, arguments.rows).round(12)
    return [cell for points in arguments.points
            for cell in fit_column(study, arguments, points, log_snrs, occultations)]


def values(cells, key):
    return np.array([cell[key] for cell in cells])


def recovered(cells):
    """The share of the data sets in which M32 is the most probable kernel, and that as text."""
    hits = values(cells, "best") == "M32"
    return hits.mean(), f"{hits.sum()} of {hits.size}"


def by_noise(cells):
    """The cells of high noise, and those of low noise."""
    return ([cell for cell in cells if cell["log_snr"] < LOW_SNR],
            [cell for cell in cells if cell["log_snr"] >= LOW_SNR])


def compare_fixed_grid(study, cells):
    noisy, clean = by_noise(cells)
    share, text = recovered(clean)
    study.claim("M32 leads at log₁₀ SNR ≥ 0.5", "in most", text, share > 0.5)
    share, text = recovered(noisy)
    study.claim("M32 leads at log₁₀ SNR < 0.5", "in few", text, share < 0.5)
    middle = np.sort(values(cells, "points"))[len(cells) // 2]
    share, text = recovered([cell for cell in noisy if cell["points"] >= middle])
    study.claim(f"The same for N ≥ {middle}: more points do not help", "in few", text, share < 0.5)
    entropy = values(noisy, "entropy").mean()
    study.claim("Mean entropy at log₁₀ SNR < 0.5", f"near ln 9 = {np.log(9):.2f}", f"{entropy:.2f}",
                entropy > 0.8 * np.log(9))
    for key, name in [("log_snr", "log₁₀ SNR"), ("points", "N")]:
        if np.ptp(values(cells, key)) > 0:
            correlation = np.corrcoef(values(cells, key), values(cells, "sharpness"))[0, 1]
            study.claim(f"Correlation of S with {name}", "positive", f"{correlation:.2f}",
                        correlation > 0)
    ordered = sorted(cells, key=lambda cell: cell["sharpness"])
    quarter = max(1, len(cells) // 4)
    flat, sharp = recovered(ordered[:quarter]), recovered(ordered[-quarter:])
    study.claim("M32 leads in the quarters of lowest and highest S", "in few, in most",
                f"{flat[1]}, {sharp[1]}", flat[0] < 0.5 < sharp[0])
    odd = [cell for cell in clean if cell["points"] in (225, 450, 675)]
    if odd:
        share, text = recovered(odd)
        study.claim("M32 leads at N = 225, 450 and 675, log₁₀ SNR ≥ 0.5",
                    "in few for its draws, in most on average", text, share > 0.5)


def compare_noiseless(study, arguments):
    cells = [cell for points in arguments.points
             for cell in fit_column(study, arguments, points, [np.inf])]
    share, text = recovered(cells)
    study.claim("M32 leads without white noise", "9 of 10", text, share >= 0.9)
    study.write_rows("noiseless", cells)


def compare_free_grids(study, grids):
    for occultations, cells in grids.items():
        noisy, clean = by_noise(cells)
        share, text = recovered(clean)
        study.claim(f"M32 leads at log₁₀ SNR ≥ 0.5, occultations: {occultations}", "in most", text,
                    share > 0.5)
        wins = np.sum(values(noisy, "best") == "RQ")
        study.claim(f"RQ leads at log₁₀ SNR < 0.5, occultations: {occultations}",
                    "in some" if occultations == 1 else "in none", f"{wins} of {len(noisy)}",
                    (wins > 0) == (occultations == 1))
    if len(grids) > 1:
        order = sorted(grids)
        counts = ", ".join(map(str, order))
        shares, texts = zip(*(recovered(grids[occultations]) for occultations in order))
        study.claim(f"M32 leads over the grid, occultations: {counts}", "in ever more",
                    ", ".join(texts), np.all(np.diff(shares) > 0))
        sharpness = [values(grids[occultations], "sharpness").mean() for occultations in order]
        study.claim(f"Mean S, occultations: {counts}", "rises",
                    ", ".join(f"{s:.2f}" for s in sharpness), np.all(np.diff(sharpness) > 0))


def compare_similarity(study, arguments):
    """Δ at N = 75 and log10 SNR = 0.3, on one data set as in the paper, and on several."""
    datasets = [light_curves.simulate(75, 0.3, arguments.seed, draw=draw)
                for draw in range(1 if arguments.quick else 10)]
    results = study.fit_many("similarity", datasets, **light_curves.models(), **effort(arguments),
                             method="two-step")
    lags = np.linspace(0, 0.1, 51)
    curves = [{name: result.given(kernel=name).similarity(light_curves.TRUE_KERNEL, lags)
               for name in KERNELS} for result in results]
    closest = [max(KERNELS, key=lambda name: curve[name][-1]) for curve in curves]
    study.claim("Kernel of largest Δ up to 0.1 d, N = 75, log₁₀ SNR = 0.3, in each draw",
                "RQ, not M32, in its one draw", ", ".join(closest), set(closest) != {"M32"})

    figure, [[top], [bottom]] = new_figure(2, 1, 7, 7, sharex=True)
    truth = nestgp.fit(*datasets[0], kernels=[light_curves.TRUE_KERNEL], priors="kroupa2024",
                       means=[light_curves.transit()], **effort(arguments))
    top.plot(lags, truth.kernel_function(lags).mean, color="black", label="true kernel")
    draw_band(top, results[0].kernel_function(lags), "all kernels", "C3")
    draw_band(top, results[0].given(kernel="M52").kernel_function(lags), "M52", "C2")
    top.set(ylabel="$k(0, t)$", title="N = 75, log$_{10}$ SNR = 0.3")
    for name, curve in curves[0].items():
        bottom.plot(lags[curve > 0], np.log(curve[curve > 0]), label=name)
    bottom.set(xlabel=r"$t$ and $t_\mathrm{max}$ (d)", ylabel=r"$\ln \Delta$")
    top.legend()
    bottom.legend(ncol=3)
    study.save("similarity", figure)


def draw_grid(cells, title):
    """S and the leading kernel of each data set, with a red frame where that is M32."""
    points, log_snrs = (sorted(set(values(cells, key))) for key in ("points", "log_snr"))
    figure, [[axes]] = new_figure(1, 1, 3 + 0.8 * len(points), 2 + 0.35 * len(log_snrs))
    image = np.empty((len(log_snrs), len(points)))
    for cell in cells:
        row, column = log_snrs.index(cell["log_snr"]), points.index(cell["points"])
        image[row, column] = cell["sharpness"]
        axes.text(column, row, f"{cell['sharpness']:.2f}\n{cell['best']}", fontsize=7, ha="center",
                  va="center", color="black" if cell["sharpness"] > 0.4 else "white")
        if cell["best"] == "M32":
            axes.fill(column + 0.48 * np.array([-1, 1, 1, -1]),
                      row + 0.47 * np.array([-1, -1, 1, 1]), fill=False, edgecolor="red")
    shown = axes.imshow(image, origin="lower", aspect="auto", vmin=-1 / 9, vmax=8 / 9)
    figure.colorbar(shown, label=r"$S = p_\mathrm{M32} - 1/9$")
    axes.set_xticks(range(len(points)), points)
    axes.set_yticks(range(len(log_snrs)), [f"{log_snr:.2f}" for log_snr in log_snrs])
    axes.set(xlabel="points for each occultation", ylabel="log$_{10}$ SNR", title=title)
    return figure


def draw_examples(cells):
    """The kernels' probabilities at the first, the middle and the last cell of the grid."""
    figure, axes = new_figure(3, 1, 6, 6, sharex=True)
    for panel, cell in zip(axes[:, 0], [cells[0], cells[len(cells) // 2 - 1], cells[-1]]):
        panel.bar(KERNELS, [cell[f"p_{name}"] for name in KERNELS],
                  color=["C3" if name == "M32" else "C0" for name in KERNELS])
        panel.set(ylabel="$p_k$",
                  title=f"N = {cell['points']}, log$_{{10}}$ SNR = {cell['log_snr']:.2f}")
    return figure


def main():
    arguments = parse_arguments()
    study = Study("occultations" if arguments.occultations else "recovery", arguments)
    grids = {occultations: fit_grid(study, arguments, occultations)
             for occultations in arguments.occultations or [1]}
    study.write_rows("grid", [cell for cells in grids.values() for cell in cells])
    if arguments.occultations:
        compare_free_grids(study, grids)
        for occultations, cells in grids.items():
            study.save(f"grid{occultations}", draw_grid(cells, f"Occultations: {occultations}"))
    else:
        compare_fixed_grid(study, grids[1])
        compare_noiseless(study, arguments)
        compare_similarity(study, arguments)
        study.save("grid", draw_grid(grids[1], "The transit held fixed"))
        study.save("examples", draw_examples(grids[1]))
    study.finish()


if __name__ == "__main__":
    main()
