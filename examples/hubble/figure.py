"""Draws the figure of the README: H(z) from cosmic chronometers, and H₀ under each kernel.

    python3 examples/hubble/figure.py docs/images/hubble.png
"""
import sys
from pathlib import Path

import numpy as np
from matplotlib import pyplot

import nestgp

result = nestgp.fit(Path(__file__).with_name("cc.csv"), seed=1)

pyplot.rc("font", size=9)
figure, (left, right) = pyplot.subplots(1, 2, figsize=(7, 2.7), constrained_layout=True)
result.plot(left, x=np.linspace(0, 2.05, 200), residuals=False)
left.set(xlabel="redshift $z$", ylabel="$H$ (km/s/Mpc)", xlim=(0, 2.05))
nestgp.plots.by_kernel(result, 0, right)
right.set(xlabel="$H_0$ (km/s/Mpc)", ylabel="kernel")
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "hubble.png", dpi=120)
