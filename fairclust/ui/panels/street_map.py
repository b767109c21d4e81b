"""Street tiles, which only these controls can switch on. The choice is in no document, so in no link or file."""

import re
from typing import Any

import streamlit as st

from fairclust.ui.board import Board

_PROVIDERS = {"OpenStreetMap": ("https://tile.openstreetmap.org/{z}/{x}/{y}.png", "© OpenStreetMap contributors")}
_OWN = "Another address"
_WARNING = (
    "Your browser will ask that server for the tiles, so it will learn your address and which area you are viewing."
)


def controls(board: Board) -> None:
    def switch_off() -> None:
        st.session_state.pop("tiles", None)

    kept: Any = {"persist_state": "session", "on_change": switch_off}
    provider = st.selectbox("Street map from", [*_PROVIDERS, _OWN], key="tiles-provider", **kept)
    address, credit = _PROVIDERS.get(provider) or (
        st.text_input(
            "Address of the tiles", key="tiles-address", placeholder="https://…/{z}/{x}/{y}.png", **kept
        ).strip(),
        st.text_input("Their attribution", key="tiles-credit", max_chars=120, **kept).strip(),
    )
    st.caption(_WARNING)
    if tiles_for(board):
        st.button("Hide the street map", on_click=switch_off)
    elif re.fullmatch(r"https?://\S+", address) and all(part in address for part in ("{z}", "{x}", "{y}")) and credit:
        chosen = {"tiles": {"view": board.view, "address": address, "credit": credit}}
        st.button("Show the street map", on_click=st.session_state.update, args=(chosen,))
    else:
        st.caption("Give an address with {z}, {x} and {y}, and the attribution that its owner asks for.")


def tiles_for(board: Board) -> dict[str, str] | None:
    """Opening another instance switches them off: the server would learn of another area."""
    tiles = st.session_state.get("tiles")
    return tiles if tiles and tiles["view"] == board.view else None
