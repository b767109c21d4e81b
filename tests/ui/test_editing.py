"""Edits, history and pictures, without a browser."""

import random
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

from fairclust import ALGORITHMS, InputError, Instance, audit, sample, serve, solve, steps
from fairclust.figures.by_space import projection_for
from fairclust.figures.curves import sweep_point
from fairclust.figures.frames import frames
from fairclust.figures.heat import heat_layers
from fairclust.figures.marks import Marks
from fairclust.figures.scene import plan_scene
from fairclust.figures.svg import to_svg
from fairclust.files.samples import samples
from fairclust.planning.document import Document
from fairclust.planning.outcomes import Outcome
from fairclust.planning.whatif import closures, next_sites
from fairclust.ui.board import Board
from fairclust.ui.editing.tables import as_tables, from_tables
from fairclust.ui.editing.toolbox import drawing_tools, planning_tools


def plan_of(document):
    return (
        (document.centers or []) if document.is_own else solve(document.instance, document.settings.algorithm).centers
    )


def message(board, *gestures, first=1):
    events = [{"view": board.view, "number": first + i, "reach": 0.2} | event for i, event in enumerate(gestures)]
    return {"page": "tab", "events": events}


def test_gestures_that_are_sent_again_apply_once():
    board = Board(Document.opened(sample("transfers")), plan_of)
    clicks = [{"tool": "draw", "path": [[x, 0.5]]} for x in (10, 11, 12)]
    for sent in (clicks[:1], clicks[:2], clicks, clicks):
        board.receive(message(board, *sent), drawing_tools(board.projection))
    assert board.document.instance.agents[6:, 0].tolist() == [10, 11, 12]
    assert board.acknowledged == ("tab", 3)


@pytest.mark.parametrize("name", samples())
def test_any_gestures_leave_a_document_that_draws_saves_and_undoes(name):
    rng, start = random.Random(name), Document.opened(sample(name), name)
    board = Board(start, plan_of)
    for number in range(1, 41):
        document, projection = board.document, board.projection
        try:
            plan = solve(document.instance, "greedy")
        except InputError:
            plan = None
        scene = plan_scene(projection, plan, None)
        marks = [
            (layer.grab, place) for layer in scene.layers if isinstance(layer, Marks) for place in layer.places.tolist()
        ]
        left, bottom, right, top = scene.extent
        spots = [
            rng.choice(marks)
            if marks and rng.random() < 0.7
            else ("", [rng.uniform(left, right), rng.uniform(bottom, top)])
            for _ in range(rng.choice([1, 2]))
        ]
        tools = rng.choice([drawing_tools, planning_tools])(projection)
        event = {
            "tool": rng.choice(tools).name,
            "grab": spots[0][0],
            "path": [spot for _, spot in spots],
            "value": rng.choice([0, 1, 2.5, 50, None]),
            "reach": (right - left) / 60,
        }
        board.receive(message(board, event, first=number), tools)
        saved = board.document.saved(board.document.centers).to_dict()
        assert Instance.from_dict(saved, unfinished=True).to_dict() == saved
    assert board.past
    board.receive(message(board, *[{"tool": "undo"}] * 40, first=100), [])
    assert board.document is start


@pytest.mark.parametrize("name", samples())
def test_every_sample_has_its_pictures(name):
    instance = sample(name)
    projection, plan = projection_for(instance), solve(instance, "greedy")
    report = audit(instance, plan.centers)
    heat, remark = heat_layers(projection, plan.centers, 1)
    assert bool(heat) == (not report.in_core) or instance.anywhere, remark
    scene = plan_scene(projection, plan, report.coalition)
    scene.layers[:0] = heat
    assert ("Their site" in ElementTree.fromstring(to_svg(scene)).itertext()) == (not report.in_core)
    for algorithm in ALGORITHMS.values():
        if algorithm.steps and not algorithm.obstacle(instance):
            film = frames(projection, steps(instance, algorithm.name))
            assert all(frame.caption.endswith(".") for frame in film)
            assert sum(getattr(layer, "grab", "") == "center" for layer in film[-1].layers) == instance.k


def test_a_thinned_picture_says_so():
    for agents in (np.arange(30_000), np.random.default_rng(0).random((30_000, 2))):
        instance = Instance.from_dict({"space": "line" if agents.ndim == 1 else "points", "k": 1, "agents": agents})
        assert "the verdict uses" in " ".join(plan_scene(projection_for(instance), None, None).remarks)


