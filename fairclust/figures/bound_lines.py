"""The bounds on the α–β chart: a line for each kind, which leaves by the top where it is too high to show."""

import math
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from fairclust.base import words
from fairclust.figures.charts import color
from fairclust.figures.steps import FEW_STEPS, add_open_ends, add_steps, steps_of
from fairclust.model import Instance
from fairclust.theory.bounds import Bound, Guarantee

SAMPLES = 200  # of a smooth bound, evenly and again as many near α = 1, where it is steep
MOST_STEPS = 200  # beyond which steps are finer than the line is thick


@dataclass(frozen=True)
class BoundLine:
    """The best of some bounds at each α. It never rises."""

    name: str
    dash: str
    bounds: tuple[Bound, ...]
    jumps: tuple[float, ...] = ()  # the α of each coalition size, if it goes by those alone

    def at(self, alpha: float) -> float:
        return min(bound.beta(alpha) for bound in self.bounds)

    def say_start(self) -> str:
        start = self.at(1)
        return "sets no limit at α = 1" if math.isinf(start) else f"is {words.at_most(start)} at α = 1"

    def say_at(self, alpha: float) -> str:
        best = min(self.bounds, key=lambda bound: bound.beta(alpha))
        return f"{self.name}: {words.at_most(best.beta(alpha))}<br>{best.source}: {best.statement}"

    def draw(self, figure: go.Figure, right: float, ceiling: float) -> None:
        if self.at(right) > ceiling:
            return
        add_line = self._add_steps if self.jumps else self._add_smooth
        entry = add_line(figure, right, ceiling)
        if self.at(1) > ceiling:
            figure.add_scatter(
                x=[entry],
                y=[ceiling],
                mode="markers",
                marker={"symbol": "triangle-up", "size": 11, "color": color("ink")},
                cliponaxis=False,
                showlegend=False,
                hovertext=f"{self.name} {self.say_start()}",
                hoverinfo="text",
            )

    @property
    def _line(self) -> dict[str, object]:
        return {"color": color("ink"), "dash": self.dash, "width": 1.6}

    def _add_smooth(self, figure: go.Figure, right: float, ceiling: float) -> float:
        """Returns the α at which it comes into view."""
        entry = self._entry(right, ceiling)
        shares = np.union1d(np.linspace(0, 1, SAMPLES), np.geomspace(1e-4, 1, SAMPLES))
        alphas = (entry + shares * (right - entry)).tolist()
        betas = list(map(self.at, alphas))
        texts = list(map(self.say_at, alphas))
        figure.add_scatter(
            x=alphas, y=betas, mode="lines", name=self.name, line=self._line, hovertext=texts, hoverinfo="text"
        )
        if entry > 1:  # fine steps can come into view well below the edge
            self._add_drop(figure, entry, ceiling, betas[0])
        return entry

    def _add_steps(self, figure: go.Figure, right: float, ceiling: float) -> float:
        """Returns the α at which it comes into view."""
        ends = [*(alpha for alpha in self.jumps if alpha < right), right]
        steps = steps_of(ends, list(map(self.at, ends)))
        shown = [step for step in steps if step.height <= ceiling]
        texts = [self.say_at(step.end) for step in shown for _ in range(3)]
        add_steps(figure, shown, self._line, name=self.name, hovertext=texts, hoverinfo="text")
        if len(shown) < len(steps):
            self._add_drop(figure, shown[0].start, ceiling, shown[0].height)
        if len(shown) <= FEW_STEPS:
            dot = {"color": color("ink"), "size": 5}
            add_open_ends(figure, [step for step in steps[1:] if step in shown], dot)
            x = [step.end for step in shown[:-1]]
            y = [step.height for step in shown[:-1]]
            figure.add_scatter(x=x, y=y, mode="markers", marker=dot, hoverinfo="skip", showlegend=False)
        return shown[0].start

    def _add_drop(self, figure: go.Figure, alpha: float, top: float, bottom: float) -> None:
        figure.add_scatter(
            x=[alpha, alpha], y=[top, bottom], mode="lines", line=self._line, hoverinfo="skip", showlegend=False
        )

    def _entry(self, right: float, ceiling: float) -> float:
        """The least α at which it is no higher than the ceiling, by bisection."""
        if self.at(1) <= ceiling:
            return 1.0
        hidden = 1.0
        shown = right
        while hidden < (middle := (hidden + shown) / 2) < shown:
            if self.at(middle) > ceiling:
                hidden = middle
            else:
                shown = middle
        return shown


def bound_lines(promised: Guarantee, whose: str, instance: Instance | None, right: float) -> list[BoundLine]:
    """Without `whose`, the paper's bounds go by their theorems' names."""
    paper = tuple(bound for bound in promised.bounds if bound.from_paper)
    tailored = tuple(bound for bound in promised.bounds if not bound.from_paper)
    on_whom = f" on {whose}" if whose else ""
    theorems = ", ".join(bound.source for bound in paper)
    lines = [
        BoundLine(f"Paper's bound{on_whom}" if whose else theorems, "dash", paper),
        BoundLine(f"Unproved bound{on_whom}", "dashdot", promised.unproved),
        BoundLine(f"Tailored bound{on_whom}", "dot", tailored, _jumps(instance, right)),
    ]
    return [line for line in lines if line.bounds]


def _jumps(instance: Instance | None, right: float) -> tuple[float, ...]:
    if instance is None or instance.divisible:
        return ()
    sizes = range(int(instance.quota), int(instance.coalition_size(right)) + 1)
    return tuple(map(instance.alpha_of, sizes)) if len(sizes) <= MOST_STEPS else ()
