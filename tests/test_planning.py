"""The searches over whole plans, against enumeration of all plans."""

import math

import numpy as np
import obvious
import pytest
from cases import KINDS, random_case
from pytest import approx

from fairclust import ALGORITHMS, Instance, NoFairPlan, audit, frontier, serve, solve


@pytest.fixture(params=["enumeration", "program"])
def proposer(request, monkeypatch):
    if request.param == "program":
        monkeypatch.setattr("fairclust.optimize.proposers.MOST_PLANS", 0)
    return request.param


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
def test_fair_plans_equal_enumeration(kind, proposer):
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
def test_median_center_and_frontier_equal_enumeration(kind, proposer):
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


@pytest.mark.parametrize("seed", range(6))
def test_proposers_agree_on_larger_instances(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    agents = rng.normal(size=(40, 2)) * rng.choice([0.2, 3], size=(40, 1))
    fields = {"agents": agents, "sites": agents[:14], "weights": rng.integers(1, 30, 40)}
    instance = Instance.from_dict({"space": "points", "k": 4, **fields})
    by_enumeration = frontier(instance)
    monkeypatch.setattr("fairclust.optimize.proposers.MOST_PLANS", 0)
    by_program = frontier(instance, time_limit=120)
    assert by_enumeration.proved and by_program.proved
    assert [point.total for point in by_program] == approx([point.total for point in by_enumeration])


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
