"""One instance from several populations."""

import itertools
import json
import math

import numpy as np
import pytest
from pytest import approx
from test_roads import extract, places

from fairclust import InputError, Instance, audit, combine, convert, load, rename, serve, solve
from fairclust.files.building.on_roads import with_new_site
from fairclust.files.tables import credit_of
from fairclust.model.combining import POPULATION
from fairclust.model.populations import trips_by_population
from fairclust.model.splitting import area_names

CAR = {"space": "matrix", "k": 2, "agents": ["Docks", "Hill"], "sites": ["A", "B", "C"], "unit": "min"}
CAR |= {"distances": [[1, 2, 3], [6, 5, 4]], "weights": [30, 40]}
BUS = CAR | {"agents": ["Hill", "Docks"], "sites": ["C", "A", "B"], "distances": [[20, 50, 30], [25, 5, 15]]}
BUS |= {"weights": [5, 20]}
ROADS = extract(
    {1: (0, 0), 2: (0.02, 0), 3: (0.02, 0.02), 4: (0, 0.02)},
    [([1, 2, 3, 4], {"highway": "residential", "name": "Long Road"}), ([4, 1], {"highway": "footway"})],
)


def both(car=None, bus=None, **more):
    return combine(
        {"Car": Instance.from_dict(CAR | (car or {})), "No car": Instance.from_dict(BUS | (bus or {}))}, **more
    )


def on_roads(travel):
    spots = places([(0, 0), (0, 0.02), (0.02, 0.01)], prefix="Ward ")
    return load(spots, 1, sites=places([(0, 0.02), (0.02, 0)], prefix="Hall "), roads=ROADS, travel=travel)


def test_sites_are_matched_by_name_and_all_else_is_kept():
    car = {"existing": ["B"], "keep": ["B"], "costs": [1, 2, None], "groups": {"Income": ["Low", "High"]}}
    car |= {"layout": {"agents": [[0, 0], [5, 5]], "sites": [[1, 0], [2, 2], [4, 5]]}, "currency": "£"}
    bus = {"existing": ["B"], "ruled_out": ["A"], "costs": [3, 1, None], "capacities": [70, 50, None]}
    bus |= {"unit": "seconds", "distances": (np.array(BUS["distances"]) * 60).tolist()}
    fields = both(car, bus).to_dict()
    assert Instance.from_dict(json.loads(json.dumps(fields))).to_dict() == fields
    del fields["population_trips"]
    assert fields == {
        **{"version": 3, "space": "matrix", "k": 2, "unit": "min", "sites": ["A", "B", "C"], "currency": "£"},
        "agents": ["Docks (Car)", "Hill (Car)", "Hill (No car)", "Docks (No car)"],
        "weights": [30, 40, 5, 20],
        "distances": [[1, 2, 3], [6, 5, 4], [50, 30, 20], [5, 15, 25]],
        "groups": {POPULATION: ["Car", "Car", "No car", "No car"], "Income": ["Low", "High", None, None]},
        **{"existing": ["B"], "keep": ["B"], "ruled_out": ["A"], "costs": [1, 2, 3], "capacities": [50, None, 70]},
        "layout": {"agents": [[0, 0], [5, 5], [5, 5], [0, 0]], "sites": [[1, 0], [2, 2], [4, 5]]},
    }


@pytest.mark.parametrize("seed", range(8))
def test_the_verdict_is_that_of_everyone_with_their_own_trips(seed):
    rng = np.random.default_rng(seed)
    spots, k = rng.integers(0, 50, (4, 2)).tolist(), 2
    measures = {"euclidean": math.dist, "manhattan": lambda a, b: abs(a[0] - b[0]) + abs(a[1] - b[1])}
    parts, trips = {}, []
    for metric, measure in measures.items():
        homes, weights, order = (rng.random((3, 2)) * 50).tolist(), rng.integers(1, 3, 3), rng.permutation(4)
        listed = {"sites": [spots[at] for at in order], "site_labels": ["ABCD"[at] for at in order]}
        parts[metric] = Instance.from_dict(
            {"space": "points", "k": k, "agents": homes, "weights": weights, "metric": metric} | listed
        )
        trips += [
            [measure(home, spot) for spot in spots]
            for home, people in zip(homes, weights, strict=True)
            for _ in range(people)
        ]
    groups = list(itertools.combinations(trips, math.ceil(len(trips) / k)))
    ratios = (
        sum(min(one[:2]) for one in group) / sum(one[site] for one in group) for group in groups for site in (2, 3)
    )
    assert audit(combine(parts), ["A", "B"]).least_beta == approx(max(1, *ratios))


