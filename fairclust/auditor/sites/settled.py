"""In a small box of the Euclidean plane, most of the best coalition is the same at every site.

Those *settled* people need no selecting, and one quadratic bounds their total distance from below. If an agent is d
from the box's middle, a step of at most r, which goes a away from the agent and b sideways, ends at least
d + a + b² / (2(d + r)) from it. Only the people on the coalition's edge are then bounded one by one.
"""

from dataclasses import dataclass

import numpy as np

from fairclust.auditor.sites.people import People
from fairclust.spaces import Points

CLEAR = 2  # times the box's reach: the quadratic is a poor fit for an agent who is nearer to the box than this
WORTH_SETTLING = 0.6  # of the agents: if more are left on the edge, it saves too little


@dataclass(frozen=True)
class Settled:
    """For coalitions that gain most at `beta`: the settled people, and `size` more from the `edge`."""

    space: Points
    beta: float
    edge: People
    size: float
    cost: float  # of all the settled people
    middle: np.ndarray
    distance: float  # their total to the middle
    slope: np.ndarray
    curvature: np.ndarray

    def tangents(self, sites: np.ndarray) -> np.ndarray:
        """As `Points.tangents` for the edge, with one more column for the settled people's total."""
        steps = sites - self.middle
        turn = steps @ self.curvature
        heights = self.distance + ((self.slope + turn / 2) * steps).sum(axis=1)
        total = np.column_stack([heights, self.slope + turn])
        return np.concatenate([self.space.tangents(sites, self.edge.positions), total[:, :, None]], axis=2)


def settle(space: Points, lo: np.ndarray, hi: np.ndarray, people: People, beta: float, size: float) -> Settled | None:
    """For the sites of one box. None if too few people are settled there."""
    middle = (lo + hi) / 2
    reach = space.span(np.maximum(hi - middle, middle - lo))
    near, far = space.extremes(lo, hi, people.positions)
    least, most = people.costs - beta * far, people.costs - beta * near
    is_settled = (least > people.top_least(most, size)) & (near > CLEAR * reach)
    edge = np.flatnonzero(~is_settled & (most >= people.top_least(least, size)))
    if len(edge) > WORTH_SETTLING * len(people):
        return None
    settled = people.only(np.flatnonzero(is_settled))
    planes = space.tangents(middle[None], settled.positions)[0]
    totals = planes @ settled.weights
    sideways = np.array([-planes[2], planes[1]])
    return Settled(
        space=space,
        beta=beta,
        edge=people.only(edge),
        size=size - float(settled.weights.sum()),
        cost=float(settled.costs @ settled.weights),
        middle=middle,
        distance=float(totals[0]),
        slope=totals[1:],
        curvature=(sideways * (settled.weights / (planes[0] + reach))) @ sideways.T,
    )
