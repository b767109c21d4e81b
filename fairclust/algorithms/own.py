"""A caller's function as an algorithm."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

import numpy as np

from fairclust.algorithms.algorithm import Algorithm
from fairclust.algorithms.options import Found, Options
from fairclust.base import InputError, words
from fairclust.model import Instance
from fairclust.spaces import distinct, without

OwnAlgorithm = Callable[[Instance], Any]  # gives centers, written as `audit` takes them


def own_algorithm(function: OwnAlgorithm, taken: Collection[str]) -> Algorithm:
    """Its name is never one of those `taken`, so that it cannot pass for an algorithm that has guarantees."""
    name = getattr(function.func if isinstance(function, partial) else function, "__name__", type(function).__name__)
    if name in taken or name == "<lambda>":
        name = f"your {name.strip('<>')}"

    def run(instance: Instance, options: Options) -> Found:
        return Found(_checked_centers(instance, function(instance), name))

    return Algorithm(name, name, "A function of the caller's own.", run=run, uses=("fill",), is_own=True)


def _checked_centers(instance: Instance, returned: Any, name: str) -> np.ndarray:
    what = f"{name}'s centers"
    if returned is None:
        raise InputError(f"{name} returned None. It has to return a list of centers.")
    if instance.space.is_line and isinstance(returned, np.ndarray) and returned.shape[1:] == (1,):
        returned = returned[:, 0]  # as `instance.agents` holds them
    centers = distinct(instance.space.encode(returned, what))
    if not len(centers):
        raise InputError(f"{name} returned no centers. A plan needs at least one.")
    if len(centers) > instance.k:
        raise InputError(f"{name} returned {len(centers):,} different centers, and k is {instance.k:,}.")
    if not instance.anywhere and len(outside := without(without(centers, instance.sites), instance.keep)):
        places = words.some(instance.site_names(outside))
        raise InputError(f"{name} put centers where there is no site: {places}. Choose from `instance.site_positions`.")
    return centers
