"""Two plain searches for the fairest plan, as baselines. Both keep each coalition that they meet as a cut."""

import time

import numpy as np

SLACK = 1 - 1e-9


class Pool:
    """`table` has shape (sites, agents). A row of `cuts` times a plan's costs is a coalition's ratio."""

    def __init__(self, table: np.ndarray, weights: np.ndarray, k: int) -> None:
        self.table = table
        self.weights = weights
        self.size = np.ceil(weights.sum() / k)
        self.cuts = np.zeros((0, len(weights)))

    def audit(self, costs: np.ndarray) -> float:
        """Least β, by Dinkelbach's iteration over the sites that still block. Adds the worst coalition."""
        beta = 1.0
        cut = np.zeros(len(costs))
        table = self.table
        while len(table):
            order = np.argsort(beta * table - costs, axis=1)
            sorted_weights = self.weights[order]
            taken = np.zeros(table.shape)
            np.put_along_axis(
                taken, order, (self.size - sorted_weights.cumsum(axis=1) + sorted_weights).clip(0, sorted_weights), 1
            )
            rows = taken / np.maximum((taken * table).sum(axis=1, keepdims=True), 1e-100)
            ratios = rows @ costs
            table = table[ratios * SLACK > beta]
            if len(table):
                beta = ratios.max()
                cut = rows[ratios.argmax()]
        self.cuts = np.vstack([self.cuts, cut])
        return float(beta)


def plain_swaps(table: np.ndarray, weights: np.ndarray, plan: np.ndarray) -> tuple[float, np.ndarray]:
    """Price every swap against the cuts, audit the best, and take it if it is fairer. Ends when none can be."""
    pool = Pool(table, weights, len(plan))
    beta = pool.audit(table[plan].min(axis=0))
    while True:
        without = [table[np.delete(plan, leaving)].min(axis=0) for leaving in range(len(plan))]
        bounds = np.array([(np.minimum(table, costs) @ pool.cuts.T).max(axis=1) for costs in without])
        while True:
            leaving, entering = np.unravel_index(bounds.argmin(), bounds.shape)
            if bounds[leaving, entering] >= beta * SLACK or beta == 1:
                return beta, plan
            if (trial := pool.audit(np.minimum(without[leaving], table[entering]))) < beta * SLACK:
                beta = trial
                plan = np.append(np.delete(plan, leaving), entering)
                break
            members = np.flatnonzero(cut := pool.cuts[-1])
            bounds = np.maximum(
                bounds, [np.minimum(table[:, members], costs[members]) @ cut[members] for costs in without]
            )


def plain_branching(table: np.ndarray, weights: np.ndarray, start: np.ndarray, seconds: float) -> tuple[float, bool]:
    """The least β found, from the plain swaps' plan on, and whether it was proved in time."""
    deadline = time.perf_counter() + seconds
    pool = Pool(table, weights, len(start))
    best = pool.audit(table[plain_swaps(table, weights, start)[1]].min(axis=0))
    nodes = [(table.max(axis=0), np.arange(len(table)), len(start))]
    while nodes and time.perf_counter() < deadline:
        costs, undecided, left = nodes.pop()
        ratios = pool.cuts @ costs
        if not left and ratios.max() < best * SLACK:
            best = min(best, pool.audit(costs))
        if not left or len(undecided) < left:
            continue
        broken = pool.cuts[ratios >= min(best * SLACK, ratios.max())]
        savings = np.maximum(costs - table[undecided], 0)
        gains = broken @ savings.T
        bounds = broken @ costs - np.minimum(
            broken @ savings.max(axis=0), np.sort(gains, axis=1)[:, -left:].sum(axis=1)
        )
        if bounds.max() < best * SLACK:
            rest = np.delete(undecided, site := gains[bounds.argmax()].argmax())
            nodes += [(costs, rest, left), (np.minimum(costs, table[undecided[site]]), rest, left - 1)]
    return best, not nodes
