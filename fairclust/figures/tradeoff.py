"""The α–β chart: each plan's least β against α, under the bounds that theory promises."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fairclust.algorithms import ALGORITHMS
from fairclust.auditor import Tradeoff
from fairclust.base import words
from fairclust.figures.charts import BetaAxis, color, label, new_figure, series_look
from fairclust.theory.bounds import Bound, Guarantee, LowerBound

SAMPLES = 400  # of each bound
HEADROOM = 1.3  # the axis reaches the highest measured β to this power, which leaves room for names
WIDTH = 620  # pixels of the plot in the app, by which names are kept apart


def typeset(algorithm: str) -> str:
    entry = ALGORITHMS[algorithm]
    return f"{entry.title} ({entry.symbol})" if entry.symbol else entry.title.partition(" (")[0]


SMALL = 300  # pixels of height; a chart up to this is also narrow, and has fewer words


def tradeoff_chart(
    curves: Mapping[str, Tradeoff],
    promised: Guarantee,
    worst_cases: Sequence[LowerBound] = (),
    *,
    whose: str = "",
    shaded: int = 0,
    chosen: tuple[float, float] | None = None,
    whole_bounds: bool = False,
    height: int = 470,
) -> go.Figure:
    """The keys of `curves` are markup, and `whose` is the one that is `promised`.

    A measured point's `customdata` is its curve's number and its α.
    The scale follows the curves, unless `whole_bounds`. A bound that is off the chart is named above it.
    """
    right = 1.04 * max(2.1, chosen[0] if chosen else 1, *(curve.alphas[-1] for curve in curves.values()))
    alphas = np.linspace(1, right, SAMPLES)
    bounds = _bounds(promised, alphas)
    measured = [1.2, chosen[1] if chosen else 1, *(beta for curve in curves.values() for beta in curve.betas)]
    heights = [beta**HEADROOM for beta in measured]
    if whole_bounds:
        heights += [float(np.nanmedian(betas)) * 1.5 for betas in bounds.values()] + [low.beta for low in worst_cases]
    axis = BetaAxis(heights)

    figure = new_figure("", "", height)
    names = _Names(figure, right, axis, height)
    for index, (name, curve) in enumerate(curves.items()):
        _add_curve(figure, names, index, name, curve, axis, right, index == shaded)
    notes = [f"The bounds are for {whose}"] if whose and bounds else []
    for (bound, dash), betas in bounds.items():
        source = bound.source if bound.from_paper else "Bound for this instance"
        source += " (unproved for these sites)" * (bound in promised.unproved)
        if (visible := betas <= axis.top).any():
            shade = color("ink" if bound.from_paper else "muted")
            look = {"line": {"color": shade, "dash": dash, "width": 1.6}, "hovertext": bound.statement}
            figure.add_scatter(x=alphas[visible], y=betas[visible], mode="lines", name=source, hoverinfo="text", **look)
            names.add(source, alphas[visible], betas[visible], shade)
        else:
            notes.append(f"↑ {source}, β ≤ {words.at_most(np.nanmin(betas))} at best")
    shown = [low for low in worst_cases if low.alpha <= right and low.beta <= axis.top]
    notes += ["× A lower bound holds on the worst instance, not on this one"] * bool(shown)
    for low in shown:
        marker = {"symbol": "x", "size": 11, "color": color("loss")}
        name = f"Lower bound, {low.source}"
        figure.add_scatter(
            x=[low.alpha], y=[low.beta], mode="markers", name=name, marker=marker, hovertext=low.statement
        )
        names.add(name, np.array([low.alpha]), np.array([low.beta]), color("loss"))
    if chosen:
        ring = {"symbol": "circle-open-dot", "size": 20, "color": color("gain"), "line": {"width": 2.5}}
        figure.add_scatter(
            x=chosen[:1], y=chosen[1:], mode="markers", name="Your (α, β)", marker=ring, hoverinfo="skip"
        )
    names.write()
    if notes:
        corner = {"x": 0, "y": 1, "xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
        font = {"size": 12, "color": color("muted")}
        figure.add_annotation(text="<br>".join(notes), showarrow=False, align="left", font=font, **corner)
    axis.apply(figure)
    return figure.update_layout(
        showlegend=False,
        margin={"t": 14 + 17 * len(notes)},
        xaxis={"title": "<i>α</i>: a coalition needs <i>α n/k</i> people", "range": [1 - 0.03 * (right - 1), right]},
        yaxis={"title": "Least <i>β</i>: the most that one gains" if height > SMALL else "Least <i>β</i>"},
    )


def add_pointing(figure: go.Figure) -> go.Figure:
    """Unseen points to click, since Plotly reports no click on empty space. Their `customdata` is (-1, α, β)."""
    right, top = figure.layout.xaxis.range[1], 10 ** figure.layout.yaxis.range[1]
    alphas = np.unique(np.linspace(1, right, 34).round(2 if right < 4 else 1))
    betas = np.unique([float(words.factor(beta).replace(",", "")) for beta in np.geomspace(1, top, 22).round(2)])
    x, y = (grid.ravel().tolist() for grid in np.meshgrid(alphas, betas))
    look = {"marker": {"opacity": 0, "size": 3}, "hovertemplate": "Choose α = %{x}, β = %{y}<extra></extra>"}
    return figure.add_scatter(x=x, y=y, mode="markers", customdata=[[-1, *at] for at in zip(x, y, strict=True)], **look)


def tradeoff_table(curves: Mapping[str, Tradeoff], promises: Mapping[str, Guarantee]) -> pd.DataFrame:
    """A row for each measured point, with the best bound on it."""
    rows = [
        (name, alpha, size, beta, promises.get(name, Guarantee()).beta_at(alpha))
        for name, curve in curves.items()
        for size, (alpha, beta) in zip(curve.sizes, curve, strict=True)
    ]
    return pd.DataFrame(rows, columns=["algorithm", "alpha", "coalition_size", "least_beta", "bound"])


def _bounds(promised: Guarantee, alphas: np.ndarray) -> dict[tuple[Bound, str], np.ndarray]:
    """Each bound with its dash, and its β where it is the best of its kind; NaN elsewhere."""
    kinds = {
        "dash": [bound for bound in promised.bounds if bound.from_paper],
        "longdash": list(promised.unproved),
        "dot": [bound for bound in promised.bounds if not bound.from_paper],
    }
    found = {}
    for dash, bounds in kinds.items():
        betas = np.array([[bound.beta(alpha) for alpha in alphas.tolist()] for bound in bounds], dtype=float)
        for row, bound in enumerate(bounds):
            if (is_best := (betas.argmin(axis=0) == row) & np.isfinite(betas[row])).any():
                found[bound, dash] = np.where(is_best, betas[row], np.nan)
    return found


def _add_curve(
    figure: go.Figure,
    names: "_Names",
    index: int,
    name: str,
    curve: Tradeoff,
    axis: BetaAxis,
    right: float,
    shade: bool,
) -> None:
    look, heights = series_look(index), axis.heights(curve.betas)
    # Between measured points least β is at most the one before, so only that much is shaded.
    x = np.repeat([1, *curve.alphas, right], 2)[1:-1] if curve.complete else np.array([1, *curve.alphas, right])
    y = np.repeat([*heights, 1], 2) if curve.complete else np.array([heights[0], *heights, 1])
    if shade:
        steps = (x, y) if curve.complete else (np.repeat(x, 2)[1:-1], np.repeat(y[:-1], 2))
        ceiling = axis.top**1.06
        outline = {"x": [*steps[0], right, 1], "y": [*np.minimum(steps[1], ceiling), ceiling, ceiling]}
        figure.add_scatter(
            **outline, mode="none", fill="toself", fillcolor=look["color"], opacity=0.16, hoverinfo="skip"
        )
        text = f"Shaded for {name}:<br>in the (<i>α</i>, <i>β</i>)-core"
        if figure.layout.height > SMALL:
            names.add(text, np.linspace(1, right, 12), np.full(12, axis.top**0.88), look["color"], is_line=False)
    line = {"color": look["color"], "width": 3 if shade else 2}
    figure.add_scatter(x=x, y=y, mode="lines", line=line, hoverinfo="skip")
    figure.add_scatter(
        x=curve.alphas,
        y=heights,
        mode="markers",
        name=name,
        marker=look | {"size": 9 if len(curve) < 25 else 5},
        customdata=[[index, alpha] for alpha in curve.alphas],
        hovertext=[
            f"{name}<br>α = {words.factor(alpha)} ({label(words.figure(size))} or more): least β {words.at_most(beta)}"
            for size, (alpha, beta) in zip(curve.sizes, curve, strict=True)
        ],
        hoverinfo="text",
    )
    names.add(f"<b>{name}</b>", x, y, look["color"])


class _Names:
    """Writes each name beside its line, where it covers the least. Works in pixels from the lower left."""

    def __init__(self, figure: go.Figure, right: float, axis: BetaAxis, height: int) -> None:
        self._figure, self._size = figure, np.array([WIDTH if height > SMALL else WIDTH / 2, height - 90])
        self._scale = self._size / [right - 1, 1.06 * math.log10(axis.highest)]
        self._waiting: list[tuple[str, np.ndarray, str]] = []
        self._ink = [np.empty((0, 2))]

    def add(self, text: str, x: np.ndarray, y: np.ndarray, shade: str, is_line: bool = True) -> None:
        corners = np.column_stack([x - 1, np.log10(y)]) * self._scale
        walked = np.append(0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
        points = np.column_stack([np.interp(np.arange(0, walked[-1] + 1, 6), walked, c) for c in corners.T])
        self._ink += [points] * is_line
        self._waiting.insert(len(self._waiting) if is_line else 0, (text, points, shade))

    def write(self) -> None:
        # The one about the shading has the most room, and goes last.
        for text, points, shade in sorted(self._waiting, key=lambda name: "<br>" in name[0]):
            lines = ["".join(part.partition(">")[2] or part for part in line.split("<")) for line in text.split("<br>")]
            size = np.array([7.0 * max(map(len, lines)), 18.0 * len(lines)])
            # Its lower left corners: up and right of the line, up and left, or down and left.
            corners = np.concatenate([points + 5, points + np.array([-size[0] - 5, 5]), points - size - 5])
            offsets = np.concatenate(self._ink)[None] - corners[:, None]
            covered = ((offsets > -2) & (offsets < size + 2)).all(axis=2).sum(axis=1)
            outside = ((corners < 0) | (corners + size > self._size)).any(axis=1)
            # All else equal, a name goes early along its line, where the lines lie apart.
            along = np.abs(np.tile(np.linspace(0, 1, len(points)), 3) - (0.9 if len(lines) > 1 else 0.15))
            corner = corners[np.argmin(covered + 1000 * outside + along + np.repeat([0, 0.6, 0.3], len(points)))]
            self._ink.append(corner + np.mgrid[0 : size[0] : 3, 0 : size[1] : 3].reshape(2, -1).T)
            x, y = corner / self._scale
            where = {"x": x + 1, "y": y, "xanchor": "left", "yanchor": "bottom", "align": "left", "borderpad": 0}
            self._figure.add_annotation(text=text, showarrow=False, font={"size": 13, "color": shade}, **where)
