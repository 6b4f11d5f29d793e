"""Growing cells, measuring their shapes, and fitting a recipe to traced ones."""

import warnings
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import yaml

from olfbulb.anatomy import measures
from olfbulb.anatomy.files import read_tree
from olfbulb.api.arguments import (
    Flag,
    Number,
    PathLike,
    Settings,
    Shape,
    Whole,
    as_settings,
    checked,
    several,
)
from olfbulb.config.resolve import resolve_recipe
from olfbulb.errors import InputError
from olfbulb.exchange.morphologies import write_fitted, write_grown


class Grown(NamedTuple):
    """What `grow` has written.

    Attributes:
        files: An SWC file for each cell.
        description: What the recipe says of itself.
    """

    files: list[Path]
    description: str


@checked
def grow(
    recipe: PathLike = "mitral",
    *,
    out: PathLike,
    cells: Whole = 1,
    seed: Whole = 1,
    settings: Settings = None,
    overwrite: Flag = False,
) -> Grown:
    """Grow synthetic cells from a recipe, and write each as an SWC file.

    Args:
        recipe: "mitral", "purkinje", or a YAML file.
        out: The folder for the files.
        cells: How many to grow.
        seed: With its number, decides a cell.
        settings: Other values of the recipe, by dotted key.
        overwrite: Whether to replace files in `out` that hold other cells.

    Returns:
        The `files`, and the recipe's `description`.

    Raises:
        InputError: For a mistake in what was given.
    """
    source = resolve_recipe(str(recipe), as_settings(settings))
    write_grown(source, cells, seed, Path(out), overwrite)
    files = [Path(out, f"cell_{index:04d}.swc") for index in range(cells)]
    return Grown(files, source.description or "")


@checked
def measure(file: Shape, *, tuft_from_um: Number | None = None) -> dict[str, Any]:
    """Measure a cell's dendrites: lengths, branch orders, tuft and Sholl profile.

    Args:
        file: A cell as SWC, Neurolucida, HDF5 or NeuroML; or the rows of an SWC file.
        tuft_from_um: Take the apical dendrite past this path as the tuft.

    Returns:
        What `olfbulb measure --json` prints: `lateral_length_um`, `apical_length_um`, `stems`,
        `tips`, `max_path_um`, `mean_path_um`, `branches_by_order`, `sholl`, `sholl_radii_um`
        and `tuft`.

    Raises:
        InputError: If the file cannot be read as a cell.
    """
    tree = read_tree(Path(file), tuft_from_um)
    if not tree.has_soma:
        warnings.warn(
            f"{file}: has no soma, so distances count from where its dendrites start", stacklevel=2
        )
    return measures.measure(tree) | {"tuft": measures.measure_tuft(tree)}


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


@checked
def fit(
    files: Annotated[Any, several(Shape)],
    *,
    out: PathLike,
    recipe: PathLike = "mitral",
    overwrite: Flag = False,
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
    if not files:
        raise InputError("files should name at least one reconstruction, or a folder of them")
    count = write_fitted(files, str(recipe), Path(out), overwrite)
    return Fitted(Path(out), yaml.safe_load(Path(out).read_bytes())["recipe"], count)
