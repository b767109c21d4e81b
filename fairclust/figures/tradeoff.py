"""The α–β chart: each plan's least β against α, under the bounds that theory promises."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fairclust.algorithms import ALGORITHMS, OwnLimit
from fairclust.auditor import Tradeoff
from fairclust.base import words
from fairclust.figures.bound_lines import BoundLine, bound_lines
from fairclust.figures.charts import BetaAxis, color, label, legend_below, new_figure, series_look
from fairclust.figures.limit_band import add_limit_areas, add_limit_marks
from fairclust.figures.provenance import Provenance
from fairclust.figures.steps import FEW_STEPS, Step, add_open_ends, add_steps, outline, steps_of
from fairclust.model import Instance
from fairclust.theory.bounds import Guarantee, LowerBound

SMALL = 300  # pixels of height; a chart up to this is also narrow, and has no legend
CURVES_SHARE = 0.35  # the scale takes in a bound if the curves still fill this much of the height
LOW_BOUND = 5  # a bound that starts no higher is always taken in
NOTE_LINE = 18  # pixels
THINNEST = 2  # pixels across the last curve
RIM = 2.5  # pixels that each earlier curve adds
ALL_RIMS = 12  # pixels that many curves share


def tradeoff_chart(
    curves: Mapping[str, Tradeoff],
    promised: Guarantee,
    worst_cases: Sequence[LowerBound] = (),
    *,
    instance: Instance | None = None,
    whose: str = "",
    shaded: int = 0,
    chosen: tuple[float, float] | None = None,
    limit: OwnLimit | None = None,
    whole_bounds: bool = False,
    height: int = 470,
) -> go.Figure:
    """The keys of `curves` are markup, and so is `whose`, which names the algorithm that is `promised`.

    A measured point's `customdata` is its curve's number and its α. With the `instance`, a bound that goes by
    the coalition's size is drawn in its exact steps. The figure's only annotation names the bounds that start
    off the chart, which `whole_bounds` brings into view.
    """
    right = 1.04 * max(2.1, chosen[0] if chosen else 1, *(curve.alphas[-1] for curve in curves.values()))
    bounds = bound_lines(promised, whose, instance, right)
    measured = [beta for curve in curves.values() for beta in curve.betas]
    reached = _bounds_in_scale(bounds, measured, right, whole_bounds)
    axis = BetaAxis([1.2, chosen[1] if chosen else 1, *measured, *reached, *(limit.lower if limit else ())])

    figure = new_figure("", "", height)
    _add_shading(figure, shaded, list(curves.values())[shaded], axis, right)
    if limit:
        add_limit_areas(figure, limit, axis, right)
    # Each curve is thinner than the one before, so that curves that coincide all show.
    rim = min(RIM, ALL_RIMS / len(curves))
    widths = [THINNEST + rim * later for later in reversed(range(len(curves)))]
    for index, (name, curve) in enumerate(curves.items()):
        _add_line(figure, index, name, curve, axis, right, widths[index])
    for index, (name, curve) in enumerate(curves.items()):  # after all lines, which would cover them
        _add_marks(figure, index, name, curve, axis, right, widths[index])
    if limit:
        add_limit_marks(figure, limit, axis)
    for bound in bounds:
        bound.draw(figure, right, axis.ceiling)
    _add_worst_cases(figure, [low for low in worst_cases if low.alpha <= right and low.beta <= axis.top])
    if chosen:
        ring = {"symbol": "circle-open-dot", "size": 22, "color": color("gain"), "line": {"width": 2.5}}
        place = {"x": chosen[:1], "y": axis.heights(chosen[1:]), "cliponaxis": False}
        figure.add_scatter(**place, mode="markers", name="Your α and β", marker=ring, hoverinfo="skip")

    axis.apply(figure)
    figure.update_xaxes(title="<i>α</i>: a group needs <i>αn/k</i> people", range=[1 - 0.03 * (right - 1), right])
    if height <= SMALL:
        _add_notes(figure, [f"{bound.name} (dashed) {bound.say_start()}." for bound in bounds])
        return figure.update_layout(showlegend=False, yaxis_title="Least <i>β</i>")
    off_chart = [bound for bound in bounds if bound.at(1) > axis.ceiling]
    _add_notes(figure, [f"▲ {bound.name} starts at β = {words.at_most(bound.at(1))}." for bound in off_chart])
    return legend_below(figure).update_layout(
        yaxis_title="Least <i>β</i> (lower is fairer)", legend={"itemclick": False, "itemdoubleclick": False}
    )


def add_pointing(figure: go.Figure) -> go.Figure:
    """Unseen points to click, since Plotly reports no click on empty space. Their `customdata` is (-1, α, β)."""
    right = figure.layout.xaxis.range[1]
    top = 10 ** figure.layout.yaxis.range[1]
    alphas = np.unique(np.linspace(1, right, 34).round(2 if right < 4 else 1))
    betas = np.unique([float(words.factor(beta).replace(",", "")) for beta in np.geomspace(1, top, 22).round(2)])
    x, y = (grid.ravel().tolist() for grid in np.meshgrid(alphas, betas))
    return figure.add_scatter(
        x=x,
        y=y,
        mode="markers",
        marker={"opacity": 0, "size": 3},
        customdata=[[-1, *at] for at in zip(x, y, strict=True)],
        hovertemplate="Choose α = %{x}, β = %{y}<extra></extra>",
        showlegend=False,
    )


def tradeoff_table(
    curves: Mapping[str, Tradeoff],
    promises: Mapping[str, Guarantee],
    provenance: Provenance,
    limit: OwnLimit | None = None,
) -> pd.DataFrame:
    """A row for each measured point, with the best bound on it. The keys are algorithms' names."""
    rows = [
        (name, alpha, size, beta, promises.get(name, Guarantee()).beta_at(alpha))
        for name, curve in curves.items()
        for size, (alpha, beta) in zip(curve.sizes, curve, strict=True)
    ]
    if limit:
        for name, betas in (("limit-lower", limit.lower), ("limit-upper", limit.upper)):
            rows += [(name, *point, math.nan) for point in zip(limit.alphas, limit.sizes, betas, strict=True)]
    table = pd.DataFrame(rows, columns=["algorithm", "alpha", "coalition_size", "least_beta", "bound"])
    table = table.assign(instance=provenance.name, **provenance.numbers)
    if "lambda" in table:
        users = [name for name, entry in ALGORITHMS.items() if "lam" in entry.uses]
        table["lambda"] = table["lambda"].convert_dtypes().where(table["algorithm"].isin(users))
    return table


