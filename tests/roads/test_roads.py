"""Trips on roads, against networkx on the unmerged ways."""

import json
import logging
import math
import random
from itertools import pairwise

import networkx as nx
import numpy as np
import obvious
import pandas as pd
import pytest
from pytest import approx

from fairclust import InputError, Instance, Source, convert, export, load, serve
from fairclust.files.building.on_roads import with_new_site
from fairclust.roads import Rules

KM = math.degrees(1 / 6371.0088)  # of longitude, on the equator


def extract(nodes, ways):
    """As XML, with the ways first, as Overpass writes them."""
    lines = []
    for number, (refs, tags) in enumerate(ways, 1):
        inner = [f'<nd ref="{ref}"/>' for ref in refs] + [
            f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()
        ]
        lines.append(f'<way id="{number}">{"".join(inner)}</way>')
    lines += [f'<node id="{name}" lon="{lon:.7f}" lat="{lat:.7f}"/>' for name, (lon, lat) in nodes.items()]
    return Source("roads.osm", f'<?xml version="1.0"?><osm version="0.6">{"".join(lines)}</osm>'.encode())


def places(points, name="places.csv", prefix="p"):
    return Source(
        name,
        (
            "name,lon,lat\n" + "".join(f"{prefix}{row},{x:.10f},{y:.10f}\n" for row, (x, y) in enumerate(points))
        ).encode(),
    )


def table(instance):
    return instance.space.fields()["distances"]


@pytest.mark.parametrize(
    ("tags", "car", "bike", "walk"),
    [
        ("highway=residential", (25, 25), (15, 15), (5, 5)),
        ("highway=residential oneway=yes", (25, 0), (15, 4), (5, 5)),
        ("highway=residential oneway=-1", (0, 25), (4, 15), (5, 5)),
        ("highway=residential oneway=yes foot=no", (25, 0), (15, 0), (0, 0)),
        ("highway=residential oneway=yes oneway:bicycle=no", (25, 0), (15, 15), (5, 5)),
        ("highway=residential oneway=yes cycleway:left:oneway=-1", (25, 0), (15, 15), (5, 5)),
        ("highway=residential oneway:motor_vehicle=yes", (25, 0), (15, 15), (5, 5)),
        ("highway=residential motor_vehicle:forward=no", (0, 25), (15, 15), (5, 5)),
        ("highway=residential vehicle:backward=no", (25, 0), (15, 4), (5, 5)),
        ("highway=residential access=no motorcar:forward=yes", (25, 0), (0, 0), (0, 0)),
        ("highway=residential oneway=reversible", (0, 0), (4, 4), (5, 5)),
        ("highway=primary junction=roundabout", (70, 0), (15, 4), (5, 5)),
        ("highway=motorway", (100, 0), (0, 0), (0, 0)),
        ("highway=motorway oneway=no maxspeed=none", (100, 100), (0, 0), (0, 0)),
        ("highway=trunk motorroad=yes maxspeed=40_mph", (64.37376, 64.37376), (0, 0), (0, 0)),
        ("highway=residential maxspeed=60", (25, 25), (15, 15), (5, 5)),
        ("highway=primary maxspeed=DE:urban", (50, 50), (15, 15), (5, 5)),
        ("highway=primary maxspeed=RU:urban", (60, 60), (15, 15), (5, 5)),
        ("highway=trunk maxspeed=BE-VLG:rural", (70, 70), (15, 15), (5, 5)),
        ("highway=primary maxspeed=DE:zone:30", (30, 30), (15, 15), (5, 5)),
        ("highway=primary maxspeed:type=GB:zone20", (32.18688, 32.18688), (15, 15), (5, 5)),
        ("highway=primary zone:maxspeed=DE:30", (30, 30), (15, 15), (5, 5)),
        ("highway=primary maxspeed=60 source:maxspeed=BR:urban", (60, 60), (15, 15), (5, 5)),
        ("highway=primary maxspeed=60 maxspeed:advisory=40", (40, 40), (15, 15), (5, 5)),
        ("highway=primary maxspeed=50;30 maxspeed:backward=10", (30, 10), (15, 10), (5, 5)),
        ("highway=primary maxspeed=0", (70, 70), (15, 15), (5, 5)),
        ("highway=tertiary surface=gravel", (40, 40), (12, 12), (5, 5)),
        ("highway=tertiary surface=gravel smoothness=horrible", (15, 15), (6, 6), (5, 5)),
        ("highway=tertiary smoothness=impassable", (0, 0), (0, 0), (5, 5)),
        ("highway=service access=no foot=yes", (0, 0), (4, 4), (5, 5)),
        ("highway=service vehicle=no motorcar=destination", (15, 15), (4, 4), (5, 5)),
        ("highway=footway access=yes", (0, 0), (4, 4), (5, 5)),
        ("highway=footway bicycle=designated", (0, 0), (15, 15), (5, 5)),
        ("highway=footway bicycle=no", (0, 0), (0, 0), (5, 5)),
        ("highway=cycleway bicycle=dismount", (0, 0), (4, 4), (5, 5)),
        ("highway=steps bicycle=yes", (0, 0), (2, 2), (2.5, 2.5)),
        ("highway=cycleway foot=no", (0, 0), (15, 15), (0, 0)),
        ("railway=platform", (0, 0), (4, 4), (5, 5)),
        ("railway=rail", (0, 0), (0, 0), (0, 0)),
        ("highway=busway bicycle=yes", (0, 0), (15, 15), (0, 0)),
        ("highway=construction foot=yes", (0, 0), (0, 0), (0, 0)),
    ],
)
def test_what_the_tags_allow(tags, car, bike, walk):
    tags = {key: value.replace("_mph", " mph") for key, value in (tag.split("=") for tag in tags.split())}
    assert [Rules(travel).speeds_on(tags) for travel in ("car", "bike", "walk")] == [approx(car), bike, walk]


