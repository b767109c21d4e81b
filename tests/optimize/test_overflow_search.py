"""The searches under overflow, against trying every plan."""

import json
import math
from functools import cache
from threading import Event

import numpy as np
import obvious_overflow as obvious
import pytest
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

import fairclust
from fairclust import InputError, Instance, NoPlan, serve, solve
from fairclust.algorithms import ALGORITHMS, ANY_COUNT, answer, checked_request
from fairclust.base.clock import following, stopped_by
from fairclust.cli.commands import main
from fairclust.optimize.capacitated import search, tree
from fairclust.optimize.limits import Budget, Standard
from fairclust.optimize.measures import Beyond, Cost, Count, Total, WithoutRoom, Worst

METHODS = ["p-median", "p-center", "max-cover", "fewest", "cheapest"]
SEEDS = 24


class Town:
    """Every plan's figures. Totals are networkx's; where assignments tie, `serve` defines the trips."""

    def __init__(self, seed):
        self.data = obvious.town(seed, rows=7, sites=6)
        self.instance = Instance.from_dict(self.data)
        self.trips = cache(lambda centers: serve(self.instance, list(centers), overflow=True).parts)
        self.total = cache(lambda centers: float(obvious.least_total(self.data, centers)[0]))

    def value(self, measure, centers, keep):
        data, centers = self.data, tuple(sorted(centers))
        match measure:
            case Total():
                return self.total(centers)
            case Worst():
                return max(self.trips(centers).distances)
            case Beyond(within):
                return sum(people for _, _, people, trip, _ in zip(*self.trips(centers), strict=True) if trip > within)
            case Count():
                return len(centers)
            case Cost():
                return sum(data["costs"][data["sites"].index(site)] for site in centers if site not in keep)
            case WithoutRoom():
                return max(0, obvious.everyone(data) - sum(obvious.room(data, site) for site in centers))

    def meets(self, limit, centers, keep):
        if isinstance(limit, Budget):
            return self.value(Cost(), centers, keep) <= limit.budget
        assert isinstance(limit, Standard)
        return self.value(Beyond(limit.within), centers, keep) <= (1 - limit.share) * self.instance.n + 1e-9

    def plans(self, plans):
        sizes = range(1, (plans.count or 6) + 1) if plans.at_most or not plans.count else [plans.count]
        return [
            set(centers)
            for centers in obvious.plans(self.data, sizes, plans.keep, plans.among)
            if (not plans.overflow or obvious.holds_everyone(self.data, centers))
            and set(centers) not in map(set, plans.apart)
            and all(self.meets(limit, centers, plans.keep) for limit in plans.limits)
        ]

    def check(self, claim):
        values = [self.value(claim.measure, centers, claim.plans.keep) for centers in self.plans(claim.plans)]
        assert not values if claim.measure is None else min(values, default=math.inf) >= claim.bound - 1e-8


town = cache(Town)


def question(seed, method):
    rng, data = np.random.default_rng([seed, METHODS.index(method)]), town(seed).data
    keywords = {"overflow": True, "time_limit": 600}
    if rng.random() < 0.4:
        keywords["keep"] = data["sites"][-1:]
    if rng.random() < 0.2:
        keywords["among"] = data["sites"][:5]
    if rng.random() < 0.4:
        keywords["budget"] = int(rng.integers(3, 18))
    if method == "max-cover" or rng.random() < 0.5:
        keywords["within"] = int(np.percentile(data["distances"], rng.choice([30, 60, 85])))
        keywords |= {"share": 0.7} if rng.random() < 0.5 else {}
    return keywords


@pytest.mark.parametrize("method", METHODS)
def test_every_answer_and_every_claim_on_the_way_is_true(method, monkeypatch):
    monkeypatch.setattr(tree, "BRANCHES_PER_REPORT", 1)
    refused = 0
    for seed in range(SEEDS):
        monkeypatch.setattr(search, "FEW_PLANS", 0 if seed % 4 == 1 else 100)
        place, news = town(seed), []
        with following(news.append):
            found = answer(place.instance, method, **question(seed, method))
        plans, measure = found.request.plans, found.request.objective
        for claim in {*found.claims, *(item.standing.claim for item in news if item.standing and item.standing.claim)}:
            place.check(claim)
        assert "by overflow" in found.plan.remark
        if shortfall := found.shortfall:
            refused += 1
            assert shortfall.is_proved
            if nearest := shortfall.nearest:
                assert shortfall.is_nearest
                assert set(found.plan.centers) in place.plans(nearest.plans)
                assert place.value(nearest.measure, found.plan.centers, plans.keep) == pytest.approx(nearest.bound)
        else:
            assert found.plan.optimal
            assert set(found.plan.centers) in place.plans(plans)
            assert place.value(measure, found.plan.centers, plans.keep) == pytest.approx(found.plan.lower_bound)
    assert 0 < refused < SEEDS * 0.7


