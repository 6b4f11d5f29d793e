"""What all figures share."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
DRIVEN, UNDRIVEN, GREEN, MUTED = "#D55E00", "#0072B2", "#009E73", "#888888"
WITHOUT_GLOMERULI = (GREEN, "#CC79A7", "#E69F00", "#56B4E9", "#000000")  # by population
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
    """In glomeruli, by whether the odor drives the cell; elsewhere, by its population."""
    colours = np.where(cells.input > 0, DRIVEN, UNDRIVEN)
    others = dict.fromkeys(cells.population[cells.glomerulus.isna()])
    for name, colour in zip(others, cycle(WITHOUT_GLOMERULI)):
        colours[cells.population == name] = colour
    return colours


def sentence_case(name: str) -> str:
    """With a capital first letter, and its other letters as they are."""
    return name[:1].upper() + name[1:]


def literal(text: str) -> str:
    """Matplotlib would read what stands between two dollar signs as a formula."""
    return text.replace("$", r"\$")
