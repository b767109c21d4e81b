"""Proofs on lines and in planes, against `obvious_anywhere` and the paper's examples."""

import math
import random
import threading
from functools import cache
from itertools import count, product

import numpy as np
import pytest
from obvious_anywhere import Anywhere

from fairclust import Instance, NoFairPlan, audit, frontier, solve
from fairclust.algorithms import answer
from fairclust.base import following, listening, stopped_by
from fairclust.optimize.anywhere.in_plane import PlaneSearch
from fairclust.optimize.anywhere.problem import Problem
from fairclust.optimize.measures import LeastBeta
from fairclust.theory import constructions

AMPLE = 1000  # seconds, so that a busy machine changes no result
WEIGHTS = [None, [1, 2, 3], [0.1, 0.25, 0.7, 1.5], [10**6, 10**6 + 1, 2 * 10**6]]
SCALES = [1, 1e-9, 0.1, 1e60, 1e9]


def drawing(kind, seed, rows):
    """An instance file on a coarse grid, so with ties; an α; and kept centers."""
    rng, scale = random.Random(f"{kind}{seed}"), SCALES[seed % len(SCALES)]

    def place():
        return rng.randint(0, 12) * scale if kind == "line" else [rng.randint(0, 6) * scale for _ in range(2)]

    data = {"space": "line"} if kind == "line" else {"space": "points", "metric": kind}
    data |= {"agents": [place() for _ in range(rows)], "k": rng.choice([2, 3, 3] if kind == "line" else [2])}
    if weights := WEIGHTS[seed % len(WEIGHTS)]:
        data["weights"] = [rng.choice(weights) for _ in range(rows)]
    # So few people of one weight hardly ever have an empty core, unless a center is kept.
    return data, rng.choice([1, 1, 1.2]), [place()] if seed % 3 == 0 or not weights else []


@cache
def unfair(kind, index, rows):
    """The first of a run of drawings whose core is empty, with its least β. The index sets its weights and scale."""
    for seed in range(index, 60 * 200, 60):
        data, alpha, keep = drawing(kind, seed, rows)
        instance = Instance.from_dict(data)
        if audit(instance, solve(instance, "p-median", keep=keep, time_limit=AMPLE).centers, alpha).least_beta > 1.05:
            truth = Anywhere(data, alpha, keep)
            if 1.01 < (least := truth.fairest()) < math.inf:
                return instance, {"alpha": alpha, "keep": keep, "time_limit": AMPLE}, truth, least
    raise AssertionError(f"No drawing of the run {index} has an empty core.")


@pytest.mark.parametrize("index", range(12))
def test_a_line_is_solved_exactly(index):
    instance, keywords, truth, least = unfair("line", index, 5)
    plan = solve(instance, "fairest", **keywords)
    assert plan.optimal and len(plan.centers) == instance.k and all(kept in plan.centers for kept in keywords["keep"])
    assert plan.lower_bound <= least * (1 + 1e-9)
    assert truth.least_beta(plan.centers) == pytest.approx(least, rel=1e-6)

    with pytest.raises(NoFairPlan, match="nearest possible") as refusal:
        solve(instance, "cheapest-fair", beta=plan.lower_bound * (1 - 1e-6), **keywords)
    assert refusal.value.proved

    beta = least * 1.01
    plan, total = solve(instance, "cheapest-fair", beta=beta, **keywords), truth.cheapest(beta * (1 - 1e-9))
    assert plan.optimal and plan.lower_bound <= total * (1 + 1e-9)
    assert truth.least_beta(plan.centers) <= beta * (1 + 1e-9)
    assert truth.total(plan.centers) == pytest.approx(total, rel=1e-6, abs=0)


@pytest.mark.parametrize("k", [3, 4, 9, 12])
def test_the_papers_lines(k):
    towns, twins = solve(constructions.one_town_too_many(k), "fairest", time_limit=AMPLE), constructions.twin_towns(k)
    assert towns.optimal and towns.lower_bound == pytest.approx((k + 1) / 2)
    with pytest.raises(NoFairPlan) as refusal:  # Theorem 13
        solve(twins, "cheapest-fair", alpha=twins.alpha_of(2 * twins.quota - 3), time_limit=AMPLE)
    assert refusal.value.proved


def test_a_longer_line_agrees_with_the_integer_programme():
    from benchmarks.anywhere import plain_programme

    rng = np.random.default_rng(1)
    people = rng.choice([0, 3, 7, 10], 26) + rng.random(26)  # four towns, with more people than an interval has cells
    plan = solve(Instance.from_dict({"space": "line", "k": 3, "agents": people}), "fairest", time_limit=AMPLE)
    least, is_proved = plain_programme(people, 3, AMPLE)
    assert is_proved and plan.optimal and 1 < plan.lower_bound == pytest.approx(least, rel=1e-5)


def test_too_many_whole_coalitions_leave_every_plan_infinitely_unfair():
    towns = Instance.from_dict({"space": "line", "k": 2, "agents": [0, 1], "weights": [3, 3]})
    plan = solve(towns, "fairest", keep=[5], time_limit=AMPLE)
    assert plan.optimal and plan.lower_bound == math.inf


@pytest.fixture
def no_sliding(monkeypatch):
    """A plan that is already the best would hide a bound that is too high."""
    monkeypatch.setattr("fairclust.algorithms.fairest._widen", lambda *arguments, **keywords: None)
    monkeypatch.setattr("fairclust.optimize.anywhere.proofs.LAST_NODES", 300)


