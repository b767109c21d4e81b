"""The app's picture and its α–β chart as Plotly figures, for notebooks."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from textwrap import wrap
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fairclust.algorithms import (
    TIME_LIMIT,
    OwnAlgorithm,
    answer,
    checked_lambda,
    given_keywords,
    heeded,
    lookup,
    warn_of_unused,
)
from fairclust.auditor import audit, tradeoff, verdict_of
from fairclust.base import InputError, Progress
from fairclust.figures.by_space import projection_for
from fairclust.figures.charts import color, label, on_paper
from fairclust.figures.marks import STYLE, SYMBOLS, Labels, Marks, Paths, Scene, Segments
from fairclust.figures.provenance import Provenance
from fairclust.figures.scene import plan_scene
from fairclust.figures.tradeoff import tradeoff_chart
from fairclust.model import Instance, Plan, require_instance
from fairclust.theory.bounds import Guarantee, guarantee, lower_bounds

SIZE = np.array([780, 430])  # pixels of the plot itself
Compared = str | OwnAlgorithm | Plan

log = logging.getLogger("fairclust")


def plot(instance: Instance, centers: Any, alpha: float = 1, beta: float = 1) -> go.Figure:
    """Draw a plan, the coalition that blocks it, and the verdict.

    Args:
        instance: The people and the sites.
        centers: A `Plan`, or a list of positions.
        alpha, beta: These are as for `audit`.

    Returns:
        A Plotly figure.

    Example:
        >>> town = fairclust.sample("market-town")
        >>> figure = fairclust.plot(town, fairclust.solve(town, "kmeans"))
    """
    plan = centers if isinstance(centers, Plan) else Plan(centers, "")
    report = audit(instance, plan.centers, alpha, beta)
    verdict = verdict_of(instance, report, pictured=True)
    scene = plan_scene(projection_for(instance), plan, report.coalition)
    story = "<br>".join(map(label, wrap(f"{verdict.headline} {verdict.story}", 100)))
    key = [f"{number}: {name}." for number, name in scene.key]
    small_print = "<br>".join(map(label, wrap(" ".join([verdict.small_print, *scene.remarks, *key]), 130)))
    text = f"{story}<br><span style='font-size:11px'>{small_print}</span>"
    title = {"text": text, "font": {"size": 14}, "x": 0.02}
    top = 20 * text.count("<br>") + 45
    size = {"width": SIZE[0] + 80, "height": SIZE[1] + top + 70, "margin": {"l": 60, "r": 20, "t": top, "b": 70}}
    return on_paper(_figure_of(scene)).update_layout(title=title | {"y": 0.97, "yanchor": "top"}, **size)


def plot_tradeoff(
    instance: Instance,
    algorithms: Compared | Sequence[Compared] | Mapping[str, Any] = ("greedy", "p-median"),
    *,
    lam: float | None = None,
    alpha: float = 1,
    beta: float = 1,
    seed: int | None = 0,
    fill: bool = True,
    keep: Any = None,
    time_limit: float | None = TIME_LIMIT,
    objective: str | OwnAlgorithm | None = None,
    progress: Progress | None = None,
    within: float | None = None,
    share: float | None = None,
    max_load: float | str | None = None,
    budget: float | None = None,
    among: Any = None,
    starts: Sequence[Any] = (),
) -> go.Figure:
    """Draw the least β of some plans against α, with the bounds of the first algorithm that has any.

    Args:
        instance: The people and the sites.
        algorithms: What to compare: algorithms' names, functions of your own, or `Plan`s. In a mapping, the keys are
            the curves' titles, and a value may also be a list of centers.
        lam, alpha, beta, seed, fill, keep, time_limit, objective, progress: These go to `solve`.
        within, share, max_load, budget, among, starts: So do these.

    Returns:
        A Plotly figure.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> figure = fairclust.plot_tradeoff(street, {"Today": [0, 1], "Greedy": "greedy"})
    """
    keywords = given_keywords(locals())
    require_instance(instance)
    compared = _by_title(algorithms)
    entries = {title: lookup(one) for title, one in compared.items() if isinstance(one, str) or callable(one)}
    warn_of_unused(keywords, *entries.values())
    curves = {}
    promises = {}
    for title, one in compared.items():
        if title not in entries:
            curves[title] = tradeoff(instance, one)
            continue
        entry = entries[title]
        own = heeded(keywords, entry)
        found = answer(instance, one, **own)
        if found.shortfall:
            log.warning("%s The curve of %s is that of the plan that came nearest.", found.plan.remark, title)
        curves[title] = tradeoff(instance, found.plan)
        # Bounds hold for an algorithm's own plan of all k centers, and those of `fairest` only at one α.
        if entry.name not in ("fairest", "max-cover") and not found.plan.kept:
            promises[entry.short_title] = guarantee(instance.replace(keep=None), one, lam=own.get("lam"))
    whose = next((name for name, promised in promises.items() if promised.bounds), "")
    promised = promises.get(whose, Guarantee())
    figure = tradeoff_chart(curves, promised, lower_bounds(instance), instance=instance, whose=whose, height=540)
    uses_lambda = any("lam" in entry.uses for entry in entries.values())
    return on_paper(Provenance.of(instance, lam=checked_lambda(instance, lam) if uses_lambda else None).titled(figure))


def _by_title(algorithms: Any) -> dict[str, Any]:
    if isinstance(algorithms, Mapping):
        titled = {str(title): one for title, one in algorithms.items()}
    else:
        is_one = isinstance(algorithms, str | Plan) or not isinstance(algorithms, Iterable)
        titled = {}
        for one in [algorithms] if is_one else algorithms:
            title = f"Plan by {one.algorithm}" if isinstance(one, Plan) else lookup(one).menu_title
            if not any(one is other or (isinstance(one, str) and one == other) for other in titled.values()):
                titled[f"{title} ({len(titled) + 1})" if title in titled else title] = one
    if not titled:
        raise InputError("algorithms is empty: name at least one.")
    return titled


def _figure_of(scene: Scene) -> go.Figure:
    lo, hi = np.reshape(scene.extent, (2, 2))
    pixel = (hi - lo) / (SIZE - 80)  # in the picture's units
    pixel = np.full(2, pixel.max()) if scene.mode == "plane" else pixel
    has_coordinates = scene.mode == "plane" and scene.unit is not None  # so a raised mark would be misread
    figure = go.Figure()
    listed = {""}
    labelled: list[tuple[np.ndarray, float]] = [
        (at / pixel, 8) for m in scene.landmarks if not m.lift for at in m.places
    ]
    for layer in (layer for layer in scene.stacked() if len(layer.places)):
        lift = 0 if has_coordinates and isinstance(layer, Marks) else getattr(layer, "lift", 0)
        x, y = (layer.places.reshape(-1, 2) + np.array([0, lift]) * pixel).T
        trace: dict[str, Any] = {"x": x, "y": y, "showlegend": False, "hoverinfo": "skip"}
        if isinstance(layer, Paths):
            trace |= _paths(layer)
        elif isinstance(layer, Segments):
            line = {"color": color(layer.color), "width": layer.width, "dash": "dot" if layer.dashed else "solid"}
            x, y = (np.insert(values.reshape(-1, 2), 2, np.nan, axis=1).ravel() for values in (x, y))
            trace |= {"x": x, "y": y, "mode": "lines", "line": line, "opacity": layer.opacity}
        elif isinstance(layer, Labels):
            texts = []
            for at, text in zip(np.column_stack([x, y]) / pixel, layer.texts, strict=True):
                half = STYLE.font * 0.27 * len(text)
                is_free = all((np.abs(at - other) > [half + width, STYLE.font]).any() for other, width in labelled)
                if is_free:
                    labelled.append((at, half))
                texts.append(label(text) if is_free else "")
            trace |= {"mode": "text", "text": texts, "textfont": {"color": color(layer.color)}}
        elif isinstance(layer, Marks):
            outline = {"color": color(layer.outline or layer.color), "width": STYLE.outline if layer.outline else 0}
            fill = color(layer.color) if layer.color else "rgba(0,0,0,0)"
            marker = {
                "symbol": SYMBOLS.get(layer.shape, layer.shape),
                "size": 2 * layer.size,
                "color": fill,
                "line": outline,
            }
            trace |= {"mode": "markers", "marker": marker | {"opacity": layer.opacity}, "name": layer.legend}
            trace |= {"legendgroup": layer.legend, "showlegend": layer.legend not in listed}
            trace |= {"hovertext": list(map(label, layer.tips)), "hoverinfo": "text"} if layer.tips else {}
            if layer.number:
                font = {"color": color(layer.number_color), "size": STYLE.number}
                trace |= {"mode": "markers+text", "text": [layer.number], "textfont": font}
            listed.add(layer.legend)
        figure.add_scatter(**trace)
    ranges = (lo + hi)[:, None] / 2 + np.outer(pixel * SIZE / 2, [-1, 1])
    across, up = ({"range": span, "title": label(scene.unit or ""), "zeroline": False} for span in ranges.tolist())
    across["visible"] = scene.unit is not None and scene.mode != "columns"
    up |= {
        "visible": scene.unit is not None and scene.mode != "line",
        "scaleanchor": "x" if scene.mode == "plane" else None,
    }
    return figure.update_layout(
        xaxis=across, yaxis=up, legend={"orientation": "h", "y": -0.13, "itemsizing": "constant"}
    )


def _paths(paths: Paths) -> dict[str, Any]:
    """Plotly fills each ring on its own. Joined through one point they are a single ring, whose holes stay open."""
    joint = paths.places[:1] if paths.color else [[np.nan, np.nan]]
    x, y = np.concatenate([np.vstack([line, joint]) for line in paths.lines()]).T
    look: dict[str, Any] = {
        "line": {"color": color(paths.outline or "ink"), "width": paths.width if paths.outline else 0}
    }
    look |= {"fill": "toself", "fillcolor": color(paths.color)} if paths.color else {}
    return {"x": x, "y": y, "mode": "lines", "opacity": paths.opacity} | look
