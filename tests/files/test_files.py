"""Users' files, as people really save them."""

import io
import json
import logging

import numpy as np
import openpyxl
import pytest

from fairclust import InputError, Instance, Source, load, load_centers
from fairclust.files.sheets.questions import Question, Unreachable

CLEAN = "name,x,y,population\nZürich,1.5,20.25,421878\n007,3000,4,950\nSt. Gallen,-2.5,7,76213\n"
ROWS = [["Zürich", 1.5, 20.25, 421878], ["007", 3000, 4, 950], ["St. Gallen", -2.5, 7, 76213]]


def file(content, name="data.csv", **choices):
    return Source(name, content.encode() if isinstance(content, str) else content, **choices)


def fields(content, **options):
    return load(content if isinstance(content, Source) else file(content), k=1, **options).to_dict()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def feature(geometry, **properties):
    return {"type": "Feature", "geometry": geometry, "properties": properties}


SAVED_AS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "decomposed accent": CLEAN.replace("ü", "u\u0308"),
    "semicolons": "name;x;y;population\nZürich;1,5;20,25;421.878\n007;3.000;4;950\nSt. Gallen;-2,5;7;76.213\n",
    "thousands": 'name,x,y,population\nZürich,1.5,20.25,"421,878"\n007,"3,000",4,950\nSt. Gallen,−2.5,7,76\'213\n',
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "title": "Towns, 2020\nSource: a census\n\n" + CLEAN,
    "padded title": "Towns,,,\n,,,\n" + CLEAN,
    "empty rows and columns": "\n" + "".join(f",{line},,\n,,,,,,\n" for line in CLEAN.splitlines()),
    "pandas index": "".join(f"{i},{line}\n" for i, line in zip(["", 0, 1, 2], CLEAN.splitlines(), strict=True)),
    "R table": '"name" "x" "y" "population"\n"1" "Zürich" 1.5 20.25 421878\n'
    '"2" "007" 3000 4 950\n"3" "St. Gallen" -2.5 7 76213\n',
    "aligned": (
        "NAME        X      Y      Pop\nZürich      1.5    20.25  421878\n007         3000   4      950\nSt. Gallen  "
        "-2.5   7      76213\n"
    ),
    "other names": CLEAN.replace("name,x,y,population", "Town, X (m), Y (m), POP2020"),
    "workbook": workbook(
        Notes=[["Read me"], ["Counts are rough."]], Data=[["Towns"], [], ["name", "x", "y", "demand"], *ROWS]
    ),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_way_of_saving_gives_the_same(form):
    data = fields(SAVED_AS[form])
    assert data["labels"] == ["Zürich", "007", "St. Gallen"]
    assert data["agents"] == [[1.5, 20.25], [3000, 4], [-2.5, 7]]
    assert data["weights"] == [421878, 950, 76213]


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1250", "Łódź"), ("cp1251", "Москва"), ("cp1252", "Besançon"), ("cp1253", "Αθήνα")]
)
def test_code_pages_are_recognised_and_named(encoding, name, caplog):
    assert fields(f"name,x\n{name},1\nb,2\n".encode(encoding))["labels"][0] == name
    assert encoding in caplog.text


