"""Sharing, and a task from its setting to its marking."""

from playwright.sync_api import expect

from .layout import layout_faults


def path_in(app, label):
    return app.page.get_by_role("textbox", name=label).input_value().removeprefix(f"{app.url}/")


def test_the_picture_alone_fills_its_frame_in_large_type(app):
    app.open("?sample=transfers&alpha=1.2")
    verdict = app.verdict.text_content()
    app.page.get_by_text("Large type").click()
    app.settle()
    app.press("Share")
    whole, alone = path_in(app, "The whole page"), path_in(app, "The picture alone")
    expect(app.open(whole).page.get_by_role("switch", name="Large type")).to_be_checked()
    app.page.set_viewport_size({"width": 900, "height": 500})
    expect(app.open(alone).verdict).to_have_text(verdict)
    expect(app.page.get_by_role("link", name="Learn")).to_have_count(0)
    assert layout_faults(app, least_share=0.9) == []


def test_a_task_from_setting_to_marking(app, tabs, server):
    app.open().press("Share")
    app.page.get_by_text("Set a task for a class").click()
    app.page.get_by_role("textbox", name="Your words").fill("Be <b>fair</b> to **all**.")
    app.choose("Goal", "Get β below")
    app.enter("Least β must be below", 9)
    app.press("Make the link")
    expect(app.page.get_by_text("The plan meets this goal already.")).to_be_visible()
    app.enter("Least β must be below", 1.2)
    app.page.get_by_text("Hide the verdict until handing in").click()
    app.settle()
    app.press("Make the link")
    task = path_in(app, "The link for your students")
    app.press("Close")

    student, answers = tabs(server), []
    for name, site, outcome in (("First", "North End", "Goal met"), ("=Second", "Halfway", "Goal not met")):
        student.open(task)
        expect(student.page.get_by_text("Be <b>fair</b> to **all**.")).to_be_visible()
        assert student.marks("star") == []
        sites = student.marks("site")
        student.drag(max(student.marks("center")), min(sites) if site == "North End" else sorted(sites)[-2])
        expect(student.verdict).to_contain_text("The verdict is hidden.")
        student.enter("Your name", name)
        student.press("Hand in")
        expect(student.board.locator(".task")).to_contain_text(outcome)
        answers.append(path_in(student, "Send this link"))

    app.press("Mark the answers", "tab")
    app.page.get_by_role("textbox", name="The answers").fill("\n".join(f"Mine: {app.url}/{one}." for one in answers))
    app.press("Mark them")
    expect(app.page.get_by_text("1 of 2 answers passed.")).to_be_visible()
    expect(app.page.get_by_role("row").filter(has_text="=Second")).to_contain_text("which is not below 1.2")
    assert b"'=Second,False" in app.download("Marks (CSV)")
