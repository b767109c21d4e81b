"""A small stand-in for a large crowd. Searches for plans and pictures use one; a verdict never does."""

import numpy as np

from fairclust.auditor.sites.cells import z_codes
from fairclust.model.instance import Instance
from fairclust.spaces import Graph, Points


def sample_people(instance: Instance, count: int, rng: np.random.Generator) -> np.ndarray:
    """Indices into the demand, with repeats: every (n/count)-th person along a tour of the space."""
    space, (positions, weights, _) = instance.space, instance.demand
    if isinstance(space, Points):
        tour = np.argsort(z_codes(space.embed(positions)[:, :3]), kind="stable")
    elif isinstance(space, Graph):
        tour = np.argsort(space.tree.start[positions])
    else:
        tour = np.arange(len(positions))
    passed = np.cumsum(weights[tour])
    return tour[np.searchsorted(passed[:-1], (np.arange(count) + rng.random()) * (passed[-1] / count))]