@pytest.mark.parametrize("seed", range(30))
def test_trips_equal_networkx(seed, monkeypatch):
    monkeypatch.setattr("fairclust.roads.routing.BATCH_CELLS", 60)
    monkeypatch.setattr("fairclust.roads.waits.GIVING_WAY", 0)  # test_road_rules.py has the waits
    rng, rules = random.Random(seed), Rules(["car", "bike", "walk"][seed % 3], ["minutes", "km"][seed % 2])
    sign = -1 if seed % 5 == 0 else 1
    nodes = {sign * name: (round(rng.random() / 50 - 0.01, 7), round(rng.random() / 50, 7)) for name in range(1, 31)}
    ways = [([sign * name for name in [*range(1, 13), 1]], {"highway": "tertiary", "oneway": "yes"})]
    for _ in range(12):
        tags = {
            "highway": rng.choice(["residential", "primary", "footway"]),
            "oneway": rng.choice(["no", "no", "yes", "-1"]),
        }
        ways.append(
            (rng.sample([*nodes, 999], rng.randint(2, 4)), tags | {"maxspeed": rng.choice(["", "20", "9 mph"])})
        )
    steps = [(a, b, rules.speeds_on(tags)) for refs, tags in ways for a, b in pairwise(refs) if 999 not in (a, b)]

    def graph_of(steps):
        graph = nx.MultiDiGraph()
        for a, b, speeds in steps:
            for ends, speed in zip([(a, b), (b, a)], speeds, strict=True):
                if speed:
                    graph.add_edge(*ends, weight=obvious.haversine(nodes[a], nodes[b]) * rules.cost_per_km(speed))
        return graph

    roads, main = (
        extract(nodes, ways),
        next(part for part in nx.strongly_connected_components(graph_of(steps)) if sign in part),
    )
    usable = [step for step in steps if {*step[:2]} <= main and any(step[2])]
    lone = [step for step in usable if sum({*step[:2]} == {*other[:2]} for other in usable) == 1]
    spots = rng.sample(sorted(main), 3)
    for a, b, speeds in rng.sample(lone, 3):  # two places on each of these steps, between its nodes
        chain = [a, (a, b, 0.3), (a, b, 0.8), b]
        nodes |= {
            spot: tuple(np.add(np.multiply(nodes[a], 1 - spot[2]), np.multiply(nodes[b], spot[2])))
            for spot in chain[1:3]
        }
        usable = [step for step in usable if step != (a, b, speeds)] + [(*ends, speeds) for ends in pairwise(chain)]
        spots += chain[1:3]
    lengths = dict(nx.all_pairs_dijkstra_path_length(graph_of(usable)))
    found = load(places([nodes[spot] for spot in spots]), k=1, roads=roads, travel=rules.travel, measure=rules.measure)
    assert table(found) == approx(np.array([[lengths[a][b] for b in spots] for a in spots]), abs=1e-4)


STREET = {1: (0, 0), 2: (2 * KM, 0), 3: (4 * KM, 0), 4: (0, 0.25 * KM), 5: (0.1 * KM, 0.25 * KM)}
WAYS = [([1, 2, 3], {"highway": "primary", "maxspeed": "60"}), ([4, 5], {"highway": "residential"})]


