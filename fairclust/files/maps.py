"""A plan for a GIS: as GeoJSON, or as a GeoPackage with a layer for each role. Both are in longitude and latitude."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fairclust.auditor import Coalition
from fairclust.files.tables import assignments, coalition_table, credit_of
from fairclust.model import Instance, frames, serve
from fairclust.spaces import Position


class _Layer(NamedTuple):
    table: pd.DataFrame
    degrees: np.ndarray
    rows: np.ndarray | None = None  # of agents, which may have outlines


def _layers(
    instance: Instance, centers: list[Position], coalition: Coalition | None, overflow: bool = False
) -> dict[str, _Layer]:
    space = instance.space
    rows = np.arange(len(instance.agents))

    def of_sites(sites: list[Position], **columns: np.ndarray) -> _Layer:
        positions = space.encode(sites, "centers")
        return _Layer(frames.sites_frame(instance, positions).assign(**columns), instance.located(positions, "sites"))

    service = serve(instance, centers, overflow=overflow)
    people = assignments(instance, centers, overflow).drop(columns=list(space.axes))
    if overflow:  # an area has a row for each part, and only the coalition's own layer says which are members
        rows = service.parts.rows
    else:
        people["in_coalition"] = np.bincount(coalition.members, coalition.counts, len(rows)) if coalition else 0
    homes = instance.located(instance.agents, "agents")
    layers = {
        "assignments": _Layer(people, homes[rows], rows),
        "centers": of_sites(centers, people=service.loads),
    }
    if coalition:
        members = np.array(coalition.members)
        layers["coalition"] = _Layer(
            coalition_table(instance, coalition).drop(columns=list(space.axes)), homes[members], members
        )
        layers["blocking_site"] = of_sites([coalition.site])
    return layers


def to_geojson(instance: Instance, centers: list[Position], coalition: Coalition | None, overflow: bool = False) -> str:
    """Points for agents, centers and the blocking site, told apart by the property `role`."""
    roles = {"assignments": "agent", "centers": "center", "blocking_site": "blocking site"}
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": place},
            "properties": {"role": roles[name], **row},
        }
        for name, layer in _layers(instance, centers, coalition, overflow).items()
        if name in roles
        for place, row in zip(layer.degrees.tolist(), layer.table.to_dict("records"), strict=True)
    ]
    about = {"credit": credit} if (credit := credit_of(instance)) else {}
    return json.dumps({"type": "FeatureCollection", **about, "features": features}, allow_nan=False)


def to_geopackage(
    instance: Instance, centers: list[Position], coalition: Coalition | None, overflow: bool = False
) -> bytes:
    """Areas have their outlines, if they all came with one."""
    import shapely
    from pyogrio.raw import write

    outlines = instance.layout["shapes"].moved(instance.to_degrees).polygons if "shapes" in instance.layout else None
    if outlines is not None and "system" in instance.layout:  # an area across the date line stays in one piece
        crosses_antimeridian = np.ptp(shapely.bounds(outlines)[:, ::2], axis=1) > 180
        outlines[crosses_antimeridian] = shapely.transform(
            outlines[crosses_antimeridian], lambda points: np.column_stack([points[:, 0] % 360, points[:, 1]])
        )
    with TemporaryDirectory() as folder:  # in memory, GDAL writes only one layer
        path = Path(folder) / "plan.gpkg"
        for name, (table, degrees, rows) in _layers(instance, centers, coalition, overflow).items():
            shapes = shapely.points(degrees)
            kind = "Point"
            if rows is not None and outlines is not None and not shapely.is_missing(outlines).any():
                shapes = outlines[rows]
                kind = "MultiPolygon"
            columns = [table[column].to_numpy() for column in table]
            look: dict[str, Any] = {"geometry_type": kind, "promote_to_multi": kind != "Point", "crs": "EPSG:4326"}
            if credit := credit_of(instance):
                look["layer_options"] = {"DESCRIPTION": credit}
            write(str(path), shapely.to_wkb(shapes), columns, list(table), layer=name, driver="GPKG", **look)
        return path.read_bytes()
