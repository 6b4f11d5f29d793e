"""The examples in the manual's pages, and a script that runs those of one page."""

import re
import textwrap
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
_BLOCK = re.compile(
    r"^(?: *<!-- (?P<note>[^\n]*) -->\n)? *```(?P<language>\w+)\n(?P<code>.*?)^ *```$", re.M | re.S
)


class Example(NamedTuple):
    language: str
    code: str
    note: str  # the comment before it; docs/contributing.md lists the kinds

    @property
    def file_name(self):
        """The name to save it under, if it is a file."""
        named = re.match(r"# (\S+\.yaml)\n", self.code) or re.fullmatch(r"file: (\S+)", self.note)
        return named and named[1]

    @property
    def shortened(self):
        """Return the code, with any flags that its note gives for the last command."""
        flags = re.fullmatch(r"shortened with: (.+)", self.note)
        return f"{self.code.rstrip()} {flags[1]}" if flags else self.code


def examples(page):
    """Those that are not marked as left out."""
    found = [
        Example(block["language"], textwrap.dedent(block["code"]), block["note"] or "")
        for block in _BLOCK.finditer(page.read_text(encoding="utf-8"))
    ]
    return [each for each in found if not each.note.startswith("not run: ")]


def script(page, as_written=True):
    """Python that does what a reader does: save the files, and type the rest in order."""
    steps = []
    for each in examples(page):
        if each.file_name:
            steps.append(f"pathlib.Path({each.file_name!r}).write_text({each.code!r}, 'utf-8')")
        elif each.language == "sh":
            status = 1 if each.note == "exits with 1" else 0
            code = each.code if as_written else each.shortened
            steps.append(f"assert subprocess.call(['bash', '-ec', {code!r}]) == {status}")
        elif each.language == "python":
            steps.append(each.code)
    return "\n".join(["import pathlib, subprocess", *steps]) if steps else ""
