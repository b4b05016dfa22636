"""Section 6 of Kroupa et al. (2024): H0 from cosmic chronometers and baryon acoustic oscillations.

Nine kernels, three means and three noise models are weighed on each table and on both together.
"""
from pathlib import Path
from typing import NamedTuple

import numpy as np

import nestgp
from study import KERNELS, Study, argument_parser, best_kernel, draw_band, new_figure, plus_minus

TABLES = Path(__file__).resolve().parents[1] / "hubble"
DATA = ("CC", "BAO", "both")
MEANS = ("zero", "narrow", "wide")
NOISES = ("errors", "scaled", "white")
MATERN = ("M32", "M52", "M72", "SE")  # from rough to smooth

AMPLITUDE, LENGTH, PERIOD = "uniform(0, 500)", "uniform(0, 20)", "uniform(0.5, 5)"
MODELS = dict(
    kernels=[f"{name}(amplitude={AMPLITUDE}, length={LENGTH})" for name in KERNELS[:6]]
    + [f"{name}(amplitude={AMPLITUDE}, period={PERIOD})" for name in ("ESS", "Cos")]
    + [f"L(offset={AMPLITUDE}, slope={AMPLITUDE}, origin=0)"],
    means=["zero", "constant(level=uniform(-600, 700), name=narrow)",
           "constant(level=uniform(-900, 1000), name=wide)"],
    noises=["errors", "scaled(factor=uniform(0, 5))", "white(sigma=uniform(0, 500))"],
    priors="kroupa2024")  # for the alpha of RQ and the gamma of ESS


class Hubble(NamedTuple):
    """The posterior of H0, in km/s/Mpc."""

    mean: float
    std: float

    @classmethod
    def of(cls, result, **options):
        prediction = result.predict([0.0], **options)
        return cls(prediction.mean[0], prediction.std[0])

    def agrees(self, other, sigmas=1):
        return abs(self.mean - other.mean) <= sigmas * np.hypot(self.std, other.std)

    def __str__(self):
        return plus_minus(self.mean, self.std, 1)


def all_agree(values):
    return all(a.agrees(b) for a in values for b in values)


class Setting:
    """One data set, mean and noise model, marginalised over the kernels."""

    def __init__(self, result, mean, noise):
        self.result = result.given(mean=mean, noise=noise)
        self.hubble = Hubble.of(self.result)
        self.by_kernel = {name: Hubble.of(self.result.given(kernel=name)) for name in KERNELS}
        self.models = {model.kernel: model for model in self.result.models}

    def each(self, statistic, kernels):
        return np.array([getattr(self.models[name], statistic).value for name in kernels])


def read_tables():
    tables = {name: np.array(tuple(nestgp.read_table(TABLES / f"{name.lower()}.csv")))
              for name in DATA[:2]}
    return {**tables, "both": np.hstack(list(tables.values()))}


def fit_tables(tables, study, arguments):
    # Two-step sampling takes every model to the precision, the improbable ones too, which the
    # figures for single kernels and settings need.
    effort = dict(precision=0.3, live_points=50) if arguments.quick else {}
    results, models = {}, MODELS
    for name in reversed(DATA):
        results[name] = nestgp.fit(
            *tables[name], **models, **effort, method="two-step", seed=arguments.seed,
            threads=arguments.threads, output=study.runs / name)
        study.note_warnings(name, results[name])
        # The least gamma depends on the number of points, and tension needs equal priors.
        models = results["both"].resolved_models
    return results


