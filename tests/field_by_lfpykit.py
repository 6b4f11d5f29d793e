"""A program for the field's tests: NEURON's own membrane currents, and LFPykit's field of them.

It simulates the experiment of a finished run again, and writes lfpykit.npz in the current folder.
"""

import sys
from pathlib import Path

import numpy as np

from olfbulb.config import resolve
from olfbulb.engine.balance import share_of
from olfbulb.engine.worker import prepare, start_neuron
from olfbulb.forms.explicit import Explicit

experiment = resolve(Path(sys.argv[1]) / "experiment.yaml")
form = prepare(experiment)
start_neuron(form, 1)

import lfpykit  # noqa: E402
from netpyne import sim  # noqa: E402
from neuron import h  # noqa: E402

from olfbulb.engine.simulation import Simulation  # noqa: E402

exported = Explicit(experiment.model_copy(update={"recordLFP": None}), form.circuit)
currents, lines = [], []


def watch(network, inputs):
    sim.cfg.use_fast_imem = True  # or NetPyNE would turn it off again
    h.CVode().use_fast_imem(1)
    for cell in network.cells:
        kind, soma = exported.homes[cell.gid][0], form.circuit.cells.positions_um[cell.gid]
        points = {section.name: np.array(section.points) for section in exported.sections(kind)}
        spines, detector = exported.spine_names(cell.gid), network.detectors[cell.gid]
        for name, section in cell.secs.items():
            xyz = points[spines.get(name) or name.replace(".", "_")][:, :3] + soma
            arc = np.cumsum([0, *np.linalg.norm(np.diff(xyz, axis=0), axis=1)])
            half = 0.5 / section["hObj"].nseg
            for segment in section["hObj"]:
                ways = arc[-1] * np.array([segment.x - half, segment.x + half])
                lines.append([*(np.interp(ways, arc, axis) for axis in xyz.T), [segment.diam] * 2])
                # The point process tells NEURON which thread the cell is in.
                currents.append(h.Vector().record(detector, segment._ref_i_membrane_))


Simulation(share_of(form), False, watch=watch).advance(0, experiment.duration)
x, y, z, diameters = np.array(lines).swapaxes(0, 1)
geometry = lfpykit.CellGeometry(x, y, z, diameters[:, 0])
model = lfpykit.LineSourcePotential(geometry, *np.array(experiment.electrodes).T, sigma=0.3)
stepped = np.array([each.as_numpy() for each in currents])
if experiment.hParams.secondorder:  # NEURON has the currents of half a step earlier
    stepped[:, :-1] = (stepped[:, :-1] + stepped[:, 1:]) / 2
sampled = stepped[:, :: experiment.steps_per_sample]
np.savez("lfpykit.npz", lfp_mv=(model.get_transformation_matrix() @ sampled).T, currents_na=sampled)
