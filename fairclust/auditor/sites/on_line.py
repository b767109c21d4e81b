"""Search a line, or a path, through windows of neighbouring agents.

An agent's cost changes no faster than its position, and beta ≥ 1, so gains fall off on both sides of
a site. The best coalition is therefore a window, and a window's best site is its median. Running
totals price every window at once; they only nominate sites, which are then measured directly.
"""

from collections.abc import Callable

import numpy as np

from fairclust.auditor.sites.goal import Goal
from fairclust.auditor.sites.people import People
from fairclust.base import beat

FALSE_ALARMS = 64  # nominees that only rounding error favoured; with so many, the totals tell nothing


class Windows:
    """`along` is each agent's coordinate along the line."""

    def __init__(self, along: np.ndarray, people: People) -> None:
        self._order = np.argsort(along, kind="stable")
        weights = people.weights[self._order]
        along = along[self._order]
        self._along = along
        centered = along - along[len(along) // 2]
        self._people = _running_total(weights)
        self._costs = _running_total(weights * people.costs[self._order])
        self._places = _running_total(weights * centered)
        rounding = 16 * np.finfo(float).eps * self._people[-1]
        self._cost_error = rounding * people.costs.max()
        self._place_error = 4 * rounding * np.abs(centered).max()

    def search(self, goal: Goal, try_agent: Callable[[int], None]) -> bool:
        """Nominate agents' positions. False if rounding hides the answer, at wildly mixed scales."""
        tried: list[float] = []
        size = None
        false_alarms = 0
        while not goal.done and false_alarms < FALSE_ALARMS:
            beat()
            if goal.size != size:
                size = goal.size
                medians, now, then = self._price(size)
            gains = now - goal.beta * then
            viable = gains + self._cost_error + goal.beta * self._place_error > 0
            viable[viable] = ~np.isin(self._along[medians[viable]], tried)
            medians = medians[viable]
            now = now[viable]
            then = then[viable]
            if not len(medians):
                return True
            median = medians[np.argmax(gains[viable])]
            tried.append(self._along[median])
            threshold = goal.beta, goal.size
            try_agent(self._order[median])
            false_alarms += threshold == (goal.beta, goal.size)
        return goal.done

    def _price(self, size: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Median, total cost and total distance to it, each (windows,), for those that start or end on a whole row."""
        people = self._people
        last = max(0.0, people[-1] - size)
        starts = np.concatenate([people[people <= last], people[people > size] - size])
        if len(starts) > 1 and (np.diff(people) == 1).all() and size % 1 == 0:
            starts = people[people <= last]  # with single people the two kinds coincide
        middles = starts + size / 2
        ends = starts + size
        now = np.interp(ends, people, self._costs) - np.interp(starts, people, self._costs)
        low, middle, high = (np.interp(at, people, self._places) for at in (starts, middles, ends))
        return np.searchsorted(people[1:-1], middles), now, (high - middle) - (middle - low)


def _running_total(values: np.ndarray) -> np.ndarray:
    """0 and then the cumulative sums, with what each addition rounded off added back."""
    totals = np.concatenate([[0.0], np.cumsum(values)])
    added = np.diff(totals)
    totals[1:] += np.cumsum((totals[:-1] - (totals[1:] - added)) + (values - added))
    return totals
