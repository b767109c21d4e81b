"""A teacher's page: set a task on the open instance, and mark the answers."""

import streamlit as st

from fairclust.base import InputError, words
from fairclust.classroom.links import needs_file, task_to_link
from fairclust.classroom.marking import mark_all, task_in
from fairclust.classroom.tasks import GOALS, MAX_WORDS, Task, can_move_people, free_centers
from fairclust.files.saving import to_json
from fairclust.files.tables import to_csv
from fairclust.ui import canvas
from fairclust.ui.board import Board
from fairclust.ui.canvas.picture import HISTORY, Frame
from fairclust.ui.editing.toolbox import MOVE
from fairclust.ui.pages.task import uploaded_instance
from fairclust.ui.panels import share, sidebar
from fairclust.ui.panels.chart import show_table
from fairclust.ui.panels.plan_picture import picture_of, show_plan
from fairclust.ui.results import Result
from fairclust.ui.session import Session
from fairclust.ui.widgets import download, file_stem, plain, presenting_toggle

MOST_PICKED = 300  # rows among which a coalition can be put together by hand
_KEY = "teach-board"
_FRAME = Frame("100vh - 72px - 3rem", "16rem", buttons=HISTORY, is_anchored=True)
_HEADINGS = {
    "line": "Line",
    "name": "Name",
    "passed": "Passed",
    "reason": "Reason",
    "least_beta": "Least β",
    "least_alpha": "Least α",
    "same_as_line": "Same moves as line",
}


def page(session: Session) -> None:
    board = session.board
    canvas.receive(board, _KEY, [MOVE])
    with st.sidebar:
        sidebar.instance_section(session, "teach")
        sidebar.k_control(board)
        sidebar.core_controls(board)
        presenting_toggle()
    setting, marking = st.tabs(["Set a task", "Mark the answers"], key="teach-tab", on_change="rerun")
    if marking.open:
        with marking:
            _marking(session)
        return
    form, picture = setting.columns([1, 2])
    with picture:
        result = show_plan(session, board, _KEY, [MOVE], picture_of, _FRAME)
    with form:
        _setting(board, result)


def _setting(board: Board, result: Result) -> None:
    document = board.document
    instance = document.instance
    settings = document.settings
    centers = result.centers
    if not result.report:
        st.markdown("A task starts from a plan. Draw one on the Explore page, or pick a sample.")
        return
    text = st.text_area(
        "Your words",
        key="task-words",
        persist_state="session",
        max_chars=MAX_WORDS,
        placeholder="Students start from the plan in the picture.",
    )
    goal = GOALS[
        st.selectbox(
            "Goal", list(GOALS), format_func=lambda name: GOALS[name].title, key="task-goal", persist_state="session"
        )
    ]
    figure = None
    movable = []
    moves_people = False
    if goal.measure:
        figure = st.number_input(f"Least {goal.measure} must be below", 1.0, 1e15, 1.5, 0.1, "%g", key="task-figure")
    if goal.judge:
        names = instance.site_names(instance.space.encode(centers, "centers"))
        free = free_centers(instance, centers)
        # The choice goes by the centers' numbers, so it outlasts a drag, but not another instance or k.
        key = f"task-fixed-{board.view}-{free}"
        fixed = st.multiselect(
            "Centers that must stay",
            free,
            format_func=lambda number: f"{number + 1}: {names[number]}",
            key=f"{key}-{names}",
            default=st.session_state.get(key, []),
            placeholder="None: all may be moved" if len(free) == len(centers) else "Only the kept ones",
        )
        st.session_state[key] = fixed
        movable = [number for number in free if number not in fixed]
        moves_people = can_move_people(instance) and st.toggle("People may be moved", key="task-people")
    hides_verdict = st.toggle("Hide the verdict until handing in", key="task-hidden", persist_state="session")
    if not st.button("Make the link", type="primary"):
        return
    try:
        if not goal.judge:
            _require_pickable(board)
        task = Task(
            instance,
            centers,
            goal,
            figure,
            settings.alpha,
            settings.beta,
            text.strip(),
            tuple(movable),
            moves_people,
            hides_verdict,
            document.sample,
        )
        task.require_open()
        _link_dialog(task, task_to_link(task))
    except InputError as error:
        st.error(plain(str(error)))


def _require_pickable(board: Board) -> None:
    rows = len(board.document.instance.demand.positions)
    projection = board.projection
    if rows > MOST_PICKED:
        raise InputError(
            f"A coalition is picked by hand, among up to {MOST_PICKED} places. This instance has {rows:,}."
        )
    if projection.gathers_areas or projection.mode == "columns":
        raise InputError("A coalition is picked on the picture, and these areas have no coordinates.")


@st.dialog("Your task")
def _link_dialog(task: Task, packed: str) -> None:
    link = st.session_state["task-made"] = share.link("task", {"t": packed})
    st.markdown(plain(words.sentences(task.goal.say(task), task.rules)))
    share.copy_field("The link for your students", link)
    st.markdown("Keep it: marking needs it, and nothing is stored here.")
    if needs_file(packed):
        st.markdown("The instance is too large for the link, so hand out this file with it, and keep that too.")
        download("The task's file", f"{file_stem(task.instance.name)}-task.json", lambda: to_json(task.instance))
    st.link_button("Try it as a student", link)
    share.say_reach()


def _marking(session: Session) -> None:
    made = st.session_state.get("task-made", "")
    link = st.text_input("The task's link", made, key=f"marked-task-{made}", persist_state="session")
    file = None
    try:
        if link and needs_file(task_in(link)):
            file = uploaded_instance(session)
        answers = st.text_area(
            "The answers",
            key="marked-answers",
            persist_state="session",
            height=130,
            placeholder="Paste the students' links, with any text around them.",
        )
        if not st.button("Mark them", type="primary") and not (link and answers):
            return
        marks = session.remember(("marks", link, answers, file), lambda: mark_all(link, answers, file), "Marking")
    except InputError as error:
        st.error(plain(str(error)))
        return
    st.markdown(f"**{marks.summary}** {plain(words.sentences(marks.task.goal.say(marks.task), *marks.notes))}")
    table = marks.table
    cells = table.assign(
        passed=table["passed"].map({True: "✓ Yes", False: "No"}),
        least_beta=table["least_beta"].map(words.at_most, na_action="ignore"),
        least_alpha=table["least_alpha"].map(words.at_most, na_action="ignore"),
    )
    show_table(cells.astype(object).fillna("").astype(str).rename(columns=_HEADINGS).set_index("Line"))
    download("Marks (CSV)", "marks.csv", lambda: to_csv(table))
