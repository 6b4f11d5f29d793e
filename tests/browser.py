"""A page in headless Chromium, with no network."""

import contextlib
import shutil

from playwright.sync_api import sync_playwright

_QUIET = ("background-networking", "component-update", "sync", "quic")


@contextlib.contextmanager
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "these tests need Chromium on the PATH: sudo apt install chromium"
    flags = ["--enable-unsafe-swiftshader", *(f"--disable-{name}" for name in _QUIET)]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=flags)


@contextlib.contextmanager
def opened(path, may_load=None):
    """It fails on a console error, and on any request but for the page or the folder `may_load`."""
    allowed = ("data:", "blob:", *([may_load.resolve().as_uri()] if may_load else []))
    faults = []
    with chromium() as browser:
        page = browser.new_context(offline=True, viewport={"width": 1100, "height": 900}).new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.set_default_timeout(120_000)  # a busy machine draws the bulb slowly
        page.goto(path.resolve().as_uri())
        page.on("request", lambda r: r.url.startswith(allowed) or faults.append(r.url))
        yield page
        browser.close()
    assert faults == []


def drag(page, selector, start, end):
    """From one place in the element to another, each as shares of its width and height."""
    element = page.locator(selector).first
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    first, last = (
        (box["x"] + x * box["width"], box["y"] + y * box["height"]) for x, y in (start, end)
    )
    page.mouse.move(*first)
    page.mouse.down()
    page.mouse.move(*last, steps=4)
    page.mouse.up()
