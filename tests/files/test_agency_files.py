"""Files as agencies and routers publish them: made up, in the shapes of real ones."""

import shlex
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from test_files import fields, file, workbook
from test_reading_rules import INPUTS, run  # noqa: F401

from fairclust import InputError, load, load_centers
from fairclust.files.sheets.questions import Doubt, Question, Unreachable

CLINICS = "people.csv --sites clinics.csv -k 2"


@pytest.mark.parametrize(
    ("folder", "command", "centers", "total", "said"),
    [
        ("long-table-as-points", "trips.csv", ["Quay"], 31, "a table of 4 areas"),
        ("latlon-in-one-cell", "clinics.csv", [[10, 50.01]], 3.336, "Longitude first (--column lon_lat=5)"),
        ("latlon-in-one-cell", "halls.csv", [[10, 50.01]], 3.336, "read as latitude and then longitude"),
        ("table-with-coordinates", "pairs.csv", ["Quay"], 720_000, "with 1,000 people"),
        ("lone-unreachable-code", "minutes.csv --demand demand.csv --unreachable 60", ["Mill"], 9900, "in place of"),
        ("one-way-edges", "edges.csv", None, 30, "follow the directions"),
        ("ors-hours", "matrix.csv --demand demand.csv --convert min", ["Quay"], 7200, "(from DURATION_H) in h"),
        ("unhelpful-names", CLINICS, None, 11.12, "(Mill Clinic, Quay Clinic, Quay Clinic, …)"),
        ("unhelpful-names", "people.csv --sites pumps.csv -k 2", None, 11.12, "3 sites (Ash, Birch, Cedar)"),
        ("acs-download", "tracts.csv --demand acs.csv", [[-86.5, 32.46]], 2772, "with 1,000 people"),
        ("nomis-preamble", "centroids.csv --demand nomis.csv", [[532300, 181400]], 275_000, "with 800 people"),
        ("header-missed", "centroids.csv --demand ages.csv", None, 38_000, "92 people (from All Ages)"),
        ("header-missed", "libraries.csv", [[10, 50.01]], 3.336, "3 places at longitudes"),
        (
            "status-column",
            "people.csv --sites sites.csv --keep existing -k 2",
            [[10, 50], [10, 50.03]],
            22.24,
            "1 open",
        ),
    ],
)
def test_read_rightly(run, folder, command, centers, total, said):  # noqa: F811
    result, error = run(folder, f"-k 1 {command}")
    assert said in error
    assert result["cost"]["total"] == approx(total, rel=3e-4)
    assert centers is None or sorted(result["centers"]) == centers


def case(folder, name, **others):
    files = {role: INPUTS / folder / given if given.endswith(".csv") else given for role, given in others.items()}
    return load(INPUTS / folder / name, k=1, **files)


def people_by_group(instance):
    (groups,) = instance.groups.values()
    people = Counter()
    for group, weight in zip(groups, instance.weights, strict=True):
        people[group] += weight
    return people


def answered(content, label, **others):
    """The fields, once the doubt that the files raise has been given this answer."""
    with pytest.raises(Doubt) as asked:
        fields(content, **others)
    choices, role = asked.value.answers[label], asked.value.source.role
    return (
        fields(content, **others | {role: others[role].choosing(**choices)})
        if role
        else fields(content, **others | choices)
    )


