"""Trips on Porto Alegre's roads, against networkx, and as the roads grow."""

import tempfile
from itertools import pairwise
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from benchmarks.common import Rows, against, apart, public_file, seconds, timed
from fairclust import Source, load
from fairclust.roads import Network, Rules, network_of, read_extract
from fairclust.spaces import Globe

COPIES = 10
SITES = 100


def _load(roads: Path, sites: Source | None = None) -> tuple[float, Any]:
    return timed(lambda: load(public_file("poa-cells.csv"), k=10, sites=sites, roads=roads).bulk, repeats=2)


def _unmerged(network: Network) -> nx.DiGraph:
    """The same roads, with an edge for each step between two nodes."""
    graph = nx.DiGraph()
    globe = Globe()
    for line, costs in zip(np.split(network.points, np.cumsum(network.sizes))[:-1], network.costs, strict=True):
        steps = np.linalg.norm(np.diff(globe.embed(line / 1e7), axis=0), axis=1) + 1e-30
        for (tail, head), share in zip(pairwise(map(tuple, line.tolist())), steps / steps.sum(), strict=True):
            links = zip([tail, head], [head, tail], (costs * share).tolist(), strict=True)
            graph.add_weighted_edges_from(link for link in links if link[2] < np.inf)
    return nx.convert_node_labels_to_integers(graph)


def _in_a_row(source: Path, target: Path) -> None:
    """Copies of an extract from west to east, each joined to the next at its main roads."""
    import osmium
    from osmium.osm import mutable

    gap = 10**11  # between the copies' ids
    nodes = {node.id: (node.lon, node.lat) for node in osmium.FileProcessor(source, osmium.osm.NODE)}  # type: ignore[union-attr]
    ways = [([node.ref for node in way.nodes], dict(way.tags)) for way in osmium.FileProcessor(source, osmium.osm.WAY)]  # type: ignore[union-attr]
    hubs = [refs[0] for refs, tags in ways if tags.get("highway") == "primary"][::50]
    with osmium.SimpleWriter(target) as writer:
        for copy in range(COPIES):
            for name, (lon, lat) in nodes.items():
                writer.add_node(mutable.Node(id=name + copy * gap, location=(lon + 0.2 * copy, lat)))
        links = [([hub, hub + gap], {"highway": "trunk"}) for hub in hubs]
        for copy in range(COPIES):
            for number, (refs, tags) in enumerate(ways + links * (copy < COPIES - 1), 1 + copy * gap):
                writer.add_way(mutable.Way(id=number, nodes=[ref + copy * gap for ref in refs], tags=tags))


def on_roads() -> Rows:
    extract = public_file("poa-roads.osm.pbf")
    ours, _, peak, _ = apart(_load, extract)
    graph = _unmerged(network_of(read_extract(extract.read_bytes(), Rules()), Rules()))
    sources = np.random.default_rng(0).choice(len(graph), 1227, replace=False).tolist()
    theirs, _ = timed(lambda: [len(nx.single_source_dijkstra_path_length(graph, source)) for source in sources])
    yield _row(
        f"1,227 × 1,227 by car, from the files, in {peak:.0f} MB (< 1,000)",
        ours,
        "networkx",
        theirs,
        against(theirs / ours, least=20) + " faster (≥ 20×)",
    )

    sites = Source(
        "sites.csv", b"".join(public_file("poa-cells.csv").read_bytes().splitlines(keepends=True)[: SITES + 1])
    )
    with tempfile.TemporaryDirectory() as folder:
        _in_a_row(extract, larger := Path(folder) / "larger.osm.pbf")
        small, large = (apart(_load, roads, sites)[0] for roads in (extract, larger))
    yield _row(
        f"{SITES} sites, on ten times the roads",
        large,
        "the roads as they are",
        small,
        against(large / small, most=15) + " slower (≤ 15×)",
    )


def _row(work: str, ours: float, baseline: str, theirs: float, ratio: str) -> dict[str, str]:
    return {"Work": work, "Time": seconds(ours), "Baseline": f"{baseline}, {seconds(theirs)}", "Ratio": ratio}
