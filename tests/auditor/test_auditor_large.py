"""The pruned searches against trying every site, at sizes where pruning really happens."""

import numpy as np
import pytest
from pytest import approx
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from fairclust import Instance, audit, proportionality, tradeoff


def dense_beta(table, costs, size):
    beta = 1.0
    while beta < np.inf and size <= len(costs):
        best = np.argpartition(costs - beta * table, -size, axis=1)[:, -size:]
        now, then = costs[best].sum(axis=1), np.take_along_axis(table, best, axis=1).sum(axis=1)
        with np.errstate(all="ignore"):
            ratios = now / then
        if not (higher := ratios > beta * (1 + 1e-12)).any():
            break
        beta, table = ratios[higher].max(), table[higher]
    return beta


def dense_audit(table, weights, costs, k):
    """Least β, least α and ρ. `table` has a row for each site."""
    table, costs = np.repeat(table, weights, axis=1), np.repeat(costs, weights)
    size = -(-len(costs) // k)
    beta = dense_beta(table, costs, size)
    group = (np.cumsum(-np.sort(table * (1 + 1e-10) - costs, axis=1), axis=1) > 0).sum(axis=1).max()
    with np.errstate(all="ignore"):
        rho = np.sort(np.nan_to_num(costs / table, posinf=np.inf), axis=1)[:, -size].max()
    return beta, max(1, group * k / len(costs)), max(1, rho)


def check(data, centers, table, weights, costs):
    instance = Instance.from_dict(data | {"weights": weights})
    report = audit(instance, centers)
    found = report.least_beta, report.least_alpha, proportionality(instance, centers)
    assert found == approx(dense_audit(table, weights, costs, data["k"]), rel=1e-9)
    curve, table, costs = (
        tradeoff(instance, centers, points=40),
        np.repeat(table, weights, 1),
        np.repeat(costs, weights),
    )
    assert curve.betas[2::5] == approx([dense_beta(table, costs, size) for size in curve.sizes[2::5]], rel=1e-9)


def shapes(name, rng, count):
    if name == "clusters":
        return rng.random((8, 2))[rng.integers(8, size=count)] + rng.normal(size=(count, 2)) * 0.03
    if name == "grid":
        return rng.integers(30, size=(count, 2)) * 0.1
    if name == "collinear":
        return rng.random((count, 1)) * [3, 4] + 1e6
    if name == "scales":
        return rng.normal(size=(count, 2)) * 10.0 ** rng.integers(-9, 9, size=(count, 1))
    return rng.random((count, {"uniform": 2, "line": 1, "cube": 3, "six": 6}[name]))


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("metric", ["euclidean", "manhattan"])
@pytest.mark.parametrize("shape", ["uniform", "clusters", "grid", "collinear", "scales", "line", "cube", "six"])
def test_points(shape, metric, weighted, monkeypatch):
    monkeypatch.setattr("fairclust.auditor.sites.search.WORTH_CELLS", 500)
    for seed in range(2):
        rng = np.random.default_rng(seed)
        points = shapes(shape, rng, 700)
        weights = rng.integers(1, 4 if weighted else 2, size=len(points))
        table = cdist(points, points, metric.replace("manhattan", "cityblock"))
        chosen = rng.choice(len(points), 7)
        data = {"space": "points", "metric": metric, "k": 7, "agents": points, "sites": "agents"}
        check(data, points[chosen], table, weights, table[chosen].min(axis=0))


@pytest.mark.parametrize("degrees", [0.5, 90])
def test_great_circles(degrees, monkeypatch):
    monkeypatch.setattr("fairclust.auditor.sites.search.WORTH_CELLS", 500)
    rng = np.random.default_rng(0)
    points = rng.uniform(-degrees, degrees, (900, 2)) * [2, 1]
    lon, lat = np.radians(points).T
    h = (
        np.sin((lat - lat[:, None]) / 2) ** 2
        + np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon - lon[:, None]) / 2) ** 2
    )
    table = 2 * 6371.0088 * np.arcsin(np.sqrt(h))
    data = {"space": "points", "metric": "geographic", "k": 6, "agents": points}
    check(data, points[:6], table, rng.integers(1, 3, size=900), table[:6].min(axis=0))


@pytest.mark.parametrize("shape", ["path", "bushy", "stringy", "star", "roads"])
def test_graphs(shape):
    rng = np.random.default_rng(0)
    count = 1100
    heads = np.arange(1, count)
    tails = {"path": heads - 1, "star": heads * 0, "bushy": rng.integers(heads)}.get(shape)
    tails = np.maximum(0, heads - rng.integers(1, 6, size=count - 1)) if tails is None else tails
    if shape == "roads":
        heads, tails = np.r_[heads, heads[40::3]], np.r_[tails, heads[40::3] - 33]
    lengths = rng.integers(1, 9, size=len(heads))
    table = shortest_path(coo_array((lengths, (tails, heads)), shape=(count, count)).tocsr(), directed=False)
    data = {"space": "graph", "k": 6, "agents": np.arange(count), "edges": np.c_[tails, heads, lengths]}
    centers = rng.choice(count, 6)
    check(data, centers, table, rng.integers(1, 3, size=count), table[centers].min(axis=0))


@pytest.mark.parametrize("shape", ["uniform", "clusters", "grid", "collinear"])
def test_no_point_of_a_fine_grid_beats_the_audit_anywhere(shape):
    rng = np.random.default_rng(1)
    points = shapes(shape, rng, 2100)
    report = audit(Instance.from_dict({"space": "points", "k": 5, "agents": points}), points[:5])
    spread = np.ptp(points, axis=0)
    near = report.coalition.site + rng.normal(size=(300, 2)) * spread * 10.0 ** rng.integers(-5, -1, size=(300, 1))
    sites = np.r_[points.min(axis=0) + rng.random((500, 2)) * spread, near, [report.coalition.site]]
    beta, alpha, _ = dense_audit(cdist(sites, points), 1, cdist(points[:5], points).min(axis=0), 5)
    assert report.least_beta == approx(beta, rel=1e-6)
    assert report.least_alpha >= alpha


@pytest.mark.parametrize("metric", ["euclidean", "manhattan"])
@pytest.mark.parametrize("shape", ["clusters", "grid", "scales"])
def test_a_curve_anywhere_equals_an_audit_at_each_size(shape, metric, monkeypatch):
    monkeypatch.setattr("fairclust.auditor.sites.search.WORTH_CELLS", 100)
    rng = np.random.default_rng(2)
    points, weights = shapes(shape, rng, 300), rng.integers(1, 9, 300)
    weights[7] = weights.sum() // 4  # the first sizes have an infinite ratio
    instance = Instance.from_dict({"space": "points", "metric": metric, "k": 6, "agents": points, "weights": weights})
    curve = tradeoff(instance, points[:4], points=20)
    assert curve.betas[0] == np.inf
    assert curve.betas == approx([audit(instance, points[:4], alpha).least_beta for alpha in curve.alphas], rel=2e-6)
