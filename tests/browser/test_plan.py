import json

from playwright.sync_api import expect


def test_from_brighton_files_to_a_report(app, public_data, tmp_path):
    app.open("plan").press("Load")
    for slot, name in (("main", "demand.csv"), ("sites", "sites.geojson"), ("table", "driving.csv")):
        app.upload(slot, public_data / f"brighton-{name}")
    app.accept()
    expect(app.verdict).to_contain_text("Blocked")
    assert json.loads(app.download("Save"))["centers"] == ["Site 1", "Site 2"]
    app.press("Scenarios and report", "tab")
    app.enter("Name the plan", "Today")
    app.choose("Where they go", "Fairest")
    expect(app.verdict).to_contain_text("In the core")
    expect(app.verdict).to_contain_text("Proved")
    app.enter("Name the plan", "Rebuilt")
    compared = app.page.get_by_role("table").filter(has_text="Least α")
    expect(compared.get_by_role("row").filter(has_text="Verdict")).to_have_text("VerdictBlockedIn the core")
    scenarios = json.loads(app.download("Save"))["scenarios"]
    assert [(s["name"], s["centers"]) for s in scenarios] == [
        ("Today", ["Site 1", "Site 2"]),
        ("Rebuilt", ["Site 3", "Site 4"]),
    ]

    report = app.download("Download the report (HTML)").decode()
    seen = len(app.requests)
    app.page.set_content(report)
    expect(app.page.get_by_role("heading", name="Rebuilt")).to_be_visible()
    expect(app.page.locator("section > svg")).to_have_count(2)
    assert len(app.requests) == seen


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
    expect(app.verdict).to_contain_text("all 7 sites of the table that are not ruled out")
    before = sum(json.loads(app.download("Save"))["weights"])
    app.press("Grow")
    app.page.mouse.click(*app.marks("agent")[0])
    app.settle()
    assert sum(json.loads(app.download("Save"))["weights"]) > before

    app.press("Open or close one", "tab")
    app.page.locator("[class*=st-key-Open-1-] button").click()
    app.settle()
    assert state()[0] == 4
    app.press("Back to today")
    assert state()[:2] == (3, ["A", "C", "F"])
    app.enter("Number of facilities", 5)
    assert len(state()[1]) == 5


def test_what_ifs_in_the_table(app):
    app.open("plan?sample=clinics")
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
    expect(app.verdict).to_contain_text("The nearest possible is β = ")


def test_clicking_the_frontier_loads_that_plan(app):
    app.open("plan?sample=country-roads&k=3").press("What fairness costs", "tab")
    expect(app.page.get_by_text("The fairest plan makes trips")).to_be_visible()
    app.click_point(app.page.locator(".scatterlayer .trace").first.locator(".point").last)
    expect(app.page.get_by_role("combobox", name="Where they go")).to_have_value("As I place them")
    app.settle()
    clicked = app.verdict.locator(".story").inner_text()
    app.choose("Where they go", "Fairest")
    expect(app.verdict).to_contain_text(clicked)
