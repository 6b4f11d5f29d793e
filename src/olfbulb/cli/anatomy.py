"""The commands on cells' shapes."""

import json
import warnings
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from olfbulb.cli.options import AsJson, Overwrite, Settings, parse_settings

TuftFrom = Annotated[
    float | None,
    Option(metavar="UM", help="Take the apical dendrite past this path as the tuft."),
]


def grow(
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the SWC files.")],
    recipe: Annotated[
        str, Option(metavar="mitral|purkinje|FILE", help="A built-in recipe, or a YAML file.")
    ] = "mitral",
    cells: Annotated[int, Option(metavar="N", help="How many.")] = 1,
    seed: Annotated[int, Option(metavar="N", help="With its number, decides a cell.")] = 1,
    settings: Settings = None,
    overwrite: Overwrite = False,
) -> None:
    """Grow synthetic cells from a recipe, and write each as an SWC file.

    Example: olfbulb grow --recipe mitral --cells 10 --out cells
    """
    from olfbulb.config.resolve import resolve_recipe
    from olfbulb.exchange.morphologies import write_grown

    source = resolve_recipe(recipe, parse_settings(settings))
    write_grown(source, cells, seed, out, overwrite)
    print(f"{cells} synthetic cell(s) in {out}. {source.description or ''}".strip())


def measure(
    file: Annotated[Path, Argument(metavar="FILE", help="A cell as SWC, .asc, .h5 or NeuroML.")],
    as_json: AsJson = False,
    tuft_from: TuftFrom = None,
) -> None:
    """Measure a cell's dendrites: lengths, branch orders, tuft and Sholl profile.

    Example: olfbulb measure cells/cell_0000.swc
    """
    from olfbulb.anatomy import measures
    from olfbulb.anatomy.files import read_tree
    from olfbulb.report.words import morphometry

    tree = read_tree(file, tuft_from)
    if not tree.has_soma:
        warnings.warn(
            f"{file}: has no soma, so distances count from where its dendrites start", stacklevel=2
        )
    measured = measures.measure(tree) | {"tuft": measures.measure_tuft(tree)}
    print(json.dumps(measured) if as_json else "\n".join(morphometry(measured)))


def fit(
    files: Annotated[list[str], Argument(metavar="DIR|FILE...", help="The reconstructions.")],
    out: Annotated[Path, Option(metavar="FILE.yaml", help="The recipe to write.")],
    recipe: Annotated[
        str,
        Option(metavar="mitral|purkinje|FILE", help="Gives the step, and all that is not fitted."),
    ] = "mitral",
    overwrite: Overwrite = False,
) -> None:
    """Fit a growth recipe to reconstructions, to grow cells like them.

    Example: olfbulb fit my-cells --out mine.yaml
    """
    from olfbulb.exchange.morphologies import write_fitted

    count = write_fitted(files, recipe, out, overwrite)
    print(f"Fitted to {count} cell(s): {out}. Give it to 'olfbulb grow --recipe'.")
