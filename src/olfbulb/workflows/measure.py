"""Measuring the shape of a cell."""

import warnings
from typing import Any

from olfbulb.anatomy import measures
from olfbulb.anatomy.files import read_tree
from olfbulb.workflows import arguments
from olfbulb.workflows.arguments import PathLike, optional


def measure(file: PathLike, *, tuft_from_um: float | None = None) -> dict[str, Any]:
    """Measure a cell's dendrites: lengths, branch orders, tuft and Sholl profile.

    Args:
        file: A cell as SWC, Neurolucida, HDF5 or NeuroML.
        tuft_from_um: Take the apical dendrite past this path as the tuft.

    Returns:
        What `olfbulb measure --json` prints: `lateral_length_um`, `apical_length_um`, `stems`,
        `tips`, `max_path_um`, `mean_path_um`, `branches_by_order`, `sholl`, `sholl_radii_um`
        and `tuft`.

    Raises:
        InputError: If the file cannot be read as a cell.
    """
    path = arguments.path("file", file)
    tree = read_tree(path, optional(arguments.number, "tuft_from_um", tuft_from_um))
    if not tree.has_soma:
        warnings.warn(
            f"{path}: has no soma, so distances count from where its dendrites start", stacklevel=2
        )
    return measures.measure(tree) | {"tuft": measures.measure_tuft(tree)}
