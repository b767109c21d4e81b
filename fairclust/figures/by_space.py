"""Which projection draws each kind of space."""

from collections.abc import Callable

from fairclust.figures import graphs, projection
from fairclust.figures.projection import Projection
from fairclust.model import Instance


def _of_points(instance: Instance) -> type[Projection]:
    flat = {1: projection.LineProjection, 2: Projection}.get(len(instance.space.axes), projection.PrincipalAxes)
    return projection.MapProjection if instance.space.geographic else flat


def _of_table(instance: Instance) -> type[Projection]:
    if "sites" not in instance.layout:
        return projection.SiteColumns
    if "agents" not in instance.layout:
        return projection.AtSitesMap if "geographic" in instance.layout else projection.AtSites
    return projection.LaidOutMap if instance.is_on_a_map else projection.LaidOut


PROJECTIONS: dict[str, Callable[[Instance], type[Projection]]] = {
    "line": _of_points,
    "points": _of_points,
    "graph": lambda instance: graphs.GraphMap if instance.is_on_a_map else graphs.GraphProjection,
    "matrix": _of_table,
}


def projection_for(instance: Instance, opened: Instance | None = None) -> Projection:
    return PROJECTIONS[instance.space.kind](instance)(instance, opened or instance)
