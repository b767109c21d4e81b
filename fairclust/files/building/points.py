"""People at coordinates."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from fairclust.base import words
from fairclust.files.building.joins import demand_rows, name_columns, shared_key
from fairclust.files.building.layout import outlines
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.formats.geometry import fits_degrees
from fairclust.files.sheets import notation
from fairclust.files.sheets.questions import Suggestion
from fairclust.spaces import Position, systems

FAR_FROM_NULL_ISLAND = 5  # degrees
MOST_DISTORTION = 0.03  # national grids stay far below this, and Web Mercator only near the equator


def points_fields(
    people: ParsedFile, demand: ParsedFile | None, common_areas: bool, metric: str | None
) -> dict[str, Any]:
    """On a plane: whether they are degrees is settled once all the files are there."""
    people.leave_out_unplaced()
    weights = joined_weights(people, demand, common_areas) if demand else people.weights()
    _settle_system(people, metric)
    agents = people.coordinates()
    labels = people.labels()
    fields: dict[str, Any] = {"weights": weights, "labels": labels, "axes": people.unusual_axes, "unit": people.unit}
    fields |= (
        {"space": "line", "agents": agents[:, 0]} if agents.shape[1] == 1 else {"space": "points", "agents": agents}
    )
    if "code" in people.roles:
        fields["codes"] = coded_places(people, fields["agents"].tolist())
    if agents.shape[1] == 2:
        system = people.target or people.system
        fields["layout"] = outlines(people) | ({} if system in ("", systems.DEGREES) else {"system": system})
    if len(today := np.flatnonzero(people.existing())):
        fields |= {"existing": fields["agents"][today], "existing_labels": labels and [labels[row] for row in today]}
    if labels and weights is not None and (again := pd.DataFrame(agents).assign(name=labels).duplicated().sum()):
        people.sheet.notes.append(f"{words.count(again, 'row')} repeat a place, as for another year. All are added up.")
    if agents.shape[1] == 3 and weights is None and look_like_degrees(agents[:, :2]) and agents[:, 2].min() >= 0:
        x, y, z = (column + 1 for column in people.values)
        answers = {"Degrees and people": {"columns": {"x": x, "y": y, "z": "", "weight": z}, "metric": "geographic"}}
        people.sheet.notes.append(Suggestion(people.source, "Its third column is taken as a third dimension.", answers))
    if (lost := _not_found(agents, people.geographic)).any():
        rows = people.sheet.rows[lost].tolist()
        spot = words.position(agents[lost][0].tolist())
        problem = f"{words.count(len(rows), 'row')} at {spot} may be places that were not found."
        people.sheet.notes.append(
            Suggestion(people.source, problem, {"Leave out": {"skip": (*people.source.skip, *rows)}})
        )
    return fields


def _not_found(agents: np.ndarray, in_degrees: bool) -> np.ndarray:
    """The rows at 0, 0 on the globe or at a code such as -9999, -9999, far from all others."""
    if agents.shape[1] != 2:
        return np.zeros(len(agents), dtype=bool)
    on_diagonal = agents[:, 0] == agents[:, 1]
    codes = [0.0] if in_degrees else [code for code in notation.codes_among(agents[:, 0]) if abs(code) >= 999]
    lost = on_diagonal & np.isin(agents[:, 0], codes)
    is_apart = (
        lost.any() and not lost.all() and np.hypot(*(agents[~lost] - agents[lost][0]).T).min() > FAR_FROM_NULL_ISLAND
    )
    return lost & is_apart


def coded_places(file: ParsedFile, positions: list[Position]) -> dict[str, Position]:
    """For files that list its places by their codes: each one's name, or its position if the name would not tell."""
    if "code" not in file.roles or not (labels := file.labels()):
        return {}
    counts = Counter(labels)
    places = zip(file.sheet.texts(file.roles["code"]), labels, positions, strict=True)
    return {code: label if label and counts[label] == 1 else position for code, label, position in places}


def _settle_system(people: ParsedFile, metric: str | None) -> None:
    """A projected system is measured on its plane, unless that would be wrong or the globe is asked for."""
    system = people.system
    notes = people.sheet.notes
    if not system or systems.is_in_degrees(system) or len(people.values) != 2:
        return
    title = systems.title_of(system)
    if not systems.is_meant_for(system, people.coordinates()):
        notes.append(f"Its places lie far outside the region that {title} is for. Is that the right system?")
    if metric == "geographic" or systems.is_geographic(system):
        people.target = systems.DEGREES
    elif not metric and (stretch := systems.distortion(system, people.coordinates())) > MOST_DISTORTION:
        people.target = systems.DEGREES
        notes.append(
            f"Its projection ({title}) is off by up to {words.percent(stretch)} here, so distances are measured on "
            "the globe."
        )
    else:
        notes.append(f"It is projected ({title}), so positions are taken as x and y.")


def joined_weights(people: ParsedFile, demand: ParsedFile, common_areas: bool) -> np.ndarray | None:
    """For each row of `people`, the weight that the demand gives it."""
    if not name_columns(people):
        raise people.source.error(f"it has no column of names to join with {demand.source.name}.")
    column = shared_key(people, demand)
    people.roles.setdefault("name", column)
    rows = demand_rows(people, column, demand, common_areas)
    people.sheet.refuse(np.bincount(rows)[rows] > 1, column, "{} is listed twice, so its people have no one place")
    if (weights := demand.weights()) is None:
        raise demand.source.error("it has no column with the number of people.")
    people.roles.pop("weight", None)
    return weights[rows]


def look_like_degrees(points: np.ndarray) -> bool:
    """Within range, with decimals, and away from 0, as the places of one region are."""
    if not len(points) or not fits_degrees(points) or not (points % 1).any(axis=0).all():
        return False
    return bool((np.abs(points.mean(axis=0)) > 1.2 * np.ptp(points, axis=0)).any() and np.abs(points).max() > 15)
