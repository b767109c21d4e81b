"""A question with a few choices, and what is said once it has been answered."""

import streamlit as st

from fairclust.ui.lessons.lesson import Question
from fairclust.ui.progress import Progress


def ask(question: Question, name: str, progress: Progress, may_skip: bool = False) -> None:
    with st.container(horizontal=True, gap="xsmall", key=f"choices-{name}"):
        for choice in question.choices:
            st.button(choice, key=f"choice-{name}-{choice}", on_click=progress.answer, args=(name, choice))
        if may_skip:
            st.button("Skip", on_click=progress.answer, args=(name, ""), type="tertiary")


def say_outcome(question: Question, choice: str | None) -> str:
    """As Markdown."""
    if choice == question.right:
        return f"**“{choice}” is right.** {question.because}"
    if choice in question.choices:
        return f"You said “{choice}”, but the answer is **“{question.right}”**. {question.because}"
    return f"**{question.right}.** {question.because}"
