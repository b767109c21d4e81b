"""The app in Chromium: how soon a verdict follows a drag, and a class on one server."""

import json
import sys
from collections.abc import Callable
from functools import partial
from itertools import takewhile
from statistics import median

import numpy as np
from playwright.sync_api import Browser

from benchmarks.common import Rows, against, cloud, plane, public, seconds, timed
from fairclust.files.saving import to_json
from scripts.driving import App, chromium, find_chromium, serving

TRIPS = 21
CLASS = 20

# Resolves with the milliseconds from a pointer event to the frame that shows the server's answer to it.
_STOPWATCH = """(board, type) => {
  window.trip = new Promise((resolve) => {
    let start, wasBusy;
    const verdict = board.querySelector(".verdict");
    board.addEventListener(type, () => (start = performance.now()), { once: true, capture: true });
    const watcher = new MutationObserver(() => {
      if (!start) return;
      if (verdict.ariaBusy === "true") wasBusy = true;
      else if (wasBusy) {
        watcher.disconnect();
        requestAnimationFrame(() => resolve(performance.now() - start));
      }
    });
    watcher.observe(verdict, { attributeFilter: ["aria-busy"] });
    setTimeout(() => resolve(Infinity), 5000); // a verdict that is too slow to follow a drag
  });
}"""


def _trip(app: App, event: str, act: Callable[[], object]) -> float:
    app.board.evaluate(_STOPWATCH, event)
    act()
    return app.page.evaluate("window.trip") / 1000


def _drag(app: App, x: float, y: float) -> tuple[float, float]:
    """The seconds to the verdict after a move in mid-drag, and after the release."""
    mouse = app.page.mouse
    mouse.move(x, y)
    mouse.down()
    _trip(app, "pointermove", partial(mouse.move, x + 6, y - 4))
    during = _trip(app, "pointermove", partial(mouse.move, x + 12, y - 9))
    # Released where it was last seen, its verdict would be on screen already.
    release = {"type": "mouseReleased", "x": x + 18, "y": y - 13, "button": "left", "clickCount": 1}
    devtools = app.page.context.new_cdp_session(app.page)
    released = _trip(app, "pointerup", partial(devtools.send, "Input.dispatchMouseEvent", release))
    mouse.up()
    app.settle()
    return during, released


def _with_points(browser: Browser, url: str, points: np.ndarray) -> App:
    app = App(browser, url).open()
    app.press("Load")
    text = to_json(plane(points, sites=None))
    app.upload("main", {"name": "points.json", "mimeType": "application/json", "buffer": text.encode()})
    app.accept()
    return app


def drags() -> Rows:
    """With the app's usual settings: coalitions may go anywhere in the plane."""
    if not find_chromium():
        return
    cases = [("200 agents", cloud("clustered", 200), 2.0), ("100,000 agents", cloud("clustered", 100_000), np.inf)]
    cases[1:1] = [(name, points, 4.0) for name, points in public().items() if name == "Joensuu"]
    command = [sys.executable, "-m", "streamlit", "run", "benchmarks/empty_component.py", "--server.port={port}"]
    with chromium() as browser, serving() as server, serving([*command, "--server.headless=true"]) as bare:
        for name, points, target in cases:
            app = _with_points(browser, server.url, points)
            empty = App(browser, bare.url).open()
            box = empty.board.bounding_box()
            assert box
            click = partial(empty.page.mouse.click, box["x"] + 50, box["y"] + 50)
            trips = []
            for turn in range(TRIPS):
                trips.append((*_drag(app, *app.marks("center")[turn % 10]), _trip(empty, "pointerup", click)))
                empty.settle()
            during, released, baseline = map(median, zip(*trips, strict=True))
            yield {
                "Instance": name + (f" (≤ {target:g}×)" if target < np.inf else ""),
                "Empty component": seconds(baseline),
                "In mid-drag": f"{seconds(during)}, {against(during / baseline, most=target)}",
                "On release": f"{seconds(released)}, {against(released / baseline, most=target)}",
            }
            for tab in (app, empty):
                tab.page.context.close()


def beside_a_search() -> Rows:
    """One tab drags a center among 200 agents: alone, and then while another tab runs `fairest`."""
    if not find_chromium():
        return
    with chromium() as browser, serving() as server:
        app, other = (_with_points(browser, server.url, cloud("clustered", n)) for n in (200, 20_000))
        other.page.get_by_text("More options").click()
        other.choose("Algorithm", "Least total distance")
        other.enter("Time limit", 120)

        def medians(goes_on: Callable[[], bool]) -> np.ndarray:
            trips = (_drag(app, *app.marks("center")[turn % 10]) for turn in range(TRIPS))
            if len(kept := list(takewhile(lambda _: goes_on(), trips))) < TRIPS / 3:
                raise AssertionError("The search ended too soon.")
            return np.median(kept, axis=0)

        alone = medians(lambda: True)
        other.page.get_by_role("combobox", name="Algorithm").click()
        other.page.get_by_role("option", name="Fairest").click()
        (progress := other.page.get_by_test_id("stProgress")).get_by_text("Best so far").wait_for()
        beside = medians(progress.is_visible)
        for moment, quiet, busy in zip(("In mid-drag", "On release"), alone, beside, strict=True):
            yield {
                "Verdict": moment,
                "Alone": seconds(quiet),
                "Beside a search": seconds(busy),
                "Ratio (≤ 2×)": against(busy / quiet, most=2),
            }


def classroom() -> Rows:
    """Every tab draws a person of its own at the same moment, and must then hold exactly that drawing."""
    if not find_chromium():
        return
    with chromium() as browser, serving() as server:
        tabs = [App(browser, server.url).open("?sample=transfers") for _ in range(CLASS)]
        pixels = [tab.pixel((8 + 0.6 * seat, 0.6)) for seat, tab in enumerate(tabs)]

        def draw() -> None:
            for tab, pixel in zip(tabs, pixels, strict=True):
                tab.page.mouse.click(*pixel)
            for tab in tabs:
                tab.page.locator('.board[data-pending="0"]').wait_for()

        time, _ = timed(draw)
        drawn = [json.loads(tab.download("Save"))["agents"][6:] for tab in tabs]
        right = sum(len(own) == 1 and abs(own[0] - 8 - 0.6 * seat) < 0.1 for seat, own in enumerate(drawn))
        yield {
            "Sessions": str(CLASS),
            "With their own drawing alone": str(right),
            "Errors": str(sum(len(tab.errors) for tab in tabs) + server.log.read_text().count("Traceback")),
            "All answered in": seconds(time),
        }
