"""A table of odors in words, and as JSON."""

import math
from typing import Any

import numpy as np

from olfbulb.odors.glomerular_layer import at_concentration
from olfbulb.readers.tables.labels import LONG
from olfbulb.readers.tables.odor_table import OdorTable

_MOST_ODORS = 5  # in a summary's sentences; summary.json has them all


def as_object(table: OdorTable) -> dict[str, Any]:
    """The table as JSON, with its responses as the file has them; None where one is missing."""
    rows = ([None if math.isnan(x) else x for x in row] for row in table.responses.tolist())
    return {
        "glomeruli": table.responses.shape[1],
        "odors": dict(zip(table.odors, rows, strict=True)),
        "positions": None if table.positions is None else table.positions.tolist(),
    }


def describe(table: OdorTable) -> list[str]:
    values = table.responses
    layout = "in long form" if table.odors_in == LONG else f"in {table.odors_in}"
    placed = (
        "no positions" if table.positions is None else f"positions in {table.positions.shape[1]}D"
    )
    width = min(max(map(len, [*table.odors, "Odor"])), 40)
    return [
        f"{table.source}: {len(table.odors)} odor(s) {layout}, and {values.shape[1]} glomeruli "
        f"with {placed}.",
        f"Responses run from {np.nanmin(values):.4g} to {np.nanmax(values):.4g}. In a run, the "
        f"{np.sum(values < 0)} negative and {np.isnan(values).sum()} missing ones count as 0.",
        *table.notes,
        "",
        f"{'Odor':{width}}  Glomeruli above 0  Greatest",
        *(
            f"{name:{width}}  {np.sum(row > 0):17}  {np.fmax(row, 0).max():8.4g}"
            for name, row in zip(table.odors, values, strict=True)
        ),
    ]


def about_layer(facts: dict[str, Any]) -> list[str]:
    """The sentences of a run's summary on its glomerular layer, if it has one."""
    if "glomerular_layer" not in facts:
        return []
    told = [f"Odors pass the glomerular layer up to its stage '{facts['glomerular_layer']}'."]
    for each in facts.get("glomerular_layer_odors", [])[:_MOST_ODORS]:
        told.append(
            f"{at_concentration(each['concentration']).capitalize()}, '{each['odor']}' then drives "
            f"{each['driven_glomeruli']} of {each['glomeruli']} glomeruli; the layer takes "
            f"{each['mean_over']} into account."
        )
        if each["generated"]:
            told[-1] += " Those that are not simulated have generated responses, not measured ones."
    return told
