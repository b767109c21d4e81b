"""What an extract's tags do to whole trips, and what is said about them."""

import bz2
import gzip
import io
import json
import pickle
import random
import sqlite3
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import obvious
import osmium
import pandas as pd
import pyogrio
import pytest
from pytest import approx
from test_roads import KM, STREET, WAYS, extract, places, table

from fairclust import InputError, Instance, Source, audit, export, load
from fairclust.cli import main
from fairclust.figures import scene, svg
from fairclust.figures.by_space import projection_for
from fairclust.files.building.on_roads import with_new_site
from fairclust.files.sheets.questions import Doubt
from fairclust.roads import is_extract

CASES = Path(__file__).parents[1] / "inputs" / "roads"
DETOUR = 7.2 / 25 * 60  # minutes around the cases' shortcut, at 25 km/h
CREDIT = "© OpenStreetMap contributors"


def case(name, roads="roads.osm", **keywords):
    folder = CASES / name
    roads = folder / roads if isinstance(roads, str) else roads
    return load(folder / "areas.csv", k=1, sites=folder / "sites.csv", roads=roads, **keywords)


def edited(name, old, new, roads="roads.osm"):
    text = (CASES / name / roads).read_text()
    assert old in text
    return Source(roads, text.replace(old, new).encode())


def shortcut(tags):
    """The cases' roads, with these tags on the shortcut of 1 km."""
    written = "".join('<tag k="{}" v="{}"/>'.format(*tag.split("=")) for tag in tags.split())
    return edited("platform", '<tag k="highway" v="platform"/>', written)


def in_km(nodes):
    return {name: (x * KM, y * KM) for name, (x, y) in nodes.items()}


def between(nodes, ways, spots, tagged=None, **keywords):
    """All in km. `tagged` has the tags of some nodes."""
    text = extract(in_km(nodes), ways).data.decode()
    for name, tags in (tagged or {}).items():
        end = text.index("/>", text.index(f'<node id="{name}"'))
        inner = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        text = f"{text[:end]}>{inner}</node>{text[end + 2 :]}"
    return table(load(places(np.multiply(spots, KM)), k=1, roads=Source("roads.osm", text.encode()), **keywords))


@pytest.mark.parametrize(
    ("name", "roads", "keywords", "minutes"),
    [
        ("lane-at-limit", "roads-60mph.osm", {}, 15),
        ("lane-at-limit", "roads-60mph-dirt.osm", {}, 20),
        ("lane-at-limit", "roads-60mph-dirt.osm", {"speeds": {"unclassified": 20}}, 30),
        ("lane-at-limit", "roads-60mph.osm", {"speeds": {"unclassified": 120}}, 600 / 96.56),
        ("zone-codes", "roads-100.osm", {}, 12),
        ("zone-codes", "roads-DE-rural.osm", {}, 12),
        ("zone-codes", "roads-100.osm", {"speeds": {"tertiary": 120}}, 6),
        ("zone-codes", "roads-DE-rural.osm", {"speeds": {"tertiary": 120}}, 6),
        ("restricted-ways", "roads-destination.osm", {}, DETOUR + 10 / 60),
        ("restricted-ways", "roads-residents.osm", {}, DETOUR + 10 / 60),
        ("restricted-ways", "roads-forward-no.osm", {}, DETOUR + 10 / 60),
        ("restricted-ways", "roads-emergency.osm", {}, DETOUR),
        ("platform", "roads.osm", {"travel": "walk"}, 14.4),
        ("platform", "roads-corridor.osm", {"travel": "walk"}, 14.4),
        ("bike-push", "roads.osm", {"travel": "bike"}, 15.8),
        ("josm-deleted", "roads.osm", {}, DETOUR),
        ("overpass", "out-geom.osm", {}, 1.2 / 25 * 60 + 7.5 / 60),
    ],
)
def test_the_cases(name, roads, keywords, minutes):
    assert table(case(name, roads, **keywords)).item() == approx(minutes, abs=0.1)


