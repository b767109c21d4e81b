"""The app's picture and its α–β chart as Plotly figures, for notebooks."""

from collections.abc import Sequence
from textwrap import wrap
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fairclust.algorithms import answer, checked_lambda, heeded, lookup, warn_of_unused
from fairclust.auditor import audit, tradeoff, verdict_of
from fairclust.base import InputError
from fairclust.figures.by_space import projection_for
from fairclust.figures.charts import color, label, on_paper
from fairclust.figures.marks import STYLE, SYMBOLS, Labels, Marks, Paths, Scene, Segments
from fairclust.figures.provenance import Provenance
from fairclust.figures.scene import plan_scene
from fairclust.figures.tradeoff import tradeoff_chart
from fairclust.model import Instance, Plan
from fairclust.theory.bounds import Guarantee, guarantee, lower_bounds

SIZE = np.array([780, 430])  # pixels of the plot itself


def plot(instance: Instance, centers: Any, alpha: float = 1, beta: float = 1) -> go.Figure:
    """The plan, the coalition that blocks it, and the verdict. `centers` may be a `Plan`."""
    plan = centers if isinstance(centers, Plan) else Plan(centers, "")
    report = audit(instance, plan.centers, alpha, beta)
    verdict = verdict_of(instance, report, pictured=True)
    scene = plan_scene(projection_for(instance), plan, report.coalition)
    story = "<br>".join(map(label, wrap(f"{verdict.headline} {verdict.story}", 100)))
    key = [f"{number}: {name}." for number, name in scene.key]
    small_print = "<br>".join(map(label, wrap(" ".join([verdict.small_print, *scene.remarks, *key]), 130)))
    text = f"{story}<br><span style='font-size:11px'>{small_print}</span>"
    title, top = {"text": text, "font": {"size": 14}, "x": 0.02}, 20 * text.count("<br>") + 45
    size = {"width": SIZE[0] + 80, "height": SIZE[1] + top + 70, "margin": {"l": 60, "r": 20, "t": top, "b": 70}}
    return on_paper(_figure_of(scene)).update_layout(title=title | {"y": 0.97, "yanchor": "top"}, **size)


def plot_tradeoff(
    instance: Instance, algorithms: str | Sequence[str] = ("greedy", "p-median"), **keywords: Any
) -> go.Figure:
    """Each algorithm's least β against α, with the bounds of the first that has any. Keywords go to `solve`."""
    if isinstance(algorithms, Plan):
        raise InputError('algorithms must be names, such as ["greedy"]. For the curve of a plan, use tradeoff.')
    names = [algorithms] if isinstance(algorithms, str) else list(algorithms)
    if not names:
        raise InputError("algorithms is empty: name at least one.")
    entries = [lookup(name) for name in names]
    warn_of_unused(keywords, *entries)
    own = {entry.name: heeded(keywords, entry) for entry in entries}
    plans = {name: answer(instance, name, **own[name]).plan for name in names}
    curves = {lookup(name).menu_title: tradeoff(instance, plan.centers) for name, plan in plans.items()}
    promises = {
        lookup(name).short_title: guarantee(instance, name, lam=own[name].get("lam"))
        for name in names
        if name not in ("fairest", "max-cover")
    }
    whose = next((name for name, promised in promises.items() if promised.bounds), "")
    promised = promises.get(whose, Guarantee())
    figure = tradeoff_chart(curves, promised, lower_bounds(instance), instance=instance, whose=whose, height=540)
    uses_lambda = any("lam" in entry.uses for entry in entries)
    lam = checked_lambda(instance, keywords.get("lam")) if uses_lambda else None
    return on_paper(Provenance.of(instance, lam=lam).titled(figure))


def _figure_of(scene: Scene) -> go.Figure:
    lo, hi = np.reshape(scene.extent, (2, 2))
    pixel = (hi - lo) / (SIZE - 80)  # in the picture's units
    pixel = np.full(2, pixel.max()) if scene.mode == "plane" else pixel
    has_coordinates = scene.mode == "plane" and scene.unit is not None  # so a raised mark would be misread
    figure, listed = go.Figure(), {""}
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
                half = STYLE["font"] * 0.27 * len(text)
                is_free = all((np.abs(at - other) > [half + width, STYLE["font"]]).any() for other, width in labelled)
                labelled += [(at, half)] * is_free
                texts.append(label(text) * is_free)
            trace |= {"mode": "text", "text": texts, "textfont": {"color": color(layer.color)}}
        elif isinstance(layer, Marks):
            outline = {"color": color(layer.outline or layer.color), "width": STYLE["outline"] * bool(layer.outline)}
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
                font = {"color": color(layer.number_color), "size": STYLE["number"]}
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
        "line": {"color": color(paths.outline or "ink"), "width": paths.width * bool(paths.outline)}
    }
    look |= {"fill": "toself", "fillcolor": color(paths.color)} if paths.color else {}
    return {"x": x, "y": y, "mode": "lines", "opacity": paths.opacity} | look
