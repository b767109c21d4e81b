"""Drawing with real mouse and touch events."""

import json

import numpy as np
import obvious
from playwright.sync_api import expect
from pytest import approx

from fairclust.base import words


def blank(app, kind):
    app.open().press("New")
    app.press(kind)
    expect(app.page.get_by_role("dialog")).to_have_count(0)


def saved(app):
    return json.loads(app.download("Save"))


def verdict_is_true(app):
    """The verdict on screen against enumeration, on the file that the Save button gives."""
    data = saved(app)
    beta = obvious.least_beta(data, data["centers"])
    expect(app.verdict).to_contain_text("Blocked." if beta > 1 else "In the core.")
    expect(app.panel).to_contain_text(f"Least β {words.at_most(beta)} ")
    return data


def test_line(app):
    blank(app, "Line")
    expect(app.verdict).to_contain_text("No one is here yet")
    before = app.pixel((4, 0.5))
    app.click(*[(x, 0.5) for x in (2, 2, 3, 4, 9, 10, 15, 17, 17, 18)], gap=50)
    assert verdict_is_true(app)["agents"] == approx([2, 2, 3, 4, 9, 10, 15, 17, 17, 18], abs=0.05)
    assert app.pixel((4, 0.5))[0] == before[0]

    app.drag(app.marks("center")[0], app.pixel((13, 0), lift=-15))
    data = verdict_is_true(app)
    assert data["settings"]["algorithm"] == "own" and data["centers"] == approx([13, 18], abs=0.05)
    app.press("Move a center there")
    assert verdict_is_true(app)["centers"][0] <= 4
    app.press("Undo")
    assert saved(app)["centers"] == data["centers"]
    app.press("Redo")
    assert saved(app)["centers"] != data["centers"]

    data = saved(app)
    for reload in (False, True):
        app.press("Learn", "link")
        if reload:
            app.page.reload()
            expect(app.page.get_by_text("Your task.")).to_be_visible()
        app.press("Explore", "link")
        assert saved(app) == data
    app.click((12, 0.5))
    data = saved(app)
    assert len(data["agents"]) == 11
    app.page.reload()
    expect(app.panel).to_contain_text("Searched")
    assert saved(app) == data


def test_plane(app):
    blank(app, "Plane")
    places = [(10, 10), (14, 12), (12, 20), (50, 40), (80, 50), (85, 45), (90, 52), (70, 5), (30, 55), (45, 15)]
    before = app.pixel((50, 30))
    app.click(*places, gap=50)
    assert np.allclose(saved(app)["agents"], places, atol=0.3)
    assert app.pixel((50, 30)) == before

    app.drag(app.pixel((70, 5)), app.pixel((75, 10)))
    app.press("Weight")
    app.enter("People", 3)
    app.click((75, 10))
    app.press("Erase")
    app.click((90, 52))
    app.press("Site")
    app.click((25, 25), (60, 30), (95, 30))
    data = verdict_is_true(app)
    assert np.allclose(data["agents"][6], (75, 10), atol=0.3) and data["weights"] == [1] * 6 + [3, 1, 1]
    expect(app.panel).to_contain_text("all 3 candidate sites")

    app.press("Center")
    app.click((5, 50))
    assert len(verdict_is_true(app)["centers"]) == 3
    app.press("Spray")
    app.drag(app.pixel((30, 5)), app.pixel((55, 5)))
    assert len(saved(app)["agents"]) > 30
    app.press("Draw")
    app.drag(app.pixel((50, 55)), app.pixel((60, 55)))
    assert app.pixel((40, 30)) == approx(before, abs=2)
    step = app.pixel((60, 30))[0] - app.pixel((50, 30))[0]
    app.press("Zoom in")
    assert app.pixel((60, 30))[0] - app.pixel((50, 30))[0] == approx(1.6 * step)


def test_tree(app):
    blank(app, "Tree")
    expect(app.verdict).to_contain_text("One vertex so far")
    app.click((-3, -1), (3, -1), (-5, -4), (6, -3), (7, -5), (-7, -5), gap=50)
    app.choose("Algorithm", "Alg. 2: Tree")
    app.press("People")
    app.click((7, -5))
    app.press("Length")
    app.enter("Length", 4)
    app.click((1.5, -0.5))
    app.press("Root")
    app.click((-3, -1))
    data = verdict_is_true(app)
    assert data["root"] == "v2" and sum(data["weights"]) == 9 and ["v1", "v3", 4] in data["edges"]

    app.press("Join")
    app.drag(app.pixel((-5, -4)), app.pixel((6, -3)))
    expect(app.board).to_contain_text("the tree is now a graph")
    assert len(verdict_is_true(app)["edges"]) == 7
    app.press("Erase")
    app.click((0, 0))
    expect(app.board).to_contain_text("this is a tree again")
    app.press("Draw")
    app.drag(app.pixel((3, -1)), app.pixel((3, 3)))
    app.drag(app.marks("center")[0], app.pixel((3, 3)))
    data = verdict_is_true(app)
    assert "v1" not in data["vertices"] and data["centers"][0] == "v3"


def test_touch(tabs, server):
    app = tabs(server, width=820, height=1100, has_touch=True)
    app.open("?sample=transfers")
    app.page.touchscreen.tap(*app.pixel((12, 0.6)))
    app.settle()
    device = app.page.context.new_cdp_session(app.page)
    for kind, (x, y) in (("touchStart", app.marks("center")[0]), ("touchMove", app.pixel((2, 0), lift=-15))):
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    app.settle()
    data = verdict_is_true(app)
    assert len(data["agents"]) == 7 and data["centers"][0] == 2


def test_table_is_the_keyboard_route(app):
    app.open("?sample=transfers").press("Edit as a table", "tab")
    grid = app.page.get_by_test_id("stDataFrame").nth(1)
    app.select_cell(grid, 90, row=0)
    app.page.keyboard.press("Enter")
    app.page.locator(".gdg-input").fill("2")
    app.page.wait_for_timeout(300)
    app.page.keyboard.press("Enter")
    app.page.wait_for_timeout(600)
    app.press("Apply the changes")
    assert verdict_is_true(app)["centers"] == [2, 22]


def test_a_click_on_the_star_or_a_center_draws_no_one(app):
    app.open("?sample=market-town")
    for grab, tip in (("star", "Their site"), ("center", "Center at")):
        app.page.mouse.click(*app.marks(grab)[-1])
        expect(app.board.locator(".tip")).to_contain_text(tip)
    assert len(saved(app)["agents"]) == 80