@pytest.mark.parametrize(
    ("content", "space", "agents"),
    [
        ("3\n1.5\n2\n", "line", [3, 1.5, 2]),
        ("A title\nheight\n3\n1.5\n", "line", [3, 1.5]),
        ("x\n3,5\n1,25\n", "line", [3.5, 1.25]),
        ("   1   2\n  30   4\n", "points", [[1, 2], [30, 4]]),
        ("1,5 2,5\n3,5 4,5\n", "points", [[1.5, 2.5], [3.5, 4.5]]),
        ("# x y\n1 2\n3 4\n", "points", [[1, 2], [3, 4]]),
        (",0,1\n0,5,6\n1,7,8\n", "points", [[5, 6], [7, 8]]),
        ("a,1,2\nb,3,4\n", "points", [[1, 2], [3, 4]]),
        ("f,g,h,i\n1,2,3,4\n5,6,7,8\n", "points", [[1, 2, 3, 4], [5, 6, 7, 8]]),
        ("LAT;Lng\n52,520;13,405\n48,137;11,575\n", "points", [[13.405, 52.52], [11.575, 48.137]]),
        ("source,target,length\n01,02,1\n02,1,2\n", "graph", ["01", "02", "1"]),
        ("a b 1\nb c 2\n", "graph", ["a", "b", "c"]),
        ("from,to\na,b\nb,c\n", "graph", ["a", "b", "c"]),
        ("area,Site A,Site B\n01.10,1,2\n01.1,3,4\n", "matrix", ["01.10", "01.1"]),
        ("Site A,Site B,area,remarks\n1,2,n,ok\n3,4,s,\n", "matrix", ["n", "s"]),
        ("origin,destination,minutes\nA,A,0\nA,B,9\nB,A,9\nB,B,0\nC,A,2\nC,B,30\n", "matrix", ["A", "B", "C"]),
        (",1,2,3\n1,0,2,3\n2,2,0,4\n3,3,4,0\n", "matrix", ["1", "2", "3"]),
        ("node1,node2,weight\n1,2,5\n2,3,4\n", "graph", ["1", "2", "3"]),
        ("OBJECTID,POINT_X,POINT_Y,TOTPOP\n1,5,6,70\n2,7,8,90\n", "points", [[5, 6], [7, 8]]),
        ("GEOID,INTPTLAT,INTPTLONG\n01003,30.6,-87.7\n", "points", [[-87.7, 30.6]]),
        ("origin,destination,minutes\nn,A,1\nn,B,2\ns,A,3\ns,B,4\n", "matrix", ["n", "s"]),
    ],
)
def test_kinds_of_table(content, space, agents):
    data = fields(content)
    assert (data["space"], data["agents"]) == (space, agents)
    assert data.get("metric") == {"points": "geographic" if "LAT" in content else "euclidean"}.get(space)


def test_geojson_points_and_areas():
    square = {"type": "Polygon", "coordinates": [[[0, 0], [2, 0], [2, 4], [0, 4], [0, 0]]]}
    features = [
        feature({"type": "Point", "coordinates": [8, 47, 400]}, name=7, pop=5),
        feature(square, name="b", pop=2),
    ]
    data = fields(json.dumps({"type": "FeatureCollection", "features": features}))
    assert (data["metric"], data["agents"], data["labels"], data["weights"]) == (
        "geographic",
        [[8, 47], [1, 2]],
        ["7", "b"],
        [5, 2],
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y\n1,2\n\n3,four\n5,6\n", r"row 4, column 2 \(y\): 'four' is not a number"),
        ("x,y\n1,2\n,4\n", r"row 3, column 1 \(x\): a blank"),
        ("x,y\nn/a,n/a\n1,2\n3,4\n", "row 2, column 1"),
        ("abc,2\n1,2\n3,4\n", "row 1, column 1: 'abc'"),
        ("x,y,TOTPOP\n1,2,\n3,4,\n", r"row 2, column 3 \(TOTPOP\): a blank"),
        ("x,y\n1,nan\n1,2\n", "'nan' is not a number"),
        ("x,y\n1,2\n3,4,5\n6,7\n", "row 3, column 3: '5' lies beyond"),
        ("name,x,y,pop\na,1,2,421,878\nb,3,4,76,213\n", "row 2, column 5: '878' lies beyond"),
        (",x,,y\n,1,,2\n,3,,four\n", r"row 3, column 4 \(y\)"),
        ("x,weight\n1,2\n3,-4\n", r"row 3, column 2 \(weight\): the weight '-4' is negative"),
        ("lat,lon\n-122.4,37.7\n", r"row 2, column 1 \(lat\).*swapped"),
        ("lat,lon\n6712345,512345\n", "row 2, column 1.*projected"),
        ("lat,x1\n1,2\n", "no lon column"),
        ("x;y\n1,5;2,5\n3.25;1,5\n4,5;1\n", "row 3, column 1.*decimal mark"),
        ('name,x,y\n"a,1,2\nb,3,4\nc,5,6\n', "row 2 opens a quote"),
        ("area,Site A\nn,1\ns,2\nTotal,3\n", "row 4.*row of totals"),
        ("area,Site A,Site B\nn,1,2\nn,3,4\n", "row 3.*second time"),
        ("origin,destination,time\nn,A,1\nn,A,2\ns,A,3\n", "row 3.*differs from an earlier row"),
        ("source,target\na,b\nc,d\n", "disconnected"),
        ("name,x\nZürich,1\nGenève,2\nKöniz,3\n".encode() + b"\xff,4\n", "row 5 has a byte"),
        ("x,y\n", "header and no rows"),
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x01\x02", "not a text file"),
        (b"PK\x03\x04junk", "not a readable .xlsx"),
        ('{"space": "line",\n "k": }', "row 2, column 7"),
        ('{"space": "line", "k": 1, "k": 2, "agents": [1]}', "'k' is given twice"),
        ('{"version": 4, "space": "torus"}', "data.csv: .*format version 4"),
        ('{"space": "line", "k": 1, "agents": [1], "weight": [2]}', "Did you mean 'weights'"),
        (json.dumps(feature({"type": "LineString", "coordinates": []})), "feature 1.*LineString"),
    ],
)
def test_faults_are_reported_with_their_place(content, message):
    with pytest.raises(InputError, match=message):
        fields(content)


