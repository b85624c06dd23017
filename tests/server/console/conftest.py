import shutil

import pytest

QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
PATIENCE_MS = 20_000


# Not for the whole session: while Playwright is up, its event loop keeps async tests from running.
@pytest.fixture(scope="package")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("the console's tests need chromium on PATH")
    playwright.expect.set_options(timeout=PATIENCE_MS)
    with playwright.sync_playwright() as driver:
        launched = driver.chromium.launch(executable_path=chromium, args=QUIET)
        yield launched
        launched.close()


@pytest.fixture
def open_console(browser, start_exchange):
    """Shows an exchange's console. A script error or a breach of its policy fails the test."""
    page, complaints = browser.new_page(viewport={"width": 1360, "height": 720}), []
    page.set_default_timeout(PATIENCE_MS)
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("console", lambda said: said.type == "error" and complaints.append(said.text))

    def show(exchange, address=""):
        page.goto(f"http://127.0.0.1:{exchange.ports['control']}/#{address}")
        return page

    yield show
    page.close()
    assert [text for text in complaints if not text.startswith("Failed to load resource")] == []
