"""Trips between places on a network."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from fairclust.base import tell
from fairclust.roads.network import Network

BATCH_CELLS = 1_000_000  # sites × junctions at once


class Joins(NamedTuple):
    """Where places meet their nearest road. Each array has an entry for each place."""

    degrees: np.ndarray
    stretch: np.ndarray
    along: np.ndarray  # from 0 at the stretch's start to 1 at its end
    leg: np.ndarray  # km


def joined(network: Network, degrees: np.ndarray) -> Joins:
    import shapely

    (stretches, tree), places = network.joinable, shapely.points(network.flat.places(degrees))
    (_, nearest), legs = tree.query_nearest(places, return_distance=True, all_matches=False)
    lines = tree.geometries[nearest]
    along = shapely.line_locate_point(lines, places) / np.maximum(shapely.length(lines), 1e-200)
    # Rounding must not put a place that stands on a junction a hair into a one-way street.
    return Joins(degrees, stretches[nearest], np.where(along > 1 - 1e-7, 1, np.where(along < 1e-7, 0, along)), legs)


def trips(network: Network, people: Joins, sites: Joins) -> np.ndarray:
    """The least cost from each of `people` to each of `sites`, legs included, of shape (people, sites)."""
    junctions, count = int(network.ends.max()) + 1, len(sites.leg)
    # Searches run backwards, each from a vertex of the site's own, between the two ends of its stretch.
    own, arriving = junctions + np.arange(count), _costs_to_ends(network, sites, arriving=True)
    tails = np.concatenate([network.ends[:, 1], network.ends[:, 0], own, own])
    heads = np.concatenate([*network.ends.T, *network.ends[sites.stretch].T])
    backwards = _graph(tails, heads, np.concatenate([*network.costs.T, *arriving.T]), junctions + count)

    exits, leaving = network.ends[people.stretch], _costs_to_ends(network, people, arriving=False)
    table, step = np.empty((count, len(people.leg))), max(1, BATCH_CELLS // max(junctions, len(people.leg)))
    for start in range(0, count, step):
        tell(start / count, f"Routed to {start:,} of {count:,} sites")
        some = slice(start, start + step)
        reach = dijkstra(backwards, indices=own[some])
        table[some] = np.minimum(reach[:, exits[:, 0]] + leaving[:, 0], reach[:, exits[:, 1]] + leaving[:, 1])
        site, person = np.nonzero(sites.stretch[some, None] == people.stretch)
        site += start
        ahead = sites.along[site] - people.along[person]
        direct = _part(network.costs[sites.stretch[site], (ahead < 0).astype(np.intp)], np.abs(ahead))
        table[site, person] = np.minimum(table[site, person], direct)
        table[some] += network.leg_cost * (sites.leg[some, None] + people.leg)
        stays = (sites.degrees[site] == people.degrees[person]).all(axis=1)
        table[site[stays], person[stays]] = 0
    return table.T


def _costs_to_ends(network: Network, joins: Joins, arriving: bool) -> np.ndarray:
    """Of shape (places, 2): to the start and the end of each one's stretch, or if `arriving`, from them."""
    costs = network.costs[joins.stretch]
    return _part(costs if arriving else costs[:, ::-1], np.column_stack([joins.along, 1 - joins.along]))


def _part(costs: np.ndarray, shares: np.ndarray) -> np.ndarray:
    return np.multiply(costs, shares, out=np.zeros(shares.shape), where=shares > 0)


def _graph(tails: np.ndarray, heads: np.ndarray, costs: np.ndarray, size: int) -> csr_array:
    """Of parallel links, the cheapest: SciPy would add them up."""
    order = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
    links = order[np.unique(tails[order].astype(np.int64) * size + heads[order], return_index=True)[1]]
    return csr_array((costs[links], (tails[links].astype(np.int32), heads[links].astype(np.int32))), shape=(size, size))
