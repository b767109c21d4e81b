"""A planner's standing questions: where should the next one go, which one can close, and which should move?"""

from typing import Any, NamedTuple

import numpy as np

from fairclust.auditor import Auditor
from fairclust.model import Instance, encode_plan
from fairclust.optimize.fill import additions, closing_losses
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import Position, distinct, index_in, without

AUDITED = 24  # changes; of more than these, the most promising by total distance


class Change(NamedTuple):
    """One site opened or closed. The figures are for the plan after it, and for groups of the instance's own size."""

    site: Position
    mean: float
    least_beta: float
    people: float  # whose trip changes


def next_sites(instance: Instance, centers: Any, alpha: float = 1) -> list[Change]:
    """Sites to add, from the shortest mean distance up. The first is the best of all sites."""
    plan = distinct(encode_plan(instance, centers))
    if not len(without(instance.sites, plan)):
        return []
    larger = instance.replace(k=len(plan) + 1, unfinished=True)
    table = SiteTable.of(larger, plan, np.random.default_rng(0))
    order = np.argsort(np.minimum(table.distances, table.base) @ table.weights, kind="stable")
    if len(order) > AUDITED:
        # Neighbours of a good site are nearly as good; offer sites that would serve different people.
        served, chosen = np.zeros(len(table.agents), dtype=bool), []
        for site in order:
            gaining = table.distances[site] < table.base
            if 2 * table.weights[gaining & served].sum() < table.weights[gaining].sum():
                served |= gaining
                chosen.append(site)
        order = np.array(chosen[: AUDITED // 2], dtype=np.intp)
    blocking = Auditor(instance, plan).worst_ratio(instance.coalition_size(alpha)).site
    sites = np.concatenate(
        [next(additions(instance, plan)), table.sites[order], plan[:0] if blocking is None else blocking[None]]
    )
    return _ranked(instance, plan, [(site, np.concatenate([plan, site[None]])) for site in distinct(sites)], alpha)


def closures(instance: Instance, centers: Any, alpha: float = 1) -> list[Change]:
    """Centers to close, from the least missed up. Kept centers are not offered."""
    plan = distinct(encode_plan(instance, centers))
    if len(plan) < 2:
        return []
    order = np.argsort(closing_losses(instance, plan), kind="stable")
    order = order[index_in(plan[order], instance.keep) < 0][:AUDITED]
    return _ranked(instance, plan, [(plan[index], np.delete(plan, index, axis=0)) for index in order], alpha)


def moves_to(
    instance: Instance, centers: list[Position], site: Position, alpha: float
) -> list[tuple[float, list[Position]]]:
    """The plans with one center moved to `site`, each with its least β: the fairest first, and then the cheapest.

    The moved center keeps its place in the list. Kept centers stay.
    """
    plan = encode_plan(instance, [*centers, site])
    order = np.argsort(closing_losses(instance, plan)[:-1], kind="stable")
    moves = []
    for index in order[index_in(plan[order], instance.keep) < 0][:AUDITED]:
        beta = Auditor(instance, np.delete(plan, index, axis=0)).worst_ratio(instance.coalition_size(alpha)).ratio
        moves.append((beta, [*centers[:index], site, *centers[index + 1 :]]))
    # The search anywhere in a plane is only good to six digits, so closer values tie.
    return sorted(moves, key=lambda move: float(f"{move[0]:.6g}"))


def _ranked(
    instance: Instance, plan: np.ndarray, changes: list[tuple[np.ndarray, np.ndarray]], alpha: float
) -> list[Change]:
    before, ranked = Auditor(instance, plan).search.people.costs, []
    for site, changed in changes:
        auditor = Auditor(instance, changed)
        people, beta = auditor.search.people, auditor.worst_ratio(instance.coalition_size(alpha)).ratio
        mean, moving = (
            float(people.costs @ people.weights) / instance.n,
            float(people.weights[people.costs != before].sum()),
        )
        ranked.append(Change(instance.space.decode(site[None])[0], mean, beta, moving))
    return sorted(ranked, key=lambda change: (change.mean, change.least_beta))
