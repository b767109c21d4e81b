"""What the α–β chart draws is read back from its traces, and compared with enumeration and the theorems' formulas."""

import csv
import io
import math
from fractions import Fraction

import obvious
import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

import fairclust
from fairclust import ALGORITHMS, Instance, guarantee, solve, tradeoff
from fairclust.base import HOME
from fairclust.figures.curves import sweep_charts, sweep_point
from fairclust.figures.provenance import Provenance
from fairclust.figures.tradeoff import tradeoff_chart, tradeoff_table
from fairclust.files.tables import to_csv

TWELVE = {"space": "line", "k": 3, "agents": [0, 1, 2, 4, 7, 8, 9, 13, 14, 15, 19, 22]}
LINES = [
    TWELVE,
    {"space": "line", "k": 4, "agents": [0, 1, 3, 4, 8, 9, 10, 14, 15, 21]},  # n/k is not whole
    {"space": "line", "k": 2, "agents": [0, 1, 2, 3, 5, 8, 9, 10, 11, 12, 14, 15, 16, 17]},  # bounds off the chart
]


def chart_of(data, algorithms=("line",), **options):
    instance = Instance.from_dict(data)
    curves = {name: tradeoff(instance, solve(instance, name).centers) for name in algorithms}
    return tradeoff_chart(curves, guarantee(instance, "line"), instance=instance, whose="it", **options)


def line_named(figure, name):
    [trace] = figure.select_traces({"name": name, "mode": "lines"})
    return trace


def ceiling_of(figure):
    return 10 ** figure.layout.yaxis.range[1]


def read_steps(figure, name, alpha):
    """As a reader does: a step holds up to its right end. None if nothing is drawn there."""
    trace = line_named(figure, name)
    for start, end, height in zip(trace.x[::3], trace.x[1::3], trace.y[::3], strict=True):
        if start < alpha <= end or (alpha == start == 1 and (start, height) not in marks(figure, hollow=True)):
            return height
    return None


def marks(figure, *, hollow):
    dots = [trace for trace in figure.select_traces({"mode": "markers"}) if trace.marker.symbol is None]
    return {
        point for dot in dots if (dot.marker.color == "#ffffff") == hollow for point in zip(dot.x, dot.y, strict=True)
    }


def around_every_jump(data):
    n, k = len(data["agents"]), data["k"]
    alphas = [Fraction(size * k, n) + Fraction(nudge, 1000) for size in range(n) for nudge in (-1, 0, 1)]
    return [Fraction(1), *(alpha for alpha in alphas if 1 <= alpha <= 2.1)]


def tailored_bound(data, alpha):
    n, k = len(data["agents"]), data["k"]
    between = math.ceil(n / k) - 1
    return max(1, between / (math.ceil(alpha * n / k) - between))


def papers_bound(data, alpha):
    at_most = math.ceil(len(data["agents"]) / data["k"]) - 1
    return at_most if alpha == 1 else min(at_most, max(1, 1 / (alpha - 1)))


@pytest.mark.parametrize("data", LINES)
@pytest.mark.parametrize("algorithm", ["line", "greedy", "kmeans"])
def test_a_curve_is_least_beta_at_every_alpha(data, algorithm):
    centers = solve(Instance.from_dict(data), algorithm).centers
    figure = chart_of(data, [algorithm])
    for alpha in around_every_jump(data):
        expected = obvious.least_beta(data, centers, alpha)
        assert read_steps(figure, algorithm, float(alpha)) == pytest.approx(expected)


@pytest.mark.parametrize("data", LINES)
@pytest.mark.parametrize("whole_bounds", [False, True])
def test_a_bound_is_drawn_at_its_value_or_not_at_all(data, whole_bounds):
    figure = chart_of(data, whole_bounds=whole_bounds)
    for alpha in around_every_jump(data):
        expected = tailored_bound(data, alpha)
        drawn = read_steps(figure, "Tailored bound on it", float(alpha))
        assert drawn == (pytest.approx(expected) if expected <= ceiling_of(figure) else None)
    smooth = line_named(figure, "Paper's bound on it")
    assert smooth.y == pytest.approx([papers_bound(data, alpha) for alpha in smooth.x])
    assert smooth.x[0] == 1 or smooth.y[0] == pytest.approx(ceiling_of(figure))


@pytest.mark.parametrize("data", LINES)
def test_filled_dots_hold_and_hollow_ones_lie_just_past_a_jump(data):
    centers = solve(Instance.from_dict(data), "line").centers
    figure = chart_of(data)

    def values_at(alpha):
        return [pytest.approx(obvious.least_beta(data, centers, alpha)), pytest.approx(tailored_bound(data, alpha))]

    assert marks(figure, hollow=True)
    for hollow, nudge in ((False, 0), (True, Fraction(1, 1000))):
        for alpha, beta in marks(figure, hollow=hollow):
            assert beta in values_at(Fraction(alpha).limit_denominator(100) + nudge)


