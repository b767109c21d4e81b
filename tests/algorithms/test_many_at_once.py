"""Curves of many sizes and greedy with many centers, against plain loops over a table of all distances."""

from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import cdist
from test_auditor_large import dense_beta, shapes

from fairclust import Instance, solve, tradeoff
from fairclust.auditor.goals import WorstRatio
from fairclust.auditor.sites import People
from fairclust.auditor.sites.box_bounds import BoxBounder
from fairclust.auditor.sites.settled import settle
from fairclust.spaces import Points


def greedy_on_table(table, weights, quota):
    """The sites that open, as rows of the table. Each is tried at every radius at which its ball gains someone."""
    captured_at, opened = np.full(len(weights), np.inf), []
    arrived = table[:, None, :] <= table[:, :, None] * (1 + 1e-10)  # (sites, radii, agents)
    while True:
        held = (arrived & (captured_at > table[:, :, None] * (1 + 1e-10))) @ weights
        radii = np.where(held >= quota * (1 - 1e-12), table, np.inf).min(axis=1)
        if radii.min() == np.inf:
            return opened
        opened.append(int(np.argmax(radii <= radii.min() * (1 + 1e-10))))
        captured_at = np.minimum(captured_at, table[opened[-1]])


@pytest.mark.parametrize("on_grids", [False, True])
@pytest.mark.parametrize("shape", ["uniform", "clusters", "grid", "collinear", "scales", "cube"])
def test_greedy_in_stages(shape, on_grids, monkeypatch):
    monkeypatch.setattr("fairclust.algorithms.balls.next_ball.SCAN_PAIRS", 0)
    monkeypatch.setattr("fairclust.algorithms.balls.next_ball.MANY_ROUNDS", 0)
    monkeypatch.setattr("fairclust.algorithms.balls.in_stages.LEAF_SITES", 4)
    monkeypatch.setattr("fairclust.algorithms.balls.in_stages.CELLS_PER_SITE", 999 * on_grids)
    for seed in range(3 * on_grids, 3 * on_grids + 3):
        rng = np.random.default_rng(seed)
        points = rng.permutation(np.unique(shapes(shape, rng, 70), axis=0))
        if shape == "collinear":
            points -= 1e6
        count, metric = len(points), ["euclidean", "manhattan"][seed % 2]
        weights = [np.ones(count), np.ceil(rng.pareto(1, count)), rng.integers(1, 30, count) / 10][seed % 3]
        data = {"space": "points", "metric": metric, "agents": points, "weights": weights, "sites": "agents"}
        instance = Instance.from_dict(data | {"k": int(rng.integers(8, 40))})
        table = cdist(points, points, metric.replace("manhattan", "cityblock"))
        expected = points[greedy_on_table(table, weights, instance.quota)]
        assert solve(instance, "greedy", fill=False).centers == expected.tolist(), seed


@pytest.mark.parametrize("weights", [[1] * 9, [7] * 9, [1, 5, 2, 9, 1, 1, 30, 2, 4]])
def test_totals_of_the_best_for_many_sizes(weights):
    rng = np.random.default_rng(0)
    people = People.of(np.zeros((9, 1)), np.array(weights, dtype=float), np.zeros(9))
    for _ in range(50):
        gains = rng.integers(-4, 5, (2, 3, 9)).astype(float)
        sizes = np.unique(rng.integers(1, sum(weights) + 1, rng.integers(1, 8)))
        expected = np.sort(np.repeat(gains, weights, axis=-1))[..., ::-1].cumsum(axis=-1)[..., sizes - 1]
        assert people.top_totals(gains, sizes) == approx(expected)


def check_every_size(data, centers, table, costs, weights):
    curve = tradeoff(Instance.from_dict(data | {"weights": weights}), centers, points=30)
    table, costs = np.repeat(table, weights, axis=1), np.repeat(costs, weights)
    assert len(curve) > 10
    assert curve.betas == approx([dense_beta(table, costs, size) for size in curve.sizes], rel=1e-9)


