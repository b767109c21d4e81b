"""Budgets, capacities, runners-up and expansions as a user meets them. test_claims.py enumerates their claims."""

import json
import math
import pickle
import threading
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

import fairclust
from fairclust import InputError, Instance, NoPlan, alternatives, cheapest, expansion, plan_cost, serve, solve
from fairclust.algorithms import ALGORITHMS, CHEAPEST, request_for, search, search_alternatives, search_expansion
from fairclust.base import stopped_by, words
from fairclust.cli import main
from fairclust.optimize.knapsack import best_choice, by_money

STREET = Instance.from_dict(
    {
        "space": "line",
        "k": 3,
        "agents": [0, 10, 20, 30],
        "weights": [4, 3, 2, 1],
        "sites": [0, 10, 20, 30],
        "site_labels": ["Ash", "Birch", "Cedar", "Dale"],
        "costs": [0.1, 0.5, 0.2, 0.4],
        "capacities": [4, 3, 3, None],
    }
)


def random_town(seed, sites, areas, k):
    """With fractional weights, and costs that are whole for every other seed."""
    rng = np.random.default_rng(seed)
    distances = np.linalg.norm(rng.random((areas, 1, 2)) - rng.random((sites, 2)), axis=2).round(2 + seed % 3)
    costs = rng.uniform(0, 10, sites).round(seed % 2 * 9)
    fields = {"agents": [f"a{row}" for row in range(areas)], "sites": list(range(sites)), "costs": costs, "k": k}
    weights = rng.uniform(0.1, 9, areas)
    return Instance.from_dict({"space": "matrix", "distances": distances, "weights": weights} | fields), distances


def test_tenths_add_up_within_a_budget():
    plan = solve(STREET, "p-median", budget=0.3)
    assert plan.centers == [0, 20] and not plan.added and plan_cost(STREET, plan.centers) == pytest.approx(0.3)
    said = "Proved: no plan with at most 3 centers (chosen from all 4 sites) that costs at most 0.3 has a lower total"
    assert plan.remark.startswith(said)
    assert solve(STREET, "p-median", budget=0.3 - 1e-12).centers == [0]


def test_kept_centers_cost_nothing_and_need_no_cost():
    street = STREET.replace(costs=[0.1, None, 0.2, 0.4], keep=[10])
    assert solve(street, "p-center", budget=0).centers == [10]
    assert "costs at most 0.1 (kept sites aside)" in solve(street, "fairest", budget=0.1).remark
    assert (plan_cost(street, [0, 10]), plan_cost(street, [0, 10], keep=[10, 0])) == (0.1, 0)


