"""The searches over whole plans, against enumeration of all plans."""

import functools
import math
import random

import numpy as np
import obvious
import pytest
from cases import KINDS, random_case
from pytest import approx

from fairclust import ALGORITHMS, InputError, Instance, NoFairPlan, NoPlan, audit, fewest, frontier, serve, solve


@pytest.fixture(params=["as usual", "by branching alone", "in short turns"])
def method(request, monkeypatch):
    """Starts and swaps find the best plan of a small instance, and would hide a branch that is wrongly cut off."""
    if request.param != "as usual":
        monkeypatch.setattr("fairclust.optimize.swapping.MOST_TRIED", 0)
        monkeypatch.setattr("fairclust.optimize.swapping.Swaps._kicked", lambda self, plan: plan)
        monkeypatch.setattr("fairclust.algorithms.fairest._starts", lambda instance: [(ALGORITHMS["greedy"], 1)])
        for module in ("algorithms.p_median.swap_search", "optimize.covering.greedy_plan"):
            monkeypatch.setattr(f"fairclust.{module}", lambda table, *_: np.arange(table.free))
        for module in ("covering", "cover.most", "branching"):
            monkeypatch.setattr(f"fairclust.optimize.{module}.swap_down", lambda table, plan, *_: plan)
    if request.param == "in short turns":
        for name, value in {
            "proving.NODES": 2,
            "proving.HEAD_START": 0,
            "branching.MANY_TIES": 0,
            "cuts.BATCH": 2,
            "cuts.MOST_CUTS": 3,
        }.items():
            monkeypatch.setattr(f"fairclust.optimize.{name}", value)


def enumerated(kind, seeds):
    """Instances with or without kept centers, each with the (total, least β) of all its plans."""
    for seed in seeds:
        data, keep = random_case(kind, seed, rows=7, heaviest=1, listed=["agents", "listed"][seed % 2])
        keep = keep[:1] if seed % 3 == 0 else []
        alpha = 1.3 if seed % 4 == 0 else 1
        plans = obvious.all_plans(data, keep)
        scores = [(sum(obvious.distances_now(data, plan)), obvious.least_beta(data, plan, alpha)) for plan in plans]
        yield (Instance.from_dict(data), {"keep": keep, "alpha": alpha}, scores, [(data, plan) for plan in plans])


def measured(instance, plan, alpha):
    return serve(instance, plan.centers).cost.total, audit(instance, plan.centers, alpha).least_beta


def cheapest_within(scores, beta):
    return min((total for total, least in scores if least <= beta * (1 + 1e-9)), default=None)


