"""An unfinished run's checkpoint."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from olfbulb.schema import Spec

Saved = Mapping[str, Any]


def is_its_own_part(head: Saved) -> bool:
    """Return whether the whole state is in this one file, as it was up to format 3."""
    return int(head["format_version"]) <= 3


def keeps_initial_value(saved: Saved, experiment: Spec, table: str, variable: str) -> bool:
    """Return whether the checkpoint is from before this variable was a part of the state."""
    version = int(saved["format_version"])
    if version >= 3 or f"{table}/{variable}" in saved:
        return False
    mod = experiment.mod_files.get(table.removeprefix("membrane."))
    return variable in mod.declared.hidden if mod else version == 1 and variable == "dead_until"


def with_variable(saved: Saved, table: str, variable: str, width: int) -> Saved:
    """Return arrays that have this variable, `width` values to a row, under today's names.

    Format 1 had a fused mechanism for each membrane, which kept a channel's gates once for each
    of its reversal potentials.
    """
    if int(saved["format_version"]) > 1 or not table.startswith("membrane.fused_g"):
        return saved
    ids, rows = [], []
    for key in saved:
        if found := re.fullmatch(rf"(membrane\.fused_\d+)/{variable}", key):
            own = saved[f"{found[1]}/id"]
            values = saved[key].reshape(len(own), -1)
            if values.shape[1] > width:
                values = values[:, np.sort(np.unique(values, axis=1, return_index=True)[1])]
            if values.shape[1] == width:
                ids.append(own)
                rows.append(values)
    if not ids:
        return {}
    order = np.argsort(np.concatenate(ids))
    return {
        f"{table}/id": np.concatenate(ids)[order],
        f"{table}/{variable}": np.concatenate(rows)[order],
    }
