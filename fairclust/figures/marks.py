"""The few things that a picture is made of. Every renderer takes their look from here.

Places are in the picture's plane, of shape (count, 2). Sizes are pixels.
"""

import math
import secrets
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

# Each colour for a light and a dark background. Orange and violet belong to the coalition alone, and green
# only ever means fair or done.
COLORS = {
    "paper": ("#ffffff", "#0e1117"),
    "ink": ("#1f2937", "#f3f4f6"),
    "muted": ("#6b7280", "#9ca3af"),
    "faint": ("#c3c8d0", "#4b5563"),
    "gain": ("#e8590c", "#ff922b"),
    "loss": ("#7048e8", "#b197fc"),
    "good": ("#2b8a3e", "#69db7c"),
    "amber": ("#a67c00", "#fcc419"),
    "alarm": ("#c92a2a", "#ff6b6b"),
    "water": ("#dcebf5", "#101c2b"),
    "land": ("#fbfaf6", "#1a1d23"),
    "road": ("#8b929c", "#707985"),
    "near": ("#1864ab", "#339af0"),
    "within": ("#8fc3ec", "#a5d8ff"),
    "beyond": ("#f7b955", "#ffd43b"),
    "far": ("#c92a2a", "#ff6b6b"),
    "cluster0": ("#1c7ed6", "#4dabf7"),
    "cluster1": ("#c2255c", "#f783ac"),
    "cluster2": ("#a68a00", "#ffe066"),
    "cluster3": ("#0b9bc4", "#66d9f5"),
    "cluster4": ("#846358", "#c9a89c"),
    "cluster5": ("#1b2f80", "#91a7ff"),
    "cluster6": ("#495057", "#ced4da"),
    "cluster7": ("#d66bb0", "#f3b6dc"),
}
CLUSTERS = 8


class Style(NamedTuple):
    """In pixels, for the canvas and the SVG alike."""

    font: int = 13
    number: int = 12  # the font inside a mark
    halo: int = 3  # around text
    outline: float = 1.5
    dash: tuple[int, int] = (4, 4)
    legend: int = 5  # the size of a mark there
    ticks: int = 130  # between two of an axis


STYLE = Style()

