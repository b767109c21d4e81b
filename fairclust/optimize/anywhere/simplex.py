"""Many small linear programmes at once: the least, over the unit cube, of the highest of some planes.

A call of HiGHS costs as much as a hundred of these. The dual simplex method keeps a weighted mean of the planes that
it was given, and the bound is that mean's least value, which holds however inexact the weights are.
"""

import numpy as np

SMALLEST_PIVOT = 1e-9


class Simplices:
    """A plane is a row of slopes and then its height at the origin. Every argument has a row for each programme."""

    def __init__(self, planes: np.ndarray) -> None:
        count = len(planes)
        self._axes = planes.shape[1] - 1
        axes = np.arange(self._axes)
        signs = np.where(planes[:, :-1] >= 0, 1.0, -1.0)
        # The basis is a face of the cube for each axis, and then the plane. A row of `_edges` leads off one of them.
        self._edges = np.zeros((count, self._axes + 1, self._axes + 1))
        self._edges[:, axes, axes] = signs
        self._edges[:, :-1, -1] = np.abs(planes[:, :-1])
        self._edges[:, -1, -1] = 1
        self._planes = np.zeros_like(self._edges)  # those in the basis
        self._planes[:, -1] = planes
        self._is_plane = np.zeros(planes.shape, dtype=bool)
        self._is_plane[:, -1] = True
        self._vertices = np.column_stack([signs < 0, planes[:, -1] + np.minimum(planes[:, :-1], 0).sum(axis=1)])

    def points(self) -> np.ndarray:
        return np.fmin(np.fmax(self._vertices[:, :-1], 0), 1)

    def bounds(self) -> np.ndarray:
        """The planes lie below something that is not negative, so weights that total less than 1 will do."""
        weights = np.fmin(np.fmax(self._edges[:, :, -1], 0), 1) * self._is_plane
        weights /= np.maximum(weights.sum(axis=1, keepdims=True), 1)
        mean = np.einsum("pb,pba->pa", weights, self._planes)
        return mean[:, -1] + np.minimum(mean[:, :-1], 0).sum(axis=1)

    def keep(self, rows: np.ndarray) -> None:
        self._edges = self._edges[rows]
        self._planes = self._planes[rows]
        self._is_plane = self._is_plane[rows]
        self._vertices = self._vertices[rows]

    def add(self, planes: np.ndarray) -> None:
        """Take in one more plane, and return to the cube."""
        rows = np.arange(len(planes))
        normals = np.column_stack([-planes[:, :-1], np.ones(len(rows))])
        leaving = self._pivot(rows, normals, planes[:, -1])
        self._planes[rows, leaving] = planes
        self._is_plane[rows, leaving] = True
        for _ in range(self._axes):
            axes = np.abs(self._vertices[rows, :-1] - 0.5).argmax(axis=1)
            is_outside = np.abs(self._vertices[rows, axes] - 0.5) > 0.5 + SMALLEST_PIVOT
            if not is_outside.any():
                return
            rows = rows[is_outside]
            axes = axes[is_outside]
            signs = np.where(self._vertices[rows, axes] < 0, 1.0, -1.0)
            normals = np.eye(self._axes + 1)[axes] * signs[:, None]
            self._is_plane[rows, self._pivot(rows, normals, np.minimum(signs, 0))] = False

    @np.errstate(all="ignore")  # at wildly mixed scales a basis may overflow, which only loses its bound
    def _pivot(self, rows: np.ndarray, normals: np.ndarray, limits: np.ndarray) -> np.ndarray:
        """Bring normal · vertex ≥ limit into the basis, and give the place that it took."""
        edges = self._edges[rows]
        each = np.arange(len(rows))
        rates = np.einsum("pba,pa->pb", edges, normals)
        leaving = np.where(rates > SMALLEST_PIVOT, np.maximum(edges[:, :, -1], 0) / rates, np.inf).argmin(axis=1)
        edge = edges[each, leaving] / rates[each, leaving, None]
        edges -= rates[:, :, None] * edge[:, None]
        edges[each, leaving] = edge
        self._edges[rows] = edges
        self._vertices[rows] += (limits - np.einsum("pa,pa->p", normals, self._vertices[rows]))[:, None] * edge
        return leaving