@pytest.mark.parametrize(("length", "people"), [(1e-90, 1e11), (1e80, 1e-40), (1 / 3, 1 / 7)])
def test_the_optimum_is_the_same_at_any_scale(length, people):
    for seed in (0, 3, 6, 9, 12):  # those with fractional weights, whose capacities are not rounded down
        place = town(seed)
        data, plans = place.data, place.plans(checked_request(place.instance, "p-median", {"overflow": True}).plans)
        scaled = place.instance.replace(
            distances=np.array(data["distances"]) * length,
            weights=np.round(place.instance.weights * 10) * people,
            capacities=np.round(place.instance.capacities * 10) * people,
        )
        if plans:
            least = min(place.value(Total(), centers, ()) for centers in plans)
            plan = solve(scaled, "p-median", overflow=True, time_limit=600)
            assert plan.optimal
            assert plan.lower_bound / length / people / 10 == pytest.approx(least, rel=1e-10)


def city(seed, rows=40, sites=18):
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 60, rows) + (0.5 if seed % 2 else 0)
    fields = {"agents": rng.random((rows, 2)), "weights": weights, "sites": rng.random((sites, 2))}
    fields |= {"capacities": np.round(weights.sum() * rng.uniform(0.1, 0.25, sites)), "costs": rng.uniform(1, 3, sites)}
    return Instance.from_dict({"version": 3, "space": "points", "k": 6} | fields)


@pytest.mark.parametrize(("seed", "budget"), [(0, None), (1, 11), (2, 12)])
def test_a_larger_optimum_is_that_of_an_integer_programme(seed, budget):
    instance = city(seed)
    sites, weights = instance.listed_sites, instance.weights
    distances = np.linalg.norm(sites[:, None] - instance.agents, axis=2)
    each_site, each_row = sparse.eye(len(sites)), sparse.eye(len(weights))
    served = sparse.hstack([sparse.csr_array((len(weights), len(sites))), *[each_row] * len(sites)])
    held = sparse.hstack([-sparse.diags(instance.capacities), sparse.kron(each_site, weights[None])])
    only_if_open = sparse.hstack([-sparse.kron(each_site, np.ones((len(weights), 1))), sparse.eye(distances.size)])
    is_site = np.pad(np.ones(len(sites)), (0, distances.size))
    rules = [
        LinearConstraint(served, 1, 1),
        LinearConstraint(sparse.vstack([held, only_if_open]), ub=0),
        LinearConstraint([is_site, np.pad(instance.costs, (0, distances.size))], ub=[instance.k, budget or np.inf]),
    ]
    totals = np.append(np.zeros(len(sites)), distances * weights)
    least = milp(totals, constraints=rules, integrality=is_site, bounds=(0, 1), options={"mip_rel_gap": 1e-9}).fun
    plan = solve(instance, "p-median", overflow=True, budget=budget, time_limit=600)
    assert plan.optimal
    assert serve(instance, plan.centers, overflow=True).cost.total == pytest.approx(least, rel=1e-6)


@pytest.mark.parametrize("method", ["p-median", "max-cover", "cheapest"])
def test_runners_up_are_the_next_best_plans(method):
    for seed in (1, 2, 4, 6, 7):
        place, keywords = town(seed), question(seed, method)
        request = checked_request(place.instance, method, keywords)
        values = sorted(place.value(request.objective, one, request.plans.keep) for one in place.plans(request.plans))
        if values:
            ranked = fairclust.alternatives(place.instance, method, 3, **keywords)
            assert len({frozenset(plan.centers) for plan in ranked if plan.optimal}) == len(values[:3])
            found = [place.value(request.objective, plan.centers, request.plans.keep) for plan in ranked]
            assert found == pytest.approx(values[:3])


