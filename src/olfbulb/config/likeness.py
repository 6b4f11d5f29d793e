"""The key `like`, with which an entry states only how it differs from another of its block."""

import copy
from typing import Any

from olfbulb.config.unchecked import block_in
from olfbulb.errors import same_name
from olfbulb.schema.fields import Mistake, pick

KEY = "like"
BLOCKS = ("cellParams", "popParams", "connParams", "synMechParams", "stimTargetParams")


def fill_in_likenesses(data: dict[str, Any]) -> None:
    """Write out each entry that has `like`. Done last, so it follows changes to the other."""
    for name in BLOCKS:
        block = block_in(data, name)
        for label in list(block):
            _fill_in(block, name, label, ())


def _fill_in(block: dict[str, Any], name: str, label: str, waiting: tuple[str, ...]) -> None:
    entry = block[label]
    if not isinstance(entry, dict) or not (key := same_name(KEY, entry)):
        return
    others = [other for other in block if other != label and isinstance(block[other], dict)]
    model = pick("entry", str(entry[key]), others, name, label, key)
    if model in waiting:
        raise Mistake(f"'{label}' ends up being like itself", name, label, key)
    _fill_in(block, name, model, (*waiting, label))
    del entry[key]
    block[label] = copy.deepcopy(block[model])
    change(block[label], entry)


def change(base: dict[str, Any], changes: dict[str, Any]) -> None:
    """Lay `changes` on `base`. Two of them that differ only in letter case stay apart."""
    before = list(base)
    for given, value in changes.items():
        key = same_name(given, before) or given
        if value is None:
            base.pop(key, None)
        elif isinstance(value, dict) and isinstance(base.get(key), dict):
            change(base[key], value)
        else:
            base[key] = value
