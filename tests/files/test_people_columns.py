"""Populations, groups by counts and scenarios of demand, from further columns of people."""

import csv
import json
import shlex
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from test_combining import ROADS
from test_files import feature
from test_reading_rules import collection
from test_site_columns import TABLE, file

from fairclust import InputError, Population, audit, load, solve
from fairclust.cli import main
from fairclust.model.splitting import area_names
from fairclust.planning.document import Document

TOWN = Path(__file__).parents[2] / "examples" / "town"
AREAS = "area,population,no_car,young,old,population_2040\nNorth,120,30,20,50,200\nSouth,80,60,10,0,40\n"
BUS = "area,Yard,Quay,Mill\nSouth,70,30,150\nNorth,90,120,40\n"
ON_FOOT = "area,lon,lat,population,no_car\nNorth,0,0.02,120,30\nSouth,0,0,80,60\n"


def read(areas=AREAS, table=TABLE, **more):
    return load(file("areas", areas), 1, table=file("car", table), **more)


def people(instance, weights=None):
    names = instance.agent_names(np.arange(len(instance.agents)))
    return dict(zip(names, instance.weights.tolist() if weights is None else weights, strict=True))


def by_bus(text=BUS, **choices):
    return {"Car": None, "No car": Population("no_car", table=file("bus", text, **choices))}


def test_each_row_has_the_people_and_trips_of_its_files(tmp_path, monkeypatch):
    monkeypatch.chdir(TOWN)
    flags = "--populations Car=with_car --populations 'No car=no_car' --population-table 'No car=bus.csv'"
    flags += " --column 'No car table:length=minutes' --sites sites.csv --table car.csv"
    assert main([*shlex.split(f"solve areas.csv -k 4 {flags} --save"), str(tmp_path / "town.json")]) == 0
    saved = json.loads((tmp_path / "town.json").read_text())

    def rows(name):
        return csv.DictReader((TOWN / name).read_text(encoding="utf-8").splitlines())

    for name, column, table in (("Car", "with_car", "car.csv"), ("No car", "no_car", "bus.csv")):
        for area in rows("areas.csv"):
            at = saved["agents"].index(f"{area['area']} ({name})")
            trips = {row["site"]: float(row["minutes"]) for row in rows(table) if row["area"] == area["area"]}
            assert dict(zip(saved["sites"], saved["distances"][at], strict=True)) == trips
            assert (saved["weights"][at], saved["groups"]["Population"][at]) == (int(area[column]), name)
            assert saved["layout"]["agents"][at] == [float(area["lon"]), float(area["lat"])]
    assert len(saved["agents"]) == 20 and saved["costs"][2] == 1_400_000 and len(saved["existing"]) == 2
    assert "The trips of No car are from bus.csv" in saved["description"]
    assert main([*shlex.split(f"solve areas.csv -k 4 {flags} --export bus.csv")]) == 2


@pytest.mark.parametrize(
    ("heading", "cells", "choices"),
    [
        ("no_car", (30, 60), {}),
        ("no_car", ("25%", "75 %"), {}),
        ("no_car", (0.25, 0.75), {}),
        ("no_car", (25, 75), {"parts_in": "percent"}),
        ("pct_no_car", (25, 75), {}),
        ("no car (%)", (0.25, 0.75), {"parts_in": "fractions"}),
        ("no_car_share", (0.251, 0.749), {}),
    ],
)
def test_counts_or_shares_with_the_rest(heading, cells, choices):
    areas = f"area,population,{heading}\nNorth,120,{cells[0]}\nSouth,80,{cells[1]}\n"
    instance = read(areas, populations={"Car": None, "No car": Population(heading, file("bus", BUS))}, **choices)
    assert people(instance) == {"North (Car)": 90, "South (Car)": 20, "North (No car)": 30, "South (No car)": 60}
    assert instance.to_dict()["distances"] == [[4, 12, 9], [15, 3, 7], [40, 120, 90], [150, 30, 70]]


@pytest.mark.parametrize(
    ("areas", "message"),
    [
        ("area,population,no_car\nNorth,120,30\nSouth,80,81\n", r"row 3, column 3 \(no_car\): '81' is more than"),
        ("area,population,no_car\nNorth,120,\nSouth,80,8\n", "row 2, column 3 .* a blank is no number of people"),
        ("area,population,no_car\nNorth,120,-3\nSouth,80,8\n", "row 2, column 3 .* is negative"),
        ("area,population,no_car\nNorth,120,few\nSouth,80,8\n", "row 2, column 3 .* is not a number"),
        ("area,population,no_car\nNorth,120,130%\nSouth,80,8%\n", "row 2, column 3 .* more than all"),
        ("area,population,no_car\nNorth,120,12.5\nSouth,80,8\n", "What are the figures in no_car.*parts_in='percent'"),
        ("area,population,no_car\nNorth,120,0\nSouth,80,0\n", "No car has no people"),
        ("area,no_car\nNorth,30\nSouth,60\n", "For Car to be the rest"),
        ("area,population,nocars\nNorth,120,30\nSouth,80,8\n", "no column 'no_car' in areas.csv"),
    ],
)
def test_counts_that_cannot_be_right(areas, message):
    with pytest.raises(InputError, match=message):
        read(areas, populations=by_bus())


