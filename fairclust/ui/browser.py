"""What the browser holds for a tab: its address, its history, and work that is too large for an address."""

import json
import secrets
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from fairclust.base import InputError, checks, words
from fairclust.files.reader import read_instance
from fairclust.files.sheets.source import Source
from fairclust.planning.document import Document
from fairclust.planning.links import opened_from
from fairclust.ui.browser_state import Addressed, Opened, Restored
from fairclust.ui.session import Session
from fairclust.ui.widgets import type_in_link

MAX_KEPT_BULK = 500_000  # rows, edges and table cells; more would hold up every edit for a second
_SCRIPT, _STYLE = (Path(__file__).with_suffix(suffix).read_text(encoding="utf-8") for suffix in (".js", ".css"))


def restore(session: Session) -> bool:
    """Open the work that the address names. False while the browser's answer is still to come."""
    state = session.browser
    if not state.restoring:
        return True
    key = f"restoring-{len(state.steps)}"
    if (record := _heard(key, "record")) is None:
        st.caption("Restoring your work…")
        _mount(key, {"restore": state.restoring})
        return False
    try:
        if not record:
            raise InputError("This browser does not hold that work: it was cleared, or made in another.")
        fields = json.loads(record["instance"]) | json.loads(record["state"])
        document = Document.opened(read_instance(Source("The kept work", json.dumps(fields).encode())))
        if state.address:  # after Back, and so with a history to undo
            session.board.open(document)
        else:
            session.start(document)
        state.restored = Restored(session.board.view, record["id"])
    except (InputError, KeyError, TypeError, ValueError) as error:
        session.board.notice = f"{error}{'' if state.address else ' This is a sample instead.'}"
    state.restoring = None
    return True


def keep(session: Session, key: str = "keeping", lesson: dict[str, str] | None = None) -> None:
    """Put the document where a reload finds it: in the address, or else in the browser's storage.

    Under the usual key it also says where that is. A lesson's parameters take the place of a plain sample's.
    """
    state = session.browser
    board = session.board
    document = session.board.document
    link = session.link()
    if lesson is not None and link and "sample" in link:
        link = session.link(as_sample=False) if "centers" in link and board.past else {}
    data: dict[str, Any] = {"shown": key == "keeping", "lesson": lesson is not None, "place": "link"}
    instance = document.instance
    rows = "" if instance.n == len(instance.agents) else f" in {words.count(len(instance.agents), 'row')}"
    data["size"] = f"{instance.say_people(instance.n)}{rows}."
    if link is None and document.instance.bulk > MAX_KEPT_BULK:
        data["place"] = "nowhere"
    elif link is None:
        link = {"work": board.view}
        data = data | {"place": "browser", **_record(session, key)}

    query = (lesson or {}) | (link or {}) | type_in_link()
    # After Back the address names another lesson, which is about to be opened, and must not be written over.
    awaits_back = lesson is not None and query == state.address and "lesson" in st.query_params
    # After Back to another instance, a run that was under way may have written the old address since it was read.
    has_travelled = lesson is None and state.addressed is None
    if (st.query_params.to_dict() != query or has_travelled) and not awaits_back:
        st.query_params.from_dict(query)
    if lesson is None:
        before = state.addressed
        state.addressed = Addressed(board, board.view)
        if before and before.board is board and before.view != board.view:
            state.opened = Opened(secrets.token_hex(8), state.address, query)
        data["opened"] = state.opened._asdict() if state.opened else {}
    state.address = query
    if key != "keeping-drags" or data["place"] == "browser":  # each widget slows a drag down
        _mount(key, data)


def write_address(query: dict[str, str]) -> None:
    """For a page whose work is all in its address."""
    if st.query_params.to_dict() != query | type_in_link():
        st.query_params.from_dict(query | type_in_link())
    with st.container(key="unseen"):
        _mount("keeping-address", {"place": "link"})  # which keeps each change from being a step in the history


def follow_history(session: Session) -> None:
    """Open the instance that Back or Forward has led to, if that is another one."""
    if (query := went_back(session, "keeping")) is None:
        return
    session.browser.addressed = None  # the browser's history has this step already
    try:
        if "work" in query:
            session.browser.restoring = query["work"]
        elif query.keys() & {"d", "sample"}:
            session.board.open(opened_from(query))
        else:
            raise InputError("That instance was too large to keep in the browser. Undo or Redo may bring it back.")
    except InputError as error:
        session.board.notice = str(error)


def went_back(session: Session, key: str) -> dict[str, str] | None:
    """The query of the address that Back or Forward has led to, once."""
    step = _heard(key, "step")
    if not isinstance(step, dict) or step.get("id") in session.browser.steps:
        return None
    session.browser.steps.append(step.get("id"))
    return dict(checks.mapping(step.get("query"), "The address"))


def _record(session: Session, key: str) -> dict[str, Any]:
    """Each opened instance of each tab has a record of its own. Its bulk is only sent when the browser lacks it."""
    board = session.board
    document = session.board.document
    stamp = session.remember(("stamp", document.instance), partial(secrets.token_hex, 8))
    state = session.browser
    missing = _heard(key, "missing")
    is_new = state.sent != (board.view, stamp) or missing not in (None, state.answered.get(key))
    state.sent = board.view, stamp
    state.answered[key] = missing
    return {
        "id": board.view,
        "name": document.instance.name or "A drawing",
        "stamp": stamp,
        "instance": json.dumps(document.instance.to_dict()) if is_new else None,
        "state": json.dumps(document.folded(session.lasting().centers)),
        "replaces": state.restored.record if state.restored and state.restored.view == board.view else None,
    }


def _heard(key: str, name: str) -> Any:
    return (st.session_state.get(key) or {}).get(name)


def _mount(key: str, data: dict[str, Any]) -> None:
    component = st.components.v2.component("fairclust_browser", html="<section></section>", css=_STYLE, js=_SCRIPT)
    listeners: dict[str, Any] = {f"on_{name}_change": lambda: None for name in ("record", "missing", "step")}
    component(key=key, data=data, **listeners)
