"""The JSON tables of OSRM and Valhalla."""

import json

import pytest

from fairclust import InputError, Source, load
from fairclust.files.building.router_join import name_router_table
from fairclust.files.columns.parsed_file import parse
from fairclust.files.formats.recognise import open_source

HOMES = [[8.5, 47.3], [8.6, 47.3], [8.7, 47.3]]
SITES = [[8.5, 47.4], [8.7, 47.4]]
SECONDS = [[60, 600], [300, 240], [660, 90]]
KM = [[1.5, 9.0], [4.0, 3.5], [9.5, 2.0]]
AREAS = ["name,lon,lat,population", "Ash,8.5004,47.3,10", "Birch,8.6,47.301,20", "Cedar,8.7,47.3,30"]


def osrm(seconds=SECONDS, sites=SITES, **more):
    sources, destinations = ([{"name": "High Street", "location": at} for at in some] for some in (HOMES, sites))
    return {"code": "Ok", "durations": seconds, "sources": sources, "destinations": destinations} | more


def valhalla_long(seconds=SECONDS):
    pairs = [
        [{"from_index": i, "to_index": j, "time": time, "distance": KM[i][j]} for j, time in enumerate(row)][::-1]
        for i, row in enumerate(seconds)
    ]
    sources, targets = ([{"lon": lon, "lat": lat} for lon, lat in some] for some in (HOMES, SITES))
    return {"sources_to_targets": pairs, "sources": sources, "targets": targets, "units": "kilometers"}


def valhalla_short(seconds=SECONDS):
    return {"sources_to_targets": {"distances": KM, "durations": seconds}, "units": "miles"}


def file(document):
    return Source("table.json", json.dumps(document).encode())


def names_after_joining(document, areas=AREAS, sites=None):
    """Those of the table's rows and columns, and its notes."""
    table = parse(open_source(file(document)), "wide")
    files = [
        lines and parse(open_source(Source(name, "\n".join(lines).encode())), "points", "names")
        for name, lines in (("areas.csv", areas), ("sites.csv", sites))
    ]
    name_router_table(table, *files)
    return table.sheet.texts(0), table.headings[1:], " ".join(map(str, table.sheet.notes))


@pytest.mark.parametrize("shape", [osrm, valhalla_long, valhalla_short])
def test_durations_are_seconds_and_null_is_unreachable(shape):
    table = load(file(shape()), k=1)
    assert (table.unit, table.to_dict()["distances"]) == ("s", SECONDS)
    with_gap = file(shape([[60, None], *SECONDS[1:]]))
    with pytest.raises(InputError, match=r"1 pair is missing.*'source 1' to 'destination 2'"):
        load(with_gap, k=1)
    assert load(with_gap, k=1, unreachable=5000).to_dict()["distances"][0] == [60, 5000]


@pytest.mark.parametrize(
    ("document", "unit"),
    [
        (osrm(distances=KM), "m"),
        (osrm(distances=KM, metadata={"query": {"units": "mi"}}), "miles"),
        (valhalla_long(), "km"),
        (valhalla_short(), "miles"),
    ],
)
def test_distances_are_offered_and_have_the_routers_unit(document, unit, caplog):
    load(file(document), k=1)
    assert "Use its distances (layer='distances')" in caplog.text
    table = load(file(document), k=1, layer="distances")
    assert (table.unit, table.to_dict()["distances"]) == (unit, KM)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"code": "TooBig", "message": "Too many table coordinates"}, "no table: 'Too many table coordinates'"),
        ({"error_code": 150, "error": "Exceeded max locations"}, "Exceeded max locations"),
        (osrm([[1, 2], [3], [4, 5]]), "source 2 has 1 durations"),
        (osrm(SECONDS[:2]), "lists 3 places where its table has 2"),
        (osrm([[1, 2], [3, "soon"], [4, 5]]), "source 2, column 3.*not a number"),
        (osrm(7), "a list of numbers for each source"),
        ({"sources_to_targets": [[{"from_index": 0, "to_index": 0, "time": 1}] * 2]}, "pair 2 needs"),
        ({"sources_to_targets": [[{"from_index": 10**6, "to_index": 10**6, "time": 1}]]}, "which is the limit"),
    ],
)
def test_faults_are_named(document, message):
    with pytest.raises(InputError, match=message):
        load(file(document), k=1)


