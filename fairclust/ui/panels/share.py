"""Links to pass on: to a page, or to its picture alone."""

from collections.abc import Mapping
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import streamlit as st

from fairclust.ui.widgets import EMBEDDED, page_file, type_in_link

Address = tuple[str, Mapping[str, str] | None]  # a page, and its query; None if the work is too large for one

_SCRIPT = (Path(__file__).parent / "copy_link.js").read_text(encoding="utf-8")
_STYLE = """
p { display: flex; gap: 6px; margin: 0; }
input, button { padding: 7px 10px; border: 1px solid #8886; border-radius: 6px; font: 0.9rem var(--st-font); }
input { flex: 1; min-width: 0; background: none; color: var(--st-text-color); }
button { min-width: 5rem; background: var(--st-primary-color); color: #fff; cursor: pointer; }
"""


def link(page: str, query: Mapping[str, str]) -> str:
    """From the address that the browser sees, which behind a proxy may be in a folder."""
    here = (st.context.url or "").rstrip("/")
    folder, _, last = here.rpartition("/")
    if urlsplit(here).path and (last == "home" or Path(page_file(last)).is_file()):
        here = folder
    return f"{here}/{'' if page == 'explore' else page}?{urlencode({**query, **type_in_link()})}"


def copy_field(label: str, text: str) -> None:
    st.markdown(f"**{label}**")
    html = "<p><input readonly><button></button></p>"
    mount = st.components.v2.component("fairclust_copy", html=html, css=_STYLE, js=_SCRIPT)
    mount(data={"label": label, "link": text}, key=f"copy-{label}")


def say_reach() -> None:
    if urlsplit(st.context.url or "").hostname in ("localhost", "127.0.0.1", "::1"):
        st.caption(
            "This address opens only on a computer that is running fairclust. To serve a whole class from one, see "
            "docs/hosting.md."
        )


@st.dialog("Share")
def dialog(whole: Address, picture: Address | None, offers_tasks: bool = True) -> None:
    page, query = whole
    if query is None:
        st.markdown("This instance is too large for a link. **Save** it, and pass the file on.")
    else:
        copy_field("The whole page", link(page, query))
        if picture and picture[1] is not None:
            copy_field("The picture alone, for a slide or a course page", link(picture[0], {**picture[1], **EMBEDDED}))
        say_reach()
    if offers_tasks:
        st.page_link(page_file("teach"), label="**Set a task for a class, or mark the answers ›**")
