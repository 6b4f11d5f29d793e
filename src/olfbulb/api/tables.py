"""DataFrames and arrays in place of files: each is saved, and then read as a file would be."""

import hashlib
import io
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from olfbulb.errors import InputError, same_name
from olfbulb.mechanisms.compiler import cache_root
from olfbulb.results.folder import whole_file

# The last part of each dotted key that takes a file, with the format in which an array is saved.
_FILE_KEYS = {"file": ".npy", "files": ".swc", "weights_from": ".npy"}
TABLES = (pd.DataFrame, pd.Series, np.ndarray)


def saved(table: Any, array_suffix: str) -> str:
    """Return the path of a file in the cache that holds `table`, and is named for its contents."""
    buffer = io.BytesIO()
    suffix = array_suffix if isinstance(table, np.ndarray) or array_suffix == ".swc" else ".csv"
    try:
        if suffix == ".csv":
            has_labels = any(table.index.names) or table.index.dtype.kind not in "iu"
            table.to_csv(buffer, index=has_labels)
        elif suffix == ".swc":
            np.savetxt(buffer, np.asarray(table, dtype=float), fmt="%.17g")
        else:
            np.save(buffer, np.asarray(table, dtype=float))
    except (TypeError, ValueError) as error:
        raise InputError(f"the array should hold numbers: {error}") from None
    digest = hashlib.sha256(buffer.getvalue()).hexdigest()[:16]
    path = cache_root() / "tables" / f"{type(table).__name__}-{digest}{suffix}"
    if not path.exists():
        with whole_file(path) as partial:
            partial.write_bytes(buffer.getvalue())
    return str(path)


def with_tables_saved(value: Any, key: str = "") -> Any:
    """Return an experiment's values, with a path for each table that stands for a file."""
    file_key = same_name(key.rpartition(".")[2], _FILE_KEYS)
    if isinstance(value, pd.DataFrame) or (file_key and isinstance(value, TABLES)):
        return saved(value, _FILE_KEYS[file_key or "file"])
    if isinstance(value, pd.Series):
        return value.to_numpy()
    if isinstance(value, Mapping):
        return {name: with_tables_saved(item, str(name)) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [with_tables_saved(item, key) for item in value]
    return value
