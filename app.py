"""Run with `streamlit run app.py`."""

import streamlit as st

from fairclust.ui import live, shell
from fairclust.ui.canvas import packing

# Streamlit imports this file once, to serve `app`, and then runs it as a script for every page.
app = st.App(__file__, routes=[*live.ROUTES, *packing.ROUTES], lifespan=shell.open_browser)

if __name__ == "__main__":
    shell.navigation().run()
