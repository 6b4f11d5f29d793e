"""What all figures share."""

import math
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


def panel_grid(count: int, row_inches: float, margin_inches: float) -> tuple[Figure, Any]:
    """A figure with so many axes, three to a row."""
    columns = min(max(count, 1), 3)
    rows = max(1, math.ceil(count / columns))
    figure, axes = panels(margin_inches + row_inches * rows, rows, columns)
    for axis in axes[count:]:
        axis.set_axis_off()
    return figure, axes[:count]


def legend_beside(axis: Any, **options: Any) -> None:
    axis.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1), **options)


def cell_colours(cells: Any) -> Any:
    """Each cell's colour: in a glomerulus by whether the odor drives it, else by population."""
    colours = np.where(cells.input > 0, DRIVEN, UNDRIVEN)
    others = dict.fromkeys(cells.population[cells.glomerulus.isna()])
    for name, colour in zip(others, cycle(WITHOUT_GLOMERULI)):
        colours[cells.population == name] = colour
    return colours


def sentence_case(name: str) -> str:
    """The name with a capital first letter, and its other letters as they are."""
    return name[:1].upper() + name[1:]


def literal(text: str) -> str:
    """The text with its dollar signs escaped, which Matplotlib would take for a formula's."""
    return text.replace("$", r"\$")
