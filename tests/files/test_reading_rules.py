"""Each file is read rightly, asked about, or refused with its cause: on made-up files in the shapes of real ones."""

import io
import json
import logging
import re
import shlex
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import pytest
from pytest import approx
from test_files import feature, fields, file, workbook

from fairclust import InputError, load, load_centers, serve, solve
from fairclust.cli import main
from fairclust.files.sheets.questions import Doubt, Question, Unreachable

INPUTS = Path(__file__).parents[1] / "inputs"


@pytest.fixture
def run(monkeypatch, capfd):
    def run(folder, command):
        monkeypatch.chdir(INPUTS / folder)
        status = main(["solve", *shlex.split(command), "--algorithm", "p-median", "--json"])
        out, error = capfd.readouterr()
        return json.loads(out) if status == 0 else None, error

    return run


@pytest.mark.parametrize(
    ("folder", "command", "centers", "total", "said"),
    [
        ("coordinates-and-demand", "areas.csv --demand demand.csv -k 1", [[9, 0]], 310, "370 people (from population)"),
        ("cut-off-table", "times.csv --unreachable 60 -k 1", ["c"], 55, "4 unreachable pairs the cost 60"),
        ("wkt-column", "wards.csv -k 4", None, 0, "4 places at longitudes and latitudes"),
        ("unreachable-code", "minutes.csv --unreachable 60 -k 1", ["Quay"], 170, "Easton reaches no site"),
        ("unreachable-code", "minutes.csv --unreachable 9999 -k 1", ["Quay"], 20048, "9999 as a real distance"),
        ("bare-square-table", "distances.txt -k 2", None, 9, "a table of 5 areas"),
        ("class-column", "blobs.csv -k 6", None, 0, "Not used: class"),
        ("degrees-as-xy", "stations.csv -k 4", None, 0, "look like degrees"),
        ("one-position", "points.csv -k 2", [[2, 2]], 0, "only one position"),
        ("centroid-headings", "tracts.csv -k 4", None, 0, "(from X_CENTROID, Y_CENTROID), with 16,200 people"),
        ("small-wide-table", "minutes.csv -k 1", ["Station"], 30, "3 sites (Mill, Quay, Station)"),
        ("excel-durations", "times.xlsx -k 1", ["Station"], 30, "distances in min"),
        ("different-areas", "minutes.csv --demand demand.csv --common-areas -k 1", ["Mill"], 46200, "8,000 of 10,800"),
        ("different-areas", "demand.csv --table minutes.csv --common-areas -k 1", ["Mill"], 46200, "8,000 of 10,800"),
        ("existing-by-name", "towns.csv --existing existing.csv -k 4", None, 0, "2 open today"),
        ("research-formats", "six.tsp -k 2", [[3, 4], [43, 4]], 20, "6 places on a plane"),
        ("research-formats", "six.arff -k 2", [[3, 4], [43, 4]], 20, "6 places on a plane"),
        ("research-formats", "path.graphml -k 1", ["ford"], 7, "3 vertices and 2 edges"),
    ],
)
def test_read_rightly(run, folder, command, centers, total, said):
    result, error = run(folder, command)
    assert said in error and error.count("Read ") >= 1
    assert result["cost"]["total"] == approx(total)
    assert centers is None or sorted(result["centers"]) == centers


@pytest.mark.parametrize(
    ("folder", "command", "cause"),
    [
        ("cut-off-table", "times.csv", "4 pairs are missing.*--unreachable"),
        ("demand-alone", "demand.csv", "no positions.*coordinates.*travel table"),
        ("unreachable-code", "minutes.csv", '9999 looks like a code for "unreachable".*Easton reaches no site'),
        ("different-areas", "minutes.csv --demand demand.csv", "leaves out 8,000 of 10,800 people .--common-areas"),
        *(
            ("mixed-coordinates", f"{files} {metric}", "different coordinate systems")
            for files in ("people.csv --sites sites.csv", "sites.csv --existing people.csv")
            for metric in ("", "--metric euclidean", "--metric manhattan", "--metric geographic")
        ),
    ],
)
def test_stopped_with_the_cause(run, folder, command, cause):
    result, error = run(folder, f"{command} -k 1")
    assert result is None and re.search(cause, error)