_STAR = [(r * math.sin(i * math.pi / 5), -r * math.cos(i * math.pi / 5)) for i, r in enumerate([1.3, 0.56] * 5)]
# Outlines of radius about 1, with y downward. Any other shape is a circle.
SHAPES: dict[str, list[tuple[float, float]]] = {
    "square": [(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
    "diamond": [(0, -1.25), (1.25, 0), (0, 1.25), (-1.25, 0)],
    "house": [(0, -1.45), (1.1, -0.3), (1.1, 1), (-1.1, 1), (-1.1, -0.3)],
    "up": [(0, -1.35), (1.2, 0.85), (-1.2, 0.85)],
    "down": [(0, 1.35), (1.2, -0.85), (-1.2, -0.85)],
    "cross": [(-1, -1), (0, 0), (1, -1), (0, 0), (1, 1), (0, 0), (-1, 1), (0, 0)],
    "star": _STAR,
    "tile": [(-1, -1), (1, -1), (1, 1), (-1, 1)],
    "rhombus": [(0, -1), (1, 0), (0, 1), (-1, 0)],
}
# Plotly's names for them, where those differ
SYMBOLS = {"house": "pentagon", "up": "triangle-up", "down": "triangle-down", "cross": "x-thin"}


def cluster_color(index: int) -> str:
    return f"cluster{index % CLUSTERS}"


@dataclass
class Marks:
    places: np.ndarray
    color: str
    size: float | np.ndarray = 4.0
    shape: str = "circle"
    opacity: float = 1.0
    outline: str = ""
    lift: float = 0.0  # drawn this far above its place
    grab: str = ""  # what a gesture on it takes hold of
    tips: list[str] | None = None
    legend: str = ""
    number: str = ""  # written on a single mark, in place of a name that the scene's key has
    number_color: str = "ink"


@dataclass
class Segments:
    places: np.ndarray  # pairs of ends, of shape (segments, 2, 2)
    color: str
    width: float = 1.0
    opacity: float = 1.0
    dashed: bool = False


@dataclass
class Areas:
    """Shapes measured in the picture's plane: balls, and the tiles of a heat map."""

    places: np.ndarray
    color: str
    radii: tuple[float, float]
    shape: str = "circle"
    opacity: float = 0.1
    edge: float = 0.0  # the opacity of its outline
    grows: bool = False  # from the frame before


@dataclass
class Labels:
    """One that would cover an earlier label is left out."""

    places: np.ndarray
    texts: list[str]
    color: str = "muted"
    lift: float = -16.0

    def without(self, texts: Collection[str]) -> "Labels":
        rows = [row for row, text in enumerate(self.texts) if text not in texts]
        return replace(self, places=self.places[rows], texts=[self.texts[row] for row in rows])


@dataclass
class Regions:
    """The base map's areas of these rows of agents, shaded."""

    places: np.ndarray  # here the rows
    color: str
    opacity: float


Layer = Marks | Segments | Areas | Labels | Regions


@dataclass
class Paths:
    """Lines, or rings that are filled. A ring that winds against the one around it is a hole."""

    places: np.ndarray
    sizes: np.ndarray  # the points in each line
    owners: np.ndarray  # for each line, the shape that it is a part of
    color: str
    outline: str
    width: float
    opacity: float = 1.0

    def lines(self, owners: np.ndarray | None = None) -> list[np.ndarray]:
        lines = np.split(self.places, np.cumsum(self.sizes))[:-1]
        return lines if owners is None else [lines[line] for line in np.flatnonzero(np.isin(self.owners, owners))]


@dataclass
class TileGrid:
    bounds: tuple[float, float, float, float]  # left, top, right and bottom on Web Mercator's unit square
    places: np.ndarray  # of an even, square grid over those, row by row


@dataclass(eq=False)
class Base:
    """The map that a scene is drawn on. Its `Regions` go between what is `under` and what is `over`."""

    under: list[Paths] = field(default_factory=list)
    areas: Paths | None = None  # owned by rows of agents
    over: list[Paths] = field(default_factory=list)
    towns: Labels | None = None
    grid: TileGrid | None = None
    credits: list[str] = field(default_factory=list)
    token: str = field(default_factory=secrets.token_urlsafe)


@dataclass
class Scene:
    mode: str
    extent: tuple[float, float, float, float]
    layers: list[Layer]
    unit: str | None  # of the scale bar or axis; None where the picture is not to scale
    remarks: list[str] = field(default_factory=list)
    caption: str = ""  # of a frame
    line: int = -1  # of the pseudocode, for a frame
    focus: tuple[float, float, float, float] | None = None  # the extent of the coalition
    base: Base | None = None
    key: list[tuple[str, str]] = field(default_factory=list)  # each mark's number, and the name that it stands for

    @property
    def landmarks(self) -> list[Marks]:
        """The marks that no name may lie under."""
        marks = (layer for layer in self.layers if isinstance(layer, Marks))
        return [one for one in marks if one.grab == "center" or one.shape == "star" or one.number]

    def stacked(self) -> list[Layer | Paths]:
        """The layers with those of the base map, from the bottom up."""
        if not (base := self.base):
            return list(self.layers)
        shading: list[Layer | Paths] = []
        for layer in self.layers:
            if isinstance(layer, Regions) and base.areas:
                lines = base.areas.lines(layer.places)
                places = np.concatenate([np.empty((0, 2)), *lines])
                shading.append(
                    Paths(
                        places,
                        np.array(list(map(len, lines)), dtype=int),
                        layer.places,
                        layer.color,
                        "",
                        0,
                        layer.opacity,
                    )
                )
        rest = [layer for layer in self.layers if not isinstance(layer, Regions)]
        return [*base.under, *shading, *filter(None, [base.areas]), *base.over, *rest]

    @property
    def legend(self) -> list[Marks]:
        """One mark for each entry, from the top layer down. Centers have many colours, so theirs is grey."""
        listed = {marks.legend: marks for marks in reversed(self.layers) if isinstance(marks, Marks) and marks.legend}
        return [
            replace(
                m,
                places=m.places[:1],
                color="muted" if m.color.startswith("cluster") else m.color,
                size=0,
                opacity=1,
                tips=None,
                number="",
            )
            for m in listed.values()
            if len(m.places)
        ]
