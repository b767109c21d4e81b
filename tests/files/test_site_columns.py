"""Costs and capacities as columns of the files of sites and of today's facilities."""

import json
import math

import pytest
from test_files import feature, workbook
from test_reading_rules import collection
from test_roads import extract

from fairclust import InputError, Source, audit, load
from fairclust.cli import main

AREAS = "area,x,y,population\nNorth,0,9,120\nSouth,0,0,80\n"
TABLE = "area,Mill,Quay,Yard\nNorth,4,12,9\nSouth,15,3,7\n"
PLACES = ["Mill,1,8", "Quay,1,1", "Yard,5,5"]


def file(name, text, **choices):
    return Source(f"{name}.csv", text if isinstance(text, bytes) else text.encode(), **choices)


def sites(heading, cells, delimiter=",", **choices):
    rows = [
        ["site", "x", "y", heading],
        *([*place.split(","), f'"{cell}"'] for place, cell in zip(PLACES, cells, strict=True)),
    ]
    return file("sites", "".join(delimiter.join(row) + "\n" for row in rows), **choices)


def fields(areas=AREAS, **more):
    return load(file("areas", areas), 1, **more).to_dict()


@pytest.mark.parametrize(
    ("cells", "delimiter", "costs", "currency"),
    [
        (["£1,200,000", "£950", "£0"], ",", [1_200_000, 950, 0], "£"),
        (["1.200.000 €", "950,50 €", "12.000 €"], ";", [1_200_000, 950.5, 12_000], "€"),
        (["€1.200", "€950", "€12.000"], ",", [1200, 950, 12_000], "€"),
        (["$1.25m", "$450k", "USD 1,100"], ",", [1_250_000, 450_000, 1100], "$"),
        (["1,5 Mio. €", "0,25 Mio. €", "EUR 7"], ";", [1_500_000, 250_000, 7], "€"),
        (["CHF 80'000.-", "CHF 1'200'000", "CHF 5"], ";", [80_000, 1_200_000, 5], "CHF"),
        (["₹12,50,000", "₹900", "₹1,000"], ",", [1_250_000, 900, 1000], "₹"),
        (["1,200", "950", "12,000"], ",", [1200, 950, 12_000], None),
        (["1.200", "950", "12.000"], ";", [1200, 950, 12_000], None),
        (["1 200 000", "1.5e3", "0.5"], ",", [1_200_000, 1500, 0.5], None),
    ],
)
def test_money_as_people_write_it(cells, delimiter, costs, currency):
    read = fields(sites=sites("cost", cells, delimiter))
    assert (read["costs"], read.get("currency")) == (costs, currency)
    assert read["sites"] == [[1, 8], [1, 1], [5, 5]] and read["site_labels"] == ["Mill", "Quay", "Yard"]


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        *((heading, "costs") for heading in ("Cost", "build_cost", "CAPEX", "Price (EUR)", "Baukosten", "FixedCost")),
        *((heading, "capacities") for heading in ("Capacity", "Capacity (people)", "max_patients", "Kapazität")),
        *((heading, None) for heading in ("cost_per_km", "travel cost", "cost centre", "capacity used", "beds")),
        ("capacity (beds)", None),
    ],
)
def test_headings(heading, field):
    read = fields(sites=sites(heading, [300, 200, 100]))
    assert {key: read[key] for key in ("costs", "capacities") if key in read} == (
        {field: [300, 200, 100]} if field else {}
    )


