"""Each notebook runs, at a small size, and shows a figure."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[1] / "notebooks"
# Small values for each one's cell of parameters, and what it has to print.
SMALL = {
    "1-cell": ("duration = 100", "array([["),
    "2-column": ("duration = 300", "'pattern'"),
    "3-ring": ("duration = 50", "made_up drives 10 glomeruli"),
    "4-bulb": ("duration, mitral_cells = 30, 2", "'lateral_length_um'"),
    "5-change": (
        "duration, form, claims = 20, 'reference', 'cell.release.mitral_2007.resistance'",
        "'verdict': 'fail'",
    ),
}


FIRST, *OTHERS = sorted(FOLDER.glob("*.ipynb"))


@pytest.mark.usefixtures("_one_core")
@pytest.mark.parametrize(
    "path",
    [FIRST, *(pytest.param(path, marks=pytest.mark.slow) for path in OTHERS)],
    ids=lambda path: path.stem,
)
def test_notebook(path):
    notebook, (small, printed) = nbformat.read(path, 4), SMALL[path.stem]
    (parameters,) = (
        cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", [])
    )
    parameters.source = small
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert not re.search(r"^\s*(!|%%(ba)?sh)|subprocess", code, re.MULTILINE)  # no shell
    NotebookClient(notebook, timeout=600).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    text = "".join(o.get("text") or o.get("data", {}).get("text/plain", "") for o in outputs)
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert printed in text