@pytest.mark.parametrize(
    "content",
    [
        "1.5,2.5,10\n3.5,1.5,20\n",
        "x,population,demand\n1,2,3\n4,5,6\n",
        "x;y\n1.234;2\n3;4\n",
        "x\tpopulation\n1\t1.234\n2\t800\n",
        "town,A,B\nn,1,2\ns,3,4\n",
        "0,1\n1.5,2.5\n3.5,4.5\n",
        "1,5\n2\n3,25\n",
        "origin,destination,minutes\nA,B,9\nB,A,7\nC,A,2\n",
        workbook(One=[["x"], [1], [2]], Two=[["x"], [3], [4]]),
    ],
)
def test_two_plausible_readings_are_asked_about(content):
    with pytest.raises(Question) as asked:
        fields(content)
    results = []
    for choices in asked.value.answers.values():
        try:
            results.append(json.dumps(fields(file(content).choosing(**choices))))
        except InputError as error:
            assert not isinstance(error, Question)
    assert results and len(set(results)) == len(results)


def test_what_is_set_aside_is_said(caplog):
    with caplog.at_level(logging.WARNING):
        fields("Towns of the north\nx,y,height\n1,2,3\n# a remark\n4,5,6\n")
    for said in ("Towns of the north", "comments", "Not used: height"):
        assert said in caplog.text


TABLE = "area,Site A,Site B,Site C\nNorth,1,4,5\nSouth,3,,6\n"


def test_only_sites_become_sites(caplog):
    data = fields(
        file("area,POP2020,lat,lon,Clinic A,Clinic B,Total\nn,9000,1,2,11,20,31\ns,200,3,4,40,14,54\n", kind="wide")
    )
    assert (data["sites"], data["weights"]) == (["Clinic A", "Clinic B"], [9000, 200])
    assert "lon from lon; lat from lat. Not used: Total" in caplog.text
    assert "weights" not in fields("lat,lon,pop_density\n1,2,3\n")


def test_centers_go_by_headings_and_marks():
    people = load(file("age,income\n20,50\n60,10\n"), k=1)
    assert load_centers(file("income,age\n50,20\n"), people) == [[20, 50]]
    assert load_centers(file("x,y,existing\n0,0,yes\n5,5,no\n"), people) == [[0, 0]]


def test_what_is_no_file_is_refused():
    for given, options in (({"x": [1]}, {}), (file("1"), {"sites": 1}), (file("1"), {"columns": ["x"]})):
        with pytest.raises(InputError):
            load(given, k=1, **options)


