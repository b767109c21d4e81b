"""The dialog that starts a blank or a generated instance."""

from typing import Any

import streamlit as st

from fairclust.model import Instance
from fairclust.planning.document import Document
from fairclust.theory.generators import GENERATORS
from fairclust.ui.board import Board

MOST_GENERATED = 200_000
BLANK: dict[str, dict[str, Any]] = {
    "Line": {"space": "line", "agents": []},
    "Plane": {"space": "points", "agents": []},
    "Tree": {"space": "graph", "agents": ["v1"], "vertices": ["v1"], "edges": [], "layout": {"vertices": [[0, 0]]}},
}


@st.dialog("New instance")
def dialog(board: Board) -> None:
    started = None
    st.markdown("**Start blank**, and draw. A tree becomes a graph when an edge closes a cycle.")
    with st.container(horizontal=True):
        for name, fields in BLANK.items():
            if st.button(name, width="stretch"):
                started = Instance.from_dict({"k": 2, **fields}, unfinished=True)
    st.markdown("**Or generate one.** The same seed gives the same instance.")
    kind = st.selectbox("Kind", list(GENERATORS))
    with st.container(horizontal=True):
        people = st.number_input("People", 2, MOST_GENERATED, 30 if kind == "Random tree" else 200, step=10)
        k = st.number_input("Centers", 1, 1000, 5)
        seed = st.number_input("Random seed", 0, 2**32 - 1, 0)
    if st.button("Generate", type="primary"):
        started = GENERATORS[kind](people, k, seed)
    if started:
        board.open(Document.opened(started))
        st.rerun()