def test_what_the_columns_became():
    def loaded(name, **others):
        return load(INPUTS / name, k=1, **others).to_dict()

    wards, tracts = loaded("wkt-column/wards.csv"), loaded("centroid-headings/tracts.csv")
    assert (wards["metric"], wards["agents"][1], wards["weights"][1]) == ("geographic", [10.2, 56.15], 400)
    assert (tracts["agents"][0], tracts["weights"][0], tracts["labels"][0]) == ([1520.5, 880], 2600, "42001030101")
    assert loaded("class-column/blobs.csv")["agents"][2] == [0.52, 0.61, 0.72, 0.55]
    assert loaded("degrees-as-xy/stations.csv")["metric"] == "euclidean"
    towns = loaded("existing-by-name/towns.csv", existing=INPUTS / "existing-by-name/existing.csv")
    assert (towns["existing"], towns["existing_labels"]) == ([[-5.5, 50.1], [-4.72, 50.47]], ["Aspen", "Cherry"])


@pytest.mark.parametrize(
    "header",
    [
        "FID,INSIDE_X,INSIDE_Y,TOT_POP",
        "tract_id,centroid_x,centroid_y,Total Population",
        "LSOA21CD,BNG_E,BNG_N,All Ages",
        "GEOID20,INTPTLON20,INTPTLAT20,P0010001",
        "zone,LONG_WGS84,LAT_WGS84,Usual residents",
        "Gemeinde,E_KOORD,N_KOORD,Einwohner",
        "municipio,longitud,latitud,Población",
        "ward,xcoord,ycoord,patients",
        "name,home_x,home_y,population",
        "id,CentroidX,CentroidY,persons",
        "ｎａｍｅ,ｘ,ｙ,ｐｏｐ",
    ],
)
def test_headings_that_offices_write(header):
    data = fields(f"{header},zip,dwellings\nA1,11.5,48.25,900,80331,400\nB2,12.5,47.5,700,83022,310\n")
    assert (data["agents"], data["weights"], data["labels"]) == (
        [[11.5, 48.25], [12.5, 47.5]],
        [900, 700],
        ["A1", "B2"],
    )


@pytest.mark.parametrize(
    ("content", "first"),
    [
        (
            "Id,SepalLengthCm,SepalWidthCm,PetalLengthCm,Species\n1,5.1,3.5,1.4,setosa\n2,4.9,3,1.5,setosa\n",
            [5.1, 3.5, 1.4],
        ),
        ("sepal length (cm),sepal width (cm),target\n5.1,3.5,0\n4.9,3.2,1\n", [5.1, 3.5]),
        ("area,perimeter,compactness,variety\n15.26,14.84,0.871,1\n14.88,14.57,0.881,2\n", [15.26, 14.84, 0.871]),
        ("u,v\n0.5,1.5\n2.5,0.25\n", [0.5, 1.5]),
        ("voltage,current\n1.5,0.2\n3.5,0.4\n", [1.5, 0.2]),
        ("age,income,score\n20,5000,3\n60,1000,9\n", [20, 5000, 3]),
        ("name,f1,f2\nn,1,2\ns,3,4\n", [1, 2]),
        ("a,b,weight\n1.5,2,3\n4,5,6\n", [1.5, 2]),
        ("id,zip,age,income,cluster\n7,10001,20,50,1\n9,10002,60,10,2\n", [20, 50]),
        ("tag,a,b\n01003,1.5,2\n01005,3,4\n", [1.5, 2]),
        ("1 0.5 0.6 0.7\n2 0.1 0.2 0.3\n3 0.9 0.8 0.4\n", [0.5, 0.6, 0.7]),
        ("town,km,population\nn,4,900\ns,9,700\n", 4),
        ("0 1\n1 0\n", [0, 1]),
        ("Region,Fresh,Milk\n3,12669,9656\n3,7057,9810\n3,6353,8808\n1,13265,1196\n", [12669, 9656]),
        ("GRD_ID,TOT_P_2021,X_LLC,Y_LLC\nN1E1,30,4334000,2689000\nN1E2,9,4335000,2689000\n", [4334000, 2689000]),
        ("name,geom,pop\nA,SRID=4326;POINT(8 47),3\nB,SRID=4326;POINT(9 47),4\n", [8, 47]),
    ],
)
def test_features_are_points_without_their_codes_and_classes(content, first):
    assert fields(content)["agents"][0] == first


