"""Playwright on the system's Chromium. Tests that use these fixtures are marked `extended`."""

import shutil

import pytest

PROGRAMS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
QUIET = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    # No name but the local one resolves, so a page that leans on a CDN fails here as it would offline.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
)
PATIENCE_MS = 30_000


@pytest.fixture(scope="module")
def browser():
    # `make test` does not install Playwright.
    from playwright.sync_api import expect, sync_playwright

    program = next(filter(None, map(shutil.which, PROGRAMS)), None)
    assert program, f"browser tests need one of these on PATH: {', '.join(PROGRAMS)}"
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program, args=QUIET)
        yield chromium
        chromium.close()


@pytest.fixture
def make_page(browser):
    """Each page has storage of its own. `options` go to `new_context`. An uncaught error fails the test."""
    contexts, uncaught = [], []

    def make(**options):
        contexts.append(context := browser.new_context(**options))
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda event: uncaught.append(str(event.error)))
        return context.new_page()

    yield make
    for context in contexts:
        context.close()
    assert not uncaught


@pytest.fixture
def page(make_page):
    return make_page()


@pytest.fixture
def expect(browser):
    """Playwright's assertions, so that a test module need not import it."""
    from playwright.sync_api import expect

    return expect