def test_stop_gives_a_plan_with_room_that_is_no_worse_than_the_starts():
    instance, stop = city(0), Event()
    start = solve(instance, "p-median", overflow=True, time_limit=600).centers
    stop.set()
    with stopped_by(stop):
        bare, started = (solve(instance, "p-median", overflow=True, starts=starts) for starts in ([], [start]))
    assert (bare.timed_out, bare.optimal, len(bare.centers)) == (True, False, 6)
    assert serve(instance, bare.centers, overflow=True).cost.total >= bare.lower_bound
    assert (started.centers, started.optimal) == (start, False)


def street(**fields):
    usual = {"agents": [0, 1, 10], "weights": [6, 4, 2], "sites": [0, 10, 3, 7], "capacities": [7, 9, 6, 1]}
    return Instance.from_dict({"version": 3, "space": "line", "k": 2, "costs": [5, 2, 4, 1]} | usual | fields)


@pytest.mark.parametrize(
    ("fields", "keywords", "words"),
    [
        ({"k": 1}, {}, "only room for 9 of the 12 people. It takes at least 2 centers to hold everyone"),
        ({}, {"keep": [7]}, "kept, would have only room for 10 of the 12 people. It takes at least 3 centers"),
        ({"capacities": [1, 2, 3, 4]}, {}, "Even opening all 4 sites brings only room for 10 of the 12 people"),
        ({}, {"budget": 5}, "serves everyone within capacity by overflow costs 6"),
        ({}, {"within": 1}, "nearest possible is 75% within 1"),
    ],
)
def test_an_impossible_request_says_what_is_possible(fields, keywords, words):
    with pytest.raises(NoPlan, match=words) as refusal:
        solve(street(**fields), "p-median", overflow=True, **keywords)
    assert refusal.value.proved


def test_what_cannot_be_combined_with_overflow_is_refused():
    assert [name for name, method in (ALGORITHMS | ANY_COUNT).items() if method.allows_overflow] == METHODS
    for name in ("greedy", "fairest", "cheapest-fair"):
        with pytest.raises(InputError, match=f"{name} cannot plan with `overflow`"):
            solve(street(), name, overflow=True)
    for max_load in (9, "capacities"):
        with pytest.raises(InputError, match="max_load cannot be combined with `overflow`"):
            solve(street(), "p-median", overflow=True, max_load=max_load)
    with pytest.raises(InputError, match="order of building cannot be combined"):
        fairclust.expansion(street(), overflow=True)
    with pytest.raises(InputError, match="needs a capacity"):
        solve(street(capacities=None), "p-median", overflow=True)


def test_the_conditions_of_a_proof_name_overflow():
    request = checked_request(street(), "p-median", {"overflow": True, "budget": 9})
    assert checked_request(street(), "p-median", request.conditions) == request
    assert "overflow" not in checked_request(street(), "p-median", {"overflow": False}).conditions


def test_no_money_goes_to_a_center_that_no_one_needs():
    instance = street(k=4, capacities=[10, 9, 6, 1])
    assert solve(instance, "p-median", overflow=True, budget=99).centers == [0, 10]


def test_the_command_line(tmp_path, capsys):
    def run(command, *flags, status=0):
        assert (main([command, str(tmp_path / "street.json"), "--overflow", *flags]) or 0) == status
        return capsys.readouterr()

    fairclust.save(street(centers=[0, 10]), tmp_path / "street.json")
    result = json.loads(run("audit", "--json", "--within", "8").out)
    assert (result["cost"]["total"], result["loads"], result["share_within"]) == (28, [7, 5], 0.75)
    assert result["sent_on"] == [{"row": 1, "center": 1, "people": 3, "distance": 9}]
    assert (result["audit"]["overflow"], result["audit"]["in_core"]) == (True, False)
    text = run("solve", "--within", "7").out
    assert "by overflow and brings everyone within 7 has a lower total distance" in text
    assert "Sent past their nearest center: 3 people (25%).\nLoads: 0 7 of 7; 3 5 of 6.\nWithin 7: 100%." in text
    assert "It takes at least 2 centers" in run("solve", "-k", "1").out
    assert json.loads(run("solve", "-k", "1", "--json").out)["no_plan"]["proved"]
    run("audit", "--export", str(tmp_path / "plan.csv"))
    assert (tmp_path / "plan.csv").read_text(encoding="utf-8-sig").count("True") == 1  # the part that is sent on
