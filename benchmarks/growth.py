"""How time and memory grow with n. Each measurement has a fresh process."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import Delaunay

from benchmarks.common import K, Rows, against, apart, cloud, plane, seconds, timed
from fairclust import Instance, audit, load, solve
from fairclust.spaces import Graph

SIZES = (20_000, 100_000, 200_000, 1_000_000)


def _greedy(shape: str, n: int) -> tuple[float, Any]:
    return timed(lambda points: solve(plane(points), "greedy").centers, cloud(shape, n))


def _audit(shape: str, n: int, centers: Any) -> tuple[float, Any]:
    return timed(lambda points: audit(plane(points), centers).least_beta, cloud(shape, n), repeats=2)


def _load(path: Path) -> tuple[float, Any]:
    return timed(lambda: load(path, k=K).n, repeats=3)


def points() -> Rows:
    for shape in ("clustered", "uniform"):
        runs: dict[str, dict[int, Any]] = {"Greedy": {}, "Audit": {}, "Loading CSV": {}}
        for n in SIZES:
            runs["Greedy"][n] = apart(_greedy, shape, n)
            runs["Audit"][n] = apart(_audit, shape, n, runs["Greedy"][n][3])
            with tempfile.TemporaryDirectory() as folder:
                np.savetxt(path := Path(folder) / "points.csv", cloud(shape, n), "%.8f", ",", header="x,y", comments="")
                runs["Loading CSV"][n] = apart(_load, path)
        for work, by_size in runs.items():
            pairs = [(by_size[n], by_size[10 * n]) for n in SIZES[:2]]
            yield {
                "Work": f"{work}, {shape}",
                **{f"{n:,}": seconds(by_size[n][0]) for n in SIZES},
                "Time for 10× (≤ 15×)": ", ".join(against(large[0] / small[0], most=15) for small, large in pairs),
                "Memory for 10× (≤ 12×)": ", ".join(against(large[1] / small[1], most=12) for small, large in pairs),
                "Peak (< 2 GB)": f"{by_size[SIZES[-1]][2]:.0f} MB",
            }


def space_fields(kind: str, n: int) -> dict[str, Any]:
    rng = np.random.default_rng(0)
    children = np.arange(1, n)
    if kind == "line":
        return {"space": "line", "agents": cloud("clustered", n)[:, 0]}
    if kind == "great-circle":
        return {"space": "points", "metric": "geographic", "agents": cloud("clustered", n) * [30, 20] + [0, 40]}
    if kind == "road-like graph":
        # Two sides of every triangle of a triangulation.
        places = cloud("uniform", n)
        corners = Delaunay(places).simplices
        pairs = np.unique(np.sort(np.vstack([corners[:, :2], corners[:, 1:]]), axis=1), axis=0)
        edges = np.column_stack([pairs, np.linalg.norm(places[pairs[:, 0]] - places[pairs[:, 1]], axis=1)])
    else:
        parents = {"path": children - 1, "random tree": rng.integers(children), "star": 0 * children}[kind]
        edges = np.column_stack([parents, children, rng.integers(1, 10, n - 1)])
    return {"space": "graph", "agents": np.arange(n), "edges": edges}


def _solve_and_audit(kind: str, n: int, algorithm: str) -> tuple[float, float]:
    fields = space_fields(kind, n) | {"k": K}
    building, instance = timed(Instance.from_dict, fields)
    solving, plan = timed(solve, instance, algorithm)
    return building + solving, timed(audit, instance, plan.centers)[0]


def other_spaces() -> Rows:
    cases = [
        ("line", 1_000_000, "line"),
        ("path", 100_000, "tree"),
        ("random tree", 100_000, "tree"),
        ("star", 100_000, "tree"),
        ("great-circle", 100_000, "greedy"),
        ("road-like graph", 10_000, "greedy"),
    ]
    for kind, n, algorithm in cases:
        small, large = (apart(_solve_and_audit, kind, size, algorithm) for size in (n // 10, n))
        yield {
            "Space": f"{kind}, {n:,}",
            "Solve": seconds(large[0]),
            "Audit": seconds(large[3]),
            "Growth from a tenth: solve": against(large[0] / small[0]),
            "audit": against(large[3] / small[3]),
            "Peak": f"{large[2]:.0f} MB",
        }


def against_all_pairs() -> Rows:
    solving, auditing = _solve_and_audit("road-like graph", 10_000, "greedy")
    graph = Instance.from_dict(space_fields("road-like graph", 10_000) | {"k": K}).space
    assert isinstance(graph, Graph)
    all_pairs = timed(dijkstra, graph.links)[0]
    yield {
        "Road-like graph": "10,000 vertices",
        "Solve and audit": seconds(solving + auditing),
        "SciPy's all pairs": seconds(all_pairs),
        "Ratio (< 0.5×)": against((solving + auditing) / all_pairs, most=0.5),
    }
