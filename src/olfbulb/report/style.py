"""What all figures share."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from olfbulb.schema.network import MITRAL

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
DRIVEN, UNDRIVEN, GREEN, MUTED = "#D55E00", "#0072B2", "#009E73", "#888888"
GRANULE_CELLS = GREEN
SERIES = (DRIVEN, UNDRIVEN, "#CC79A7", "#E69F00", "#56B4E9")
WEIGHT_MAP = "viridis"
WIDTH_INCHES = 10


def panels(height: float, rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, Any]:
    """A figure and its axes, as a flat array. It needs no back end, and leaves pyplot alone."""
    figure = Figure(figsize=(WIDTH_INCHES, height), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False, **options).ravel()
    for axis in axes:
        axis.spines[["top", "right"]].set_visible(False)
    return figure, axes


def cell_colours(cells: Any) -> Any:
    mitral = np.where(cells.input > 0, DRIVEN, UNDRIVEN)
    return np.where(cells.population == MITRAL, mitral, GRANULE_CELLS)


def literal(text: str) -> str:
    """Matplotlib would read what stands between two dollar signs as a formula."""
    return text.replace("$", r"\$")
