"""Drawing on a line, a plane or a map."""

import numpy as np

from fairclust.planning.document import Document
from fairclust.ui.editing.centers import move_center, toggle_center
from fairclust.ui.editing.gesture import Gesture

BRUSH = 2.2  # the brush's radius, in fingertips
SPRAY = 3  # people for each point of a stroke
SMALL_STACK = 20  # on a line, erasing takes people off a stack this small one at a time


def draw(gesture: Gesture) -> Document:
    if not gesture.dragged:
        agents = gesture.instance.agents
        row = _agent_at(gesture, gesture.path[0], 0.4)
        return _with_more(gesture, agents[[row]] if row is not None else _positions(gesture, gesture.path))
    if gesture.grab == "center":
        return move_center(gesture)
    if gesture.grab == "site":
        return site(gesture)
    return move_person(gesture)


def move_person(gesture: Gesture) -> Document:
    if (row := _agent_at(gesture, gesture.path[0])) is None:
        return gesture.document
    agents = gesture.instance.agents.copy()
    onto = _agent_at(gesture, gesture.path[-1], 0.4)
    agents[row] = agents[onto] if onto not in (None, row) else _positions(gesture, gesture.path[-1:])[0]
    return gesture.document.with_fields(agents=gesture.instance.space.written(agents))


def spray(gesture: Gesture) -> Document:
    points = np.repeat(gesture.path, SPRAY if gesture.dragged else 3 * SPRAY, axis=0)
    scatter = np.random.default_rng(len(gesture.instance.agents)).normal(size=points.shape)
    return _with_more(gesture, _positions(gesture, points + scatter * gesture.reach * BRUSH / 2))


def erase(gesture: Gesture) -> Document:
    instance = gesture.instance
    document = gesture.document
    if gesture.dragged:
        places = gesture.projection.sites(instance.agents)
        swept = np.zeros(len(places), dtype=bool)
        for point in gesture.path:
            swept |= gesture.projection.gaps(places, point) <= BRUSH * gesture.reach
        return _with_rows(document, ~swept) if swept.any() else document
    if gesture.grab == "center":
        return toggle_center(gesture)
    if gesture.grab == "site":
        return site(gesture)
    if (row := _agent_at(gesture, gesture.path[0])) is None:
        return document
    if instance.space.is_line and 2 <= instance.weights[row] <= SMALL_STACK:
        return with_weight(document, row, instance.weights[row] - 1)
    return _with_rows(document, np.arange(len(instance.agents)) != row)


def weigh(gesture: Gesture) -> Document:
    row = _agent_at(gesture, gesture.path[0], 1.5)
    return gesture.document if row is None else with_weight(gesture.document, row, gesture.amount("number of people"))


def site(gesture: Gesture) -> Document:
    """Add, move or remove a candidate site. Without any, the space's default applies again."""
    instance = gesture.instance
    sites = instance.listed_sites.copy()
    labels = list(instance.site_labels or [])
    index = gesture.nearest(gesture.projection.sites(sites), gesture.path[0])
    if index is None:
        sites = np.concatenate([sites, _positions(gesture, gesture.path[:1])])
        labels = labels and [*labels, ""]
    elif gesture.dragged:
        sites[index] = _positions(gesture, gesture.path[-1:])[0]
    else:
        sites = np.delete(sites, index, axis=0)
        labels = labels[:index] + labels[index + 1 :]
    if not len(sites):
        return gesture.document.with_fields(sites=None, site_labels=None, ruled_out=None)
    return gesture.document.with_fields(sites=instance.space.written(sites), site_labels=labels or None)


def with_weight(document: Document, row: int, weight: float) -> Document:
    weights = document.instance.weights.copy()
    weights[row] = weight
    return document.with_fields(weights=weights)


def _agent_at(gesture: Gesture, point: np.ndarray, within: float = 1.0) -> int | None:
    return gesture.nearest(gesture.projection.sites(gesture.instance.agents), point, within)


def _positions(gesture: Gesture, points: np.ndarray) -> np.ndarray:
    return gesture.projection.positions(points, gesture.reach)


def _with_more(gesture: Gesture, positions: np.ndarray) -> Document:
    instance = gesture.instance
    return gesture.document.with_fields(
        agents=instance.space.written(np.concatenate([instance.agents, positions])),
        weights=np.append(instance.weights, np.ones(len(positions))),
        labels=instance.labels and [*instance.labels, *[""] * len(positions)],
        **instance.row_fields([*range(len(instance.agents)), *[-1] * len(positions)]),
    )


def _with_rows(document: Document, kept: np.ndarray) -> Document:
    instance = document.instance
    labels = instance.labels and [label for label, keep in zip(instance.labels, kept, strict=True) if keep]
    return document.with_fields(
        agents=instance.space.written(instance.agents[kept]),
        weights=instance.weights[kept],
        labels=labels,
        **instance.row_fields(np.flatnonzero(kept)),
    )
