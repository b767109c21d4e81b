"""The best plans where centers go anywhere, by one linear programme for each way to share out the people.

Like `obvious`, it reads instance files and shares nothing with the engine. The programmes only suggest plans, whose
values are then added up directly. So at any scale, no true bound is above what it gives.
"""

import math
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import obvious
from scipy.optimize import linprog

SIDES = 120  # of the polygon that stands in for a circle, which is 0.04% off


class Anywhere:
    def __init__(self, data, alpha=1, keep=()):
        self.data, self.keep, self.distance = data, list(keep), obvious.measure(data)
        self.weights = data.get("weights") or [1] * len(data["agents"])
        self.rows = [row for row, weight in enumerate(self.weights) if weight]
        self.size = Fraction(str(alpha)) * sum(Fraction(str(weight)) for weight in self.weights) / data["k"]
        if not any(weight % 1 for weight in self.weights):
            self.size = math.ceil(self.size)
        self.coalitions = [(counts, self._least_total(counts)) for counts in self._corners()]

    def least_beta(self, centers):
        costs = self._costs(centers)
        return max([1, *(obvious.ratio(_dot(counts, costs), total) for counts, total in self.coalitions)])

    def total(self, centers):
        return _dot(dict(enumerate(self.weights)), self._costs(centers))

    def fairest(self):
        return min(map(self.least_beta, self._plans(None)), default=math.inf)

    def cheapest(self, beta):
        fair = [plan for plan in self._plans(beta) if self.least_beta(plan) <= beta * (1 + 1e-11)]
        return min(map(self.total, fair), default=math.inf)

    def _costs(self, centers):
        return [min(self.distance(row, center) for center in centers) for row in range(len(self.weights))]

    def _corners(self):
        """A ratio is highest for a coalition that takes whole rows, and part of one more."""
        weights = [Fraction(str(weight)) for weight in self.weights]
        for count in range(len(self.rows)):
            for whole in combinations(self.rows, count):
                missing = self.size - sum(weights[row] for row in whole)
                for last in self.rows:
                    if last not in whole and 0 < missing <= weights[last]:
                        yield {row: self.weights[row] for row in whole} | {last: float(missing)}

    def _least_total(self, counts):
        homes = [self.data["agents"][row] for row in counts]
        sites = homes
        if self.data.get("metric") == "manhattan":
            sites = list(product(*zip(*homes, strict=True)))
        elif self.data["space"] == "points":
            sites = [*homes, _geometric_median(np.array(homes, dtype=float), np.array(list(counts.values())))]
        return min(sum(count * self.distance(row, site) for row, count in counts.items()) for site in sites)

    def _plans(self, beta):
        """The fairest for each way to share out the people, or the cheapest within a β."""
        free = self.data["k"] - len(self.keep)
        order = sorted(self.rows, key=lambda row: self.data["agents"][row])
        ways = [[]]  # each row's center, or -1 for the kept ones. Free centers are numbered as they first turn up.
        for _ in order:
            ways = [[*way, owner] for way in ways for owner in self._next_owners(max(way, default=-1), free)]
        for owners in ways:
            if (plan := self._solve(dict(zip(order, owners, strict=True)), free, beta)) is not None:
                yield plan

    def _next_owners(self, highest, free):
        lowest = max(highest, 0) if self.data["space"] == "line" else 0  # there a center serves neighbours
        return [-1] * bool(self.keep) + list(range(lowest, min(highest + 2, free)))

    def _solve(self, owners, free, beta):
        homes = np.array(self.data["agents"], dtype=float).reshape(len(self.weights), -1)
        origin, unit = homes[self.rows[0]], np.ptp(homes[self.rows], axis=0).max() or 1
        axes, places = homes.shape[1], free * homes.shape[1]
        turns = np.arange(SIDES) * 2 * np.pi / SIDES
        is_round = axes == 2 and self.data.get("metric") != "manhattan"
        normals = np.c_[np.cos(turns), np.sin(turns)] if is_round else np.array(list(product([-1, 1], repeat=axes)))
        width = places + len(homes) + 1  # centers, costs, β
        bounds = [(None, None)] * places + [(0, None)] * len(homes) + [(beta or 1, beta)]
        rows, limits = [], []
        for row, owner in owners.items():
            if owner < 0:
                bounds[places + row] = (self._costs(self.keep)[row] / unit, None)
                continue
            block = np.zeros((len(normals), width))
            block[:, owner * axes : (owner + 1) * axes], block[:, places + row] = normals, -1
            rows += list(block)
            limits += list(normals @ (homes[row] - origin) / unit)
        for counts, total in self.coalitions:
            rows.append(np.zeros(width))
            rows[-1][[places + row for row in counts]] = np.array(list(counts.values())) / float(self.size)
            rows[-1][-1] = -total / unit / float(self.size)
            limits.append(0)
        objective = np.r_[np.zeros(places), np.array(self.weights) / max(self.weights) * bool(beta), not beta]
        result = linprog(objective, rows or None, limits or None, bounds=bounds)
        if result.status:
            return None
        centers = origin + unit * result.x[:places].reshape(free, axes)
        for center in centers:  # rounding must not keep a center off a home
            nearest = homes[np.abs(homes - center).sum(axis=1).argmin()]
            center[:] = nearest if np.abs(nearest - center).sum() < 1e-13 * unit else center
        return [*self.keep, *(centers[:, 0] if axes == 1 else centers).tolist()]


def _dot(counts, costs):
    return sum(count * costs[row] for row, count in counts.items())


def _geometric_median(homes, counts):
    offsets, site = homes - homes[0], np.average(homes - homes[0], axis=0, weights=counts)
    for _ in range(300):
        lengths = np.linalg.norm(offsets - site, axis=1)
        if lengths.min() <= 1e-12 * lengths.max():
            break
        site = np.average(offsets, axis=0, weights=counts / lengths)
    return homes[0] + site
