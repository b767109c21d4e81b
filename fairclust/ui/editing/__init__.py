"""Edits of a document, by gestures on its picture or through tables. Nothing here imports Streamlit."""

from fairclust.ui.editing.consequences import after_edit
from fairclust.ui.editing.gesture import Gesture, Tool

__all__ = ["Gesture", "Tool", "after_edit"]
