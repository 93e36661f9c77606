"""Chromium against a live server. Every page that a test looks at with `inspect` must pass axe."""

import os
import shutil
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.conftest import PASSWORD

PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
"""The first is Chromium without its windows, which takes a third less time."""
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 390, "height": 844}

expect.set_options(timeout=60_000)


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="module")
def browser():
    names = (os.environ.get("QMK1_CHROMIUM"), *PROGRAMS)
    program = next(filter(None, (shutil.which(name) for name in names if name)), None)
    assert program, "Chromium was not found; scripts/test installs it, or set QMK1_CHROMIUM."
    with pytest.MonkeyPatch.context() as patch:
        # Playwright keeps an event loop running, which Django takes for asynchronous code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
            yield browser
            browser.close()


@pytest.fixture
def page_of(browser, live_server, transactional_db, settings):
    """`page_of(user)` is a page that has logged in; `page_of(None)` has not.

    A script error or a breach of the content security policy fails the test.
    """
    settings.SITE_URL = live_server.url
    contexts, errors = [], []

    def open_page(user):
        context = browser.new_context(base_url=live_server.url, viewport=DESKTOP)
        context.set_default_timeout(90_000)
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda m: "Security Policy" in m.text and errors.append(m.text))
        if user:
            page.goto("/login/")
            page.get_by_label("E-mail address").fill(user.email)
            page.get_by_label("Password").fill(PASSWORD)
            page.get_by_role("button", name="Log in").click()
            page.get_by_role("button", name="Log out").wait_for()
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def inspect():
    """`inspect(page, name)` runs axe, and checks that the page fits a phone.

    With QMK1_SCREENSHOTS set to a folder, it also leaves a picture at each width there.
    """
    axe = Axe()

    def check(page, name):
        for label, size in (("phone", PHONE), ("desktop", DESKTOP)):
            page.set_viewport_size(size)
            if folder := os.environ.get("QMK1_SCREENSHOTS"):
                page.screenshot(
                    path=f"{folder}/{name}-{label}.png", full_page=True, caret="initial"
                )
            width = page.evaluate("document.documentElement.scrollWidth")
            assert width <= size["width"], f"{name} is wider than a {label}"
        tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
        # Until a form's end is in view, its bar of buttons floats over some field or other.
        top = page.evaluate("scrollY")
        page.evaluate("document.querySelector('.saving') && scrollTo(0, 1e6)")
        options = {"runOnly": tags, "preload": False, "resultTypes": ["violations"]}
        results = axe.run(page, options=options)
        page.evaluate("(top) => scrollTo(0, top)", top)
        assert results.violations_count == 0, f"{name}\n{results.generate_report()}"

    return check
