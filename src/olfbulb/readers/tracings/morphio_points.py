"""Opening a file with MorphIO, and its sections as the points of a tracing."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import InputError
from olfbulb.readers.tracings.points import MAX_UM, SOMA_TYPE, Point, outward

MAX_POINTS = 500_000  # about as many as an SWC file can have within its limit


def open_with_morphio(path: Path, source: str | Path) -> Any:
    """MorphIO's cell, from Neurolucida text or an HDF5 file. Messages name `path`."""
    try:
        import morphio
    except ImportError:
        raise InputError(
            f"{path}: Neurolucida and HDF5 files need MorphIO: pip install morphio"
        ) from None
    quiet = morphio.WarningHandlerCollector()  # we check the same things, in our own words
    try:
        if isinstance(source, Path):
            return morphio.Morphology(str(source), warning_handler=quiet)
        return morphio.Morphology(source, extension="asc", warning_handler=quiet)
    except (morphio.MorphioError, RuntimeError, ValueError) as error:
        cause = re.sub(r"\x1b\[[\d;]*m", "", str(error))
        line = re.search(r"\$STRING\$:(\d+):error", cause)
        cause = " ".join(re.sub(r"(: )?\$STRING\$(:\d+:error)?", "", cause).split())
        where = f"{path}, line {line[1]}" if line else path
        raise InputError(f"{where}: MorphIO cannot read it: {cause[:200]}") from None


def points_of(cell: Any, soma: Floats, path: Path) -> list[Point]:
    """The cell's points from the soma outward, each after its parent.

    `soma` has the rows of its outline, if any.
    """
    centre = Point(None, SOMA_TYPE, _sphere(soma)) if len(soma) else None
    rows, offsets = rows_of(cell, path).tolist(), cell.section_offsets.tolist()
    roots = [centre] if centre else []
    ends: dict[int, Point | None] = {}
    for section in cell.sections:
        last = centre if section.is_root else ends[section.parent.id]
        kind = int(section.type)
        for place in rows[offsets[section.id] : offsets[section.id + 1]]:
            point = Point(None, kind, place, last)
            (last.children if last else roots).append(point)
            last = point
        ends[section.id] = last
    if not roots:
        raise InputError(f"{path}: holds no soma, dendrite or axon")
    return [point for root in roots for point in outward(root)]


def rows_of(part: Any, path: Path) -> Floats:
    """The x, y, z and diameter of each point of a cell, a soma or a contour."""
    single = np.column_stack([np.reshape(part.points, (-1, 3)), part.diameters])
    if not np.all(np.abs(single) <= MAX_UM):
        raise InputError(f"{path}: lengths should be numbers in µm, and under {MAX_UM:,.0f}")
    # MorphIO has single precision, in which 0.1 is 0.100000001.
    return np.round(single.astype(float), 4)


def outline_radius_um(rows: Floats) -> float:
    """The mean distance of an outline from its centre."""
    return float(np.linalg.norm(rows[:, :3] - rows[:, :3].mean(axis=0), axis=1).mean())


def _sphere(soma: Floats) -> list[float]:
    """The centre and the diameter of a sphere that stands for the soma.

    An outline's diameters are those of the pen. Points along an axis have the soma's own.
    """
    diameter = max(2 * outline_radius_um(soma), float(soma[:, 3].mean()))
    return [*soma[:, :3].mean(axis=0).tolist(), diameter]
