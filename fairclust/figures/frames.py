"""An algorithm's steps as the frames of an animation."""

from collections.abc import Iterable

import numpy as np

from fairclust.algorithms import Step
from fairclust.figures.backdrop import backdrop, center_marks
from fairclust.figures.marks import Areas, Layer, Scene, Segments, cluster_color
from fairclust.figures.people import Group, people_layers
from fairclust.figures.projection import Projection
from fairclust.figures.scene import cluster_groups, framed
from fairclust.spaces import without

MOST_FRAMES = 80
MOST_MARKS = 60_000  # over all frames
WAITING_BALLS = 80


def frames(projection: Projection, steps: Iterable[Step]) -> list[Scene]:
    """Of a very long run, the first frames and the last."""
    instance = projection.instance
    edges = instance.space.bulk(0, 0) if instance.space.searches_paths else 0  # every frame draws them all
    most = int(np.clip(4 * MOST_MARKS // (edges + 1), 6, MOST_FRAMES))
    chosen: list[tuple[Step, np.ndarray]] = []
    settled, total = np.zeros(len(instance.demand.positions), dtype=bool), 0
    for step in steps:
        total += 1
        chosen[most - 1 :] = [(step, settled.copy())]
        if step.focus is not None:
            settled[step.focus] = True
    scenes = [_frame(projection, step, done, chosen[-1][0].centers, MOST_MARKS // len(chosen)) for step, done in chosen]
    if total > len(scenes):
        scenes[-1].caption = f"{total - len(scenes):,} steps later: {scenes[-1].caption}"
    return scenes


def _frame(projection: Projection, step: Step, settled: np.ndarray, final: np.ndarray, most: int) -> Scene:
    instance, remarks = projection.instance, [projection.remark]
    of_row, weights, places = instance.demand.of_row, instance.weights, projection.agents(final)
    in_focus = np.isin(of_row, step.focus if step.focus is not None else []) & (weights > 0)
    if step.groups is not None:
        groups = cluster_groups(step.groups[of_row], weights, 0.85)
    else:
        done = settled[of_row] & ~in_focus & (weights > 0)
        looks = [
            (done, "faint", "circle", "Dealt with"),
            (~done & ~in_focus & (weights > 0), "ink", "circle", "Waiting"),
            (in_focus, "gain", "diamond", "In this step"),
        ]
        groups = [
            Group(np.flatnonzero(rows), weights[rows], color, shape, 0.9, legend)
            for rows, color, shape, legend in looks
        ]

    layers = _balls(projection, step) + backdrop(projection, remarks)
    if step.links is not None:
        ends = projection.sites(instance.demand.positions[step.links[:most].ravel()])
        layers.append(Segments(ends.reshape(-1, 2, 2), "cluster0", 2.5, 0.6))
    layers += people_layers(projection, places, groups, None, most, remarks)
    layers += projection.labels(step.centers)
    layers += center_marks(projection, step.centers, ["Center"] * len(step.centers), instance.site_names(step.centers))
    scene = framed(projection, places, final, layers, remarks)
    scene.caption, scene.line = step.text, step.line
    return scene


def _balls(projection: Projection, step: Step) -> list[Layer]:
    if step.radius is None or not projection.ball:
        return []
    on_line, sites = projection.mode == "line", projection.instance.sites
    radii, opacity, edge = ((step.radius, 0.03), 0.25, 0) if on_line else ((step.radius, step.radius), 0.14, 0.6)
    layers: list[Layer] = []
    if len(sites) <= WAITING_BALLS and step.groups is None and not on_line:
        layers.append(
            Areas(projection.sites(without(sites, step.centers)), "muted", radii, projection.ball, 0, 0.14, True)
        )
    for index, place in enumerate(projection.sites(step.centers)):
        layers.append(Areas(place[None], cluster_color(index), radii, projection.ball, opacity, edge, grows=True))
    return layers
