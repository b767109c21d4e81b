"""What surrounds every page: navigation, the address bar, and the last stop for errors."""

import webbrowser
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from threading import Timer

import streamlit as st

from fairclust.base import HOME, InputError, terms
from fairclust.base.voice import Voice
from fairclust.ui import browser
from fairclust.ui.session import Session
from fairclust.ui.terms import Controls
from fairclust.ui.widgets import PRESENTING_ZOOM, plain

_OTHER_PAGES = {"tradeoff": "Trade-off", "plan": "Plan", "learn": "Learn", "experiments": "Experiments"}

# The progress bar floats, so that showing it does not move the picture. Its Stop button takes the
# place of Streamlit's, which would leave the page half drawn.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 3.9rem 1.4rem 3rem; }
[data-testid="stStatusWidget"] button { display: none; }
[data-testid="stMain"] [data-testid="stColumn"]:not(.st-key-knobs *, .st-key-recap *) {
  min-width: min(100%, 18.5rem);
}
[data-testid="stMain"] [role="tablist"] { flex-wrap: wrap; row-gap: 0; }
.st-key-keeping-unseen, .st-key-keeping-drags { display: none; }
[data-testid="stSidebarHeader"] { height: 2rem; margin-bottom: 0; }
[data-testid="stSidebarUserContent"] [data-testid="stVerticalBlock"] { gap: 0.6rem; }
[data-testid="stLayoutWrapper"]:has(> .st-key-progress) {
  position: fixed; z-index: 999999; bottom: 1rem; right: 1rem; width: min(30rem, 90vw);
}
.st-key-progress:has([data-testid="stProgress"]) {
  padding: 0.7rem; border: 1px solid #8886; border-radius: 0.5rem; backdrop-filter: blur(30px); background: #8881;
}
.st-key-question { margin-bottom: -0.6rem; }
.st-key-question input { font-size: 1.1rem; font-weight: 600; }
.st-key-intro p { margin: 0; line-height: 1.35; }
.st-key-intro { margin-bottom: 0.3rem; }
/* On a phone, a lesson's picture comes right after its text. */
@media (max-width: 640px) {
  [data-testid="stMainBlockContainer"] { padding: 3.4rem 0.7rem 2rem; }
  .st-key-lesson [data-testid="stColumn"]:has(.st-key-lesson-extras),
  .st-key-lesson [data-testid="stColumn"]:has(.st-key-lesson-extras) div:has(div > .st-key-lesson-extras) {
    display: contents;
  }
  .st-key-lesson div:has(> .st-key-lesson-extras) { order: 2; }
  .st-key-lesson [data-testid="stHorizontalBlock"]:has(.st-key-lesson-extras) { gap: 0.2rem; }
  .st-key-lesson h4 { padding: 0.3rem 0; font-size: 1.15rem; }
  .st-key-lesson p { font-size: 0.94rem; line-height: 1.4; }
}
</style>"""
_PRESENTING = f"""<style>
html {{ font-size: {100 * PRESENTING_ZOOM:.0f}% !important; }}
[data-testid="stSidebar"][aria-expanded="true"] {{ min-width: 17rem; }}
</style>"""


@asynccontextmanager
async def open_browser(_: object) -> AsyncIterator[None]:
    """Streamlit does this by itself only for an app without routes of its own."""
    if not st.get_option("server.headless"):
        host = {"0.0.0.0": "localhost", "::": "localhost"}.get(address := st.get_option("server.address"), address)
        folder = st.get_option("server.baseUrlPath").strip("/")
        Timer(0.5, webbrowser.open, [f"http://{host or 'localhost'}:{st.get_option('server.port')}/{folder}"]).start()
    yield


def page_file(name: str) -> str:
    return str(HOME / "pages" / f"{name}.py")


def navigation() -> st.Page:
    terms.use(Controls())
    st.set_page_config(page_title="fairclust", page_icon="⚖️", layout="wide", initial_sidebar_state=270)
    home = st.Page(page_file("explore"), title="Explore", url_path="home", default=True)
    pages = [home, *(st.Page(page_file(name), title=title) for name, title in _OTHER_PAGES.items())]

    def go_home() -> None:
        st.switch_page(home, query_params=st.query_params.to_dict())

    # The default page has no address of its own, but a link to /explore should still work.
    pages.append(st.Page(go_home, url_path="explore", visibility="hidden"))
    st.session_state["navigated"] = True
    return st.navigation(pages, position="top")


def run_page(page: Callable[[Session], None]) -> None:
    if not st.session_state.get("navigated"):
        # On a freshly started server, a link straight to a page runs it without app.py.
        navigation()
        st.rerun()
    st.html(_STYLE + _PRESENTING * bool(st.session_state.get("presenting")))
    session = Session.current()
    session.begin_run()
    session.voice = Voice.PAPER
    if session.told[0] != page.__module__ and session.told[1] == session.board.notice:
        session.board.notice = ""  # it was read on the last page
    lasting = session.lasting().centers
    try:
        browser.follow_history(session)
        if browser.restore(session):
            session.open_loaded()
            session.follow_fewest()
            page(session)
    except InputError as error:
        st.error(plain(str(error)))
    session.offer_restart("page")
    session.end_run()
    session.told = page.__module__, session.board.notice
    if session.lasting().centers != lasting and not session.board.document.centers:
        st.rerun()  # the address and the browser's storage were written before the search ended