@pytest.mark.parametrize(
    "content",
    [
        "ward,households\nn,1500\ns,980\n",
        "ward,population\nn,1500\ns,980\n",
        "households,population\n1500,3600\n980,2300\n",
        "cars,residents\n1500,3600\n980,2300\n",
        "ward,schools,hospitals\nn,3,1\ns,2,0\n",
        "ward,density,population\nn,15.5,3600\ns,9.8,2300\n",
        "district,median_age,income,population\nn,41.5,30000,3600\ns,39.8,28000,2300\n",
        "GEOID,STATEFP,POP2020\n01003,01,3600\n01005,01,2300\n",
        "postcode,population\n8001,3600\n8002,2300\n",
        "North,3600\nSouth,2300\n",
    ],
)
def test_counts_and_codes_are_no_positions(content):
    with pytest.raises(InputError, match=r"no positions.*travel table"):
        fields(content)


@pytest.mark.parametrize(
    ("content", "answer", "expected"),
    [
        (
            "0.1,0.2,0.3,0.4,1\n0.5,0.6,0.7,0.8,1\n0.9,0.1,0.2,0.3,2\n",
            "class or code",
            {"agents": [0.1, 0.2, 0.3, 0.4]},
        ),
        ("x1,x2,y\n0.1,0.2,-1\n0.5,0.6,1\n0.9,0.1,1\n", "class or code", {"agents": [0.1, 0.2]}),
        ("0.1 0.2 0.3 70\n0.5 0.6 0.7 20\n0.9 0.1 0.2 5\n", "their people", {"weights": 70}),
        ("1 2\n1 3\n2 3\n3 4\n", "Edges", {"edges": ["1", "2", 1]}),
        ("from,to,minutes\na,b,5\nb,a,9\nb,c,2\nc,b,2\n", "Two-way", {"edges": ["a", "b", 5]}),
        ("from,to,minutes\na,b,5\nb,a,9\n", "Distances", {"distances": [5, 0]}),
        ("area,lat,lon,Clinic A,Clinic B\nn,1,2,11,20\ns,3,4,40,14\n", "Distances", {"distances": [11, 20]}),
        ("Town,Snowfall,Sunshine\nn,800,1500\ns,700,1600\n", "Coordinates", {"agents": [800, 1500]}),
        ("ward,density,population\nn,15.5,3600\ns,9.8,2300\n", "as coordinates", {"agents": 15.5}),
    ],
)
def test_one_answer_settles_a_doubt(content, answer, expected):
    with pytest.raises(Doubt) as asked:
        fields(content)
    (choices,) = (choices for label, choices in asked.value.answers.items() if answer in label)
    data = fields(content, **choices)
    assert {key: data[key][0] for key in expected} == expected


