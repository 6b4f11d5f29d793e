"""The key `public_data`, which puts measured glomeruli and odors into an experiment."""

from typing import Any

import numpy as np

from olfbulb.errors import InputError, caseless
from olfbulb.readers.number_rows import read_positions
from olfbulb.readers.public_data import find, require
from olfbulb.readers.tables.labels import ROWS
from olfbulb.readers.tables.odor_table import read_table
from olfbulb.schema.fields import Block

KEY = "public_data"


class PublicData(Block):
    """File names in the data folder."""

    glomeruli: str
    odors: str


def measured(files: PublicData, optional: bool) -> tuple[Any, dict[str, list[float]]] | None:
    """Return the glomeruli's positions and each odor's levels; None if optional and not there."""
    if optional and not (find(files.glomeruli) and find(files.odors)):
        return None
    layout, table = require(files.glomeruli), require(files.odors)
    positions = read_positions(layout)
    read = read_table(str(table), odors_in=ROWS)
    for name, levels in zip(read.odors, read.responses, strict=True):
        if len(levels) != len(positions) or np.isnan(levels).any():
            raise InputError(
                f"{table}: '{name}' should have a response for each of the {len(positions)} "
                f"glomeruli in {layout.name}"
            )
    return positions, dict(zip(map(caseless, read.odors), read.responses.tolist(), strict=True))