def test_rows_go_in_order_and_the_note_says_whether_that_was_checked():
    rows, columns, notes = names_after_joining(osrm(), sites=["name", "Mill", "Quay"])
    assert (rows, columns) == (["Ash", "Birch", "Cedar"], ["Mill", "Quay"])
    assert "areas.csv in their order, as their coordinates confirm" in notes
    assert "sites.csv in their order, which no coordinates confirm" in notes


@pytest.mark.parametrize("shape", [osrm, valhalla_long])
def test_files_in_another_order_are_joined_by_place(shape):
    areas = [AREAS[row] for row in (0, 2, 3, 1)]
    rows, columns, notes = names_after_joining(shape(), areas, ["name,lon,lat", "Quay,8.7,47.4", "Mill,8.5,47.4"])
    assert (rows, columns) == (["Ash", "Birch", "Cedar"], ["Mill", "Quay"]) and "by their coordinates" in notes


@pytest.mark.parametrize(
    ("areas", "message"),
    [
        (AREAS[:3], "it has 2 rows, and table.json 3 sources"),
        ([*AREAS[:3], "Dale,8.61,47.3,40"], r"row 4 \(Dale\) is not where table.json has its source 3"),
        ([*AREAS[:3], "Dale,9.7,47.3,40"], r"row 4 \(Dale\) is not where"),
    ],
)
def test_other_places_are_refused(areas, message):
    with pytest.raises(InputError, match=message):
        names_after_joining(osrm(), areas)


def test_a_table_among_the_areas_makes_each_a_site():
    rows, columns, _ = names_after_joining(osrm([[0, 5, 9], [6, 0, 4], [9, 3, 0]], HOMES))
    assert rows == columns == ["Ash", "Birch", "Cedar"]


def test_a_file_may_say_itself_which_source_each_row_is():
    demand = Source("demand.csv", b"area,population\nsource 3,30\nsource 1,10\nsource 2,20\n")
    assert load(file(valhalla_short()), k=1, demand=demand).weights.tolist() == [10, 20, 30]


@pytest.mark.parametrize("shape", [osrm, valhalla_long, valhalla_short])
@pytest.mark.parametrize("is_main", [True, False])
def test_a_load_joins_areas_and_sites(shape, is_main):
    areas = Source("areas.csv", "\n".join(AREAS).encode())
    sites = Source("sites.csv", b"name,lon,lat,existing\nMill,8.5,47.4,no\nQuay,8.7,47.4,yes\n")
    main, other = (file(shape()), {"demand": areas}) if is_main else (areas, {"table": file(shape())})
    fields = load(main, k=1, sites=sites, **other).to_dict()
    assert (fields["agents"], fields["weights"]) == (["Ash", "Birch", "Cedar"], [10, 20, 30])
    assert (fields["sites"], fields["existing"], fields["distances"]) == (["Mill", "Quay"], ["Quay"], SECONDS)


def test_areas_without_names_and_a_request_from_the_sites():
    nameless = Source("areas.csv", b"lon,lat,population\n8.7,47.3,30\n8.5,47.3,10\n8.6,47.3,20\n")
    assert load(nameless, k=1, table=file(osrm())).weights.tolist() == [10, 20, 30]
    people = Source("areas.csv", b"name,lon,lat,population\nNorth,8.5,47.4,7\nEast,8.7,47.4,8\n")
    turned = load(file(osrm()), k=1, demand=people, columns={"target": 1}).to_dict()
    assert (turned["agents"], turned["distances"]) == (["North", "East"], [[60, 300, 660], [600, 240, 90]])
