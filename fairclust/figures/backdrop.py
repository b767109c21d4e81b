"""What a picture shows whatever the plan: the space and its sites; and the centers on top of them."""

from collections.abc import Sequence

import numpy as np

from fairclust.figures.marks import Layer, Marks, cluster_color
from fairclust.figures.projection import Projection

MOST_SITES = 3000


def backdrop(projection: Projection, remarks: list[str]) -> list[Layer]:
    instance = projection.instance
    lift = projection.site_lift
    layers = projection.underlay(remarks)
    if projection.has_crowded_sites:
        remarks.append(f"The {len(instance.sites):,} sites are not marked.")
    elif instance.site_rule == "listed":
        sites = instance.sites[:: 1 + len(instance.sites) // MOST_SITES]
        if len(sites) < len(instance.sites):
            remarks.append(f"Showing {len(sites):,} of {len(instance.sites):,} sites; the verdict uses all.")
        tips = instance.site_names(sites)
        layers.append(Marks(projection.sites(sites), "paper", 5, "square", 1, "muted", lift, "site", tips, "Site"))
    for positions, shape, legend in (
        (instance.existing, "circle", "Open today"),
        (instance.ruled_out, "cross", "Ruled out"),
    ):
        if len(positions):
            tips = [f"{name}: {legend.lower()}" for name in instance.site_names(positions)]
            size = 14 if shape == "circle" else 6
            layers.append(Marks(projection.sites(positions), "", size, shape, 1, "muted", lift, "", tips, legend))
    return layers


def center_marks(
    projection: Projection, centers: np.ndarray, kinds: Sequence[str], tips: Sequence[str], color: str = ""
) -> list[Layer]:
    """Each kind is a legend entry; a kept center and an added one have shapes of their own."""
    places = projection.sites(centers)
    lift = projection.site_lift
    size = 8.0 if len(centers) <= 40 else 5.0
    layers: list[Layer] = []
    if lift > 0:
        layers.append(Marks(places, "ink", 3.5, "down", lift=lift - size - 2))
    for index, (place, kind, tip) in enumerate(zip(places, kinds, tips, strict=True)):
        shape = {"Added": "diamond", "Kept": "house"}.get(kind.split()[0], "square")
        layers.append(
            Marks(place[None], color or cluster_color(index), size, shape, 1, "ink", lift, "center", [tip], kind)
        )
    return layers