@pytest.mark.parametrize("kind", KINDS)
def test_fair_plans_equal_enumeration(kind, method):
    for instance, options, scores, _ in enumerated(kind, range(24)):
        lowest = min(beta for _, beta in scores)
        plan = solve(instance, "fairest", **options)
        assert plan.optimal and plan.lower_bound == approx(lowest)
        assert measured(instance, plan, options["alpha"]) == approx(
            (cheapest_within(scores, lowest), lowest), abs=0, rel=1e-8
        )
        assert all(center in plan.centers for center in options["keep"])
        for beta in (1, 1.5):
            if (expected := cheapest_within(scores, beta)) is None:
                with pytest.raises(NoFairPlan) as refusal:
                    solve(instance, "cheapest-fair", beta=beta, **options)
                assert refusal.value.proved and refusal.value.least_beta == approx(lowest)
            else:
                plan = solve(instance, "cheapest-fair", beta=beta, **options)
                total, least = measured(instance, plan, options["alpha"])
                assert plan.optimal and total == approx(expected, abs=0, rel=1e-8) and least <= beta * (1 + 1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_median_center_and_frontier_equal_enumeration(kind, method):
    for instance, options, scores, plans in enumerated(kind, range(30, 46)):
        median, center = (solve(instance, name, **options) for name in ("p-median", "p-center"))
        assert median.optimal and center.optimal
        assert serve(instance, median.centers).cost.total == approx(min(scores)[0], abs=0, rel=1e-8)
        worst = min(max(obvious.distances_now(*plan)) for plan in plans)
        assert serve(instance, center.centers).cost.max == approx(worst, abs=0, rel=1e-8)
        found = frontier(instance, **options)
        assert found.proved
        for total, beta in scores:
            assert any(p.total <= total * (1 + 1e-8) and p.least_beta <= beta * (1 + 1e-8) for p in found)


def best_by_sorting(table, weights, k, plan):
    """Least β by bisection, with a sort of single people at each site. `table` is (agents, sites)."""
    table = np.repeat(table, weights, axis=0)
    costs, size, low, high = table[:, plan].min(axis=1, keepdims=True), -(-len(table) // k), 1.0, 1e4
    for _ in range(45):
        middle = math.sqrt(low * high)
        blocked = (np.sort(costs - middle * table, axis=0)[-size:].sum(axis=0) > 1e-9).any()
        low, high = (middle, high) if blocked else (low, middle)
    return low


@functools.cache
def larger_case(seed):
    """A table that is no metric, with ties and an empty row, and the figures of each of its plans."""
    rng = np.random.default_rng(seed)
    homes, plots = rng.normal(size=(20, 2)) * rng.choice([1, 3], size=(20, 1)), rng.normal(size=(10, 2)) * 2
    table = (
        1 + (np.linalg.norm(homes[:, None] - plots, axis=2) * rng.uniform(1, 2, (20, 10)) * [1, 9][seed % 2]).round()
    )
    weights, k, keep = np.append(0, rng.integers(1, 5, 19)), 3 + seed % 3, [int(rng.integers(10))] * (seed % 4 == 0)
    fields = {"agents": list(range(20)), "sites": list(range(10)), "distances": table, "weights": weights, "keep": keep}
    plans = []
    for plan in obvious.all_plans({"sites": fields["sites"], "k": k}, keep):
        trips = np.repeat(table[:, plan].min(axis=1), weights)
        load = np.bincount(table[:, sorted(plan)].argmin(axis=1), weights).max()
        plans.append({"centers": plan, "trips": trips, "load": load, "beta": best_by_sorting(table, weights, k, plan)})
    return Instance.from_dict({"space": "matrix", "k": k} | fields), plans


def meets(plan, within=math.inf, share=1, max_load=math.inf, among=range(10)):
    near = np.mean(plan["trips"] <= within) >= share
    return near and plan["load"] <= max_load and set(plan["centers"]) <= set(among)


def limits_for(instance, plans):
    near, load = float(np.median(plans[0]["trips"])), min(plan["load"] for plan in plans)
    most = max(np.mean(plan["trips"] <= near) for plan in plans)
    yield from [{}, {"within": near, "share": most * 0.9}, {"within": near, "share": most}, {"max_load": load}]
    yield from [{"within": near, "share": min(1, most + 0.01)}, {"max_load": load - 1}, {"within": 2 * near}]
    yield {"within": near, "share": most * 0.85, "max_load": load * 1.2}
    yield {"among": sorted({1, 2, 4, 5, 7, 9, *instance.keep.tolist()})}


@pytest.mark.parametrize("seed", range(8))
def test_searches_under_limits_equal_enumeration(seed, method):
    instance, plans = larger_case(seed)
    for limits in limits_for(instance, plans):
        allowed = [plan for plan in plans if meets(plan, **limits)]
        standard = {"within": float(np.median(plans[0]["trips"]))} | limits
        objectives = {
            "p-median": lambda plan: plan["trips"].sum(),
            "p-center": lambda plan: plan["trips"].max(),
            "fairest": lambda plan: (round(plan["beta"], 7), plan["trips"].sum()),
            "max-cover": lambda plan: (plan["trips"] > standard["within"]).sum(),  # noqa: B023
        }
        for name, objective in objectives.items():
            keywords = limits if name != "max-cover" else standard | {"share": limits.get("share", "within" in limits)}
            keywords = {key: float(value) if key == "share" else value for key, value in keywords.items()}
            if not allowed:
                with pytest.raises(NoPlan) as refusal:
                    solve(instance, name, time_limit=100, **keywords)
                assert refusal.value.proved and "possible" in str(refusal.value)
                continue
            found = solve(instance, name, time_limit=100, **keywords)
            (same,) = [plan for plan in allowed if set(plan["centers"]) == set(found.centers)]
            assert found.optimal and objective(same) == min(map(objective, allowed)), (name, limits)
        if allowed:
            points = frontier(instance, time_limit=100, **limits)
            assert points.proved and all(
                any(set(p.centers) == set(plan["centers"]) for plan in allowed) for p in points
            )
            for plan in allowed:
                assert any(p.total <= plan["trips"].sum() and p.least_beta <= plan["beta"] + 1e-7 for p in points)


@pytest.mark.parametrize("kind", KINDS)
def test_fewest_equals_enumeration(kind, method):
    for seed in range(25):
        data, keep = random_case(kind, seed, rows=7, heaviest=3, listed=["agents", "listed"][seed % 2])
        keep, sites, rng = keep[:1] * (seed % 3 == 0), obvious.distinct(obvious.sites(data)), random.Random(seed)
        within, people = rng.choice(obvious.distances_now(data, sites[:1])), len(obvious.people(data))
        limits = [{"within": within}, {"within": within, "share": 0.7}, {"max_load": people // 2 + 1}][seed % 3]
        limits |= {"max_load": people * 0.7} if seed % 5 == 0 else {}
        sizes = range(max(1, len(keep)), len(sites) + len(keep) + 1)
        plans = [
            plan
            for k in sizes
            for plan in obvious.all_plans(data | {"k": k}, keep)
            if obvious.meets(data, plan, **limits)
        ]
        if not plans:
            with pytest.raises(NoPlan) as refusal:
                fewest(Instance.from_dict(data), keep=keep, **limits)
            assert refusal.value.proved
            continue
        plan = fewest(Instance.from_dict(data), keep=keep, **limits)
        assert plan.optimal and len(plan.centers) == plan.lower_bound == min(map(len, plans)), seed
        assert obvious.meets(data, plan.centers, **limits)


def test_limits_on_a_plane_are_met_but_not_proved():
    plane = Instance.from_dict({"space": "points", "k": 1, "agents": [[0, 0], [2, 0]]})
    with pytest.raises(NoPlan, match="does not prove") as refusal:
        solve(plane, "fairest", within=1)
    assert not refusal.value.proved and not fewest(plane, within=1).optimal


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"algorithm": "max-cover"}, "needs `within`"),
        ({"algorithm": "greedy", "max_load": 3}, "greedy cannot keep to"),
        ({"algorithm": "fairest", "within": 1, "share": 90}, "such as 0.9 for 90%"),
        ({"algorithm": "fairest", "share": 0.9}, "share needs `within`"),
        ({"algorithm": "p-median", "within": -1}, "within must be at least 0"),
        ({"algorithm": "p-median", "among": [0]}, "only 1 places to choose among"),
    ],
)
def test_bad_limits_name_the_cause(keywords, cause):
    with pytest.raises(InputError, match=cause):
        solve(Instance.from_dict({"space": "line", "k": 2, "agents": [0, 1, 2]}), **keywords)


