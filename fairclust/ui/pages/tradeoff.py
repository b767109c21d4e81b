"""Trade-off: least β against α for several algorithms, beside the bounds."""

import numpy as np
import streamlit as st

from fairclust.algorithms import ALGORITHMS, usual_lambdas
from fairclust.auditor import verdict_of
from fairclust.base import words
from fairclust.figures.curves import SweepPoint, sweep_charts, sweep_point, tradeoff_chart
from fairclust.figures.scene import plan_scene
from fairclust.model import Instance
from fairclust.theory.bounds import Guarantee, guarantee, lower_bounds
from fairclust.ui import canvas
from fairclust.ui.document import OWN, Settings
from fairclust.ui.panels import sidebar
from fairclust.ui.panels.chart import chart_format_choice, show_chart
from fairclust.ui.results import result_of
from fairclust.ui.session import Session
from fairclust.ui.widgets import plain

SWEEP = 30  # values of λ


def page(session: Session) -> None:
    board = session.board
    document = board.document
    instance, settings = document.instance, document.settings
    titles = {name: entry.title for name, entry in ALGORITHMS.items() if not entry.obstacle(instance)}
    titles |= {OWN: "My own plan"} if document.is_own and document.centers else {}
    by_lambda = next((name for name in titles if "lam" in sidebar.uses_of(name)), None)
    rival = "kmeans" if "kmeans" in titles else "p-median"
    usual = [name for name in dict.fromkeys([settings.algorithm, by_lambda or "greedy", rival]) if name in titles]
    with st.sidebar:
        sidebar.instance_section(session)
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
        sidebar.option_controls(board, sidebar.uses_of(*chosen))
    if board.notice:
        st.warning(plain(board.notice))
    session.offer_restart()
    if not instance.n or (not instance.anywhere and len(instance.sites) == 1 < instance.k):
        st.info("There is nothing to compare yet. Draw on the Explore page, or pick a sample.")
        return
    instance.require_finished()

    tabs = st.tabs(
        ["Against α", "Against λ"] if by_lambda else ["Against α"], key=f"tradeoff-tab-{by_lambda}", on_change="rerun"
    )
    if tabs[0].open:
        with tabs[0]:
            _against_alpha(session, {name: titles[name] for name in chosen})
    elif by_lambda:
        with tabs[1]:
            _against_lambda(session, instance, by_lambda, settings)
    chart_format_choice()


def _against_alpha(session: Session, titles: dict[str, str]) -> None:
    board = session.board
    instance, settings = board.document.instance, board.document.settings
    plans = {}
    for name in titles:
        plan = (
            result_of(session, board.document).plan
            if name == settings.algorithm
            else session.planned(instance, name, settings)[0]
        )
        if plan and plan.centers:
            plans[name] = plan
    if not plans:
        st.info("Choose an algorithm in the sidebar.")
        return
    curves = {titles[name]: session.curve_of(instance, plan.centers) for name, plan in plans.items()}
    promises = {name: guarantee(instance, name, lam=settings.lam) for name in plans if name != OWN}
    # The bounds of `fairest` hold at one α alone, so they make no curve.
    bounded = [name for name, promised in promises.items() if promised.bounds and name != "fairest"]

    chart, picture = st.columns([3, 2])
    with chart:
        whose = bounded[0] if bounded else None
        if len(bounded) > 1:
            whose = st.radio("Upper bounds for", bounded, format_func=titles.__getitem__, horizontal=True)
        figure = tradeoff_chart(
            curves, promises[whose] if whose else Guarantee(), lower_bounds(instance), (settings.alpha, settings.beta)
        )
        clicked = show_chart(figure, f"tradeoff-{board.revision}-{'-'.join(plans)}", clickable=True)
        st.caption(
            "A plan is in the (α, β)-core where its curve lies at or below the point. Click a point to see its "
            "coalition." + (f" The upper bounds are those of {titles[whose]}." if whose else "")
        )
    index, alpha = (int(clicked[0]), float(clicked[1])) if clicked else (0, settings.alpha)
    name, plan = list(plans.items())[index]
    with picture:
        report = session.audited(instance, plan.centers, alpha, 1 if clicked else settings.beta)
        verdict = verdict_of(instance, report, pictured=True)
        st.markdown(f"**{titles[name]}** at α = {words.factor(alpha)}")
        canvas.show(
            "tradeoff-board", plan_scene(board.projection, plan, report.coalition), verdict=verdict, height="330px"
        )
    for name, promised in promises.items():
        stated = [f"{bound.source}: {bound.statement}." for bound in promised.bounds] or ["No bound."]
        st.markdown(f"**{titles[name]}.** {plain(' '.join([*stated, promised.note]))}")
    if worst_cases := [f"{low.source}: {low.statement}." for low in lower_bounds(instance)]:
        st.markdown(f"**Lower bounds,** for the worst instances rather than this one. {plain(' '.join(worst_cases))}")


def _against_lambda(session: Session, instance: Instance, algorithm: str, settings: Settings) -> None:
    usual = usual_lambdas(instance)
    spread = np.linspace(usual[0] / SWEEP, min(instance.n, 2 * usual[0]), SWEEP)
    lams = sorted({*usual, *(spread if instance.divisible else np.ceil(spread).astype(int)).tolist()})

    def sweep() -> list[SweepPoint]:
        points = []
        for done, lam in enumerate(lams):
            session.report(done / len(lams), f"λ = {words.figure(lam)}")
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
