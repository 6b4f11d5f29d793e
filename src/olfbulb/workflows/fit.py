"""Fitting a growth recipe to reconstructions."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from olfbulb.errors import InputError
from olfbulb.exchange.morphologies import write_fitted
from olfbulb.workflows import arguments
from olfbulb.workflows.arguments import PathLike


class Fitted(NamedTuple):
    """What `fit` has found.

    Attributes:
        file: The recipe as YAML, which `grow` takes.
        recipe: Its values.
        cells: The number of cells that it was fitted to.
    """

    file: Path
    recipe: dict[str, Any]
    cells: int


def fit(
    files: PathLike | Iterable[PathLike],
    *,
    out: PathLike,
    recipe: PathLike = "mitral",
    overwrite: bool = False,
) -> Fitted:
    """Fit a growth recipe to reconstructions, to grow cells like them.

    Args:
        files: The reconstructions, or folders of them.
        out: The YAML file to write.
        recipe: "mitral", "purkinje", or a YAML file. It gives the step, and all that is not fitted.
        overwrite: Whether to replace `out` if it holds something else.

    Returns:
        The `file`, the values of its `recipe`, and the number of `cells`.

    Raises:
        InputError: For a mistake in what was given, or a file that cannot be read as a cell.
    """
    names = [str(path) for path in arguments.several(arguments.path, "files", files)]
    if not names:
        raise InputError("files should name at least one reconstruction, or a folder of them")
    file, base = arguments.path("out", out), arguments.name_or_path("recipe", recipe)
    count = write_fitted(names, base, file, arguments.flag("overwrite", overwrite))
    return Fitted(file, yaml.safe_load(file.read_bytes())["recipe"], count)
