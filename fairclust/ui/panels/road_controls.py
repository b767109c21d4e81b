"""In the dialog that loads files: how trips on roads are worked out, and how the user's own lines are read."""

from functools import partial

import pandas as pd
import streamlit as st

from fairclust.base import InputError
from fairclust.files.building.road_layers import open_layer
from fairclust.files.building.road_lines import ROLES
from fairclust.files.sheets.source import Source
from fairclust.roads import MEASURES, SPEEDS, TRAVEL, Rules, is_extract
from fairclust.roads.rules import MOST_TRAFFIC
from fairclust.ui.panels.load_answers import AUTOMATIC, MOST_COLUMNS, TripAnswers, corrections, identity, last
from fairclust.ui.terms import LABELS
from fairclust.ui.widgets import bound, menu

# What the speeds of classes do
_ON_AN_EXTRACT = "In km/h. A road's own limit or surface can only lower it. At 0 a class of road is closed."
_ON_LINES = (
    "In km/h. A car keeps to a line's own speed, and uses these where a line has none. On foot, by bicycle, or with "
    "columns of both classes and limits, the lower of the two counts. At 0 a class of road is closed."
)


def controls(answers: TripAnswers, roads: Source) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        menu(
            LABELS["travel"],
            "load-travel",
            answers.travel,
            partial(setattr, answers, "travel"),
            {name: title.capitalize() for name, title in TRAVEL.items()},
            width=160,
        )
        menu(
            LABELS["measure"],
            "load-measure",
            answers.measure,
            partial(setattr, answers, "measure"),
            {name: name for name in MEASURES},
            width=160,
        )
        if answers.is_drive_time:
            bound(
                st.number_input,
                LABELS["traffic"],
                "load-traffic",
                answers.traffic,
                partial(setattr, answers, "traffic"),
                min_value=1.0,
                max_value=float(MOST_TRAFFIC),
                step=0.1,
                help="Multiplies the time on the road. 1 is free roads, and at 1.5 a 10-minute drive takes 15.",
                width=160,
            )
        with st.popover(LABELS["speeds"]):
            st.caption(_ON_AN_EXTRACT if is_extract(roads.data) else _ON_LINES)
            _speeds(answers)
    if not is_extract(roads.data):
        _line_controls(roads)


def _speeds(answers: TripAnswers) -> None:
    travel = answers.travel
    key = f"load-speeds-{travel}-{answers.edition}"

    def changed() -> None:
        edits = st.session_state[key]["edited_rows"].items()
        answers.speeds[travel] = answers.speeds.get(travel, {}) | {
            list(SPEEDS)[int(row)]: cells["km/h"] for row, cells in edits if cells.get("km/h") is not None
        }

    # The user's are not checked here, so that one that is refused can be mended.
    speeds = Rules(travel).speeds | answers.speeds.get(travel, {})
    table = pd.DataFrame({"Class": list(speeds), "km/h": list(speeds.values())})
    st.data_editor(table, key=key, on_change=changed, disabled=["Class"], hide_index=True, height=320, width=300)


def _line_controls(roads: Source) -> None:
    chosen = corrections("roads")
    headings = last("road-headings", (identity("roads"), roads.layer, roads.skip), lambda: _headings(roads))
    titles = {AUTOMATIC: "Automatic", "": "None"} | dict(enumerate(headings[:MOST_COLUMNS], 1))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for role in ROLES if headings else ():

            def choose(column: int | str, role: str = role) -> None:
                chosen.amend(columns={role: None if column == AUTOMATIC else column})

            column = chosen.columns.get(role)
            shown = column if column in titles else AUTOMATIC
            menu(f"Roads' {role}", f"load-roads-{role}", shown, choose, titles, width=160)
        bound(
            st.text_input,
            f"Roads' {LABELS['crs'].lower()}",
            "load-roads-crs",
            chosen.choices.get("crs") or "",
            lambda text: chosen.amend(crs=text or None),
            placeholder="EPSG:27700",
            max_chars=40,
            width=200,
        )


def _headings(roads: Source) -> list[str]:
    try:
        sheet = open_layer(roads).sheet
    except InputError:  # which the dialog shows
        return []
    return [sheet.heading(column) for column in range(sheet.width)]