@pytest.mark.parametrize(
    ("content", "sites", "first"),
    [
        ("pupil,school,time\n3,7,4\n3,9,12\n5,7,15\n5,9,3\n8,7,1\n8,9,1\n", ["7", "9"], [4, 12]),
        ("home,gp,value\n3,P,4.5\n3,Q,12\n5,P,15\n5,Q,3\n8,P,1\n8,Q,1\n", ["P", "Q"], [4.5, 12]),
        ("school,pupil,time\nP,3,1\nQ,3,2\nP,5,3\nQ,5,4\nP,8,5\nQ,8,6\n", ["P", "Q"], [1, 2]),
        ("origin, destination, km\n1, 7, 1\n1, 8, 2\n2, 7, 3\n2, 8, 4\n", ["7", "8"], [1, 2]),
        ("clinic,ward,minutes\nP,n,1\nP,s,2\nQ,n,3\nQ,s,4\nR,n,5\nR,s,6\n", ["P", "Q", "R"], [1, 3, 5]),
        ("ward,clinic,minutes,lat,lon\nn,P,1,50,8\nn,Q,2,50,8\ns,P,3,51,9\ns,Q,4,51,9\n", ["P", "Q"], [1, 2]),
        ('origin,destination,km\n"5.1,2.5","5.2,2.5",1\n"5.1,2.5","5.3,2.5",2\n', ["5.2,2.5", "5.3,2.5"], [1, 2]),
        ("area,Mill Road,Quay Road\n,min,min\nn,1,2\ns,3,4\n", ["Mill Road", "Quay Road"], [1, 2]),
    ],
)
def test_pairs_are_a_table_whatever_their_headings(content, sites, first):
    data = fields(content)
    assert (data["sites"], data["distances"][0]) == (sites, first)


def test_most_pairs_are_no_points_either():
    table = (INPUTS / "long-table-as-points/trips.csv").read_text().replace("13,Yard,14\n", "")
    with pytest.raises(Question, match="What are its rows"):
        fields(table)
    assert fields(table, kind="long", unreachable=99)["distances"][3] == [11, 6, 99]
    with pytest.raises(InputError, match="'7' differs from an earlier row"):
        fields(table + "13,Yard,14\n13,Yard,7\n")


@pytest.mark.parametrize(
    "content",
    [
        "x,y,time\n0,0,1\n0,1,2\n1,0,3\n1,1,4\n",
        "town,year,x,y,time\nn,2011,0,0,1\nn,2021,0,0,2\ns,2011,1,0,3\ns,2021,1,0,4\n",
        "f1,f2,f3\n0,0,1\n0,1,2\n1,0,3\n1,1,4\n",
    ],
)
def test_grids_and_panels_stay_points(content):
    assert fields(content)["space"] == "points"


def test_a_table_carries_its_map():
    layout = case("table-with-coordinates", "pairs.csv").to_dict()["layout"]
    assert (layout["agents"][3], layout["sites"][1], layout["geographic"]) == ([-84.06, 34.03], [-84.0243, 34.02], True)
    table = (INPUTS / "table-with-coordinates/pairs.csv").read_text()
    for content in (table.replace("400,34.0,", "400,n/a,"), table.replace(",", ";").replace(".", ",")):
        assert fields(content)["layout"] == layout


@pytest.mark.parametrize(
    ("heading", "cell", "position", "is_open"),
    [
        ("Location", "50.5, 10.25", [10.25, 50.5], True),
        ("geo_point_2d", "50.5,10.25", [10.25, 50.5], True),
        ("Location 1", "1 Mill Rd\nElm, NY\n(40.5, -73.9)", [-73.9, 40.5], True),
        ("Coordinates", "[-122.4, 37.75]", [-122.4, 37.75], False),
        ("Position", "37.75 -122.4", [-122.4, 37.75], False),
        ("lng/lat", "10.25/50.5", [10.25, 50.5], False),
        ("GPS", "33.9° S, 18.4° E", [18.4, -33.9], False),
        ("Koordinaten", "50,5; 10,25", [10.25, 50.5], True),
        ("Grid", "532000, 181000", [532000, 181000], False),
    ],
)
def test_a_cell_holds_both_coordinates(heading, cell, position, is_open, caplog):
    content = f'name,beds,{heading}\nMill,4,"{cell}"\nQuay,9,"{cell}"\nYard,1,\n'
    assert fields(content)["agents"] == [position, position]
    assert ("Longitude first" in caplog.text) == is_open and "without a geometry" in caplog.text
    assert not is_open or fields(content, columns={"lon_lat": heading})["agents"][0] == position[::-1]
    assert "has no effect" not in caplog.text


