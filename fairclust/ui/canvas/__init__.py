"""The canvas component, in plain JavaScript with no build step."""

import base64
import secrets
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import streamlit as st

from fairclust.auditor import Verdict
from fairclust.figures.marks import COLORS, SHAPES, STYLE, Layer, Scene
from fairclust.ui.board import Board
from fairclust.ui.canvas.packing import map_at, packed
from fairclust.ui.editing import Tool
from fairclust.ui.live import PATH as LIVE_PATH
from fairclust.ui.live import Preview
from fairclust.ui.widgets import PRESENTING_ZOOM

_SCRIPTS = (
    "viewport.js",
    "painter.js",
    "basemap.js",
    "pointer.js",
    "keyboard.js",
    "player.js",
    "live.js",
    "meter.js",
    "board.js",
)


def receive(board: Board, key: str, tools: Sequence[Tool]) -> None:
    """Apply what was drawn on the canvas with this key. Call it before anything reads the document."""
    board.receive((st.session_state.get(key) or {}).get("gestures"), tools)


def picture(
    scene: Scene,
    verdict: Verdict,
    *,
    meter: Mapping[str, Any] | None = None,
    task: Mapping[str, str] | None = None,
    answer: str = "",
    figures: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """All that changes with the plan, as JSON. `answer` labels the button that moves a center to the blocking site."""
    words = {"verdict": verdict._asdict(), "meter": meter, "task": task, "answer": answer}
    return words | {"scene": packed(scene), "figures": list((figures or {}).items())}


def show(
    key: str,
    shown: dict[str, Any],
    *,
    preview: Preview | None = None,
    frames: Sequence[Scene] = (),
    pseudocode: Sequence[str] = (),
    height: str = "24rem",
    tiles: Mapping[str, str] | None = None,
) -> None:
    """`shown` is a `picture`. Only with a `preview`, which holds the board and its tools, can it be edited."""
    board, tools = (preview.board, preview.tools) if preview else (None, ())
    data = shown | {
        "key": key,
        "stamp": secrets.token_hex(4),
        "view": board.view if board else str(shown["scene"]["extent"]),
        "revision": board.revision if board else 0,
        "live": preview and f"{LIVE_PATH}/{preview.token}",
        "map": _missing_map(key, shown["scene"]["base"]),
        "jumps": bool(board and (board.document.instance.site_rule == "listed" or not board.projection.is_drawable)),
        "zoom": PRESENTING_ZOOM if st.session_state.get("presenting") else 1,
        "pseudocode": list(pseudocode),
        "frames": [packed(frame) for frame in frames],
        "tools": [
            {name: value for name, value in vars(tool).items() if name != "apply"} for tool in tools if tool.label
        ],
        "acknowledged": board.acknowledged if board else ("", 0),
        "notice": board.notice if board else "",
        "can_undo": bool(board and board.past),
        "can_redo": bool(board and board.future),
        "height": height,
        "tiles": tiles,
        "look": {"colors": COLORS, "shapes": SHAPES, "style": STYLE},
    }
    # Registering is idempotent, and a test may start a new runtime in this process.
    mount = st.components.v2.component("fairclust_board", **_sources())
    # As a callback too, so that a gesture comes before a click on a button that arrives with it.
    mount(
        key=key,
        data=data,
        on_gestures_change=lambda: receive(board, key, tools) if board else None,
        on_missing_change=lambda: None,
    )


def _missing_map(key: str, address: str | None) -> str | None:
    """The base map comes with the page for as long as the canvas says that it could not fetch it."""
    is_missing = (st.session_state.get(key) or {}).get("missing") == address
    return map_at(address) if address and is_missing else None


@cache
def _sources() -> dict[str, Any]:
    def read(name: str) -> str:
        return (Path(__file__).parent / name).read_text(encoding="utf-8")

    return {"html": read("board.html"), "css": read("board.css"), "js": "\n".join(map(read, _SCRIPTS))}
