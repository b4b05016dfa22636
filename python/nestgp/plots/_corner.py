"""The posterior of some parameters, singly and in pairs."""
from __future__ import annotations

import math
from typing import Any, NamedTuple, Sequence

import numpy as np

from .._posterior import Posterior
from .._summaries import Parameter
from .._types import Array
from . import _style
from ._style import Axes

_SHARES = (0.9545, 0.6827)
# The share of the posterior that may lie beyond each end of an axis.
_TAIL = 0.001


class _Axis(NamedTuple):
    """One parameter's samples, in the coordinate that is drawn."""

    label: str
    values: Array
    edges: Array


def corner(
    result: Posterior, axes: Axes = None, *, parameters: str | Sequence[str] | None = None,
) -> Axes:
    """Histograms of the parameters, and the regions that hold 68% and 95% of each pair.

    Args:
        axes: A square array of them, with a row for each parameter.
        parameters: Their names. The posterior is over the models that use them all. By default,
            it is that of the most probable model, with all its parameters.

    Returns:
        The square array of axes.
    """
    _style.require(result)
    if parameters is None:
        best = max(result.models, key=lambda model: model.probability.value)
        result, parameters = result.given(best.kernel, best.mean, best.noise), best.parameter_names
    chosen = [result.parameter(name)
              for name in ([parameters] if isinstance(parameters, str) else parameters)]
    if not chosen:
        raise ValueError("There are no free parameters to draw.")
    values, weights = _samples(result, [parameter.name for parameter in chosen])
    scales = [_axis(parameter, column, weights) for parameter, column in zip(chosen, values)]

    count = len(scales)
    if axes is None:
        side = max(_style.COLUMN_INCHES, 0.85 * count)
        axes = _style.new_axes(side if count > 1 else 2.2, count, count, side, squeeze=False)
        axes[0, 0].figure.get_layout_engine().set(w_pad=0.02, h_pad=0.02, wspace=0, hspace=0)
    axes = np.atleast_2d(axes)
    if axes.shape != (count, count):
        raise ValueError(f"axes must have shape ({count}, {count}), not {axes.shape}.")
    for (row, column), ax in np.ndenumerate(axes):
        if column > row:
            ax.set_axis_off()
            continue
        across, up = scales[column], scales[row]
        if row == column:
            density, _ = np.histogram(across.values, across.edges, weights=weights, density=True)
            ax.stairs(density, across.edges, color=_style.BLUE, linewidth=1)
            ax.set_yticks([])
        else:
            _regions(ax, across, up, weights)
            _dress(ax.yaxis, up, labelled=column == 0)
            ax.set_ylim(up.edges[[0, -1]])
        _dress(ax.xaxis, across, labelled=row == count - 1)
        ax.set_xlim(across.edges[[0, -1]])
        ax.tick_params(axis="x", labelrotation=60 if count > 2 else 0)
    axes[0, 0].figure.align_labels(axes.ravel())
    return axes


def _samples(result: Posterior, names: list[str]) -> tuple[Array, Array]:
    """A row for each parameter, and weights that sum to 1."""
    users = [model for model in result.models if set(names) <= set(model.parameter_names)]
    if not users:
        raise ValueError(f"No model uses all of {', '.join(names)}.")
    # Conditioned first, since an improbable model's weights could vanish beside the others'.
    samples = result.given(*(list({getattr(model, part): 0 for model in users})
                             for part in ("kernel", "mean", "noise"))).samples()
    values = np.array([samples[name] for name in names])
    used = ~np.isnan(values).any(axis=0) & (samples.weights > 0)
    return values[:, used], samples.weights[used] / samples.weights[used].sum()


def _axis(parameter: Parameter, values: Array, weights: Array) -> _Axis:
    order = np.argsort(values)
    low, high = np.interp([_TAIL, 1 - _TAIL], np.cumsum(weights[order]), values[order])
    label = _label(parameter)
    if parameter.prior.startswith("log") and high > 10 * low > 0:
        label, values = r"$\log_{10}$ " + label, np.log10(values)
        low, high = math.log10(low), math.log10(high)
    if not high > low:
        low, high = low - (abs(low) or 1) * 1e-9, high + (abs(high) or 1) * 1e-9

    # An epoch or a period has more digits than a tick has room for, so they go into the label.
    decade = math.floor(math.log10(high - low))
    if abs(low) > 100 * (high - low):
        offset = round((low + high) / 2, -decade - 1)
        sign = "$-$" if offset > 0 else "$+$"
        label += f"\n{sign} {abs(offset):.{max(-decade - 1, 0)}f}"
        values, low, high = values - offset, low - offset, high - offset
    if not -2 <= decade <= 3:
        label += f"\n($10^{{{decade}}}$)"
        values, low, high = (v / 10.0**decade for v in (values, low, high))
    # Rice's rule, for the effective number of samples.
    bins = int(np.clip(2 * np.sum(weights**2)**(-1 / 3), 12, 50))
    return _Axis(label, values, np.linspace(low, high, bins + 1))


def _label(parameter: Parameter) -> str:
    """Its TeX, if matplotlib's subset of TeX can set it."""
    from matplotlib.mathtext import MathTextParser

    try:
        MathTextParser("path").parse(f"${parameter.tex}$")
    except ValueError:
        return _style.text(parameter.name)
    return f"${parameter.tex}$"


def _regions(ax: Axes, across: _Axis, up: _Axis, weights: Array) -> None:
    bins: Any = [up.edges, across.edges]
    smooth = np.histogram2d(up.values, across.values, bins, weights=weights)[0]
    # Twice along each axis, this smooths by one bin. Repeating the edge keeps all the weight.
    for _ in range(4):
        padded = np.pad(smooth, ((1, 1), (0, 0)), "edge")
        smooth = (padded[:-2] + 2 * padded[1:-1] + padded[2:]).T / 4

    falling = np.sort(smooth.ravel())[::-1]
    places = [np.r_[edges[0], (edges[1:] + edges[:-1]) / 2, edges[-1]]
              for edges in (across.edges, up.edges)]
    for share, alpha in zip(_SHARES, (0.3, 0.7)):
        level = falling[min(np.searchsorted(np.cumsum(falling), share), np.argmin(falling) - 1)]
        ax.contourf(*places, np.pad(smooth, 1, "edge"), [level, 2], colors=[_style.BLUE],
                    alpha=alpha)


def _dress(axis: Any, scale: _Axis, labelled: bool) -> None:
    from matplotlib.ticker import MaxNLocator, ScalarFormatter

    # Ticks keep clear of the ends, where they would run into those of the next panel.
    low, high = scale.edges[[1, -2]]
    ticks = MaxNLocator(3, steps=[1, 2, 4, 5, 10]).tick_values(low, high)
    axis.set_ticks(ticks[(low <= ticks) & (ticks <= high)])
    axis.set_major_formatter(ScalarFormatter(useOffset=False))
    axis.set_tick_params(label1On=labelled, length=2)
    if labelled:
        axis.set_label_text(scale.label)
