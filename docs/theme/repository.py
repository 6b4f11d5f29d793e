"""MkDocs hooks that bring the rest of the repository into the site.

The pages link to files beside `docs/`, so that they also read well on a forge. Here each such file
becomes part of the site, and the link is pointed there. A link to no file is left for MkDocs to
report.
"""

import json
import posixpath
import re
from pathlib import Path
from urllib.parse import quote

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

from olfbulb.checks.reports import as_html, read_report

ROOT = Path(__file__).parents[2]
SUMMARY, REPORT = "validation/README.md", "validation/report.html"
PAGES = {"index.md": "README.md", "CHANGELOG.md": "CHANGELOG.md", SUMMARY: SUMMARY}
CLAIMS = sorted(path.relative_to(ROOT).as_posix() for path in ROOT.glob("validation/claims/*.md"))
PAGES |= {page: page for page in CLAIMS}
_LINK = re.compile(r"(?<=\]\()(?!\w+:)([^)#\s]+)")
_OWN_SEARCH = re.compile(r'<script src="[./]*search/main.js"></script>')
_SHOWN = (".yaml", ".cff")  # as pages, since a browser would only download them


def _source_of(page: str) -> str:
    """Return the path in the repository of a page of the site."""
    return PAGES.get(page, f"docs/{page}")


def _place_of(source: str) -> str:
    """Return the path in the site of a file of the repository."""
    if source == "README.md":
        return "index.md"
    place = source.removeprefix("docs/")
    return f"{place}.md" if source.endswith(_SHOWN) else place


def _target(page: str, link: str) -> str:
    """Return the path in the repository that a link on this page names."""
    return posixpath.normpath(posixpath.join(posixpath.dirname(_source_of(page)), link))


def _linked_file(source: str, config: MkDocsConfig) -> File:
    if not source.endswith(_SHOWN):
        return File.generated(config, _place_of(source), abs_src_path=str(ROOT / source))
    text = (ROOT / source).read_text(encoding="utf-8")
    # A browser ignores `download` on a link to a file on disk, so the link holds the text itself.
    name, address = posixpath.basename(source), f"data:application/yaml,{quote(text)}"
    download = f'<a download="{name}" href="{address}">Download {name}</a>'
    page = f"# `{source}`\n\n{download}\n\n````yaml\n{text}````\n"
    hidden = InclusionLevel.NOT_IN_NAV
    return File.generated(config, _place_of(source), content=page, inclusion=hidden)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for page, source in PAGES.items():
        files.append(File.generated(config, page, abs_src_path=str(ROOT / source)))
    for page in files.documentation_pages():
        for link in _LINK.findall(page.content_string):
            source = _target(page.src_uri, link)
            if (ROOT / source).is_file() and not files.get_file_from_path(_place_of(source)):
                files.append(_linked_file(source, config))
    report = read_report(ROOT / "validation" / "report.json")
    files.append(File.generated(config, REPORT, content=as_html(report)))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    own = page.file.src_uri
    if own.removesuffix(".md").endswith(_SHOWN):
        return markdown

    def in_the_site(link: re.Match[str]) -> str:
        return posixpath.relpath(_place_of(_target(own, link[0])), posixpath.dirname(own) or ".")

    markdown = _LINK.sub(in_the_site, markdown)
    if own == SUMMARY:
        title, _, rest = markdown.partition("\n\n")
        return f"{title}\n\n**[Open this report with its figures](report.html).** {rest}"
    return markdown


def on_post_page(html: str, **_: object) -> str:
    """Take MkDocs' own search out, which does not work from disk."""
    return _OWN_SEARCH.sub("", html)


def on_post_template(html: str, template_name: str, **_: object) -> str:
    scripts = ("search/lunr.js", "search/sections.js", "theme/search.js")
    ours = "".join(f'<script src="{script}"></script>' for script in scripts)
    return _OWN_SEARCH.sub(ours if template_name == "search.html" else "", html)


def on_post_build(config: MkDocsConfig) -> None:
    """Store the search's index as a script, since a page on disk cannot load JSON."""
    folder = Path(config.site_dir, "search")
    entries = json.loads((folder / "search_index.json").read_text(encoding="utf-8"))["docs"]
    names = {each["location"]: each["title"] for each in entries}
    sections = [
        each | {"page": names[each["location"].partition("#")[0]]}
        for each in entries
        if "#" in each["location"]  # whole pages repeat their sections
    ]
    script = f"const SECTIONS = {json.dumps(sections)};"
    (folder / "sections.js").write_text(script, encoding="utf-8")