def test_twelve_people_are_promised_three_at_alpha_one():
    figure = chart_of(TWELVE)
    assert ceiling_of(figure) > 3 and not figure.layout.annotations
    assert (1, 3) in marks(figure, hollow=False) and (1, 1.5) in marks(figure, hollow=True)


def test_a_bound_that_starts_off_the_chart_says_so_and_leaves_by_the_top():
    figure = chart_of(LINES[2])
    [note] = figure.layout.annotations
    assert note.text.count("starts at β = 6.") == 2
    assert (note.yref, note.y, note.yanchor) == ("paper", 1, "bottom")
    arrows = [trace.y[0] for trace in figure.data if trace.marker.symbol == "triangle-up"]
    assert arrows == pytest.approx([ceiling_of(figure)] * 2)
    assert not chart_of(LINES[2], whole_bounds=True).layout.annotations


def test_divisible_demand_has_no_bound_at_alpha_one():
    figure = chart_of(TWELVE | {"weights": [1.5] * 12}, whole_bounds=True)
    assert figure.layout.annotations[0].text.count("starts at β = ∞.") == 2
    tailored = line_named(figure, "Tailored bound on it")
    assert tailored.y == pytest.approx([max(1, 1 / (alpha - 1)) for alpha in tailored.x])


def test_curves_that_coincide_all_show():
    figure = fairclust.plot_tradeoff(fairclust.sample("three-libraries"), ["greedy", "greedy-kmeans", "kmeans"])
    lines = [line_named(figure, ALGORITHMS[name].menu_title) for name in ("greedy", "greedy-kmeans", "kmeans")]
    assert len({line.y for line in lines}) == 1
    assert lines[0].line.width - 2 >= lines[1].line.width >= lines[2].line.width + 2


def test_every_lambda_has_its_bound_or_an_arrow():
    instance = Instance.from_dict(TWELVE)
    figure, _ = sweep_charts([sweep_point(instance, "line", lam, 1, 1) for lam in range(1, 9)], (4, 3))
    [bound] = figure.select_traces({"name": "Bound"})
    [arrows] = figure.select_traces({"name": "Higher bound, or none"})
    assert {lam: beta for lam, beta in zip(bound.x, bound.y, strict=True) if beta} == {3: 3, 4: 3}
    assert arrows.x == (1, 2, 5, 6, 7, 8)


def test_exports_say_what_they_are_of_and_keep_a_name_as_text():
    instance = Instance.from_dict(TWELVE | {"name": "=1+1 <b>$x$"})
    title = fairclust.plot_tradeoff(instance, ["greedy", "line"], lam=3).layout.title.text
    assert title == "=1+1 &lt;b&gt;&#36;x&#36;<br>n = 12, k = 3, λ = 3"
    assert fairclust.plot_tradeoff(instance, "greedy").layout.title.text.endswith("n = 12, k = 3")

    curves = {name: tradeoff(instance, solve(instance, name).centers) for name in ("line", "greedy")}
    text = to_csv(tradeoff_table(curves, {}, Provenance.of(instance, lam=4))).decode("utf-8-sig")
    header, *rows = csv.reader(io.StringIO(text))
    assert header == ["algorithm", "alpha", "coalition_size", "least_beta", "bound", "instance", "n", "k", "lambda"]
    assert {(row[0], *row[5:]) for row in rows} == {
        ("line", "'=1+1 <b>$x$", "12", "3", "4"),
        ("greedy", "'=1+1 <b>$x$", "12", "3", ""),
    }


def test_menus_give_the_papers_numbers():
    assert [entry.menu_title for entry in ALGORITHMS.values() if entry.number] == [
        "Alg. 1: Line",
        "Alg. 2: Tree",
        "Alg. 3: Greedy",
        "Alg. 4: Greedy + k-means",
        "Alg. 4: Greedy + k-medians",
    ]


@pytest.fixture
def app(monkeypatch):
    monkeypatch.setattr(st.components.v2, "component", lambda *_, **__: lambda **_: {})
    return AppTest.from_file(str(HOME / "app.py"), default_timeout=120).run()


def sample_on(app, page):
    app.switch_page(f"pages/{page}.py").run()
    assert not app.exception
    return app.session_state["session"].board.document.sample


def test_each_page_opens_on_its_own_sample_until_the_user_acts(app):
    pages = ["tradeoff", "plan", "tradeoff", "explore"]
    assert [sample_on(app, page) for page in pages] == ["main-street", "harbour-town", "main-street", "three-libraries"]
    next(field for field in app.number_input if field.label == "Centers, k").set_value(2).run()
    assert {sample_on(app, page) for page in pages} == {"three-libraries"}


def test_choosing_algorithms_keeps_the_instance(app):
    sample_on(app, "tradeoff")
    assert app.multiselect[0].value == ["line", "greedy", "kmeans"]
    app.multiselect[0].unselect("greedy").run()
    assert sample_on(app, "explore") == "main-street"
