"""A long name would cover the map, so its place's mark carries a number, which the scene's key explains."""

from collections.abc import Sequence
from dataclasses import replace
from string import ascii_lowercase

import numpy as np

from fairclust.figures.marks import Layer, Marks
from fairclust.figures.projection import Projection
from fairclust.spaces import distinct, index_in, without

MOST_NUMBERS = 30  # of facilities; a longer key would not fit on a page with its map
SIZES = {"square": 10.0, "house": 10.0, "diamond": 11.0, "star": 14.0, "circle": 8.5}  # with room for two digits


class Numbering:
    """A facility's number does not depend on the star or on the plan's order, so every map of the plan has it.

    Today's facilities go first, open or not, so they also keep their numbers from one plan to the next.
    """

    def __init__(self, projection: Projection, centers: np.ndarray, star: np.ndarray) -> None:
        """`star` has one position or none."""
        instance = projection.instance
        self.projection = projection
        self.remark = ""
        facilities = self._long(distinct(np.concatenate([instance.today, centers])))
        if len(facilities) > MOST_NUMBERS:
            facilities = self._long(distinct(centers))
        if len(facilities) > MOST_NUMBERS:
            self.remark = f"The long names of {len(facilities):,} facilities are not shown."
            facilities = facilities[:0]
        if len(facilities):
            facilities = facilities[instance.tie_order(facilities)]
        self._positions = distinct(np.concatenate([facilities, self._long(star)]))
        self._closed = without(facilities, np.concatenate([centers, star]))
        self.key = [(str(number), name) for number, name in enumerate(instance.site_names(self._positions), 1)]

    def _long(self, positions: np.ndarray) -> np.ndarray:
        return positions[np.array(list(map(self.projection.is_long, self.projection.names(positions))), dtype=bool)]

    def numbered(self, marks: Marks, position: np.ndarray) -> Marks:
        """The single mark of this position, with its number if it has one."""
        (row,) = index_in(position[None], self._positions) if len(self._positions) else [-1]
        if row < 0:
            return marks
        color = "ink" if marks.color == "paper" else "paper"
        return replace(marks, number=str(row + 1), number_color=color, size=SIZES[marks.shape])

    def facilities(self, marks: Sequence[Layer], centers: np.ndarray) -> list[Layer]:
        """The layers of `center_marks`, which end with one for each center, and below them today's that are closed."""
        projection = self.projection
        first = len(marks) - len(centers)
        closed = [
            self.numbered(Marks(place[None], "paper", outline="muted", lift=projection.site_lift), position)
            for position, place in zip(self._closed, projection.sites(self._closed), strict=True)
        ]
        own = [self.numbered(one, at) for one, at in zip(marks[first:], centers, strict=True) if isinstance(one, Marks)]
        return [*closed, *marks[:first], *own]

    def lettered(self, places: np.ndarray, names: Sequence[str]) -> list[Layer]:
        """Marks for a few areas, which join the key. They differ from map to map, so they take no numbers."""
        self.key += zip(ascii_lowercase, names, strict=False)
        return [
            Marks(place[None], "paper", SIZES["circle"], outline="ink", tips=[name], number=letter)
            for place, name, letter in zip(places, names, ascii_lowercase, strict=False)
        ]
