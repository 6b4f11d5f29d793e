"""Building a form with NetPyNE, and advancing it."""

import contextlib
import io
import os

import numpy as np
from netpyne import sim, specs
from neuron import coreneuron, h

from olfbulb.engine.balance import cell_costs, longest_first
from olfbulb.engine.network import Network
from olfbulb.engine.recording import Recorder
from olfbulb.engine.stimulation import Stimulation
from olfbulb.forms import Form
from olfbulb.mechanisms import heartbeat

BLOCK_COST = int(os.environ.get("BLOCK", 1500))


class Simulation:
    """One to a process: NEURON's state is global."""

    def __init__(self, form: Form, size: int) -> None:
        self.costs = cell_costs(form)
        sim.createParallelContext()
        self.network = Network(form, longest_first(self.costs, size))
        with contextlib.redirect_stderr(io.StringIO()):  # NetPyNE's progress bars
            sim.initialize(form.net_params(), specs.SimConfig(form.sim_config()), self.network)
            self.network.createPops()
            self.network.createCells()
        self.network.connectCells()
        self.stimulation = Stimulation(self.network)
        self.heartbeat = getattr(h, heartbeat.NAME)(self.network.cells[0].at("soma", 0.5))
        if not form.experiment.mod_files:  # theirs may not be thread safe
            self._split_into_blocks()
        self.recorder = Recorder(self.network)
        sim.preRun()
        h.finitialize(form.experiment.hParams.v_init)
        coreneuron.enable = form.coreneuron
        coreneuron.verbose = 0
        coreneuron.cell_permute = int(os.environ.get("PERM", 0))

    def _split_into_blocks(self) -> None:
        """Threads that take turns: each runs for a synaptic delay while its data are in cache."""
        cells = self.network.cells
        costs = self.costs[[cell.gid for cell in cells]]
        _, block_of = np.unique((np.cumsum(costs) - costs) // BLOCK_COST, return_inverse=True)
        roots = [h.SectionList() for _ in range(block_of[-1] + 1)]
        for cell, block in zip(cells, block_of.tolist(), strict=True):
            roots[block].append(sec=cell.secs["soma"]["hObj"])
        sim.pc.nthread(len(roots), 0)
        for block, members in enumerate(roots):
            sim.pc.partition(block, members)
        sim.pc.optimize_node_order(int(os.environ.get("ORDER", 0)))

    def advance(self, start_ms: int, end_ms: int) -> None:
        # Summing dt makes t drift. If it is ahead, psolve stops a step short.
        h.t = min(h.t, start_ms)
        with self.stimulation.during(start_ms, end_ms):
            sim.pc.psolve(end_ms)