def test_a_faulty_position_is_placed():
    with pytest.raises(InputError, match=r"row 4, column 2 \(where\): 'tbc' is not a pair"):
        fields('name,where\na,"1.5, 2.5"\nb,"1.5, 3.5"\nc,tbc\n')


def test_a_name_that_recurs_is_joined_by_two_columns(caplog):
    folder = "groups-repeated-key"
    assert people_by_group(case(folder, "tracts.csv", groups="some.csv")) == {"Low": 400, "High": 400, None: 200}
    assert people_by_group(case(folder, "tracts.csv", groups="all.csv")) == {"Low": 400, "High": 600}
    places = "COUNTYFP,TRACT,x,y\n011,200,0,0\n022,200,1,1\n"
    data = fields(places, demand=file("county,tract,pop,band\n22,200,7,b\n11,200,5,a\n"), groups="band")
    assert (data["weights"], data["groups"]) == ([5, 7], {"band": ["a", "b"]})
    fields(places, groups=file("tract,band\n200,a\n"))
    assert "Places that share a name get the same group: 200" in caplog.text


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (["Old Town", "Quay"], ["OLD\u00a0 TOWN", "quay"]),
        (["06075010100", "06075010200"], ["1400000US06075010100", "1400000US06075010200"]),
        (["06075010100", "06075010200"], ["6075010100", "6075010200.0"]),
        (["E00900001", "E00900002"], ["E00900001 : Elm 001A", "E00900002 : Elm 001B"]),
        (["Elm 001A", "Elm 001B"], ["E00900001 : Elm 001A", "E00900002 : Elm 001B"]),
        (["XX111", "XX112"], ["XX111:Northland", "XX112:Southland"]),
    ],
)
def test_other_spellings_join_in_every_role(ours, theirs, caplog):
    points = "name,x,y\n{},0,0\n{},4,0\n".format(*ours)
    table = "area,{0},{1}\n{0},0,4\n{1},4,0\n".format(*ours)
    edges = "source,target\n{},{}\n{},far\n".format(*ours, ours[1])
    demand, groups = (file(f"name,{heading}\n{theirs[1]},2\n{theirs[0]},1\n") for heading in ("pop", "band"))
    for content in (points, table, edges):
        data = fields(content, demand=demand, groups=groups, existing=file(f"name,open\n{theirs[1]},yes\n"))
        assert data["weights"] == data["groups"]["band"] == ([2, 1] if content is edges else [1, 2])
        assert data["existing"] in ([[4, 0]], [ours[1]])
    assert "in another spelling" in caplog.text


def test_names_that_differ_stay_apart(caplog):
    data = fields("name,x,y\n007,0,0\n7,1,1\na,2,2\nA,3,3\n", demand=file("name,pop\nA,4\n7,2\na,3\n007,1\n"))
    assert data["weights"] == [1, 2, 3, 4]
    with pytest.raises(InputError, match="'07' is not in"):
        fields("name,x,y\n007,0,0\n7,1,1\n", demand=file("name,pop\n07,1\n"))
    fields("source,target\nMill,Ford\nMill,ford\n")
    assert "'Ford' and 'ford'" in caplog.text


def test_row_numbers_do_not_join_files_that_have_names():
    places = "OBJECTID,name,x,y\n1,n,0,0\n2,s,1,1\n3,e,2,2\n"
    groups = file("OBJECTID,name,band\n1,s,b\n2,n,a\n3,w,c\n")
    assert fields(places, groups=groups)["groups"] == {"band": ["a", "b", None]}


