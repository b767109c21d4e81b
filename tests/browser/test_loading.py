import json
from pathlib import Path

from playwright.sync_api import expect


def text_file(name, text):
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}


def test_a_failed_load_changes_nothing(app):
    app.open("?sample=k4")
    before = app.download("Save")
    app.press("Load")
    app.upload("main", text_file("towns.csv", "x,y\n1,2\n3,four\n5,6\n"))
    expect(app.page.get_by_role("dialog")).to_contain_text("row 3, column 2 (y): 'four' is not a number")
    expect(app.page.locator(".st-key-load-accept")).to_have_count(0)
    app.press("Close")
    assert app.download("Save") == before


def test_faulty_rows_can_be_left_out(app):
    app.open("plan").press("Load")
    app.upload(
        "main",
        text_file("wards.csv", "Ward,Visits,Lat,Long\nA,30,51.1,0.1\nB,9,n/a,0.2\nC,50,51.3,0.1\nTotal,89,,\n"),
    )
    for fault in ("row of totals", "'n/a' is not a number"):
        expect(app.page.get_by_role("dialog")).to_contain_text(fault)
        app.press("Leave out 1 row")
    expect(app.page.get_by_role("dialog")).to_contain_text("Set aside 2 rows as asked: 3, 5.")
    app.press("Take the people from Visits")
    app.accept()
    assert json.loads(app.download("Save"))["weights"] == [30, 50]


def test_questions_and_corrections(app):
    app.open().press("Load")
    app.upload("main", text_file("three.txt", "1.5 2.5 10\n3.5 1.5 20\n9.5 4.5 5\n"))
    app.press("x, y and a weight")
    expect(app.page.get_by_role("dialog")).to_contain_text("weight from column 3")
    app.choose("Column 3", "Not used")
    app.accept()
    data = json.loads(app.download("Save"))
    assert data["agents"][0] == [1.5, 2.5] and "weights" not in data


def test_pasted_names_stay_text(app):
    app.open().press("Load")
    app.press("Paste", "tab")
    rows = (
        "area\tSite <b>x</b>\tSite **2**\n=1+1\t1\t9\n<img src=x "
        "onerror=alert(1)>\t\t2\n[a](http://example.invalid)\t8\t1\n"
    )
    app.page.get_by_role("textbox", name="Rows copied").fill(rows)
    app.page.keyboard.press("Control+Enter")
    expect(app.page.get_by_role("dialog")).to_contain_text("1 unreachable pair")
    app.enter("Cost of an unreachable pair", 50)
    app.enter("How many centers", 1)
    app.accept()
    app.drag(app.marks("center")[0], app.pixel((0, 0), lift=-15))
    expect(app.verdict).to_contain_text("One site at Site **2**")
    app.press("Download", "tab")
    assert b"'=1+1" in app.download("Who goes where (CSV)")
    assert b"Site &lt;b&gt;x&lt;/b&gt;" in app.download("Picture (SVG)")
    app.press("Plan", "link")
    app.press("Sites", "tab")
    expect(app.page.get_by_role("tabpanel").filter(has_text="next one")).to_contain_text("1. Site **2**")
    app.press("Coverage", "tab")
    expect(app.page.get_by_role("table").first).to_contain_text("Site <b>x</b>")
    app.press("Report", "tab")
    assert b"<img" not in app.download("Download the report (HTML)")


def test_a_saved_file_comes_back_the_same(app):
    app.open("?sample=country-roads&algorithm=p-median&alpha=1.2")
    first = app.download("Save")
    app.open().press("Load")
    app.upload("main", text_file("roads.json", first.decode()))
    app.accept()
    assert app.download("Save") == first


def test_doubts_are_settled_with_a_click(app):
    def load(folder, **files):
        app.press("Load")
        app.page.get_by_text("More files").click()
        for slot, name in files.items():
            app.upload(slot, Path(__file__).parents[1] / "inputs" / folder / name)
        return app.page.get_by_role("dialog")

    def accepted():
        app.accept()
        return json.loads(app.download("Save"))

    app.open()
    expect(load("different-areas", main="minutes.csv", demand="demand.csv")).to_contain_text("'Faraway' is not in")
    app.press("Use the 3 areas in both files, which leaves out 8,000 of 10,800 people")
    expect(app.page.get_by_role("dialog")).to_contain_text("Read a table of 3 areas, with 2,800 people")
    assert accepted()["weights"] == [900, 1200, 700]
    expect(load("unreachable-code", main="minutes.csv")).to_contain_text("Easton reaches no site")
    app.press("9999 is a real value")
    app.enter("Cost of an unreachable pair", 60)
    assert accepted()["distances"][3] == [60, 60, 60]
    expect(app.verdict).to_contain_text("areas")
    expect(load("degrees-as-xy", main="stations.csv")).to_contain_text("look like degrees")
    app.press("Measure great-circle km")
    assert accepted()["metric"] == "geographic"