@pytest.mark.parametrize(
    "tags",
    [
        *(f"highway=residential access={who}" for who in ("private", "customers", "delivery", "permit", "residents")),
        *(f"highway=service service={kind}" for kind in ("driveway", "parking_aisle", "emergency_access")),
    ],
)
def test_only_those_who_live_on_a_local_road_use_it(tags):
    spots = places([(1 - 0.1 * KM, 1), (1, 1), (1 + 0.5 * KM, 1), (1 + 1.1 * KM, 1)])
    km = table(load(spots, k=1, roads=shortcut(tags), measure="km"))
    assert [*km[:3, 3], km[3, 2]] == approx([7.2, 7.1, 0.6, 0.6], abs=0.01)


def test_walkers_pass_a_sign_for_vehicles_but_not_private_land():
    signed, private = (shortcut(f"highway=residential access={who}") for who in ("destination", "private"))
    km = [table(case("platform", roads, travel="walk", measure="km")).item() for roads in (signed, private)]
    assert km == approx([1.2, 7.2], abs=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_local_roads_are_only_at_the_ends_of_a_trip(seed):
    """Against the best of all simple ways to split a trip in three."""
    rng = random.Random(seed)
    nodes = {name: (round(rng.random() / 50, 7), round(rng.random() / 50, 7)) for name in range(1, 15)}
    ring = [*range(1, 9), 1]
    local = [[name, rng.randrange(1, name)] for name in range(9, 15)] + [rng.sample(sorted(nodes), 2) for _ in range(6)]
    ways = [(ring, {"highway": "road", "oneway": "yes"})]
    ways += [(ends, {"highway": "road", "access": "destination"}) for ends in local]

    def lengths(links):
        graph = nx.empty_graph(nodes, nx.DiGraph)
        graph.add_weighted_edges_from((a, b, obvious.haversine(nodes[a], nodes[b])) for a, b in links)
        return nx.floyd_warshall(graph)

    public, side = lengths(pairwise(ring)), lengths(local + [ends[::-1] for ends in local])

    def best(start, end):
        exits = [start] if start in ring else nodes
        entries = [end] if end in ring else nodes
        return min(side[start][a] + public[a][b] + side[b][end] for a in exits for b in entries)

    found = load(places(nodes.values()), k=1, roads=extract(nodes, ways), measure="km")
    assert table(found) == approx(np.array([[best(a, b) for b in nodes] for a in nodes]), abs=1e-4)


def test_an_estate_behind_a_gate_can_be_left_and_a_bollard_stops_cars():
    nodes = {1: (0, 0), 2: (0.5, 0), 3: (1, 0), 4: (0, 3), 5: (1, 3)}
    ways = [([1, 2, 3], {"highway": "road"}), ([1, 4, 5, 3], {"highway": "road"})]

    def km(tags, **keywords):
        return between(nodes, ways, [(0, 0), (0.4, 0), (1, 0)], {2: tags}, measure="km", **keywords)[:2, 2]

    assert km({"barrier": "gate"}) == approx([1, 0.6], abs=0.01)
    assert km({"barrier": "gate", "access": "private"}) == approx([7, 0.6], abs=0.01)
    assert km({"barrier": "bollard"}) == approx([7, 7.4], abs=0.01)
    assert km({"barrier": "bollard", "motor_vehicle": "yes"}) == approx([1, 0.6], abs=0.01)
    assert km({"barrier": "bollard"}, travel="bike") == approx([1, 0.6], abs=0.01)


SIGNAL = {"highway": "traffic_signals"}


@pytest.mark.parametrize(
    ("crossing", "tagged", "travel", "there", "back"),
    [
        ("residential", {}, "car", 0, 0),
        ("tertiary", {}, "car", 5, 5),
        ("primary", {}, "car", 5, 5),
        ("residential", {3: SIGNAL}, "car", 10, 10),
        ("primary", {3: SIGNAL}, "car", 10, 10),
        ("primary", {2: SIGNAL, 4: SIGNAL}, "car", 10, 10),  # at the stop lines
        ("residential", {2: SIGNAL | {"traffic_signals:direction": "forward"}}, "car", 10, 0),
        ("primary", {}, "bike", 0, 0),
        ("primary", {3: SIGNAL}, "bike", 10, 10),
        ("primary", {3: SIGNAL}, "walk", 0, 0),
    ],
)
def test_seconds_lost_at_a_crossing(crossing, tagged, travel, there, back):
    nodes = {1: (0, 0), 2: (0.49, 0), 3: (0.5, 0), 4: (0.51, 0), 5: (1, 0), 6: (0.5, 1), 7: (0.5, -1)}
    ways = [([1, 2, 3, 4, 5], {"highway": "tertiary"}), ([6, 3, 7], {"highway": crossing})]
    seconds = 60 * between(nodes, ways, [(0, 0), (1, 0)], tagged, travel=travel, speeds={"tertiary": 60})
    assert [seconds[0, 1], seconds[1, 0]] == approx([60 + there, 60 + back], abs=0.01)


def test_a_dual_carriageway_is_one_crossing():
    nodes = {1: (0, 0), 2: (0.49, 0), 3: (0.51, 0), 4: (1, 0), 5: (0.49, 1), 6: (0.49, -1), 7: (0.51, 1), 8: (0.51, -1)}
    ways = [([1, 2, 3, 4], {"highway": "road"}), ([5, 2, 6, 8, 3, 7, 5], {"highway": "primary", "oneway": "yes"})]
    for tagged, lost in (({}, 5), ({2: SIGNAL, 3: SIGNAL}, 10)):
        assert 60 * between(nodes, ways, [(0, 0), (1, 0)], tagged, speeds={"road": 60})[0, 1] == approx(
            60 + lost, abs=0.01
        )


@pytest.mark.parametrize("tag", ['k="tunnel" v="yes"', 'k="bridge" v="viaduct"', 'k="motorroad" v="yes"'])
def test_no_one_joins_a_tunnel_a_bridge_or_a_motor_road(tag):
    above, neighbour = table(case("tunnel-snap", edited("tunnel-snap", 'k="tunnel" v="yes"', tag))).ravel()
    assert above == approx(neighbour + 0.08, abs=0.01) and neighbour == approx(12.2, abs=0.1)


def test_places_on_an_island_are_named(caplog):
    assert "cut off from the rest" in case("across-water").description and "Island (0.4 km)" in caplog.text
    assert "cut off" not in case("tunnel-snap").description


def test_extracts_as_editors_and_servers_write_them(tmp_path):
    hidden = edited("josm-deleted", 'action="delete"', 'visible="false"')
    assert table(case("josm-deleted", hidden)).item() == approx(DETOUR, abs=0.01)
    with pytest.raises(InputError, match=r"timed-out.osm: the extract is incomplete.*Query timed out"):
        case("overpass", "timed-out.osm")
    whole = (CASES / "overpass" / "out-geom.osm").read_text()
    without_ids = whole
    for ref in range(1, 7):
        without_ids = without_ids.replace(f'ref="{ref}" ', "")
    twice = whole.replace("</osm>", whole[whole.index("<way") :])
    with osmium.SimpleWriter(osmium.io.File(str(tmp_path / "a.pbf"), "pbf,locations_on_ways=true")) as writer:
        for way in osmium.FileProcessor(CASES / "overpass" / "out-geom.osm"):
            writer.add_way(way)
    wide = whole.encode("utf-16")
    for data in (without_ids.encode(), twice.encode(), wide, (tmp_path / "a.pbf").read_bytes()):
        assert table(case("overpass", Source("roads", data))) == table(case("overpass", "out-geom.osm"))


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress])
def test_compressed_extracts(pack, monkeypatch):
    packed = pack((CASES / "josm-deleted" / "roads.osm").read_bytes().replace(b"</osm>", b" " * 10**6 + b"</osm>"))
    assert is_extract(packed) and not is_extract(pack(b"name,x,y\n")) and not is_extract(packed[:20])
    assert table(case("josm-deleted", Source("roads", packed))).item() == approx(DETOUR, abs=0.01)
    with pytest.raises(InputError, match="the extract is damaged"):
        case("josm-deleted", Source("roads", packed + pack(b"more")[:-5]))
    monkeypatch.setattr("fairclust.roads.extract.MOST_UNPACKED", 10**6)
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        case("josm-deleted", Source("roads", packed))