def test_groups(caplog):
    assert people_by_group(case("groups-heading-case", "areas.csv", groups="income")) == {"Low": 50, "High": 20}
    case("groups-heading-case", "typed.csv", groups="income")
    assert "look alike, but count as different: 'Low' and 'Low.'" in caplog.text
    assert people_by_group(case("acs-income-groups", "tracts.csv", groups="api.csv"))[None] == 400
    (bands,) = case("acs-income-groups", "tracts.csv", groups="income.csv").groups.values()
    assert (bands[37], bands[38], bands[39]) == (None, bands[36], bands[0])
    assert (bands[0], bands[36]) == ("1: 2,500 or less to 29,000", "5: 66,500 to 250,000 or more")
    faulty = (INPUTS / "acs-income-groups/income.csv").read_text().replace("21500", "ask")
    with pytest.raises(Doubt, match=r"row 3, column 2 \(median_income\): 'ask' is not a number") as refusal:
        load(INPUTS / "acs-income-groups/tracts.csv", k=1, groups=file(faulty))
    assert not refusal.value.answers
    few = fields("name,x,y,decile,trend\na,0,0,1,-1\nb,1,1,-999,0\nc,2,2,2,1\n", groups=["decile", "trend"])
    assert few["groups"] == {"decile": [1, None, 2], "trend": ["-1", "0", "1"]}


@pytest.mark.parametrize(
    "codes", [["4294967.295"], ["2147483.647"], ["71582788.25"], ["9999", "-1"], ["9999", "99999"]]
)
def test_codes_for_unreachable(codes):
    table = f"area,Site A,Site B\nn,12,{codes[0]}\ns,{codes[-1] if codes[1:] else 5},7\ne,300,8\n"
    with pytest.raises(Unreachable, match="looks like a code"):
        fields(table)
    assert np.max(fields(table, unreachable=400)["distances"]) == 400


@pytest.mark.parametrize("seed", range(12))
def test_trips_follow_directions(seed):
    rng = np.random.default_rng(seed)
    pairs = [(vertex, (vertex + 1) % 7) for vertex in range(7)] + rng.integers(7, size=(5, 2)).tolist()
    edges = [(tail, head, int(rng.integers(0, 9)), int(rng.integers(3))) for tail, head in pairs]
    roads = nx.MultiDiGraph()
    roads.add_weighted_edges_from((tail, head, length) for tail, head, length, way in edges if way != 2)
    roads.add_weighted_edges_from((head, tail, length) for tail, head, length, way in edges if way != 1)
    trips = dict(nx.all_pairs_dijkstra_path_length(roads))
    forms = {
        "source,target,cost,reverse_cost": lambda length, way: [f"{length},{length}", f"{length},-2.5", f"-1,{length}"][
            way
        ],
        "u,v,length,oneway": lambda length, way: f"{length},{['no', 'yes', '-1'][way]}",
        "from,to,km,ONEWAY": lambda length, way: f"{length},{'BFT'[way]}",
    }
    for header, cells in forms.items():
        rows = [f"{tail},{head},{cells(length, way)}" for tail, head, length, way in [*edges, (0, 0, 1, 0)]]
        data = fields("\n".join([header, *rows]), unreachable=500, sites=file("name\n2\n5\n"))
        assert data["distances"] == [[trips[int(area)].get(site, 500) for site in (2, 5)] for area in data["agents"]]


def test_directions_that_are_not_stated(caplog):
    assert fields("source,target,cost,reverse_cost\na,b,1,1\nb,c,2,2\n")["space"] == "graph"
    listed = "from,to,minutes\na,b,5\nb,a,9\nb,c,2\nc,b,2\n"
    assert answered(listed, "One-way edges of a network")["distances"] == [[0, 5, 7], [9, 0, 2], [11, 2, 0]]
    assert fields(listed.replace("from,to", "source,target"))["space"] == "graph"
    assert "Each edge runs one way (columns={'oneway': 'all'})" in caplog.text
    ring = "source,target,oneway\na,b,T\nb,c,F\nc,a,F\n"
    assert answered(ring, "Those with T")["distances"][1] == [2, 0, 1]
    with pytest.raises(Unreachable, match="'b' to 'a'"):
        fields("source,target,oneway\na,b,yes\nb,c,no\n")


