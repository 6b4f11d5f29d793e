"""A user's model file, as what it changes in the built-in model that it extends."""

from typing import Any

from olfbulb.config import resolve
from olfbulb.config.differences import differences
from olfbulb.config.overlays import Overlays
from olfbulb.config.resolve import as_data
from olfbulb.errors import InputError
from olfbulb.readers import catalog
from olfbulb.schema import Spec

_NOT_THE_MODEL = (
    "name",
    "description",
    "sources",
    "based_on",
    "measures",
    "duration",
    "seed",
    "odor",
    "phases",
)

Edit = tuple[tuple[str, ...], Any]


def edits_in(source: str) -> tuple[str, list[Edit]]:
    """The built-in model's name, and the values that differ from what the file extends."""
    _, path = catalog.locate(source)
    overlays = Overlays()
    overlays.add_file(path)
    built_in = {p.resolve(): name for name, p in (catalog.experiments() | catalog.models()).items()}
    bases = [built_in[file] for file in overlays.files if file in built_in]
    models = {base for base in bases if base in catalog.models()}
    if len(models) != 1:
        raise InputError(
            f"{path}: should extend one built-in model or experiment, as in 'extends: yu2013', "
            "so that it is clear which claims apply"
        )
    found = differences(resolve(bases[0]), resolve(source), _NOT_THE_MODEL)
    return models.pop(), [(each.path, each.new) for each in found]


def applying(edits: list[Edit], experiment: Spec) -> list[Edit]:
    """The edits, without those in a part that the experiment lacks, such as its granule cells."""
    data, kept = as_data(experiment), []
    for path, value in edits:
        block: Any = data
        for key in path[:-1]:
            block = block.get(key) if isinstance(block, dict) else None
        if isinstance(block, dict) and (value is not None or path[-1] in block):
            kept.append((path, value))
    return kept