@pytest.mark.parametrize(
    ("populations", "message"),
    [
        ({"No car": "no_car"}, "at least two"),
        ({"Car": None, "No car": None}, "Only one population can be the rest"),
        ({"Car": "no_car", "No car": "no_car"}, "given twice"),
        ({"Car": None, "No car": Population("no_car", travel="walk")}, "you need `roads`"),
        ({"Car": None, "No car": Population("no_car", "bus.csv", "walk")}, "both a travel table and"),
        (by_bus("area,Yard,Quay\nSouth,70,30\nNorth,90,120\n"), "No car lacks Mill"),
        (by_bus(BUS.replace("70", "")), "bus.csv: 1 pair is missing"),
        (by_bus(BUS.replace("South", "Sud")), "is not in bus.csv"),
    ],
)
def test_populations_that_cannot_be_read(populations, message):
    with pytest.raises(InputError, match=message):
        read(populations=populations)


def test_those_in_no_population_are_left_out_and_counted():
    instance = read(populations={"Young": "young", "Old": "old"})
    assert people(instance) == {"North (Young)": 20, "North (Old)": 50, "South (Young)": 10}
    assert "Left out 120 of the areas' 200 people, who are in no population" in instance.description


def test_tables_in_different_units():
    long = "area,site,minutes\nNorth,Mill,4\nNorth,Quay,9\nSouth,Mill,8\nSouth,Quay,1\n"
    stated, silent = by_bus(long.replace("minutes", "hours")), by_bus(long.replace("minutes", "time"))
    assert read(table=long, populations=stated).to_dict()["distances"][2] == [240, 540]
    with pytest.raises(InputError, match=r"bus\.csv: The trips of Car are in min\. What are those of No car in"):
        read(table=long, populations=silent)
    converted = read(table=long, populations=silent, unit="h")
    assert (converted.unit, converted.to_dict()["distances"][2]) == ("min", [240, 540])
    with pytest.raises(InputError, match="in min, and those of No car in km"):
        read(table=long, populations=by_bus(long.replace("minutes", "km")))


def test_the_table_may_be_the_main_file_or_be_missing(caplog):
    expected = read(populations=by_bus()).to_dict()["distances"]
    assert (
        load(file("car", TABLE), 1, demand=file("areas", AREAS), populations=by_bus()).to_dict()["distances"]
        == expected
    )
    own = by_bus() | {"Car": Population(table=file("car", TABLE))}
    assert load(file("areas", AREAS), 1, populations=own).to_dict()["distances"] == expected
    assert "no effect" not in caplog.text
    assert read(populations=own).to_dict()["distances"] == expected and "table has no effect" in caplog.text


def test_two_ways_of_travelling_on_the_same_roads(caplog):
    sites = file("sites", "site,lon,lat,cost\nMill,0,0.02,5\nQuay,0.02,0,7\n")

    def routed(**more):
        return load(file("areas", ON_FOOT), 1, sites=sites, roads=ROADS, **more).to_dict()

    both = routed(populations={"Car": None, "No car": Population("no_car", travel="walk")}, traffic=1.5)
    assert both["distances"] == routed(traffic=1.5)["distances"] + routed(travel="walk")["distances"]
    assert both["weights"] == [90, 20, 30, 60] and both["costs"] == [5, 7]
    assert (
        "No car: Trips are minutes on foot" in both["description"] and both["population_trips"]["Car"]["traffic"] == 1.5
    )
    mixed = routed(populations=by_bus("area,Quay,Mill\nSouth,3,15\nNorth,12,4\n"), unit="min")
    assert mixed["distances"] == [*routed()["distances"], [4, 12], [15, 3]] and "roads" in mixed["layout"]
    assert "no effect" not in caplog.text


def test_scenarios_stay_with_their_rows_when_areas_are_left_out_split_and_combined():
    areas = AREAS.replace("North", "West,10,5,1,1,70\nNew,0,0,0,0,1000\nNorth")
    car, bus = TABLE + "West,1,1,1\nNew,2,2,2\n", BUS + "New,3,3,3\n"
    more = {"demand_scenarios": {"2040": "population_2040"}, "common_areas": True}
    plain = read(areas, bus, **more)
    assert people(plain, plain.extras["planning_demands"]["others"]["2040"]) == {"South": 40, "North": 200, "New": 1000}
    document = Document.opened(read(areas, car, populations=by_bus(bus), **more))
    grown = people(document.with_demand("2040").instance)
    assert [grown[f"{area} (No car)"] for area in ("North", "South")] == [50, 30] and "West (Car)" not in grown
    assert grown["New (Car)"] + grown["New (No car)"] == 1000 and sum(grown.values()) == 1240
    assert document.instance.n == 200 and document.demands.is_todays
    said = document.instance.description
    assert "1 row without trips for every population, with 10 of 210 people" in said and "1,310" not in said


