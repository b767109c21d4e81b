"""The picture is the page: it fits the window with its verdict, and nothing moves under the pointer."""

import pytest
from playwright.sync_api import expect

from .layout import layout_faults

PHONE = {"width": 390, "height": 844, "has_touch": True, "is_mobile": True}


@pytest.mark.parametrize("large", ["", "&large=1"])
def test_the_picture_fills_the_window(app, large):
    def fits():
        for width, height in ((1920, 1080), (1280, 720)):
            app.page.set_viewport_size({"width": width, "height": height})
            app.settle()
            assert layout_faults(app) == [], (app.page.url, width)

    for path in ("?", "plan?", "learn?lesson=coalition", "?sample=main-street"):
        app.open(path + large)
        fits()
    app.page.get_by_text("Step through the algorithm").click()
    expect(app.board.locator(".caption")).to_be_visible()
    fits()


def box_of(app, part):
    return app.board.locator(part).bounding_box()


@pytest.mark.parametrize("device", [{}, PHONE], ids=["projector", "phone"])
def test_nothing_moves_during_the_first_drag(tabs, server, device):
    app = tabs(server, **device).open()
    assert layout_faults(app, least_share=0.4) == []
    expect(app.board.locator(".intro")).to_be_visible()
    picture, centers = box_of(app, "canvas"), app.marks("center")
    app.page.mouse.move(*max(centers))
    app.page.mouse.down()
    app.page.mouse.move(*app.marks("star")[0], steps=8)
    expect(app.verdict).to_contain_text("In the core.")
    expect(app.verdict).to_contain_text("Searched: all 6 candidate sites.")
    assert box_of(app, "canvas") == picture
    app.page.mouse.up()
    app.settle()
    expect(app.board.locator(".intro")).to_be_hidden()
    assert box_of(app, "canvas") == picture


def test_the_step_button_stays_after_the_last_step(app):
    app.open("?sample=transfers&algorithm=line").page.get_by_text("Step through the algorithm").click()
    expect(app.board.locator(".caption")).to_be_visible()
    before = box_of(app, "[data-action=forward]"), box_of(app, "canvas")
    app.press("End")
    expect(app.verdict).to_be_visible()
    assert (box_of(app, "[data-action=forward]"), box_of(app, "canvas")) == before


def test_a_phone_finds_the_pages_and_keeps_a_lessons_picture(tabs, server):
    phone = tabs(server, **PHONE).open()
    for name in ("Trade-off", "Plan", "Learn"):
        link = phone.page.get_by_test_id("stMain").get_by_role("link", name=name, exact=True)
        expect(link).to_be_in_viewport(ratio=0.99)
    link.click()
    expect(phone.page.get_by_text("Your task.")).to_be_visible()
    phone.settle()
    before = phone.marks("center")
    x, y = phone.pixel((8, 5))
    phone.drag((x, y), (x - 150, y + 10))
    assert phone.marks("center") == before


def test_pointing_at_a_segment_names_its_person(app):
    app.open("?sample=transfers")
    loser = app.board.locator(".bars-bar i.loses").last
    loser.hover()
    expect(app.board.locator(".tip")).to_contain_text("0 now,")
    expect(app.board.locator(".bars-bar i.lit")).to_have_count(2)


def test_the_first_screen_leads_to_the_lessons(app):
    app.open().press("Take the lessons ›")
    expect(app.page.get_by_text("Your task.")).to_be_visible()
