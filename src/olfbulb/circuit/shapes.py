"""The shape of each cell that has a morphology: grown, or read from a file and put in its place."""

import contextlib
import hashlib
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from olfbulb.anatomy.files import read_cell_shape, shape_files
from olfbulb.anatomy.growth import grow
from olfbulb.anatomy.layers import Home, home_of
from olfbulb.anatomy.measures import upright_axis
from olfbulb.anatomy.space import Vector
from olfbulb.anatomy.traced import ANY_TUFT, ASKING, Rules
from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Floats
from olfbulb.circuit.spreading import spread
from olfbulb.errors import InputError, unknown
from olfbulb.migrations import tracings
from olfbulb.randomness import stream
from olfbulb.schema import Spec
from olfbulb.schema.cells import Morphology

_SEEDS = 2**32  # as many as a user can give


@lru_cache(maxsize=64)  # a run asks several times, and should warn once
def _read(path: Path, changed: object, tuft_from_um: float | None, rules: Rules) -> Tree:
    return read_cell_shape(path, tuft_from_um, rules)


def _read_all(morphology: Morphology, rules: Rules) -> list[Tree]:
    paths = shape_files(morphology.files or [])
    return [
        _read(path, path.exists() and (path.stat().st_mtime_ns, path.stat().st_size), um, rules)
        for path, um in zip(paths, _tuft_starts(morphology, paths), strict=True)
    ]


def _tuft_starts(morphology: Morphology, paths: list[Path]) -> list[float | None]:
    """Return for each file where the user says that its tuft starts."""
    given = morphology.tuft_from_um
    if given is not None and not paths:
        raise InputError("morphology.tuft_from_um: is for traced cells, and there are no 'files'")
    if not isinstance(given, dict):
        return [given] * len(paths)
    names = [path.name for path in paths]
    if strays := [name for name in given if name not in names]:
        raise InputError(f"morphology.tuft_from_um: {unknown('file', strays[0], names)}")
    return [given.get(name) for name in names]


def _digest(trees: list[Tree]) -> str:
    # Of the shapes, so that saving a file in another encoding changes nothing.
    digest = hashlib.sha256()
    for tree in trees:
        digest.update(f"{tree.soma_um[0]:.4f} {tree.soma_um[1]:.4f}".encode())
        for branch in tree.branches:
            digest.update(f"{branch.region} {branch.parent}".encode())
            digest.update(branch.points.astype("<f8").tobytes())
    return digest.hexdigest()[:16]


def _with_digest(morphology: Morphology, digest: str | None) -> list[Tree] | None:
    """Return the files' shapes by the rules that give this digest, or None if none do."""
    if digest is None or not morphology.files:
        return _read_all(morphology, ASKING)

    def read(rules: Rules) -> list[Tree] | None:
        trees = _read_all(morphology, rules)
        return trees if _digest(trees) == digest else None

    with contextlib.suppress(InputError):  # if no rules can read them, that is raised below
        if trees := read(ANY_TUFT):
            return trees
    return tracings.as_read_then(morphology.files, read)


def _traced(morphology: Morphology) -> list[Tree]:
    trees = _with_digest(morphology, morphology.files_digest)
    if trees is None:
        raise InputError(
            f"{', '.join(morphology.files or [])}: no longer the shapes that this experiment ran "
            "with, or not with that tuft; to use them as they are now, set the morphology's "
            "files_digest to null"
        )
    return trees


def checked_digest(morphology: Morphology) -> str:
    """The digest of the files' shapes. If the morphology has noted another, that is an error."""
    return _digest(_traced(morphology))


def with_shapes_of(stored: Spec, experiment: Spec) -> Spec:
    """The experiment with the digests of a run that it goes on from, where its files give them.

    That run then keeps its tufts, even if they were found by an earlier rule.
    """
    experiment = experiment.model_copy(deep=True)
    for name in experiment.popParams.keys() & stored.popParams.keys():
        ours, theirs = experiment.cell(name).morphology, stored.cell(name).morphology
        if ours and theirs and theirs.files_digest and _with_digest(ours, theirs.files_digest):
            ours.files_digest = theirs.files_digest
    return experiment


def source_of(morphology: Morphology, index: int) -> str:
    """What to call the shape of cell `index` in a message."""
    paths = shape_files(morphology.files or [])
    return str(paths[index % len(paths)]) if paths else "the recipe"


def shapes(
    experiment: Spec, population: str, seed: int | None = None, only: Sequence[int] | None = None
) -> Iterator[Tree]:
    """Yield a shape for each cell, or `only` for some. Outside a bulb, grown ones are alike."""
    morphology, recipe = experiment.cell(population).morphology, experiment.recipe_of(population)
    assert morphology
    traced, bulb = _traced(morphology), experiment.bulb
    seed = experiment.network_seed if seed is None else seed
    in_bulb = experiment.popParams[population].in_bulb
    if bulb and in_bulb:
        glomeruli = bulb.glomeruli.model_copy(
            update={"mitral_cells": experiment.sisters(population)}
        )
        bulb = bulb.model_copy(update={"glomeruli": glomeruli})
        # Or a second population would grow as a copy of the first, in the very same places.
        earlier = experiment.populations[: experiment.populations.index(population)]
        seed += _SEEDS * len(set(earlier).intersection(experiment.principal_populations))
    indices = range(experiment.size(population)) if only is None else only
    if not traced:
        assert recipe
        yield from spread(partial(grow, recipe, bulb, seed), [i if in_bulb else 0 for i in indices])
        return
    for index in indices:
        if recipe and in_bulb:
            random = stream(seed, "growth", index)
            home = home_of(bulb, index, recipe.soma, random)
            yield _planted(traced[index % len(traced)], home, random.uniform(0, 2 * math.pi))
        else:
            yield traced[index % len(traced)]


def _planted(tree: Tree, home: Home, spin: float) -> Tree:
    """Return the tree moved as a rigid body, with the plane of its laterals along the layer."""
    rotation = _frame(home.normal, spin).T @ _frame(Vector(*upright_axis(tree).tolist()), 0)
    return tree.moved(rotation, np.array([*home.soma]))


def _frame(axis: Vector, spin: float) -> Floats:
    first = axis.tilted(math.pi / 2, spin)
    return np.array([[*first], [*axis.cross(first)], [*axis]])
