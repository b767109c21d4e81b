"""Every input of a load has an effect, or is named; and what a load tells the readers of a report."""

import inspect
import json
from dataclasses import fields as dataclass_fields

import pytest
from test_files import feature, fields, file, workbook
from test_reading_rules import INPUTS, collection, run  # noqa: F401

from fairclust import InputError, Source, load, load_centers
from fairclust.cli import main
from fairclust.files import needless

POINTS = "name,x,y,population\nn,1,2,30\ns,3,4,12\n"
LINE = "x\n1\n2\n"
TABLE = "area,Site A,Site B\nn,1,2\ns,4,3\n"
EDGES = "source,target,length\na,b,1\nb,c,2\n"
SAVED = json.dumps({"space": "line", "k": 1, "agents": [1, 2]})
BOOK = workbook(Data=[["x", "y"], [1, 2], [3, 4]])
GEOJSON = collection(feature({"type": "Point", "coordinates": [8, 47]}, pop=5))
GRAPHML = (INPUTS / "research-formats/path.graphml").read_text()
CORRECTIONS = {
    "kind": "points",
    "columns": {"x": 1},
    "header": True,
    "header_row": 1,
    "delimiter": ",",
    "decimal": ".",
    "sheet": "Data",
    "skip": [1],
    "layer": "a",
    "crs": "EPSG:27700",
}
NEEDLESS = [
    *((content, {"metric": "manhattan"}, "metric") for content in (TABLE, EDGES, LINE, SAVED)),
    *((content, {"unreachable": 0}, "unreachable") for content in (POINTS, TABLE, EDGES, SAVED)),
    *((content, {"common_areas": True}, "common_areas") for content in (POINTS, TABLE, SAVED)),
    (POINTS, {"max_leg": 9}, "max_leg"),
    (POINTS, {"colour": None}, "colour"),
    (POINTS, {"role": "demand"}, "role"),
    *((SAVED, {keyword: value}, keyword) for keyword, value in CORRECTIONS.items()),
    *((POINTS, {keyword: CORRECTIONS[keyword]}, keyword) for keyword in ("sheet", "layer")),
    *((BOOK, {keyword: CORRECTIONS[keyword]}, keyword) for keyword in ("delimiter", "decimal", "layer")),
    (BOOK, {"encoding": "cp1250"}, "encoding"),
    *((GEOJSON, {keyword: CORRECTIONS[keyword]}, keyword) for keyword in ("header", "header_row", "layer", "sheet")),
    (GRAPHML, {"kind": "points"}, "kind"),
    *((content, {"crs": "EPSG:27700"}, "crs") for content in (TABLE, EDGES, LINE)),
    (POINTS, {"skip": [1, 2, 9]}, "Leaving out 1, 9"),
    (POINTS, {"columns": {"length": "name"}}, "The role length"),
    (EDGES, {"columns": {"existing": "length"}}, "The role existing"),
    (POINTS, {"columns": {"weight": 4}, "demand": file("name,pop\nn,1\ns,2\n")}, "The role weight"),
    (POINTS, {"sites": file(POINTS, columns={"weight": 4})}, "The role weight"),
    (POINTS, {"demand": file("name,pop,a\nn,1,y\ns,2,n\n", columns={"group": 3})}, "The role group"),
    (POINTS, {"sites": file("[[1, 2]]", delimiter=";")}, "delimiter"),
]


@pytest.mark.parametrize(("content", "keywords", "named"), NEEDLESS, ids=lambda value: ascii(value)[:30])
def test_an_input_without_effect_is_named(content, keywords, named, caplog):
    fields(content, **keywords)
    assert f"{named} has no effect: " in caplog.text
    assert caplog.text.count("has no effect") == 1


@pytest.mark.parametrize(
    ("content", "keywords"),
    [
        (POINTS, {"metric": "manhattan", "encoding": "utf-8", "delimiter": ",", "decimal": ".", "header": True}),
        (POINTS, {"skip": [2], "kind": "points", "crs": "EPSG:27700", "columns": {"weight": 4}, "header_row": 1}),
        (BOOK, {"sheet": "Data", "header": True}),
        (SAVED, {"encoding": "utf-8"}),
        (TABLE.replace("3", ""), {"unreachable": 9, "demand": file("area,pop\nn,1\ns,2\n"), "common_areas": True}),
    ],
)
def test_an_input_with_an_effect_is_not(content, keywords, caplog):
    fields(content, **keywords)
    assert "has no effect" not in caplog.text


@pytest.mark.parametrize("keyword", ["travel", "measure", "speeds", "traffic", "spread_sites", "delimeter"])
def test_what_never_could_work_is_refused(keyword):
    with pytest.raises(InputError, match="mean 'delimiter'" if keyword == "delimeter" else f"{keyword}.* need `roads`"):
        fields(POINTS, **{keyword: 2})


def test_a_new_keyword_needs_a_rule():
    assert {field.name for field in dataclass_fields(Source)} - set(needless.CHOICES) == {
        *("name", "data", "role", "use", "held", "columns", "skip")
    }
    always_used = {"file", "k", "demand", "sites", "existing", "table", "groups", "roads", "unit"}
    always_used |= {"populations", "group_counts", "demand_scenarios", "columns", "skip", *needless.CHOICES}
    assert set(inspect.signature(load).parameters) - always_used == {*needless.OPTIONS, *needless.ONLY_ON_ROADS}


