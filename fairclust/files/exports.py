"""Results as CSV, JSON and GeoJSON."""

import json
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from fairclust.auditor import Coalition, Report
from fairclust.model import Instance, serve
from fairclust.spaces import Position


def offered(instance: Instance, centers: list[Position], report: Report) -> dict[str, tuple[str, Callable[[], Any]]]:
    """Each export that suits this result, by its title: how its file's name ends, and what makes its content."""
    coalition = report.coalition
    files: dict[str, tuple[str, Callable[[], Any]]] = {}
    files["Who goes where (CSV)"] = "-assignments.csv", lambda: to_csv(assignments(instance, centers))
    if coalition:
        files["Coalition (CSV)"] = "-coalition.csv", lambda: to_csv(coalition_table(instance, coalition))
    files["Result (JSON)"] = "-result.json", lambda: result_json(instance, centers, report)
    if instance.is_on_a_map:
        files["Map (GeoJSON)"] = ".geojson", lambda: to_geojson(instance, centers, coalition)
    return files


def result_json(instance: Instance, centers: list[Position], report: Report, **extra: Any) -> str:
    cost = serve(instance, centers).cost._asdict()
    fields = {"n": instance.n, "k": instance.k, "centers": centers, "cost": cost, "audit": report.to_dict()}
    return json.dumps(fields | extra, allow_nan=False)


def assignments(instance: Instance, centers: list[Position]) -> pd.DataFrame:
    """A row for each row of agents: where it is, its center, and how far that is."""
    service = serve(instance, centers)
    names = np.array(instance.site_names(instance.space.encode(centers, "centers")), dtype=object)
    table = _agents(instance, np.arange(len(instance.agents)), instance.weights)
    return table.assign(center=names[service.nearest], distance=service.distances)


def coalition_table(instance: Instance, coalition: Coalition) -> pd.DataFrame:
    """The proof of a "blocked": people × distance adds up to more before than after."""
    table = _agents(instance, np.array(coalition.members), np.array(coalition.counts))
    site = instance.say_place(coalition.site)
    return table.assign(site=site, distance_before=coalition.before, distance_after=coalition.after)


def to_csv(table: pd.DataFrame) -> bytes:
    """With the byte-order mark that Excel needs, and no cell that a spreadsheet would run as a formula."""
    table = table.copy()
    for column in table.columns:
        if not pd.api.types.is_numeric_dtype(table[column]):
            table[column] = table[column].astype(str).str.replace(r"^(\s*[=+\-@]|[\t\r])", r"'\1", regex=True)
    return table.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig", "replace")


def to_geojson(instance: Instance, centers: list[Position], coalition: Coalition | None) -> str:
    """Agents, centers and the blocking site, told apart by the property `role`."""
    layout, space = instance.layout, instance.space

    def located(positions: np.ndarray, key: str) -> list[list[float]]:
        return (positions if space.geographic else layout.get(key, layout.get("vertices"))[positions]).tolist()

    table = assignments(instance, centers).drop(columns=["longitude", "latitude"], errors="ignore")
    table["in_coalition"] = np.bincount(coalition.members, coalition.counts, len(table)) if coalition else 0
    rows = [{"role": "agent", **row} for row in table.to_dict("records")]
    places = located(instance.agents, "agents")
    for role, positions in (("center", centers), ("blocking site", [coalition.site] if coalition else [])):
        encoded = space.encode(positions, role)
        rows += [{"role": role, "name": name} for name in instance.site_names(encoded)]
        places += located(encoded, "sites")
    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": place}, "properties": row}
        for place, row in zip(places, rows, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, allow_nan=False)


def _agents(instance: Instance, rows: np.ndarray, people: np.ndarray) -> pd.DataFrame:
    columns: dict[str, Any] = {"row": rows + 1, "name": instance.agent_names(rows)}
    columns |= zip(instance.space.axes, instance.agents[rows].T, strict=False)
    return pd.DataFrame(columns | {"people": people if instance.divisible else people.astype(np.int64)})
