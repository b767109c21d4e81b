"""Seeded random instances."""

from collections.abc import Callable

import numpy as np

from fairclust.model import Instance


def gaussian_mixture(n: int, k: int, seed: int) -> Instance:
    rng = np.random.default_rng(seed)
    count = int(rng.integers(3, 7))
    means = rng.uniform(10, 90, (count, 2))
    spreads = rng.uniform(2, 7, (count, 1))
    blob = rng.choice(count, n, p=rng.dirichlet(np.full(count, 2.0)))
    return _plane("Gaussian mixture", rng.normal(means[blob], spreads[blob]), k)


def city_and_suburbs(n: int, k: int, seed: int) -> Instance:
    rng = np.random.default_rng(seed)
    turns = (np.arange(6) + rng.uniform(0, 0.6, 6)) * np.pi / 3
    suburbs = 50 + rng.uniform(28, 42, (6, 1)) * np.column_stack([np.cos(turns), np.sin(turns)])
    downtown = rng.random((n, 1)) < 0.7
    points = np.where(downtown, rng.normal(50, 6, (n, 2)), rng.normal(suburbs[rng.integers(6, size=n)], 2))
    return _plane("City and suburbs", points, k)


def uniform(n: int, k: int, seed: int) -> Instance:
    return _plane("Uniform", np.random.default_rng(seed).uniform(0, 100, (n, 2)), k)


def random_tree(n: int, k: int, seed: int) -> Instance:
    rng = np.random.default_rng(seed)
    names = [f"v{vertex + 1}" for vertex in range(n)]
    parents = rng.integers(np.arange(1, n)).tolist()
    lengths = rng.integers(1, 6, n - 1).tolist()
    edges = [[names[parent], name, length] for parent, name, length in zip(parents, names[1:], lengths, strict=True)]
    fields = {"vertices": names, "agents": names, "edges": edges}
    return Instance.from_dict({"space": "graph", "name": "Random tree", "k": min(k, n), **fields})


def _plane(name: str, points: np.ndarray, k: int) -> Instance:
    return Instance.from_dict({"space": "points", "name": name, "k": k, "agents": points.round(2)})


GENERATORS: dict[str, Callable[[int, int, int], Instance]] = {
    "Gaussian mixture": gaussian_mixture,
    "City and suburbs": city_and_suburbs,
    "Uniform": uniform,
    "Random tree": random_tree,
}
