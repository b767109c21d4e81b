"""A curve that fills space, along which near places tend to stay together."""

from functools import cache

import numpy as np

BITS = 15  # for each coordinate: places closer than 2⁻¹⁵ of the whole are not told apart


def z_codes(positions: np.ndarray) -> np.ndarray:
    """Each position's place along a curve that fills space of up to three dimensions, quarter by quarter."""
    lo = positions.min(axis=0)
    scale = (2**BITS - 1) / max(float((positions.max(axis=0) - lo).max()), 1e-200)
    spread = _spread_bits(positions.shape[1])
    codes = np.zeros(len(positions), dtype=np.int64)
    for axis in range(positions.shape[1]):
        codes += spread[((positions[:, axis] - lo[axis]) * scale).astype(np.intp)] << axis
    return codes


@cache
def _spread_bits(dimension: int) -> np.ndarray:
    """Each number with its bits moved `dimension` places apart, for interleaving coordinates."""
    numbers = np.arange(2**BITS, dtype=np.int64)
    return np.sum([(numbers >> bit & 1) << (bit * dimension) for bit in range(BITS)], axis=0)