def test_traffic_multiplies_the_time_on_the_road_and_is_saved(caplog):
    people, roads = places([(0, -0.25 * KM), (KM, 0)]), extract(STREET, WAYS)
    free = load(people, k=1, roads=roads)
    assert "Times assume free roads" in free.description and "Times assume free roads" in caplog.text
    busy = load(people, k=1, roads=roads, traffic=1.5)
    assert "multiplied by 1.5" in busy.description and "assume free roads" not in busy.description
    assert [table(free)[0, 1], table(busy)[0, 1]] == approx([1 + 1, 1 + 1.5], abs=1e-3)
    assert [free.to_dict()["version"], busy.to_dict()["version"]] == [2, 3]
    again = Instance.from_dict(json.loads(json.dumps(busy.to_dict())))
    assert again.layout["roads"].traffic == 1.5
    assert with_new_site(again, np.array([3 * KM, 0]))[0]["distances"][:, -1] == approx([1 + 4.5, 3], abs=1e-3)
    for wrong in ({"traffic": 0}, {"traffic": 30}, {"traffic": 2, "measure": "km"}, {"traffic": 2, "travel": "walk"}):
        with pytest.raises(InputError, match=r"^traffic "):
            load(people, k=1, roads=roads, **wrong)


@pytest.mark.parametrize(("name", "roads"), [("restricted-ways", "roads-residents.osm"), ("tunnel-snap", "roads.osm")])
def test_a_new_site_in_a_saved_file_has_the_trips_that_a_listed_one_has(name, roads):
    first = case(name, roads)
    again = Instance.from_dict(json.loads(json.dumps(first.to_dict())))
    assert first.to_dict()["version"] == 3 and again.to_dict() == first.to_dict()
    assert with_new_site(again, first.layout["sites"][0])[0]["distances"][:, 1] == approx(table(first)[:, 0])


