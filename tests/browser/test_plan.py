import json
from dataclasses import replace
from itertools import combinations

import pytest
from playwright.sync_api import expect
from studies import asked

from fairclust import sample
from fairclust.cli import main
from fairclust.planning import findings
from fairclust.planning.options import Option
from fairclust.planning.price import price_of
from fairclust.report import report_html


def test_where_a_third_clinic_goes_and_whether_it_helps_the_most_deprived(app, public_data, tmp_path):
    app.open("plan").press("Load")
    for slot, name in {
        "main": "demand.csv",
        "sites": "sites.geojson",
        "table": "driving.csv",
        "groups": "deprivation.csv",
    }.items():
        app.upload(slot, public_data / f"brighton-{name}")
    app.choose("Distances are in", "seconds")
    app.accept()
    answer = app.board.locator(".task")
    expect(answer).to_contain_text("Today's facilities are Site 1 and Site 2")
    app.choose("Your question", "Where should the next")
    expect(answer).to_contain_text("Open Site 3.")
    expect(app.verdict).to_contain_text("Proved")
    fairness = app.page.get_by_role("row").filter(has_text="Unfairness")
    expect(fairness).to_have_text("Unfairness (1 is fair)1.631.291.61.55")

    app.press("Groups", "tab")
    app.choose("The group that matters most", "1")
    helped = "For IMD decile 1 (53,366 people), the average trip falls from 9.2 min to 5.0 min."
    expect(answer).to_contain_text(helped)
    app.press("Report", "tab")
    app.enter("Title", "A third clinic")
    app.choose("Recommended option", "Add Site 3")
    app.page.get_by_role("textbox", name="Your own words").fill("Typed, and not yet sent.")
    report = app.download("Download the report (HTML)").decode()
    app.settle()
    (tmp_path / "saved.json").write_bytes(app.download("Save"))
    assert main(["report", str(tmp_path / "saved.json"), "-o", str(tmp_path / "same.html")]) == 0
    assert (tmp_path / "same.html").read_text(encoding="utf-8") == report

    seen = len(app.requests)
    app.page.set_content(report)
    for text in ("A third clinic", "Recommended: Add Site 3.", "Typed, and not yet sent.", helped):
        expect(app.page.locator(".front")).to_contain_text(text)
    assert len(app.requests) == seen


def test_it_opens_on_a_town_and_follows_a_change_of_mind(app):
    answer = app.open("plan").board.locator(".task")
    expect(answer).to_contain_text("The worst served are")
    app.choose("Your question", "How many do we need")
    expect(answer).to_contain_text("It takes 5 facilities, counting the 3 that are kept.")
    app.enter("Standard", 4)
    expect(answer).to_contain_text("Even opening all 10 sites")
    app.enter("Standard", 15)
    app.choose("Unit", "hours")
    expect(answer).to_contain_text("It takes 4 facilities, counting")
    app.page.reload()
    expect(answer).to_contain_text("within 0.25 h")
    expect(app.panel).to_contain_text("every group of 31,634 people")


def test_what_ifs_on_the_map(app):
    def state():
        data = json.loads(app.download("Save"))
        return data["k"], [site[-1] for site in data["centers"]], data.get("keep"), data.get("ruled_out")

    def click_site(letter):
        app.page.mouse.click(*app.pixel((ord(letter) - ord("A"), 0), lift=-15))
        app.settle()

    app.open("plan?sample=clinics")
    app.drag(app.marks("center")[0], app.pixel((1, 0), lift=-15))
    app.press("Open or close")
    click_site("H")
    click_site("C")
    click_site("D")
    app.press("Keep")
    click_site("F")
    app.press("Rule out")
    click_site("H")
    assert state() == (3, ["B", "F", "D"], ["Site F"], ["Site H"])
    expect(app.panel).to_contain_text("all 7 sites of the table that are not ruled out")
    before = sum(json.loads(app.download("Save"))["weights"])
    app.press("Grow")
    app.page.mouse.click(*app.marks("agent")[0])
    app.settle()
    assert sum(json.loads(app.download("Save"))["weights"]) > before

    app.press("Sites", "tab")
    app.page.locator("[class*=st-key-Open-1-] button").click()
    app.settle()
    assert state()[0] == 4
    app.press("Back to today")
    assert state()[:2] == (3, ["A", "C", "F"])
    app.enter("Number of facilities", 5)
    assert len(state()[1]) == 5