def test_no_money_goes_to_a_site_that_no_one_uses():
    street = STREET.replace(weights=[4, 0, 2, 0])
    for name in ("p-median", "p-center", "fairest", "cheapest-fair"):
        assert solve(street, name, budget=10).centers == [0, 20]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: solve(STREET.replace(costs=None), "p-median", budget=1), "budget needs .* has no costs"),
        (lambda: cheapest(STREET.replace(costs=None), 10), "cheapest needs .* has no costs"),
        (lambda: solve(STREET.replace(costs=[1, None, 1, None]), "fairest", budget=1), "a cost for Birch and Dale"),
        (lambda: solve(STREET, "p-median", budget=1, among=[0, 5]), "a cost for 5"),
        (lambda: plan_cost(STREET.replace(costs=[1, None, 1, 1]), [0, 10]), "a cost for Birch"),
        (lambda: solve(STREET, "p-median", budget=-1), "budget must be at least 0"),
        (lambda: solve(STREET, "greedy", budget=1), "greedy cannot keep to a budget"),
        (lambda: cheapest(STREET), "cheapest needs a limit to meet"),
        (lambda: solve(STREET, "p-median", max_load="own"), "must be a number or 'capacities'"),
        (lambda: solve(STREET.replace(capacities=None), "p-median", max_load="capacities"), "this instance has none"),
        (lambda: alternatives(STREET, "greedy"), "greedy has no objective"),
        (lambda: alternatives(STREET, "p-median", 0), "count must be at least 1"),
        (lambda: expansion(STREET, "fewest", within=10), "fewest has no best plan for each number"),
        (lambda: expansion(STREET, most=5), "most must be at most 4"),
        (lambda: expansion(STREET, most=1, keep=[0, 10]), "most must be at least 2"),
        (lambda: expansion(STREET, by="money"), "by must be count or budget"),
        (lambda: expansion(STREET.replace(costs=None), by="budget"), "has no costs"),
    ],
)
def test_a_request_that_lacks_something_says_what(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_a_site_that_cannot_be_chosen_needs_no_cost():
    street = STREET.replace(costs=[0.1, None, 0.2, 0.4])
    assert solve(street, "p-median", budget=1, among=[0, 20]).centers == [0, 20]
    assert solve(street.replace(ruled_out=[10]), "p-median", budget=1).centers == [0, 20, 30]


@pytest.mark.parametrize("name", ["p-median", "p-center", "fairest", "cheapest-fair", "fewest", "cheapest"])
def test_too_small_a_budget_says_what_would_do(name):
    with pytest.raises(NoPlan) as refusal:
        alternatives(STREET, name, within=10, budget=0.25)
    said = str(refusal.value)
    assert refusal.value.proved and refusal.value.nearest.centers == [0, 20]
    assert "that brings everyone within 10 costs 0.3." in said and "brings more than 70% within 10." in said


def test_each_site_is_held_to_its_own_capacity():
    assert serve(STREET, solve(STREET, "p-median", max_load="capacities").centers).loads.tolist() == [4, 3, 3]
    with pytest.raises(NoPlan, match="nearest possible is 3 people over capacity at the most crowded site"):
        solve(STREET.replace(k=2), "p-median", max_load="capacities")


@pytest.mark.parametrize(
    ("amount", "said"),
    [
        (0, "0"),
        (0.1 + 0.2, "0.3"),
        (5e6, "5,000,000"),
        (1234.56, "1,234.56"),
        (2e-6, "0.000002"),
        (3e15, f"3{',000' * 5}"),
    ],
)
def test_money_is_in_plain_figures(amount, said):
    assert words.money(amount) == said


def test_a_knapsack_is_bounded_by_its_linear_programme():
    rng = np.random.default_rng(0)
    for _ in range(60):
        worths, cost_shares, count = rng.integers(0, 5, 8) * 1.0, rng.integers(0, 8, 8) / 7, int(rng.integers(1, 9))
        both = linprog(-worths, [cost_shares, np.ones(8)], [1, count], bounds=(0, 1))
        assert best_choice(worths, cost_shares, count).most == pytest.approx(-both.fun)
        assert by_money(worths[None], cost_shares)[0][0] == pytest.approx(
            -linprog(-worths, [cost_shares], [1], bounds=(0, 1)).fun
        )


@pytest.mark.parametrize("seed", range(4))
def test_branching_alone_finds_the_best_few_plans_within_a_budget(seed, monkeypatch):
    """Good guesses would hide a rule that prunes too much."""
    monkeypatch.setattr("fairclust.optimize.swapping.Swaps.descend", lambda *_: None)
    monkeypatch.setattr("fairclust.optimize.neighbours.Neighbours.best_around", lambda *_: [])
    town, distances = random_town(seed, 13, 30, k=3 + seed % 3)
    plans = [list(plan) for size in range(1, town.k + 1) for plan in combinations(range(13), size)]
    trips = np.array([distances[:, plan].min(axis=1) for plan in plans if town.costs[plan].sum() <= 14])
    values = {
        "p-median": (trips @ town.weights, lambda service: service.cost.total),
        "p-center": (trips.max(axis=1), lambda service: service.cost.max),
        "max-cover": ((trips > 0.25) @ town.weights, lambda service: service.weights @ service.beyond(0.25)),
    }
    for name, (every, value) in values.items():
        found = alternatives(town, name, 3, budget=14, time_limit=600, within=0.25 if name == "max-cover" else None)
        assert [value(serve(town, plan.centers)) for plan in found] == pytest.approx(np.sort(every)[:3])
        assert all(plan.optimal for plan in found)


@pytest.mark.parametrize("seed", range(2))
def test_the_cheapest_plan_is_that_of_an_integer_programme(seed):
    town, distances = random_town(seed, 30, 80, k=1)
    weights, zeros = town.weights, np.zeros(30)
    rows = [
        LinearConstraint(np.hstack([distances <= 0.2, -np.eye(80)]), lb=0),
        LinearConstraint(np.r_[zeros, weights], lb=0.8 * weights.sum()),
    ]
    costs = np.r_[town.costs, np.zeros(80)]
    best = milp(costs, integrality=1, bounds=Bounds(0, 1), constraints=rows, options={"mip_rel_gap": 0})
    plan = cheapest(town, 0.2, 0.8, time_limit=600)
    assert plan.optimal and plan_cost(town, plan.centers) == pytest.approx(best.fun) == plan.lower_bound


def test_the_frontier_within_a_budget_misses_no_plan():
    town, _ = random_town(1, 8, 12, k=4)
    plans = [plan for size in range(1, 5) for plan in combinations(range(8), size) if plan_cost(town, plan) <= 16]
    points = sorted((serve(town, plan).cost.total, fairclust.audit(town, plan).least_beta) for plan in plans)
    unbeaten = [point for rank, point in enumerate(points) if all(point[1] < beta for _, beta in points[:rank])]
    found = fairclust.frontier(town, budget=16, time_limit=600)
    assert found.proved and np.allclose([(point.total, point.least_beta) for point in found], unbeaten)


def test_equally_fair_plans_come_by_their_totals():
    town, _ = random_town(2, 8, 12, k=4)
    plans = list(combinations(range(8), 4))
    fair = sorted(serve(town, plan).cost.total for plan in plans if fairclust.audit(town, plan, 2).in_core)
    found = alternatives(town, "fairest", 6, alpha=2, time_limit=600)
    assert [serve(town, plan.centers).cost.total for plan in found] == pytest.approx(fair[:6])


def test_runners_up_are_not_proved_where_sites_are_anywhere():
    plans = alternatives(Instance.from_dict({"space": "line", "k": 2, "agents": [0, 1, 3, 9, 10, 14]}), count=3)
    assert [plan.optimal for plan in plans] == [True, False, False] and plans[1].remark.startswith("Not proved")


@pytest.mark.parametrize(("method", "keywords"), [(ALGORITHMS["max-cover"], {"budget": 0.7}), (CHEAPEST, {})])
def test_a_runner_up_s_conditions_give_its_request_again(method, keywords):
    street = STREET.replace(capacities=[9] * 4)
    request = request_for(street, method, within=10, share=0.5, keep=[0], max_load="capacities", **keywords)
    ranking = pickle.loads(pickle.dumps(search_alternatives(street, request, search(street, request), 2)))
    second = ranking.plans[1].answer.request
    assert request_for(street, method, **json.loads(json.dumps(second.conditions))) == second != request


def test_an_order_of_building_says_what_it_loses():
    street = Instance.from_dict(
        {"space": "line", "k": 3, "agents": [0, 6, 10], "weights": [4, 1, 4], "sites": "agents"}
    )
    found = pickle.loads(pickle.dumps(expansion(street)))
    assert [(best.plan.centers, best.value) for best in found.by_count] == [([6], 40), ([0, 10], 4), ([0, 6, 10], 0)]
    assert [(step.site, step.loss) for step in found.order] == [(10, 4), (0, 0), (6, 0)]
    assert math.isnan(found.order[0].cost) and not found.by_budget and not found.timed_out


def test_an_expansion_by_budget_has_round_amounts_up_to_the_budget():
    heard = []
    found = expansion(STREET, most=4, by="budget", budget=1.05, progress=lambda share, text: heard.append(share))
    assert [best.budget for best in found.by_budget] == [*(tenths / 10 for tenths in range(1, 11)), 1.05]
    assert [best.value for best in found.by_budget] == [100, 100, 40, 40, 40, 40, 30, 10, 10, 10, 10]
    assert [best.k for best in found.by_count] == [1, 2, 3] and heard and heard == sorted(heard)


def test_stop_ends_an_expansion_with_what_it_has():
    town, stop = random_town(0, 30, 80, k=12)[0], threading.Event()

    def progress(share, text):
        if "3 centers" in text:
            stop.set()

    with stopped_by(stop):
        found = search_expansion(town, request_for(town, ALGORITHMS["p-median"], time_limit=600), 12, progress=progress)
    assert found.timed_out and [best.k for best in found.by_count] == [1, 2, 3]


@pytest.fixture
def run(tmp_path, capfd):
    fairclust.save(STREET, tmp_path / "street.json")
    return lambda flags: (main(["solve", str(tmp_path / "street.json"), *flags.split()]), *capfd.readouterr())


def test_each_keyword_has_a_flag(run, tmp_path):
    result = json.loads(run(f"--budget 0.3 --alternatives 9 --expansion budget --json --save {tmp_path / 'a.json'}")[1])
    assert (result["k"], result["centers"], result["audit"]["coalition_size"]) == (3, [0, 20], 4)
    assert [plan["value"] for plan in result["alternatives"]["plans"]] == [40, 100, 120]
    assert result["alternatives"]["exhaustive"] and result["plan_cost"] == pytest.approx(0.3)
    assert [step["site"] for step in result["expansion"]["order"]] == [0, 20]
    assert fairclust.load(tmp_path / "a.json").k == 3
    assert "than its capacity has a lower total" in run("--max-load capacities")[1]
    out = run("--algorithm cheapest --within 10 --alternatives 2")[1]
    assert "2 centers for 10 people: Ash; Cedar" in out and "2. Ash; Dale, with a cost of 0.5." in out
    out = run("--algorithm p-center --alternatives 2 --expansion count")[1]
    assert "A near tie: the first 2 plans" in out and "An order of building" in out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--alternatives 0", "--alternatives must be at least 1"),
        ("--algorithm greedy --alternatives 2", "greedy has no objective"),
        ("--algorithm greedy --expansion count", "greedy has no best plan"),
        ("--budget -1", "--budget must be at least 0"),
    ],
)
def test_flags_that_cannot_be_followed_are_refused(run, flags, cause):
    status, out, error = run(flags)
    assert (status, out) == (2, "") and cause in error