def compare_totals(study, results):
    def compare(statement, paper, ours, digits):
        """A posterior agrees if its mean and width are within a third of the paper's width."""
        mean, std = map(float, paper.split("±"))
        study.claim(statement, paper, plus_minus(ours.mean, ours.std, digits),
                    np.allclose((ours.mean, ours.std), (mean, std), rtol=0, atol=std / 3))

    hubble = {name: Hubble.of(results[name], samples=20_000) for name in DATA}
    for name, paper in zip(DATA, ["66 ± 6", "67 ± 10", "69 ± 6"]):
        compare(f"H₀, {name}", paper, hubble[name], 2)
    study.count("H₀ is within 2σ of Planck's and of SH0ES's", (
        hubble[name].agrees(other, 2) for name in DATA
        for other in (Hubble(67.4, 0.5), Hubble(73.2, 1.3))))

    tension = nestgp.tension(*(results[name] for name in DATA))
    for statement, (value, error), ours in [
            ("ln R", (12.17, 0.02), tension.log_ratio), ("ln I", (0.29, 0.03), tension.information),
            ("ln S", (11.88, 0.02), tension.log_suspiciousness)]:
        study.claim(statement, f"{value} ± {error}", plus_minus(ours.value, ours.error, 3),
                    abs(ours.value - value) <= 3 * np.hypot(error, ours.error))
    study.claim("CC and BAO are consistent", "R ≫ 1", f"R = {np.exp(tension.log_ratio.value):.1e}",
                tension.log_ratio.value > 5)

    for name, noise, paper in [("CC", "white", 0.093), ("CC", "errors", 0.497),
                               ("BAO", "errors", 0.703), ("both", "scaled", 0.916)]:
        ours = results[name].noise_probabilities[noise]
        study.claim(f"Probability of the noise `{noise}`, {name}", f"{paper}",
                    f"{ours.value:.3f}", abs(ours.value - paper) <= 0.05)
    for name, paper in zip(DATA, ["0.70 ± 0.13", "0.72 ± 0.16", "0.67 ± 0.09"]):
        compare(f"β, {name}", paper, results[name].parameter("scaled_factor"), 2)
    for name, sigma, width in [("CC", "13 ± 2", 14), ("both", "9.4 ± 1.1", 11)]:
        white = results[name].given(noise="white")
        compare(f"White noise σ, {name}", sigma, white.parameter("white_sigma"), 1)
        ours = Hubble.of(white, noise=True).std
        study.claim(f"Error of H₀ with σ added, {name}", f"{width}", f"{ours:.1f}",
                    abs(ours - width) <= 1)
    for noise, paper in [("errors", "10.3 ± 5.2"), ("scaled", "7.7 ± 4.4")]:
        length = results["both"].given(mean="zero", noise=noise).parameter("M32_length")
        compare(f"M32 length, both, zero mean, `{noise}`", paper, length, 1)

    ranked = sorted(results["CC"].kernel_probabilities.items(), key=lambda item: -item[1].value)
    study.claim("Most probable kernel, CC, over all settings", "L",
                ", ".join(f"{name} {p.value:.2f}" for name, p in ranked[:6]), ranked[0][0] == "L")
    for name in DATA:
        result = results[name]
        study.claim(f"ln Z, D_KL and d_B, {name}", "", ", ".join(
            plus_minus(statistic.value, statistic.error, 3) for statistic in
            (result.log_evidence, result.kl_divergence, result.dimensionality)))


