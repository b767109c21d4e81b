"""Published optima and independently computed answers, on public data that loads unedited."""

import numpy as np
import pytest
from pytest import approx

from fairclust import NoFairPlan, NoPlan, audit, fewest, load, serve, solve, steps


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
    with pytest.raises(NoFairPlan, match=r"there is no plan with 4 centers .* in the \(1, 1\)-core") as refusal:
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


@pytest.mark.parametrize(
    ("within", "k", "people"),
    [
        (3000, 2, 377_803),
        (3000, 4, 557_571),
        (3000, 8, 747_498),
        (3000, 16, 811_665),
        (5000, 2, 671_938),
        (5000, 4, 875_247),
    ],
)
def test_san_francisco_coverage(san_francisco, within, k, people):
    plan = solve(san_francisco.replace(k=k), "max-cover", within=within)
    assert plan.optimal and serve(san_francisco, plan.centers).share_within(within) == approx(
        people / 955_113, rel=1e-12
    )
    assert (within, k) != (3000, 4) or stores(plan) == [4, 12, 14, 15]


def test_san_francisco_fewest_stores(san_francisco):
    plans = [fewest(san_francisco, within, share) for within, share in ((5000, 1), (5000, 0.95), (3000, 0.8))]
    assert [(len(plan.centers), plan.optimal) for plan in plans] == [(8, True), (5, True), (9, True)]
    with pytest.raises(NoPlan, match=r"Even opening all 16 sites brings only 84\.9% within 3,000") as refusal:
        fewest(san_francisco, within=3000, share=0.9)
    assert refusal.value.proved


@pytest.mark.parametrize("algorithm", ["p-median", "p-center", "fairest"])
def test_san_francisco_with_a_cap_on_load(san_francisco, algorithm):
    plan = solve(san_francisco, algorithm, max_load=250_000)
    assert plan.optimal and stores(plan) == [7, 13, 14, 17]
    assert serve(san_francisco, plan.centers).loads.max() == 240_852
    with pytest.raises(NoPlan, match="nearest possible is 240,852 people at the busiest site") as refusal:
        solve(san_francisco, algorithm, max_load=240_000)
    assert refusal.value.proved


@pytest.mark.parametrize(
    ("sites", "k", "beta"), [(30, 8, 1.07409), (50, 5, 1.14257), (40, 10, 1.15111), (100, 5, 1.14158)]
)
def test_porto_alegre_fairest_is_proved(public_data, sites, k, beta):
    city = load(public_data / "poa-cells.csv", k=k, table=public_data / "poa-driving.csv")
    city = city.replace(ruled_out=[f"S{number}" for number in range(sites + 1, 101)])
    plan = solve(city, "fairest", time_limit=120)
    assert plan.optimal
    assert (audit(city, plan.centers).least_beta, plan.lower_bound) == approx((beta, beta), abs=5e-6)
