"""Grown cells as SWC files, and a fitted recipe as YAML."""

import warnings
from pathlib import Path

import numpy as np
import yaml

from olfbulb import versions
from olfbulb.anatomy.files import read_cell_shape, shape_files
from olfbulb.anatomy.growth import grow
from olfbulb.anatomy.traced import ANY_TUFT
from olfbulb.anatomy.tree import FROM_SOMA, Tree
from olfbulb.config.resolve import resolve_recipe
from olfbulb.disk import staged
from olfbulb.errors import InputError
from olfbulb.readers.tracings.points import APICAL_TYPE, BASAL_TYPE, SOMA_TYPE
from olfbulb.schema.bulb import MAX_MITRAL_CELLS
from olfbulb.schema.cells import LATERAL
from olfbulb.schema.recipe import RecipeFile


def write_grown(source: RecipeFile, cells: int, seed: int, folder: Path, overwrite: bool) -> None:
    if not 1 <= cells <= MAX_MITRAL_CELLS:
        raise InputError(f"--cells {cells}: should be from 1 to {MAX_MITRAL_CELLS:,}")
    if not 0 <= seed < 2**32:
        raise InputError(f"--seed {seed}: should be from 0 to {2**32 - 1}")
    about = f"\n{source.description}" if source.description else ""
    with staged(folder, overwrite) as staging:
        for index in range(cells):
            comment = (
                f"Synthetic: grown by olfbulb, recipe {source.name}, seed {seed}, cell {index}"
            )
            text = _swc_text(grow(source.recipe, source.bulb, seed, index), comment + about)
            # Some readers take ASCII only.
            (staging / f"cell_{index:04d}.swc").write_text(text, "ascii", "backslashreplace")
    if others := len(list(folder.glob("*.[sS][wW][cC]"))) - cells:
        warnings.warn(f"{folder}: also holds {others} other SWC file(s), which stay", stacklevel=2)


def _swc_text(tree: Tree, comment: str) -> str:
    """The tree as SWC, with NeuroMorpho's three-point soma of the same area."""
    # In 64ths, which stay exact in the single precision of readers that check this convention.
    x, y, z, radius = (round(64 * value) / 64 for value in (*tree.centre_um, tree.soma_radius_um))
    lines = [f"# {line}" for line in (*comment.splitlines(), "id type x y z radius parent; um")]
    for number, (shift, parent) in enumerate(((0, -1), (-radius, 1), (radius, 1)), 1):
        lines.append(f"{number} {SOMA_TYPE} {x} {y + shift} {z} {radius} {parent}")
    last = {FROM_SOMA: 1}
    for index, branch in enumerate(tree.branches):
        kind, parent = BASAL_TYPE if branch.region == LATERAL else APICAL_TYPE, last[branch.parent]
        # A branch repeats its parent's last point only to start with another diameter.
        goes_on = branch.parent != FROM_SOMA and np.allclose(
            branch.points[0], tree.branches[branch.parent].points[-1]
        )
        for x, y, z, diameter in branch.points[int(goes_on) :].tolist():
            number += 1
            lines.append(f"{number} {kind} {x:.3f} {y:.3f} {z:.3f} {diameter / 2:.4f} {parent}")
            last[index] = parent = number
    return "\n".join(lines) + "\n"


def write_fitted(names: list[str], base: str, path: Path, overwrite: bool) -> int:
    """Write a recipe with what the cells show and the rest from `base`; return their number."""
    from olfbulb.anatomy.fitting import fit_recipe  # SciPy is slow to import

    source = resolve_recipe(base)
    trees = [read_cell_shape(file, rules=ANY_TUFT) for file in shape_files(names)]
    recipe = source.recipe.model_dump(mode="json")
    for key, value in fit_recipe(trees, source.recipe.step_um).items():
        recipe[key] = recipe[key] | value if isinstance(value, dict) else value
    about = f"Soma and lateral dendrites fitted to {len(trees)} cell(s), the rest as {source.name}"
    document = {"format": versions.RECIPE, "description": about, "recipe": recipe}
    # The usual bulb is left out, or it would replace that of an experiment which takes this in.
    if source.bulb and not (source.recipe.apical and source.bulb == resolve_recipe("mitral").bulb):
        document["bulb"] = source.bulb.model_dump(mode="json", exclude_none=True)
    with staged(path.parent, overwrite) as staging:
        text = yaml.safe_dump(document, sort_keys=False, default_flow_style=None)
        (staging / path.name).write_text(text, encoding="utf-8")
    return len(trees)
