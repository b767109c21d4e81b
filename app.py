"""Run with `streamlit run app.py`."""

from fairclust.ui.shell import navigation

navigation().run()
