"""Files that all ranks write together: each its own part, and then rank 0 a head that names them.

A head appears only once all of its parts are on disk, so a part without one means nothing.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from olfbulb.results.folder import whole_file


def part_path(folder: Path, time_ms: int, rank: int) -> Path:
    return folder / f"{time_ms:07d}" / f"{rank}.npz"


def save_arrays(path: Path, arrays: Mapping[str, Any], compressed: bool = False) -> None:
    with whole_file(path) as partial, partial.open("wb") as file:
        (np.savez_compressed if compressed else np.savez)(file, **arrays)


def parts_by_time(folder: Path) -> dict[int, Path]:
    """Return the folders of parts in `folder`."""
    return {int(path.name): path for path in folder.glob("[0-9]*") if path.is_dir()}
