"""The end of the main path: the recap, and the self-test."""

from dataclasses import replace

import streamlit as st

from fairclust.auditor import Verdict, audit
from fairclust.figures.by_space import projection_for
from fairclust.ui import canvas
from fairclust.ui.canvas.picture import Frame
from fairclust.ui.lessons import LESSONS, recap, self_test
from fairclust.ui.lessons.attempts import attempted, knobs_in
from fairclust.ui.lessons.lesson import Seen
from fairclust.ui.pages.learn.menu import open_lesson
from fairclust.ui.pages.learn.questions import ask, say_outcome
from fairclust.ui.panels.plan_picture import plain_picture
from fairclust.ui.progress import Progress
from fairclust.ui.session import Session

ACROSS = 3
_FRAME = Frame("0px", "15rem", "15rem", (), has_hint=False, is_anchored=True)


def show_recap(session: Session) -> None:
    for start in range(0, len(recap.CARDS), ACROSS):
        for column, card in zip(st.columns(ACROSS), recap.CARDS[start : start + ACROSS], strict=True):
            with column, st.container(gap="xxsmall"):
                st.markdown(f"**{card.title}**  \n{card.text}")
                _illustrate(session, card)
    st.markdown(f"##### {recap.RESULTS_TITLE}\n\nPress a result to try it.", anchors=False)
    table = st.container(key="results")
    for number, (question, cells) in enumerate(recap.ROWS.items()):
        heading, *columns = table.columns(4, vertical_alignment="center")
        heading.markdown(f"**{question}**")
        for column, space, cell in zip(columns, recap.SPACES, cells, strict=True):
            label = f"{space}: **{cell.result}**  \n:small[Theorem {cell.theorem}]"
            column.button(
                label, key=f"recap-{number}-{space}", on_click=open_lesson, args=(cell.query,), width="stretch"
            )


def _illustrate(session: Session, card: recap.Card) -> None:
    lesson = LESSONS[card.query["lesson"]]
    values = knobs_in(lesson, card.query)
    document = session.remember(("card", card.title), lambda: lesson.build(values))
    if card.is_solved and (solution := lesson.task(values).solution):
        centers = session.centers_of(document)
        document = attempted(document, solution(Seen(values, document, centers, audit(document.instance, centers))))
    settings = document.settings
    picture = plain_picture(
        projection_for(document.instance), session.result_of(document), settings.alpha, settings.beta
    )
    bare = replace(picture, verdict=Verdict("", ""), note="", bars=picture.bars if card.has_bars else None)
    canvas.show(f"card-{card.title}", bare, _FRAME)


def show_self_test(progress: Progress) -> None:
    choices = []
    for number, question in enumerate(self_test.QUESTIONS, 1):
        name = f"{self_test.SLUG}-{number}"
        choices.append(choice := progress.answer_to(name))
        with st.container(width=760, gap="xsmall", border=True):
            st.markdown(f"**{number}.** {question.text}")
            if choice is None:
                ask(question, name, progress)
            else:
                st.markdown(say_outcome(question, choice))
    if None not in choices:
        right = sum(choice == question.right for choice, question in zip(choices, self_test.QUESTIONS, strict=True))
        st.markdown(f"**You had {right} of {len(choices)} right.** The side trips that follow go through the theorems.")
    st.button("Forget my answers, guesses and ticks", on_click=progress.forget, type="tertiary")


def has_finished_self_test(progress: Progress) -> bool:
    numbers = range(1, len(self_test.QUESTIONS) + 1)
    return all(progress.answer_to(f"{self_test.SLUG}-{number}") is not None for number in numbers)
