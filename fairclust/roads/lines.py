"""From a GIS layer's lines to ways. They meet at shared points, and not where they only cross, as at a bridge."""

from collections.abc import Sequence

import numpy as np

from fairclust.roads.access import is_sealed
from fairclust.roads.network import PER_DEGREE, SEALED
from fairclust.roads.waits import priority_of
from fairclust.roads.ways import Ways, numbered_by_place, rank_of
from fairclust.spaces.azimuthal import Azimuthal

TOUCHING = 0.001  # km. A line that ends so near to another joins it, since drawn lines seldom meet exactly.


def ways_of_lines(
    degrees: np.ndarray, line: np.ndarray, speeds: np.ndarray, kinds: Sequence[str], with_waits: bool
) -> Ways:
    """`degrees` has the points of one line after another, and `line` the number of each one's line, from 0."""
    points = np.rint(degrees * PER_DEGREE).astype(np.int64)
    before, ends = _ends_on_other_lines(points, line)
    points = np.insert(points, before, points[ends], axis=0)
    sizes = np.bincount(np.concatenate([line, line[before]]))
    return Ways(
        nodes=numbered_by_place(points),
        points=points,
        sizes=sizes,
        speeds=speeds,
        ranks=np.array(list(map(rank_of, kinds))),
        marks=np.array([SEALED if is_sealed({"highway": kind}) else 0 for kind in kinds]),
        priorities=np.array([priority_of({"highway": kind}) for kind in kinds]) if with_waits else None,
    )


def _ends_on_other_lines(points: np.ndarray, line: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The points before which a line has to take in another's end, and those ends."""
    import shapely

    places = Azimuthal(points / PER_DEGREE).places(points / PER_DEGREE)
    lines = shapely.linestrings(places, indices=line)
    firsts = np.flatnonzero(np.diff(line, prepend=-1))
    lasts = np.append(firsts[1:], len(line)) - 1
    ends = np.concatenate([firsts, lasts])
    ends = ends[np.unique(numbered_by_place(points[ends]), return_index=True)[1]]
    found, touched = shapely.STRtree(lines).query(shapely.points(places[ends]), "dwithin", TOUCHING)
    ends = ends[found]

    passed = np.cumsum(np.hypot(*np.diff(places, axis=0, prepend=places[:1]).T))
    at = passed[firsts[touched]] + shapely.line_locate_point(lines[touched], shapely.points(places[ends]))
    before = np.clip(np.searchsorted(passed, at), firsts[touched] + 1, lasts[touched])
    is_new = (points[ends] != points[before]).any(axis=1) & (points[ends] != points[before - 1]).any(axis=1)
    order = np.flatnonzero(is_new)[np.argsort(at[is_new], kind="stable")]
    return before[order], ends[order]