def test_legs_count_and_lead_past_an_isolated_fragment():
    people, sites = places([(0, 0.3 * KM)]), places([(3 * KM, -0.1 * KM)], "sites.csv", "s")
    on_street = {"k": 1, "sites": sites, "roads": extract(STREET, WAYS)}
    assert table(load(people, measure="km", **on_street)).item() == approx(3.4, abs=1e-4)
    assert table(load(people, **on_street)).item() == approx(3 + 0.4 * 4, abs=1e-3)
    assert table(load(people, travel="walk", speeds={"primary": 3}, **on_street)).item() == approx(
        60 + 0.4 * 12, abs=1e-2
    )


def test_far_places_are_named_and_very_far_ones_refused(caplog):
    with caplog.at_level(logging.WARNING):
        near = load(places([(0, 0), (KM, -2 * KM)]), k=1, roads=extract(STREET, WAYS))
    assert "p1 (2 km, outside the extract)" in near.description and "p1 (2 km" in caplog.text
    with pytest.raises(InputError, match=r"p1 \(30 km, outside the extract\).*max_leg=3[01]"):
        load(places([(0, 0), (KM, -30 * KM)]), k=1, roads=extract(STREET, WAYS))


def test_it_reopens_without_the_extract_and_takes_a_new_site(tmp_path):
    today = Source("today.csv", f"name,lon,lat\np0,{4 * KM},0\n".encode())
    street = load(places([(0, 0), (KM, 0)]), k=1, existing=today, roads=extract(STREET, WAYS))
    assert (street.to_dict()["sites"], street.to_dict()["existing"]) == (["p0", "p1", "p0 (2)"], ["p0 (2)"])
    again = Instance.from_dict(json.loads(json.dumps(convert(street, "s").to_dict())))
    fields, name = with_new_site(again, np.array([3 * KM, 0]))
    assert serve(again.replace(**fields), [name]).distances == approx([180, 120], abs=0.01)
    with pytest.raises(InputError, match="from any usable road"):
        with_new_site(again, np.array([0, 9 * KM]))
    export(street, ["p0"], tmp_path / "table.csv")
    assert (table(load(tmp_path / "table.csv", k=1, kind="wide")) == table(street)).all()
    with pytest.raises(InputError, match="roads is damaged"):
        again.replace(layout=again.to_dict()["layout"] | {"roads": again.layout["roads"].as_json | {"sizes": ""}})


@pytest.mark.parametrize(
    ("people", "keywords", "cause"),
    [
        (places([(0, 0)]), {"roads": places([(0, 0)])}, "no OpenStreetMap extract"),
        (
            places([(0, 0)]),
            {"roads": Source("cut.osm", extract(STREET, WAYS).data[:-20])},
            "cut.osm: the extract is damaged",
        ),
        (
            places([(0, 0)]),
            {"roads": extract(STREET, [([1, 2], {"highway": "steps"})])},
            "no road that can be travelled by car",
        ),
        (places([(0, 0)]), {"roads": extract(STREET, WAYS), "travel": "bus"}, "travel must be car, bike or walk"),
        (places([(0, 0)]), {"roads": extract(STREET, WAYS), "speeds": {"lane": 3}}, "no class 'lane'"),
        (places([(0, 0)]), {"travel": "walk"}, "need `roads`"),
        (Source("grid.csv", b"x,y\n500000,100000\n"), {"roads": extract(STREET, WAYS)}, "Name the coordinate system"),
        (extract(STREET, WAYS), {}, "Give it as the roads"),
    ],
)
def test_refusals_name_the_cause(people, keywords, cause):
    with pytest.raises(InputError, match=cause):
        load(people, k=1, **keywords)


def test_porto_alegre_is_near_the_plain_search(public_data):
    cells, plain = pd.read_csv(public_data / "poa-cells.csv"), pd.read_csv(public_data / "poa-driving.csv", index_col=0)
    metres = plain.loc[cells["id"]].to_numpy()
    sites = places(cells[["lon", "lat"]].to_numpy()[metres.argmin(axis=0)], "sites.csv")
    city = load(public_data / "poa-cells.csv", k=10, sites=sites, roads=public_data / "poa-roads.osm.pbf", measure="km")
    ratios = 1000 * table(city)[metres > 2000] / metres[metres > 2000]
    assert np.quantile(ratios, [0.1, 0.5, 0.9]) == approx(1, abs=0.05)
