"""The baseline for a drag: a Streamlit app with one component that does nothing but answer a click."""

import streamlit as st

_SCRIPT = """
export default function ({ parentElement, data, setStateValue }) {
  const board = parentElement.querySelector(".board");
  board.dataset.pending = 0;
  board.onpointerup = () => {
    board.dataset.pending = 1;
    setStateValue("clicks", data + 1);
  };
}
"""
mount = st.components.v2.component("empty", html='<div class="board" style="height: 200px"></div>', js=_SCRIPT)
mount(key="empty", data=st.session_state.get("empty", {}).get("clicks") or 0, on_clicks_change=lambda: None)
