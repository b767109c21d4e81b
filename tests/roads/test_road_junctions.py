"""Places on or right beside a junction are at that junction."""

import json

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from test_road_lines import UTM, geojson
from test_roads import KM, extract, places, table

from fairclust import Instance, load
from fairclust.files.building.on_roads import with_new_site

# In km: a one-way ring round a block
CORNERS = [(0, 0), (1, 0), (1, 1), (0, 1)]
RING = geojson(list(zip(CORNERS, np.roll(CORNERS, -1, axis=0), strict=True)), oneway=["yes"] * 4)


def on_the_ring(*spots):
    return load(places(np.multiply(spots, KM)), k=1, roads=RING, measure="km")


@pytest.mark.parametrize("metres", [0, 0.005, 3])
@pytest.mark.parametrize("as_lines", [False, True])
def test_trips_between_the_junctions_of_a_one_way_grid_equal_networkx(metres, as_lines):
    rng, grid = np.random.default_rng(0), nx.grid_2d_graph(5, 5)
    graph = grid.to_directed()
    for a, b in grid.edges:
        if rng.random() < 0.7:
            graph.remove_edge(a, b)
            if not nx.is_strongly_connected(graph):
                graph.add_edge(a, b)
    streets = [(b, a) for a, b in grid.edges]
    oneway = ["no" if graph.has_edge(b, a) else "yes" for a, b in streets]
    if as_lines:
        roads = geojson(streets, UTM, oneway=oneway).choosing(crs=UTM)
    else:
        number = {node: row for row, node in enumerate(grid, 1)}
        ways = [
            ([number[a], number[b]], {"highway": "residential", "oneway": value})
            for (a, b), value in zip(streets, oneway, strict=True)
        ]
        roads = extract({number[node]: np.multiply(node, KM) for node in grid}, ways)
    spots = np.array(list(grid)) + rng.uniform(-metres, metres, (len(grid), 2)) / 1000
    found = table(load(places(spots * KM), k=1, roads=roads, measure="km"))
    assert found == approx(nx.floyd_warshall_numpy(graph, list(grid)), abs=0.015)


@pytest.mark.parametrize(("into", "back"), [(0.004, 0.004), (0.006, 3.994)])
def test_further_into_a_one_way_street_a_place_goes_round_the_block(into, back):
    trips = table(on_the_ring((0, 0), (into, 0)))
    assert [trips[0, 1], trips[1, 0]] == approx([into, back], abs=1e-4)


@pytest.mark.parametrize(("into", "km"), [(0.003, 3.003), (0.02, 0.98)])
def test_the_mouth_of_a_private_road_gives_no_right_to_cut_through(into, km):
    nodes = {row: np.multiply(corner, KM) for row, corner in enumerate(CORNERS, 1)}
    ways = [([1, 2], {"highway": "residential", "access": "private"}), ([2, 3, 4, 1], {"highway": "residential"})]
    found = load(places([(into * KM, 0), (KM, 0)]), k=1, roads=extract(nodes, ways), measure="km")
    assert table(found)[0, 1] == approx(km, abs=1e-3)


def test_a_new_site_joins_by_the_rule_that_the_file_was_saved_with():
    nodes = {row: np.multiply(corner, KM) for row, corner in enumerate(CORNERS, 1)}
    roads = extract(nodes, [([row, row % 4 + 1], {"highway": "residential", "oneway": "yes"}) for row in nodes])
    saved = json.loads(json.dumps(load(places([(0, 0), (KM, 0)]), k=1, roads=roads, measure="km").to_dict()))

    def from_the_corner():
        return with_new_site(Instance.from_dict(saved), np.array([0.997 * KM, 0]))[0]["distances"][1, -1]

    assert saved["version"] == 3 and from_the_corner() == approx(0.003, abs=1e-4)
    for key in ("junction_reach", "marks", "traffic", "credit"):
        del saved["layout"]["roads"][key]
    saved["version"] = 2
    assert from_the_corner() == approx(3.997, abs=1e-3)
