"""An account of which cells each condition chose."""

import numpy as np

from olfbulb.arrays import Ints
from olfbulb.circuit.cells import Cells
from olfbulb.schema import Spec


def chosen_cells(experiment: Spec, cells: Cells) -> dict[str, str]:
    """By dotted key, for the conditions that take only a part of their populations."""
    return {
        ".".join(path): as_ranges(cells.matching(conds))
        for path, conds in experiment.selections()
        if conds.narrowing
    }


def as_ranges(cells: Ints) -> str:
    """Rising numbers as --cells takes them, such as "0,3,100-119"."""
    runs = np.split(cells, np.flatnonzero(np.diff(cells) > 1) + 1) if len(cells) else []
    return ",".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)


def cells_in(ranges: str) -> Ints:
    """The numbers back from `as_ranges`."""
    ends = [[int(end) for end in part.split("-")] for part in ranges.split(",") if part]
    return np.array([cell for own in ends for cell in range(own[0], own[-1] + 1)], dtype=np.int64)
