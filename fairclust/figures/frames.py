"""An algorithm's steps as the frames of an animation."""

import math
from collections.abc import Iterable

import numpy as np

from fairclust.algorithms import Step
from fairclust.figures.backdrop import backdrop, center_marks
from fairclust.figures.marks import Areas, Layer, Scene, Segments, cluster_color
from fairclust.figures.numbering import Numbering
from fairclust.figures.people import Group, people_layers
from fairclust.figures.projection import Projection
from fairclust.figures.scene import cluster_groups, framed
from fairclust.spaces import without

MOST_FRAMES = 80
MOST_MARKS = 60_000  # over all frames
BALL_HEIGHT = 0.07  # on a line, as a share of the picture's
WAITING_BALLS = 400  # more would be a solid grey


def frames(projection: Projection, steps: Iterable[Step]) -> list[Scene]:
    """Of a very long run, the first frames and the last."""
    instance = projection.instance
    edges = instance.space.bulk(0, 0) if instance.space.searches_paths else 0  # every frame draws them all
    most = int(np.clip(4 * MOST_MARKS // (edges + 1), 6, MOST_FRAMES))
    chosen: list[tuple[Step, np.ndarray]] = []
    settled = np.zeros(len(instance.demand.positions), dtype=bool)
    total = 0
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
    instance = projection.instance
    remarks = [projection.remark]
    of_row = instance.demand.of_row
    weights = instance.weights
    places = projection.agents(final)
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

    layers = _balls(projection, step, remarks) + backdrop(projection, remarks)
    if step.links is not None:
        ends = projection.sites(instance.demand.positions[step.links[:most].ravel()])
        layers.append(Segments(ends.reshape(-1, 2, 2), "cluster0", 2.5, 0.6))
    layers += people_layers(projection, places, groups, None, most, remarks)
    layers += projection.labels(step.centers)
    marks = center_marks(projection, step.centers, ["Center"] * len(step.centers), instance.site_names(step.centers))
    numbering = Numbering(projection, step.centers, step.centers[:0])
    layers += numbering.facilities(marks, step.centers)
    scene = framed(projection, places, final, layers, remarks, numbering)
    scene.caption = step.text
    scene.line = step.line
    return scene


def _balls(projection: Projection, step: Step, remarks: list[str]) -> list[Layer]:
    """All balls grow at one speed. Those that have opened are filled, and the others are outlines."""
    if step.radius is None:
        return []
    if not projection.ball:
        remarks.append("Distances here are not those of the picture, so no balls are drawn.")
        return []
    radii = step.radius, BALL_HEIGHT if projection.mode == "line" else step.radius
    layers: list[Layer] = []
    if step.groups is None:
        waiting = without(projection.instance.sites, step.centers)
        if (stride := math.ceil(len(waiting) / WAITING_BALLS)) > 1:
            remarks.append(f"Showing 1 in {stride:,} of the balls that have not opened.")
            waiting = waiting[::stride]
        edge = float(np.clip(3 / math.sqrt(len(waiting) + 1), 0.16, 0.6))
        layers.append(Areas(projection.sites(waiting), "muted", radii, projection.ball, 0, edge, grows=True))
    for index, place in enumerate(projection.sites(step.centers)):
        layers.append(Areas(place[None], cluster_color(index), radii, projection.ball, 0.16, 0.9, grows=True))
    return layers
