"""The Trade-off page's search for a worst case, drawn as it climbs."""

import math
import time
from dataclasses import dataclass, field

import streamlit as st

from fairclust.algorithms import ALGORITHMS
from fairclust.auditor import audit
from fairclust.base import words
from fairclust.figures.by_space import projection_for
from fairclust.figures.curves import climb_chart
from fairclust.figures.provenance import Provenance
from fairclust.model import Instance
from fairclust.planning.document import Document
from fairclust.theory.worst_case import Climb
from fairclust.ui.panels.chart import Export, show_chart
from fairclust.ui.panels.plan_picture import show_still
from fairclust.ui.session import Session
from fairclust.ui.shell import page_file

SECONDS = 10.0  # of searching for each press of the button
FRAME = 0.5  # seconds of searching between two pictures
FIRST_FRAME = 0.02  # a line meets its bound in a blink, so the first pictures come sooner


@dataclass
class Search:
    asked: tuple[Instance, str, float, int, float | None]  # the arguments of its climb
    climb: Climb
    seconds_left: float = SECONDS
    frame: float = FIRST_FRAME
    drawn: float = field(default_factory=time.monotonic)

    @property
    def running(self) -> bool:
        return self.seconds_left > 0 and not self.climb.is_at_bound


def panel(session: Session, algorithms: list[str]) -> None:
    document = session.board.document
    instance = document.instance
    alpha = document.settings.alpha
    if not instance.space.is_metric:
        st.info("In a table people have no positions to move to. Try a line, a tree or a plane.")
        return
    st.markdown(
        "A theorem promises how fair an algorithm is on its **worst** instance. This search keeps the space, n and k, "
        "and moves the people to make the algorithm as unfair as it can. No center is kept, and none is added."
    )
    offered = [name for name, entry in ALGORITHMS.items() if "alpha" not in entry.uses and not entry.obstacle(instance)]
    first = next((name for name in algorithms if name in offered and ALGORITHMS[name].number), offered[0])
    search: Search | None = st.session_state.get("worst-case")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            "Against", offered, offered.index(first), lambda name: ALGORITHMS[name].menu_title, width=320
        )
        asked = instance, name, alpha, document.settings.seed, document.settings.keywords(name).get("lam")
        search = search if search and search.asked == asked else None
        if search and search.running:
            st.button("Stop the search", on_click=setattr, args=(search, "seconds_left", 0))
        elif search and not search.climb.is_at_bound:
            st.button("Search on", on_click=setattr, args=(search, "seconds_left", SECONDS))
        elif not search and st.button("Find a worst case", type="primary"):
            session.keep_sample()
            st.session_state["worst-case"] = Search(asked, Climb(*asked))
            st.rerun()
        if search and not search.running and st.button("Open it in Explore", type="primary"):
            session.board.open(Document.opened(search.climb.worst).with_settings(beta=document.settings.beta))
            st.switch_page(page_file("explore"))
    if search:
        _show(search, document.settings.beta)
    if search and search.running:
        search.climb.run(search.frame)
        search.seconds_left -= search.frame
        search.frame = min(FRAME, 1.5 * search.frame)
        time.sleep(max(0.0, search.drawn + FRAME - time.monotonic()))  # so that each picture can be seen
        search.drawn = time.monotonic()
        st.rerun()


def _show(search: Search, beta: float) -> None:
    climb = search.climb
    worst = search.climb.worst
    plan = climb.plan()
    report = audit(worst, plan.centers, climb.alpha, beta)
    reached = f"least β has gone from {words.at_most(climb.history[0][1])} to **{words.at_most(report.least_beta)}**"
    uses_lambda = "lam" in climb.algorithm.uses
    lam = f", λ = {words.figure(climb.request.lam, 9)}" if uses_lambda else ""
    settings = f"n = {words.figure(worst.n)}, k = {worst.k}{lam} and α = {words.factor(climb.alpha)}"
    if math.isinf(climb.bound):
        meaning = "No theorem limits how far that can go."
    elif climb.is_at_bound:
        meaning = "That **meets the bound**: at these settings, no better promise can be made for this algorithm."
    else:
        meaning = f"By the bound, it can never pass {words.at_most(climb.bound)}."
    if len(plan.centers) < worst.k:
        meaning += (
            f" The algorithm opens {len(plan.centers)} of the {worst.k} centers; as in the theorems, none is added."
        )
    st.markdown(f"In {words.count(climb.moves, 'move')} with {settings}, {reached}. {meaning}")
    chart, picture = st.columns([2, 3])
    with chart:
        provenance = Provenance.of(worst, lam=climb.request.lam if uses_lambda else None, alpha=climb.alpha)
        show_chart(climb_chart(climb), "climb", export=Export("climb", provenance))
    with picture:
        show_still("worst-board", projection_for(worst), plan, report, "19rem")