@pytest.mark.parametrize(
    ("content", "sites", "first"),
    [
        ("zone,Harbour,Eastgate\nn,4,12\ns,15,3\n", ["Harbour", "Eastgate"], [4, 12]),
        ("Ward,Harbour,Eastgate,Westfield\nn,4,12,5\ns,15,3,6\n", ["Harbour", "Eastgate", "Westfield"], [4, 12, 5]),
        ("area,code,households,Site A,Site B\nn,7,90,1,2\ns,8,70,3,4\n", ["Site A", "Site B"], [1, 2]),
        ("origin,destination,departure_time,mins\nn,P,08:00:00,4\nn,Q,08:15:00,12\n", ["P", "Q"], [4, 12]),
        ("start_vid,end_vid,agg_cost\n1,7,4\n1,8,12\n2,7,15\n2,8,3\n3,7,1\n3,8,1\n", ["7", "8"], [4, 12]),
        (
            "OBJECTID,IN_FID,NEAR_FID,NEAR_DIST,NEAR_RANK\n1,1,1,4,1\n2,1,2,12,2\n3,2,1,5,2\n4,2,2,3,1\n",
            ["1", "2"],
            [4, 12],
        ),
        ("OriginID,DestinationID,DestinationRank,Total_Minutes\n1,7,1,4\n2,7,1,12\n", ["7"], [4]),
        ("area,Mill,Station,Nearest,Shape_Area,IMD_decile\nn,4,12,4,9,1\ns,15,3,3,9,2\n", ["Mill", "Station"], [4, 12]),
        (",P,Q,R\nP,0,0,0\nQ,3,0,0\nR,8,5,0\n", ["P", "Q", "R"], [0, 3, 8]),
        ("area,Site X,Site Y\nn,1,2\ns,3,4\n", ["Site X", "Site Y"], [1, 2]),
        ("P,Q,R\n0,3,8\n3,0,5\n8,5,0\n", ["P", "Q", "R"], [0, 3, 8]),
        ("P 0 3 8\nQ 3 0 5\nR 8 5 0\n", ["P", "Q", "R"], [0, 3, 8]),
        ("0,1,2\n0,3,8\n4,0,5\n8,5,0\n", ["0", "1", "2"], [0, 3, 8]),
        (",0,1,2\n0,0.0,3.5,8\n1,3.5,0.0,5\n2,8,5,0.0\n", ["0", "1", "2"], [0, 3.5, 8]),
        (",P,Q,R\nP,0,,\nQ,3,0,\nR,8,5,0\n", ["P", "Q", "R"], [0, 3, 8]),
        (",P,Q,R\nP,-,3,8\nQ,3,-,5\nR,8,5,-\n", ["P", "Q", "R"], [0, 3, 8]),
        ("area,clinic,value\nn,P,1\nn,Q,2\ns,P,3\ns,Q,4\ne,P,5\ne,Q,6\n", ["P", "Q"], [1, 2]),
        ("area,P,Q\nn,0:12:30,1:00:00\ns,0:03:00,0:04:00\n", ["P", "Q"], [12.5, 60]),
        ("area,P,Q\nn,12:30,1:00:00\ns,3:00,4:00\n", ["P", "Q"], [12.5, 60]),
        ("area,P,Q\nn,0:12,1:05\ns,0:03,0\n", ["P", "Q"], [12, 65]),
        ("area,P,Q\nn,12 mins,1 hour 5 mins\ns,PT3M30S,0 days 00:04:00\n", ["P", "Q"], [12, 65]),
        ("origin,destination,drive\nn,P,0:12:30\nn,Q,0:01:00\ns,P,0:03:00\ns,Q,0:04:00\n", ["P", "Q"], [12.5, 1]),
        (
            workbook(T=[["area", *"PQR"], ["n", time(0, 12, 30), timedelta(hours=25), datetime(1900, 1, 1, 2)]]),
            ["P", "Q", "R"],
            [12.5, 1500, 1560],
        ),
        ("area,Site A,Site B\nn,9999,9400\ns,3100,8000\n", ["Site A", "Site B"], [9999, 9400]),
    ],
)
def test_tables(content, sites, first):
    data = fields(content)
    assert (data["sites"], data["distances"][0]) == (sites, first)


@pytest.mark.parametrize(
    "content",
    [
        "from,to,km\na,b,5\nb,a,5\nb,c,2\nc,b,2\n",
        "u,v,key,length\n1,2,0,5\n2,1,0,6\n2,2,0,9\n2,3,0,2\n",
        "from,to,km\na,a,0\na,b,5\nb,b,0\nb,c,2\nc,c,0\n",
        "# Nodes: 8\n# FromNodeId\tToNodeId\n" + "".join(f"0\t{leaf}\n" for leaf in range(1, 8)),
        "start,end,miles\na,b,5\nb,c,2\n",
    ],
)
def test_roads_stay_a_graph(content):
    instance = load(file(content), k=1)
    assert instance.space.kind == "graph" and serve(instance, solve(instance, "p-median").centers).cost.total == 7


@pytest.mark.parametrize("code", ["999", "99999", "9999.0", "-1", "-999", "1e6", "2147483647", "1e30", "n/a"])
def test_codes_for_unreachable(code):
    table = f"area,Site A,Site B\nn,12,{code}\ns,{code},{code}\ne,30,8\n"
    with pytest.raises(Unreachable, match=r"3 unreachable pairs.* s reaches no site"):
        fields(table)
    assert fields(table, unreachable=60)["distances"] == [[12, 60], [60, 60], [30, 8]]


PLACES = "code,name,x,y\nE1,Alder,0,0\nE2,Birch,4,0\nE3,Cedar,9,0\n"
TIMES = "area,P,Q\nAlder,1,2\nBirch,3,4\nCedar,5,6\n"