def test_a_file_of_centers_is_checked_too(caplog):
    load_centers(file("x,y\n1,2\n", sheet="One"), load(file(POINTS), k=1))
    assert "sheet has no effect" in caplog.text


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--sites agents --sheet sites:One", "--sheet sites:One has no effect: --sites names no file"),
        ("--decimal , --decimal .", "--decimal , has no effect: --decimal . comes after it"),
        ("--skip 2 --skip 3", "Set aside 2 rows as asked: 2, 3"),
        ("--layer a", "towns.csv: --layer has no effect"),
        ("--traffic 1.3", "For --traffic you need --roads"),
    ],
)
def test_flags(run, flags, said):  # noqa: F811
    assert said in run("existing-by-name", f"towns.csv -k 1 {flags}")[1]


def test_existing_facilities_have_to_be_there(run, capfd):  # noqa: F811
    files = "minutes.csv --demand demand.csv --sites sites.csv -k 2"
    way = "--column sites:existing=predefined_loc"
    for command, flag in (("solve", "--keep"), ("solve", "--among"), ("audit", "--centers")):
        result, _ = run("keep-existing-none", f"{files} --keep existing {way}")
        assert (result["centers"], result["cost"]["total"]) == (["Mill", "Quay"], 5500)
        assert main([command, *files.split(), flag, "existing"]) == 2
        assert f"({way})" in capfd.readouterr().err
    assert "List them in a file (--existing)" in run("keep-existing-none", "minutes.csv -k 2 --keep existing")[1]


AREAS = "area,lon,lat\ns,3,4\nn,1,2\n"
SITES = "site,lon,lat\nSite B,7,8\nSite A,5,6\n"
MAP = {"geographic": True, "agents": [[1, 2], [3, 4]], "sites": [[5, 6], [7, 8]]}


@pytest.mark.parametrize(
    ("content", "others"),
    [
        (TABLE, {"demand": AREAS, "sites": SITES}),
        (TABLE, {"groups": "area,lon,lat,income\ne,,,Low\ns,3,4,Low\nn,1,2,High\n", "existing": SITES}),
        (AREAS, {"table": TABLE, "sites": SITES}),
        ("n\ns\n", {"table": "area,lon,lat,Site A,Site B\nn,1,2,1,2\ns,3,4,4,3\n", "existing": SITES}),
        (
            "from,to,km,to_lon,to_lat,from_lon,from_lat\nn,A,1,5,6,1,2\nn,B,1,7,8,1,2\ns,A,1,5,6,3,4\ns,B,1,7,8,3,4\n",
            {},
        ),
    ],
)
def test_coordinates_in_any_role_give_a_table_its_map(content, others):
    assert fields(content, **{role: file(text) for role, text in others.items()})["layout"] == MAP


def test_coordinates_in_any_role_give_a_graph_its_map():
    places = file("name,x,y,kind\nc,5,6,u\na,1,2,u\nb,3,4,w\n")
    for others in ({"demand": places}, {"sites": places}, {"existing": places}, {"groups": places}):
        assert fields(EDGES, **others)["layout"] == {"vertices": [[1, 2], [3, 4], [5, 6]]}
    two_files = {"demand": file("name,x,y\na,1,2\nb,3,4\n"), "sites": file("name,x,y\nc,5,6\n")}
    own = "source,target,cost,x1,y1,x2,y2\na,b,1,1,2,3,4\nb,c,2,3,4,5,6\n"
    assert fields(EDGES, **two_files)["layout"] == fields(own)["layout"] == {"vertices": [[1, 2], [3, 4], [5, 6]]}


def test_a_site_stands_in_the_area_of_its_name_only_if_the_trips_agree():
    assert fields(AREAS, table=file("area,s\nn,5\ns,0.2\n"))["layout"]["sites"] == [[3, 4]]
    numbered = "IN_FID,NEAR_FID,NEAR_DIST\n1,1,4\n2,1,5\n"
    assert "sites" not in fields("id,x,y\n1,1,2\n2,3,4\n", table=file(numbered))["layout"]


def test_too_few_coordinates_are_said(caplog):
    assert "layout" not in fields(TABLE, existing=file("site,lon,lat\nSite B,7,8\n"))
    assert "Only 1 of the 2 sites have coordinates, so no map can be drawn. These have none: Site A" in caplog.text
    assert "layout" not in fields(EDGES, demand=file("name,x,y\na,1,2\n"))
    assert "Only 1 of the 3 vertices" in caplog.text


def test_the_description_says_where_the_people_came_from():
    def described(content, **others):
        return fields(content, **others).get("description")

    people = file("area,residents\nn,1\ns,2\n", "people.csv")
    assert described(POINTS) == "The numbers of people are from the column “population” of data.csv."
    for content in (POINTS, "area,pop,Site A\nn,5,1\ns,5,2\n", "source,target\nn,s\ns,e\n"):
        assert described(content, demand=people).endswith("from the column “residents” of people.csv.")
        assert "data.csv" not in described(content, demand=people)
    for content, each in ((LINE, "row"), (EDGES, "vertex"), (TABLE, "area")):
        assert described(content).startswith(f"Each {each} of data.csv counts once")
    assert described(SAVED) is None
    assert "data.csv: Set aside 1 row as asked: 2." in described(POINTS, skip=[2])
    assert "data.csv: Gave 1 unreachable pair the cost 9" in described(TABLE.replace("3", ""), unreachable=9)
    assert "title" not in described(f"Placed first\n{POINTS}")
