"""Others' published measurements, where the user has them."""

import os
from pathlib import Path
from urllib.parse import quote

from platformdirs import user_data_path

from olfbulb.errors import InputError
from olfbulb.readers import catalog
from olfbulb.readers.text import read_text
from olfbulb.readers.yaml_text import parse_yaml


def data_folder() -> Path:
    return Path(os.environ.get("OLFBULB_DATA") or user_data_path("olfbulb")).expanduser()


def find(name: str) -> Path | None:
    paths = (data_folder() / within / name for within in ("", "modeldb", "animals"))
    return next(filter(os.path.isfile, paths), None)


def published() -> dict[str, dict[str, str]]:
    """Each file's `url` and `sha256`, and what is known of its layout, by its name."""
    path, found = catalog.downloads(), {}
    for name, entry in parse_yaml(read_text(path), str(path)).data.items():
        if "files" not in entry:
            found[name] = entry
        for file, checksum in entry.get("files", {}).items():
            found[f"{name}/{file}"] = {"url": f"{entry['url']}/{quote(file)}", "sha256": checksum}
    return found


def checksums(name: str) -> dict[str, str]:
    """Return the sha256 of a published file, or of each in a published folder, by name."""
    return {file: own["sha256"] for file, own in published().items() if file.split("/")[0] == name}


def require(name: str) -> Path:
    if path := find(name):
        return path
    raise InputError(
        f"{name}: is not in {data_folder()}; run 'olfbulb data fetch', or set OLFBULB_DATA"
    )
