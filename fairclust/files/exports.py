"""The files that a result can be written as."""

import json
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

from fairclust.auditor import Report, audit
from fairclust.base import InputError, checks, words
from fairclust.files.maps import to_geojson, to_geopackage
from fairclust.files.tables import assignments, coalition_table, credit_of, credited_csv, to_csv, travel_table
from fairclust.model import Instance, serve
from fairclust.spaces import Position


def offered(instance: Instance, centers: list[Position], report: Report) -> dict[str, tuple[str, Callable[[], Any]]]:
    """Each export that suits this result, by its title: how its file's name ends, and what makes its content."""
    coalition = report.coalition
    overflow = report.overflow
    files: dict[str, tuple[str, Callable[[], Any]]] = {}
    files["Who goes where (CSV)"] = (
        "-assignments.csv",
        lambda: credited_csv(instance, assignments(instance, centers, overflow)),
    )
    if coalition:
        files["Coalition (CSV)"] = (
            "-coalition.csv",
            lambda: credited_csv(instance, coalition_table(instance, coalition)),
        )
    files["Result (JSON)"] = "-result.json", lambda: result_json(instance, centers, report)
    if instance.is_on_a_map:
        files["Map (GeoJSON)"] = ".geojson", lambda: to_geojson(instance, centers, coalition, overflow)
        files["Map (GeoPackage)"] = ".gpkg", lambda: to_geopackage(instance, centers, coalition, overflow)
    if not instance.space.is_metric:
        files["Travel table (CSV)"] = "-table.csv", lambda: to_csv(travel_table(instance))
    return files


def export(
    instance: Instance,
    centers: Any,
    path: str | PathLike[str],
    alpha: float = 1,
    beta: float = 1,
    *,
    overflow: bool = False,
) -> None:
    """Audit a plan, and write the result for a spreadsheet or a GIS.

    Args:
        instance: The people and the sites.
        centers: A `Plan`, or a list of positions.
        path: Its ending chooses what is written: .gpkg or .geojson for a map, .json for the verdict, or .csv for who
            goes where. A name that ends in coalition.csv gets the blocking coalition, and table.csv the travel table.
        alpha, beta, overflow: These are as for `audit`.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> fairclust.export(street, [0, 1], "coalition.csv")
    """
    report = audit(instance, centers, alpha, beta, overflow=overflow)
    name = checks.path(path, "path").name.lower()
    centers = instance.space.decode(instance.space.encode(centers, "centers"))
    usual = {"-assignments.csv": ".csv", "-result.json": ".json"}
    makers = {
        usual.get(ending, ending.lstrip("-")): make for ending, make in offered(instance, centers, report).values()
    }
    special = [ending for ending in ("coalition.csv", "table.csv") if name.endswith(ending)]
    if not (make := makers.get((special or [Path(name).suffix])[0])):
        raise InputError(f"Cannot write {path}: for this result, its name has to end in {words.either(list(makers))}.")
    write_file(path, make())


def write_file(path: str | PathLike[str], content: str | bytes) -> None:
    try:
        Path(path).write_bytes(content.encode("utf-8", "replace") if isinstance(content, str) else content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def result_json(instance: Instance, centers: list[Position], report: Report, **extra: Any) -> str:
    cost = serve(instance, centers, overflow=report.overflow).cost._asdict()
    fields = {"n": instance.n, "k": instance.k, "centers": centers, "cost": cost, "audit": report.to_dict()}
    fields |= extra
    if credit := credit_of(instance):
        fields["credit"] = credit
    return json.dumps(fields, allow_nan=False)
