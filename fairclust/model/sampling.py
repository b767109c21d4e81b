"""A small stand-in for many people. Searches for plans and pictures use one; a verdict never does."""

import numpy as np

from fairclust.model.instance import Instance


def sample_people(instance: Instance, count: int, rng: np.random.Generator) -> np.ndarray:
    """Indices into the demand, with repeats: every (n/count)-th person along a tour of the space."""
    positions, weights, _ = instance.demand
    tour = instance.space.tour(positions)
    passed = np.cumsum(weights[tour])
    return tour[np.searchsorted(passed[:-1], (np.arange(count) + rng.random()) * (passed[-1] / count))]