def test_a_pickle_from_before_there_were_marks_takes_a_new_site():
    street = load(places([(0, 0)]), k=1, roads=extract(STREET, WAYS))
    old = vars(street.layout["roads"])
    for name in old.keys() - {"points", "sizes", "ends", "costs", "ranks", "leg_cost", "travel"}:
        del old[name]
    fields, _ = with_new_site(pickle.loads(pickle.dumps(street)), np.array([KM, 0]))
    assert fields["distances"][0, 1] == approx(1, abs=1e-3)


def test_too_many_areas_are_offered_a_spread_of_sites(monkeypatch):
    monkeypatch.setattr("fairclust.files.building.road_sites.MAX_CELLS", 41 * 6)
    people, today = places([(step * KM / 10, 0) for step in range(41)]), places([(0.33 * KM, 0)], "today.csv", "t")
    given = {"k": 1, "roads": extract(STREET, WAYS), "existing": today}
    for spread in (None, 6):
        with pytest.raises(Doubt, match="spread_sites=5") as doubt:
            load(people, spread_sites=spread, **given)
        assert list(doubt.value.answers.values()) == [{"spread_sites": 5}]
    town = load(people, spread_sites=5, **given)
    assert town.to_dict()["sites"] == ["p0", "p10", "p20", "p30", "p40", "t0"]
    assert "5 of the 41 areas, spread evenly" in town.description and "within 0.5" in town.description
    assert audit(town, ["t0"]).searched == "all 6 sites of the table"
    for wrong, cause in (({"spread_sites": 0}, "at least 1"), ({"spread_sites": 2, "sites": today}, "sites are given")):
        with pytest.raises(InputError, match=cause):
            load(people, **given | wrong)