def test_an_answer_lapses_only_with_its_file(app):
    table = "area,Site A,Site B\nn,1,\ns,4,3\n"
    app.open("plan").press("Load")
    dialog = app.page.get_by_role("dialog")
    app.upload("table", text_file("minutes.csv", table))
    app.enter("Cost of an unreachable pair", 50)
    app.enter("How many centers", 2)
    app.upload("groups", text_file("income.csv", "area,income\nn,Low\ns,High\n"))
    app.upload("demand", text_file("people.csv", "area,population\nn,10\ns,20\n"))
    expect(dialog).to_contain_text("with 30 people")
    expect(dialog).to_contain_text("Gave 1 unreachable pair the cost 50")
    app.upload("table", text_file("other.csv", table))
    expect(dialog).to_contain_text("Give the 1 unreachable pair a cost")
    app.enter("Cost of an unreachable pair", 60)
    app.upload("main", text_file("places.csv", "area,x,y\nn,0,0\ns,1,1\n"))
    app.press("Paste", "tab")
    app.page.get_by_role("textbox", name="Rows copied").fill("x\n1\n")
    app.page.keyboard.press("Control+Enter")
    expect(dialog).to_contain_text("The pasted text is not used")
    app.accept()
    data = json.loads(app.download("Save"))
    assert (data["distances"][0], data["groups"]) == ([1, 60], {"income": ["Low", "High"]})


def loading(app, folder, **files):
    app.open("plan").press("Load")
    for slot, name in files.items():
        app.upload(slot, Path(__file__).parents[1] / "inputs" / folder / name)
    return app.page.get_by_role("dialog")


def saved(app):
    app.accept()
    return json.loads(app.download("Save"))


def test_a_file_is_set_right_by_pointing(app):
    dialog = loading(app, "")
    rows = "Run,7,of,9\nBezirk,B1,B2,Anzahl\nAsh,50.1,8.5,30\nBirch,50.2,8.6,70\nCedar,50.3,8.7,5\n"
    app.upload("main", text_file("odd.csv", rows))
    expect(dialog).to_contain_text("not read yet")
    app.choose("Row of headings", "2: Bezirk")
    for column, role in (("Column 2: B1", "Latitude"), ("Column 3: B2", "Longitude"), ("Column 4: Anzahl", "People")):
        app.choose(column, role)
    expect(dialog).to_contain_text("with 105 people (from Anzahl)")
    expect(dialog.locator("td", has_text="(8.6, 50.2)")).to_have_count(1)
    app.press("Undo the corrections")
    expect(dialog).to_contain_text("not read yet")
    app.until(lambda: pick_second_row(app))
    app.choose("Column 1: Bezirk", "To (site)")
    assert saved(app)["sites"] == ["Ash", "Birch", "Cedar"]


def pick_second_row(app):
    app.page.get_by_role("dialog").get_by_test_id("stDataFrame").first.click(position={"x": 16, "y": 74})
    expect(app.page.get_by_role("combobox", name="Column 1: Bezirk")).to_have_count(1, timeout=4000)


def test_agencies_files_are_completed(app):
    loading(app, "latlon-in-one-cell", main="clinics.csv")
    app.press("Longitude first")
    assert saved(app)["agents"][1] == [50.01, 10]
    loading(app, "keep-existing-none", main="minutes.csv", demand="demand.csv", sites="sites.csv")
    app.press("Take today's facilities from predefined_loc")
    assert saved(app)["existing"] == ["Mill"]
    loading(app, "ors-hours", main="matrix.csv", demand="demand.csv")
    data = saved(app)
    assert (data["unit"], data["distances"][0][1]) == ("min", 12)
    expect(loading(app, "acs-download", main="tracts.csv", demand="acs.csv")).to_contain_text("with 1,000 people")


def test_the_dialog_shows_the_stated_unit_and_the_sites_as_they_are_read(app):
    app.open("plan").press("Load")
    for slot, text in (
        ("main", "area,Mill,Quay\nNorth,4,12\nSouth,15,3\n"),
        ("sites", "site,cost\nMill,£5k\nQuay,£7k\n"),
    ):
        app.upload(slot, {"name": f"{slot}.csv", "mimeType": "text/plain", "buffer": text.encode()})
    dialog = app.page.get_by_role("dialog")
    expect(dialog).to_contain_text("with no stated unit")
    app.choose("Distances are in", "minutes")
    expect(dialog).to_contain_text("distances in min")
    dialog.get_by_text("Correct how sites.csv is read").click()
    expect(dialog.locator("td", has_text="7000")).to_have_count(1)