def _bounds_in_scale(bounds: Sequence[BoundLine], measured: Sequence[float], right: float, whole: bool) -> list[float]:
    """The heights that the scale is to reach for the bounds' sake."""
    highest = max((beta for beta in measured if math.isfinite(beta)), default=1)
    starts = [bound.at(1) for bound in bounds]
    if whole or max(measured) == 1:  # flat curves lose nothing by it
        # One that has no start is shown from a tenth of the way along.
        early = [bound.at(1 + (right - 1) / 10) for bound in bounds]
        heights = [*starts, *early, *(bound.at(right) for bound in bounds)]
        return [beta for beta in heights if math.isfinite(beta)]
    return [start for start in starts if start <= LOW_BOUND or start**CURVES_SHARE <= highest]


def _steps(curve: Tradeoff, axis: BetaAxis, right: float) -> list[Step]:
    """Past its last point least β is 1. If steps are missing, it is at most the one measured before."""
    heights = axis.heights(curve.betas)
    if curve.complete:
        return steps_of([*curve.alphas, right], [*heights, 1])
    return steps_of([*curve.alphas, right], [heights[0], *heights[:-1], 1])


def _add_shading(figure: go.Figure, index: int, curve: Tradeoff, axis: BetaAxis, right: float) -> None:
    x, y = outline(_steps(curve, axis, right))
    figure.add_scatter(
        x=[*x, right, 1],
        y=[*np.minimum(y, axis.ceiling).tolist(), axis.ceiling, axis.ceiling],
        mode="none",
        name="In the (<i>α</i>, <i>β</i>)-core",
        legendrank=1001,  # after the curves, whose rank is 1000
        fill="toself",
        fillcolor=series_look(index)["color"],
        opacity=0.16,
        hoverinfo="skip",
    )


def _add_line(
    figure: go.Figure, index: int, name: str, curve: Tradeoff, axis: BetaAxis, right: float, width: float
) -> None:
    line = {"color": series_look(index)["color"], "width": width}
    if curve.complete:
        add_steps(figure, _steps(curve, axis, right), line, name=name, hoverinfo="skip")
    else:
        heights = axis.heights(curve.betas)
        x = [1, *curve.alphas, curve.alphas[-1], right]
        y = [heights[0], *heights, 1, 1]
        figure.add_scatter(x=x, y=y, mode="lines", name=name, line=line, hoverinfo="skip")


def _add_marks(
    figure: go.Figure, index: int, name: str, curve: Tradeoff, axis: BetaAxis, right: float, width: float
) -> None:
    is_roomy = curve.complete and len(curve) <= FEW_STEPS
    marker = {"color": series_look(index)["color"], "size": width + (7 if is_roomy else 3), "opacity": 1}
    if is_roomy:
        add_open_ends(figure, _steps(curve, axis, right)[1:], marker | {"size": width + 4})
    figure.add_scatter(
        x=curve.alphas,
        y=axis.heights(curve.betas),
        mode="markers",
        name=name,
        showlegend=False,
        marker=marker,
        customdata=[[index, alpha] for alpha in curve.alphas],
        hovertext=[
            f"{name}<br>α = {words.factor(alpha)} ({label(words.figure(size))} or more): least β {words.at_most(beta)}"
            for size, (alpha, beta) in zip(curve.sizes, curve, strict=True)
        ],
        hoverinfo="text",
    )


def _add_worst_cases(figure: go.Figure, worst_cases: Sequence[LowerBound]) -> None:
    if worst_cases:
        figure.add_scatter(
            x=[low.alpha for low in worst_cases],
            y=[low.beta for low in worst_cases],
            mode="markers",
            name="Hard on other instances",
            marker={"symbol": "x", "size": 11, "color": color("muted")},
            hovertext=[f"{low.source}<br>{low.statement}" for low in worst_cases],
            hoverinfo="text",
        )


def _add_notes(figure: go.Figure, notes: Sequence[str]) -> None:
    """In the top margin, where no curve goes."""
    figure.update_layout(margin={"t": 12 + NOTE_LINE * len(notes)})
    if notes:
        corner = {"x": 0, "y": 1, "xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
        look = {"font": {"size": 13, "color": color("ink")}, "align": "left", "xshift": -40, "yshift": 6}
        figure.add_annotation(text="<br>".join(notes), showarrow=False, **corner, **look)
