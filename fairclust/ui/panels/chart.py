"""Show figures: Plotly's in the page's theme, with buttons that save them for a paper; and still maps and tables."""

import json
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from fairclust.figures.charts import darken, on_paper
from fairclust.figures.marks import Scene
from fairclust.figures.svg import to_svg
from fairclust.ui.widgets import PRESENTING_ZOOM, plain

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_STYLE = """
p { margin: 0; text-align: right; color: var(--st-text-color); font: 14px var(--st-font); }
button { padding: 2px 6px; border: 0; background: none; color: var(--st-primary-color);
  font: inherit; cursor: pointer; }
"""


def show_chart(
    figure: go.Figure, key: str, clickable: bool = False, saved: go.Figure | None = None, csv: bytes = b""
) -> Any:
    """Returns the `customdata` of the point that was clicked, if any. `saved` is the figure to save, if it differs."""
    export = {"figure": json.loads(on_paper(go.Figure(saved or figure)).to_json()), "csv": csv.decode()}
    if st.context.theme.type == "dark":
        darken(figure)
    if st.session_state.get("presenting"):
        figure.update_layout(font_size=14 * PRESENTING_ZOOM, height=round(figure.layout.height * PRESENTING_ZOOM))
        figure.for_each_annotation(lambda note: note.update(font_size=(note.font.size or 13) * PRESENTING_ZOOM))
    figure.update_traces(
        unselected={"marker": {"opacity": 1}},
        selector=lambda trace: trace.type == "scatter" and trace.marker.opacity is None,
    )
    config = {"displaylogo": False, "modeBarButtons": [["zoom2d", "pan2d", "resetScale2d"]]}
    select: Any = {"on_select": "rerun", "selection_mode": "points"} if clickable else {}
    with st.container(gap=None):
        event = st.plotly_chart(figure, key=key, config=config, **select)
        st.components.v2.component("fairclust_export", html="<p>Save as </p>", css=_STYLE, js=_SCRIPT)(
            data=export, key=f"{key}-export"
        )
    return (
        next((point["customdata"] for point in event.selection.points if "customdata" in point), None)
        if clickable
        else None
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
