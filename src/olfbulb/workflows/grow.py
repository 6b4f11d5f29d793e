"""Growing synthetic cells."""

from pathlib import Path
from typing import NamedTuple

from olfbulb.config.resolve import resolve_recipe
from olfbulb.exchange.morphologies import write_grown
from olfbulb.workflows import arguments
from olfbulb.workflows.arguments import PathLike, Settings


class Grown(NamedTuple):
    """What `grow` has written.

    Attributes:
        files: An SWC file for each cell.
        description: What the recipe says of itself.
    """

    files: list[Path]
    description: str


def grow(
    recipe: PathLike = "mitral",
    *,
    out: PathLike,
    cells: int = 1,
    seed: int = 1,
    settings: Settings | None = None,
    overwrite: bool = False,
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
    folder, count = arguments.path("out", out), arguments.whole("cells", cells)
    seed, overwrite = arguments.whole("seed", seed), arguments.flag("overwrite", overwrite)
    source = resolve_recipe(arguments.name_or_path("recipe", recipe), arguments.settings(settings))
    write_grown(source, count, seed, folder, overwrite)
    files = [folder / f"cell_{index:04d}.swc" for index in range(count)]
    return Grown(files, source.description or "")
