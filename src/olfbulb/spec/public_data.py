"""The authors' tables of glomeruli and odors, where the user has them."""

import os
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from olfbulb.errors import InputError, same_name
from olfbulb.spec import catalog
from olfbulb.spec.fields import Block
from olfbulb.spec.text import numeric_rows, read_text
from olfbulb.spec.yaml_text import parse_yaml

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


def published() -> dict[str, dict[str, str]]:
    """By name, each file's `url` and `sha256`, and what is known of its layout."""
    path = catalog.downloads()
    return dict(parse_yaml(read_text(path), str(path)).data)


def require(name: str) -> Path:
    if path := _find(name):
        return path
    raise InputError(
        f"{name}: is not in {data_folder()}; run 'olfbulb data fetch', or set OLFBULB_DATA"
    )


def measured(files: PublicData, own_odors: dict[str, Any], optional: bool) -> dict[str, Any] | None:
    """The keys that the tables add to an experiment; None if they are optional and not there."""
    if optional and not (_find(files.glomeruli) and _find(files.odors)):
        return None
    layout, table = require(files.glomeruli), require(files.odors)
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
