"""How strongly each of many sites blocks."""

from typing import NamedTuple

import numpy as np

from fairclust.auditor.sites import People
from fairclust.model import Instance

PICTURE_PAIRS = 5_000_000  # sites × agents; with more, a heat map would take over a second


class SiteCoalitions(NamedTuple):
    """The best coalition at each site, a row each."""

    ratios: np.ndarray  # (total now) / (total at the site); below 1 where no coalition gains
    agents: np.ndarray  # (sites, members)
    taken: np.ndarray  # (sites, members): the people that each gives
    totals: np.ndarray  # at the site


def best_coalitions(
    people: People, distances: np.ndarray, size: float, guess: np.ndarray | None = None, rounds: int = 30
) -> SiteCoalitions:
    """Dinkelbach's iteration at every site at once. `distances` has shape (sites, agents).

    Every round gives real coalitions, so fewer `rounds` from a good `guess` still give lower bounds.
    """
    ratios = np.ones(len(distances)) if guess is None else guess
    for _ in range(rounds):
        betas = np.minimum(ratios, 1e12)
        agents, taken = people.top(people.costs - betas[:, None] * (1 - 1e-12) * distances, size)
        now = np.einsum("si,si->s", people.costs[agents], taken)
        then = np.einsum("si,si->s", np.take_along_axis(distances, agents, axis=1), taken)
        ratios = np.divide(now, then, out=np.where(now > 0, np.inf, 1.0), where=then > 0)
        if (np.abs(np.minimum(ratios, 1e12) - betas) <= 1e-10 * betas).all():
            break
    return SiteCoalitions(ratios, agents, taken, then)


def site_strengths(instance: Instance, centers: np.ndarray, sites: np.ndarray, alpha: float) -> tuple[np.ndarray, bool]:
    """The best coalition's ratio at each site, for a picture; and whether every agent was used."""
    positions, weights, _ = instance.demand
    size = instance.coalition_size(alpha)
    if size > instance.n:
        return np.ones(len(sites)), True
    exact = len(positions) * len(sites) <= PICTURE_PAIRS
    if not exact:
        count = PICTURE_PAIRS // len(sites)
        positions = positions[instance.sample_people(count, np.random.default_rng(0))]
        weights = np.full(count, instance.n / count)
    people = People.of(positions, weights, instance.space.nearest(centers, positions)[1])
    blocks = instance.space.blocks(sites, positions)
    return np.concatenate([best_coalitions(people, block, size).ratios for _, block in blocks]), exact
