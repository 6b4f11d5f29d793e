"""The commands on cells' shapes."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import olfbulb
from olfbulb.cli.options import AsJson, Overwrite, Settings, parse_settings

TuftFrom = Annotated[
    float | None,
    Option(metavar="UM", help="Take the apical dendrite past this path as the tuft."),
]


def grow(
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the SWC files.")],
    recipe: Annotated[
        str, Option(metavar="NAME|FILE", help="mitral, tufted, purkinje, or a YAML file.")
    ] = "mitral",
    cells: Annotated[int, Option(metavar="N", help="How many.")] = 1,
    seed: Annotated[int, Option(metavar="N", help="With its number, decides a cell.")] = 1,
    settings: Settings = None,
    overwrite: Overwrite = False,
) -> None:
    """Grow synthetic cells from a recipe, and write each as an SWC file.

    Example: olfbulb grow --recipe mitral --cells 10 --out cells
    """
    grown = olfbulb.grow(
        recipe,
        out=out,
        cells=cells,
        seed=seed,
        settings=parse_settings(settings),
        overwrite=overwrite,
    )
    print(f"{len(grown.files)} synthetic cell(s) in {out}. {grown.description}".strip())


def measure(
    file: Annotated[Path, Argument(metavar="FILE", help="A cell as SWC, .asc, .h5 or NeuroML.")],
    as_json: AsJson = False,
    tuft_from: TuftFrom = None,
) -> None:
    """Measure a cell's dendrites: lengths, branch orders, tuft and Sholl profile.

    Example: olfbulb measure cells/cell_0000.swc
    """
    from olfbulb.report.cell_words import morphometry

    measured = olfbulb.measure(file, tuft_from_um=tuft_from)
    print(json.dumps(measured) if as_json else "\n".join(morphometry(measured)))


def fit(
    files: Annotated[list[str], Argument(metavar="DIR|FILE...", help="The reconstructions.")],
    out: Annotated[Path, Option(metavar="FILE.yaml", help="The recipe to write.")],
    recipe: Annotated[
        str,
        Option(metavar="NAME|FILE", help="Gives the step, and all that is not fitted."),
    ] = "mitral",
    overwrite: Overwrite = False,
) -> None:
    """Fit a growth recipe to reconstructions, to grow cells like them.

    Example: olfbulb fit my-cells --out mine.yaml
    """
    fitted = olfbulb.fit(files, out=out, recipe=recipe, overwrite=overwrite)
    print(f"Fitted to {fitted.cells} cell(s): {out}. Give it to 'olfbulb grow --recipe'.")
