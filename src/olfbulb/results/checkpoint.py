"""The checkpoint: one file, replaced whole, from which an unfinished run goes on."""

import contextlib
import zipfile
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from olfbulb.errors import InputError
from olfbulb.results.folder import Workspace, whole_file

FORMAT = 1


def save_checkpoint(
    workspace: Workspace, time_ms: int, seconds: float, state: Mapping[str, Any]
) -> None:
    """`seconds` is the time spent simulating so far."""
    with whole_file(workspace.checkpoint) as path, path.open("wb") as file:
        np.savez(file, format_version=FORMAT, time_ms=time_ms, seconds=seconds, **state)


@contextlib.contextmanager
def open_checkpoint(workspace: Workspace) -> Iterator[Mapping[str, Any]]:
    path = workspace.checkpoint
    try:
        with zipfile.ZipFile(path) as archive:
            if name := archive.testzip():
                raise zipfile.BadZipFile(f"{name} does not match its checksum")
    except (OSError, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: is damaged ({error}); start again with --overwrite") from None
    with np.load(path) as saved:
        if (version := int(saved["format_version"])) > FORMAT:
            raise InputError(f"{path}: has format {version}, and this olfbulb reads up to {FORMAT}")
        yield saved


def checkpoint_time_ms(workspace: Workspace) -> int:
    """How far the run had safely got; 0 without a checkpoint."""
    if not workspace.checkpoint.exists():
        return 0
    with open_checkpoint(workspace) as saved:
        return int(saved["time_ms"])