def test_a_forecast_is_no_candidate_for_todays_people():
    areas = "area,pop_2020,pop_2040\nNorth,120,200\nSouth,80,40\n"
    assert read(areas, demand_scenarios="pop_2040").n == 200 and "planning_demands" not in read().extras
    with pytest.raises(InputError, match="today's demand needs"):
        read("area,pop_2040\nNorth,200\nSouth,40\n", demand_scenarios="pop_2040")
    with pytest.raises(InputError, match=r"row 3, column 3 .* a blank"):
        read(areas.replace(",40", ","), demand_scenarios="pop_2040")


def test_groups_by_counts_state_what_is_left_over():
    instance = read(group_counts={"Age": {"Under 18": "young", "Over 65": "old"}})
    expected = {"North (Under 18)": 20, "North (Over 65)": 50, "North (Others)": 50}
    assert people(instance) == expected | {"South (Under 18)": 10, "South (Others)": 70}
    assert "“Others” are the 120 people beyond young and old" in instance.description
    census = file("census", "area,young,old\nSouth,10,(X)\nElsewhere,x,1\n")
    instance = read("area,population\nNorth,120\nSouth,80\n", groups=census, group_counts={"Age": ["young", "old"]})
    assert people(instance) == {"North (Not given)": 120, "South (young)": 10, "South (Not given)": 70}
    with pytest.raises(InputError, match=r"row 2, column 5 \(old\).*North has 120 people in population, and 121 in"):
        read(AREAS.replace(",50,", ",101,"), group_counts={"Age": ["young", "old"]})


def test_rounded_shares_and_a_missing_total():
    areas = "area,population,a_pct,b_pct,c_pct\nNorth,3000,33.4,33.3,33.4\nSouth,3000,33.3,33.3,33.3\n"
    instance = read(areas, group_counts={"Kind": ["a_pct", "b_pct", "c_pct"]})
    assert instance.weights.tolist() == [1001, 998, 1001, 1000, 1000, 1000]
    assert read("area,young,old\nNorth,1,2\nSouth,3,4\n", group_counts={"Age": ["young", "old"]}).n == 10
    with pytest.raises(InputError, match="Which column is the number of people"):
        read("area,young,old,everybody\nNorth,1,2,9\nSouth,3,4,9\n", group_counts={"Age": ["young", "old"]})
    shapes = [{"type": "Point", "coordinates": [8, 47]}, None, {"type": "Point", "coordinates": [9, 47]}]
    layer = file("areas", collection(*(feature(shape, young=2, old=3) for shape in shapes)))
    assert load(layer, 1, group_counts={"Age": ["young", "old"]}).n == 10


@pytest.mark.parametrize("seed", range(12))
def test_splitting_changes_no_verdict_and_no_total(seed):
    rng, names = np.random.default_rng(seed), list("ABCDEF")
    totals = rng.integers(0, 40, 6) + (rng.random(6).round(2) if seed % 4 == 3 else 0)
    young, old, poor = (rng.integers(0, totals // share + 1) for share in (2, 2, 1))
    rows = zip(names, *rng.integers(0, 30, (2, 6)), totals, young, old, poor, rng.integers(0, 101, 6), strict=True)
    areas = file(
        "areas",
        "area,x,y,population,young,old,poor,pct_ill\n" + "".join(",".join(map(str, row)) + "\n" for row in rows),
    )
    edges = "from,to,length\n" + "".join(
        f"{a},{b},{rng.integers(1, 9)}\n" for a, b in zip(names, "BCDEFA", strict=True)
    )
    table = "area,P,Q,R\n" + "".join(f"{name},{','.join(map(str, rng.integers(1, 30, 3)))}\n" for name in names)
    more = [{"sites": "agents"}, {"table": file("edges", edges)}, {"table": file("table", table)}][seed % 3]
    whole = load(areas, 2, **more)
    split = load(areas, 2, group_counts={"Age": ["young", "old"], "Means": "poor", "Health": "pct_ill"}, **more)
    assert split.divisible == whole.divisible and split.n == approx(whole.n, rel=1e-14)
    plan = solve(whole, "p-median").centers
    assert audit(split, plan).least_beta == approx(audit(whole, plan).least_beta)
    assert split.site_names(split.sites) == whole.site_names(whole.sites)
    found = Counter()
    for row, area in enumerate(area_names(split, np.arange(len(split.agents)))):
        for group in ("all", *(groups[row] for groups in split.groups.values())):
            found[area, group] += split.weights[row]
    for group, counts in {"all": totals, "young": young, "old": old, "poor": poor}.items():
        assert [found[name, group] for name in names] == approx(counts.tolist())


@pytest.mark.parametrize(
    "keywords",
    [
        {"populations": {"Car": "with_cars", "No car": "nocar"}},
        {"group_counts": {"Car": ["with_cars"]}},
        {"demand_scenarios": "with_cars"},
    ],
)
def test_a_mistyped_heading_is_named_in_place_of_a_question_about_the_people(keywords):
    with pytest.raises(InputError, match=r"no column 'with_cars' in areas\.csv\. The columns are: area, with_car"):
        read("area,with_car,no_car\nNorth,90,30\nSouth,30,50\n", **keywords)