def test_a_file_is_used_in_its_role():
    demand = file("code,bikes\nE3,30\nE1,10\nE2,20\n")
    data = fields(PLACES, demand=demand, sites=file("site,open\nBirch,no\nCedar,yes\n"), existing=file("Alder\n"))
    assert (data["weights"], data["labels"]) == ([10, 20, 30], ["Alder", "Birch", "Cedar"])
    assert (data["sites"], data["existing"]) == ([[4, 0], [9, 0]], [[9, 0], [0, 0]])
    three = fields(PLACES, demand=file("name,pop\nCedar,3\nAlder,1\nBirch,2\n"), table=file(TIMES))
    assert (three["weights"], three["layout"]["agents"][2]) == ([1, 2, 3], [9, 0])
    assert fields(TIMES, kind="wide", existing=file("site,existing\nP,no\nQ,yes\n"))["existing"] == ["Q"]
    assert fields("x,y,existing\n0,0,no\n4,1,yes\n")["existing"] == [[4, 1]]
    assert fields("0 3 8\n3 0 5\n8 5 0\n", demand=file("id,pop\n3,9\n1,7\n2,8\n"))["weights"] == [7, 8, 9]
    with pytest.raises(InputError, match="coordinates, and no columns of distances"):
        fields("name,pop\nAlder,1\n", table=file(PLACES))
    with pytest.raises(Question, match=r"number of people.*demand=Source.open\(…, columns=\{'weight': 2\}\)"):
        fields(PLACES, demand=file("name,cars,bikes\nAlder,1,2\nBirch,3,4\nCedar,5,6\n"))


def test_what_may_not_be_meant_is_said(caplog):
    fields(PLACES, sites=file("Alder\n"), existing=file("name,status\nBirch,Open\nCedar,Closed\n"))
    fields("area,x,y,year,pop\nn,1,2,2011,5\nn,1,2,2021,6\n")
    fields("area,Site A,Site B\nn,0,0\ns,3,4\n")
    fields("X,Y,Z\n8.504,47.304,120.5\n8.512,47.308,88.1\n")
    for said in ("1 of today's facilities are not", "repeat a place", "0 stands for no value", "third dimension"):
        assert said in caplog.text
    for demand, cause in (
        ("area,area_km2\nAlder,12.5\nBirch,8.1\nCedar,5.5\n", "Which column is the number of people"),
        ("area,pop\nAldr,1\nBirch,2\nCedar,3\n", "'Aldr' meant to be 'Alder'"),
    ):
        with pytest.raises(InputError, match=cause):
            fields(TIMES, demand=file(demand))


def test_names_are_looked_up_among_the_places():
    street = load(file("town,km\nAlder,0\nBirch,4\nTwin,7\nTwin,9\n"), k=1)
    for content in ("Birch\n", "town,beds\nBirch,40\n", "clinic\nBirch\n", '["Birch"]', "4\n"):
        assert load_centers(file(content), street) == [4]
    for content, cause in (("town\nTwin\n", "more than one place"), ("town\nBrich\n", "meant to be 'Birch'")):
        with pytest.raises(InputError, match=cause):
            load_centers(file(content), street)


def test_areas_in_both_files(caplog):
    demand = file("name,pop\nAlder,1\nBirch,2\nElm,7\n")
    for content in (PLACES, TIMES, "origin,destination,time\nAlder,P,1\nBirch,P,1\nCedar,P,1\n"):
        with pytest.raises(InputError, match="2 areas in both files, which leaves out 7 of 10 people, and 1 area"):
            fields(content, demand=demand)
        assert fields(content, demand=demand, common_areas=True)["weights"] == [1, 2]
    assert "with 7 of 10 people" in caplog.text


def test_coordinate_systems(caplog):
    metres, degrees = "x,y\n531200,104900\n529800,105600\n", "x,y\n-0.105,50.82\n-0.16,50.835\n"
    with pytest.raises(InputError, match="different coordinate systems"):
        fields(metres, sites=file(degrees))
    with pytest.raises(InputError, match="different coordinate systems"):
        load_centers(file("lon,lat\n-0.1,50.8\n"), load(file(metres), k=1))
    sites = file(degrees.replace("x,y", "lon,lat"))
    with pytest.raises(Question, match="metric='geographic'"):
        fields(degrees, sites=sites)
    assert fields(degrees, sites=sites, metric="geographic")["sites"][0] == [-0.105, 50.82]
    assert fields(metres, sites=file("lon,lat,x,y\n-0.1,50.8,531000,105000\n"))["sites"] == [[531000, 105000]]
    fields(metres, sites=file("x,y\n531.2,104.9\n529.8,105.6\n"))
    assert "Are units and axes the same?" in caplog.text