@pytest.mark.parametrize(("metric", "index"), list(product(["manhattan", "euclidean"], range(4))))
def test_a_plane_is_bounded_closely(metric, index, no_sliding):
    instance, keywords, truth, least = unfair(metric, index, 4)
    plan = solve(instance, "fairest", **keywords)
    assert least / 1.02 < plan.lower_bound <= least * (1 + 1e-6)
    assert not plan.optimal or truth.least_beta(plan.centers) <= least * (1 + 1e-5)
    with pytest.raises(NoFairPlan) as refusal:
        solve(instance, "cheapest-fair", **keywords)
    assert refusal.value.proved and 1 < refusal.value.nearest.lower_bound <= least * (1 + 1e-6)


@pytest.mark.parametrize("metric", ["manhattan", "euclidean"])
def test_a_street_in_a_plane_is_a_line(metric, no_sliding):
    people = np.random.default_rng(3).random(14)
    line = solve(Instance.from_dict({"space": "line", "k": 2, "agents": people}), "fairest", time_limit=AMPLE)
    street = Instance.from_dict({"space": "points", "metric": metric, "k": 2, "agents": np.outer(people, [3, 4]) + 50})
    assert 1 < line.lower_bound / 1.01 <= solve(street, "fairest", time_limit=AMPLE).lower_bound <= line.lower_bound


@pytest.mark.parametrize(("metric", "scale"), list(product(["manhattan", "euclidean"], [1e-9, 1e9])))
def test_no_box_is_bounded_above_a_plan_in_it(metric, scale):
    rng = np.random.default_rng(0)
    people, kept = rng.integers(8, size=(12, 2)) * scale, np.array([[2.5, 9]]) * scale
    instance = Instance.from_dict({"space": "points", "metric": metric, "k": 4, "agents": people})
    agents, checked = instance.demand.positions, 0
    shares = rng.random((6, len(agents))) * (rng.random((6, len(agents))) < 0.4) / scale
    search = PlaneSearch(Problem.of(instance, kept, kept), shares, math.inf)
    for _ in range(24):
        search.advance()
        bounds, lo, hi, weakest = search._waiting[-1]
        for plans in (weakest, *(lo + (hi - lo) * rng.choice([0, 0.5, 1], lo.shape) for _ in range(5))):
            centers = np.concatenate([plans, np.tile(kept, (len(plans), 1, 1))], axis=1)
            trips = np.linalg.norm(centers[:, :, None] - agents, ord=1 if metric == "manhattan" else 2, axis=3)
            assert (bounds <= (trips.min(axis=1) @ shares.T).max(axis=1, initial=1)).all()
        checked += (bounds > 1).sum()
    assert checked > 1000


@pytest.mark.parametrize(("kind", "rows"), [("line", 5), ("manhattan", 4)])
def test_a_stopped_search_claims_nothing_false(kind, rows, no_sliding):
    seen = []
    for index, stop_at in enumerate([5, 20, 60, 150]):
        instance, keywords, _, least = unfair(kind, index, rows)
        heard, stop, beats = [], threading.Event(), count()
        with following(heard.append), stopped_by(stop), listening(lambda: next(beats) >= stop_at and stop.set()):  # noqa: B023
            found = answer(instance, "cheapest-fair", **keywords)
        claims = [*found.claims, *(news.standing.claim for news in heard if news.standing)]
        seen += [claim.bound / least for claim in claims if claim and isinstance(claim.measure, LeastBeta)]
    assert seen and max(seen) <= 1 + 1e-8


def test_a_proof_names_its_tolerance():
    assert solve(constructions.one_town_too_many(), "fairest", keep=[1], time_limit=AMPLE).remark == (
        "Proved: no plan with 4 centers (chosen from every point of the line) that keeps 1 is fairer at α = 1, "
        "to within one part in 100,000,000. So none of them is in the (1, 1)-core."
    )


def test_a_lines_frontier_is_proved_only_at_its_ends():
    instance, keywords, truth, least = unfair("line", 1, 5)
    found = frontier(instance, **keywords)
    ends = [truth.cheapest(1e6), least]
    assert [claim.bound for claim in found.claims] == pytest.approx(ends, rel=1e-6, abs=0)
    assert found.proved == (len(found.points) == 1)


@pytest.mark.parametrize(
    "people",
    [
        [[29, 54], [15, 28], [33, 35], [32, 53], [15, 30], [32, 35], [32, 53], [18, 29], [33, 38]],
        [[14, 5], [23, 18], [8, 3], [13, 9], [5, 0], [28, 22], [19, 16], [6, 16], [19, 12], [28, 21]],
    ],
)
def test_a_better_plan_may_leave_no_box_to_search(people):
    instance = Instance.from_dict({"space": "points", "metric": "manhattan", "k": 2, "agents": people})
    plan = solve(instance, "fairest", time_limit=AMPLE)
    assert 1 <= plan.lower_bound <= audit(instance, plan).least_beta * (1 + 1e-9) <= plan.lower_bound * 1.01


def test_a_round_answer_on_a_line_is_given_as_one():
    street = Instance.from_dict({"space": "line", "k": 3, "agents": [2, 19, 14, 1, 14, 19, 3, 4, 21]})
    assert audit(street, solve(street, "fairest", time_limit=AMPLE)).least_beta == 1.25
