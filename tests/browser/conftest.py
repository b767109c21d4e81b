import os
from contextlib import ExitStack, contextmanager

import pytest

from scripts.driving import App, chromium, find_chromium, serving

# No page here lives long enough to repay V8's optimising compilers, or its care for memory.
V8_FLAGS = "--no-turbofan --no-maglev --always-sparkplug --no-flush-bytecode --min-semi-space-size=64"


@pytest.fixture(scope="package")
def browser():
    if not find_chromium():
        if os.environ.get("CI"):
            pytest.fail("CI needs Chromium on PATH")
        pytest.skip("there is no Chromium on PATH")
    with chromium([f"--js-flags={V8_FLAGS}"]) as browser:
        yield browser


@pytest.fixture(scope="package")
def server(browser):
    with serving() as server:
        yield server


@contextmanager
def watched(app, server):
    """Afterwards, checks that the tab saw no error and reached nowhere else."""
    with server.log.open() as log:
        log.read()
        app.requests.clear()
        app.errors.clear()
        yield app
        assert "Traceback" not in log.read()
    assert app.page.get_by_test_id("stException").count() == 0
    assert app.errors == []
    own = (app.url, app.url.replace("http", "ws"), "data:", "blob:")
    assert [url for url in app.requests if not url.startswith(own)] == []


@pytest.fixture
def tabs(browser):
    """Opens tabs, each in a browser of its own unless it is `beside` another."""
    with ExitStack() as opened:

        def open_tab(server, beside=None, **options):
            app = App(beside.page.context if beside else browser, server.url, **options)
            opened.callback(app.page.close if beside else app.page.context.close)
            return opened.enter_context(watched(app, server))

        yield open_tab


@pytest.fixture(scope="package")
def warm_tab(browser, server):
    """Compiling scripts takes half of a first visit, so most tests share a tab. Each visit is a new session."""
    return App(browser, server.url)


@pytest.fixture
def app(warm_tab, server):
    """The shared tab, with nothing left of its last test."""
    page = warm_tab.page
    page.set_viewport_size({"width": 1280, "height": 720})
    page.emulate_media(color_scheme="light")
    devtools = page.context.new_cdp_session(page)
    devtools.send("Storage.clearDataForOrigin", {"origin": server.url, "storageTypes": "indexeddb,local_storage"})
    devtools.send("Page.resetNavigationHistory")
    devtools.detach()
    with watched(warm_tab, server):
        yield warm_tab
