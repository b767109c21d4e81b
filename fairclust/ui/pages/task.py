"""A student's page: the teacher's task, the picture to work in, and the link that is handed in."""

from dataclasses import dataclass, replace

import numpy as np
import streamlit as st

from fairclust.auditor import Coalition, Verdict
from fairclust.base import InputError
from fairclust.classroom.links import attempt_from_link, attempt_to_link, needs_file, task_from_link
from fairclust.classroom.tasks import MAX_NAME, Attempt, Task
from fairclust.figures.scene import plan_scene
from fairclust.files.reader import read_instance
from fairclust.files.sheets.source import Source
from fairclust.model import Instance
from fairclust.ui import browser, canvas
from fairclust.ui.board import Board
from fairclust.ui.canvas.picture import HISTORY, ZOOMING, Banner, Frame, Picture
from fairclust.ui.editing.tasks import attempt_of, document_of, tool_for
from fairclust.ui.gauge import alpha_gauge, beta_gauge
from fairclust.ui.panels import share
from fairclust.ui.panels.plan_picture import plain_picture, show_plan, unjudged_picture
from fairclust.ui.results import Result
from fairclust.ui.session import Session
from fairclust.ui.widgets import plain, presenting_toggle

_KEY = "task-board"
_FRAME = Frame("100vh - 64px", buttons=(*HISTORY, *ZOOMING), is_anchored=True)
_HIDDEN = Verdict("The verdict is hidden.", "You will see it when you hand in.")


@dataclass
class Work:
    packed_task: str
    task: Task
    board: Board
    name: str
    is_handed_in: bool

    @property
    def query(self) -> dict[str, str]:
        attempt = replace(attempt_of(self.task, self.board.document), name=self.name, is_handed_in=self.is_handed_in)
        return {"t": self.packed_task} | ({} if attempt == Attempt() else {"a": attempt_to_link(attempt)})


def page(session: Session) -> None:
    work: Work | None = st.session_state.get("work")
    if "t" in st.query_params and (not work or work.packed_task != st.query_params["t"]):
        work = st.session_state["work"] = _opened(session, st.query_params.to_dict())
    elif not work:
        st.markdown("A task is opened through its link, and this address holds none. Ask your teacher for it.")
    if not work:
        return
    task = work.task
    board = work.board
    tools = [] if work.is_handed_in else [tool_for(task)]
    canvas.receive(board, _KEY, tools)

    left, right = st.container(key="lesson").columns([28, 72], gap="small")
    with left, st.container(gap="xsmall"):
        st.markdown("#### Your task", anchors=False)
        for paragraph in filter(str.strip, task.words.splitlines()):
            st.markdown(plain(paragraph))
        st.markdown(plain(task.rules))
        with st.container(key="lesson-extras", gap="xsmall"):
            _handing_in(work)
            presenting_toggle()
    with right, st.container(key="stage"):
        show_plan(session, board, _KEY, tools, lambda board, result: _picture(work, board, result), _FRAME)
    browser.write_address(work.query)


def uploaded_instance(session: Session) -> Instance | None:
    """Asks for the file of a task that is too large for its link."""
    if not (file := st.file_uploader("The task's file", "json", key="task-file")):
        return None
    return session.remember(("task file", file.file_id), lambda: read_instance(Source(file.name, file.getvalue())))


def _opened(session: Session, query: dict[str, str]) -> Work | None:
    file = None
    if needs_file(query["t"]):
        with (asking := st.empty()).container():
            st.markdown("This task comes with a file. Load the one that your teacher handed out.")
            if not (file := uploaded_instance(session)):
                return None
            task_from_link(query["t"], file)  # which refuses any other file while the question is still here
        asking.empty()
    task = task_from_link(query["t"], file)
    attempt = Attempt()
    notice = ""
    try:
        attempt = attempt_from_link(query["a"]) if "a" in query else attempt
        document = document_of(task, attempt)
    except InputError as error:
        attempt = Attempt()
        notice = f"The answer in this link was left out. {error}"
        document = document_of(task, attempt)
    board = Board(document, session.centers_of)
    board.notice = notice
    return Work(query["t"], task, board, attempt.name, attempt.is_handed_in)


def _handing_in(work: Work) -> None:
    def hand_in(is_handed_in: bool) -> None:
        work.name = st.session_state.get("student", work.name).strip()
        work.is_handed_in = is_handed_in and bool(work.name)
        work.board.notice = "" if work.name else "Give your name first, so that your teacher knows whose answer it is."

    if not work.is_handed_in:
        work.name = st.text_input("Your name", work.name, key="student", max_chars=MAX_NAME).strip()
        st.button("Hand in", on_click=hand_in, args=(True,), type="primary")
        return
    share.copy_field("Send this link to your teacher", share.link("task", work.query))
    st.caption(plain(f"It holds the name {work.name} and your answer. Nothing has been sent or stored."))
    if not work.task.hides_verdict:
        st.button("Change my answer", on_click=hand_in, args=(False,))


def _picture(work: Work, board: Board, result: Result) -> Picture:
    task = work.task
    goal = work.task.goal
    asked = Banner("Goal.", goal.say(task))
    picture = plain_picture(board.projection, result, task.alpha, task.beta)
    if task.hides_verdict and not work.is_handed_in:
        return replace(_hidden(board, result, picture), banner=asked)
    is_met = (
        goal.judge(task, result.report).passed if goal.judge and result.report else result.verdict.tone == "blocked"
    )
    if is_met:
        banner = Banner("Goal met ✓", asked.text, "done")
    else:
        banner = asked._replace(lead="Goal not met.") if work.is_handed_in else asked
    if not result.report or not result.verdict.tone:
        return replace(picture, banner=banner)
    gauge = alpha_gauge(result.report) if goal.measure == "α" else beta_gauge(result.report, result.verdict)
    return replace(picture, banner=banner, gauge=replace(gauge, allowed=task.figure or gauge.allowed))


def _hidden(board: Board, result: Result, picture: Picture) -> Picture:
    """A student's own coalition is still drawn, but not who in it would gain."""
    instance = board.document.instance
    proposal = board.document.proposal
    if not proposal:
        return unjudged_picture(board, result, _HIDDEN)
    if proposal.site is None:
        return replace(picture, bars=None)
    rows = list(proposal.members)
    no_trips = np.zeros(len(rows))
    group = Coalition(proposal.site, rows, instance.weights[rows].tolist(), no_trips, no_trips)
    scene = plan_scene(board.projection, result.plan, group, gainers="Picked")
    picked = f"You have picked {instance.say_people(group.size)}."
    return replace(picture, scene=scene, bars=None, verdict=_HIDDEN._replace(story=f"{picked} {_HIDDEN.story}"))
