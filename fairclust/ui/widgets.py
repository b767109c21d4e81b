"""Small helpers over Streamlit's widgets."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from fairclust.base import HOME

PRESENTING_ZOOM = 1.4  # of type and marks, for the back of a room
# In an address
LARGE_TYPE = {"large": "1"}
EMBEDDED = {"view": "picture"}


def page_file(name: str) -> str:
    return str(HOME / "pages" / f"{name}.py")


def plain(text: str) -> str:
    """Text that Streamlit's Markdown shows as it is: no markup, links, emoji codes or formulas."""
    # The invisible word joiner breaks up what Streamlit would still turn into a link or an icon.
    joined = re.sub(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)", "\u2060", " ".join(text.split()))
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", joined)


def bound(
    widget: Callable[..., Any], label: str, name: str, value: Any, commit: Callable[[Any], Any], **options: Any
) -> None:
    """A widget that shows `value`, which lives elsewhere, and hands changes to `commit`.

    When the value changes by other means the widget is replaced. Setting its state instead would race
    with the browser, whose next message may still carry the old value, as if the user had chosen it.
    """
    editions = st.session_state.setdefault("widget-editions", {})
    key = f"{name}-{editions.setdefault(name, 0)}"
    if key not in st.session_state or st.session_state[key] != value:
        editions[name] += 1
        key = f"{name}-{editions[name]}"
    if widget is st.selectbox:
        options["index"] = None if value is None else options["options"].index(value)
    else:
        options["value"] = value

    def changed() -> None:
        if key == f"{name}-{editions[name]}":  # a message that was under way can still set off a replaced widget
            commit(st.session_state[key])

    widget(label, key=key, on_change=changed, **options)


def menu(
    label: str, name: str, value: Any, commit: Callable[[Any], Any], titles: Mapping[Any, str], **more: Any
) -> None:
    bound(st.selectbox, label, name, value, commit, options=list(titles), format_func=titles.__getitem__, **more)


def presenting_toggle() -> None:
    st.toggle("Large type", key="presenting", persist_state="session")


def type_in_link() -> dict[str, str]:
    return LARGE_TYPE if st.session_state.get("presenting") else {}


def download(label: str, name: str, content: Callable[[], str | bytes], **options: Any) -> None:
    """The content is only made when the button is pressed."""
    st.download_button(label, content, name, on_click="ignore", **options)


def file_stem(name: str) -> str:
    return re.sub(r"\W+", "-", name.lower()).strip("-")[:60] or "instance"
