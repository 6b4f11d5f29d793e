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
from playwright.sync_api import expect

import olfbulb
from olfbulb import checks
from olfbulb.checks.validation import recorded
from olfbulb.cli import app
from olfbulb.config import resolve

TUTORIAL = ROOT / "docs" / "tutorial.md"
LAPTOP = {"width": 1280, "height": 800}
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
        if each.language == "text" and each.file_name:
            Path(each.file_name).write_text(each.code, encoding="utf-8")
        elif each.language == "python":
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


@pytest.fixture(scope="module")
def tab(site):
    """One browser for the tests below, as each start costs seconds."""
    with opened(site / "index.html", may_load=site) as page:
        page.set_viewport_size(LAPTOP)
        yield page


@pytest.fixture
def visit(site, tab):
    """A function that loads a page of the site afresh, and returns it."""

    def load(name):
        tab.goto("about:blank")
        tab.goto(f"{site.as_uri()}/{name}")
        return tab

    return load


def test_the_site_opens_from_disk_with_its_figures(visit):
    page = visit("index.html")
    page.get_by_role("link", name="All how-tos").first.click()
    page.wait_for_load_state()
    shown = page.evaluate("[...document.images].filter(each => each.naturalWidth).length")
    assert shown == len(list(ROOT.glob("docs/how-to/*.md"))) - 1  # one for each but the list itself
    page.get_by_role("link", name="Which claims hold?").first.click()
    page.get_by_role("link", name="Open this report with its figures").click()
    page.locator("#figures svg").first.wait_for()


@pytest.mark.parametrize("name", ["index.html", "contributing.html", "api.html#olfbulb.validate"])
def test_the_search_box_is_in_sight(visit, name):
    page = visit(name)
    expect(page.locator(".wy-menu a.current").last).to_be_in_viewport()
    expect(page.get_by_placeholder("Search docs")).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("olfbulb.sweep", "api.html#olfbulb.sweep"),
        ("olfbulb.run", "api.html#olfbulb.run"),
        ("own data", "how-to/own-data.html"),
        ("Neurolucida <b>", "morphologies.html"),
        ("yu2013.background", "validation/claims/yu2013.html#yu2013background"),
    ],
)
def test_a_search_from_disk_finds_the_page_first(visit, query, first):
    page = visit("tutorial.html")
    page.get_by_placeholder("Search docs").fill(query)
    page.keyboard.press("Enter")
    assert page.locator("article a").first.get_attribute("href").startswith(first)


def test_a_how_tos_file_is_downloaded_as_it_is(visit):
    page = visit("how-to/own-data.html")
    page.get_by_role("link", name="own-data.yaml").click()
    with page.expect_download() as started:
        page.get_by_role("link", name="Download own-data.yaml").click()
    assert started.value.suggested_filename == "own-data.yaml"
    assert started.value.path().read_bytes() == (ROOT / "docs/how-to/own-data.yaml").read_bytes()


@pytest.mark.parametrize("name", ["validation/index.html", "validation/report.html"])
def test_the_first_screen_of_the_verdicts_has_every_paper(visit, name):
    rows = visit(name).locator("table").first.locator("tr")
    for year in (2007, 2012, 2013, 2014, 2016):
        expect(rows.filter(has_text=f"et al. {year}")).to_be_in_viewport(ratio=1)
    expect(rows.filter(has_text="et al. 2014")).to_contain_text("2 of the 18 published settings†")


def test_a_key_figure_carries_the_limit_of_its_verdict(visit):
    page, entries = visit("validation/report.html"), recorded()
    captions = {
        caption.locator("a").first.get_attribute("href")[1:]: caption.inner_text()
        for caption in page.locator("#figures figcaption").all()
    }
    assert "2 of the 18 published settings" in captions["migliore2014.cluster"]
    for name, caption in captions.items():
        caveat = entries[name].get("caveat", "")
        assert caveat in caption, name
        assert caption.startswith("Pass, with a caveat.") == bool(caveat), name


def test_a_link_to_a_claim_works_under_a_filter(visit):
    page = visit("validation/report.html")
    claim = page.locator('[id="migliore2014.cluster"]')
    for _ in range(2):  # the second time, the address does not change
        page.select_option("#filter", "fail")
        expect(claim).to_be_hidden()
        page.locator('#figures a[href="#migliore2014.cluster"]').click()
        expect(claim.locator("table")).to_be_in_viewport()
        expect(page.locator("#filter")).to_have_value("")
