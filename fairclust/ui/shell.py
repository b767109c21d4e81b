"""What surrounds every page: navigation, the address bar, and the last stop for errors."""

import webbrowser
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from pathlib import Path
from threading import Timer

import streamlit as st

from fairclust.base import InputError, terms
from fairclust.base.voice import Voice
from fairclust.ui import browser
from fairclust.ui.session import Session
from fairclust.ui.terms import Controls
from fairclust.ui.widgets import PRESENTING_ZOOM, page_file, plain

_PAGES = {"explore": "Explore", "tradeoff": "Trade-off", "plan": "Plan", "learn": "Learn", "experiments": "Experiments"}
_LINKED_PAGES = {"teach": "Tasks for a class", "task": "A task"}  # which only a link leads to

_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_PRESENTING = f"""
html {{ font-size: {100 * PRESENTING_ZOOM:.0f}% !important; }}
[data-testid="stSidebar"][aria-expanded="true"] {{ min-width: 310px; }}
[data-testid="stSidebarContent"] {{ padding-inline: 4px; }}
"""
_EMBEDDED = """
[data-testid="stHeader"], [data-testid="stSidebar"] { display: none; }
[data-testid="stMainBlockContainer"] { padding: 8px; }
"""


@asynccontextmanager
async def open_browser(_: object) -> AsyncIterator[None]:
    """Streamlit does this by itself only for an app without routes of its own."""
    if not st.get_option("server.headless"):
        host = {"0.0.0.0": "localhost", "::": "localhost"}.get(address := st.get_option("server.address"), address)
        folder = st.get_option("server.baseUrlPath").strip("/")
        Timer(0.5, webbrowser.open, [f"http://{host or 'localhost'}:{st.get_option('server.port')}/{folder}"]).start()
    yield


def navigation() -> st.Page:
    terms.use(Controls())
    st.set_page_config(page_title="fairclust", page_icon="⚖️", layout="wide", initial_sidebar_state=270)
    home = st.Page(page_file("explore"), title="Explore", url_path="home", default=True)
    pages = [home, *(st.Page(page_file(name), title=title) for name, title in _PAGES.items() if name != "explore")]
    pages += [st.Page(page_file(name), title=title, visibility="hidden") for name, title in _LINKED_PAGES.items()]

    def go_home() -> None:
        st.switch_page(home, query_params=st.query_params.to_dict())

    # The default page has no address of its own, but a link to /explore should still work.
    pages.append(st.Page(go_home, url_path="explore", visibility="hidden"))
    st.session_state["navigated"] = True
    return st.navigation(pages, position="top")


def _add_styles(session: Session) -> None:
    styles = [_STYLE]
    if st.session_state.get("presenting"):
        styles.append(_PRESENTING)
    if session.is_embedded:
        styles.append(_EMBEDDED)
    st.html(f"<style>{''.join(styles)}</style>")
    if not session.is_embedded:
        with st.container(key="pages", horizontal=True, gap=None, wrap=False):
            for name, title in _PAGES.items():
                st.page_link(page_file(name), label=title)


def run_page(page: Callable[[Session], None]) -> None:
    if not st.session_state.get("navigated"):
        # On a freshly started server, a link straight to a page runs it without app.py.
        navigation()
        st.rerun()
    session = Session.current()
    _add_styles(session)
    session.begin_run()
    session.voice = Voice.PAPER
    if session.last_page != page.__module__ and session.last_notice == session.board.notice:
        session.board.notice = ""  # it was read on the last page
    lasting = session.lasting().centers
    try:
        browser.follow_history(session)
        if browser.restore(session):
            session.open_loaded()
            session.follow_count()
            page(session)
    except InputError as error:
        st.error(plain(str(error)))
    session.offer_restart("page")
    session.end_run()
    session.last_page = page.__module__
    session.last_notice = session.board.notice
    if session.lasting().centers != lasting and not session.board.document.centers:
        st.rerun()  # the address and the browser's storage were written before the search ended
