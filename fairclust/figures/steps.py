"""Draw a falling step function of α, so that its value at each α is plain.

A coalition needs ⌈αn/k⌉ people, so a step holds at its right end and not at its left. The right end
gets a filled mark and the left a hollow one, and the drop between them is only a hairline.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from fairclust.figures.charts import color

FEW_STEPS = 25  # more lie too close together for a mark at both ends


class Step(NamedTuple):
    start: float
    end: float
    height: float


def steps_of(ends: Sequence[float], heights: Sequence[float]) -> list[Step]:
    """Each height holds from the end before it, or from α = 1, up to its own. Level neighbours become one."""
    steps: list[Step] = []
    for start, end, height in zip([1.0, *ends[:-1]], ends, heights, strict=True):
        if steps and steps[-1].height == height:
            start = steps.pop().start
        steps.append(Step(start, end, height))
    return steps


def outline(steps: Sequence[Step]) -> tuple[list[float], list[float]]:
    """The corners of the staircase."""
    x = [alpha for step in steps for alpha in (step.start, step.end)]
    y = [step.height for step in steps for _ in range(2)]
    return x, y


def add_steps(figure: go.Figure, steps: Sequence[Step], line: dict[str, Any], **trace: Any) -> None:
    x, y = outline(steps)
    hairline = {"color": line["color"], "width": 0.7}
    figure.add_scatter(x=x, y=y, mode="lines", line=hairline, hoverinfo="skip", showlegend=False, opacity=0.6)
    x_apart = [alpha for step in steps for alpha in (step.start, step.end, None)]
    y_apart = [height for step in steps for height in (step.height, step.height, None)]
    figure.add_scatter(x=x_apart, y=y_apart, mode="lines", line=line, **trace)


def add_open_ends(figure: go.Figure, steps: Sequence[Step], marker: dict[str, Any]) -> None:
    hollow = marker | {"color": color("paper"), "line": {"color": marker["color"], "width": 1.5}}
    x = [step.start for step in steps]
    y = [step.height for step in steps]
    figure.add_scatter(x=x, y=y, mode="markers", marker=hollow, hoverinfo="skip", showlegend=False)
