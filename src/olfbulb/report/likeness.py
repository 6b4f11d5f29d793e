"""The figure of a prediction: how alike odors are in the glomeruli, the model and the animal."""

import pandas as pd
from matplotlib.figure import Figure

from olfbulb.report.style import literal, panel_grid

Matrices = dict[str, pd.DataFrame]


def matrices(glomeruli: pd.DataFrame, predicted: Matrices, measured: Matrices) -> Figure:
    shown = {"Imaged glomeruli": glomeruli}
    shown |= {f"Predicted: {name} cells": each for name, each in predicted.items()}
    shown |= {f"Imaged: {name} cells": each for name, each in measured.items()}
    figure, axes = panel_grid(len(shown), 3, 0.1)
    for axis, (title, matrix) in zip(axes, shown.items(), strict=True):
        image = axis.imshow(matrix, cmap="RdBu_r", vmin=-1, vmax=1)
        axis.set(title=literal(title), xlabel="Odor", ylabel="Odor")
        axis.locator_params(integer=True)
    figure.colorbar(image, ax=axes, label="Correlation", shrink=0.8)
    return figure
