"""Trips between places on a network.

A trip may use local roads as it leaves and as it arrives, but not in between. So the graph has them twice, once
before the public roads and once after, and its links only ever lead on from one of the three layers to the next.
"""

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

    stretches, tree = network.joinable
    places = shapely.points(network.flat.places(degrees))
    (_, nearest), legs = tree.query_nearest(places, return_distance=True, all_matches=False)
    # A place at the mouth of a local road is as near to the public one, and does not live on the local one.
    local = np.flatnonzero(network.is_local[stretches[nearest]])
    place, tied = tree.query_nearest(places[local])
    is_public = ~network.is_local[stretches[tied]]
    nearest[local[place[is_public]]] = tied[is_public]
    lines = tree.geometries[nearest]
    along = shapely.line_locate_point(lines, places) / np.maximum(shapely.length(lines), 1e-200)
    # Rounding must not put a place that stands on a junction a hair into a one-way street.
    along = np.where(along > 1 - 1e-7, 1, np.where(along < 1e-7, 0, along))

    # A few metres into a one-way or a local road would change whole routes. On any other they only cost their length.
    stretch = stretches[nearest]
    end = np.rint(along).astype(np.intp)
    is_near = np.abs(along - end) * shapely.length(lines) < network.junction_reach
    moved = np.flatnonzero(is_near & (network.is_one_way | network.is_local)[stretch])
    junctions = shapely.line_interpolate_point(lines[moved], end[moved], normalized=True)
    legs[moved] = shapely.distance(places[moved], junctions)
    stretch[moved], along[moved] = _on_a_public_road(network, stretch[moved], end[moved])
    return Joins(degrees, stretch, along, legs)


def _on_a_public_road(network: Network, stretch: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The same junctions, each as an end (0 or 1) of a public stretch, if one meets there."""
    public = np.flatnonzero(~network.is_local)
    arms = np.full((network.ends.max() + 1, 2), -1)  # for each junction, a stretch and its end
    for side in (0, 1):
        arms[network.ends[public, side]] = np.column_stack([public, np.full(len(public), side)])
    other, other_end = arms[network.ends[stretch, end]].T
    return np.where(other < 0, stretch, other), np.where(other < 0, end, other_end)


def trips(network: Network, people: Joins, sites: Joins) -> np.ndarray:
    """The least cost from each of `people` to each of `sites`, legs included, of shape (people, sites)."""
    layers = _layers(network)
    junctions = layers.size
    count = len(sites.leg)
    # Searches run backwards, each from a vertex of the site's own, between the two ends of its stretch.
    own = junctions + np.arange(count)
    arriving = _costs_to_ends(network, sites, arriving=True)
    tails = np.concatenate([layers.links[:, 1], own, own])
    heads = np.concatenate([layers.links[:, 0], *layers.arriving[sites.stretch].T])
    backwards = _graph(tails, heads, np.concatenate([layers.costs, *arriving.T]), junctions + count)

    exits = layers.leaving[people.stretch]
    leaving = _costs_to_ends(network, people, arriving=False)
    table = np.empty((count, len(people.leg)))
    step = max(1, BATCH_CELLS // max(junctions, len(people.leg)))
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


class _Layers(NamedTuple):
    size: int  # vertices
    links: np.ndarray  # (links, 2): from and to
    costs: np.ndarray
    leaving: np.ndarray  # (stretches, 2): the vertices at its ends, for a trip that starts on it
    arriving: np.ndarray  # and for one that ends on it


def _layers(network: Network) -> _Layers:
    junctions = int(network.ends.max()) + 1
    is_local = network.is_local
    copied, copy_of = np.unique(network.ends[is_local].ravel(), return_inverse=True)
    before, after = junctions + np.arange(2 * len(copied)).reshape(2, -1)
    leaving = network.ends.astype(np.intp)
    arriving = network.ends.astype(np.intp)
    leaving[is_local] = before[copy_of].reshape(-1, 2)
    arriving[is_local] = after[copy_of].reshape(-1, 2)
    roads = np.vstack([leaving, arriving[is_local]])
    along, against = np.vstack([network.costs, network.costs[is_local]]).T
    onward = np.column_stack([np.concatenate([before, copied]), np.concatenate([copied, after])])
    links = np.vstack([roads, roads[:, ::-1], onward])
    costs = np.concatenate([along, against, np.zeros(len(onward))])
    return _Layers(junctions + 2 * len(copied), links, costs, leaving, arriving)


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
