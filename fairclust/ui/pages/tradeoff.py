"""Trade-off: least β against α for several algorithms, beside the bounds."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from fairclust.algorithms import ALGORITHMS, usual_lambdas
from fairclust.auditor import Report
from fairclust.base import tell, words
from fairclust.figures.curves import SweepPoint, sweep_charts, sweep_point
from fairclust.figures.tradeoff import add_pointing, tradeoff_chart, tradeoff_table, typeset
from fairclust.files.tables import credited_csv
from fairclust.model import Instance
from fairclust.planning.document import OWN, Document, Settings
from fairclust.theory.bounds import Guarantee, guarantee, lower_bounds
from fairclust.ui.pages import tradeoff_worst_case
from fairclust.ui.panels import sidebar
from fairclust.ui.panels.chart import show_chart
from fairclust.ui.panels.plan_picture import show_still
from fairclust.ui.session import Session
from fairclust.ui.widgets import menu, plain, presenting_toggle

SWEEP = 30  # values of λ


def page(session: Session) -> None:
    board = session.board
    document = board.document
    instance, settings = document.instance, document.settings
    titles = {name: entry.title for name, entry in ALGORITHMS.items() if not entry.obstacle(instance)}
    titles |= {OWN: "My own plan"} if document.choice == OWN and (document.centers or not document.is_own) else {}
    by_lambda = next((name for name in titles if "lam" in sidebar.uses_of(name)), None)
    rival = "kmeans" if "kmeans" in titles else "p-median"
    usual = [name for name in dict.fromkeys([document.choice, by_lambda or "greedy", rival]) if name in titles]
    with st.sidebar:
        sidebar.instance_section(session, "tradeoff")
        sidebar.k_control(board)
        chosen = st.multiselect(
            "Algorithms",
            list(titles),
            usual,
            format_func=titles.__getitem__,
            key=f"compared-{board.view}-{len(titles)}",
            persist_state="session",
        )
        if by_lambda in chosen:
            sidebar.lambda_control(board, by_lambda)
        sidebar.core_controls(board)
        presenting_toggle()
        sidebar.option_controls(board, sidebar.uses_of(*chosen))
    if board.notice:
        st.warning(plain(board.notice))
    if not instance.n or (not instance.anywhere and len(instance.sites) == 1 < instance.k):
        st.info("There is nothing to compare yet. Draw on the Explore page, or pick a sample.")
        return
    instance.require_finished()

    names = ["Against α", *["Against λ"] * bool(by_lambda), "Worst case"]
    tabs = st.tabs(names, key=f"tradeoff-tab-{by_lambda}", on_change="rerun")
    if tabs[0].open:
        with tabs[0]:
            _against_alpha(session, {name: titles[name] for name in chosen})
    elif tabs[-1].open:
        with tabs[-1]:
            tradeoff_worst_case.panel(session, chosen)
    elif by_lambda:
        with tabs[1]:
            _against_lambda(session, instance, by_lambda, settings)


def _against_alpha(session: Session, titles: dict[str, str]) -> None:
    board = session.board
    instance, settings = board.document.instance, board.document.settings
    plans = {}
    for name in titles:
        is_current = name == board.document.choice
        plan = (
            session.result_of(board.document).plan
            if is_current
            else session.searched(board.document.with_algorithm(name)).plan
        )
        if plan and plan.centers:
            plans[name] = plan
    if not plans:
        st.info("Choose an algorithm in the sidebar.")
        return
    curves = {name: session.curve_of(instance, plan.centers) for name, plan in plans.items()}
    reports = {
        name: session.audited(instance, plan.centers, settings.alpha, settings.beta) for name, plan in plans.items()
    }
    promises = {
        name: guarantee(instance, name, lam=settings.keywords(name).get("lam")) for name in plans if name != OWN
    }
    # The bounds of `fairest` hold at one α alone, so they make no curve.
    bounded = {name: promised for name, promised in promises.items() if promised.bounds and name != "fairest"}
    if st.session_state.get("inspected") not in plans:
        st.session_state["inspected"] = next(iter(plans))
    inspected = st.session_state["inspected"]
    whose = inspected if inspected in bounded else next(iter(bounded), "")

    chart, picture = st.columns([3, 2])
    with picture:
        menu("Plan to shade and show", "inspected", inspected, _inspect, {name: titles[name] for name in plans})
        show_still("tradeoff-board", board.projection, plans[inspected], reports[inspected], "15rem")
    with chart:
        figure = tradeoff_chart(
            {titles[name] if name == OWN else typeset(name): curve for name, curve in curves.items()},
            bounded.get(whose, Guarantee()),
            lower_bounds(instance),
            whose=whose and typeset(whose),
            shaded=list(plans).index(inspected),
            chosen=(settings.alpha, settings.beta),
            whole_bounds=bool(st.session_state.get("whole-bounds")),
        )
        saved, csv = go.Figure(figure), credited_csv(instance, tradeoff_table(curves, bounded))
        saved.data = saved.data[:-1]  # the ring belongs to the page
        key = f"tradeoff-{board.revision}-{inspected}-{'-'.join(plans)}"
        if clicked := show_chart(add_pointing(figure), key, clickable=True, saved=saved, csv=csv):
            index, *point = clicked
            _inspect(list(plans)[int(index)] if index >= 0 else inspected)
            board.edit(Document.with_settings, **dict(zip(("alpha", "beta"), map(float, point), strict=False)))
            st.rerun()
        st.caption("Click anywhere to choose (α, β), or on a curve's point to see that coalition.")
        if whose:
            st.toggle(f"Zoom out to the bounds of {titles[whose]}", key="whole-bounds", persist_state="session")
    _explain(titles, reports, promises, whose)
    if worst_cases := [f"{low.source}: {low.statement}." for low in lower_bounds(instance)]:
        st.markdown(f"**Lower bounds,** for the worst instances rather than this one. {plain(' '.join(worst_cases))}")


def _inspect(name: str) -> None:
    st.session_state["inspected"] = name


def _explain(titles: dict[str, str], reports: dict[str, Report], promises: dict[str, Guarantee], whose: str) -> None:
    unbounded = [name for name, promised in promises.items() if not promised.bounds]
    rival = min(unbounded, key=lambda name: reports[name].least_beta, default=None)
    if whose and rival and reports[rival].least_beta < reports[whose].least_beta:
        st.info(
            f"**Why is {titles[rival]} fairer here than {titles[whose]}?** The paper's algorithms promise the *worst* "
            f"case: on no instance do they pass their bounds. {titles[rival]} often does well, but promises nothing. "
            "The **Worst case** tab puts each of them to the test."
        )
    for name, promised in promises.items():
        stated = [f"{bound.source}: {bound.statement}." for bound in promised.bounds] or ["No bound."]
        st.markdown(f"**{titles[name]}.** {plain(' '.join([*stated, promised.note]))}")


def _against_lambda(session: Session, instance: Instance, algorithm: str, settings: Settings) -> None:
    usual = usual_lambdas(instance)
    spread = np.linspace(usual[0] / SWEEP, min(instance.n, 2 * usual[0]), SWEEP)
    lams = sorted({*usual, *(spread if instance.divisible else np.ceil(spread).astype(int)).tolist()})

    def sweep() -> list[SweepPoint]:
        points = []
        for done, lam in enumerate(lams):
            tell(done / len(lams), f"λ = {words.figure(lam)}")
            points.append(sweep_point(instance, algorithm, lam, settings.alpha, settings.beta))
        return points

    points = session.remember(("sweep", instance, settings.alpha, settings.beta), sweep, "The sweep over λ")
    for index, (column, figure) in enumerate(zip(st.columns(2), sweep_charts(points, usual), strict=True)):
        with column:
            show_chart(figure, f"sweep-{index}")
    best = min(points, key=lambda point: point.alone.least_beta)
    st.markdown(
        f"A small λ uses up the centers early, and a large one leaves long stretches without any. Of these values, "
        f"λ = {words.figure(best.lam)} has the lowest least β: {words.at_most(best.alone.least_beta)}. Where the "
        "algorithm opens fewer than k centers, adding the rest can hide that."
    )