@pytest.mark.parametrize(
    ("shape", "batch"), [("uniform", 1000), ("grid", 1000), *product(["clusters", "collinear", "cube", "six"], [10**5])]
)
def test_curves_of_poor_plans(shape, batch, always_prune, monkeypatch):
    monkeypatch.setattr("fairclust.auditor.sites.in_boxes.BATCH", batch)
    for seed in range(3):
        rng = np.random.default_rng(seed)
        points, metric = shapes(shape, rng, 120), ["euclidean", "manhattan"][seed % 2]
        weights = [np.ones(120, dtype=int), np.full(120, 2), rng.integers(1, 4, 120)][seed]
        table = cdist(points, points, metric.replace("manhattan", "cityblock"))
        corner = np.argsort(points.sum(axis=1))[:3]
        data = {"space": "points", "metric": metric, "k": 12, "agents": points, "sites": "agents"}
        check_every_size(data, points[corner], table, table[corner].min(axis=0), weights)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize("seed", range(4))
def test_curves_on_a_grid_graph(seed, scale, always_prune):
    rng = np.random.default_rng(seed)
    places = np.argwhere(np.ones((11, 11)))
    table = cdist(places, places, "cityblock")
    edges = [[int(tail), int(head), scale] for tail, head in np.argwhere(np.triu(table == 1))]
    sites = rng.permutation(121)[: 121 if seed < 2 else 40]
    weights = rng.integers(1, 2 + 3 * (seed % 2), 121)
    if seed == 3:
        weights[sites[-1]] = 90  # the first sizes have an infinite ratio
    data = {"space": "graph", "k": 8, "agents": np.arange(121), "edges": edges, "sites": sites}
    check_every_size(data, sites[:3], table[sites], table[sites[:3]].min(axis=0), weights)


@pytest.mark.parametrize("scale", [1e-60, 1, 1e60])
@pytest.mark.parametrize("shape", ["uniform", "clusters", "grid", "collinear"])
def test_settled_people_bound_a_box_closely(shape, scale):
    space, settled_boxes = Points(2), 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        points, weights = shapes(shape, rng, 80) * scale, rng.integers(1, 2 + 3 * (seed % 2), 80)
        costs, size = cdist(points[:3], points).min(axis=0), int(rng.integers(10, 70))
        side = np.ptp(points, axis=0).max() * 10 ** rng.uniform(-4, -1)
        lo = points[rng.integers(80)] + rng.normal(size=2) * side
        people = People.of(points, weights.astype(float), costs)
        if settled := settle(space, lo, lo + side, people, 1.3, size):
            settled_boxes += 1
            sites = (lo + rng.random((30, 2)) * side).clip(lo, lo + side)
            gains = np.repeat(costs - 1.3 * cdist(sites, points), weights, axis=1)
            totals = np.sort(gains)[:, -size:].sum(axis=1)
            bounds = BoxBounder(space, WorstRatio(size), 0).from_settled(sites, sites, settled).highest
            assert (bounds >= totals - 1e-12 * costs.sum()).all()
            assert (bounds <= totals + 0.1 * side * size).all()
    assert settled_boxes > 5


@pytest.mark.parametrize("shape", ["uniform", "clusters", "grid"])
def test_a_curve_anywhere_equals_zooming_in_on_a_grid(shape, always_prune):
    rng = np.random.default_rng(3)
    points, weights = shapes(shape, rng, 60), rng.integers(1, 2 + (shape == "clusters"), 60)
    instance = Instance.from_dict({"space": "points", "k": 5, "agents": points, "weights": weights})
    curve, everyone = tradeoff(instance, points[:2], points=6), np.repeat(points, weights, axis=0)
    costs, steps = cdist(points[:2], everyone).min(axis=0), np.argwhere(np.ones((9, 9))) / 4 - 1

    def ratios(sites, size):
        table, found = cdist(sites, everyone), np.zeros(len(sites))
        while True:
            best = np.argsort(found[:, None] * table - costs)[:, :size]
            higher = costs[best].sum(axis=1) / np.take_along_axis(table, best, axis=1).sum(axis=1)
            if (higher <= found * (1 + 1e-13)).all():
                return found
            found = np.maximum(found, higher)

    for size, beta in zip(curve.sizes, curve.betas, strict=True):
        sites, reach = points, np.ptp(points) / 4
        for _ in range(18):
            leaders = sites[np.argsort(-ratios(sites, size))[:4]]
            sites, reach = (leaders[:, None] + steps * reach).reshape(-1, 2), reach / 2
        assert beta == approx(max(1, ratios(sites, size).max()), rel=2e-6)
