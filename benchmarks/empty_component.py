"""The baseline for a drag: a Streamlit app with one component that does nothing but answer a click."""

import streamlit as st

_SCRIPT = """
export default function ({ parentElement, data, setStateValue }) {
  const board = parentElement.querySelector(".board");
  const verdict = board.querySelector(".verdict");
  board.dataset.pending = 0;
  verdict.ariaBusy = false;
  board.onpointerup = () => {
    board.dataset.pending = 1;
    verdict.ariaBusy = true;
    setStateValue("clicks", data + 1);
  };
}
"""
_HTML = '<div class="board" style="height: 200px"><p class="verdict"></p></div>'
mount = st.components.v2.component("empty", html=_HTML, js=_SCRIPT)
mount(key="empty", data=st.session_state.get("empty", {}).get("clicks") or 0, on_clicks_change=lambda: None)