def compare_kernels(study, settings):
    def falls(values):
        return bool(np.all(np.diff(values) < 0))

    every = list(settings.values())
    best = [best_kernel(settings["CC", mean, "white"].result) for mean in MEANS]
    study.claim("Most probable kernel, CC, `white`, for each mean", "L, L, L", ", ".join(best),
                set(best) == {"L"})
    study.count("Adding BAO to CC lowers the probability of L", (
        falls([settings[name, mean, noise].each("probability", ["L"])[0]
               for name in ("CC", "both")]) for mean in MEANS for noise in NOISES))
    study.count("Probability falls in the order M32, M52, M72, SE, E", (
        falls(setting.each("probability", MATERN + ("E",))) for setting in every))
    study.count("Of those, E has the lowest ⟨ln L⟩", (
        np.argmin(setting.each("mean_log_likelihood", ("E",) + MATERN)) == 0 for setting in every))
    study.count("Of those, E has the largest D_KL", (
        np.argmax(setting.each("kl_divergence", ("E",) + MATERN)) == 0 for setting in every))
    in_order = sum(falls(setting.each("mean_log_likelihood", MATERN))
                   and falls(-setting.each("kl_divergence", MATERN)) for setting in every)
    study.claim("From M32 to SE, ⟨ln L⟩ falls and D_KL rises", "25 of 27", f"{in_order} of 27",
                in_order >= 25)
    for others in [("Cos",), ("Cos", "ESS", "L")]:
        study.count(f"H₀ agrees within 1σ between all kernels but {', '.join(others)}", (
            all_agree([h for name, h in setting.by_kernel.items() if name not in others])
            for setting in every))
    for kernel, means, which in [("ESS", MEANS, "any mean"), ("Cos", ["zero"], "the zero mean")]:
        largest = max(setting.each("probability", [kernel])[0]
                      for (_, mean, _), setting in settings.items() if mean in means)
        study.claim(f"Largest probability of {kernel}, with {which}", "≈ 0", f"{largest:.0e}",
                    largest < 0.01)
    widths = [setting.by_kernel["ESS"].std for setting in every]
    study.claim("Error of H₀ given ESS", "27 to 125", f"{min(widths):.0f} to {max(widths):.0f}",
                np.allclose([min(widths), max(widths)], [27, 125], rtol=0.2))
    ours = np.array([setting.result.dimensionality.value for setting in every])
    sizes = np.array([len(setting.result.parameter_names) for setting in every])
    study.claim("d_B of a setting", "below the number of parameters",
                f"{ours.min():.1f} to {ours.max():.1f}, of {sizes.min()} to {sizes.max()}",
                np.all(ours < sizes))


def compare_settings(study, settings):
    def hubble(name, mean, noise):
        return settings[name, mean, noise].hubble

    study.count("H₀ agrees within 1σ between the nine settings of a data set", (
        all_agree([hubble(name, mean, noise) for mean in MEANS for noise in NOISES])
        for name in DATA))
    study.count("H₀ is lowest with the zero mean", (
        min(MEANS, key=lambda mean: hubble(name, mean, noise).mean) == "zero"
        for name in DATA for noise in NOISES))
    study.count("ln Z is lower with the wide mean than with the narrow one", (
        settings[name, "wide", noise].result.log_evidence.value
        < settings[name, "narrow", noise].result.log_evidence.value
        for name in DATA for noise in NOISES))
    study.count("`errors` gives a higher H₀ than `white` on CC and both, a lower on BAO", (
        (hubble(name, mean, "errors").mean > hubble(name, mean, "white").mean) == (name != "BAO")
        for name in DATA for mean in MEANS))
    for field, what in [("mean", "H₀"), ("std", "error of H₀")]:
        study.count(f"`scaled` gives a larger {what} than `errors`", (
            getattr(hubble(name, mean, "scaled"), field)
            > getattr(hubble(name, mean, "errors"), field) for name in DATA for mean in MEANS))


def compare_amplitudes(study, table, arguments):
    low, high = (Hubble.of(nestgp.fit(
        *table, kernels=[f"M32(amplitude={prior}, length={LENGTH})"], means=["zero"],
        noises=["errors"], precision=0.01, seed=arguments.seed, threads=arguments.threads))
        for prior in ("uniform(0, 400)", "uniform(400, 500)"))
    study.claim("H₀ for M32 amplitudes below and above 400, CC", "the same", f"{low}, {high}",
                abs(low.mean - high.mean) <= low.std / 3)


def setting_rows(settings):
    return [dict(
        data=name, mean=mean, noise=noise, H0=setting.hubble.mean, H0_std=setting.hubble.std,
        log_evidence=setting.result.log_evidence.value,
        log_evidence_error=setting.result.log_evidence.error,
        kl_divergence=setting.result.kl_divergence.value,
        dimensionality=setting.result.dimensionality.value,
        **{f"p_{kernel}": setting.models[kernel].probability.value for kernel in KERNELS},
    ) for (name, mean, noise), setting in settings.items()]


