"""An order of building: plans that each add one site, as good as possible at every stage.

The best order ends in a plan that meets the request. Next it has the fewest stages that miss it, and then the lowest
sum of the objective over all stages. That is a shortest path through sets of sites. A beam search keeps the best few
sets of each size, in ever wider passes. It also keeps the sets that lead to each stage's best plan, which a look at the
next step alone would miss.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.judging import Asked, Judge, rivals_for
from fairclust.optimize.site_table import CELLS, SiteTable
from fairclust.spaces import distinct, without

WIDENING = 4  # of the beam, from pass to pass
# Once the passes have taken so much work, there is no wider one.
MOST_SETS = 1500
MOST_CELLS = 100_000_000
MOST_AUDITS = 600
AUDITED = 10  # of the sites that could come next, those with the shortest trips, where fairness counts


class _Path(NamedTuple):
    """Each figure is a sum over its stages. The total only breaks ties."""

    misses: float
    value: float
    total: float
    rows: tuple[int, ...]


def building_order(stages: Sequence[Asked], guides: Sequence[np.ndarray], clock: Clock) -> np.ndarray:
    """The kept centers, and then as many others as the last of the `guides` has, in the order to build them.

    `stages` start at one more than the kept centers. `guides` are good plans, which are within any budget.
    """
    if not stages:
        return guides[-1]
    table = _table(stages[-1], guides)
    plans = table.starting_plans(any_size=True)
    orders = [_by_closing(table, plans[-1])]
    with clock.enforced():
        kept = {rows for plan in plans if not clock.expired() for rows in _stages_of(_by_closing(table, plan))}
        beam = _Beam(table, stages[: len(orders[0])], clock)
        width = 1
        while order := beam.best_order(width, kept):
            orders.append(order)
            if not beam.was_too_narrow or beam.has_done_enough:
                break
            kept |= _stages_of(order)
            width *= WIDENING
    return np.concatenate([table.keep, table.sites[list(orders[-1])]])


def _stages_of(order: tuple[int, ...]) -> set[frozenset[int]]:
    return {frozenset(order[: size + 1]) for size in range(len(order))}


def _table(stage: Asked, guides: Sequence[np.ndarray]) -> SiteTable:
    """Of a large instance, only the sites that some guide has."""
    instance = stage.instance
    plans = stage.request.plans
    keep = instance.space.encode(plans.keep, "keep")
    rng = np.random.default_rng(stage.request.seed)
    places = instance.sites if plans.among is None else instance.space.encode(plans.among, "among")
    if len(places) * len(instance.demand.weights) > CELLS and len(
        used := without(distinct(np.concatenate(guides)), keep)
    ):
        places = used
    return SiteTable.of(instance, keep, rng, among=places, everyone=True, starts=guides)


def _by_closing(table: SiteTable, plan: np.ndarray) -> tuple[int, ...]:
    """The order in which the last to be built is always the one that would be missed least."""
    rest = plan.tolist()
    order = list[int]()
    while rest:
        own = np.vstack([table.distances[rest], table.base])
        first, second = np.partition(own, 1, axis=0)[:2]
        losses = np.bincount(own.argmin(axis=0), table.weights * (second - first), len(own))
        order.insert(0, rest.pop(int(losses[:-1].argmin())))
    return tuple(order)


class _Beam:
    def __init__(self, table: SiteTable, stages: Sequence[Asked], clock: Clock) -> None:
        rivals = rivals_for(stages[0], table) if stages else None
        self.table = table
        self.judges = [Judge(stage, table, rivals) for stage in stages]
        self.clock = clock
        self.was_too_narrow = False  # in the last pass, to keep every set
        self._audits: dict[frozenset[int], tuple[bool, float]] = {}
        self._sets = 0

    @property
    def has_done_enough(self) -> bool:
        cells = self._sets * self.table.distances.size
        return self._sets > MOST_SETS or cells > MOST_CELLS or len(self._audits) > MOST_AUDITS

    def best_order(self, width: int, kept: set[frozenset[int]]) -> tuple[int, ...]:
        """Empty if time ran out. Beside the best `width` sets of each size, it follows the `kept` ones."""
        paths = [_Path(0, 0, 0, ())]
        self.was_too_narrow = False
        for size, judge in enumerate(self.judges, 1):
            wanted = [rows for rows in kept if len(rows) == size]
            best = dict[frozenset[int], _Path]()
            for path in paths:
                if self.clock.expired():
                    return ()
                own = frozenset(path.rows)
                for longer in self._extended(path, judge, width, [min(rows - own) for rows in wanted if own < rows]):
                    key = frozenset(longer.rows)
                    best[key] = min(longer, best.get(key, longer))
            ranked = sorted(best.values())
            paths = ranked[:width] + [path for path in ranked[width:] if frozenset(path.rows) in kept]
            self.was_too_narrow |= len(paths) < len(ranked)
        return paths[0].rows if paths else ()

    def _extended(self, path: _Path, judge: Judge, width: int, wanted: list[int]) -> list[_Path]:
        """By the best `width` sites, and by the `wanted` ones."""
        table = self.table
        plan = np.array(path.rows, dtype=np.intp)
        budget = judge.needs.budget
        sites = np.delete(np.arange(len(table.sites)), plan)
        self._sets = self._sets + 1
        if budget:
            affordable = sites[budget.excess_with(table, plan, table.base, sites) == 0]
            sites = np.union1d(affordable, np.array(wanted, dtype=np.intp))
        judged = judge.with_each(plan, sites)
        most = max(width, AUDITED) if judge.asked.tests_fairness else width
        self.was_too_narrow |= len(sites) > most
        longer = []
        for index in {*judged.ranked()[:most].tolist(), *np.searchsorted(sites, wanted).tolist()}:
            rows = (*path.rows, int(sites[index]))
            value = judged.values[index]
            missed = float(judged.misses[index])
            if judge.asked.tests_fairness:
                if (key := frozenset(rows)) not in self._audits:
                    self._audits[key] = judge.with_fairness(np.array(rows), value)
                is_unfair, value = self._audits[key]
                missed = max(missed, is_unfair)
            missed *= len(self.judges) + 1 if judge is self.judges[-1] else 1
            if value == np.inf:  # it would hide all the other stages, so it counts as part of a miss
                missed = missed + 1 / (len(self.judges) + 1)
                value = 0
            longer.append(_Path(path.misses + missed, path.value + value, path.total + judged.totals[index], rows))
        return longer
