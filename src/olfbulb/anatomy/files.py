"""Finding the files of traced cells, and reading each in its format."""

import os
import warnings
from pathlib import Path

import numpy as np

from olfbulb.anatomy.traced import ASKING, Rules, tree_of
from olfbulb.anatomy.tree import FROM_SOMA, Branch, Tree
from olfbulb.errors import InputError
from olfbulb.readers.nml.document import Document, refuse
from olfbulb.readers.nml.sections import Morphology
from olfbulb.readers.text import read_bytes, read_text
from olfbulb.readers.tracings import hdf5
from olfbulb.readers.tracings.neurolucida import is_neurolucida, neurolucida_points
from olfbulb.readers.tracings.points import MAX_BYTES, Point
from olfbulb.readers.tracings.swc import swc_points

MAX_FILES = 10_000
_SUFFIXES = (".swc", ".asc", ".h5")


def shape_files(names: list[str]) -> list[Path]:
    """The files named, with each folder's in order of name."""
    found = []
    for path in map(Path, names):
        found += _in_folder(path) if os.path.isdir(path) else [path]
    if len(found) > MAX_FILES:
        raise InputError(f"{len(found):,} files of cells are more than the limit of {MAX_FILES:,}")
    return found


def _in_folder(folder: Path) -> list[Path]:
    """Return the files of one format, since a folder often has each cell in several."""
    inside = [file for file in sorted(folder.glob("[!.]*")) if file.suffix.lower() in _SUFFIXES]
    if not inside:
        raise InputError(f"{folder}: holds no SWC file, and none that ends in .asc or .h5")
    suffix = min((file.suffix.lower() for file in inside), key=_SUFFIXES.index)
    taken = [file for file in inside if file.suffix.lower() == suffix]
    stems = {file.stem for file in taken}
    if others := [file.name for file in inside if file.stem not in stems]:
        warnings.warn(
            f"{folder}: only its {suffix} files are read. Name the {len(others)} other(s), "
            f"such as {others[0]}, to use them too",
            stacklevel=2,
        )
    return taken


def is_neuroml(path: Path) -> bool:
    return path.suffix.lower() in (".nml", ".xml")


def read_tree(path: Path, tuft_from_um: float | None = None, rules: Rules = ASKING) -> Tree:
    """The shape in an SWC, Neurolucida, HDF5 or NeuroML file. It may lack a soma."""
    if not is_neuroml(path):
        return tree_of(_points(path, rules), path, tuft_from_um, rules)
    if tuft_from_um is not None:
        raise InputError(
            f"{path}: tuft_from_um is not for NeuroML, where the tuft is the segment groups "
            "with 'tuft' in their id"
        )
    return read_neuroml_shape(path)


def read_cell_shape(path: Path, tuft_from_um: float | None = None, rules: Rules = ASKING) -> Tree:
    """Return a shape that can be simulated."""
    tree = read_tree(path, tuft_from_um, rules)
    if not tree.has_soma:
        raise InputError(
            f"{path}: there is no soma, so the cell can only be measured. Add one as the root: "
            "in SWC a point of type 1, in Neurolucida a (CellBody)"
        )
    return tree.without_empty_branches()


def _points(path: Path, rules: Rules) -> list[Point]:
    # The format is told by the content, since files are often named otherwise.
    start = read_bytes(path, MAX_BYTES)[:32]
    if start.startswith(hdf5.SIGNATURE):
        return hdf5.hdf5_points(path)
    if b"V3 MBF" in start:
        raise InputError(f"{path}: is in Neurolucida's binary format; export it as .asc")
    text = read_text(path, MAX_BYTES)
    if not text.strip():
        raise InputError(f"{path}: is empty")
    if is_neurolucida(path, text):
        return neurolucida_points(path, text)
    return swc_points(path, text, rules.may_be_ragged)


def read_neuroml_shape(path: Path) -> Tree:
    document = Document(path)
    morphology = Morphology(document.part(document.cell(), "morphology"))
    soma, regions = morphology.cables[0], morphology.regions()
    numbers = {soma: FROM_SOMA} | {cable: number for number, cable in enumerate(regions)}
    branches = []
    for cable, region in regions.items():
        if cable.parent not in numbers or not (cable.parent is soma or cable.parent_x == 1):
            raise refuse(
                cable.element, "in a 3D model, has to start on the soma or a dendrite's end"
            )
        branches.append(Branch(region, numbers[cable.parent], np.array(cable.points)))
    return Tree(np.mean(soma.points, axis=0)[:3], soma.cylinder, tuple(branches))
