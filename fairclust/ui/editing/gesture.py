"""A gesture on the picture, and the tools that turn one into a changed document.

Gestures carry places, not row numbers: several may be on their way at once, and rows shift.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fairclust.base import InputError, checks
from fairclust.figures.projection import Projection
from fairclust.model import Instance
from fairclust.planning.document import Document
from fairclust.spaces import Position


@dataclass(frozen=True)
class Gesture:
    document: Document
    projection: Projection
    plan_of: Callable[[Document], list[Position]]
    path: np.ndarray  # in the picture's plane; it starts on the grabbed mark, if there is one
    grab: str  # what it started on: agent, vertex, center, site, or nothing
    reach: float  # a fingertip, in the picture's units
    value: Any  # the tool's number field
    center: Any = None  # the index of the center that the keyboard moves

    @classmethod
    def of(
        cls,
        event: dict[str, Any],
        document: Document,
        projection: Projection,
        plan_of: Callable[[Document], list[Position]],
    ) -> Gesture:
        path = checks.numbers(event.get("path", [])[:2000], "The gesture", columns=2)
        reach = checks.number(event.get("reach", 1), "The gesture's reach", least=1e-200)
        return cls(
            document, projection, plan_of, path, event.get("grab") or "", reach, event.get("value"), event.get("center")
        )

    @cached_property
    def centers(self) -> list[Position]:
        """Only worked out for a tool that needs them, since an algorithm may have to run."""
        return self.plan_of(self.document)

    @property
    def instance(self) -> Instance:
        return self.document.instance

    @property
    def dragged(self) -> bool:
        return len(self.path) > 1

    def nearest(self, places: np.ndarray, point: np.ndarray, within: float = 1.0) -> int | None:
        """The last of the places nearest to a point, if it is `within` so many fingertips."""
        if not len(places):
            return None
        gaps = self.projection.gaps(places, point)
        index = len(gaps) - 1 - int(np.argmin(gaps[::-1]))
        return index if gaps[index] <= within * self.reach else None

    def center_index(self) -> int | None:
        """The center where the gesture started."""
        if self.center in range(len(self.centers)):
            return self.center
        return self.nearest(self.projection.sites(self.instance.space.encode(self.centers, "centers")), self.path[0])

    def amount(self, what: str) -> float:
        if self.value is None:
            raise InputError(f"Type the {what} into the field beside the tools first.")
        return checks.number(self.value, f"The {what}", least=0, most=1e12)


@dataclass(frozen=True)
class Tool:
    name: str
    label: str
    hint: str
    apply: Callable[[Gesture], Document]
    drags: tuple[str, ...] = ()  # the marks that it moves; a drag anywhere else pans
    stroke: str = ""  # instead, a drag is a "brush" stroke, or a "link" from a vertex
    field: tuple[str, float] | None = None  # the label and first value of its number field
    ghost: bool = False  # a click shows a dot at once, before the server answers
    afterword: str = ""  # a notice once it has been used
