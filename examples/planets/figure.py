"""Draws the README's figure: a blind search of the velocities of CoRoT-7. It takes minutes.

    python3 examples/planets/figure.py corot7.txt docs/images/corot-7.png

benchmarks/NestGp.Jobs/README.md says where the file is from.
"""
import sys

from matplotlib import pyplot

import nestgp
from nestgp import plots

table, picture = sys.argv[1:]
result = nestgp.fit(table, kernels=["none", "M32", "QP"], noises="jitter", seed=1,
                    means="constant + keplerian(up_to=4, period=loguniform(0.5, 1000))")
print(result)

pyplot.rc("font", size=9)
figure, (left, *others) = pyplot.subplots(
    1, 3, figsize=(9, 2.7), width_ratios=[3, 2, 2], constrained_layout=True)
plots.inclusion(result, left)
left.set_xlabel("period (d)")
for number, (axes, signal) in enumerate(zip(others, result.signals), 1):
    plots.folded(result, axes, planet=f"signal{number}", residuals=False)
    axes.set(xlabel=f"phase at {signal.period.median:.4g} d", ylabel="velocity (m/s)")
figure.savefig(picture, dpi=110)
