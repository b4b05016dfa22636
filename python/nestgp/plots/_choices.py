"""Figures with a row for each kernel or model."""
from __future__ import annotations

from typing import Any, Sequence

import numpy as np

from .._display import marked
from .._posterior import Posterior
from .._tasks import require_whole
from .._types import Estimate, Numbers
from . import _style
from ._style import Axes, text

_PARTS = ("kernel", "mean", "noise")


def probabilities(
    result: Posterior, ax: Axes = None, *, of: str = "kernels", most: int = 12,
) -> Axes:
    """Posterior probabilities as bars, with their sampling errors.

    Args:
        of: "kernels", "means", "noises" or "counts", in their order, or "models", by probability.
        most: If there are more than so many, the most probable are drawn.
    """
    _style.require(result, ax)
    require_whole(most, "most", 1)
    entries = _entries(result, of)
    if not result.converged:
        entries = [(marked(name, about), probability)
                   for (name, probability), about in zip(entries, result._summary[of])]
    shown = sorted(range(len(entries)), key=lambda i: -entries[i][1].value)[:most]
    names, estimates = zip(*(entries[i] for i in (shown if of == "models" else sorted(shown))))
    values, errors = np.transpose(estimates)

    ax = _rows(ax, names)
    ax.barh(range(len(names)), values, xerr=errors, height=0.7, color=_style.SKY,
            error_kw={"ecolor": _style.INK, "elinewidth": 0.8, "capsize": 1.5, "capthick": 0.8})
    ax.set_xlim(0, min(ax.get_xlim()[1], 1.05))
    ax.set_xlabel("posterior probability" + (
        f" (top {len(shown)} of {len(entries)})" if len(shown) < len(entries) else ""))
    return ax


def by_kernel(result: Posterior, x: Numbers, ax: Axes = None, **options: Any) -> Axes:
    """The prediction at one place under each kernel, as its mean and standard deviation.

    The band and the last row are marginalised over the kernels, and each kernel's probability
    stands on the right. The options are those of `Result.predict`, such as `derivative`.
    """
    _style.require(result, ax)
    overall = result.predict(x, **options)
    if overall.mean.size != 1:
        raise ValueError(f"x must be one place with one derivative, not {overall.mean.size}.")
    # A kernel has no posterior if its every point was rejected, or if it was hardly explored.
    possible = {model.kernel for model in result.models
                if np.isfinite(model.log_evidence.value) and not model.hardly_explored}
    kernels = {name: p.value for name, p in result.kernel_probabilities.items() if name in possible}
    each = [result.given(kernel=name).predict(x, **options) for name in kernels]
    mean, std = overall.mean.item(), overall.std.item()

    ax = _rows(ax, [*kernels, "all"], margin=0.75)
    ax.axvspan(mean - std, mean + std, color=_style.BLUE, alpha=0.15, linewidth=0)
    look = {"linestyle": "none", "markersize": 3.5, "capsize": 1.5}
    ax.errorbar([p.mean.item() for p in each], range(len(each)), xerr=[p.std.item() for p in each],
                marker="o", color=_style.INK, elinewidth=0.8, **look)
    ax.errorbar(mean, len(each), xerr=std, marker="D", color=_style.BLUE, elinewidth=1.6, **look)
    notes = [f"{value:.2f}" if value >= 0.005 else "$<$0.01" for value in kernels.values()]
    for row, note in enumerate(["$p$", *notes], -1):
        ax.annotate(note, (1, row + 0.1 * (row < 0)), xycoords=ax.get_yaxis_transform(),
                    xytext=(3.3 * _style.font(ax), 0), textcoords="offset points", ha="right",
                    va="center", size=_style.font(ax), annotation_clip=False)
    table, primes = result.data, "'" * int(np.sum(options.get("derivative", 0)))
    place = ", ".join(f"{value:.10g}" for value in overall.x.ravel())
    ax.set_xlabel(text(f"{table.y_name or 'y'}{primes} at {table.x_name or 'x'} = {place}"))
    return ax


def _entries(result: Posterior, of: str) -> list[tuple[str, Estimate]]:
    parts = {f"{part}s": getattr(result, f"{part}_probabilities") for part in _PARTS}
    if of in parts:
        return list(parts[of].items())
    if of == "counts" and result.count_probabilities:
        return [(f"{n} orbit{'s' * (n != 1)}", p) for n, p in result.count_probabilities.items()]
    if of != "models":
        raise ValueError(f"of must be kernels, means, noises, counts or models, not {of!r}.")
    varied = [part for part in _PARTS if len(parts[f"{part}s"]) > 1] or ["kernel"]
    return [(", ".join(getattr(model, part) for part in varied), model.probability)
            for model in result.models]


def _rows(ax: Axes, names: Sequence[str], margin: float = 0.6) -> Axes:
    ax = ax or _style.new_axes(margin + 0.17 * len(names))
    ax.set_yticks(range(len(names)))
    ax.set_yticklabels([text(name) for name in names])
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    return ax
