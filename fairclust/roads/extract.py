"""From an OpenStreetMap extract to a network, with each way's chains of plain nodes merged."""

import re
from array import array
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fairclust.base import InputError, tell, words
from fairclust.roads.network import MOST_POINTS, PER_DEGREE, Network
from fairclust.roads.rules import LEG, TRAVEL, Rules
from fairclust.spaces import Globe

_MAIN_ROADS = ("trunk", "primary", "secondary")
_NOWHERE = 2**31 - 1  # the coordinate of a node that the extract lacks
_XML = rb"(?s).{0,3}\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*<osm[\s>]"


def is_extract(data: bytes) -> bool:
    return _is_pbf(data) or bool(re.match(_XML, data[:2000]))


def _is_pbf(data: bytes) -> bool:
    return b"OSMHeader" in data[4:20]


def read_network(data: bytes, rules: Rules) -> Network:
    if not is_extract(data):
        raise InputError("this is no OpenStreetMap extract. It has to be PBF or XML, and not compressed further.")
    try:
        nodes, ways = _usable_ways(data, rules)
    except (RuntimeError, ValueError, OSError) as error:
        raise error if isinstance(error, InputError) else InputError(f"the extract is damaged ({error}).") from None
    way = np.repeat(np.arange(len(ways)), ways[:, 0].astype(np.intp))
    placed = (np.abs(nodes[:, 1:]) <= np.array([180, 90]) * PER_DEGREE).all(axis=1)
    # A step joins two neighbours on a way. Where the extract was cut off, one of them has no place.
    steps = np.flatnonzero((way[:-1] == way[1:]) & placed[:-1] & placed[1:])
    if not len(steps):
        raise InputError(f"it has no road that can be travelled {TRAVEL[rules.travel]}.")
    _, node, uses = np.unique(nodes[:, 0], return_inverse=True, return_counts=True)
    starts = np.flatnonzero((np.diff(steps, prepend=-2) > 1) | (uses[node[steps]] > 1))
    counts = np.diff(starts, append=len(steps))
    first, last = steps[starts], steps[starts + counts - 1] + 1

    globe = Globe()
    tails, heads = (globe.embed(nodes[steps + side, 1:] / PER_DEGREE) for side in (0, 1))
    km = np.add.reduceat(2 * globe.radius * np.arcsin(np.minimum(np.linalg.norm(tails - heads, axis=1) / 2, 1)), starts)
    per_km = ways[way[first], 1:3]
    costs = np.multiply(km[:, None], per_km, out=np.full(per_km.shape, np.inf), where=np.isfinite(per_km))

    kept = _in_main_part(node[np.column_stack([first, last])], costs, km)
    if not kept.any():
        raise InputError(f"none of its roads leads there and back {TRAVEL[rules.travel]}.")
    first, last, sizes = first[kept], last[kept], counts[kept] + 1
    points = nodes[np.repeat(first - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum()), 1:]
    ends = np.unique(node[np.column_stack([first, last])], return_inverse=True)[1].reshape(-1, 2)
    return Network(
        points,
        sizes,
        ends,
        costs[kept],
        ways[way[first], 3].astype(np.intp),
        rules.cost_per_km(rules.speeds[LEG]),
        rules.travel,
    )


def _usable_ways(data: bytes, rules: Rules) -> tuple[np.ndarray, np.ndarray]:
    """Rows of (id, x, y) for their nodes in order, and of (nodes, cost per km along, against, rank) for the ways."""
    import osmium

    def objects(kinds: Any) -> Any:
        return osmium.FileProcessor(osmium.io.FileBuffer(data, "pbf" if _is_pbf(data) else "osm"), kinds)

    # Nodes get a pass of their own, since some programs write them after the ways.
    places = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    places.ignore_errors()
    tell(None, "Reading the extract")
    for _ in objects(osmium.osm.NODE).with_filter(places).with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)):
        pass
    nodes, ways = array("q"), array("d")
    for way in objects(osmium.osm.WAY).with_filter(osmium.filter.KeyFilter("highway")).with_filter(places):
        tags = dict(way.tags)
        if any(speeds := rules.speeds_on(tags)):
            kind = tags["highway"].removesuffix("_link")
            ways.extend(
                (
                    len(way.nodes),
                    *map(rules.cost_per_km, speeds),
                    (kind != "motorway") + (kind not in ("motorway", *_MAIN_ROADS)),
                )
            )
            for node in way.nodes:
                place = node.location
                nodes.extend((node.ref, place.x, place.y))
            if len(nodes) > 3 * MOST_POINTS:
                raise InputError(
                    f"its roads have more than {MOST_POINTS:,} points, which is the limit. Cut out a smaller area."
                )
            if not len(ways) % 4000:
                tell(None, f"Read {words.count(len(ways) // 4, 'road')}")
    rows = np.array(nodes, dtype=np.int64).reshape(-1, 3)
    if (drawn := rows[:, 0] < 0).any():  # an editor's new nodes, which osmium's index does not hold
        new = {node.id: (node.location.x, node.location.y) for node in objects(osmium.osm.NODE) if node.id < 0}
        rows[drawn, 1:] = [new.get(name, (_NOWHERE, _NOWHERE)) for name in rows[drawn, 0].tolist()]
    return rows, np.array(ways).reshape(-1, 4)


def _in_main_part(ends: np.ndarray, costs: np.ndarray, km: np.ndarray) -> np.ndarray:
    """Which stretches lie in the longest set that all lead to each other."""
    links = np.vstack([ends[np.isfinite(costs[:, 0])], ends[np.isfinite(costs[:, 1]), ::-1]])
    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(ends.max() + 1,) * 2)
    parts = connected_components(graph, connection="strong")[1][ends]
    is_inside = parts[:, 0] == parts[:, 1]
    return is_inside & (parts[:, 0] == np.argmax(np.bincount(parts[:, 0], km * is_inside)))
