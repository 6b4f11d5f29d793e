"""The glomeruli, mitral and tufted cells that Chae et al. 2019 imaged in awake mice."""

from itertools import product

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.readers.public_data import require
from olfbulb.readers.tables.odor_names import Reading

FOLDER = "chae_2019"
HALF_BULBS = {
    f"chae2019-{mouse}-{side}": (mouse, side)
    for mouse, side in product(range(1, 6), ("left", "right"))
}
_FIELDS = {"mitral": ("mitral_cells/55_odors/mh", 7), "tufted": ("tufted_cells/th", 3)}
_X_ROW, _Y_ROW, _UM_PER_PIXEL = 0, 5, (9.03, 11.28)
_GLOMERULAR_SHEET, _CELLS_SHEET, _COMMON_SHEET = 0, 2, 3


def _panels() -> list[list[str]]:
    """Return each sheet's CAS numbers, in the order of its files' rows."""
    import openpyxl  # slow to import

    path = require(f"{FOLDER}/supplementary_table_1_odors_with_cas_and_cid.xlsx")
    sheets = openpyxl.load_workbook(path).worksheets
    return [[str(cell.value) for cell in sheet["B"][1:]] for sheet in sheets]


def _matrix(file: str, variable: str) -> Floats:
    from scipy.io import loadmat  # slow to import

    return np.asarray(loadmat(require(f"{FOLDER}/{file}.mat"))[variable], dtype=float)


def common_odors() -> list[str]:
    """Return the 49 odors that both glomeruli and cells were given."""
    return _panels()[_COMMON_SHEET]


def _common_rows(sheet: int) -> dict[str, int]:
    panels = _panels()
    return {odor: panels[sheet].index(odor) for odor in panels[_COMMON_SHEET]}


def glomeruli(name: str) -> Reading:
    """Return one of `HALF_BULBS`, with falls in reflectance as responses, and positions in µm."""
    mouse, side = HALF_BULBS[name]
    folder = "glomerular_data/glomerular_responses/glomerular_responses__main"

    def matrix(kind: str) -> Floats:
        variable = f"{side}_hemibulb_ROI_{kind}"
        return _matrix(f"{folder}/animal_#{mouse}/{side}_hemibulb/{variable}", variable)

    rows = _common_rows(_GLOMERULAR_SHEET)
    falls = -matrix("responses")[list(rows.values())]
    positions = matrix("descriptors")[[_X_ROW, _Y_ROW]].T * _UM_PER_PIXEL
    return Reading(list(rows), falls, positions)


def cells(population: str) -> list[Floats]:
    """Return for each field of view the mean ΔF/F, by common odor and cell."""
    (stem, count), rows = _FIELDS[population], list(_common_rows(_CELLS_SHEET).values())
    files = (f"MT_cell/{stem}_field_of_view_{number + 1}" for number in range(count))
    return [_matrix(file, "R")[rows] for file in files]
