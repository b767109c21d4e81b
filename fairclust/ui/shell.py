"""What surrounds every page: navigation, the address bar, and the last stop for errors."""

from collections.abc import Callable

import streamlit as st

from fairclust.base import HOME, InputError
from fairclust.ui import browser
from fairclust.ui.session import Session
from fairclust.ui.widgets import plain

_OTHER_PAGES = {"tradeoff": "Trade-off", "plan": "Plan", "learn": "Learn", "experiments": "Experiments"}

# The progress bar floats, so that showing it does not move the picture. Its Stop button takes the
# place of Streamlit's, which would leave the page half drawn.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 3.9rem 1.4rem 3rem; }
[data-testid="stStatusWidget"] button { display: none; }
[data-testid="stMain"] [data-testid="stColumn"]:not(.st-key-knobs *) { min-width: min(100%, 18.5rem); }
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
</style>"""


def page_file(name: str) -> str:
    return str(HOME / "pages" / f"{name}.py")


def navigation() -> st.Page:
    st.set_page_config(page_icon="⚖️", layout="wide", initial_sidebar_state=270)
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
    st.html(_STYLE)
    session = Session.current()
    session.begin_run()
    try:
        if browser.restore(session):
            page(session)
    except InputError as error:
        st.error(plain(str(error)))
