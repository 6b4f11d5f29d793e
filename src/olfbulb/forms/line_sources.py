"""Each compartment as a straight line of current in a uniform medium."""

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.forms.form import Form
from olfbulb.forms.points_3d import along_um, stand, way_up

CONDUCTIVITY_S_PER_M = 0.3  # NetPyNE's


def compartment_lines(form: Form, gid: int) -> tuple[Floats, Floats]:
    """The two ends of each of a cell's compartments, as rows of x, y, z and diameter.

    They come in the order of the cell's sections, and lie where the exports put them.
    """
    secs, cells = form.cell_rule(gid)["secs"], form.circuit.cells
    placed = stand(secs, way_up(form.experiment, cells, gid), {}, form.circuit.trees.get(gid))
    starts, ends = [], []
    for name, section in secs.items():
        along = along_um(placed[name])
        ways = np.linspace(0, along[-1], section["geom"]["nseg"] + 1)
        columns = zip(*placed[name], strict=True)
        borders = np.column_stack([np.interp(ways, along, column) for column in columns])
        starts.append(borders[:-1])
        ends.append(borders[1:])
    soma = np.append(cells.positions_um[gid], 0)
    return np.concatenate(starts) + soma, np.concatenate(ends) + soma


def transfer_megohm(starts: Floats, ends: Floats, electrodes_um: Floats) -> Floats:
    """The mV at each electrode (a column) for 1 nA that leaves each line (a row).

    An electrode inside a compartment is taken to be at its surface.
    """
    axis = ends[:, :3] - starts[:, :3]
    length = np.maximum(np.linalg.norm(axis, axis=1, keepdims=True), 1e-6)
    offset = electrodes_um - starts[:, None, :3]
    along = (offset * axis[:, None]).sum(axis=2) / length
    radius = (starts[:, 3:] + ends[:, 3:]) / 4
    across = np.sqrt(np.maximum((offset**2).sum(axis=2) - along**2, radius**2))
    integral = np.arcsinh(along / across) - np.arcsinh((along - length) / across)
    return np.asarray(integral / (4 * np.pi * CONDUCTIVITY_S_PER_M * length))
