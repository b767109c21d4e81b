"""What a chart or a table was made from, so that it can be told from others once it has left the app."""

from collections.abc import Mapping
from dataclasses import dataclass
from textwrap import wrap

import plotly.graph_objects as go

from fairclust.base import words
from fairclust.figures.charts import label
from fairclust.model import Instance

TITLE_WIDTH = 70  # characters
TITLE_LINE = 22  # pixels
_SYMBOLS = {"lambda": "λ", "alpha": "α", "beta": "β"}


@dataclass(frozen=True)
class Provenance:
    name: str  # of the instance, as its user wrote it
    numbers: Mapping[str, float]  # by names that suit a file

    @classmethod
    def of(cls, instance: Instance, lam: float | None = None, **more: float) -> "Provenance":
        numbers = {"n": instance.n, "k": instance.k, "lambda": lam, **more}
        given = {name: value for name, value in numbers.items() if value is not None}
        return cls(instance.name or "Unnamed instance", given)

    def titled(self, figure: go.Figure) -> go.Figure:
        """The figure, with this above whatever its top margin holds."""
        numbers = (f"{_SYMBOLS.get(name, name)} = {words.figure(value, 9)}" for name, value in self.numbers.items())
        lines = [*map(label, wrap(self.name, TITLE_WIDTH, max_lines=3)), ", ".join(numbers)]
        place = {"x": 0.01, "y": 1, "yref": "container", "yanchor": "top", "pad": {"t": TITLE_LINE}}
        return figure.update_layout(
            title={"text": "<br>".join(lines), "font": {"size": 16}} | place,
            margin={"t": figure.layout.margin.t + TITLE_LINE * len(lines) + 8},
        )
