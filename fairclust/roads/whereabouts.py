"""Where places are, in words: by the named streets and neighbourhoods of an extract.

A neighbourhood is only a point there, with no boundary, so the words never say that a place is inside one.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from fairclust.base import beat, words
from fairclust.roads.network import PER_DEGREE
from fairclust.roads.ways import Settlement, Ways
from fairclust.spaces.azimuthal import Azimuthal

# All in km
NEAR_A_STREET = 0.25
NEAR_A_SECOND_STREET = 0.15
FARTHEST = 5.0  # from anything with a name; beyond it nothing is said
# By the tag `place`, how far from its point one is still near it
REACH = {"neighbourhood": 0.75, "hamlet": 0.75, "quarter": 1.0, "suburb": 1.5, "village": 1.5, "town": 2.5}

LONGEST_NAME = 50  # characters; a longer one is a remark rather than a name
_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


class _Nearest(NamedTuple):
    """For each place. The name is blank where nothing is within reach."""

    names: list[str]
    km: np.ndarray
    offsets: np.ndarray  # km east and north, from it to the place


def whereabouts(ways: Ways, degrees: np.ndarray) -> list[str]:
    """For each place a phrase such as "near Mill Lane (Oldtown)" or "1.2 km north of Mill Lane", or else a blank.

    Places that would share a phrase get a second street, if they have one. They may still share it.
    """
    import shapely

    flat = Azimuthal(degrees)
    places = shapely.points(flat.places(degrees))
    streets = _streets(ways, flat)
    street = streets.nearest(places, FARTHEST)
    settlement = _settlements(ways.settlements, flat).nearest(places, FARTHEST)
    around = _neighbourhoods(ways.settlements, flat, places)

    def phrase(row: int, second: str = "") -> str:
        if street.km[row] <= NEAR_A_STREET:
            near = " / ".join(filter(None, [street.names[row], second]))
            return f"near {near} ({around[row]})" if around[row] else f"near {near}"
        landmark = street if street.km[row] <= settlement.km[row] else settlement
        if not landmark.names[row]:
            return ""
        if landmark is settlement and around[row]:
            return f"near {around[row]}"
        away = f"{words.figure(round(landmark.km[row], 1))} km {_direction(landmark.offsets[row])} of"
        return f"{away} {landmark.names[row]}" + (f" ({around[row]})" if around[row] else "")

    phrases = list(map(phrase, range(len(places))))
    counts = Counter(phrases)
    shared = [row for row, text in enumerate(phrases) if counts[text] > 1 and street.km[row] <= NEAR_A_SECOND_STREET]
    seconds = streets.next_nearest(places[shared], [street.names[row] for row in shared], NEAR_A_SECOND_STREET)
    for row, second in zip(shared, seconds, strict=True):
        phrases[row] = phrase(row, second)
    return phrases


class _Named:
    """Shapely's points or lines on the flat map, each with a name."""

    def __init__(self, shapes: np.ndarray, names: list[str]) -> None:
        import shapely

        self.tree = shapely.STRtree(shapes)
        self.names = np.array(names, dtype=object)

    def nearest(self, places: np.ndarray, reach: float) -> _Nearest:
        import shapely

        beat()
        names = np.full(len(places), "", dtype=object)
        km = np.full(len(places), np.inf)
        offsets = np.zeros((len(places), 2))
        # The tree's own limit on distance would make it measure everything within that.
        (rows, found), gaps = self.tree.query_nearest(places, return_distance=True, all_matches=False)
        rows, found, gaps = (column[gaps <= reach] for column in (rows, found, gaps))
        names[rows] = self.names[found]
        km[rows] = gaps
        ends = shapely.get_coordinates(shapely.shortest_line(self.tree.geometries[found], places[rows]))
        offsets[rows] = ends[1::2] - ends[::2]
        return _Nearest(names.tolist(), km, offsets)

    def next_nearest(self, places: np.ndarray, taken: list[str], reach: float) -> list[str]:
        """For each place the nearest name within reach besides the one that it has `taken`, or a blank."""
        import shapely

        beat()
        middles = shapely.get_coordinates(places)
        rows, found = self.tree.query(shapely.box(*(middles - reach).T, *(middles + reach).T))
        is_other = self.names[found] != np.array(taken, dtype=object)[rows]
        rows = rows[is_other]
        found = found[is_other]
        gaps = shapely.distance(places[rows], self.tree.geometries[found])
        order = np.argsort(gaps, kind="stable")[: (gaps <= reach).sum()]
        rows, first = np.unique(rows[order], return_index=True)
        names = np.full(len(places), "", dtype=object)
        names[rows] = self.names[found[order[first]]]
        return names.tolist()


def _streets(ways: Ways, flat: Azimuthal) -> _Named:
    """A way that leaves the extract and comes back is two lines."""
    import shapely

    names = [_tidied(name) for name in ways.names]
    way = np.repeat(np.arange(len(ways.sizes)), ways.sizes)
    is_kept = ways.is_placed & np.array(list(map(bool, names)))[way]
    is_step = is_kept[:-1] & is_kept[1:] & (way[:-1] == way[1:])
    leads_on = np.append(is_step, False)
    follows = np.append(False, is_step)
    is_start = leads_on & ~follows
    rows = np.flatnonzero(leads_on | follows)
    if not len(rows):
        return _Named(np.empty(0, dtype=object), [])
    lines = shapely.linestrings(flat.places(ways.points[rows] / PER_DEGREE), indices=np.cumsum(is_start)[rows] - 1)
    return _Named(lines, [names[number] for number in way[is_start]])


def _settlements(some: list[Settlement], flat: Azimuthal) -> _Named:
    import shapely

    some = [one for one in some if one.kind in REACH and _tidied(one.name)]
    degrees = np.array([one.degrees for one in some]).reshape(-1, 2)
    return _Named(shapely.points(flat.places(degrees)), [_tidied(one.name) for one in some])


def _neighbourhoods(some: list[Settlement], flat: Azimuthal, places: np.ndarray) -> list[str]:
    """For each place, the nearest of the settlements that reach it."""
    by_kind = [
        _settlements([one for one in some if one.kind == kind], flat).nearest(places, reach)
        for kind, reach in REACH.items()
    ]
    best = np.argmin([nearest.km for nearest in by_kind], axis=0)
    return [by_kind[kind].names[row] for row, kind in enumerate(best)]


def _direction(offset: np.ndarray) -> str:
    return _COMPASS[round(np.arctan2(*offset) / (2 * np.pi) * len(_COMPASS)) % len(_COMPASS)]


def _tidied(name: str) -> str:
    """Of several names, the first."""
    name = " ".join(name.partition(";")[0].split())
    return name if len(name) <= LONGEST_NAME else ""
