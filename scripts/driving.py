"""Start the app and drive it in Chromium: for the browser tests, the benchmarks and the README's picture."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, BrowserContext, Error, Locator, expect, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
Point = Sequence[float]
TIMEOUT = 60_000  # milliseconds
# Streamlit waits a moment before it sends a change, and may run a page twice, so idle has to last.
_HAS_SETTLED = """() => {
  const running = !document.querySelector('[data-testid="stApp"][data-test-script-state="notRunning"]');
  const pending = Object.values(window.fairclust?.boards ?? {}).some((board) => board.pending.length);
  if (running || pending || window.unanswered || !window.busyAt) window.busyAt = performance.now();
  return performance.now() - window.busyAt > 170;
}"""
_WATCH_SOCKET = """{
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (message) {
    window.unanswered = true;
    this.addEventListener("message", () => (window.unanswered = false), { once: true });
    send.call(this, message);
  };
}"""
# With no graphics card, Streamlit's spinner alone takes half a core for as long as the server works.
_HOLD_STILL = """{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync("*, ::before, ::after { animation-duration: 0s !important; transition-duration: 0s !important; }");
  document.adoptedStyleSheets.push(sheet);
}"""
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
    "--no-first-run",
]


def find_chromium() -> str | None:
    """The headless shell first: with no window to draw, it opens a page in half the time."""
    names = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(flags: Sequence[str] = ()) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=[*_QUIET, *flags])
        yield browser
        browser.close()


@dataclass
class Server:
    url: str
    log: Path


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(command: Sequence[str] = (), cwd: Path = ROOT, port: int = 0) -> Iterator[Server]:
    """A fresh server on loopback. `command` has {port} for its port; by default it is `streamlit run app.py`."""
    port = port or free_port()
    command = command or [
        sys.executable,
        "-m",
        "streamlit",
        "run",
        "app.py",
        "--server.port={port}",
        "--server.headless=true",
    ]
    environment = {
        name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    }
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder) / "server.log").open("wb") as output:
        process = subprocess.Popen(
            [part.format(port=port) for part in command], cwd=cwd, env=environment, stdout=output, stderr=output
        )
        try:
            deadline = time.monotonic() + 90
            while not _listening(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"The server did not start:\n{log.read_text()}")
                time.sleep(0.1)
            yield Server(f"http://127.0.0.1:{port}", log)
        finally:
            process.kill()
            process.wait()


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class App:
    """One browser tab on the app. Places are in the picture's plane."""

    def __init__(
        self, browser: Browser | BrowserContext, url: str, width: int = 1280, height: int = 720, **options: Any
    ) -> None:
        """Tabs of one context share their storage."""
        if isinstance(browser, Browser):
            browser = browser.new_context(
                viewport={"width": width, "height": height}, reduced_motion="reduce", **options
            )
        self.url = url
        self.page = browser.new_page()
        self.page.add_init_script(_WATCH_SOCKET + _HOLD_STILL)
        self.page.set_default_timeout(TIMEOUT)
        expect.set_options(timeout=TIMEOUT)
        self.requests: list[str] = []
        self.errors: list[str] = []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("websocket", lambda connection: self.requests.append(connection.url))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))

    def open(self, path: str = "") -> "App":
        self.page.goto(f"{self.url}/{path}")
        self.board.or_(self.page.get_by_test_id("stException")).first.wait_for()
        self.settle()
        return self

    @property
    def board(self) -> Locator:
        return self.page.locator(".board[data-pending]").first

    @property
    def verdict(self) -> Locator:
        return self.board.locator(".verdict")

    @property
    def panel(self) -> Locator:
        """The verdict with all that stands by it, its details too."""
        return self.board.locator(".panel")

    def settle(self) -> None:
        """Wait until the server has answered everything."""
        self.page.evaluate("window.busyAt = performance.now()")
        self.page.wait_for_function(_HAS_SETTLED, polling=20)

    def press(self, name: str, role: Any = "button") -> None:
        self.page.get_by_role(role, name=name, exact=True).first.click()
        self.settle()

    def until(self, attempt: Callable[[], None]) -> None:
        """Repeat a step that Streamlit drops if the page is still scrolling, unfolding or loading a widget."""
        for _ in range(10):
            with suppress(AssertionError, Error):
                return attempt()
        return attempt()

    def choose(self, label: str, option: str) -> None:
        box = self.page.get_by_role("combobox", name=label).first

        def attempt() -> None:
            box.click()
            box.fill(option[:20])
            self.page.get_by_role("option", name=option).first.click(timeout=3000)

        self.until(attempt)
        self.settle()

    def select_cell(self, grid: Locator, x: float, row: int) -> None:
        """In an editable table, which is a canvas. Leaves the keyboard on that cell."""

        def attempt() -> None:
            grid.click(position={"x": x, "y": 53 + 35 * row})
            expect(grid.locator(f'[data-testid$="-{row}"][aria-selected="true"]')).to_have_count(1, timeout=3000)

        self.until(attempt)

    def enter(self, label: str, value: object) -> None:
        field = self.page.get_by_role("spinbutton", name=label).or_(self.page.get_by_role("textbox", name=label)).first
        field.fill(str(value))
        field.press("Enter")
        self.settle()

    def upload(self, slot: str, file: Any) -> None:
        with self.page.expect_response("**/_stcore/upload_file/**"):
            self.page.locator(f".st-key-load-{slot} input[type=file]").set_input_files(file)
        self.settle()

    def accept(self, *, waits: bool = True) -> None:
        self.page.locator(".st-key-load-accept button").click()
        expect(self.page.get_by_role("dialog")).to_have_count(0)
        if waits:
            self.settle()

    def download(self, name: str) -> bytes:
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=name, exact=True).first.click()
        return started.value.path().read_bytes()

    def pixel(self, place: Point, lift: float = 0) -> tuple[float, float]:
        self.board.locator("canvas").scroll_into_view_if_needed()
        x, y = self.board.evaluate(
            """({board}, [x, y, lift]) => {
                const box = board.canvas.getBoundingClientRect();
                const { viewport, data } = board;
                return [box.left + viewport.x(x) * data.zoom, box.top + (viewport.y(y) - lift) * data.zoom];
            }""",
            [float(value) for value in (*place, lift)],
        )
        return x, y

    def marks(self, grab: str) -> list[tuple[float, float]]:
        """The pixels of the centers, agents, vertices or sites that are drawn."""
        found = self.board.evaluate(
            "({board}, grab) => board.scene.layers.filter((l) => l.grab === grab).map((l) => [[...l.places], l.lift])",
            grab,
        )
        return [self.pixel(places[at : at + 2], lift) for places, lift in found for at in range(0, len(places), 2)]

    def click(self, *places: Point, gap: int = 0) -> None:
        for pixel in [self.pixel(place) for place in places]:
            self.page.mouse.click(*pixel)
            self.page.wait_for_timeout(gap)
        self.settle()

    def click_point(self, point: Locator) -> None:
        """A point of a chart, which Plotly only takes a click on once it is hovered."""
        point.scroll_into_view_if_needed()
        box = point.bounding_box()
        assert box
        middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(*middle, steps=3)
        self.page.locator(".hovertext").wait_for()
        self.page.wait_for_timeout(500)
        self.page.mouse.click(*middle, delay=80)
        self.settle()

    def drag(self, start: Point, end: Point) -> None:
        """Between two pixels."""
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(end[0], end[1], steps=6)
        self.page.mouse.up()
        self.settle()