def test_transposed_tables(caplog):
    turned, upright = "{},n,s,e\nMill,1,2,3\nQuay,4,5,6\n", [[1, 4], [2, 5], [3, 6]]
    assert fields(turned.format(""), demand=file("area,pop\ne,3\nn,1\ns,2\n"))["distances"] == upright
    assert fields(turned.format("id"), kind="wide", sites=file("Mill\nQuay\n"))["distances"] == upright
    assert fields(turned.format("place"), columns={"target": 1})["distances"] == upright
    assert answered(turned.format("site"), "A row for each site", kind="wide")["distances"] == upright
    assert answered(turned.format("site"), "A row for each area", kind="wide")["agents"] == ["Mill", "Quay"]
    assert fields(turned.format("site") + "population,7,8,9\n", columns={"target": 1})["weights"] == [7, 8, 9]
    assert "has no effect" not in caplog.text
    assert fields(turned.format("school"), kind="wide")["agents"] == ["Mill", "Quay"]
    assert "A row for each site (columns={'target': 1})" in caplog.text
    with pytest.raises(InputError, match=r"column 3, row 3 \(Quay\): 'far' is not a number\.$"):
        fields(turned.format("site").replace("5", "far"), columns={"target": 1})


REGIONS = "NUTS_ID,x,y\nXX111,0,0\nXX112,4,0\n"
TSV = "freq,unit,sex,age,geo\\TIME_PERIOD\t2022 \t2023 \n" + "".join(
    f"A,NR,{sex},{age},{geo}\t{people - 1} e\t{people} p\n"
    for sex, age, scale in (("F", "TOTAL", 1), ("T", "Y_LT15", 2), ("T", "TOTAL", 10))
    for geo, people in (("XX111", 30 * scale), ("XX112", 50 * scale))
)
SDMX = "DATAFLOW,LAST UPDATE,freq,unit,sex,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n" + "".join(
    f"ESTAT:MADE_UP(1.0),01/02/24,A,NR,{sex},{geo},{year},{people // (1 + (sex == 'F')) - 2023 + year},{flag}\n"
    for sex in "FT"
    for geo, people, flag in (("XX111", 300, "p"), ("XX112", 500, ""))
    for year in (2022, 2023)
)
BROWSER = [
    ["Data extracted on 01/02/2024 10:00:00 from [ESTAT]"],
    ["Dataset:", "A made-up population"],
    ["Last updated:", "01/02/2024 23:00"],
    [],
    ["Time frequency", None, "Annual"],
    ["Unit of measure", None, "Number"],
    [],
    ["TIME", "TIME", "2022", None, "2023", None],
    ["GEO (Codes)", "GEO (Labels)"],
    ["XX111", "Northland", 299, "e", 300, "p"],
    ["XX112", "Southland", ":", None, 500, "p"],
    [],
    ["Special value"],
    [":", "not available"],
    ["Available flags:"],
    ["p", "provisional"],
]


@pytest.mark.parametrize("content", [TSV, SDMX, workbook(Data=BROWSER)], ids=["tsv", "sdmx", "workbook"])
def test_eurostat(content):
    assert answered(REGIONS, "2023", demand=file(content))["weights"] == [300, 500]


NOMIS = """
"XX102 - Made-up ages"
"Made up [downloaded on 1 May 2020]"
"Population :","All usual residents"
"Units      :","Persons"
"Date       :","2011"

"Area","mnemonic","All usual residents","","Age 0 to 4",""
"","","number","%","number","%"

"Northland","XX111",300,100.0,30,10.0
"Southland","XX112",500,100.0,25,5.0

"Column Total","",800,100.0,55,6.9

"Some records have been swapped, so that no one can be told from these figures."
"""


