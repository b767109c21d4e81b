"""Trade-off: least β against α for several algorithms, beside the bounds."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from fairclust.algorithms import ALGORITHMS, OwnLimit, checked_lambda, usual_lambdas
from fairclust.auditor import Report, Tradeoff
from fairclust.base import tell, words
from fairclust.figures.curves import SweepPoint, sweep_charts, sweep_point
from fairclust.figures.provenance import Provenance
from fairclust.figures.tradeoff import add_pointing, tradeoff_chart, tradeoff_table
from fairclust.files.tables import credited_csv
from fairclust.model import Instance, Plan
from fairclust.planning.document import OWN, Document, Settings
from fairclust.theory.bounds import Guarantee, guarantee, lower_bounds
from fairclust.ui.board import Board
from fairclust.ui.pages import tradeoff_limit, tradeoff_worst_case
from fairclust.ui.panels import sidebar
from fairclust.ui.panels.chart import Export, show_chart
from fairclust.ui.panels.plan_picture import show_still
from fairclust.ui.session import Session
from fairclust.ui.widgets import menu, plain, presenting_toggle

SAMPLE = "main-street"  # three curves that lie apart, under bounds that fit on the chart
SWEEP = 30  # values of λ

# Sizes in rem grow with Large type.
_STYLE = """<style>
/* A chart takes the height that the navigation and the tabs leave, and each box around it passes that on. */
[data-testid="stTabPanel"] { padding-top: 0.5rem; }
[class*="st-key-fitted-"] { flex: none; height: max(420px, 100dvh - 64px - 3rem); gap: 0.2rem; }
[class*="st-key-fitted-"] p { line-height: 1.3; }
[class*="st-key-fitted-"] div:has(.stPlotlyChart) { flex: 1 1 0; min-height: 0; height: 100%; }
[class*="st-key-fitted-"] .stPlotlyChart { min-height: 0; height: 100%; }
.st-key-own-limit button { min-height: 1.9rem; margin-right: 0.6rem; padding: 0 0.6rem; }
@media (min-width: 641px) {
  .stTabs .stColumn:has(.st-key-fitted-curves) { flex: 5 1 0; min-width: 400px !important; }
  .stTabs .stColumn:has(.st-key-fitted-curves) + .stColumn { flex: 3 1 0; min-width: 330px !important; }
  .st-key-fitted-sweep .stColumn { min-width: 0 !important; }
}
@media (max-width: 640px) {
  .st-key-fitted-curves { height: clamp(36rem, 100dvh - 64px - 3rem, 42rem); }
  .st-key-fitted-sweep { height: 56rem; }
  .st-key-fitted-sweep .stHorizontalBlock:has(.stPlotlyChart) { flex-flow: column nowrap; }
  .st-key-fitted-sweep .stColumn { width: 100%; }
}
/* The names of the chosen algorithms wrap, and take the room of the button that clears them all. */
[class*="st-key-compared-"] [data-tag] { height: auto; max-width: 100%; padding-block: 0.15rem; }
[class*="st-key-compared-"] [data-tag] span { max-width: none; white-space: normal; line-height: 1.25; }
[class*="st-key-compared-"] button[aria-label="Clear all"] { display: none; }
</style>"""


def page(session: Session) -> None:
    session.instead_of_first_sample(SAMPLE)
    st.html(_STYLE)
    board = session.board
    document = board.document
    instance = document.instance
    titles = {name: entry.menu_title for name, entry in ALGORITHMS.items() if not entry.obstacle(instance)}
    if document.choice == OWN and (document.centers or not document.is_own):
        titles[OWN] = "My own plan"
    by_lambda = next((name for name in titles if "lam" in sidebar.uses_of(name)), None)
    with st.sidebar:
        sidebar.instance_section(session, "tradeoff")
        sidebar.k_control(board)
        chosen = st.multiselect(
            "Algorithms",
            list(titles),
            _compared_at_first(document.choice, by_lambda, titles),
            format_func=titles.__getitem__,
            key=f"compared-{board.view}-{document.choice}-{len(titles)}",
            on_change=session.keep_sample,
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

    names = ["Against α", "Against λ", "Worst case"] if by_lambda else ["Against α", "Worst case"]
    tabs = st.tabs(names, key=f"tradeoff-tab-{by_lambda}", on_change="rerun")
    if tabs[0].open:
        with tabs[0]:
            _against_alpha(session, {name: titles[name] for name in chosen})
    elif tabs[-1].open:
        with tabs[-1]:
            tradeoff_worst_case.panel(session, chosen)
    elif by_lambda:
        with tabs[1]:
            _against_lambda(session, instance, by_lambda, document.settings)


def _compared_at_first(current: str, by_lambda: str | None, offered: dict[str, str]) -> list[str]:
    """The plan from Explore, two of the paper's algorithms, and a usual clustering: three curves at most."""
    rival = "kmeans" if "kmeans" in offered else "p-median"
    papers = [by_lambda, "greedy"] if by_lambda else ["greedy", "greedy-kmeans"]
    others = [name for name in dict.fromkeys([current, *papers]) if name in offered and name != rival]
    return [*others[:2], rival]


