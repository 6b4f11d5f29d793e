"""The authors' tables of glomeruli and odors, where the user has them."""

import os
from pathlib import Path

from platformdirs import user_data_path

from olfbulb.errors import InputError
from olfbulb.readers import catalog
from olfbulb.readers.text import read_text
from olfbulb.readers.yaml_text import parse_yaml


def data_folder() -> Path:
    return Path(os.environ.get("OLFBULB_DATA") or user_data_path("olfbulb")).expanduser()


def find(name: str) -> Path | None:
    folder = data_folder()
    return next((p for p in (folder / name, folder / "modeldb" / name) if os.path.isfile(p)), None)


def published() -> dict[str, dict[str, str]]:
    """Each file's `url` and `sha256`, and what is known of its layout, by its name."""
    path = catalog.downloads()
    return dict(parse_yaml(read_text(path), str(path)).data)


def require(name: str) -> Path:
    if path := find(name):
        return path
    raise InputError(
        f"{name}: is not in {data_folder()}; run 'olfbulb data fetch', or set OLFBULB_DATA"
    )
