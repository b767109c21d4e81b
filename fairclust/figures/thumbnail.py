"""A small picture of a plan, quick enough to draw while a search runs."""

import numpy as np

from fairclust.figures.backdrop import center_marks
from fairclust.figures.by_space import projection_for
from fairclust.figures.marks import Marks, Scene
from fairclust.figures.svg import to_svg
from fairclust.model import Instance

MOST_PEOPLE = 1200


def thumbnail(instance: Instance, centers: np.ndarray) -> str:
    """As SVG. `centers` are in the engine's form."""
    projection = projection_for(instance)
    places = projection.agents(centers)
    people = Marks(places[:: 1 + len(places) // MOST_PEOPLE], "faint", 2.5)
    marks = center_marks(projection, centers, ["Best plan so far"] * len(centers), [""] * len(centers), "cluster0")
    extent = projection.extent(np.concatenate([places, projection.sites(centers)]))
    return to_svg(Scene(projection.mode, extent, [people, *marks], None), 460, 270)
