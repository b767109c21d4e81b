"""Edges with directions. A graph's edges run both ways, so these become a table of the shortest trips."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from fairclust.files.building.network import edge_lengths
from fairclust.files.building.travel import Travel, priced
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.sheets.questions import Doubt
from fairclust.files.sheets.source import MAX_CELLS
from fairclust.model import Instance
from fairclust.spaces import distinct

SEARCHED_CELLS = 5_000_000  # sites by vertices, in one call


def along_directions(graph: Instance, edges: ParsedFile, unreachable: float | None) -> Instance:
    """`graph` was built from these edges, and stays as it is if each is as long one way as the other."""
    if not edges.has_directions:
        return graph
    vertices = graph.space.position_names(graph.space.every_site)
    arcs = _shortest_arcs(edges, vertices)
    if arcs.equals(arcs.swaplevel().sort_index().rename_axis(arcs.index.names)):
        return graph
    sites = distinct(np.concatenate([graph.sites, graph.existing]))
    if len(sites) * len(graph.agents) > MAX_CELLS:
        problem = (
            f"Edges with directions become a table, and {len(graph.agents):,} places by {len(sites):,} sites make "
            f"more than {MAX_CELLS:,} cells, which is the limit. Give a file of sites."
        )
        raise Doubt(edges.source, problem, {"Let every edge run both ways": {"columns": {"oneway": "", "reverse": ""}}})
    tails, heads = (arcs.index.get_level_values(end).to_numpy(np.int32) for end in (0, 1))
    backwards = csr_array((arcs.to_numpy(), (heads, tails)), shape=(len(vertices),) * 2)
    step = max(1, SEARCHED_CELLS // len(vertices))
    blocks = [dijkstra(backwards, indices=sites[at : at + step])[:, graph.agents] for at in range(0, len(sites), step)]
    trips = np.vstack(blocks).T
    areas, names, today = map(graph.space.position_names, (graph.agents, sites, graph.existing))
    edges.sheet.tell_readers("Trips follow the directions of its edges, from each place to the site.")
    distances = priced(edges, Travel(areas, names, np.where(np.isinf(trips), np.nan, trips), None), unreachable)
    fields = {"space": "matrix", "agents": areas, "sites": names, "existing": today, "distances": distances}
    return Instance.from_dict(
        fields | {"name": graph.name, "k": graph.k, "unit": graph.unit, "weights": graph.weights}, unfinished=True
    )


def _shortest_arcs(edges: ParsedFile, vertices: list[str]) -> pd.Series:
    """The least length from each vertex to each neighbour that it leads to."""
    tails, heads = (pd.Index(vertices).get_indexer(edges.names(edges.roles[end])) for end in ("source", "target"))
    arcs = pd.DataFrame(
        {"from": np.r_[tails, heads], "to": np.r_[heads, tails], "length": np.hstack(edge_lengths(edges))}
    )
    return arcs.dropna().groupby(["from", "to"])["length"].min()