def _against_alpha(session: Session, titles: dict[str, str]) -> None:
    board = session.board
    instance = board.document.instance
    settings = board.document.settings
    plans = {name: plan for name in titles if (plan := _plan_of(session, name)) and plan.centers}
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

    limit = tradeoff_limit.asked_limit(session)
    chart, picture = st.columns([5, 3])
    with picture:
        menu("Plan to shade and show", "inspected", inspected, _inspect, {name: titles[name] for name in plans})
        show_still("tradeoff-board", board.projection, plans[inspected], reports[inspected], "13rem")
    with chart, st.container(key="fitted-curves"):
        st.markdown("**How much can a group gain?** Click to try any α and β.")
        _chart(board, curves, titles, bounded, inspected, whose, limit)
    with st.expander("How to read the chart, and what the theorems promise"):
        _explain(instance, titles, reports, promises, whose)
        if limit:
            st.markdown(f"**◆ This instance's limit.** {plain(tradeoff_limit.say_limit(instance, limit))}")


def _plan_of(session: Session, name: str) -> Plan | None:
    document = session.board.document
    if name == document.choice:
        return session.result_of(document).plan
    return session.searched(document.with_algorithm(name)).plan


def _chart(
    board: Board,
    curves: dict[str, Tradeoff],
    titles: dict[str, str],
    bounded: dict[str, Guarantee],
    inspected: str,
    whose: str,
    limit: OwnLimit | None,
) -> None:
    instance = board.document.instance
    settings = board.document.settings
    whole_bounds = bool(st.session_state.get("whole-bounds"))
    figure = tradeoff_chart(
        {titles[name]: curve for name, curve in curves.items()},
        bounded.get(whose, Guarantee()),
        lower_bounds(instance),
        instance=instance,
        whose=whose and ALGORITHMS[whose].short_title,
        shaded=list(curves).index(inspected),
        chosen=(settings.alpha, settings.beta),
        limit=limit,
        whole_bounds=whole_bounds,
    )
    lam = checked_lambda(instance, settings.lam) if "lam" in sidebar.uses_of(*curves) else None
    provenance = Provenance.of(instance, lam=lam)
    saved = go.Figure(figure)
    saved.data = saved.data[:-1]  # the ring belongs to the page
    table = tradeoff_table(curves, bounded, provenance, limit)
    export = Export("tradeoff", provenance, saved, credited_csv(instance, table))
    can_zoom = whose and (whole_bounds or figure.layout.annotations)
    key = f"tradeoff-{board.revision}-{inspected}-{'-'.join(curves)}"

    def controls() -> None:
        tradeoff_limit.limit_button(instance, limit)
        if can_zoom:
            st.toggle("Zoom out to bounds", key="whole-bounds", persist_state="session")

    clicked = show_chart(add_pointing(figure), key, clickable=True, export=export, stretch=True, control=controls)
    if clicked:
        index, *point = clicked
        _inspect(list(curves)[int(index)] if index >= 0 else inspected)
        board.edit(Document.with_settings, **dict(zip(("alpha", "beta"), map(float, point), strict=False)))
        st.rerun()


def _inspect(name: str) -> None:
    st.session_state["inspected"] = name


def _explain(
    instance: Instance, titles: dict[str, str], reports: dict[str, Report], promises: dict[str, Guarantee], whose: str
) -> None:
    st.markdown(
        "A curve gives the largest factor by which a group of at least αn/k people can cut its total distance. "
        "People come whole, so it falls in steps: at a jump, the filled dot holds and the hollow one does not. "
        "In the shaded area no group blocks the chosen plan. A **bound** is a promise that an algorithm's curve goes "
        "no higher, wherever the people live. The **tailored** one is worked out for this instance's numbers. An "
        "**unproved** one is the paper's, where its proof does not cover these sites."
    )
    unbounded = [name for name, promised in promises.items() if not promised.bounds]
    rival = min(unbounded, key=lambda name: reports[name].least_beta, default=None)
    if whose and rival and reports[rival].least_beta < reports[whose].least_beta:
        st.markdown(
            f"**Why is {titles[rival]} fairer here than {titles[whose]}?** A bound is a promise about the *worst* "
            "instance, not a claim to be the fairest on each. The **Worst case** tab puts each to the test."
        )
    for name, promised in promises.items():
        stated = [
            f"{bound.source if bound.from_paper else 'Tailored'}: {bound.statement}." for bound in promised.bounds
        ]
        unproved = [f"{bound.source}, unproved here: {bound.statement}." for bound in promised.unproved]
        st.markdown(f"**{titles[name]}.** {plain(words.sentences(*stated or ['No bound.'], *unproved, promised.note))}")
    if worst_cases := [f"{low.source}: {low.statement}." for low in lower_bounds(instance)]:
        st.markdown(f"**× Hard on other instances,** whatever the algorithm. {plain(' '.join(worst_cases))}")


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
    best = min(points, key=lambda point: point.alone.least_beta)
    exports = [
        Export(f"{algorithm}-beta-against-lambda", Provenance.of(instance, alpha=settings.alpha)),
        Export(f"{algorithm}-alpha-against-lambda", Provenance.of(instance, beta=settings.beta)),
    ]
    with st.container(key="fitted-sweep"):
        st.markdown(
            f"**Which λ suits {ALGORITHMS[algorithm].short_title}?** A small one uses up the centers early, and a "
            f"large one leaves long gaps. Of these, λ = {words.figure(best.lam)} has the lowest least β before "
            f"leftover centers are added: {words.at_most(best.alone.least_beta)}."
        )
        columns = st.columns(2)
        for column, figure, export in zip(columns, sweep_charts(points, usual), exports, strict=True):
            with column:
                show_chart(figure, export.kind, export=export, stretch=True)
