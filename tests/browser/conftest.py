import os

import pytest

from scripts.driving import App, chromium, find_chromium, serving


@pytest.fixture(scope="package")
def browser():
    if not find_chromium():
        if os.environ.get("CI"):
            pytest.fail("CI needs Chromium on PATH")
        pytest.skip("there is no Chromium on PATH")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def server(browser):
    with serving() as server:
        yield server


@pytest.fixture
def tabs(browser):
    """Opens tabs on a server, and afterwards checks that none saw an error or reached outside."""
    opened = []

    def open_tab(server, **options):
        opened.append((App(browser, server.url, **options), server.log.open()))
        opened[-1][1].read()
        return opened[-1][0]

    yield open_tab
    for app, log in opened:
        with log:
            assert "Traceback" not in log.read()
        assert app.page.get_by_test_id("stException").count() == 0
        assert app.errors == []
        own = (app.url, app.url.replace("http", "ws"), "data:", "blob:")
        assert [url for url in app.requests if not url.startswith(own)] == []
        app.page.context.close()


@pytest.fixture
def app(tabs, server):
    return tabs(server)
