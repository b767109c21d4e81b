"""Charts of least β: as a search climbs, against λ, against total distance, and against k."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go

from fairclust.algorithms import ALGORITHMS, Frontier, solve
from fairclust.auditor import Report, audit
from fairclust.base import words
from fairclust.figures.charts import BetaAxis, color, label, legend_below, new_figure, series_look, with_unit
from fairclust.model import Instance
from fairclust.theory.bounds import guarantee
from fairclust.theory.worst_case import Climb

NEAR_BOUND = 20  # a scale that reached for a higher bound would flatten the curves


class SweepPoint(NamedTuple):
    lam: float
    alone: Report  # on the centers that the algorithm opens
    filled: Report  # with the leftover centers added
    bound: float


def sweep_point(instance: Instance, algorithm: str, lam: float, alpha: float, beta: float) -> SweepPoint:
    plan = solve(instance, algorithm, lam=lam)
    filled = audit(instance, plan.centers, alpha, beta)
    opened = plan.centers[: len(plan.centers) - len(plan.added)]
    alone = audit(instance, opened, alpha, beta) if plan.added and opened else filled
    return SweepPoint(lam, alone, filled, guarantee(instance, algorithm, lam=lam).beta_at(alpha))


def climb_chart(climb: Climb) -> go.Figure:
    moves, betas = zip(*climb.history, (max(1, climb.moves), climb.least_beta), strict=True)
    axis = BetaAxis([*betas, *([climb.bound] if climb.bound < math.inf else [])])
    figure = new_figure("Moves tried", "Least β of the worst instance so far")
    figure.add_scatter(
        x=moves, y=axis.heights(betas), mode="lines", line={"shape": "hv", "width": 3, "color": color("gain")}
    )
    if climb.bound < math.inf:
        look = {
            "line": {"dash": "dash", "color": color("ink")},
            "text": ["The bound", ""],
            "textposition": "top right",
        }
        figure.add_scatter(x=[0, moves[-1]], y=[climb.bound] * 2, mode="lines+text", hoverinfo="y", **look)
    axis.apply(figure)
    return figure.update_layout(showlegend=False)


def sweep_charts(points: Sequence[SweepPoint], usual: Sequence[float]) -> tuple[go.Figure, go.Figure]:
    lams = [point.lam for point in points]
    curves = {"The algorithm": [p.alone for p in points], "Leftover centers added": [p.filled for p in points]}
    near_bounds = [point.bound for point in points if point.bound < NEAR_BOUND]
    axis = BetaAxis([*(point.alone.least_beta for point in points), *near_bounds])
    by_beta = new_figure("λ: people per center", "Least β at your α")
    by_alpha = new_figure("λ: people per center", "Least α at your β")
    for figure, measure in ((by_beta, "least_beta"), (by_alpha, "least_alpha")):
        for index, (name, reports) in enumerate(curves.items()):
            values = [getattr(report, measure) for report in reports]
            figure.add_scatter(
                x=lams,
                y=axis.heights(values),
                mode="lines+markers",
                name=name,
                marker=series_look(index) | {"size": 6 if index else 12},
                line={"width": 2 if index else 5},
                hovertext=[f"λ = {words.figure(lam)}: {words.at_most(y)}" for lam, y in zip(lams, values, strict=True)],
                hoverinfo="text",
            )
        above = {"y": 1, "yref": "paper", "yanchor": "bottom", "yshift": 4}
        for lam, name, side in zip(usual, ("⌈n/k⌉", "⌈n/(k+1)⌉"), ("left", "right"), strict=True):
            figure.add_vline(x=lam, line={"color": color("faint")}, layer="below")
            figure.add_annotation(x=lam, text=name, showarrow=False, **above, xanchor=side)
        legend_below(figure)
    _add_swept_bound(by_beta, points, axis)
    axis.apply(by_beta)
    return by_beta, by_alpha


def _add_swept_bound(figure: go.Figure, points: Sequence[SweepPoint], axis: BetaAxis) -> None:
    """Every λ gets a mark, so that a bound that is off the chart is not read from its neighbours."""
    figure.add_scatter(
        x=[point.lam for point in points],
        y=[point.bound if point.bound <= axis.top else None for point in points],
        mode="lines+markers",
        name="Bound",
        line={"color": color("ink"), "dash": "dot", "width": 1.6},
        marker={"size": 4},
        hovertemplate="λ = %{x}: β ≤ %{y:.4~g}<extra></extra>",
    )
    if above := [point for point in points if point.bound > axis.top]:
        figure.add_scatter(
            x=[point.lam for point in above],
            y=[axis.ceiling] * len(above),
            mode="markers",
            name="Higher bound, or none",
            marker={"symbol": "triangle-up", "size": 9, "color": color("ink")},
            cliponaxis=False,
            hovertext=["No bound" if math.isinf(p.bound) else f"β ≤ {words.at_most(p.bound)}" for p in above],
            hoverinfo="text",
        )


def frontier_chart(
    instance: Instance, frontier: Frontier, current: tuple[float, float] | None, name: Callable[[int], str]
) -> go.Figure:
    """A point's `customdata` is its number. `current` is the mean distance and least β of the plan on screen."""
    means = [point.total / instance.n for point in frontier]
    betas = [point.least_beta for point in frontier]
    axis = BetaAxis([*betas, *([current[1]] if current else [])])
    figure = new_figure(with_unit(instance, "Average trip"), "Unfairness (1 is fair)")
    figure.add_scatter(
        x=means,
        y=axis.heights(betas),
        mode="lines+markers",
        name="Best trade-offs: click one to show it",
        line={"shape": "hv"},
        marker=series_look(0) | {"size": 13},
        customdata=[[index] for index in range(len(means))],
        hovertext=[label(name(index)) for index in range(len(means))],
        hoverinfo="text",
    )
    if current:
        ring = {"symbol": "circle-open", "size": 23, "color": color("gain"), "line": {"width": 2.5}}
        figure.add_scatter(
            x=current[:1], y=axis.heights(current[1:]), mode="markers", name="On the map", marker=ring, hoverinfo="skip"
        )
    axis.apply(figure)
    return figure


def spread_chart(table: pd.DataFrame, measure: str, title: str) -> go.Figure:
    """An experiment's rows against k: the median over seeds, and a band from the least to the most."""
    figure = new_figure("k", title, 350)
    axis = BetaAxis(table[measure].tolist()) if measure == "least_beta" else None
    for index, (algorithm, rows) in enumerate(table.groupby("algorithm", sort=False)):
        by_k = rows.assign(shown=axis.heights(rows[measure].tolist()) if axis else rows[measure]).groupby("k")["shown"]
        look = series_look(index)
        ks = list(by_k.groups)
        band = {"x": ks + ks[::-1], "y": [*by_k.min(), *by_k.max()[::-1]], "fill": "toself", "fillcolor": look["color"]}
        figure.add_scatter(**band, mode="none", opacity=0.15, showlegend=False, hoverinfo="skip")
        name = ALGORITHMS[algorithm].menu_title
        marker = look | {"size": max(5, 13 - 3 * index)}  # so that points that coincide all show
        figure.add_scatter(x=ks, y=by_k.median(), mode="lines+markers", name=name, marker=marker)
    if axis:
        axis.apply(figure)
    return figure.update_xaxes(dtick=1 + table["k"].nunique() // 12)
