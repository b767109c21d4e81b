"""A planner's standing questions: where should the next one go, which one can close, and which should move?"""

from typing import Any, NamedTuple

import numpy as np

from fairclust.auditor import Auditor
from fairclust.model import Instance, encode_plan, service_of
from fairclust.optimize.fill import additions, closing_losses
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import Position, distinct, index_in, without

AUDITED = 24  # changes; of more than these, the most promising by total distance


class Change(NamedTuple):
    """One site opened or closed. The figures are for the plan after it, and for groups of the size given."""

    site: Position
    mean: float
    least_beta: float
    people: float  # who go to another facility, whether or not their trip changes


def next_sites(instance: Instance, centers: Any, size: float) -> list[Change]:
    """Sites to add, from the shortest mean distance up. The first is the best of all `instance.sites`."""
    plan = distinct(encode_plan(instance, centers))
    if not len(without(instance.sites, plan)):
        return []
    larger = instance.replace(k=len(plan) + 1, unfinished=True)
    table = SiteTable.of(larger, plan, np.random.default_rng(0))
    order = np.argsort(np.minimum(table.distances, table.base) @ table.weights, kind="stable")
    if len(order) > AUDITED:
        # Neighbours of a good site are nearly as good; offer sites that would serve different people.
        served = np.zeros(len(table.agents), dtype=bool)
        chosen = []
        for site in order:
            gaining = table.distances[site] < table.base
            if 2 * table.weights[gaining & served].sum() < table.weights[gaining].sum():
                served |= gaining
                chosen.append(site)
        order = np.array(chosen[: AUDITED // 2], dtype=np.intp)
    blocking = Auditor(instance, plan).worst_ratio(size).site
    sites = np.concatenate(
        [next(additions(instance, plan)), table.sites[order], plan[:0] if blocking is None else blocking[None]]
    )
    return _ranked(instance, plan, [(site, np.concatenate([plan, site[None]])) for site in distinct(sites)], size)


def closures(instance: Instance, centers: Any, size: float) -> list[Change]:
    """Centers to close, from the least missed up. Kept centers are not offered."""
    plan = distinct(encode_plan(instance, centers))
    if len(plan) < 2:
        return []
    order = np.argsort(closing_losses(instance, plan), kind="stable")
    order = order[index_in(plan[order], instance.keep) < 0][:AUDITED]
    return _ranked(instance, plan, [(plan[index], np.delete(plan, index, axis=0)) for index in order], size)


def moves_to(
    instance: Instance, centers: list[Position], site: Position, size: float
) -> list[tuple[float, list[Position]]]:
    """The plans with one center moved to `site`, each with its least β: the fairest first, and then the cheapest.

    The moved center keeps its place in the list. Kept centers stay.
    """
    plan = encode_plan(instance, [*centers, site])
    order = np.argsort(closing_losses(instance, plan)[:-1], kind="stable")
    moves = []
    for index in order[index_in(plan[order], instance.keep) < 0][:AUDITED]:
        beta = Auditor(instance, np.delete(plan, index, axis=0)).worst_ratio(size).ratio
        moves.append((beta, [*centers[:index], site, *centers[index + 1 :]]))
    # The search anywhere in a plane is only good to six digits, so closer values tie.
    return sorted(moves, key=lambda move: float(f"{move[0]:.6g}"))


def _ranked(
    instance: Instance, plan: np.ndarray, changes: list[tuple[np.ndarray, np.ndarray]], size: float
) -> list[Change]:
    before = service_of(instance, plan)
    ranked = []
    for site, changed in changes:
        after = service_of(instance, changed)
        is_moving = index_in(changed, plan)[after.nearest] != before.nearest
        beta = Auditor(instance, changed).worst_ratio(size).ratio
        ranked.append(
            Change(instance.space.decode(site[None])[0], after.mean, beta, float(instance.weights @ is_moving))
        )
    return sorted(ranked, key=lambda change: (change.mean, change.least_beta))