@pytest.mark.parametrize(
    "content",
    [
        NOMIS,
        "".join(line for line in SDMX.splitlines(keepends=True) if ",2022," not in line),
        "geo,people\nXX111,300\nXX112,500\nSource: a made-up office\n",
        "NUTS code,population\nXX111,300\nXX112,500\n\nFigures are rounded\n* Provisional, for now, at least\n",
        'GEO_ID,NAME,P1_001N\nGeography,Geographic Area Name, !!Total\nXX111,"N, Elm",300\nXX112,"S, Elm",500\n',
        "area,Population (%),Population,% aged 65+\nXX111,37.5,300,12\nXX112,62.5,500,20\n",
        "area,Percent of population over 65,Persons\nXX111,12,300\nXX112,20,500\n",
    ],
)
def test_downloads_load_as_they_come(content):
    assert fields(REGIONS, demand=file(content))["weights"] == [300, 500]


def test_a_percentage_from_eurostat_is_asked_about():
    for content in (TSV, SDMX, "unit,geo,OBS_VALUE\nNR,XX111,12\nNR,XX112,20\n"):
        with pytest.raises(Question, match=r"number of people.*\(%\)"):
            fields(REGIONS, demand=file(content.replace("NR,", "PC,")))


def test_a_breakdown_without_totals_is_added_up_on_request():
    content = "Regions Code,Regions,Sex (2 categories) Code,Sex (2 categories),Observation\n" + "".join(
        f"{area},{code},{sex},{people}\n"
        for area, people in (("XX111,North", 150), ("XX112,South", 250))
        for code, sex in ((1, "Female"), (2, "Male"))
    )
    assert answered(REGIONS, "All added up", demand=file(content))["weights"] == [300, 500]
    assert answered(REGIONS, "Female", demand=file(content))["weights"] == [150, 250]


def test_a_census_code_in_its_parts():
    demand = file("NAME,B01003_001E,state,county,tract\nB,500,6,75,10200\nA,300,6,75,10100\n")
    assert fields("GEOID,x,y\n06075010100,0,0\n06075010200,1,1\n", demand=demand)["weights"] == [300, 500]


@pytest.mark.parametrize(
    "content",
    [
        "North,2011,5\nSouth,2300,7\n",
        "name,x,y\nNorth,1,2\n\nSouth,3,4\n",
        "name,x,y\n\nNorth,1,2\n\nSouth,3,4\n\n",
        "Title\n\nNorth,2011,1950\nSouth,2300,7\n",
        "Title\n\nA subtitle\nname,x,y\nNorth,1,2\nSouth,3,4\n",
    ],
)
def test_data_is_not_taken_for_margins(content):
    assert fields(content)["labels"] == ["North", "South"]


@pytest.mark.parametrize("rows", ["North,unknown\nSouth,5\nEast,7\n", "South,5\nEast,7\nBrighton and Hove 027E,\n"])
def test_a_faulty_first_or_last_row_is_still_a_fault(rows):
    with pytest.raises(InputError, match="is not a number"):
        fields("name,x\n" + rows)


@pytest.mark.parametrize("heading", ["% over 65", "Population (%)", "Population (per km2)", "Proportion of residents"])
def test_a_share_is_not_a_number_of_people(heading):
    with pytest.raises(Question, match="number of people"):
        fields(REGIONS, demand=file(f"area,{heading}\nXX111,12\nXX112,20\n"))
    assert "weights" not in fields(f"name,x,y,{heading}\nn,0,0,12\ns,1,1,20\n")


def test_shares_of_the_whole_weigh_the_areas_and_say_so():
    for heading, shares in (("Population (%)", (40, 60)), ("population", (0.4, 0.6))):
        data = fields("name,x,y,{}\nn,0,0,{}\ns,1,1,{}\n".format(heading, *shares))
        assert data["weights"] == list(shares) and "are shares" in data["description"]


def test_a_first_row_without_routes_is_no_header():
    table = "area,Site A,Site B\n\nn,no route,no route\ns,1,2\ne,3,4\n"
    assert fields(table, unreachable=9)["agents"] == ["n", "s", "e"]


