"""The picture of a plan: who goes where, and the coalition that blocks it."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse.csgraph import dijkstra

from fairclust.auditor import Coalition
from fairclust.base import words
from fairclust.figures.backdrop import backdrop, center_marks, names, site_lift
from fairclust.figures.marks import CLUSTERS, Layer, Marks, Scene, Segments, cluster_color
from fairclust.figures.people import Cast, people_layers
from fairclust.figures.projection import Ground
from fairclust.model.plan import Plan
from fairclust.model.service import serve
from fairclust.spaces import Graph, index_in

MOST_MARKS = 12_000
MOST_LINES = 400
STAR_HEIGHT = 0.93  # on a line


def plan_scene(
    ground: Ground, plan: Plan | None, coalition: Coalition | None, *, noun: str = "center", under: Sequence[Layer] = ()
) -> Scene:
    instance, remarks = ground.instance, [ground.remark]
    centers = instance.space.encode(plan.centers if plan else [], "centers")
    places, rest = ground.agents(centers), instance.weights.copy()
    layers = [*under, *backdrop(ground, remarks)]
    members: list[Cast] = []
    site = centers[:0]
    if coalition:
        rows, counts = np.array(coalition.members), np.array(coalition.counts)
        rest[rows] -= counts
        loses = coalition.loses
        members = [
            Cast(rows[loses], counts[loses], "loss", "down", 1, "Member who loses"),
            Cast(rows[~loses], counts[~loses], "gain", "up", 1, "Member who gains"),
        ]
        site = instance.space.encode([coalition.site], "site")

    trips, marks = None, []
    others = [Cast(np.flatnonzero(rest), rest[rest > 0], "muted")]
    if plan and len(centers) and instance.n:
        service = serve(instance, plan.centers)
        trips = service.distances
        others = cluster_casts(service.nearest, rest, 0.4 if coalition else 0.85)
        if ground.mode == "plane" and len(places) <= MOST_LINES and not isinstance(instance.space, Graph):
            for cast in others:
                ends = np.stack([places[cast.rows], ground.sites(centers[service.nearest[cast.rows]])], axis=1)
                layers.append(Segments(ends, cast.color, 1, 0.16 if coalition else 0.3))
        loads = [f": serves {words.people(instance, load)}" for load in service.loads]
    else:
        loads = [""] * len(centers)
    if plan:
        kept, added = (index_in(centers, instance.keep) >= 0, np.arange(len(centers)) >= len(centers) - len(plan.added))
        kinds = np.select([kept, added], [f"Kept {noun}", f"Added {noun}"], noun.capitalize()).tolist()
        tips = [
            f"{kind} at {name}{load}"
            for kind, name, load in zip(kinds, instance.site_names(centers), loads, strict=True)
        ]
        marks = center_marks(ground, centers, kinds, tips)

    people = people_layers(ground, places, others + members, trips, MOST_MARKS, remarks)
    star: list[Layer] = []
    if coalition:
        routes, star = _toward_site(ground, site, members, people)
        layers += routes
    layers += [*people, *names(ground, np.concatenate([site, centers])), *marks, *star]
    scene = framed(ground, places, centers, layers, remarks)
    if coalition and ground.mode != "columns":
        scene.focus = ground.extent(np.concatenate([places[coalition.members], ground.sites(site)]))
    return scene


def cluster_casts(clusters: np.ndarray, counts: np.ndarray, opacity: float) -> list[Cast]:
    shades = np.where(counts > 0, clusters % CLUSTERS, -1)
    chosen = (np.flatnonzero(shades == shade) for shade in range(CLUSTERS))
    return [
        Cast(rows, counts[rows], cluster_color(shade), opacity=opacity)
        for shade, rows in enumerate(chosen)
        if len(rows)
    ]


def framed(ground: Ground, places: np.ndarray, centers: np.ndarray, layers: list[Layer], remarks: list[str]) -> Scene:
    instance = ground.instance
    fixtures = np.arange(len(instance.space)) if isinstance(instance.space, Graph) else instance.listed_sites
    everything = np.concatenate([places, *map(ground.sites, (centers, fixtures, instance.existing))])
    unit = ground.unit if ground.to_scale or ground.mode == "columns" else None
    return Scene(ground.mode, ground.extent(everything), layers, unit, list(filter(None, remarks)))


def _toward_site(
    ground: Ground, site: np.ndarray, members: list[Cast], people: list[Layer]
) -> tuple[list[Layer], list[Layer]]:
    """The lines that lead members to their site, and the site's star."""
    instance, (place,) = ground.instance, ground.sites(site)
    routes: list[Layer] = []
    lift = site_lift(ground)
    if ground.mode == "line":
        top = np.array([place[0], STAR_HEIGHT])
        routes.append(Segments(np.array([[place, top]]), "gain", 1.5, dashed=True))
        place, lift = top, 0
    if isinstance(instance.space, Graph):
        previous = dijkstra(instance.space.links, indices=site[0], return_predecessors=True)[1].tolist()
        walked: dict[int, int] = {}
        for vertex in instance.agents[np.concatenate([cast.rows for cast in members])].tolist():
            while previous[vertex] >= 0 and vertex not in walked:
                walked[vertex] = previous[vertex]
                vertex = previous[vertex]
        steps = np.array(list(walked.items())[:: 1 + len(walked) // MOST_MARKS], dtype=np.intp).reshape(-1, 2)
        routes.append(
            Segments(ground.sites(steps.ravel()).reshape(-1, 2, 2), "gain", 4 if len(steps) < 200 else 1.5, 0.55)
        )
    else:
        for marks in people:
            if isinstance(marks, Marks) and marks.legend:
                starts = marks.places[:: 1 + 2 * len(marks.places) // MOST_LINES]
                ends = np.stack([starts, np.broadcast_to(place, starts.shape)], axis=1)
                routes.append(Segments(ends, marks.color, 1.2, 0.5 if len(starts) < 40 else 0.2, marks.color == "loss"))
    tips = [f"The coalition's site: {instance.site_names(site)[0]}"]
    return routes, [Marks(place[None], "gain", 10, "star", 1, "ink", lift, "star", tips, "Their site")]
