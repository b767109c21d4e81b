"""An instance's own limit on the α–β chart: what no plan reaches, and the band that is not settled."""

from textwrap import wrap

import plotly.graph_objects as go

from fairclust.algorithms import OwnLimit
from fairclust.base import words
from fairclust.figures.charts import BetaAxis, color
from fairclust.figures.steps import Step, outline, steps_of


def limit_steps(limit: OwnLimit, right: float) -> tuple[list[Step], list[Step]]:
    """The band's lower and upper edges. Between two measured sizes, each keeps to what is certain there."""
    ends = [*limit.alphas, max(right, limit.alphas[-1])]
    upper = limit.upper if limit.complete else [limit.upper[0], *limit.upper[:-1]]
    return steps_of(ends, [*limit.lower, 1]), steps_of(ends, [*upper, limit.upper[-1]])


def add_limit_areas(figure: go.Figure, limit: OwnLimit, axis: BetaAxis, right: float) -> None:
    lower, upper = limit_steps(limit, right)
    ground = [Step(1, lower[-1].end, 1)]
    if lower != upper and not (limit.complete and all(limit.proved)):
        _add_area(figure, upper, lower, axis, name="Not settled", fillcolor=color("amber"), opacity=0.3)
    if max(limit.lower) > 1:
        hatching = {"shape": "/", "size": 7, "solidity": 0.25, "fgcolor": color("muted"), "fillmode": "replace"}
        _add_area(figure, lower, ground, axis, name="No plan gets here", fillpattern=hatching)


def add_limit_marks(figure: go.Figure, limit: OwnLimit, axis: BetaAxis) -> None:
    """A diamond where the limit is proved, and elsewhere only a hover label. A click chooses their α."""
    figure.add_scatter(
        x=limit.alphas,
        y=axis.heights(limit.lower),
        mode="markers",
        name="This instance's limit",
        marker={"symbol": "diamond", "size": 7, "color": color("ink"), "opacity": list(map(int, limit.proved))},
        showlegend=any(limit.proved),
        customdata=[[-1, alpha] for alpha in limit.alphas],
        hovertext=["<br>".join(wrap(say_point(limit, index), 48)) for index in range(len(limit.alphas))],
        hoverinfo="text",
    )


def say_point(limit: OwnLimit, index: int) -> str:
    lower, upper = words.at_least(limit.lower[index]), words.at_most(limit.upper[index])
    value = f"is {upper}" if limit.proved[index] else f"lies in the range from {lower} to {upper}"
    return f"At α = {words.factor(limit.alphas[index])}, the lowest possible least β {value}."


def _add_area(figure: go.Figure, top: list[Step], bottom: list[Step], axis: BetaAxis, **look: object) -> None:
    x, y = outline(top)
    back_x, back_y = outline(bottom)
    heights = [min(height, axis.ceiling) for height in (*y, *reversed(back_y))]
    figure.add_scatter(
        x=[*x, *reversed(back_x)], y=heights, mode="none", fill="toself", hoverinfo="skip", legendrank=1002, **look
    )
