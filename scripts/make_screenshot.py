"""Write the README's picture. Run as `python -m scripts.make_screenshot`."""

from scripts.driving import ROOT, App, chromium, serving

if __name__ == "__main__":
    with serving() as server, chromium() as browser:
        App(browser, server.url, height=690).open().page.screenshot(path=ROOT / "docs" / "screenshot.png")
