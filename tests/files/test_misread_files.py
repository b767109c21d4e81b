"""Files that could be misread in silence: closed facilities, densities, totals, margins of error and census codes."""

import json

import pytest

import fairclust
from fairclust.base import InputError
from fairclust.files.building.assembly import assemble
from fairclust.files.building.options import LoadOptions
from fairclust.files.sheets.questions import Suggestion
from fairclust.files.sheets.source import Source

AREAS = "name,lat,lon,population\nNorth,51.52,-0.10,1200\nSouth,51.46,-0.11,800\nEast,51.50,-0.02,500\n"
TRACTS = "GEOID,Mill,Quay\n06075010100,4,12\n06075010200,15,3\n06075010300,7,8\n"


def file(text, role="", **choices):
    return Source(f"{role or 'main'}.csv", text.encode(), role=role).choosing(**choices)


def facilities(heading, mill, quay, role="existing"):
    return file(f"name,{heading},lat,lon\nMill,{mill},51.51,-0.11\nQuay,{quay},51.47,-0.10\n", role)


def open_today(source):
    """The facilities' names, and the answers that the notes offer."""
    instance, _, files = assemble(file(AREAS), {source.role: source}, LoadOptions())
    offered = [way for note in files[-1].sheet.notes if isinstance(note, Suggestion) for way in note.answers.values()]
    return list(instance.existing_labels or []), offered


@pytest.mark.parametrize(
    "column",
    [
        ("FAC_STATUS", "OPEN", "CLOSED"),
        ("LICENSE_STATUS_DESCRIPTION", "ACTIVE", "INACTIVE"),
        ("EstablishmentStatus (name)", "Open", "Proposed to open"),
        ("is_active", "True", "False"),
        ("Closed", "No", "Yes"),
        ("is_closed", "", "1"),
    ],
)
def test_a_plain_status_is_read(column):
    source = facilities(*column)
    names, offered = open_today(source)
    assert names == ["Mill"]
    assert open_today(source.choosing(**offered[0]))[0] == ["Mill", "Quay"]


@pytest.mark.parametrize(
    ("column", "role", "before"),
    [
        (("Status Code", "A", "C"), "existing", ["Mill", "Quay"]),
        (("CloseDate", "", "31-08-2010"), "existing", ["Mill", "Quay"]),
        (("Waiting list", "Open", "Closed"), "existing", ["Mill", "Quay"]),
        (("status", "", "Closed"), "existing", []),
        (("Closed", "No", "Yes"), "sites", []),
    ],
)
def test_a_doubtful_status_has_a_working_way_out(column, role, before):
    source = facilities(*column, role)
    names, offered = open_today(source)
    assert names == before
    assert open_today(source.choosing(**offered[0]))[0] == ["Mill"]


def test_other_flags_are_no_status():
    assert open_today(facilities("Open on Sunday", "yes", "no")) == (["Mill", "Quay"], [])


@pytest.mark.parametrize("heading", ["POP_SQMI", "Population/km2", "pop_km2", "POP_CHG", "Population rank"])
def test_densities_changes_and_ranks_are_no_people(heading):
    text = f"name,lat,lon,{heading},P0010001\nN,51.5,-0.1,48,1000\nS,51.4,-0.2,32,2000\n"
    assert fairclust.load(file(text), k=1).n == 3000


def test_a_full_count_is_no_share():
    assert fairclust.load(file(AREAS.replace("population", "Population (100% count)")), k=1).n == 2500


def test_a_row_that_sums_the_others(caplog):
    with pytest.raises(InputError, match="row of totals"):
        fairclust.load(file(AREAS + "All areas,51.5,-0.08,2500\n"), k=1)
    assert fairclust.load(file(AREAS + "All Saints,51.5,-0.08,700\n"), k=1).n == 3200
    assert fairclust.load(file(AREAS + "London,51.5,-0.08,2500\n"), k=1).n == 5000
    assert "sum of all others" in caplog.text


def test_groups_are_by_the_estimate_and_not_its_margin():
    income = (
        "GEO_ID,NAME,B19013_001E,B19013_001M\nGeography,Geographic Area Name,Estimate!!Income,Margin of Error!!Income\n"
        '06075010100,Tract 101,"250,000+",***\n06075010200,Tract 102,61234,1200\n06075010300,Tract 103,"2,500-",***\n'
    )
    instance = fairclust.load(file(TRACTS, kind="wide"), k=1, groups=file(income, "groups"))
    assert list(instance.groups) == ["B19013_001E (Estimate!!Income)"]


@pytest.mark.parametrize("as_json", [False, True])
def test_the_parts_of_a_geoid_join_a_table(as_json):
    rows = [["NAME", "B01003_001E", "state", "county", "tract"]]
    rows += [[f"Tract {n}", f"{n}00", "06", "075", f"010{n}00"] for n in (3, 1, 2)]
    text = json.dumps(rows) if as_json else "\n".join(map(",".join, rows))
    assert fairclust.load(file(text), k=1, table=file(TRACTS, "table")).weights.tolist() == [100, 200, 300]