def test_what_ifs_in_the_table(app):
    app.open("plan?sample=clinics").press("Sites", "tab")
    before = json.loads(app.download("Save"))["weights"]
    grid = app.page.get_by_test_id("stDataFrame").first

    def open_site_b():
        app.select_cell(grid, 20, row=1)
        app.page.keyboard.press("ArrowRight")
        expect(grid.locator('[data-testid="glide-cell-1-1"][aria-selected="true"]')).to_have_count(1, timeout=3000)

    app.until(open_site_b)
    app.page.keyboard.press("Space")
    expect(app.page.get_by_role("spinbutton", name="Number of facilities")).to_have_value("4")
    app.settle()
    app.choose("What if demand grows in", "Ward 7 (")
    app.page.keyboard.press("Escape")
    app.press("Change demand")
    data = json.loads(app.download("Save"))
    assert data["centers"][-1] == "Site B" and data["weights"] == [*before[:6], before[6] * 1.5, *before[7:]]


def test_impossible_requests_offer_the_nearest(app):
    app.open("plan?sample=clinics&algorithm=fairest").press("Keep today's")
    app.enter("Number of facilities", 2)
    expect(app.verdict).to_contain_text("3 centers are to be kept, but k is 2")
    app.press("Raise the number to the 3 kept")
    app.choose("Where they go", "Shortest trips that are fair")
    expect(app.board.locator(".task")).to_contain_text("The nearest possible is an unfairness of")


def test_clicking_the_frontier_loads_that_plan(app):
    app.open("plan?sample=country-roads&k=3").press("Fairness", "tab")
    expect(app.page.get_by_text("the fairest makes trips")).to_be_visible()
    app.click_point(app.page.locator(".scatterlayer .trace").first.locator(".point").last)
    expect(app.page.get_by_role("combobox", name="Where they go")).to_have_value("As I place them")
    app.settle()
    clicked = app.verdict.locator(".story").inner_text()
    app.choose("Where they go", "Fairest")
    expect(app.verdict).to_contain_text(clicked)


def test_a_closure_then_growth_then_a_change_of_mind(app):
    answer = app.open("plan").board.locator(".task")
    today = app.page.get_by_role("row").filter(has_text="Unfairness").first.get_by_role("cell").first
    unfairness = today.inner_text()
    app.choose("Your question", "Where should the next")
    app.enter("How many more", 2)
    app.enter("Name the plan", "Two more")
    app.choose("Your question", "Which could close")
    expect(answer).to_contain_text("longer on average")
    expect(today).to_have_text(unfairness)
    expect(app.page.get_by_text("Proved: no plan with 5 facilities")).to_be_visible()

    app.press("Sites", "tab")
    app.press("Change demand")
    expect(app.page.get_by_text("No area is chosen")).to_be_visible()
    app.choose("What if demand grows in", "Every area")
    app.page.keyboard.press("Escape")
    app.press("Change demand")
    expect(answer).to_contain_text("These figures are for the demand “Growth”, with")
    app.press("Compare", "tab")
    expect(app.page.get_by_text("This demand is today's, with 94,900 people")).to_be_visible()
    expect(app.page.get_by_text("Its proof was for another demand")).to_be_visible()
    app.choose("Demand", "Today's demand")
    expect(app.page.get_by_text("Proved: no plan with 5 facilities")).to_be_visible()
    app.choose("Your question", "Where should the next")
    expect(app.page.get_by_role("spinbutton", name="How many more")).to_have_value("2")
    app.enter("Smallest group tested", 5000)
    expect(app.panel).to_contain_text("every group of 5,000 people")


@pytest.mark.parametrize(
    ("name", "comment"),
    [("Plan", "We agree."), ("WIDE MWM NAME " * 5, "Long words. " * 400), ("Plan of some length", "Line\n" * 12)],
)
@pytest.mark.parametrize("count", [1, 6, 12])
def test_page_one_stays_one_page(browser, name, comment, count):
    study = asked(sample("harbour-town"), "fair", max_load=60_000, title=name * 2, asked=name * 7, comment=comment)
    sites = study.instance.space.decode(study.instance.sites)
    options = [
        Option.of(f"{name} {at}", study.instance, plan) for at, plan in enumerate(map(list, combinations(sites, 7)))
    ]
    document = replace(study.document, options=tuple(options[:count])).with_brief(recommended=f"{name} 0")
    study = replace(study, document=document)
    with browser.new_page(viewport={"width": 673, "height": 900}) as page:  # A4 is 178 mm wide between its margins
        page.emulate_media(media="print")
        page.set_content(report_html(study, price_of(study)))
        assert page.locator(".front").bounding_box()["height"] <= 938  # and Letter 248 mm high
        assert page.evaluate("document.documentElement.scrollWidth") <= 673
        for text in (comment.split()[0], options[count - 1].name, *findings.findings(study, study.featured)):
            expect(page.locator("body")).to_contain_text(text)
