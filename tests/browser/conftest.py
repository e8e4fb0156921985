"""A real server and a real Chromium. A console error or a request to another host fails the test."""

import shutil
import threading
from contextlib import suppress
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import Error, expect, sync_playwright
from werkzeug.serving import make_server

from tea_db.app import create_app
from tests.support import lacking

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        found = shutil.which("chromium") or shutil.which("chromium-browser")
        path = found or playwright.chromium.executable_path
        if not Path(path).exists():
            lacking("Chromium is not installed")
        chromium = playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])
        yield chromium
        chromium.close()


@pytest.fixture
def app(starter):
    return create_app(starter, accounts=False)


@pytest.fixture
def site(app):
    """The address of a running service."""
    server = make_server("127.0.0.1", 0, app, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.port}"
    server.shutdown()


@pytest.fixture
def page(browser, site):
    context = browser.new_context(base_url=site, viewport={"width": 1280, "height": 900})
    context.set_default_timeout(30_000)
    page, faults = context.new_page(), []

    def stop(route):
        faults.append(f"A request left the host: {route.request.url}")
        with suppress(Error):
            route.abort()

    def heard(message):
        # Chromium also logs the status of a page that rightly refuses its input.
        if message.type == "error" and not any(
            f"status of {code}" in message.text for code in (401, 409, 422)
        ):
            faults.append(message.text)

    context.route(lambda url: not url.startswith((site, "data:", "blob:")), stop)
    page.on("console", heard)
    page.on("pageerror", lambda error: faults.append(str(error)))
    yield page
    context.close()
    assert faults == []


@pytest.fixture
def accessible(page):
    """accessible() fails if axe-core finds a serious issue, or the page scrolls sideways."""

    def check():
        expect(page.locator("[data-chart]")).to_have_count(0)
        found = Axe().run(page).response["violations"]
        serious = [v for v in found if v["impact"] in ("serious", "critical")]
        assert [(v["id"], v["nodes"][0]["html"][:200]) for v in serious] == [], page.url
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url

    return check
