"""The time that vehicles lose at signals and junctions, with no other traffic about."""

from typing import NamedTuple

import numpy as np

from fairclust.roads.access import is_roundabout
from fairclust.roads.ceilings import Tags

# Seconds. Braking from 30 km/h and pulling away again, at 1.5 m/s², loses about 5.
GIVING_WAY = 5
# A light that is red for half of each minute stops every second vehicle, for 15 s on average and those 5.
SIGNAL = 10
# km. The stop lines and carriageways of one crossing are drawn as several nodes, and cost one wait together.
CROSSING = 0.03

_STREETS = {"living_street": 1, "residential": 2, "road": 2, "unclassified": 2, "tertiary": 3, "secondary": 4}
_PRIORITIES = _STREETS | {"primary": 5, "trunk": 6}
_NEVER_YIELDS = 7


class Steps(NamedTuple):
    """The steps between neighbouring nodes, one stretch after another."""

    starts: np.ndarray  # each stretch's first step
    km: np.ndarray
    signals: np.ndarray  # (steps, 4): at its tail and its head facing along it, and then both facing against it


def priority_of(tags: Tags) -> int:
    """Where roads meet, the lower gives way. It is 0 for what is no street, such as a driveway."""
    kind = tags.get("highway", "").removesuffix("_link")
    if kind == "motorway" or tags.get("motorroad") == "yes" or is_roundabout(tags):
        return _NEVER_YIELDS
    return _PRIORITIES.get(kind, 0)


def seconds_lost(steps: Steps, ends: np.ndarray, priorities: np.ndarray, travel: str) -> np.ndarray:
    """Of shape (stretches, 2): along each and against it, up to and including the junction that it arrives at."""
    arms = np.zeros((ends.max() + 1, _NEVER_YIELDS + 1), dtype=np.int32)
    np.add.at(arms, (ends, priorities[:, None]), 1)
    at_least = np.cumsum(arms[:, ::-1], axis=1)[:, ::-1]  # at each junction, the arms of each priority or above
    is_crossing = at_least[ends, 1] > 2
    # Two arms are the road itself, going on. A third that is no lesser, or two greater ones, make it give way.
    yields = (at_least[ends, priorities[:, None]] > 2) & (priorities[:, None] < _NEVER_YIELDS)

    counts = np.diff(steps.starts, append=len(steps.km))
    lengths = np.add.reduceat(steps.km, steps.starts)
    passed = np.cumsum(steps.km)
    to_head = passed - np.repeat((passed - steps.km)[steps.starts], counts)
    back_to_tail = np.repeat(lengths, counts) - to_head + steps.km
    sides = (
        (to_head, steps.signals[:, 1], steps.signals[steps.starts, 0]),
        (back_to_tail, steps.signals[:, 2], steps.signals[steps.starts + counts - 1, 3]),
    )
    lost = np.zeros(ends.shape)
    for side, (gone, meets_signal, leaves_signal) in enumerate(sides):
        clear_from = np.where(is_crossing[:, side] | leaves_signal, CROSSING, 0)
        has_signal = np.logical_or.reduceat(meets_signal & (gone > np.repeat(clear_from, counts)), steps.starts)
        if travel == "car":  # a bicycle is slow enough to look without braking
            lost[yields[:, 1 - side] & (lengths > clear_from), side] = GIVING_WAY
        lost[has_signal, side] = SIGNAL
    return lost
