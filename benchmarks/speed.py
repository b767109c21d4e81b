"""The auditor and greedy against dense NumPy. Every timing starts from the bare points, with nothing cached."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from benchmarks.common import K, Rows, against, cloud, plane, public, seconds, timed
from benchmarks.dense import dense_audit, dense_greedy
from fairclust import Instance, Report, audit, solve, tradeoff

N = 20_000


def _audit(points: np.ndarray, centers: Any, fields: dict[str, Any]) -> Report:
    return audit(plane(points, **fields), centers)


def _beside_dense(points: np.ndarray, centers: Any, target: float) -> tuple[float, dict[str, str]]:
    ours, report = timed(_audit, points, centers, {}, repeats=5)
    dense, answers = timed(dense_audit, points, np.array(centers), K)
    if not np.allclose((report.least_beta, report.least_alpha), answers, rtol=1e-9):
        raise AssertionError(f"The audit gives {report.least_beta, report.least_alpha}, the dense one {answers}.")
    anywhere, _ = timed(_audit, points, centers, {"sites": None}, repeats=5)
    return ours, {
        "Least β": f"{report.least_beta:.4g}",
        "Audit": seconds(ours),
        "Dense": seconds(dense),
        "Faster by": against(dense / ours, least=target),
        "Anywhere (≤ 3×)": against(anywhere / ours, most=3),
    }


def audits() -> Rows:
    """Of greedy's plan."""
    sets = {f"{shape}, {N:,}": cloud(shape, N) for shape in ("clustered", "uniform")} | public()
    for name, points in sets.items():
        centers = solve(plane(points), "greedy").centers
        target = 150 if len(points) == N else 10
        ours, row = _beside_dense(points, centers, target)
        curve, _ = timed(lambda p, c: tradeoff(plane(p), c, points=50), points, centers, repeats=3)
        weights = np.random.default_rng(0).integers(1, 10, len(points))
        light, heavy = (timed(_audit, points, centers, {"weights": weights * by}, repeats=5)[0] for by in (1, 10**6))
        yield {
            "Points": f"{name} (≥ {target}×)",
            **row,
            "50-point curve (≤ 8×)": against(curve / ours, most=8),
            "Weights × 10⁶ (≤ 1.2×)": against(heavy / light, most=1.2),
        }


def greedy() -> Rows:
    for shape in ("clustered", "uniform"):
        points = cloud(shape, N)
        ours, plan = timed(lambda p: solve(plane(p), "greedy", fill=False), points, repeats=3)
        dense, centers = timed(dense_greedy, points, K)
        if plan.centers != centers.tolist():
            raise AssertionError("Greedy and the dense greedy open different centers.")
        yield {
            "Points": f"{shape}, {N:,}",
            "Greedy": seconds(ours),
            "Dense": seconds(dense),
            "Faster by (≥ 10×)": against(dense / ours, least=10),
        }


def many_centers() -> Rows:
    rng = np.random.default_rng(0)
    middles = rng.random((100, 2))[rng.integers(100, size=5 * N)]
    offsets = rng.normal(size=(5 * N, 2))
    for spread in (0.003, 0.01, 0.03):
        few, many = (timed(solve, plane(middles + offsets * spread, k=k), "greedy")[0] for k in (10, 100))
        yield {
            "100,000 points in 100 clusters": f"spread {spread}",
            "k = 10": seconds(few),
            "k = 100": seconds(many),
            "Ratio (≤ 2×)": against(many / few, most=2),
        }


def overlapping_clusters() -> Rows:
    """The clusters' middles are 1 apart."""
    rng = np.random.default_rng(0)
    middles = np.argwhere(np.ones((10, 10)))[rng.integers(100, size=5 * N)]
    offsets = rng.normal(size=(5 * N, 2))
    for spread in (0.2, 0.3, 0.5):
        few, many = (timed(solve, plane(middles + offsets * spread, k=k), "greedy")[0] for k in (10, 100))
        yield {
            "100,000 points in a 10 × 10 grid of clusters": f"spread {spread}",
            "k = 10": seconds(few),
            "k = 100": seconds(many),
            "Ratio (≤ 3×)": against(many / few, most=3),
        }


def _grid_graph(side: int) -> Instance:
    """A person on each vertex, and edges of length 1."""
    vertices = np.arange(side * side).reshape(side, side)
    tails = np.r_[vertices[:-1].ravel(), vertices[:, :-1].ravel()]
    heads = np.r_[vertices[1:].ravel(), vertices[:, 1:].ravel()]
    edges = np.c_[tails, heads, np.ones(len(tails))]
    return Instance.from_dict({"space": "graph", "k": K, "agents": vertices.ravel(), "edges": edges})


def _curve_beside_audit(name: str, build: Callable[[], Instance], centers: Any) -> dict[str, str]:
    auditing, report = timed(lambda: audit(build(), centers), repeats=5)
    drawing, curve = timed(lambda: tradeoff(build(), centers), repeats=3)
    if not np.isclose(curve.betas[0], report.least_beta, rtol=1e-6):
        raise AssertionError(f"The curve starts at {curve.betas[0]}, and the audit gives {report.least_beta}.")
    return {
        "Instance and plan": name,
        "Least β": f"{report.least_beta:.3g}",
        "Sizes": str(len(curve)),
        "Audit": seconds(auditing),
        "Curve": seconds(drawing),
        "Audits (≤ 8×)": against(drawing / auditing, most=8),
    }


def curves() -> Rows:
    graph = partial(_grid_graph, 55)
    yield _curve_beside_audit("grid graph, greedy", graph, solve(graph(), "greedy").centers)
    yield _curve_beside_audit("grid graph, random", graph, np.random.default_rng(0).choice(len(graph().agents), K))
    points = cloud("uniform", N)
    plans = {f"random {draw + 1}": points[draw * K : (draw + 1) * K] for draw in range(5)}
    plans["all in one half"] = points[:K] * [0.5, 1]
    plans["all in one corner"] = points[:K] * 0.2
    for name, centers in plans.items():
        yield _curve_beside_audit(f"uniform, {name}", partial(plane, points), centers)
    anywhere = partial(plane, points, sites=None)
    yield _curve_beside_audit("uniform, sites anywhere, greedy", anywhere, solve(anywhere(), "greedy").centers)
    yield _curve_beside_audit("uniform, sites anywhere, random 1", anywhere, plans["random 1"])


def hard_cases() -> Rows:
    uniform = cloud("uniform", N)
    clustered = cloud("clustered", N)
    cases = {
        "uniform, k-means plan": (uniform, "kmeans"),
        "uniform, fairest plan": (uniform, "fairest"),
        "clustered, fairest plan": (clustered, "fairest"),
        "collinear": (uniform[:, :1] * [3, 4], "kmeans"),
        "a full grid": (np.argwhere(np.ones((160, 125))).astype(float), "kmeans"),
        "a third at one position": (np.where(uniform[:, :1] < 1 / 3, 0.5, clustered), "greedy"),
        "on 40 positions": (uniform[:40].repeat(N // 40, axis=0), "greedy"),
    }
    for name, (points, algorithm) in cases.items():
        centers = solve(plane(points), algorithm).centers
        target = 50 if algorithm == "fairest" else 0
        yield {"20,000 points": name + (" (≥ 50×)" if target else ""), **_beside_dense(points, centers, target)[1]}
