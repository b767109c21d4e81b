"""A flat map of the globe, in km: azimuthal equidistant, true in shape near its middle and whole at the date line."""

import numpy as np

from fairclust.spaces.points import EARTH_RADIUS, Globe

FITTED_ROWS = 2000  # are enough to find a map's middle


class Azimuthal:
    def __init__(self, degrees: np.ndarray) -> None:
        """Around the middle of these longitudes and latitudes."""
        up = Globe().embed(degrees[:: 1 + len(degrees) // FITTED_ROWS]).sum(axis=0) + np.array([1e-9, 0, 0])
        east = np.cross([0, 0, 1], up)
        axes = np.array([east, np.cross(up, east), up])
        self._axes = axes / np.linalg.norm(axes, axis=1, keepdims=True)

    def places(self, degrees: np.ndarray) -> np.ndarray:
        east, north, up = self._axes @ Globe().embed(degrees).T
        ring = np.hypot(east, north)
        return np.column_stack([east, north]) * (EARTH_RADIUS * np.arctan2(ring, up) / (ring + 1e-300))[:, None]

    def degrees(self, places: np.ndarray) -> np.ndarray:
        arcs = np.hypot(*places.T) / EARTH_RADIUS
        local = np.column_stack([places / EARTH_RADIUS * np.sinc(arcs / np.pi)[:, None], np.cos(arcs)])
        return Globe().unembed(local @ self._axes)
