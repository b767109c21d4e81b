"""The auditor against enumeration of all coalitions."""

import math
import random
from itertools import combinations

import numpy as np
import obvious
import pytest
from cases import KINDS, random_case, repeated
from pytest import approx
from scipy.optimize import minimize

from fairclust import InputError, Instance, audit, proportionality, tradeoff


def check_coalition(data, centers, report):
    """Anyone can add the coalition up."""
    coalition, distance = report.coalition, obvious.measure(data)
    weights = data.get("weights") or [1] * len(data["agents"])
    members = list(zip(coalition.members, coalition.counts, strict=True))
    assert all(0 < count <= weights[row] for row, count in members)
    assert sum(coalition.counts) == approx(report.size, rel=1e-11)
    now = sum(count * min(distance(row, center) for center in centers) for row, count in members)
    then = sum(count * distance(row, coalition.site) for row, count in members)
    assert now > report.beta * then
    assert obvious.ratio(now, then) == approx(report.least_beta, rel=1e-9)


def check_against_enumeration(kind, seeds):
    for seed in seeds:
        data, centers = random_case(kind, seed)
        alpha, beta = random.Random(seed).choices([1, 1, 1.1, 1.5, 2, 3], k=2)
        report = audit(Instance.from_dict(data), centers, alpha, beta)
        expected = obvious.least_beta(data, centers, alpha)
        assert report.least_beta == approx(expected, rel=1e-9), seed
        assert report.least_alpha == approx(obvious.least_alpha(data, centers, beta)), seed
        assert report.in_core == (expected <= beta * obvious.TIE), seed
        assert report.size == obvious.coalition_size(data, alpha)
        if report.in_core:
            assert report.coalition is None
        else:
            check_coalition(data, centers, report)
            assert report.coalition.site in obvious.sites(data)


@pytest.mark.parametrize("kind", KINDS)
def test_equals_enumeration(kind):
    check_against_enumeration(kind, range(400))


@pytest.mark.parametrize("kind", KINDS)
def test_pruned_searches_equal_enumeration(kind, always_prune):
    check_against_enumeration(kind, range(400, 700))


@pytest.mark.parametrize("kind", KINDS)
def test_weights_equal_repeated_agents(kind):
    for seed in range(60):
        data, centers = random_case(kind, seed, rows=9, heaviest=6)
        weighted, plain = (audit(Instance.from_dict(d), centers, 1.2, 1.1) for d in (data, repeated(data)))
        assert weighted.least_beta == approx(plain.least_beta, rel=1e-9)
        assert (weighted.in_core, weighted.least_alpha) == (plain.in_core, plain.least_alpha)


@pytest.mark.parametrize("kind", KINDS)
def test_divisible_demand_is_the_limit_of_many_people(kind):
    for seed in range(40):
        data, centers = random_case(kind, seed, rows=8, heaviest=4)
        weights = np.array(data.get("weights") or [1] * len(data["agents"]))
        shares = Instance.from_dict(data | {"weights": weights * 0.0137})
        crowd = Instance.from_dict(data | {"weights": weights * 12_000_000})
        fractional, whole = audit(shares, centers), audit(crowd, centers)
        assert fractional.divisible and not whole.divisible
        assert fractional.least_beta == approx(whole.least_beta, rel=1e-8), seed
        assert fractional.least_alpha == approx(whole.least_alpha, rel=1e-6), seed
        if not fractional.in_core:
            check_coalition(shares.to_dict(), centers, fractional)


@pytest.mark.parametrize("kind", KINDS)
def test_curve_has_every_step(kind):
    for seed in range(60):
        data, centers = random_case(kind, seed)
        instance, best = Instance.from_dict(data), obvious.best_ratios(data, centers)
        curve = tradeoff(instance, centers)
        assert curve.complete
        assert curve.sizes == list(range(instance.quota, curve.sizes[-1] + 1))
        assert curve.betas == approx([max(1, best[size]) for size in curve.sizes], rel=1e-9)
        assert curve.betas[-1] == 1 or curve.sizes[-1] == instance.n
        assert [instance.coalition_size(alpha) for alpha, _ in curve] == curve.sizes


