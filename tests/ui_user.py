"""NetPyNE-UI 1.1.0, served on this machine alone, and a user at it in Chromium."""

import contextlib
import io
import os
import re
import socket
import subprocess
from urllib.parse import urlsplit

from browser import chromium
from PIL import Image
from playwright.sync_api import expect
from support import wait_for

PATIENCE_MS = 240_000  # compiling and simulating, on a busy machine
# Without a graphics card, spinners and the 3D view are slow to draw. So draw them seldom.
CALM = """if (window == top) {
    window.requestAnimationFrame = draw => setTimeout(
        () => draw(performance.now()), draw.name == "bound animate" ? 5000 : 20)
    window.cancelAnimationFrame = clearTimeout
    addEventListener("load", () => document.head.appendChild(document.createElement("style"))
        .append("* {animation: none !important}"))
}"""
QUIET = """() => {
    if (IPython.notebook.kernel_busy) window.quietSince = Date.now()
    return Date.now() - window.quietSince > 1500
}"""
# The lines or points of a Bokeh figure, by their names in its legend.
DRAWN = """() => Object.fromEntries(
    [...Bokeh.documents[0]._all_models.values()].filter(each => each.type == "LegendItem").map(
        ({label, renderers: [{data_source: {data}}]}) =>
            [label.value.trim(), [Array.from(data.x), Array.from(data.y)]]))"""


@contextlib.contextmanager
def served(build):
    """Yield the address of a UI of its own. What it prints goes to ui.log."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    environment = os.environ | {"NEURON_MODULE_OPTIONS": "-nogui"}
    environment.pop("PYTHONPATH", None)
    with open("ui.log", "w") as log, open("ui.log") as printed:
        server = subprocess.Popen(
            [build / "start", str(port)], stdout=log, stderr=log, env=environment
        )
        try:
            wait_for(lambda: f"127.0.0.1:{port}" in printed.read(), server)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()  # it ends its kernels, and may then hang on a thread
            with contextlib.suppress(subprocess.TimeoutExpired):
                server.wait(15)
            server.kill()
            server.wait()


@contextlib.contextmanager
def user_at(build):
    """Yield a `User`. Bokeh comes from the UI's own environment, and nothing from the web."""
    (bokeh,) = build.glob("env/lib/python3.7/site-packages/bokeh/server/static/js")

    def answer(route):
        url = urlsplit(route.request.url)
        if url.hostname == "cdn.bokeh.org":
            file = bokeh / url.path.rpartition("/")[2].replace("-2.3.1", "")
            route.fulfill(path=file, headers={"Access-Control-Allow-Origin": "*"})
        else:
            route.abort()

    with served(build) as address, chromium() as browser:
        page = browser.new_page(viewport={"width": 1400, "height": 860})
        page.route(lambda url: not url.startswith(f"{address}/"), answer)
        page.set_default_timeout(PATIENCE_MS)
        page.add_init_script(CALM)
        user = User(page)
        user.visit(f"{address}/geppetto")
        yield user


class User:
    """Finds each control by the words on it, and notes those in `words`."""

    def __init__(self, page):
        self.page, self.words = page, []
        page.on("dialog", lambda question: question.accept())  # whether to leave the page

    def visit(self, address):
        self.page.goto(address)
        self.page.wait_for_function("window.pythonConsoleLoaded", polling=100)
        self.wait()

    def wait(self):
        """Wait until Python has long been idle: a field is sent a second after its last key."""
        self.page.evaluate("window.quietSince = Date.now()")
        self.page.wait_for_function(QUIET, polling=100)

    def _named(self, words):
        self.words.append(words)
        return re.compile(rf"^\s*{re.escape(words)}[.:]*\s*$", re.IGNORECASE)

    def _text(self, words):
        return self.page.get_by_text(self._named(words)).locator("visible=true").last

    def click(self, words):
        self._text(words).click()
        self.wait()

    def choose(self, menu, *path):
        self._text(menu).click()
        for words in path[:-1]:
            self._text(words).hover()
        self.click(path[-1])

    def pick(self, name):
        """Click a cell type, a section or a rule."""
        self.page.locator(f'button[id="{name}"]:visible').click()
        self.wait()

    def show_sections(self):
        self.words.append("Section")  # it stands under the button
        self.pick("newSectionButton")

    def field(self, label):
        own = self.page.locator("label").filter(has_text=self._named(label))
        return self.page.locator(".MuiFormControl-root", has=own).locator("input:visible").last

    def change(self, label, old, new):
        field = self.field(label)
        expect(field).to_have_value(str(old))
        field.fill(str(new))
        self.wait()

    def plot(self, name):
        """Open a plot from the left bar, and return its times and values by their legend."""
        self.words.append(name)
        self.page.locator(f'[title="{name}"]').click()
        self.page.mouse.move(700, 20)  # off the icon, whose tip would stay
        self.wait()
        frame = self.page.locator("iframe[name=plotViewer]:visible").element_handle()
        frame.content_frame().wait_for_function("window.Bokeh?.documents?.[0]?.is_idle")
        return frame.content_frame().evaluate(DRAWN)

    def run_in_python(self, line):
        """Run a line in the kernel of the UI's Python tab."""
        self.page.evaluate("line => IPython.notebook.kernel.execute(line)", line)
        self.wait()

    def tab(self, name):
        return self.page.locator(".flexlayout__tab_button", has_text=name)

    def close(self, *tabs):
        for name in tabs:
            self.tab(name).locator(".flexlayout__tab_button_trailing").click()

    def photograph(self, file):
        self.page.wait_for_timeout(5000)  # for the 3D view's next frame
        picture = Image.open(io.BytesIO(self.page.screenshot())).convert("RGB")
        picture.quantize(64, Image.Quantize.FASTOCTREE).save(file, optimize=True)
