"""The figure of a search for orbits."""
from __future__ import annotations

from .._monitor import long_call
from .._posterior import Posterior
from . import _style
from ._style import Axes


def inclusion(result: Posterior, ax: Axes = None) -> Axes:
    """The probability that some orbit lies at each period, with the signals' periods as labels.

    It is that of an interval of frequency one over the span of x wide, over all counts and models.
    """
    from matplotlib.ticker import LogLocator

    _style.require(result, ax)
    answer = long_call(result._live(), "inclusion")
    ax = ax or _style.new_axes(2.2)
    periods = answer.array("periods")
    ax.semilogx(periods, answer.array("probabilities"), color=_style.BLUE, linewidth=0.8)
    ax.xaxis.set_major_formatter("{x:g}")
    if periods[-1] < 100 * periods[0]:
        # Over less than two decades, the powers of ten alone would leave the axis nearly bare.
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.xaxis.set_minor_formatter("")
    for label in answer.json()["labels"]:
        ax.plot(label["period"], label["probability"], "o", markersize=2.5, color=_style.VERMILION)
        ax.text(label["period"], label["height"], label["text"], ha="center", va="bottom",
                size=0.85 * _style.font(ax))
    ax.set_yticks([0, 0.25, 0.5, 0.75, 1])
    ax.set_ylim(0, answer.json()["top"])
    ax.set_xlabel("period")
    ax.set_ylabel("inclusion probability")
    return ax