def test_the_header_row_can_be_named():
    content = "Made up; in 2020; by hand; 7\n1,2,3\nname,x,y\nn,1,2\ns,3,4\n"
    assert fields(content, header_row=3)["agents"] == [[1, 2], [3, 4]]
    for choices in ({"header_row": 9}, {"header_row": "3"}, {"header_row": 3, "header": False}):
        with pytest.raises(InputError, match="header_row"):
            fields(content, **choices)


def test_any_columns_can_be_used_or_not(run):  # noqa: F811
    table = "area,Site A,Site B,Site C,Beds\nn,1,2,3,4\ns,5,6,7,8\n"
    assert fields(table, columns={"unused": ["Site A", 3], "site": "Beds"})["sites"] == ["Site C", "Beds"]
    flags = shlex.join(["--column", "unused=Mill", "--column", "unused=Quay", "--header-row", "1", "--kind", "wide"])
    assert run("keep-existing-none", f"minutes.csv -k 1 {flags}")[0]["centers"] == ["Yard"]


def test_only_a_few_stray_rows_can_be_left_out():
    def offered(bad, good):
        with pytest.raises(Doubt) as refusal:
            fields("x,y,pop\n" + "1,2,3\n" * good + "1,2,\n" * bad)
        return list(refusal.value.answers)

    assert (offered(1, 3), offered(3, 7), offered(9, 191)) == (
        ["Leave out 1 row"],
        ["Leave out 3 rows"],
        ["Leave out 9 rows"],
    )
    assert offered(2, 1) == offered(4, 16) == offered(30, 170) == []


def test_statuses_and_counts(caplog):
    people, sites = "x,y\n0,0\n", "name,x,y,{}\nMill,1,1,{}\nQuay,2,2,{}\nYard,3,3,{}\n"
    for marks in (("existing", 2, 0, ""), ("open", 3, 0, 0), ("Status", "In use", "Potential", "closed")):
        assert fields(people, sites=file(sites.format(*marks)))["existing_labels"] == ["Mill"]
    assert "existing" not in fields(people, sites=file(sites.format("status", "required", "Phase 2", "Phase 2")))
    assert "columns={'existing': 'status=required'}" in caplog.text
    unknown = file(sites.format("status", "open", "Phase 2", "closed"))
    assert answered(people, "Those with open and Phase 2", sites=unknown)["existing_labels"] == ["Mill", "Quay"]
    assert answered(people, "Those with open", sites=unknown)["existing_labels"] == ["Mill"]
    with pytest.raises(InputError, match="has no 'opne'"):
        fields(people, sites=unknown.choosing(columns={"existing": "status=opne"}))


def test_names_come_before_codes_which_still_join():
    instance = case("unhelpful-names", "people.csv", sites="clinics.csv")
    assert load_centers(file("7003\n7004\n"), instance) == [[10, 50.02], [10, 50.03]]
    assert case("unhelpful-names", "pumps.csv").labels is None
    areas = "LSOA21CD,LSOA21NM,x,y\nE1,Elm 001A,0,0\nE2,Elm 001B,4,0\n"
    others = {"demand": file("code,pop,band\nE2,2,b\nE1,1,a\n"), "existing": file("E2\n")}
    data = fields(areas, groups=["band", file("ObjectId,code,imd\n1,E2,y\n2,E1,z\n")], **others)
    assert (data["labels"], data["weights"], data["existing"]) == (["Elm 001A", "Elm 001B"], [1, 2], [[4, 0]])
    assert data["groups"] == {"band": ["a", "b"], "imd": ["z", "y"]}


def test_not_used_lists_all_or_counts_the_rest(caplog):
    fields("x,y," + ",".join(f"age {age}" for age in range(25)) + "\n" + "1," * 26 + "1\n")
    assert "age 19 and 5 more." in caplog.text
