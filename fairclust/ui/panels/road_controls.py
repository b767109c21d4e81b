"""In the dialog that loads files: how trips on roads are worked out."""

from typing import Any

import pandas as pd
import streamlit as st

from fairclust.roads import MEASURES, SPEEDS, TRAVEL, Rules
from fairclust.ui.terms import LABELS
from fairclust.ui.widgets import menu


def controls(options: dict[str, Any]) -> None:
    """Changes `options`, which has the keywords of `load`."""
    travel = options.get("travel", "car")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        titles = {name: title.capitalize() for name, title in TRAVEL.items()}
        menu(
            LABELS["travel"],
            "load-travel",
            travel,
            lambda name: options.update(travel=name, speeds=None),
            titles,
            width=160,
        )
        measures = {name: name for name in MEASURES}
        menu(
            LABELS["measure"],
            "load-measure",
            options.get("measure", "minutes"),
            lambda name: options.update(measure=name),
            measures,
            width=160,
        )
        with st.popover(LABELS["speeds"]):
            st.caption("In km/h. Cars keep to a road's own limit where it has one. At 0 a class of road is closed.")
            key, usual = f"load-speeds-{travel}", Rules(travel).speeds | (options.get("speeds") or {})

            def changed() -> None:
                edits = st.session_state[key]["edited_rows"].items()
                options["speeds"] = (options.get("speeds") or {}) | {
                    list(SPEEDS)[int(row)]: cells["km/h"] for row, cells in edits if cells.get("km/h") is not None
                }

            table = pd.DataFrame({"Class": list(usual), "km/h": list(usual.values())})
            st.data_editor(
                table, key=key, on_change=changed, disabled=["Class"], hide_index=True, height=320, width=300
            )
