import os
import shutil
from importlib import import_module
from importlib.util import find_spec

import pytest

import ddt

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    named = os.environ.get("DDT_BROWSER")
    program = shutil.which(named or "chromium")
    if not (program and find_spec("playwright")):
        (pytest.fail if named else pytest.skip)(f"this needs Playwright and {named or 'chromium'}")
    with import_module("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture
def show(browser, tmp_path):
    """Open an instance's page. No page may raise an error, log anything, or ask for anything but its own file."""
    path, events, contexts = tmp_path / "plan.html", [], []

    def open_page(instance, result=None, width=1200, height=900, **options):
        ddt.write_plan(instance, result or ddt.solve(instance), path)
        contexts.append(browser.new_context(viewport={"width": width, "height": height}, offline=True, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: events.append(str(error)))
        page.on("console", lambda message: events.append(message.text))
        page.on("request", lambda request: events.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert set(events) == {path.as_uri()}
