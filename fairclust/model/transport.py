"""The transportation problem with few centers and many agents: who goes where for the least total, if room is limited.

Each center has a price, and everyone goes where trip plus price is least. Only a full center has a price above 0, so
once none is overfull the total is least. Prices first rise one at a time, which moves people in bulk. What is left
moves along shortest paths between the centers, where a step is the cheapest move of anyone from one to the next.

Tables have shape (centers, agents). Whole people are counted in integers, and so stay whole.
"""

import numpy as np

from fairclust.base import beat
from fairclust.spaces import TIE

FLOW_ROUNDING = 1e-13  # of all the people; less is rounding error in fractional weights
PRICE_ROUNDING = 1e-13  # of the highest price
RANK_POWER = 0.7  # any power will do that keeps different exchanges of people from tying


def least_total_flow(distances: np.ndarray, weights: np.ndarray, room: np.ndarray) -> np.ndarray:
    """The people that each agent sends to each center. `room` is finite, and enough for everyone.

    Of the flows with the least total it is the one with the least sum of squared trips. If that still ties, earlier
    agents go to earlier centers. So rounding, and with it the unit of distance, decides nothing.
    """
    rounding = FLOW_ROUNDING * weights.sum() if weights.dtype.kind == "f" else 0
    solved = _PricedFlow(distances, weights, room, rounding)
    # Empty places are one more agent, who travels for nothing. Then every center is full, and the flows of least cost
    # are exactly those in which everyone goes where cost plus price is least.
    flow = np.column_stack([solved.flow, np.maximum(room - solved.loads, 0)])
    costs = np.column_stack([distances, np.zeros(len(room))])
    squares = (costs / (costs.max() or 1)) ** 2
    ranks = np.outer(np.arange(len(room)) ** RANK_POWER, np.arange(len(weights), -1, -1))
    agents = np.arange(len(weights) + 1)
    for next_costs in (squares, ranks):
        ties = _ties(costs, solved.prices, flow[:, agents])
        if not (has_choice := ties.sum(axis=0) > 1).any():
            break
        agents = agents[has_choice]
        costs = np.where(ties[:, has_choice], next_costs[:, agents], np.inf)
        solved = _PricedFlow(costs, flow[:, agents].sum(axis=0), flow[:, agents].sum(axis=1), rounding)
        flow[:, agents] = solved.flow
    return _swept(flow[:, :-1], weights, rounding) if rounding else flow[:, :-1]


def _ties(costs: np.ndarray, prices: np.ndarray, flow: np.ndarray) -> np.ndarray:
    """Where each agent can go in a flow of least cost."""
    paid = costs[(flow > 0) & (costs > 0)]
    usual = np.percentile(paid, 50, method="lower") if len(paid) else 0
    priced = costs * (1 - TIE) + prices[:, None]
    least = (costs + prices[:, None]).min(axis=0)
    return (flow > 0) | (priced <= least + TIE * usual + PRICE_ROUNDING * prices.max())


def _swept(flow: np.ndarray, weights: np.ndarray, rounding: float) -> np.ndarray:
    """Rounding error joins each agent's largest part, so that it cannot pass for someone's long trip."""
    largest = flow.argmax(axis=0), np.arange(len(weights))
    flow = np.where(flow > rounding, flow, 0)
    flow[largest] = 0
    flow[largest] = weights - flow.sum(axis=0)
    return flow


class _PricedFlow:
    """A `flow` of least cost, and the `prices` that prove it. An infinite cost forbids a trip."""

    def __init__(self, costs: np.ndarray, weights: np.ndarray, room: np.ndarray, rounding: float) -> None:
        self.costs = costs
        self.room = room
        self.rounding = rounding
        self.prices = np.zeros(len(room))
        self.flow = np.zeros(costs.shape, weights.dtype)
        self.flow[costs.argmin(axis=0), np.arange(len(weights))] = weights
        self.loads = self.flow.sum(axis=1)
        self._shed_in_bulk()
        self._steps: dict[int, tuple[np.ndarray, np.ndarray]] = {}
        for center in range(len(room)):
            while self._surplus(center) > rounding and self._relieve(center):
                beat()

    def _surplus(self, center: int) -> float:
        return self.loads[center] - self.room[center]

    def _shed_in_bulk(self) -> None:
        """While that moves more agents than paths would in the same time, and the surplus shrinks."""
        surplus = np.inf
        idle_rounds = 0
        while idle_rounds < len(self.room):
            beat()
            overfull = np.flatnonzero(self.loads - self.room > self.rounding)
            if sum(map(self._shed, overfull.tolist())) <= 2 * len(overfull):
                return
            before = surplus
            surplus = np.maximum(self.loads - self.room, 0).sum()
            idle_rounds = idle_rounds + 1 if surplus >= before - self.rounding else 0

    def _shed(self, center: int) -> int:
        """Raise its price until its surplus leaves, whether or not there is room elsewhere. Counts who left."""
        members = np.flatnonzero(self.flow[center])
        extra = self.costs[:, members] + self.prices[:, None]
        extra -= extra[center].copy()
        extra[center] = np.inf
        margins = extra.min(axis=0)
        order = np.argsort(margins, kind="stable")[: np.isfinite(margins).sum()]
        people = self.flow[center, members[order]]
        wanted = self._surplus(center) - (people.cumsum() - people)
        leave = wanted > self.rounding
        order = order[leave]
        people = np.minimum(wanted, people)[leave]
        targets = extra[:, order].argmin(axis=0)
        self.flow[center, members[order]] -= people
        self.flow[targets, members[order]] += people
        self.loads[center] -= people.sum()
        np.add.at(self.loads, targets, people)
        self.prices[center] += margins[order].max(initial=0)
        return len(order)

    def _relieve(self, source: int) -> bool:
        """Move people along the cheapest path to a center with room. There is none if the surplus is only rounding."""
        reach = np.full(len(self.room), np.inf)
        reach[source] = 0
        is_open = np.ones(len(reach), bool)
        came_from = np.zeros(len(reach), np.intp)
        center = source
        while self._surplus(center) >= -self.rounding:
            is_open[center] = False
            onward = self._steps_from(center)[0] + self.prices + (reach[center] - self.prices[center])
            shorter = is_open & (onward < reach)
            reach[shorter] = onward[shorter]
            came_from[shorter] = center
            waiting = np.where(is_open, reach, np.inf)
            center = int(waiting.argmin())
            if waiting[center] == np.inf:
                return False
        self.prices += np.maximum(reach[center] - reach, 0)
        target = center
        moves = []
        while center != source:
            start = int(came_from[center])
            moves.append((start, center, self._steps_from(start)[1][center]))
            center = start
        people = min(self._surplus(source), -self._surplus(target), *(self.flow[a, agent] for a, _, agent in moves))
        for start, end, agent in moves:
            if not self.flow[end, agent]:
                self._steps.pop(end, None)
            self.flow[start, agent] -= people
            self.flow[end, agent] += people
            if not self.flow[start, agent]:
                self._steps.pop(start, None)
        self.loads[source] -= people
        self.loads[target] += people
        return True

    def _steps_from(self, center: int) -> tuple[np.ndarray, np.ndarray]:
        """For each center, the least that a move there adds to the cost of someone who is here, and whose that is."""
        if center not in self._steps:
            members = np.flatnonzero(self.flow[center])
            if not len(members):
                return np.full(len(self.room), np.inf), members
            extra = self.costs[:, members] - self.costs[center, members]
            self._steps[center] = extra.min(axis=1), members[extra.argmin(axis=1)]
        return self._steps[center]
