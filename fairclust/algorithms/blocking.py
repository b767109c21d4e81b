"""The reason why a small instance's core is empty, in a form that a user can try out."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fairclust.algorithms.catalogue import ALGORITHMS
from fairclust.algorithms.options import TIME_LIMIT, Options
from fairclust.algorithms.requests import request_for
from fairclust.auditor import Coalition
from fairclust.base import Progress, checks
from fairclust.base.voice import Voice
from fairclust.model import Instance, encode_plan
from fairclust.optimize.blocking.choosing import few_blocking
from fairclust.optimize.blocking.escapes import Cut
from fairclust.optimize.claims import say_blocked_by
from fairclust.optimize.request import Core, Plans
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE, Position

MOST_POSITIONS = 400  # of people, and of sites


class Blocker(NamedTuple):
    """A coalition apart from any plan."""

    site: Position
    members: list[int]  # rows of agents, ascending
    counts: list[float]  # people from each of those rows


@dataclass(frozen=True)
class BlockingSet:
    """At least one of the `blockers` blocks each of the `plans`, so none of those is in the `core`."""

    blockers: list[Blocker]
    plans: Plans
    core: Core

    def under(self, instance: Instance, centers: Any) -> list[Coalition]:
        """Each blocker with its members' distances under these centers, whether or not it gains."""
        space = instance.space
        plan = encode_plan(instance, centers)
        coalitions = []
        for site, members, counts in self.blockers:
            homes = instance.agents[members]
            after = space.distances(space.encode([site], "site"), homes)[0]
            coalitions.append(Coalition(site, members, counts, space.nearest(plan, homes)[1], after))
        return coalitions

    def blocks(self, coalition: Coalition) -> bool:
        return coalition.total_before > self.core.beta * (1 + TIE) * coalition.total_after

    def say(self, instance: Instance, voice: Voice = Voice.PAPER) -> str:
        return say_blocked_by(instance, voice, self.plans, self.core, len(self.blockers))


def blocking_set(
    instance: Instance,
    alpha: float = 1,
    beta: float = 1,
    time_limit: float = TIME_LIMIT,
    *,
    keep: Any = None,
    progress: Progress | None = None,
) -> BlockingSet | None:
    """A few coalitions that are proved to block every plan between them; not always the fewest.

    None if the (α, β)-core holds a plan, the instance is not small, a few will not do, or no proof was found in time.
    """
    core = Core(*checks.core(alpha, beta))
    request = request_for(instance, ALGORITHMS["fairest"], alpha=core.alpha, keep=keep, time_limit=time_limit)
    options = Options.of(instance, request, progress=progress)
    size = instance.coalition_size(core.alpha)
    if size > instance.n or max(len(instance.sites), len(instance.demand.weights)) > MOST_POSITIONS:
        return None
    table = SiteTable.of(instance, options.keep, options.rng())
    cuts = few_blocking(table, size, core.beta, options.rng(), options.clock)
    blockers = sorted((_blocker(instance, cut) for cut in cuts), key=lambda blocker: blocker[1:])
    return BlockingSet(blockers, request.plans, core) if blockers else None


def _blocker(instance: Instance, cut: Cut) -> Blocker:
    """Of the rows at one position, the earlier ones go first."""
    counts = np.zeros(len(instance.weights))
    for agent in np.flatnonzero(cut.counts):
        rows = np.flatnonzero(instance.demand.of_row == agent)
        counts[rows] = np.diff(np.minimum(instance.weights[rows].cumsum(), cut.counts[agent]), prepend=0)
    members = np.flatnonzero(counts)
    taken = counts[members].astype(float if instance.divisible else np.int64)
    return Blocker(instance.space.decode(cut.site[None])[0], members.tolist(), taken.tolist())