def exported(instance, folder):
    centers = instance.to_dict()["sites"][:1]
    names = ("who.csv", "coalition.csv", "table.csv", "result.json", "map.geojson", "map.gpkg")
    for name in names:
        export(instance, centers, folder / name)
    picture = svg.to_svg(scene.plan_scene(projection_for(instance), None, None))
    saved = json.dumps(instance.to_dict(), ensure_ascii=False)
    return {name: (folder / name).read_bytes() for name in names} | {"svg": picture.encode(), "saved": saved.encode()}


def test_every_export_has_the_credit(tmp_path):
    street = load(places([(0, 0), (3 * KM, 0), (4 * KM, 0)]), k=1, roads=extract(STREET, WAYS))
    files = exported(street, tmp_path)
    assert all(b"OpenStreetMap" in content for content in files.values())
    who = pd.read_csv(io.BytesIO(files["who.csv"]))
    assert list(who) == ["row", "name", "people", "center", "distance", "credit"] and len(who) == 3
    assert CREDIT in json.loads(files["result.json"])["credit"] and CREDIT in json.loads(files["map.geojson"])["credit"]
    assert pyogrio.read_info(tmp_path / "map.geojson")["features"] == 5
    database = sqlite3.connect(tmp_path / "map.gpkg")
    assert [CREDIT in text for (text,) in database.execute("select description from gpkg_contents")] == [True] * 4
    database.close()
    assert (pd.read_csv(tmp_path / "table.csv", index_col=0).to_numpy() == table(street)).all()
    again = load(tmp_path / "table.csv", k=1).to_dict()
    assert all(again[field] == street.to_dict()[field] for field in ("agents", "sites", "distances"))
    export(street.replace(layout=None), ["p0"], tmp_path / "bare.csv")
    assert CREDIT in (tmp_path / "bare.csv").read_text(encoding="utf-8")


def test_traffic_from_the_shell(capsys):
    folder = CASES / "zone-codes"
    files = [folder / "areas.csv", "--sites", folder / "sites.csv", "--roads", folder / "roads-100.osm"]
    main(["solve", *map(str, files), "-k", "1", "--traffic", "1.5", "--json"])
    assert json.loads(capsys.readouterr().out)["cost"]["total"] == approx(100 * 18, rel=0.01)


def test_porto_alegre_by_car_is_near_osrm(public_data):
    cells = pd.read_csv(public_data / "poa-cells.csv", index_col=0)[["lon", "lat"]]
    osrm = pd.read_csv(public_data / "poa-osrm-car.csv", index_col=0).loc[cells.index]
    homes, sites, theirs = cells.to_numpy(), cells.loc[osrm.columns].to_numpy(), osrm.to_numpy()
    ours = table(load(public_data / "poa-cells.csv", k=1, sites=places(sites), roads=public_data / "poa-roads.osm.pbf"))
    middle = np.median(homes, axis=0)
    halves = [
        np.outer(side(homes, middle)[:, axis], side(sites, middle)[:, axis])
        for axis in (0, 1)
        for side in (np.less, np.greater_equal)
    ]
    for pairs in (theirs > 0, theirs < 5, theirs >= 15, *halves):
        moving = pairs & (ours > 0) & (theirs > 0)
        ratios = ours[moving] / theirs[moving]
        assert 0.95 <= np.median(ratios) <= 1.10 and np.mean(np.abs(ratios - 1) <= 0.2) >= 0.9