def collection(*features, crs=None):
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", "features": features} | named)


def box(left, right):
    return [[[left, 10], [right, 10], [right, 12], [left, 12], [left, 10]]]


@pytest.mark.parametrize(
    ("geometry", "longitude"),
    [
        ({"type": "MultiPolygon", "coordinates": [box(178, 180), box(-180, -176)]}, -179),
        ({"type": "Polygon", "coordinates": box(176, -178)}, 179),
        ({"type": "MultiPolygon", "coordinates": [box(-3, -1), box(1, 3)]}, 0),
    ],
)
def test_areas_at_the_antimeridian(geometry, longitude):
    assert fields(collection(feature(geometry)))["agents"] == [approx([longitude, 11])]


@pytest.mark.parametrize(
    "crs", ["urn:ogc:def:crs:EPSG::4283", "EPSG:4674", "EPSG:4979", "urn:ogc:def:crs:OGC:1.3:CRS83"]
)
def test_geographic_systems(crs):
    point = feature({"type": "Point", "coordinates": [15, 47]})
    assert fields(collection(point, crs=crs))["metric"] == "geographic"
    projected = fields(collection(point, crs="urn:ogc:def:crs:EPSG::27700"))
    assert (projected["metric"], projected["unit"]) == ("euclidean", "m")
    together = fields(collection(point, crs=crs), sites=file(collection(point, crs="EPSG:3857")))
    assert together["sites"] == [approx([15 / 111_319.5, 47 / 111_319.5], abs=3e-5)]


def test_features_without_a_place(caplog):
    placed, line = {"type": "Point", "coordinates": [8, 47]}, {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}
    content = collection(feature(placed, name="n", pop=5), feature(None, name="s", pop=2))
    assert fields(content)["weights"] == fields(content, skip=[2])["weights"] == [5]
    assert "without a geometry, with 2 of 7 people" in caplog.text
    assert fields(content, table=file("area,P\nn,1\ns,2\n"))["weights"] == [5, 2]
    assert fields(collection(feature(line), feature(placed)), skip=[1])["agents"] == [[8, 47]]


