"""The picture of a plan: who goes where, and the coalition that blocks it."""

from dataclasses import replace

import numpy as np

from fairclust.auditor import Coalition
from fairclust.figures.backdrop import backdrop, center_marks
from fairclust.figures.basemap import base_of
from fairclust.figures.marks import CLUSTERS, Labels, Layer, Marks, Scene, Segments, cluster_color
from fairclust.figures.numbering import Numbering
from fairclust.figures.people import Group, people_layers
from fairclust.figures.projection import MOST_LINES, Projection
from fairclust.model import Instance, Plan, Service, serve
from fairclust.spaces import index_in

MOST_MARKS = 12_000
STAR_HEIGHT = 0.88  # on a line


def plan_scene(
    projection: Projection,
    plan: Plan | None,
    coalition: Coalition | None,
    *,
    noun: str = "center",
    blocks: bool = True,
    gainers: str = "Would gain",
    service: Service | None = None,
) -> Scene:
    """Unless it `blocks`, the coalition is the one that comes closest, and has a hollow star.

    `service` is who goes where, if that is not everyone to the nearest.
    """
    instance = projection.instance
    remarks = [projection.remark]
    centers = instance.space.encode(plan.centers if plan else [], "centers")
    places = projection.agents(centers)
    rest = instance.weights.copy()
    layers = backdrop(projection, remarks)
    members: list[Group] = []
    site = centers[:0]
    if coalition:
        rows = np.array(coalition.members, dtype=np.intp)
        counts = np.array(coalition.counts)
        np.subtract.at(rest, rows, counts)  # a row that splits may be a member twice
        loses = coalition.loses
        opacity = 1 if blocks else 0.55
        members = [
            Group(rows[loses], counts[loses], "loss", "down", opacity, "Would lose"),
            Group(rows[~loses], counts[~loses], "gain", "up", opacity, gainers),
        ]
        site = instance.space.encode([coalition.site], "site")

    marks: list[Layer] = []
    numbering = Numbering(projection, centers, site)
    others = [Group(np.flatnonzero(rest), rest[rest > 0], "muted")]
    if plan and len(centers) and instance.n:
        service = service or serve(instance, plan.centers)
        others = cluster_groups(service.nearest, rest, 0.4 if coalition else 0.85)
        if projection.draws_trips and "shapes" not in instance.layout and len(places) <= MOST_LINES:
            for group in others:
                ends = np.stack([places[group.rows], projection.sites(centers[service.nearest[group.rows]])], axis=1)
                layers.append(Segments(ends, group.color, 1, 0.16 if coalition else 0.3))
    if plan:
        marks = center_marks(projection, centers, *say_centers(instance, centers, noun, service, len(plan.added)))
    marks = numbering.facilities(marks, centers)

    people = people_layers(
        projection, places, others + members, service.distances if service else None, MOST_MARKS, remarks
    )
    star = None
    if coalition:
        routes, star = _toward_site(projection, site, members, people)
        layers += routes
        if not blocks:
            star = replace(star, color="paper", grab="", legend="The closest group's site")
        star = numbering.numbered(star, site[0])
    layers += [*people, *projection.labels(np.concatenate([site, centers])), *marks, *filter(None, [star])]
    scene = framed(projection, places, centers, layers, remarks, numbering)
    if coalition and projection.mode != "columns":
        scene.focus = projection.extent(np.concatenate([places[coalition.members], projection.sites(site)]))
    return scene


def say_centers(
    instance: Instance, centers: np.ndarray, noun: str, service: Service | None, added: int = 0
) -> tuple[list[str], list[str]]:
    """Each center's kind and tip. The last few were `added`."""
    cases = [index_in(centers, instance.keep) >= 0, np.arange(len(centers)) >= len(centers) - added]
    kinds = np.select(cases, [f"Kept {noun}", f"Added {noun}"], noun.capitalize()).tolist()
    loads = [f": serves {instance.say_people(load)}" for load in service.loads] if service else [""] * len(centers)
    return kinds, [
        f"{kind} at {name}{load}" for kind, name, load in zip(kinds, instance.site_names(centers), loads, strict=True)
    ]


def cluster_groups(clusters: np.ndarray, counts: np.ndarray, opacity: float) -> list[Group]:
    shades = np.where(counts > 0, clusters % CLUSTERS, -1)
    chosen = (np.flatnonzero(shades == shade) for shade in range(CLUSTERS))
    return [
        Group(rows, counts[rows], cluster_color(shade), opacity=opacity)
        for shade, rows in enumerate(chosen)
        if len(rows)
    ]


def framed(
    projection: Projection,
    places: np.ndarray,
    centers: np.ndarray,
    layers: list[Layer],
    remarks: list[str],
    numbering: Numbering,
) -> Scene:
    instance = projection.instance
    remarks = [*remarks, numbering.remark]
    fixtures = instance.space.every_site if len(instance.space.every_site) else instance.listed_sites
    everything = np.concatenate([places, *map(projection.sites, (centers, fixtures, instance.existing))])
    unit = projection.unit if projection.to_scale or projection.mode == "columns" else None
    if base := base_of(projection):
        remarks = [*remarks, *base.credits]
        if base.areas and len(base.areas.places):
            everything = np.vstack([everything, base.areas.places.min(axis=0), base.areas.places.max(axis=0)])
        if base.towns:  # last, so that they give way to every other name
            written = {text for layer in layers if isinstance(layer, Labels) for text in layer.texts}
            names = replace(base.towns.without(written), lift=projection.label_lift if instance.labels else 0)
            top = max(
                (index + 1 for index, layer in enumerate(layers) if isinstance(layer, Labels)), default=len(layers)
            )
            layers = [*layers[:top], names, *layers[top:]]
    remarks = list(filter(None, remarks))
    return Scene(projection.mode, projection.extent(everything), layers, unit, remarks, base=base, key=numbering.key)


def _toward_site(
    projection: Projection, site: np.ndarray, members: list[Group], people: list[Layer]
) -> tuple[list[Layer], Marks]:
    """The lines that lead members to their site, and the site's star."""
    instance = projection.instance
    (place,) = projection.sites(site)
    routes: list[Layer] = []
    lift = projection.site_lift
    if projection.mode == "line":
        top = np.array([place[0], STAR_HEIGHT])
        routes.append(Segments(np.array([[place, top]]), "gain", 1.5, dashed=True))
        place = top
        lift = 0
    routes += projection.routes(site, place, np.concatenate([group.rows for group in members]), people)
    tips = [f"Their site: {instance.site_names(site)[0]}"]
    return routes, Marks(place[None], "gain", 10, "star", 1, "ink", lift, "star", tips, "Their site")
