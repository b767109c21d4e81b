"""Ways to measure an offset. A new metric on coordinates is one more entry in `NORMS`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Norm(NamedTuple):
    """An offset's length is `finish` of the `combine` of the `measure` of each coordinate."""

    title: str
    scipy_name: str
    measure: np.ufunc
    combine: np.ufunc
    finish: np.ufunc | None
    # Turns offsets (sites, dimension, agents) into the length's slopes in place, and writes lengths (sites, agents).
    differentiate: Callable[[np.ndarray, np.ndarray], None]
    ball: str  # the shape of a ball in a picture
    by_axis: bool = False  # a total is least at the median of each coordinate, so searches can be exact


def _differentiate_euclidean(offsets: np.ndarray, lengths: np.ndarray) -> None:
    np.sqrt(np.einsum("sdi,sdi->si", offsets, offsets), out=lengths)
    offsets *= (1 / (lengths + 1e-150))[:, None]


def _differentiate_manhattan(offsets: np.ndarray, lengths: np.ndarray) -> None:
    np.abs(offsets).sum(axis=1, out=lengths)
    np.sign(offsets, out=offsets)


NORMS = {
    "euclidean": Norm("straight-line", "euclidean", np.square, np.add, np.sqrt, _differentiate_euclidean, "circle"),
    "manhattan": Norm("Manhattan", "cityblock", np.abs, np.add, None, _differentiate_manhattan, "rhombus", True),
}
