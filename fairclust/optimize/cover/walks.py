"""Endless local searches among plans of one size. After each short burst of steps, they yield its best plan."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from fairclust.optimize.cover.reach import Reach

BURST_STEPS = 100  # at most, in one burst
BURST_PAIRS = 4_000_000  # of a site and a group in its reach, that one burst reads at most
FIRST_SWEEPS = 12  # over all centers, in the first cooling
MOST_SWEEPS = 1500  # in a later one
# Temperatures, as shares of the people whom the average center alone reaches
HOT = 0.1
WARM = 0.03
COLD = 0.005
CANDIDATES = 60  # sites that one step weighs


def annealed(reach: Reach, plan: np.ndarray, rng: np.random.Generator) -> Iterator[np.ndarray]:
    """Each center in turn is lifted, and put down at a site that is likelier the more people it adds."""
    weights = reach.weights
    burst = _burst(reach)
    steps = count(1)
    best = plan
    least = reach.missed(plan)
    for cooling in count():
        plan = best.copy()
        times = reach.reaches[best].sum(axis=0)
        scale = (weights @ (times == 1) or weights.sum()) / len(plan)
        # Where few are missed, they are what the last moves have to tell apart.
        cold = max(min(COLD * scale, WARM * least / len(plan)), 1e-6 * scale)
        sweeps = min(MOST_SWEEPS, int(FIRST_SWEEPS * 1.5 ** min(cooling, 20)))
        # A gentle cooling mends the best plan, and a hot one leaves it for another.
        for heat in [*np.geomspace((HOT if cooling % 2 else WARM) * scale, cold, sweeps), cold / 100, cold / 100]:
            for slot, draw in zip(rng.permutation(len(plan)), rng.random(len(plan)), strict=True):
                times -= reach.reaches[plan[slot]]
                left = weights * (times == 0)
                gains = reach.by_site @ left
                odds = np.exp(np.maximum((gains - gains.max()) / heat, -50)).cumsum()
                plan[slot] = site = odds.searchsorted(draw * odds[-1])
                times += reach.reaches[site]
                if (missed := left @ (times == 0)) < least:
                    best = plan.copy()
                    least = missed
                if not next(steps) % burst:
                    yield best


def reweighted(reach: Reach, plan: np.ndarray, rng: np.random.Generator) -> Iterator[np.ndarray]:
    """Looks for a plan that reaches everyone, and ends with it. Each group must be within reach of some site.

    A step makes the best swap that reaches one missed group. Groups weigh more for every step that misses them.
    """
    reaches = reach.reaches
    by_group = reach.by_group
    burst = _burst(reach)
    plan = plan.copy()
    size = len(plan)
    times = reaches[plan].sum(axis=0)
    slots = np.arange(size) @ reaches[plan]  # summed over the centers that reach a group: of use where there is one
    weights = np.ones(len(times))
    moved = np.full(len(reaches), -2.0)
    best = plan.copy()
    least = np.inf
    for step in count():
        if not len(missed := np.flatnonzero(times == 0)):
            yield plan
            return
        if len(missed) < least:
            best = plan.copy()
            least = len(missed)
        if not (step + 1) % burst:
            yield best
            least = np.inf
        weights[missed] += 1
        group = missed[rng.integers(len(missed))]
        sites = by_group.indices[by_group.indptr[group] : by_group.indptr[group + 1]]
        if len(sites) > CANDIDATES:
            sites = rng.choice(sites, CANDIDATES, replace=False)

        alone = np.flatnonzero(times == 1)
        theirs = reaches[sites]
        owners = slots[alone]
        at_stake = weights[alone]
        taker, taken_over = np.divmod(np.flatnonzero(theirs[:, alone]), max(1, len(alone)))
        saved = np.bincount(taker * size + owners[taken_over], at_stake[taken_over], len(sites) * size)
        # A site that has just moved stays put, and a tie goes to the one that has rested longest.
        move_penalty = 1e-9 * moved + 1e12 * (moved >= step - 2)
        gains = theirs[:, missed] @ weights[missed] - move_penalty[sites]
        losses = np.bincount(owners, at_stake, size) + move_penalty[plan]
        entering, slot = divmod(int((saved.reshape(-1, size) + gains[:, None] - losses).argmax()), size)

        change = reaches[sites[entering]].astype(int) - reaches[plan[slot]]
        times += change
        slots += slot * change
        moved[plan[slot]] = moved[sites[entering]] = step
        plan[slot] = sites[entering]


def _burst(reach: Reach) -> int:
    return max(1, min(BURST_STEPS, BURST_PAIRS // (1 + reach.by_site.nnz + 10 * len(reach.weights))))