@pytest.mark.parametrize(
    ("shape", "position", "metric"),
    [
        ("POINT(8 47)", [8, 47], "geographic"),
        ("point z (8 47 400)", [8, 47], "geographic"),
        ("SRID=2056;POINT (8 47)", [8, 47], "euclidean"),
        ("POINT (531200 104900)", [531200, 104900], "euclidean"),
        ("MULTIPOLYGON (((0 0, 2 0, " + "2 1, " * 40_000 + "2 4, 0 4, 0 0)))", [1, 2], "geographic"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_well_known_text(shape, position, metric):
    data = fields(f'name,pop,geometry\nn,5,"{shape}"\ns,2,\n')
    assert (data["agents"], data["metric"], data["weights"]) == ([position], metric, [5])


@pytest.mark.parametrize(
    "content",
    [
        'name,x,y,address\nn,1,2.5,"12 High St,\nTown, 1234"\ns,30,4,"Flat 1\n\n2, 3\n4"\n',
        'name,address,x,y\nn,"Unit 4, 12\n7, 8, 9",1,2.5\ns,"a ""b""\nc",30,4\n',
        'name;"x\n(m)";"y\n(m)"\nn;1;2,5\ns;30;4\n',
        f'name,x,y,remark\nn,1,2.5,"{"long, " * 300_000}"\ns,30,4,\n',
        "```csv\nname,x,y\nn,1,2.5\ns,30,4\n```",
        "Here is the table:\n\n```\n| name | x | y |\n|:---|--:|---|\n| n | 1 | 2.5 |\n| s | 30 | 4 |\n```\nBye",
        "name，x，y\nn，１，２．５\ns，３０，４\n",
    ],
    ids=lambda content: ascii(content[:30]),
)
def test_text_as_it_is_pasted(content):
    data = fields(content)
    assert (data["labels"], data["agents"]) == (["n", "s"], [[1, 2.5], [30, 4]])


def test_stray_quotes_swallow_no_row():
    with pytest.raises(InputError, match="row 2 opens a quote that runs on to row 3"):
        fields('name,x,y\n",1,2\n",3,4\nc,5,6\n')


def test_formulas_without_a_value(caplog):
    for rows, place in (
        ([["area", "Site A", "Site B"], ["n", 1, "=B2*2"], ["s", 3, 4]], "row 2, column 3"),
        ([["x", "total_pop"], [1, "=1+1"], [2, "=2+2"]], "row 2, column 2"),
    ):
        with pytest.raises(InputError, match=f"{place}.*formula with no saved value.*save it"):
            fields(workbook(Data=rows), unreachable=9)
    assert fields(workbook(Data=[["x", "twice"], [1, "=A2*2"], [2, "=A3*2"]]))["agents"] == [1, 2]
    assert "2 formulas with no saved value" in caplog.text


def test_research_formats():
    explicit = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {}\nEDGE_WEIGHT_SECTION\n{}\nEOF\n"
    for shape, values in (("UPPER_ROW", "3 8\n5"), ("LOWER_DIAG_ROW", "0 3 0 8 5 0"), ("LOWER_COL", "3 8 5")):
        assert fields(explicit.format(shape, values))["distances"] == [[0, 3, 8], [3, 0, 5], [8, 5, 0]]
    geo = fields("EDGE_WEIGHT_TYPE : GEO\nNODE_COORD_SECTION\n1 38.30 -20.45\nDEMAND_SECTION\n1 7\nDEPOT_SECTION\n-1\n")
    assert (geo["agents"], geo["weights"], geo["metric"]) == ([approx([-20.75, 38.5])], [7], "geographic")
    arff = (
        "@relation r\n@attribute 'a b' real\n@attribute kind {1,2}\n@attribute c numeric\n@data\n1.5, 2, 3 % r\n{2 4}\n"
    )
    assert fields(arff)["agents"] == [[1.5, 3], [0, 4]]
    graph = (INPUTS / "research-formats/path.graphml").read_text()
    key = '<key id="p" for="node" attr.name="population" attr.type="int"><default>1</default></key><graph '
    weighted = graph.replace("<graph ", key).replace('"quay"/>', '"quay"><data key="p">9</data></node>', 1)
    assert fields(weighted)["weights"] == [1, 1, 9]
    with pytest.raises(InputError, match="disconnected"):
        fields(graph.replace("<node ", '<node id="isle"/><node ', 1))


def zipped(name):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(name, "")
    return data.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped("wards.shp"), "lacks its .shx and .dbf"),
        (zipped("wards.csv"), "zip archive"),
        (b"SQLite format 3\x00", "GeoPackage"),
        (b"\x1f\x8b\x08", "compressed"),
        ('<?xml version="1.0"?>\n<gpx></gpx>', "XML, but not"),
        ("<!DOCTYPE html><html>", "web page"),
        ('{"code": "Ok", "routes": [[0]]}', "no GeoJSON, and no instance file"),
        ("name,lat,lon,population\nA,47,1,8,1,300\nB,47,5,9,2,400\n", "lies beyond the table"),
        ("origin,destination,trips\nA,A,50\nA,B,120\nB,A,90\nB,B,400\n", "no column of distances"),
        ("from_id,to_id,travel_time_p50\n1,2,4\n2,3,3\n3,1,7\n3,4,9\n", "8 pairs are missing"),
        ("area,Site A,Site B\nn,850 m,1.2 km\ns,3 km,40 m\n", r"'850 m' is not a number; .*number\.$"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml></graphml>', "entities"),
        ("DIMENSION: 3\nNODE_COORD_SECTION\n1 0 0\n", "DIMENSION is 3, but it lists 1"),
        ("area,P,Q\nn,0:12:30,5\ns,0:03:00,0:04:00\ne,0:01:00,0:02:00\n", r"row 2, column 3 \(Q\): '5' has no unit"),
    ],
)
def test_refusals_name_the_true_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        fields(content)


def test_every_load_says_what_it_understood(caplog):
    with caplog.at_level(logging.INFO):
        fields("name,X (km),Y (km),pop\nn,1,2,30\ns,3,4,12\n", sites=file("site,x,y\nMill,0,0\n"))
    assert caplog.messages == [
        "Read 2 places on a plane (from X (km), Y (km)), with 42 people (from pop); 1 site (Mill); "
        "straight-line distances in km."
    ]