@pytest.mark.parametrize("kind", ["line", "manhattan", "geographic", "tree"])
def test_fairest_is_never_worse_and_repeats(kind):
    data = random_case(kind, 3, rows=24, listed="default")[0]
    instance = Instance.from_dict(data | {"k": 3})
    plan = solve(instance, "fairest", seed=5, time_limit=120)
    assert not plan.timed_out
    assert solve(instance, "fairest", seed=5, time_limit=120).centers == plan.centers
    for name, algorithm in ALGORITHMS.items():
        if "alpha" not in algorithm.uses and not algorithm.obstacle(instance):
            other = solve(instance, name, seed=5).centers
            assert audit(instance, plan.centers).least_beta <= audit(instance, other).least_beta * (1 + 1e-9)


def test_a_search_out_of_time_says_so():
    instance = Instance.from_dict({"space": "points", "k": 6, "agents": np.random.default_rng(0).random((400, 2))})
    reports = []
    plan = solve(instance, "fairest", time_limit=0.01, progress=lambda share, text: reports.append(share))
    assert plan.timed_out and not plan.optimal and len(plan.centers) == 6
    assert reports and all(0 <= share <= 1 for share in reports)
    with pytest.raises(NoFairPlan, match="does not prove") as refusal:
        solve(instance, "cheapest-fair", time_limit=0.01)
    assert not refusal.value.proved
    assert 1 < refusal.value.least_beta < math.inf
    assert audit(instance, refusal.value.nearest.centers, beta=refusal.value.least_beta).in_core