def model_rows(settings):
    return [dict(
        data=name, mean=mean, noise=noise, kernel=kernel, H0=setting.by_kernel[kernel].mean,
        H0_std=setting.by_kernel[kernel].std, log_evidence=model.log_evidence.value,
        log_evidence_error=model.log_evidence.error, kl_divergence=model.kl_divergence.value,
        dimensionality=model.dimensionality.value,
    ) for (name, mean, noise), setting in settings.items()
        for kernel, model in setting.models.items()]


def draw_settings(settings):
    """H0 from each kernel and from all, above the kernels' probabilities."""
    figure, axes = new_figure(6, 3, 13, 11, sharex=True, height_ratios=[2, 1] * 3)
    places = np.arange(len(KERNELS) + 1)
    for (name, mean, noise), setting in settings.items():
        row, column, shade = 2 * NOISES.index(noise), DATA.index(name), MEANS.index(mean)
        top, bottom, shifted = axes[row, column], axes[row + 1, column], places + (shade - 1) / 4
        values, errors = np.transpose([setting.hubble, *setting.by_kernel.values()])
        top.errorbar(shifted, values, errors, fmt="o", markersize=3, color=f"C{shade}", label=(
            f"{mean}: {setting.hubble}, ln Z = {setting.result.log_evidence.value:.2f}, "
            f"$d_B$ = {setting.result.dimensionality.value:.1f}"))
        top.set(title=f"{name}, {noise}", ylim=(20, 150), ylabel="$H_0$ (km/s/Mpc)")
        top.legend(fontsize=7, loc="upper left")
        bottom.bar(shifted[1:], setting.each("probability", KERNELS), 1 / 4, color=f"C{shade}")
        bottom.set(ylabel="$p_k$", xticks=places, xticklabels=("all",) + KERNELS)
    return figure


def draw_fits(tables, settings):
    figure, axes = new_figure(2, 3, 13, 7, height_ratios=[3, 2])
    for column, name in enumerate(DATA):
        for panel, (reach, limits) in zip(axes[:, column], [(2.5, (40, 260)), (0.3, (50, 95))]):
            panel.errorbar(*tables[name], fmt=".", color="black", linewidth=0.6)
            for shade, noise in enumerate(NOISES):
                prediction = settings[name, "zero", noise].result.predict(np.linspace(0, reach, 60))
                draw_band(panel, prediction, noise, f"C{shade}")
            panel.set(xlim=(0, reach), ylim=limits, xlabel="$z$", ylabel="$H$ (km/s/Mpc)")
        axes[0, column].set_title(f"{name}, zero mean")
    axes[0, 0].legend(title="noise")
    return figure


def draw_priors(results):
    """The prior on H0 that M32 and each mean induce, as the slope of its quantile function."""
    figure, [[axes]] = new_figure(1, 1, 6, 4)
    levels = np.linspace(0.005, 0.995, 100)
    for mean in MEANS:
        prior = results["CC"].given(kernel="M32", mean=mean).predict([0.0], prior=True)
        quantiles = prior.quantile(levels)[:, 0]
        axes.plot(quantiles, np.gradient(levels, quantiles), label=mean)
    axes.axvspan(0, 100, color="0.9")
    axes.set(xlabel="$H_0$ (km/s/Mpc)", ylabel="prior density", yscale="log")
    axes.legend(title="mean")
    return figure


def main():
    arguments = argument_parser(__doc__).parse_args()
    study, tables = Study("hubble", arguments), read_tables()
    results = fit_tables(tables, study, arguments)
    settings = {(name, mean, noise): Setting(results[name], mean, noise)
                for name in DATA for noise in NOISES for mean in MEANS}
    study.write_rows("settings", setting_rows(settings))
    study.write_rows("models", model_rows(settings))
    compare_totals(study, results)
    compare_kernels(study, settings)
    compare_settings(study, settings)
    compare_amplitudes(study, tables["CC"], arguments)
    study.save("settings", draw_settings(settings))
    study.save("fits", draw_fits(tables, settings))
    study.save("priors", draw_priors(results))
    study.finish()


if __name__ == "__main__":
    main()
