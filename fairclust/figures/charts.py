"""Plotly charts. Users' names go through `escape`, since Plotly reads labels as markup."""

import math
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fairclust.base import words
from fairclust.figures.marks import COLORS, cluster_color
from fairclust.model import Instance

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "pentagon", "triangle-down", "hexagon")


def color(name: str) -> str:
    """For a light background."""
    return COLORS[name][0]


def darken(figure: go.Figure) -> None:
    """Give it the colours for a dark background."""
    dark = dict(COLORS.values())

    def recolored(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: recolored(item) for key, item in value.items() if "color" in key or isinstance(item, dict)}
        return dark.get(value, value) if isinstance(value, str) else value

    for part in (*figure.data, *figure.layout.shapes, *figure.layout.annotations):
        part.update(recolored(part.to_plotly_json()))


def series_look(index: int) -> dict[str, Any]:
    return {"color": color(cluster_color(index)), "symbol": _SYMBOLS[index % len(_SYMBOLS)]}


def label(text: str) -> str:
    return escape(text, quote=False).replace("%{", "%\u2060{").replace("$", "&#36;")


def new_figure(x_title: str, y_title: str, height: int = 340) -> go.Figure:
    layout = {
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 28, "b": 10},
        "xaxis": {"title": {"text": label(x_title)}},
        "yaxis": {"title": {"text": label(y_title)}},
        "legend": {"orientation": "h", "yanchor": "bottom", "y": 1.0, "x": 0},
        "modebar": {"orientation": "v"},
        "hovermode": "closest",
        "font": {"size": 14},
    }
    return go.Figure(layout=layout)


def legend_below(figure: go.Figure) -> go.Figure:
    """Under the axis, where it covers no curve at any size. Plotly makes room for it."""
    place = {"yref": "container", "y": 0, "yanchor": "bottom", "xref": "container", "x": 0, "maxheight": 0.45}
    figure.update_xaxes(title_standoff=10).update_yaxes(title_standoff=14).update_layout(margin={"pad": 4})
    return figure.update_layout(showlegend=True, legend=place | {"font": {"size": 13}, "traceorder": "normal"})


def with_unit(instance: Instance, quantity: str) -> str:
    return f"{quantity} ({instance.distance_unit})" if instance.distance_unit else quantity


def on_paper(figure: go.Figure) -> go.Figure:
    """Black on white, with axes that make room for their labels."""
    axis = {"automargin": True, "gridcolor": "#e5e7eb", "showline": True, "linecolor": color("ink"), "ticks": "outside"}
    look = {"font": {"color": color("ink")}, "paper_bgcolor": "white", "plot_bgcolor": "white"}
    figure.layout.template = {"layout": look | {"xaxis": axis | {"showgrid": False}, "yaxis": axis}}
    return figure


class BetaAxis:
    """A logarithmic axis for least β, with a line of its own on top for infinity."""

    def __init__(self, values: Sequence[float]) -> None:
        self.top = max([1.05, *(value for value in values if math.isfinite(value))])
        self.highest = self.top**1.18 if any(map(math.isinf, values)) else self.top

    @property
    def ceiling(self) -> float:
        """The highest finite β that is in view."""
        return self.top**1.06

    def heights(self, values: Sequence[float]) -> list[float]:
        return [self.highest if math.isinf(value) else value for value in values]

    def ticks(self, most: int) -> list[float]:
        """The finest set of round numbers that has no more than `most`."""
        top = self.ceiling
        powers = 10.0 ** np.arange(min(300, math.ceil(math.log10(top))) + 1)
        even = [np.arange(1, top + 1e-9, step).round(2) for step in (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1) if top < 6]
        spread = [np.outer(powers, steps).ravel() for steps in ([1, 1.5, 2, 3, 5, 7], [1, 2, 3, 5], [1, 2, 5], [1, 3])]
        sets = (ticks[ticks <= top] for ticks in (*even, *spread, *(powers[::gap] for gap in range(1, 302))))
        return next(ticks for ticks in sets if len(ticks) <= most).tolist()

    def apply(self, figure: go.Figure) -> None:
        ticks = self.ticks(8 if figure.layout.height >= 300 else 4)
        texts = [words.figure(tick, 4) for tick in ticks]
        if self.highest > self.top:
            ticks = [*ticks, self.highest]
            texts = [*texts, "<b>∞</b>"]
            figure.add_hline(y=self.top**1.1, line={"color": color("faint"), "width": 1, "dash": "dot"})
        highest = math.log10(self.highest)
        figure.update_yaxes(type="log", tickvals=ticks, ticktext=texts, range=[-0.05 * highest, 1.06 * highest])
