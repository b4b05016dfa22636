"""The synthetic transits of Kroupa et al. (2024), Section 5.1, and the models fitted to them."""
import numpy as np

import nestgp

WINDOW = 0.4  # days around each occultation
AMPLITUDE = 0.002
TRUE_KERNEL = f"M32(amplitude={AMPLITUDE}, length=0.02)"
QUICK_KERNELS = ("E", "M32", "RQ")  # for a quick run that also fits the transit

# Table 2 of the paper: the true value, and the bounds of the uniform prior.
TRANSIT = {
    "t0": (0.0, -0.1, 0.1),
    "duration": (0.12, 0.10, 0.14),
    "impact": (0.1, 0.0, 0.2),
    "radius_ratio": (0.1, 0.05, 0.15),
    "q1": (0.25, 0.0, 1.0),
    "q2": (0.3, 0.0, 1.0),
    "baseline": (1.0, 0.9, 1.1),
}


def transit(free=(), occultations=1):
    """The model string of the transit, with all but the `free` arguments at their true values."""
    arguments = [f"{name}=uniform({low}, {high})" if name in free else f"{name}={truth}"
                 for name, (truth, low, high) in TRANSIT.items()]
    return f"transit(period={1 if occultations == 1 else WINDOW}, {', '.join(arguments)})"


def models(free=(), occultations=1):
    """The options of a fit: the nine kernels and white noise, under the priors of Appendix F."""
    return dict(means=[transit(free, occultations)], noises=["white"], priors="kroupa2024")


def simulate(points, log_snr, seed, occultations=1, draw=0):
    """Times and fluxes, with `points` for each occultation. Every data set has its own noise."""
    times = WINDOW * (np.arange(points * occultations) / (points - 1) - 0.5)
    sigma = AMPLITUDE / 10 ** log_snr
    key = [seed, occultations, points, round(1e12 * sigma), draw]
    simulation = nestgp.simulate(
        times, kernel=TRUE_KERNEL, mean=transit((), occultations), noise=f"white(sigma={sigma})",
        seed=int(np.random.SeedSequence(key).generate_state(1)[0]))
    return times, simulation.y, None