def test_every_kind_of_instance_gets_them_at_the_right_site():
    rows = [["site", "cost", "capacity"], ["Yard", 30, 300], ["mill", 10, 100], ["Quay", 20, 200]]
    listed = file("sites", "".join(",".join(map(str, row)) + "\n" for row in rows))
    edges = file("edges", "from,to,length\nNorth,Mill,1\nMill,Yard,2\nYard,Quay,1\nQuay,South,3\n")
    one_way = file("edges", "from,to,cost,reverse_cost\nNorth,Mill,1,2\nMill,Yard,2,2\nYard,Quay,1,1\nQuay,South,3,3\n")
    spots = {"Yard": 0.01, "Mill": 0.0, "Quay": 0.02}
    layer = collection(
        *(
            feature({"type": "Point", "coordinates": [x, 0]}, name=name, cost=row[1], capacity=row[2])
            for (name, x), row in zip(spots.items(), rows[1:], strict=True)
        )
    )
    on_globe = file("areas", "area,lon,lat,population\nNorth,0,0.001,120\nSouth,0.02,0.001,80\n")
    roads = extract({1: (0, 0), 2: (0.02, 0)}, [([1, 2], {"highway": "residential"})])
    saved = Source("saved.json", json.dumps(fields(table=file("table", TABLE))).encode())
    for instance in (
        load(file("areas", AREAS), 1, table=file("table", TABLE), sites=listed),
        load(file("areas", AREAS), 1, table=file("table", TABLE), sites=file("sites", workbook(Sites=rows))),
        load(file("areas", AREAS), 1, table=edges, sites=listed),
        load(file("areas", AREAS), 1, table=one_way, sites=listed),
        load(on_globe, 1, sites=file("sites", layer)),
        load(on_globe, 1, sites=file("sites", layer), roads=roads),
        load(saved, sites=listed),
    ):
        at = instance.listed_sites
        found = zip(instance.site_names(at), instance.costs_at(at), instance.capacities_at(at), strict=True)
        assert sorted(found) == [("Mill", 10, 100), ("Quay", 20, 200), ("Yard", 30, 300)]


@pytest.mark.parametrize(
    ("role", "cell", "problem"),
    [
        ("cost", "-5", "the cost '-5' is negative"),
        ("cost", "(£5)", "the cost '(£5)' is negative"),
        ("cost", "ask Jo", "'ask Jo' is not a number"),
        ("cost", "$5", "'$5' is not in £"),
        ("capacity", "-1", "the capacity '-1' is negative"),
        ("capacity", "large", "'large' is not a number"),
    ],
)
def test_a_fault_is_a_note_unless_the_column_was_chosen(role, cell, problem, caplog):
    cells = ["£300", cell, "£100"] if role == "cost" else [300, cell, 100]
    read = fields(sites=sites(role, cells))
    assert f"row 3, column 4 ({role}): {problem}" in caplog.text
    # The other costs are kept, but no site is left without a limit by mistake.
    assert (read.get("costs"), read.get("capacities")) == ([300, None, 100] if role == "cost" else None, None)
    assert len(read["sites"]) == 3
    with pytest.raises(InputError, match=r"row 3, column 4") as error:
        fields(sites=sites(role, cells, columns={role: role}))
    assert problem in str(error.value) and "Leave out" not in str(error.value)


def test_blanks_say_what_they_mean(caplog):
    assert fields(sites=sites("cost", [5, "", "TBC"]))["costs"] == [5, None, None]
    assert "The cost is not known for 2 sites: Quay (row 3), Yard (row 4)." in caplog.text
    instance = load(file("areas", AREAS), 1, sites=sites("capacity", [500, "", 0]))
    assert instance.capacities.tolist() == [500, math.inf, 0]
    assert "There is no capacity, and so no limit, at 1 site: Quay (row 3)." in instance.description


def test_what_is_in_doubt_is_not_guessed_and_asks_no_question(caplog):
    two = "site,x,y,build_cost,running_cost\nMill,1,8,5,1\nQuay,1,1,6,2\n"
    assert "costs" not in fields(sites=file("sites", two)) and "Several columns could be the cost" in caplog.text
    assert fields(sites=file("sites", two, columns={"cost": "running_cost"}))["costs"] == [1, 2]
    assert "costs" not in fields(sites=sites("cost", ["1.200", 950, 3])) and "which number is 1.200" in caplog.text
    assert fields(sites=sites("cost", ["1.200", 950, 3], decimal=","))["costs"] == [1200, 950, 3]
    assert "costs" not in fields(sites=sites("cost", [1, 2, 3], columns={"cost": ""}))
    assert "costs" not in fields(sites=sites("cost", [1, 2, 3], columns={"unused": "cost"}))


