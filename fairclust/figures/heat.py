"""The heat map: how strongly each site blocks."""

import numpy as np

from fairclust.auditor import site_strengths
from fairclust.base import words
from fairclust.figures.marks import Areas, Layer, Marks
from fairclust.figures.projection import Projection
from fairclust.spaces import Position

TILES = 1800
MOST_SITES = 1500
SHADES = 6


def heat_layers(projection: Projection, centers: list[Position], alpha: float) -> tuple[list[Layer], str]:
    """Layers to go under the picture, and a remark on how to read them."""
    instance = projection.instance
    radii = (0.0, 0.0)
    if instance.anywhere:
        sites, radii = _tiles(instance.demand.positions)
    else:
        most = MOST_SITES // 8 if len(instance.space.every_site) > MOST_SITES else MOST_SITES
        sites = instance.sites[:: 1 + len(instance.sites) // most]
    ratios, exact = site_strengths(instance, instance.space.encode(centers, "centers"), sites, alpha)
    gaining = ratios > 1 + 1e-9
    if not gaining.any():
        return [], "Heat map: no coalition gains at the sites drawn."
    strongest = ratios[np.isfinite(ratios)].max(initial=1 + 1e-6)
    shades = np.ceil(SHADES * (np.log(ratios.clip(1)) / np.log(strongest)).clip(0, 1)) * gaining
    places = projection.sites(sites) + ([0, 0.5] if projection.mode == "line" and instance.anywhere else 0)
    layers: list[Layer] = []
    for shade in range(1, SHADES + 1):
        chosen = shades == shade
        opacity = 0.08 + 0.5 * shade / SHADES
        if instance.anywhere:
            layers.append(Areas(places[chosen], "gain", radii, "tile", opacity))
        else:
            tips = [f"Coalitions here gain ×{words.at_most(ratio)}" for ratio in ratios[chosen]]
            layers.append(Marks(places[chosen], "gain", 20 if len(sites) < 200 else 9, opacity=opacity, tips=tips))
    rough = "" if exact and (instance.anywhere or len(sites) == len(instance.sites)) else ", from a sample"
    return layers, f"Heat: a coalition gains from ×1 (faint) to ×{words.at_most(ratios.max())} (strong){rough}."


def _tiles(positions: np.ndarray) -> tuple[np.ndarray, tuple[float, float]]:
    lo = positions.min(axis=0)
    spans = np.ptp(positions, axis=0)
    widest = spans.max() or 1.0
    if len(spans) == 1:
        return lo + np.linspace(0, widest, 241)[:, None], (widest / 480, 0.5)
    side = np.sqrt(np.maximum(spans, widest / 6).prod() / TILES)
    axes = [start + side * np.arange(-3, span / side + 4) for start, span in zip(lo, spans, strict=True)]
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2), (side / 2, side / 2)
