"""What lies under every plan of an instance: the land, its own areas and its roads, simplified for drawing."""

from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np

from fairclust.figures.marks import Base, Labels, Paths, TileGrid
from fairclust.figures.projection import Projection
from fairclust.figures.world import Box, world_in
from fairclust.model import Instance
from fairclust.spaces import Globe

ROOM = 1.3  # around the data, in its own widths, to pan into
STEPS = 2500  # across the data; finer detail is dropped
LAND_POINTS = 25_000
ROAD_POINTS = 45_000
SHAPE_POINTS = 60_000
COASTS_FROM = 3, 60  # km across, without and with roads or areas: Natural Earth is only good to a km or so
MOST_TOWNS = 25
GRID = 64  # cells each way, through which street tiles are placed
MERCATOR_LIMIT = 85.05

_bases: WeakKeyDictionary[Instance, tuple[object, Base]] = WeakKeyDictionary()


def base_of(projection: Projection) -> Base | None:
    """Made once for an opened instance, and again only if its outlines change."""
    instance = projection.instance
    layout = projection.instance.layout
    is_placed = bool(instance.system) and projection.to_scale and len(projection.opened.agents) > 0
    if not (is_placed or "shapes" in layout):
        return None
    key = layout.get("shapes"), layout.get("roads"), layout.get("scale"), is_placed
    if _bases.get(projection.opened, (None,))[0] != key:
        _bases[projection.opened] = key, _made(projection, is_placed)
    return _bases[projection.opened][1]


def _made(projection: Projection, is_placed: bool) -> Base:
    import shapely

    layout = projection.instance.layout
    places = projection.fixtures()
    span = float(np.ptp(places, axis=0).max()) or 1.0
    base = Base()
    step = span / STEPS
    if "shapes" in layout:
        polygons = _thinned(
            layout["shapes"].moved(projection.of_points).polygons, step / 2, SHAPE_POINTS, keep_small=True
        )
        base.areas = _paths(polygons, outline="paper", width=0.6)
    if "roads" in layout:
        lines = layout["roads"].lines(projection.of_points(layout["roads"].degrees))
        for chosen, color, width in (
            (layout["roads"].ranks == 2, "faint", 0.4),
            (layout["roads"].ranks < 2, "road", 0.7),
        ):
            merged = (
                shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines[chosen])))
                if chosen.any()
                else lines[:0]
            )
            base.over.append(_paths(_thinned(merged, step, ROAD_POINTS), outline=color, width=width))
        if credit := layout["roads"].credit:
            base.credits.append(f"Roads {credit}.")
    if not is_placed or not np.isfinite(degrees := projection.to_degrees(places)).all():
        return base
    box = _box_around(degrees)
    km = 2 * Globe().distances(degrees[:1], degrees).max()
    base.grid = _tile_grid(projection.from_degrees, box)
    if km >= COASTS_FROM["roads" in layout or "shapes" in layout]:
        world = world_in(box)
        fine = (box[2] - box[0]) / 100

        def drawn(shapes: np.ndarray) -> np.ndarray:
            shapes = shapely.transform(shapely.segmentize(shapes, fine), projection.from_degrees)
            return _thinned(shapes[np.isfinite(shapely.bounds(shapes)).all(axis=1)], step, LAND_POINTS)

        base.under = [
            _paths(drawn(np.array([shapely.box(*box)])), color="water"),
            _paths(drawn(world.land), color="land"),
        ]
        base.under.append(_paths(drawn(world.borders), outline="road", width=1.2))
        towns = projection.from_degrees(world.towns)
        near = np.argsort(
            ((towns < places.min(axis=0) - span / 5) | (towns > places.max(axis=0) + span / 5)).any(axis=1),
            kind="stable",
        )
        base.towns = Labels(towns[near[:MOST_TOWNS]], world.names[near[:MOST_TOWNS]].tolist(), lift=0)
        base.credits.append("Coasts from Natural Earth" + (", rough at this scale." if km < COASTS_FROM[1] else "."))
    return base


def _box_around(degrees: np.ndarray) -> Box:
    middle = Globe().unembed(Globe().embed(degrees).sum(axis=0, keepdims=True))[0]
    offsets = np.column_stack([(degrees[:, 0] - middle[0] + 180) % 360 - 180, degrees[:, 1] - middle[1]])
    narrowing = max(np.cos(np.radians(middle[1])), 0.05)
    reach = (1 + 2 * ROOM) * max(np.abs(offsets * [narrowing, 1]).max(), 0.005)
    across = min(1.5 * reach / narrowing, 179)  # a picture is wider than it is high; and the antipode has no one place
    return middle[0] - across, max(middle[1] - reach, -89.9), middle[0] + across, min(middle[1] + reach, 89.9)


def _tile_grid(from_degrees: Callable[[np.ndarray], np.ndarray], box: Box) -> TileGrid | None:
    """Tiles are numbered on Web Mercator's unit square, from the north-west."""
    latitudes = np.radians(np.clip([box[3], box[1]], -MERCATOR_LIMIT, MERCATOR_LIMIT))
    left, right = np.array(box[::2]) / 360 + 0.5
    top, bottom = 0.5 - np.arcsinh(np.tan(latitudes)) / (2 * np.pi)
    x, y = np.meshgrid(np.linspace(left, right, GRID + 1), np.linspace(top, bottom, GRID + 1))
    places = from_degrees(
        np.column_stack([(x.ravel() - 0.5) * 360, np.degrees(np.arctan(np.sinh((0.5 - y.ravel()) * 2 * np.pi)))])
    )
    return TileGrid((left, top, right, bottom), places) if top < bottom and np.isfinite(places).all() else None


def _thinned(shapes: np.ndarray, step: float, most: int, keep_small: bool = False) -> np.ndarray:
    """Simplified until they have at most so many points. Unless it must `keep_small` ones, specks are dropped."""
    import shapely

    for tolerance in step * 2.0 ** np.arange(8):
        shapes = shapely.simplify(shapes, tolerance, preserve_topology=keep_small)
        shapes = shapes if keep_small else shapes[shapely.length(shapes) > 2 * tolerance]
        if shapely.get_num_coordinates(shapes).sum() <= most:
            break
    return shapes


def _paths(shapes: np.ndarray, color: str = "", outline: str = "", width: float = 1.0) -> Paths:
    import shapely

    lines, owners = shapely.get_parts(shapes, return_index=True)
    if len(lines) and lines[0].geom_type == "Polygon":
        lines, polygons = shapely.get_rings(shapely.orient_polygons(lines), return_index=True)
        owners = owners[polygons]
    return Paths(shapely.get_coordinates(lines), shapely.get_num_coordinates(lines), owners, color, outline, width)
