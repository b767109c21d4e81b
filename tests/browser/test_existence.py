"""Is there a fair plan? The answer, the reason, and the instance's own limit."""

import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from .layout import layout_faults
from .test_drawing import blank


def test_a_drawing_is_proved_to_have_no_fair_plan_until_it_changes(app):
    blank(app, "Line")
    finding, lit = app.board.locator(".finding"), app.board.locator('.lamps [data-blocks="true"]')
    app.click(*[(x, 0.5) for x in (4, 4, 4, 8, 8, 8, 12, 12, 12, 16, 16, 16)], gap=50)
    app.enter("Centers, k", 3)
    app.press("Is there a fair plan?")
    expect(finding).to_have_text("No fair plan exists. This one is the fairest.")
    expect(app.board.locator(".impossible")).to_be_visible()
    assert layout_faults(app) == []

    app.press("Why is every plan blocked?")
    expect(finding).to_contain_text("Every plan is blocked by one of these")
    x, y = app.marks("center")[0]
    app.page.mouse.move(x, y)
    app.page.mouse.down()
    for place in (3, 6, 10, 14):
        app.page.mouse.move(app.pixel((place, 0))[0], y, steps=2)
        expect(app.board).to_have_attribute("data-live", "current")
        assert lit.count() >= 1
    app.page.mouse.up()
    app.settle()
    app.press("Hide the groups")
    expect(finding).to_have_text("No fair plan exists.")
    expect(app.verdict).to_contain_text("No plan with 3 centers (chosen from every point of the line)")

    app.press("Center")
    app.click((19, 0.5))
    expect(finding).to_be_hidden()  # the proof is not about four centers
    expect(app.board.locator(".impossible")).to_be_hidden()
    app.enter("Centers, k", 4)
    app.press("Is there a fair plan?")
    expect(finding).to_have_text("A fair plan exists.")
    expect(app.verdict).to_contain_text("In the core.")


def test_a_search_that_ran_out_of_time_says_the_gap_and_goes_on(app):
    app.open("?sample=three-gaussians&time_limit=0.5").press("Is there a fair plan?")
    expect(app.board.locator(".finding")).to_contain_text("Not settled")
    before = float(app.board.locator(".reading").inner_text().split()[-1])
    app.press("Search on for 1 s")
    expect(app.page.get_by_role("button", name="Search on for 2 s")).to_be_visible()
    assert float(app.board.locator(".reading").inner_text().split()[-1]) <= before


def test_the_chart_gains_the_instances_own_limit(app):
    app.open("tradeoff?sample=one-town-too-many").press("How fair can any plan be?")
    legend = app.page.locator(".legend").first
    expect(legend).to_contain_text("No plan gets here")
    rows = pd.read_csv(io.BytesIO(app.download("Save the chart as CSV"))).set_index(["algorithm", "alpha"])
    assert rows["least_beta"]["limit-lower", 1] == pytest.approx(2.5, rel=1e-8)
    app.enter("Centers, k", 3)
    expect(legend).not_to_contain_text("No plan gets here")
