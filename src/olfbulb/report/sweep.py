"""The plot of a sweep."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from olfbulb.report.style import SERIES, literal, panel_grid


def spread_over_seeds(
    values: pd.DataFrame, measures: pd.DataFrame, quantities: Mapping[str, str] | None = None
) -> Figure:
    """Each measure against the first varied key: a dot for each seed, and their mean and SD.

    `quantities` say what a column holds, where its name does not.
    """
    names, quantities = list(measures), quantities or {}
    figure, axes = panel_grid(len(names), 3.5 if len(names) == 1 else 2.5, margin_inches=0.7)
    first = values.iloc[:, 0] if len(values.columns) else pd.Series("", index=values.index)
    labels, x = list(dict.fromkeys(first)), pd.to_numeric(first, errors="coerce")
    if not (numeric := bool(np.isfinite(x).all())):
        x = first.map(labels.index)
    series = pd.Series(
        [", ".join(f"{k} = {v}" for k, v in row.iloc[1:].items()) for _, row in values.iterrows()]
    )
    for axis, name in zip(axes, names, strict=True):
        for index, (label, own) in enumerate(measures[name].groupby(series, sort=False)):
            colour, by_value = SERIES[index % len(SERIES)], own.groupby(x)
            line = ("-", "--", ":")[index // len(SERIES) % 3] if numeric else ""
            axis.plot(x[own.index], own, ".", color=colour, alpha=0.4)
            mean, style = by_value.mean(), {"color": colour, "capsize": 3, "label": literal(label)}
            axis.errorbar(mean.index, mean, by_value.std(), fmt=f"o{line}", markersize=4, **style)
        plain = name.capitalize().replace("_hz", " (Hz)").replace("_", " ")
        axis.set_ylabel(literal(quantities.get(name, plain)))
        if quantities.get(name, plain).partition(" (")[0] != plain.partition(" (")[0]:
            axis.set_title(literal(name), fontsize=10)
        if not numeric:
            axis.set_xticks(range(len(labels)), map(literal, labels), rotation=30, ha="right")
            axis.set_xlim(-0.5, len(labels) - 0.5)
    figure.supxlabel(literal(str(first.name or "")), fontsize="medium")
    if names and len(values.columns) > 1:
        figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper left", frameon=False)
    else:
        figure.suptitle("Each seed, and their mean ± SD" if names else "No run has finished")
    return figure
