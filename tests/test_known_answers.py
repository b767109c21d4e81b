"""Published optima and independently computed answers, on public data that loads unedited."""

import numpy as np
import pytest
from pytest import approx

from fairclust import NoFairPlan, audit, load, serve, solve, steps


@pytest.fixture(scope="module")
def san_francisco(public_data):
    return load(
        public_data / "sf-tracts.csv",
        k=4,
        table=public_data / "sf-road-distances.csv",
        sites=public_data / "sf-sites.csv",
    )


def stores(plan):
    return sorted(int(name.removeprefix("Store_")) for name in plan.centers)


def test_greedy_on_a_fifth_of_s1(public_data):
    whole = load(public_data / "s1.txt", k=10, sites="agents")
    fifth = whole.replace(agents=whole.agents[::5])
    rows = [fifth.agents.tolist().index(center) for center in solve(fifth, "greedy", fill=False).centers]
    assert sorted(rows) == [314, 388, 491, 535, 610, 850, 865]


@pytest.mark.parametrize(
    ("name", "n", "opened", "beta", "alpha"), [("s1", 5000, 7, 3.012, 2.354), ("mopsi-joensuu", 6014, 3, 5.187, 5.399)]
)
def test_greedy(public_data, name, n, opened, beta, alpha):
    instance = load(public_data / f"{name}.txt", k=10, sites="agents")
    centers = solve(instance, "greedy", fill=False).centers
    report = audit(instance, centers)
    assert (instance.n, len(centers)) == (n, opened)
    assert (report.least_beta, report.least_alpha) == approx((beta, alpha), abs=5e-4)


def test_greedy_captures_on_joensuu(public_data):
    instance = load(public_data / "mopsi-joensuu.txt", k=10, sites="agents")
    *_, last = steps(instance, "greedy", fill=False)
    assert np.bincount(last.groups, instance.demand.weights).tolist() == [2985, 2158, 871]
    assert load(public_data / "s2.txt", k=1).n == 5000


@pytest.mark.parametrize(("number", "total"), list(enumerate([5819, 4093, 4250, 3034, 1355], 1)))
def test_pmed(public_data, number, total):
    instance = load(public_data / f"pmed{number}.txt")
    plan = solve(instance, "p-median", time_limit=120)
    assert plan.optimal and serve(instance, plan.centers).cost.total == total


def test_san_francisco(san_francisco):
    assert (san_francisco.n, san_francisco.to_dict()["agents"][0]) == (955_113, "060750479.01")
    cheapest, fairest = (solve(san_francisco, name, time_limit=120) for name in ("p-median", "fairest"))
    totals = [serve(san_francisco, plan.centers).cost.total for plan in (cheapest, fairest)]
    assert cheapest.optimal and fairest.optimal
    assert (stores(cheapest), stores(fairest)) == ([2, 11, 12, 15], [4, 7, 14, 15])
    assert totals[0] == approx(2_848_268_129.71, abs=0.01) and totals[1] / totals[0] == approx(1.0655, abs=5e-5)
    assert [audit(san_francisco, plan.centers).least_beta for plan in (cheapest, fairest)] == approx(
        [1.3957, 1.1004], abs=5e-5
    )
    with pytest.raises(NoFairPlan, match="No plan is in") as refusal:
        solve(san_francisco, "cheapest-fair", time_limit=120)
    assert refusal.value.proved and stores(refusal.value.nearest) == stores(fairest)


def test_san_francisco_from_its_table_alone(public_data, san_francisco):
    alone = load(public_data / "sf-road-distances.csv", k=4).to_dict()
    assert all(alone[key] == san_francisco.to_dict()[key] for key in ("agents", "sites", "weights", "distances"))


@pytest.mark.parametrize("algorithm", ["p-median", "fairest", "cheapest-fair"])
def test_brighton(public_data, algorithm):
    others = {"table": public_data / "brighton-driving.csv", "sites": public_data / "brighton-sites.geojson"}
    instance = load(public_data / "brighton-demand.csv", k=2, **others)
    plan = solve(instance, algorithm)
    assert instance.to_dict()["existing"] == ["Site 1", "Site 2"]
    assert plan.optimal and plan.centers == ["Site 3", "Site 4"] and audit(instance, plan.centers).in_core
