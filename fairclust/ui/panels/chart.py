"""Show figures: Plotly's in the page's theme, with buttons that save them for a paper; and still maps and tables."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from fairclust.figures.charts import darken, on_paper
from fairclust.figures.marks import COLORS, Scene
from fairclust.figures.provenance import Provenance
from fairclust.figures.svg import to_svg
from fairclust.ui.widgets import PRESENTING_ZOOM, file_stem, plain

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_STYLE = """
p { margin: 0; text-align: right; color: var(--st-text-color);
  font: 0.875rem var(--st-font); white-space: nowrap; }
button { padding: 2px 6px; border: 0; background: none; color: var(--st-primary-color);
  font: inherit; cursor: pointer; }
"""
_PICKING = Path(__file__).with_name("picking.js").read_text(encoding="utf-8")
# Streamlit takes one line with a full stop in it for the name of a file.
_PICKING_STYLE = "[data-pick] { cursor: pointer; }\n[data-pick]:hover { fill-opacity: 0.25; }"


@dataclass(frozen=True)
class Export:
    """What the buttons under a chart save."""

    kind: str  # of chart, for the file's name
    provenance: Provenance
    figure: go.Figure | None = None  # if it differs from the one on the page
    csv: bytes = b""


def file_name(kind: str, provenance: Provenance) -> str:
    """Without its extension: main-street-n30-k4-lambda8-tradeoff."""
    numbers = (f"{name}{value:.12g}" for name, value in provenance.numbers.items())
    return "-".join([file_stem(provenance.name), *numbers, kind])


def show_chart(
    figure: go.Figure,
    key: str,
    clickable: bool = False,
    *,
    export: Export | None = None,
    stretch: bool = False,
    control: Callable[[], object] | None = None,
) -> Any:
    """Returns the `customdata` of the point that was clicked, if any.

    With `stretch` it takes the height of its container. `control` draws a widget beside the buttons that save it.
    """
    files = _files(figure, export)
    if st.context.theme.type == "dark":
        darken(figure)
    if st.session_state.get("presenting"):
        _enlarge(figure)
    figure.update_traces(
        unselected={"marker": {"opacity": 1}},
        selector=lambda trace: trace.type == "scatter" and trace.marker.opacity in (None, 1),
    )
    config = {"displaylogo": False, "modeBarButtons": [["zoom2d", "pan2d", "resetScale2d"]]}
    select: Any = {"on_select": "rerun", "selection_mode": "points"} if clickable else {}
    height: Any = "stretch" if stretch else "content"
    with st.container(gap=None, height=height):
        event = st.plotly_chart(figure, key=key, config=config, height=height, **select)
        with st.container(horizontal=True, vertical_alignment="center", gap=None):
            if control:
                control()
            buttons = st.components.v2.component("fairclust_export", html="<p>Save as </p>", css=_STYLE, js=_SCRIPT)
            buttons(data=files, key=f"{key}-export")
    if not clickable:
        return None
    return next((point["customdata"] for point in event.selection.points if "customdata" in point), None)


def _files(figure: go.Figure, export: Export | None) -> dict[str, Any]:
    saved = on_paper(go.Figure((export and export.figure) or figure))
    if not export:
        return {"name": "fairclust", "figure": json.loads(saved.to_json()), "csv": ""}
    return {
        "name": file_name(export.kind, export.provenance),
        "figure": json.loads(export.provenance.titled(saved).to_json()),
        "csv": export.csv.decode(),
    }


def _enlarge(figure: go.Figure) -> None:
    layout = figure.layout
    figure.update_layout(
        font_size=14 * PRESENTING_ZOOM,
        height=round(layout.height * PRESENTING_ZOOM),
        margin_t=layout.margin.t * PRESENTING_ZOOM,
    )
    if layout.legend.font.size:
        layout.legend.font.size *= PRESENTING_ZOOM
    for note in layout.annotations:
        note.update(font_size=(note.font.size or 13) * PRESENTING_ZOOM, xshift=(note.xshift or 0) * PRESENTING_ZOOM)


def show_to_pick_from(svg: str, key: str) -> int | None:
    """Returns the `data-pick` of the part that was just clicked."""
    mount = st.components.v2.component(
        "fairclust_picking", html='<div class="chart"></div>', css=_PICKING_STYLE + _in_the_theme(), js=_PICKING
    )
    return mount(data={"svg": svg}, key=key, on_picked_change=lambda: None).get("picked")


def _in_the_theme() -> str:
    """CSS for an SVG that was drawn for paper, in the light colours."""
    pairs = {"#fff": "var(--st-background-color)"} | dict(COLORS.values())
    return "".join(
        f'[{paint}="{light}"] {{ {paint}: light-dark({light}, {dark}); }}'
        for light, dark in pairs.items()
        for paint in ("fill", "stroke")
    )


def show_picture(scene: Scene, width: int, height: int) -> None:
    """A map that is only to be looked at."""
    st.image(to_svg(scene, width, height), width="stretch")


def show_table(cells: pd.DataFrame) -> None:
    """Streamlit reads a table's text as Markdown."""
    st.table(
        cells.map(plain)
        .rename(index=plain, columns=plain)
        .rename_axis(index=plain(cells.index.name or ""), columns=None)
    )
