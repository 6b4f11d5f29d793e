"""The manual: its examples work, and its site opens with no network."""

import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest
import typer
import yaml
from browser import opened
from manual import PAGES, ROOT, examples, script
from neuroml_support import tool

import olfbulb
from olfbulb import checks
from olfbulb.cli import app
from olfbulb.config import resolve

TUTORIAL = ROOT / "docs" / "tutorial.md"
NUMBER = re.compile(r"\d+\.\d+")


def name_of(page):
    return str(page.relative_to(ROOT).with_suffix(""))


def follow(page, as_written=True):
    """What a reader of the page sees printed."""
    shutil.copytree(ROOT / "docs" / "how-to", ".", dirs_exist_ok=True)
    Path("reader.py").write_text(script(page, as_written), encoding="utf-8")
    return tool(sys.executable, "reader.py", cwd=".")


def test_the_tutorial_gives_what_it_says():
    printed = follow(TUTORIAL)
    shown = [each.code for each in examples(TUTORIAL) if each.language == "text"]
    lines = [line for text in shown for line in text.splitlines() if NUMBER.search(line)]
    assert len(lines) == 3
    for line in lines:
        words = r" +\+?".join(map(re.escape, NUMBER.sub("@", line.replace("+", "")).split()))
        found = re.search(words.replace("@", r"([\d.e-]+)"), printed)
        assert found, line
        # Another processor rounds differently, which can move the column's edge by a synapse.
        stated = [float(each) for each in NUMBER.findall(line)]
        assert [float(each) for each in found.groups()] == pytest.approx(stated, abs=0.05)
    shares = [int(each) for each in re.findall(r"(\d+)% of the spikes", printed)]
    assert shares == pytest.approx([30, 82], abs=3)
    assert Path("brief.png").exists()


@pytest.mark.slow
@pytest.mark.usefixtures("_one_core")
@pytest.mark.parametrize("page", [p for p in PAGES if script(p) and p != TUTORIAL], ids=name_of)
def test_a_pages_examples_run(page, pytestconfig):
    assert "Traceback" not in follow(page, pytestconfig.getoption("as_written"))


def assert_is_a_command(words):
    """Its sub-command and its flags exist."""
    command = typer.main.get_command(app)
    while hasattr(command, "commands"):
        command = command.commands[words.pop(0)]
    flags = {flag for parameter in command.params for flag in parameter.opts}
    assert {word for word in words if word.startswith("--")} - flags == set()


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=name_of)
def test_a_pages_examples_can_be_read(page):
    for each in examples(page):
        if each.language == "python":
            compile(each.code, page, "exec")
        elif each.language == "sh":
            for line in each.code.replace("\\\n", "").splitlines():
                if line.startswith("olfbulb "):
                    assert_is_a_command(shlex.split(line, comments=True)[1:])
        elif each.language == "yaml":
            keys = yaml.safe_load(each.code)
            if "extends" in keys and not re.search(r"\.nml|mine\.yaml", each.code):  # made by a run
                Path("example.yaml").write_text(each.code, encoding="utf-8")
                assert resolve("example.yaml").popParams


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The build is strict, so a link to a missing page, file or heading fails it."""
    folder = tmp_path_factory.mktemp("site")
    printed = tool("mkdocs", "build", "--site-dir", folder, cwd=ROOT)
    assert "warning" not in printed.lower()
    return folder


def test_the_site_refers_only_to_files_that_it_has(site):
    pages = [page for page in site.rglob("*.html") if page.name != "404.html"]
    assert len(pages) > len(PAGES)
    for page in pages:
        text = page.read_text(encoding="utf-8")
        assert not re.search(r'<(script|img|link)\b[^>]*(src|href)="(https?:)?//', text), page
        for link in re.findall(r'<\w[^>]* (?:src|href)="(?!\w+:)([^"#]+)', text):
            assert (page.parent / link).is_file(), (page, link)


def test_the_api_page_has_every_public_name(site):
    text = (site / "api.html").read_text(encoding="utf-8")
    modules = (olfbulb, olfbulb.analysis, olfbulb.figures, checks)
    names = [f"{module.__name__}.{name}" for module in modules for name in module.__all__]
    assert [name for name in names if f'id="{name}"' not in text] == []


def test_the_site_opens_from_disk_with_its_figures(site):
    with opened(site / "index.html", may_load=site) as page:
        page.set_viewport_size({"width": 1400, "height": 900})
        page.get_by_role("link", name="All how-tos").first.click()
        page.wait_for_load_state()
        assert page.evaluate("[...document.images].filter(each => each.naturalWidth).length") == 6
        page.get_by_role("link", name="Which claims hold?").first.click()
        page.get_by_role("link", name="Open this report with its figures").click()
        page.locator("#figures svg").first.wait_for()


def test_the_site_is_searched_from_disk(site):
    with opened(site / "index.html", may_load=site) as page:
        page.set_viewport_size({"width": 1400, "height": 900})
        page.get_by_placeholder("Search docs").fill("Neurolucida <b>")
        page.keyboard.press("Enter")
        page.locator('article a[href^="morphologies.html"]').first.wait_for()