def test_a_facility_off_the_sites_can_be_kept_and_is_still_no_site():
    fields = {
        "space": "points",
        "k": 2,
        "agents": [[0, 0], [9, 0]],
        "sites": [[1, 0], [8, 0]],
        "site_labels": ["A", "B"],
    }
    part = Instance.from_dict(fields | {"existing": [[0, 1]], "keep": [[0, 1]], "existing_labels": ["Old"]})
    combined = combine({"Young": part, "Old": part})
    assert combined.site_names(combined.sites) == ["A", "B"] and combined.agent_names([0]) == ["Area 1 (Young)"]
    assert sorted(solve(combined, "p-median").centers) == ["B", "Old"]


@pytest.mark.parametrize(
    ("car", "bus", "message"),
    [
        ({}, {"sites": ["C", "A", "D"]}, "No car lacks B, and Car lacks D"),
        ({}, {"k": 1}, "disagree on k: Car has 2, and No car has 1"),
        ({"existing": ["A"]}, {"existing": ["A", "C"]}, "today's facilities: Car has A, and No car has A and C"),
        ({"costs": [1, 2, 3]}, {"costs": [1, 2, 3]}, "the cost of A: Car has 1, and No car has 2"),
        ({"currency": "£"}, {"currency": "€"}, "the currency"),
        ({}, {"unit": "km"}, "in min, and those of No car in km"),
        ({}, {"unit": ""}, "No car in no stated unit"),
        ({"groups": {POPULATION: ["a", "b"]}}, {}, "Combine all populations at once"),
        ({"planning_demands": {"in_force": "Today's demand", "others": {"2040": [1, 2]}}}, {}, "scenarios of demand"),
        (
            {"layout": {"geographic": True, "sites": [[0, 0], [1, 0], [2, 0]]}},
            {"layout": {"geographic": True, "sites": [[2, 0], [0, 0.001], [1, 1]]}},
            "same name in different places: B.",
        ),
    ],
)
def test_parts_that_disagree_are_refused(car, bus, message):
    with pytest.raises(InputError, match=message):
        both(car, bus)


def test_what_is_no_part_is_refused():
    one, anywhere = Instance.from_dict(CAR), Instance.from_dict({"space": "line", "k": 1, "agents": [1]})
    for parts in (
        [one, one],
        {"Car": one},
        {"Car": one, "Bus": BUS},
        {"Car": one, " ": one},
        {"a": anywhere, "b": anywhere},
    ):
        with pytest.raises(InputError):
            combine(parts)
    assert both(bus={"k": 1}, k=3).k == 3


def test_scenarios_and_names_follow_their_rows():
    def forecast(weights):
        return {"planning_demands": {"in_force": "Today's demand", "others": {"2040": weights}}}

    assert both(forecast([1, 2]), forecast([3, 4])).extras["planning_demands"]["others"] == {"2040": [1, 2, 3, 4]}
    car = rename(Instance.from_dict(CAR), sites={"A": "Town Hall"}, areas={"Docks": "Harbour"})
    combined, rows = combine({"Car": car, "No car": Instance.from_dict(BUS)}), np.arange(4)
    assert combined.agent_names(rows) == ["Harbour (Car)", "Hill (Car)", "Hill (No car)", "Harbour (No car)"]
    assert (
        area_names(combined, rows) == ["Harbour", "Hill", "Hill", "Harbour"] and combined.say_place("A") == "Town Hall"
    )


def test_a_new_site_has_everyones_trips_or_is_refused():
    car, walk, spot = on_roads("car"), on_roads("walk"), np.array([0.02, 0.015])
    mixed = Instance.from_dict(combine({"Car": car, "No car": walk}).to_dict())
    said = {name: trips.say() for name, trips in trips_by_population(mixed).items()}
    assert said == {"Car": "by car on the roads", "No car": "on foot on the roads"} and credit_of(mixed)
    means = serve(mixed, ["Hall 0"]).by_group(POPULATION)["mean"].tolist()
    assert means == approx([serve(part, ["Hall 0"]).mean for part in (car, walk)])
    with pytest.raises(InputError, match="those of No car do not come from the roads on this map"):
        with_new_site(mixed, spot)
    alike = combine({"Young": convert(walk, "h"), "Old": walk})
    own = with_new_site(walk, spot)[0]["distances"] / 60
    assert with_new_site(alike, spot)[0]["distances"] == approx(np.vstack([own, own]))
