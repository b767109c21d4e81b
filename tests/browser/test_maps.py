import io
import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from PIL import Image
from playwright.sync_api import expect

from fairclust.ui.terms import LABELS
from scripts.driving import App


def accept_and_search_briefly(app, name):
    """The first search is not waited for, since it would use its whole time limit."""
    app.accept(waits=False)
    expect(app.page.get_by_role("combobox", name="Instance").first).to_have_attribute("placeholder", re.compile(name))
    expect(app.page.locator(".st-key-progress")).to_contain_text("Best so far")
    app.page.get_by_text("More options").click()
    app.enter("Time limit", 1)


def test_from_cells_and_roads_to_a_report_on_the_fairest_ten_clinics(app, public_data):
    app.open("plan").press("Load")
    app.upload("main", public_data / "poa-cells.csv")
    app.upload("roads", public_data / "poa-roads.osm.pbf")
    app.choose("Travel", "On foot")
    expect(app.page.get_by_role("dialog")).to_contain_text("16 places whose own road is cut off")
    accept_and_search_briefly(app, "poa-cells")
    app.choose("Where they go", "Fairest")
    expect(app.panel).to_contain_text("every group of 81,294 people (10%), at all 1,227 sites")
    app.press("Report", "tab")
    report = app.download("Download the report (HTML)").decode()
    assert "minutes on foot on roads © OpenStreetMap contributors" in report

    app.page.get_by_role("tab").first.click()  # the report would search anew after every change
    app.choose("Where they go", "As I place them")
    app.press("New site")
    app.click((0, 0))
    expect(app.panel).to_contain_text("at all 1,228 sites")
    assert sum("/fairclust-map/" in url for url in app.requests) == 2  # the sample's, and the city's


def test_own_lines_with_traffic_and_a_spread_of_sites(app):
    def file(name, text):
        return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}

    areas = "".join(f"A{x}-{y},{x / 2000},{y / 2000},10\n" for x in range(68) for y in range(68))
    steps = [step / 500 for step in range(18)]
    streets = [",".join(f"{x} {y}" for x in steps) for y in steps] + [
        ",".join(f"{x} {y}" for y in steps) for x in steps
    ]
    app.open("plan").press("Load")
    app.upload("main", file("areas.csv", "name,lon,lat,population\n" + areas))
    app.upload("roads", file("streets.csv", "v,wkt\n" + "".join(f'40,"LINESTRING ({line})"\n' for line in streets)))
    app.press("Take 200 evenly spread areas as the sites")
    dialog = app.page.get_by_role("dialog")
    expect(dialog).to_contain_text("No column gives speeds")
    expect(dialog).to_contain_text("Times assume free roads")
    app.choose("Roads' speed", "v")
    app.enter("Traffic factor", 1.5)
    expect(dialog).to_contain_text("Speeds are from v")
    expect(dialog).to_contain_text("multiplied by 1.5")
    accept_and_search_briefly(app, "areas")
    expect(app.panel).to_contain_text("all 200 sites")
    app.press("Report", "tab")
    report = app.download("Download the report (HTML)").decode()
    assert "200 of the 4,624 areas" in report and "multiplied by 1.5" in report and "OpenStreetMap" not in report


def test_a_change_of_mind_keeps_the_traffic_factor_and_a_new_load_does_not(app):
    dialog = app.page.get_by_role("dialog")
    factor = dialog.get_by_role("spinbutton", name="Traffic factor")

    def start_a_load():
        app.press("Load")
        for slot, text in (
            ("main", "name,lon,lat\nA,0,0\nB,0.01,0\n"),
            ("roads", 'v,wkt\n1,"LINESTRING (0 0,0.01 0)"\n'),
        ):
            app.upload(slot, {"name": f"{slot}.csv", "mimeType": "text/plain", "buffer": text.encode()})
        expect(dialog).to_contain_text("Times assume free roads")
        expect(factor).to_have_value("1.00")
        app.enter("Traffic factor", 1.5)
        expect(dialog).to_contain_text("multiplied by 1.5")

    app.open("plan")
    start_a_load()
    for label, other, usual in ((LABELS["travel"], "On foot", "By car"), (LABELS["measure"], "km", "minutes")):
        app.choose(label, other)
        expect(factor).to_have_count(0)
        expect(dialog).to_contain_text("Trips are")
        expect(dialog).not_to_contain_text("multiplied")
        app.choose(label, usual)
        expect(factor).to_have_value("1.50")
        expect(dialog).to_contain_text("multiplied by 1.5")
    app.accept()
    start_a_load()
    dialog.get_by_role("button", name="Close").click()
    expect(dialog).to_have_count(0)
    start_a_load()


@pytest.fixture
def tile_server():
    asked = []
    Image.new("RGB", (256, 256), (255, 0, 255)).save(tile := io.BytesIO(), "png")

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append((self.path, self.headers["Referer"]))
            self.send_response(200)
            self.end_headers()
            self.wfile.write(tile.getvalue())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def test_street_tiles_come_only_once_they_are_switched_on(browser, server, tile_server):
    def has_tiles(picture):
        return (255, 0, 255) in {color for _, color in Image.open(io.BytesIO(picture)).convert("RGB").getcolors(10**6)}

    address, asked = tile_server
    app = App(browser, server.url, height=1100)
    app.open("?sample=swiss-towns").page.get_by_text("More options").click()
    app.choose("Street map from", "Another address")
    app.enter("Address of the tiles", address + "/{z}/{x}/{y}.png")
    app.enter("Their attribution", "A test")
    expect(app.page.get_by_text("which area you are viewing")).to_be_visible()
    assert not asked
    app.press("Show the street map")
    app.page.wait_for_function(
        "[...fairclust.base.tiles.values()].every((tile) => tile.complete) && fairclust.base.tiles.size"
    )
    app.settle()
    assert has_tiles(app.board.locator("canvas").screenshot()) and not has_tiles(app.download("PNG"))
    bern = {7: (66, 45), 8: (133, 90)}
    assert any(f"/{z}/{x}/{y}.png" in dict(asked) for z, (x, y) in bern.items()) and len(asked) < 60
    assert {referrer for _, referrer in asked} == {server.url + "/"}

    assert not re.search(
        "tile|127.0.0.1", json.dumps(json.loads(app.download("Save"))) + app.page.url.partition("?")[2]
    )
    asked.clear()
    app.page.reload()
    expect(app.panel).to_contain_text("Searched")
    app.settle()
    assert not asked and not app.errors
    assert all(
        url.removeprefix("blob:").replace("ws:", "http:").startswith((address, server.url, "data:"))
        for url in app.requests
    )
    app.page.context.close()
