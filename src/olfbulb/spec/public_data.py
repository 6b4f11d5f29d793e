"""The authors' tables of glomeruli and odors, where the user has them."""

import os
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from olfbulb.errors import InputError, same_name
from olfbulb.spec.fields import Block
from olfbulb.spec.text import numeric_rows

KEY = "public_data"


class PublicData(Block):
    """File names in the data folder."""

    glomeruli: str
    odors: str


def data_folder() -> Path:
    return Path(os.environ.get("OLFBULB_DATA") or user_data_path("olfbulb")).expanduser()


def _find(name: str) -> Path | None:
    folder = data_folder()
    return next((p for p in (folder / name, folder / "modeldb" / name) if os.path.isfile(p)), None)


def measured(files: PublicData, own_odors: dict[str, Any]) -> dict[str, Any] | None:
    """The keys that the tables add to an experiment; None unless both are there."""
    layout, table = _find(files.glomeruli), _find(files.odors)
    if not layout or not table:
        return None
    positions = [row.values for row in numeric_rows(layout, 3, "x, y and z")]
    wanted = f"a name and a response for each of the {len(positions)} glomeruli in {layout.name}"
    odors: dict[str, list[float]] = {}
    for row in numeric_rows(table, len(positions), wanted, named=True):
        if row.name.casefold() in odors:
            raise InputError(f"{table}, line {row.line}: '{row.name}' is given twice")
        odors[row.name.casefold()] = row.values
    return {
        "bulb": {"glomeruli": {"positions_um": positions}},
        "odors": {name: levels for name, levels in odors.items() if not same_name(name, own_odors)},
        "generated_odors": None,
    }
