"""The data with the function that was fitted to them."""
from __future__ import annotations

from typing import Any

import numpy as np

from .. import _arrays
from .._monitor import long_call
from .._posterior import Posterior
from .._tables import Table
from .._types import Array, Numbers
from . import _style
from ._style import Axes, text

_GRID_POINTS = 300
# The shares of a normal distribution below ∓1σ and ∓2σ.
_LEVELS = (0.15866, 0.84134, 0.02275, 0.97725)


def data(
    result: Posterior, ax: Axes = None, *, residuals: bool | Axes = True, x: Numbers = None,
    group: Any = None, samples: int | None = None,
) -> Axes:
    """The data, the marginalised prediction with its 68% and 95% bands, and the residuals.

    With x of several dimensions, the data are drawn against their predictions. Several series get
    a panel each, and `ax` and the return value are then lists. Probable outliers are ringed.

    Args:
        residuals: True for a panel below, False for none, or the axes to draw them on.
        x: Where to draw the curve, which may lie beyond the data; by default over their range.
        group: One instrument. By default each has its own colour and marker, and 68% band.
        samples: How many posterior samples make up the band; by default fewer for more data.

    Returns:
        The axes of the data.
    """
    if isinstance(result, Posterior) and result._is_whole:
        return _series_panels(result, ax, residuals=residuals, x=x, group=group, samples=samples)
    _style.require(result, ax)
    if not isinstance(residuals, bool):
        _style.require(result, residuals)
    table = result.data
    flat = table.x.ndim == 1
    if x is not None and (not flat or table.columns):
        raise ValueError("x cannot be chosen for data with regressors or several dimensions.")
    grid = None if x is None else np.sort(result._query(x).x)
    # Many data pin the parameters down, so that few samples give the band to within a line's width.
    samples = min(max(40_000 // len(table.y), 40), 1000) if samples is None else samples
    series = [(label, rows, *_predict(result, table, label, rows, grid, samples))
              for label, rows in _groups(table, group).items()]

    outliers = result.outlier_probabilities > 0.5
    ax, below = _panels(ax, residuals)
    handles = []
    for i, (_, rows, fitted, curve) in enumerate(series):
        colour = _style.PALETTE[i % len(_style.PALETTE)]
        look = (colour, _style.MARKERS[i % len(_style.MARKERS)]) if len(series) > 1 else ()
        along, errors = table.x[rows] if flat else fitted, _pick(table.error, rows)
        places, mean, *bounds = curve
        # The wide bands of several groups would hide each other.
        for low, high, alpha in zip(bounds[::2], bounds[1::2], (0.22,) if look else (0.3, 0.18)):
            ax.fill_between(places, low, high, color=colour, alpha=alpha, linewidth=0)
        ax.plot(places, mean, color=colour, linewidth=1)
        handles.append(_style.measurements(ax, along, table.y[rows], errors, *look))
        _ring(ax, along, table.y[rows], outliers[rows])
        if below is not None:
            _style.measurements(below, along, table.y[rows] - fitted, errors, *look)
            _ring(below, along, table.y[rows] - fitted, outliers[rows])

    y_name = text(table.y_name or result._outline["series_name"] or "y")
    ax.set_ylabel(y_name)
    (below or ax).set_xlabel(text(table.x_name or "x") if flat else f"predicted {y_name}")
    if below is not None:
        below.axhline(0, color=_style.BLUE if len(series) == 1 else _style.INK, linewidth=0.8)
        below.set_ylabel("residual")
    if 1 < len(series) <= 12:
        # The space keeps a label that starts with an underscore from being hidden.
        ax.legend(handles, [" " + text(label) for label, *_ in series], fontsize=_style.font(ax),
                  loc="lower center", bbox_to_anchor=(0.5, 1), ncol=3, frameon=False,
                  handletextpad=0, columnspacing=0.6, borderaxespad=0)
    return ax


def folded(result: Posterior, ax: Axes = None, *, planet: str | None = None) -> Axes:
    """A transit or an orbit, folded at its period, at the best sample of the most probable model.

    The Gaussian process and the rest of the mean are taken out of the data.

    Args:
        planet: The name of a transit or Keplerian in the mean; by default the first. Or the name
            of one of `result.signals`, which is folded at the best sample that has it.
    """
    _style.require(result, ax)
    answer = long_call(result._live(), "fold", {"planet": planet})
    transit, table, errors = answer.json()["transit"], result.data, answer.array("yerr")
    ax = ax or _style.new_axes(2.4)
    _style.measurements(ax, answer.array("phase"), answer.array("y"),
                        errors if errors.size else None)
    _ring(ax, answer.array("phase"), answer.array("y"),
          result.outlier_probabilities[answer.array("rows").astype(int)] > 0.5)
    ax.plot(answer.array("curve_phase"), answer.array("curve"), color=_style.VERMILION,
            linewidth=1.4, zorder=4)
    ax.set_xlabel(f"{text(table.x_name or 'x')} from mid-transit" if transit
                  else "phase from conjunction")
    ax.set_ylabel("relative flux" if transit else text(table.y_name or "y"))
    ax.ticklabel_format(axis="y", useOffset=False)
    return ax


def _series_panels(result: Posterior, axes: Any, **options: Any) -> list[Axes]:
    """One panel for each series, from the top down."""
    views = result.series
    if axes is None:
        axes = _style.new_axes(2.4 * len(views), len(views))
    if np.shape(axes) != (len(views),) or not isinstance(options["residuals"], bool):
        raise ValueError(f"This result has {len(views)} series, so ax must be a list of as many "
                         "axes, and residuals True or False. Or plot one: result.series[name].")
    for ax, (name, view) in zip(axes, views.items()):
        data(view, ax, **options).set_title(text(name), loc="left", fontsize=_style.font(ax))
    return list(axes)


def _groups(table: Table, group: Any) -> dict[Any, Any]:
    """The rows of each group that is drawn, by its label."""
    labels = [] if table.groups is None else np.unique(table.groups).tolist()
    if group is not None:
        chosen = _arrays.labels(group, "group")
        if not chosen or not set(chosen) <= set(labels):
            raise ValueError(f"There is no group {group!r}; the data have "
                             f"{', '.join(labels) or 'none'}.")
        labels = chosen
    return ({label: np.flatnonzero(table.groups == label) for label in labels}
            or {None: np.arange(len(table.y))})


def _ring(ax: Axes, x: Array, y: Array, chosen: Any) -> None:
    if chosen.any():
        ax.plot(x[chosen], y[chosen], "o", markersize=7, markerfacecolor="none",
                color=_style.VERMILION, zorder=5, gid="outliers")


def _pick(values: Array | None, rows: Any) -> Array | None:
    return None if values is None else values[rows]


def _predict(
    result: Posterior, table: Table, label: str | None, rows: Any, grid: Array | None, samples: int,
) -> tuple[Array, list[Array]]:
    """The mean at these rows, and the curve: its places, its mean and the bands' edges."""
    own = table.x[rows]
    columns = {name: values[rows] for name, values in table.columns.items()}
    extra = np.empty((0,) + own.shape[1:])
    # Regressors have values at the data alone, so with them the curve joins the data's places.
    if own.ndim == 1 and not columns:
        extra = np.linspace(own.min(), own.max(), _GRID_POINTS) if grid is None else grid
    prediction = result.predict(
        np.concatenate([own, extra]), groups=label, columns=columns or None, samples=samples)
    fitted = prediction.mean[:len(own)]
    if own.ndim > 1:
        return fitted, [np.sort(fitted)] * 2
    order = np.argsort(prediction.x) if grid is None else len(own) + np.arange(len(grid))
    return fitted, [values[order] for values in (
        prediction.x, prediction.mean, *prediction.quantile(_LEVELS))]


def _panels(ax: Axes, residuals: bool | Axes) -> tuple[Axes, Axes]:
    if residuals is not True:
        return ax or _style.new_axes(2.4), residuals or None
    if ax is None:
        ax, below = _style.new_axes(3.0, 2, sharex=True, gridspec_kw={"height_ratios": [3, 1]})
        ax.figure.align_ylabels()
        return ax, below
    cell = getattr(ax, "get_subplotspec", lambda: None)()
    if cell is None:
        left, bottom, width, height = ax.get_position().bounds
        ax.set_position([left, bottom + 0.28 * height, width, 0.72 * height])
        below = ax.figure.add_axes([left, bottom, width, 0.24 * height], sharex=ax)
    else:
        rows = cell.subgridspec(2, 1, height_ratios=[3, 1], hspace=0.06)
        ax.set_subplotspec(rows[0])
        below = ax.figure.add_subplot(rows[1], sharex=ax)
    _style.set_font(below, _style.font(ax))
    ax.tick_params(labelbottom=False)
    ax.xaxis.get_offset_text().set_visible(False)
    return ax, below