@pytest.mark.parametrize("kind", KINDS)
def test_proportionality_equals_enumeration(kind, always_prune):
    for seed in range(80):
        data, centers = random_case(kind, seed, listed=["agents", "listed"][seed % 2])
        rho = proportionality(Instance.from_dict(data), centers)
        assert rho == approx(obvious.proportionality(data, centers), rel=1e-9), seed


@pytest.mark.parametrize("kind", ["line", "manhattan"])
def test_proportionality_anywhere(kind):
    """Intervals, and Manhattan balls in the plane, share a point as soon as each two of them do."""
    for seed in range(80):
        data, centers = random_case(kind, seed, listed="default")
        distance, rows = obvious.measure(data), obvious.people(data)
        persons = list(zip(rows, obvious.distances_now(data, centers), strict=True))
        factors = [
            min(obvious.ratio(a + b, distance(i, data["agents"][j])) for i, a in group for j, b in group)
            for group in combinations(persons, obvious.coalition_size(data, 1))
        ]
        assert proportionality(Instance.from_dict(data), centers) == approx(max(1, *factors), rel=1e-8), seed


def test_proportionality_anywhere_in_the_plane():
    corners = [[math.cos(turn), math.sin(turn)] for turn in np.arange(3) * 2 * math.pi / 3]
    triangle = Instance.from_dict({"space": "points", "k": 1, "agents": corners})
    assert proportionality(triangle, [[2 * x, 2 * y] for x, y in corners] + [[9, 9]]) == approx(1, rel=1e-6)
    assert proportionality(triangle, [[4 * x, 4 * y] for x, y in corners]) == approx(3, rel=1e-6)


def least_total_anywhere(points):
    def total(site):
        return np.hypot(*(points - site).T).sum()

    found = minimize(total, points.mean(axis=0), method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-12})
    return min(found.fun, *map(total, points))


@pytest.mark.parametrize("pruning", [False, True])
def test_anywhere_in_the_plane_is_certified(pruning, request):
    if pruning:
        request.getfixturevalue("always_prune")
    for seed in range(60):
        data, centers = random_case("euclidean", seed, heaviest=1, rows=6)
        del data["sites"]
        points = np.array([data["agents"][row] for row in obvious.people(data)], dtype=float)
        scale = points.max() or 1
        now = np.array(obvious.distances_now(data, centers)) / scale
        groups = map(list, combinations(range(len(points)), obvious.coalition_size(data, 1)))
        expected = max(1, *(obvious.ratio(now[g].sum(), least_total_anywhere(points[g] / scale)) for g in groups))
        report = audit(Instance.from_dict(data), centers)
        assert report.least_beta == approx(expected, rel=1e-6), seed
        if not report.in_core:
            check_coalition(data, centers, report)


def line(agents, k, **fields):
    return Instance.from_dict({"space": "line", "k": k, "agents": agents, **fields})


def test_coalition_size_is_exact():
    assert line(range(100), 10).coalition_size(1.1) == 11
    assert line(range(6), 2).coalition_size(5 / 3) == 5
    assert line(range(100), 10).coalition_size(1.1000001) == 12


def test_least_alpha_of_one_is_not_the_core():
    k4 = Instance.from_dict({"space": "graph", "k": 2, "agents": list("abcd"), "edges": list(combinations("abcd", 2))})
    report = audit(k4, ["a", "b"])
    assert (report.in_core, report.least_alpha, report.least_beta) == (False, 1, 2)
    assert audit(k4, ["a", "b"], alpha=1.01).in_core and audit(k4, ["a", "b"], beta=2).in_core


def test_k_comes_from_the_instance():
    instance = line([0, 0, 5, 9, 9, 9], 3)
    assert audit(instance, [9]).least_beta == math.inf
    assert audit(instance, [9], alpha=3.1).in_core


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"centers": [0], "alpha": 0.5}, "alpha .* at least 1"),
        ({"centers": [0], "beta": math.nan}, "beta .* must be a number"),
        ({"centers": []}, "at least one center"),
        ({"centers": [0, "x"]}, r"centers\[1\]"),
    ],
)
def test_bad_arguments_name_the_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        audit(line([0, 1], 1), **arguments)
