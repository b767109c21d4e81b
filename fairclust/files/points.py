"""Points of demand, with the files of sites and existing facilities in the same space."""

from typing import Any

import numpy as np

from fairclust.files.part import Part


def points_fields(demand: Part, sites: Part | None, existing: Part | None, metric: str | None) -> dict[str, Any]:
    degrees = metric == "geographic" if metric else demand.geographic
    agents = demand.coordinates(degrees)
    if not metric and not demand.sheet.header and _could_be_degrees(agents):
        note = "Read as plain x and y. If they are longitude and latitude, choose the geographic metric."
        demand.sheet.notes.append(note)
    fields: dict[str, Any] = {"space": "line", "weights": demand.weights(), "labels": demand.labels()}
    if agents.shape[1] > 1:
        fields |= {"space": "points", "metric": metric or ("geographic" if degrees else "euclidean")}
    fields["axes"] = demand.axes
    fields["agents"] = agents[:, 0] if agents.shape[1] == 1 else agents
    today: list[tuple[Any, str]] = []
    for part in filter(None, (sites, existing)):
        positions, labels = positions_of(part, agents.shape[1], degrees, demand.axes, strict=not metric), part.labels()
        marked = np.ones(len(positions), dtype=bool)
        if part is sites:
            fields |= {"sites": positions, "site_labels": labels}
        if part is sites or "existing" in part.roles:
            marked = part.existing()
        today += [(positions[row], labels[row] if labels else "") for row in np.flatnonzero(marked)]
    if today:
        fields |= {"existing": [position for position, _ in today], "existing_labels": [label for _, label in today]}
    return fields


def _could_be_degrees(points: np.ndarray) -> bool:
    """Within range, and far from 0 for their spread, as the places of one region are."""
    if points.shape[1] != 2 or (np.abs(points) > [180, 90]).any():
        return False
    return bool((np.abs(points.mean(axis=0)) > 5 * np.ptp(points, axis=0)).any())


def positions_of(part: Part, dimension: int, degrees: bool, axes: Any, strict: bool) -> np.ndarray:
    """A part's positions in the agents' space, matched by the names of its `axes` if it has them.

    If `strict`, degrees and plain coordinates do not mix.
    """
    if isinstance(axes, list) and all(part.headings.count(axis) == 1 for axis in axes):
        part.values = [part.headings.index(axis) for axis in axes]
    if len(part.values) != dimension:
        raise part.source.error(f"its positions have {len(part.values)} coordinates, and the agents' have {dimension}.")
    if strict and part.geographic and not degrees:
        raise part.source.error("it has longitudes and latitudes, but the agents have plain x and y. Choose a metric.")
    if degrees and not part.geographic:
        part.sheet.notes.append("Its two coordinates are taken as longitude and then latitude, like the agents'.")
    points = part.coordinates(degrees)
    return points[:, 0] if dimension == 1 else points