def test_unreachable_pairs_are_counted_and_priced():
    with pytest.raises(Unreachable, match=r"row 3, column 3.*1 unreachable pair") as refusal:
        fields(TABLE)
    assert refusal.value.largest == 6
    assert fields(TABLE, unreachable=99)["distances"] == [[1, 4, 5], [3, 99, 6]]


def test_files_join_by_name():
    others = {
        "table": file(TABLE),
        "sites": file("site,existing\nSite C,no\nSite A,yes\n"),
        "existing": file("Site C\n"),
    }
    data = fields("id,area,people\n1,South,7\n2,North,2\n", **others)
    assert (data["agents"], data["weights"]) == (["North", "South"], [2, 7])
    assert (data["sites"], data["existing"], data["distances"]) == (
        ["Site A", "Site C"],
        ["Site A", "Site C"],
        [[1, 5], [3, 6]],
    )
    graph = fields("source,target\na,b\nb,c\n", demand=file("name,pop\nc,5\na,2\n"), sites=file("b\nc\n"))
    assert (graph["agents"], graph["weights"], graph["sites"]) == (["c", "a"], [5, 2], ["b", "c"])


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        (
            "area,pop\nNorth,1\nSuoth,2\n",
            r"demand.csv: row 3, column 1 \(area\): 'Suoth' is not in.*meant to be 'South'",
        ),
        ("area,pop\nNorth,1\n", r"table.csv: row 3, column 1 \(area\): 'South' is not in demand.csv"),
    ],
)
def test_names_that_fail_to_join(demand, message):
    with pytest.raises(InputError, match=message):
        fields(file(demand, "demand.csv"), table=file(TABLE, "table.csv"), unreachable=9)


@pytest.mark.parametrize(
    ("data", "content", "centers"),
    [
        ({"space": "line", "agents": [0]}, "1\n2.5\n", [1, 2.5]),
        ({"space": "line", "agents": [0]}, "[1, 2.5]", [1, 2.5]),
        ({"space": "points", "agents": [[0, 0]]}, "1,2\n", [[1, 2]]),
        ({"space": "points", "agents": [[0, 0]], "metric": "geographic"}, "lat,lon\n1,2\n", [[2, 1]]),
        ({"space": "points", "agents": [[0, 0, 0]]}, "1,2,3\n4,5,6\n", [[1, 2, 3], [4, 5, 6]]),
        ({"space": "graph", "agents": [1], "edges": [[1, 2]]}, "2\n1\n", [2, 1]),
        ({"space": "graph", "agents": ["u"], "edges": [["u", "v"]]}, "u\nv\n", ["u", "v"]),
        ({"space": "graph", "agents": [1], "edges": [[1, "Old Town"]]}, "center\nOld Town\n", ["Old Town"]),
        ({"space": "graph", "agents": [1], "edges": [[1, 2]]}, '{"n": 1, "centers": [2]}', [2]),
    ],
)
def test_centers(data, content, centers):
    assert load_centers(file(content), Instance.from_dict(data | {"k": 1})) == centers


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bytes(200_000_001), "larger than 200 MB"),
        (lambda: "1\n" * 2_100_000, "2,000,000 rows"),
        (lambda: ("1," * 7000 + "1\n") * 3000, "20,000,000 cells"),
        (lambda: "[" * 100_000, "nested more than 32"),
        (lambda: "origin,destination,time\n" + "".join(f"a{i},b{i},1\n" for i in range(5000)), "20,000,000 cells"),
    ],
)
def test_limits(make, message):
    with pytest.raises(InputError, match=message):
        fields(make())


def test_numbers_read_back_exactly():
    points = np.random.default_rng(0).normal(size=(20_000, 2)) * 10.0 ** np.arange(-9, 11).repeat(1000)[:, None]
    assert fields("".join(f"{x!r},{y!r}\n" for x, y in points.tolist()))["agents"] == points.tolist()