@pytest.mark.parametrize("heading", ["Centre", "Site", "Place"])
def test_pairs_under_a_heading_for_names_are_positions(heading):
    text = f'Ward,population,{heading}\nNorth,12,"51.52, -0.10"\nSouth,8,"51.46, -0.11"\n'
    instance = fairclust.load(file(text), k=1)
    assert instance.space.decode(instance.agents) == [[-0.10, 51.52], [-0.11, 51.46]]
    assert list(instance.labels) == ["North", "South"]


def test_pairs_still_join_a_table_as_names():
    demand = file('place,population\n"51.52, -0.10",12\n"51.46, -0.11",8\n')
    table = file('place,Mill,Quay\n"51.46, -0.11",1,2\n"51.52, -0.10",3,4\n', "table")
    assert fairclust.load(demand, k=1, table=table).weights.tolist() == [8, 12]


def test_n_beside_ft_closes_an_edge():
    with pytest.raises(InputError, match="pairs are missing"):
        fairclust.load(file("from,to,length,oneway\na,b,1,FT\nb,c,2,N\nc,a,4,TF\nc,b,5,N\n"), k=1)
    edges = "from,to,length,oneway\na,b,1,FT\nb,c,2,N\nc,a,4,\nb,a,1,FT\n"
    assert fairclust.solve(fairclust.load(file(edges), k=1), "p-median").centers == ["a"]


def test_a_routers_table_asks_for_the_file_of_sites():
    table = file(json.dumps({"code": "Ok", "durations": [[240, 720], [900, 180], [420, 480]]}), "table")
    with pytest.raises(InputError, match="as the file of sites"):
        fairclust.load(file(AREAS), k=1, table=table, existing=facilities("beds", 1, 2))


def test_a_status_is_not_taken_for_a_missing_name():
    existing = file("lat,lon,is_active\n51.51,-0.11,True\n51.47,-0.10,False\n", "existing")
    assert len(fairclust.load(file(AREAS), k=1, existing=existing).existing) == 1


TABLE = "area,Mill,Quay\nNorth,4,12\nSouth,15,3\n"
DEMAND = "area,population\nNorth,1200\nSouth,800\n"


@pytest.mark.parametrize(
    "text",
    [
        "name,is_active\nMill,yes\nQuay,no\n",
        "FACILITY_NAME,FAC_STATUS\nMill,open\nQuay,closed\n",
        "site,Closed\nMill,no\nQuay,yes\n",
        "name,address\nMill,High Street\n",
    ],
)
def test_a_header_above_words_alone(text):
    instance = fairclust.load(file(DEMAND), k=1, table=file(TABLE), existing=file(text))
    assert instance.to_dict()["existing"] == ["Mill"]


@pytest.mark.parametrize("text", ["Town,yes\nQuay,no\n", "Town,Clinic\nQuay,Clinic\n"])
def test_a_site_that_is_called_like_a_heading_is_kept(text):
    instance = fairclust.load(file(DEMAND), k=1, table=file(TABLE.replace("Mill", "Town")), sites=file(text))
    assert instance.site_positions == ["Town", "Quay"]


def test_a_first_row_that_joins_nothing_is_offered_as_the_header():
    text = "Klinik,Anschrift\nMill,High Street\nQuay,Dock Road\n"
    with pytest.raises(InputError) as error:
        fairclust.load(file(DEMAND), k=1, table=file(TABLE), sites=file(text))
    assert next(iter(error.value.answers.values())) == {"header": True}


def test_iso_durations_of_minutes_alone():
    instance = fairclust.load(file("area,Mill,Quay\nNorth,PT12M,PT1H5M\nSouth,PT3M,PT30S\n"), k=1, demand=file(DEMAND))
    assert instance.to_dict()["distances"] == [[12, 65], [3, 0.5]]


def test_columns_in_two_units_are_asked_about():
    table = file("area,Mill_km,Mill_min,Quay_km,Quay_min\nNorth,1,4,5,12\nSouth,6,15,1,3\n")
    with pytest.raises(InputError, match="in km and min") as error:
        fairclust.load(file(DEMAND), k=1, table=table)
    instance = fairclust.load(file(DEMAND), k=1, table=table.choosing(**error.value.answers["Those in min"]))
    assert instance.to_dict()["distances"] == [[4, 12], [15, 3]] and instance.distance_unit == "min"
    every = table.choosing(**error.value.answers["All of them, as they are"])
    assert len(fairclust.load(file(DEMAND), k=1, table=every).sites) == 4


def test_people_in_thousands_are_pointed_out():
    assert "thousands" in fairclust.load(file("name,x,y,Population (000s)\nA,0,0,15\nB,1,1,22\n"), k=1).description


def test_a_row_of_totals_in_the_middle():
    with pytest.raises(InputError, match=r"row 3.*row of totals"):
        fairclust.load(file("name,x,y,population\nA,0,0,15\nTotal,0,0,47\nB,1,1,22\nC,2,1,10\n"), k=1)


def test_n_beside_f_and_b_closes_an_edge_as_it_does_a_road():
    edges = "from,to,length,oneway\na,b,1,N\na,c,2,B\nc,b,2,B\nb,d,1,F\nd,a,9,B\n"
    assert fairclust.serve(fairclust.load(file(edges), k=1), ["b"]).distances[0] == 4
