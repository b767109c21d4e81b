"""The app in Chromium: how soon a verdict follows a drag, and a class on one server."""

import json
import sys
from statistics import median

import numpy as np
from playwright.sync_api import Browser

from benchmarks.common import Rows, against, cloud, plane, public, seconds, timed
from fairclust.files.saving import to_json
from scripts.driving import App, chromium, find_chromium, serving

TRIPS = 21
CLASS = 20

# Resolves with the milliseconds from the pointer's release to the frame that shows the server's answer.
_STOPWATCH = """(board) => {
  window.trip = new Promise((resolve) => {
    let start;
    board.addEventListener("pointerup", () => (start = performance.now()), { once: true, capture: true });
    const watcher = new MutationObserver(() => {
      if (board.dataset.pending !== "0" || !start) return;
      watcher.disconnect();
      requestAnimationFrame(() => resolve(performance.now() - start));
    });
    watcher.observe(board, { attributeFilter: ["data-pending"] });
  });
}"""


def _trip(app: App, start: tuple[float, float], end: tuple[float, float]) -> float:
    app.board.evaluate(_STOPWATCH)
    mouse = app.page.mouse
    mouse.move(*start)
    mouse.down()
    mouse.move(*end, steps=3)
    app.page.wait_for_timeout(100)
    mouse.up()
    milliseconds = app.page.evaluate("window.trip")
    app.settle()
    return milliseconds / 1000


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
            app, empty = _with_points(browser, server.url, points), App(browser, bare.url).open()
            box = empty.board.bounding_box()
            assert box
            spot = box["x"] + 50, box["y"] + 50
            ours, baseline = [], []
            for turn in range(TRIPS):
                x, y = app.marks("center")[turn % 10]
                ours.append(_trip(app, (x, y), (x + 9, y - 7)))
                baseline.append(_trip(empty, spot, spot))
            yield {
                "Instance": name + (f" (≤ {target:g}×)" if target < np.inf else ""),
                "Release to verdict": seconds(median(ours)),
                "Empty component": seconds(median(baseline)),
                "Ratio": against(median(ours) / median(baseline), most=target),
            }
            for tab in (app, empty):
                tab.page.context.close()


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
