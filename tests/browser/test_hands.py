"""The verdict follows the mouse, the keyboard and a finger."""

from playwright.sync_api import expect


def hold_library_over_the_star(app):
    app.page.mouse.move(*max(app.marks("center")))
    app.page.mouse.down()
    app.page.mouse.move(*app.marks("star")[0], steps=8)


def test_the_verdict_changes_in_mid_drag_and_the_drag_is_one_undo_step(app):
    expect(app.open().verdict).to_contain_text("Blocked")
    before = app.verdict.locator(".lead").inner_text()
    hold_library_over_the_star(app)
    expect(app.verdict).to_contain_text("In the core")
    app.page.mouse.up()
    app.settle()
    expect(app.verdict).to_contain_text("In the core")
    app.press("Undo")
    assert app.verdict.locator(".lead").inner_text() == before
    expect(app.page.get_by_role("button", name="Undo")).to_be_disabled()


def test_a_late_answer_is_marked_and_only_one_is_asked_for(app):
    held = []
    app.open().page.route("**/fairclust-live/*", lambda route: held.append(route))
    hold_library_over_the_star(app)
    expect(app.verdict).to_have_attribute("aria-busy", "true")
    assert len(held) == 1
    app.page.mouse.up()
    expect(app.verdict).to_contain_text("In the core")
    held[0].continue_()  # the answer for the start of the drag
    app.page.unroute("**/fairclust-live/*")
    app.settle()
    expect(app.verdict).to_contain_text("In the core")


def test_winning_by_keyboard(app):
    app.open("learn?lesson=transfers").press("Skip")
    canvas = app.board.locator("canvas")
    canvas.press("Enter")
    for _ in range(20):
        canvas.press("ArrowLeft")
        app.settle()
        if "In the core" in app.verdict.inner_text():
            break
    expect(app.board.get_by_role("status").filter(has_text="In the core")).to_have_count(1)


def test_on_a_phone_the_task_is_seen_with_its_picture_and_a_swipe_scrolls(tabs, server):
    phone = tabs(server, width=390, height=844, has_touch=True, is_mobile=True).open("learn?lesson=city")
    phone.press("Skip")
    canvas = phone.board.locator("canvas")
    expect(canvas).to_be_in_viewport(ratio=0.8)
    expect(phone.board.locator(".task")).to_be_in_viewport(ratio=0.99)
    top = canvas.bounding_box()["y"]
    touch = phone.page.context.new_cdp_session(phone.page)
    for kind, lift in [("Start", 0), *(("Move", lift) for lift in range(20, 160, 20))]:
        touch.send(
            "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": [{"x": 200, "y": top + 180 - lift}]}
        )
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    phone.settle()
    assert canvas.bounding_box()["y"] < top - 20