def test_a_scale_in_the_heading_is_left_to_the_budget(caplog):
    read = fields(sites=sites("Cost (£m)", [1.5, 2, 0.25]))
    assert read["costs"] == [1.5, 2, 0.25] and "currency" not in read and "on that scale too" in read["description"]
    assert fields(sites=sites("Cost (£m)", [1.5, "2m", 3]))["costs"] == [1.5, None, 3]


def test_misplaced_values_are_named_and_not_used(caplog):
    with_costs = "area,x,y,population,cost\nNorth,0,9,120,5\nSouth,0,0,80,6\n"
    assert fields(with_costs, sites="agents").keys().isdisjoint({"costs"})
    assert "From row 2, column 5 (cost) on, the figures are not used. Sites' costs belong in" in caplog.text
    with pytest.raises(InputError, match="cannot give the costs, as this is no file of sites"):
        fields(with_costs, columns={"cost": "cost"})
    caplog.clear()
    assert fields(with_costs, sites=file("areas", with_costs))["costs"] == [5, 6] and "belong" not in caplog.text

    long = "area,site,cost\nNorth,Mill,4\nNorth,Quay,9\nSouth,Mill,%s\nSouth,Quay,%s\n"
    read = fields(table=file("table", long % (8, 1)))
    assert read["distances"] == [[4, 9], [8, 1]] and "costs" not in read
    assert "row 2, column 3 (cost) on, the figures are read as the lengths of trips." in caplog.text
    fields(table=file("table", long % (4, 9)))
    assert "each site has the same one from every area" in caplog.text
    load(file("table", TABLE.replace("area", "ward") + "Capacity,50,60,70\n", kind="wide"), 1)
    assert "row 4, column 1 (ward), 'Capacity' is read as an area" in caplog.text


def test_todays_facilities_bring_their_capacities(caplog):
    today = file("today", "site,capacity,status\nYard,1,closed\nQuay,250,open\n")
    read = fields(
        table=file("table", TABLE), sites=file("sites", "site,capacity\nMill,100\nYard,300\n"), existing=today
    )
    assert (read["sites"], read["capacities"]) == (["Mill", "Quay", "Yard"], [100, 250, 300])
    read = fields(table=file("table", TABLE), sites=sites("capacity", [100, 200, 300]), existing=today)
    assert read["capacities"] == [100, 250, 300] and "counts where sites.csv has another: row 3" in caplog.text


def test_a_heading_alone_never_adds_a_site(caplog):
    text, listed = "name,x,y,capacity\nOld,0,5,150\n", sites("capacity", [100, 200, 300])
    plain = load(file("areas", AREAS), 1, sites=listed, existing=file("today", "name,x,y\nOld,0,5\n"))
    read = load(file("areas", AREAS), 1, sites=listed, existing=file("today", text))
    assert read.sites.tolist() == plain.sites.tolist() and "these facilities have none: Old" in caplog.text
    assert audit(read, [[5, 5]]).least_beta == audit(plain, [[5, 5]]).least_beta
    asked = load(file("areas", AREAS), 1, sites=listed, existing=file("today", text, columns={"capacity": 4}))
    assert asked.capacities_at(asked.existing).tolist() == [150] and asked.site_names(asked.sites)[-1] == "Old"
    assert (
        load(file("areas", AREAS), 1, existing=file("today", text)).anywhere and "need a list of sites" in caplog.text
    )


def test_the_flag_points_at_a_column(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "areas.csv").write_text(AREAS)
    (tmp_path / "sites.csv").write_bytes(sites("outlay", ["£3,000", "£2,000", "£1,000"]).data)
    command = "solve areas.csv -k 1 --sites sites.csv --column sites:cost=outlay --save plan.json"
    assert main(command.split()) == 0
    assert "costs in £ of 1,000 to 3,000 (from outlay)" in capfd.readouterr().err
    assert load("plan.json").costs.tolist() == [3000, 2000, 1000]
