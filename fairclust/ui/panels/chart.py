"""Show a Plotly figure in the page's theme."""

from typing import Any

import plotly.graph_objects as go
import streamlit as st

from fairclust.figures.charts import darken


def show_chart(figure: go.Figure, key: str, clickable: bool = False) -> Any:
    """Returns the `customdata` of the point that was clicked, if any."""
    config = {
        "displaylogo": False,
        "modeBarButtons": [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
        "toImageButtonOptions": {
            "format": st.session_state.get("image-format") or "png",
            "filename": "fairclust",
            "scale": 2,
        },
    }
    if st.context.theme.type == "dark":
        darken(figure)
    if not clickable:
        st.plotly_chart(figure, key=key, config=config)
        return None
    figure.update_traces(unselected={"marker": {"opacity": 1}})
    event = st.plotly_chart(figure, key=key, config=config, on_select="rerun", selection_mode="points")
    return next((point["customdata"] for point in event.selection.points if "customdata" in point), None)


def chart_format_choice() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("The camera on a chart saves it as", width="content")
        st.segmented_control(
            "Chart format",
            ["png", "svg"],
            default="png",
            format_func=str.upper,
            key="image-format",
            label_visibility="collapsed",
            persist_state="session",
        )