def test_a_map_keeps_distances_across_the_date_line():
    instance = Instance.from_dict(
        {"space": "points", "metric": "geographic", "k": 1, "agents": [[179.5, 65], [-179.5, 65], [179.9, 65.4]]}
    )
    projection = projection_for(instance)
    places = projection.sites(instance.agents)
    assert np.linalg.norm(places - places[0], axis=1) == approx(serve(instance, [[179.5, 65]]).distances, rel=1e-4)
    assert projection.positions(places, reach=1e-3) == approx(instance.agents)


def edited_by_table(name, title, row, column, value):
    document, centers = Document.opened(sample(name)), solve(sample(name)).centers
    before = as_tables(projection_for(document.instance), centers)
    after = {key: table.copy() for key, table in before.items()}
    after[title].loc[row, column] = value
    return from_tables(document, before, after)


def test_tables_make_the_same_edits():
    assert edited_by_table("main-street", "People", 30, "x", 40.0).instance.n == 31
    assert edited_by_table("clinics", "People", 0, "to Site B", 99.0).instance.to_dict()["distances"][0][1] == 99
    assert edited_by_table("k4", "Vertices", 0, "name", "home").instance.to_dict()["edges"][0] == ["home", "b", 1]
    assert edited_by_table("k4", "Vertices", 2, "root", True).instance.to_dict()["root"] == "c"
    assert edited_by_table("k4", "Vertices", 3, "center", True).centers == ["a", "b", "d"]
    with pytest.raises(InputError, match="People, row 81: y is blank"):
        edited_by_table("market-town", "People", 80, "x", 1.0)


def answered(name):
    board = Board(Document.opened(sample(name)), plan_of)
    betas = []
    for number in range(1, 9):
        betas.append(audit(board.document.instance, plan_of(board.document)).least_beta)
        board.receive(message(board, {"tool": "answer"}, first=number), drawing_tools(board.projection))
    return betas, board.notice


def test_moving_a_center_to_the_coalition_never_makes_things_worse():
    betas, notice = answered("market-town")
    assert betas[:2] == approx([1.751, 1.568], abs=1e-3)
    assert betas == sorted(betas, reverse=True) and "No such move helps" in notice
    assert answered("k4")[0] == [2] * 8


def test_a_control_made_for_another_document_does_nothing():
    board = Board(Document.opened(sample("k4")), plan_of)
    stale = board.while_unchanged(board.edit, Document.with_centers, ["c", "d"])
    board.edit(Document.with_fields, k=3)
    stale()
    assert board.document.centers is None and "nothing was done" in board.notice


def test_the_sweep_shows_the_algorithm_itself():
    points = [sweep_point(sample("one-town-too-many"), "line", lam, 1, 1) for lam in range(1, 6)]
    assert [point.alone.least_beta for point in points] == [19, 14, 9, 4, 4]
    assert [point.filled.least_beta for point in points] == [4] * 5


def test_only_settings_that_an_algorithm_uses_drop_its_saved_plan():
    document = Document(sample("k4"), centers=["a", "b"]).with_settings(beta=2)
    assert document.centers == ["a", "b"]
    assert document.with_settings(fill=False).centers is None


def test_suggestions_are_ranked_by_what_they_would_do():
    instance = sample("clinics")
    today, sites = instance.to_dict()["existing"], instance.to_dict()["sites"]
    for changes, plans in (
        (next_sites(instance, today, instance.quota), {site: [*today, site] for site in sites if site not in today}),
        (
            closures(instance, today, instance.quota),
            {site: [other for other in today if other != site] for site in today},
        ),
    ):
        assert [change.site for change in changes] == sorted(plans, key=lambda site: serve(instance, plans[site]).mean)
        for change in changes:
            plan = plans[change.site]
            assert change.least_beta == approx(audit(instance, plan).least_beta)
    assert today[0] not in [change.site for change in closures(instance.replace(keep=today[:1]), today, instance.quota)]


def test_scenarios_count_who_gains_and_loses():
    street = Instance.from_dict({"space": "line", "k": 1, "agents": [0, 4, 10], "weights": [1, 8, 1]})
    before, after = (Outcome("", street, [x], 10) for x in (0, 6))
    winners, losers = after.winners_and_losers(before)
    assert (winners.people, winners.mean_change, losers.people, losers.mean_change) == approx((9, 22 / 9, 1, 6))
    assert (after.service.percentile(90), after.service.share_within(2), after.service.mean) == approx((4, 0.8, 2.6))
