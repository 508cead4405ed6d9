import pytest

from tests.browser.lab import PATIENCE, chromium


@pytest.fixture(scope="module")
def browser():
    # Playwright holds an event loop open, which must be gone before nbval's kernels start.
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        context.set_default_timeout(1000 * PATIENCE)
        yield context.new_page()
