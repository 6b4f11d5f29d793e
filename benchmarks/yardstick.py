"""The yardstick and its peers: a simulator's built-in hh on cables of 100 segments, on one core.

Usage: python yardstick.py COMPARTMENTS [neuron|coreneuron|arbor]. NEURON's is the yardstick.
Prints the processor's nanoseconds for a compartment and a step of 0.025 ms.
"""

import os
import sys
import time
from collections.abc import Callable
from functools import partial

COMPARTMENT_STEPS = 3e7  # a few seconds
DT_MS, SEGMENTS, LENGTH_UM, DIAMETER_UM, REST_MV = 0.025, 100, 1000, 2, -65

Advance = Callable[[float], object]  # to a time in ms


def in_neuron(cables: int, core: bool = False) -> Advance:
    os.environ |= {"NEURON_MODULE_OPTIONS": "-nogui", "OMP_NUM_THREADS": "1"}
    from neuron import coreneuron, h

    context, sections = h.ParallelContext(), [h.Section() for _ in range(cables)]
    for gid, cable in enumerate(sections):
        cable.nseg, cable.L, cable.diam = SEGMENTS, LENGTH_UM, DIAMETER_UM
        cable.insert("hh")
        if core:  # it takes only cells that have a gid
            context.set_gid2node(gid, 0)
            context.cell(gid, h.NetCon(cable(0.5)._ref_v, None, sec=cable))
    context.set_maxstep(10)
    h.dt = DT_MS
    h.finitialize(REST_MV)
    coreneuron.enable, coreneuron.verbose = core, 0
    return lambda time_ms, keep=sections: context.psolve(time_ms)


def in_arbor(cables: int) -> Advance:
    import arbor
    from arbor import units

    tree = arbor.segment_tree()
    ends = [arbor.mpoint(x, 0, 0, DIAMETER_UM / 2) for x in (0, LENGTH_UM)]
    tree.append(arbor.mnpos, *ends, tag=1)
    decor = arbor.decor().paint("(all)", arbor.density("hh"))
    segments = arbor.cv_policy_fixed_per_branch(SEGMENTS)
    cell = arbor.cable_cell(tree, decor, arbor.label_dict(), segments)

    class Cables(arbor.recipe):
        def num_cells(self) -> int:
            return cables

        def cell_kind(self, gid: int) -> object:
            return arbor.cell_kind.cable

        def cell_description(self, gid: int) -> object:
            return cell

        def global_properties(self, kind: object) -> object:
            return arbor.neuron_cable_properties()

    simulation = arbor.simulation(Cables(), arbor.context(threads=1))
    return lambda time_ms: simulation.run(time_ms * units.ms, DT_MS * units.ms)


SIMULATORS = {"neuron": in_neuron, "coreneuron": partial(in_neuron, core=True), "arbor": in_arbor}


def main(compartments: str, simulator: str = "neuron") -> None:
    cables = round(int(compartments) / SEGMENTS)
    advance, steps = SIMULATORS[simulator](cables), round(COMPARTMENT_STEPS / (SEGMENTS * cables))
    # The first stretch fills tables and caches. The second is the cost of starting any stretch.
    seconds = []
    for end in (10, 20, 30 + steps):
        began = time.process_time()
        advance(end * DT_MS + 1e-9 * (simulator != "arbor"))
        seconds.append(time.process_time() - began)
    print((seconds[2] - seconds[1]) / steps / (SEGMENTS * cables) * 1e9)


if __name__ == "__main__":
    main(*sys.argv[1:])
