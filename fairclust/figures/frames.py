"""An algorithm's steps as the frames of an animation."""

from collections.abc import Iterable

import numpy as np

from fairclust.figures.backdrop import backdrop, center_marks, names
from fairclust.figures.marks import Areas, Layer, Scene, Segments, cluster_color
from fairclust.figures.people import Cast, people_layers
from fairclust.figures.projection import Ground
from fairclust.figures.scene import cluster_casts, framed
from fairclust.model.plan import Step
from fairclust.spaces import Graph, Points, without

MOST_FRAMES = 80
MOST_MARKS = 60_000  # over all frames
WAITING_BALLS = 80


def frames(ground: Ground, steps: Iterable[Step]) -> list[Scene]:
    """Of a very long run, the first frames and the last."""
    instance = ground.instance
    most = (
        int(np.clip(4 * MOST_MARKS // (len(instance.space.edges) + 1), 6, MOST_FRAMES))
        if isinstance(instance.space, Graph)
        else MOST_FRAMES
    )
    chosen: list[tuple[Step, np.ndarray]] = []
    settled, total = np.zeros(len(instance.demand.positions), dtype=bool), 0
    for step in steps:
        total += 1
        chosen[most - 1 :] = [(step, settled.copy())]
        if step.focus is not None:
            settled[step.focus] = True
    scenes = [_frame(ground, step, done, chosen[-1][0].centers, MOST_MARKS // len(chosen)) for step, done in chosen]
    if total > len(scenes):
        scenes[-1].caption = f"{total - len(scenes):,} steps later: {scenes[-1].caption}"
    return scenes


def _frame(ground: Ground, step: Step, settled: np.ndarray, final: np.ndarray, most: int) -> Scene:
    instance, remarks = ground.instance, [ground.remark]
    of_row, weights, places = instance.demand.of_row, instance.weights, ground.agents(final)
    in_focus = np.isin(of_row, step.focus if step.focus is not None else []) & (weights > 0)
    if step.groups is not None:
        casts = cluster_casts(step.groups[of_row], weights, 0.85)
    else:
        done = settled[of_row] & ~in_focus & (weights > 0)
        looks = [
            (done, "faint", "circle", "Dealt with"),
            (~done & ~in_focus & (weights > 0), "ink", "circle", "Waiting"),
            (in_focus, "gain", "diamond", "In this step"),
        ]
        casts = [
            Cast(np.flatnonzero(rows), weights[rows], color, shape, 0.9, legend) for rows, color, shape, legend in looks
        ]

    layers = _balls(ground, step) + backdrop(ground, remarks)
    if step.links is not None:
        ends = ground.sites(instance.demand.positions[step.links[:most].ravel()])
        layers.append(Segments(ends.reshape(-1, 2, 2), "cluster0", 2.5, 0.6))
    layers += people_layers(ground, places, casts, None, most, remarks)
    layers += names(ground, step.centers)
    layers += center_marks(ground, step.centers, ["Center"] * len(step.centers), instance.site_names(step.centers))
    scene = framed(ground, places, final, layers, remarks)
    scene.caption = step.text
    return scene


def _balls(ground: Ground, step: Step) -> list[Layer]:
    instance, space = ground.instance, ground.instance.space
    if step.radius is None or not isinstance(space, Points) or not ground.to_scale:
        return []
    shape = "tile" if ground.mode == "line" else {"manhattan": "diamond"}.get(space.metric, "circle")
    radii = step.radius, 0.03 if ground.mode == "line" else step.radius
    layers: list[Layer] = [
        Areas(place[None], cluster_color(index), radii, shape, 0.25 if ground.mode == "line" else 0.14, grows=True)
        for index, place in enumerate(ground.sites(step.centers))
    ]
    if len(instance.sites) <= WAITING_BALLS and step.groups is None and ground.mode == "plane":
        layers.insert(
            0, Areas(ground.sites(without(instance.sites, step.centers)), "muted", radii, shape, 0, grows=True)
        )
    return layers
