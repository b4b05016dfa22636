"""What the figures share."""
from __future__ import annotations

from typing import Any

from .._display import tex_text
from .._posterior import Posterior
from .._types import Array

try:
    import matplotlib
except ModuleNotFoundError as error:
    raise ImportError("Plots need matplotlib: pip install matplotlib") from error

Axes = Any

# From the palette of Okabe and Ito, which readers with any common colour blindness tell apart.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = PALETTE = (
    "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
INK = "#222222"
MARKERS = "os^DvP*"

COLUMN_INCHES = 3.4
_FONT_POINTS = 8
# Above this, points are drawn as an image within a PDF or SVG, and without their error bars.
_CROWD = 1000


def new_axes(
    height: float, rows: int = 1, columns: int = 1, width: float = COLUMN_INCHES, **options: Any,
) -> Axes:
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(
        rows, columns, figsize=(width, height), dpi=150, constrained_layout=True, **options)
    for ax in figure.axes:
        set_font(ax, _FONT_POINTS)
    return axes


def set_font(ax: Axes, points: float) -> None:
    ax.tick_params(which="both", labelsize=points)
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set_size(points)
        axis.get_offset_text().set_size(points)


def font(ax: Axes) -> float:
    """Further text takes the size of the axes' own."""
    return ax.xaxis.label.get_size()


def text(name: str) -> str:
    """A name from the data or the models, which matplotlib is not to read as mathematics."""
    return tex_text(name) if matplotlib.rcParams["text.usetex"] else name.replace("$", r"\$")


def require(result: Any, ax: Axes = None) -> None:
    from matplotlib import axes

    if not isinstance(result, Posterior):
        raise ValueError(f"result must be a Result, not a {type(result).__name__}.")
    if ax is not None and not isinstance(ax, axes.Axes):
        raise ValueError(f"ax must be one matplotlib Axes, not a {type(ax).__name__}.")


def measurements(
    ax: Axes, x: Array, y: Array, errors: Array | None, colour: str = INK, marker: str = "o",
) -> Any:
    crowded, few = len(x) > _CROWD, len(x) <= 100
    return ax.errorbar(
        x, y, None if crowded else errors, linestyle="none", marker=marker, color=colour,
        markersize=2.8 if few else 1.6, markeredgewidth=0, elinewidth=0.6 if few else 0.3,
        alpha=1 if few else 0.55, rasterized=crowded, zorder=3 if few else 1.5)
