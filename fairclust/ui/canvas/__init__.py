"""The canvas component, in plain JavaScript with no build step."""

import secrets
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from fairclust.figures.bars import bars_style
from fairclust.figures.marks import COLORS, SHAPES, STYLE, Scene
from fairclust.ui.board import Board
from fairclust.ui.canvas.modules import bundled
from fairclust.ui.canvas.packing import map_at, packed, packed_picture
from fairclust.ui.canvas.picture import Frame, Offer, Picture
from fairclust.ui.editing import Tool
from fairclust.ui.live import PATH as LIVE_PATH
from fairclust.ui.live import Preview
from fairclust.ui.widgets import PRESENTING_ZOOM, page_file


def receive(board: Board, key: str, tools: Sequence[Tool]) -> None:
    """Apply what was drawn on the canvas with this key. Call it before anything reads the document."""
    board.receive((st.session_state.get(key) or {}).get("gestures"), tools)


def show(
    key: str,
    picture: Picture,
    frame: Frame,
    *,
    preview: Preview | None = None,
    step_scenes: Sequence[Scene] = (),
    pseudocode: Sequence[str] = (),
    tiles: Mapping[str, str] | None = None,
    offer: Offer | None = None,
) -> None:
    """Only with a `preview`, which holds the board and its tools, can the picture be edited."""
    board, tools = (preview.board, preview.tools) if preview else (None, ())
    shown = packed_picture(picture)
    data = shown | {
        "key": key,
        "stamp": secrets.token_hex(4),
        "view": board.view if board else str(shown["scene"]["extent"]),
        "revision": board.revision if board else 0,
        "live": preview and f"{LIVE_PATH}/{preview.token}",
        "map": _missing_map(key, shown["scene"]["base"]),
        "jumps": picture.projection.instance.site_rule == "listed" or not picture.projection.is_drawable,
        "zoom": PRESENTING_ZOOM if st.session_state.get("presenting") else 1,
        "pseudocode": list(pseudocode),
        "frames": [packed(scene) for scene in step_scenes],
        "tools": [
            {name: value for name, value in vars(tool).items() if name != "apply"} for tool in tools if tool.label
        ],
        "acknowledged": board.acknowledged if board else ("", 0),
        "notice": board.notice if board else "",
        "can_undo": bool(board and board.past),
        "can_redo": bool(board and board.future),
        "heights": {"room": frame.room, "least": frame.least, "narrow": frame.narrow, "banner": frame.banner},
        "buttons": frame.buttons,
        "has_hint": frame.has_hint,
        "is_anchored": frame.is_anchored,
        "intro": frame.intro and frame.intro._asdict(),
        "offer": offer.label if offer else "",
        "tiles": tiles,
        "look": {"colors": COLORS, "shapes": SHAPES, "style": STYLE._asdict()},
    }
    # Registering is idempotent, and a test may start a new runtime in this process.
    mount = st.components.v2.component("fairclust_board", **_sources())
    # As a callback too, so that a gesture comes before a click on a button that arrives with it.
    heard = mount(
        key=key,
        data=data,
        on_gestures_change=lambda: receive(board, key, tools) if board else None,
        on_missing_change=lambda: None,
        on_lessons_change=lambda: None,
        on_offer_change=offer.act if offer else lambda: None,
    )
    if heard.get("lessons"):
        st.switch_page(page_file("learn"))


def _missing_map(key: str, address: str | None) -> str | None:
    """The base map comes with the page for as long as the canvas says that it could not fetch it."""
    is_missing = (st.session_state.get(key) or {}).get("missing") == address
    return map_at(address) if address and is_missing else None


@cache
def _sources() -> dict[str, Any]:
    folder = Path(__file__).parent
    html, css = ((folder / name).read_text(encoding="utf-8") for name in ("board.html", "board.css"))
    return {"html": html, "css": f"{bars_style()}\n{css}", "js": bundled(folder / "board.js")}
