"""Small helpers over Streamlit's widgets."""

import re
from collections.abc import Callable
from typing import Any

import streamlit as st


def plain(text: str) -> str:
    """Text that Streamlit's Markdown shows as it is: no markup, links, emoji codes or formulas."""
    # The invisible word joiner breaks up what Streamlit would still turn into a link or an icon.
    joined = re.sub(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)", "\u2060", " ".join(text.split()))
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", joined)


def bound(widget: Callable[..., Any], label: str, key: str, value: Any, commit: Callable[[Any], Any], **options: Any) -> None:
    """A widget that shows `value`, which lives elsewhere, and hands changes to `commit`."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=lambda: commit(st.session_state[key]), **options)


def download(label: str, name: str, content: Callable[[], str | bytes], **options: Any) -> None:
    """The content is only made when the button is pressed."""
    st.download_button(label, content, name, on_click="ignore", **options)


def file_stem(name: str) -> str:
    return re.sub(r"\W+", "-", name.lower()).strip("-")[:60] or "instance"
