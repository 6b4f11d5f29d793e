"""The shape of each cell that has a morphology: grown, or read from a file and put in its place."""

import hashlib
import math
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

import numpy as np

from olfbulb.anatomy.growth import grow
from olfbulb.anatomy.layers import Home, home_of
from olfbulb.anatomy.measures import upright_axis
from olfbulb.anatomy.neuroml_shape import read_neuroml_shape
from olfbulb.anatomy.space import Vector
from olfbulb.anatomy.swc import read_swc, swc_files
from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Floats
from olfbulb.errors import InputError
from olfbulb.randomness import stream
from olfbulb.spec import Experiment
from olfbulb.spec.cells import Morphology


@lru_cache(maxsize=64)  # a run asks several times, and should warn once
def _read(path: Path, changed: object) -> Tree:
    read = read_neuroml_shape if path.suffix.lower() in (".nml", ".xml") else read_swc
    return read(path).without_empty_branches()


def _traced(morphology: Morphology) -> list[Tree]:
    paths = swc_files(morphology.files or [])
    return [_read(p, p.exists() and (p.stat().st_mtime_ns, p.stat().st_size)) for p in paths]


def checked_digest(morphology: Morphology) -> str:
    """Of the shapes, so that saving a file in another encoding changes nothing.

    If the morphology has noted another one, that is an error.
    """
    digest = hashlib.sha256()
    for tree in _traced(morphology):
        digest.update(f"{tree.soma_um[0]:.4f} {tree.soma_um[1]:.4f}".encode())
        for branch in tree.branches:
            digest.update(f"{branch.region} {branch.parent}".encode())
            digest.update(branch.points.astype("<f8").tobytes())
    found = digest.hexdigest()[:16]
    if morphology.files and morphology.files_digest not in (None, found):
        raise InputError(
            f"{', '.join(morphology.files)}: no longer the shapes that this experiment ran with; "
            "to use them as they are now, set the morphology's files_digest to null"
        )
    return found


def source_of(morphology: Morphology, index: int) -> str:
    """What to call the shape of cell `index` in a message."""
    paths = swc_files(morphology.files or [])
    return str(paths[index % len(paths)]) if paths else "the recipe"


def shapes(experiment: Experiment, population: str) -> Iterator[Tree]:
    """One for each cell. Outside a bulb, grown cells are all alike."""
    morphology, recipe = experiment.cell(population).morphology, experiment.recipe
    assert morphology
    if morphology.files_digest:
        checked_digest(morphology)
    traced, seed = _traced(morphology), experiment.network_seed
    for index in range(experiment.size(population)):
        if not traced:
            assert recipe
            yield grow(recipe, experiment.bulb, seed, index if experiment.in_bulb else 0)
        elif recipe and experiment.in_bulb:
            random = stream(seed, "growth", index)
            home = home_of(experiment.bulb, index, recipe.soma.offset_um, random)
            yield _planted(traced[index % len(traced)], home, random.uniform(0, 2 * math.pi))
        else:
            yield traced[index % len(traced)]


def _planted(tree: Tree, home: Home, spin: float) -> Tree:
    """Moved as a rigid body, with the plane of its laterals along the layer."""
    rotation = _frame(home.normal, spin).T @ _frame(Vector(*upright_axis(tree).tolist()), 0)
    return tree.moved(rotation, np.array([*home.soma]))


def _frame(axis: Vector, spin: float) -> Floats:
    first = axis.tilted(math.pi / 2, spin)
    return np.array([[*first], [*axis.cross(first)], [*axis]])
