"""Building a share of a network with NetPyNE, and advancing it."""

import contextlib
import ctypes
import gc
import io
import os
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from netpyne import sim, specs
from neuron import coreneuron, h

from olfbulb.arrays import Ints
from olfbulb.engine import state
from olfbulb.engine.balance import blocks
from olfbulb.engine.field import Field
from olfbulb.engine.graded import connect_graded
from olfbulb.engine.guards import Guards, check_learning
from olfbulb.engine.junctions import Webs
from olfbulb.engine.manipulations import Manipulations
from olfbulb.engine.netpyne_cell import Cell
from olfbulb.engine.network import Network
from olfbulb.engine.recording import Recorder
from olfbulb.engine.resting import at_rest
from olfbulb.engine.stimulation import Stimulation
from olfbulb.forms.share import Share
from olfbulb.mechanisms.fused import CAPACITANCE
from olfbulb.mechanisms.instruments import CLOCK
from olfbulb.results.checkpoint import open_checkpoint, save_checkpoint, save_state, stored_states
from olfbulb.results.folder import Workspace
from olfbulb.results.pieces import save_part, save_piece
from olfbulb.schema.cells import SOMA

_REPORT_EVERY_MS = 5
_MULTISEND, _WHICH_EXCHANGE = 1, 8  # a bit of NEURON's method of exchange, and how to ask for that
_BEHIND_MS = 1e-5  # more than t drifts in a stretch, and less than intervals are rounded to
_MATRIX_CALLS = 3  # in a step: to set it up, to solve it, and to move the voltages


class Simulation:
    """A share, built and ready to advance. A process has one, as NEURON's state is global."""

    def __init__(
        self,
        share: Share,
        prints_time: bool,
        watch: Callable[[Network, dict[str, dict[int, Any]]], None] = lambda *parts: None,
    ) -> None:
        """Make the share's cells. `watch` can record from what was made."""
        form = at_rest(share.form)
        sim.createParallelContext()
        self.network = Network(replace(share, form=form))
        gc.disable()  # it would search millions of new objects again and again, and free none
        with contextlib.redirect_stderr(io.StringIO()):  # NetPyNE's progress bars
            sim.initialize(form.net_params(), specs.SimConfig(form.sim_config()), self.network)
            self.network.createPops()
            self.network.createCells()
        self.network.connectCells()
        self._stimulation = Stimulation(self.network)
        gc.freeze()
        gc.enable()
        groups = self._split_into_blocks()
        self.network.junctions = Webs(form.circuit.junctions, len(form.circuit.cells), groups)
        self._graded = connect_graded(self.network)
        self._clocks = [getattr(h, CLOCK)(cells[0].at(SOMA, 0.5)) for cells in groups]
        self._guards = Guards(form, groups)
        # It changes the order of a sum, and first-order results stay as they were to the digit.
        if form.coreneuron and form.experiment.hParams.secondorder:
            self._capacitances = [getattr(h, CAPACITANCE)(own[0].at(SOMA, 0.5)) for own in groups]
        if prints_time and sim.rank == 0:
            self._clocks[0].every = _REPORT_EVERY_MS
        field = Field(self.network, groups) if form.experiment.recordLFP else None
        self._manipulations = Manipulations(self.network, self._stimulation, field)
        self.recorder = Recorder(self.network, self._stimulation, field)
        for clock in self._clocks:
            clock.somata, clock.recent = len(form.circuit.cells), self.recorder.dendritic_ms
        watch(self.network, self._stimulation.synapses)
        if share.multisend:
            sim.pc.spike_compress(0, 0, _MULTISEND)
        sim.preRun()
        h.finitialize(form.experiment.hParams.v_init)
        if self._graded:
            h.finitialize()  # again, as only now do the presynaptic values have their own start
        self.network.junctions.locate()
        if field:
            field.weigh()
        coreneuron.enable, coreneuron.verbose, coreneuron.cell_permute = form.coreneuron, 0, 0
        sim.pc.barrier()

    def _split_into_blocks(self) -> list[list[Cell]]:
        """Return the cells in blocks: threads that each run for a delay while in cache."""
        form, cells = self.network.form, self.network.cells
        if not cells:  # gap junctions can leave fewer groups of cells than there are ranks
            return []
        # Cells of one shape share a block, as the solver can then take them together.
        share = self.network.share
        order = np.argsort(form.compartments[share.cells], kind="stable")
        cells, gids = [cells[i] for i in order.tolist()], share.cells[order]
        leaders = form.circuit.junctions.leaders(len(form.circuit.cells))[gids]
        groups = blocks(
            share.costs[order], np.argsort(order)[np.searchsorted(share.cells, leaders)]
        )
        # Mod files need not be thread safe, and CoreNEURON's multisend aborts in a second thread.
        if share.multisend or (form.experiment.mod_files and not form.coreneuron):
            groups = [np.arange(len(cells))]
        sim.pc.nthread(len(groups), 0)
        for index, members in enumerate(groups):
            sim.pc.partition(index, h.SectionList([cells[i].secs[SOMA]["hObj"] for i in members]))
        if form.coreneuron:
            # With the cells' nodes interleaved, the solver works on many cells at once.
            sim.pc.optimize_node_order(1)
        return [[cells[i] for i in members] for members in groups]

    def advance(self, start_ms: int, end_ms: int) -> None:
        # Summing dt makes t drift. If it is ahead, psolve stops a step short.
        if self._graded:  # then it also does if t gets ahead on the way
            self._set_clock(start_ms - _BEHIND_MS)
        elif h.t > start_ms:
            self._set_clock(start_ms)
        with self._stimulation.during(start_ms, end_ms):
            sim.pc.psolve(end_ms)
        if self.network.form.coreneuron:
            ctypes.CDLL(os.environ["CORENEURONLIB"]).olfbulb_forget()
        check_learning(self.network, start_ms, end_ms)  # first, as it spoils the voltages too
        self._guards.check()

    def _set_clock(self, time_ms: float) -> None:
        h.t = time_ms
        if not self.network.form.coreneuron:
            h.fcurrent()  # NEURON's threads have clocks of their own, which only this sets

    def enter(self, now_ms: int, read: Callable[[int], dict[str, Ints]]) -> None:
        """Begin a stretch. `read` gives earlier weights; rank 0 wrote them, and reads for all."""

        def states_at(time_ms: int) -> Any:
            return sim.pc.py_broadcast(None if sim.rank else read(time_ms), 0)

        self._manipulations.enter(now_ms, states_at)
        if any(now_ms == period.start_ms for period in self.network.form.experiment.timeline):
            for half in self._graded:
                half.weigh()

    @cached_property
    def _state(self) -> list[state.Table]:
        return state.tables_of(self.network, self._stimulation, self._graded)

    def write_piece(
        self, workspace: Workspace, first_step: int, end_ms: int, weights: bool
    ) -> None:
        """Store what was recorded from that step on."""
        last_step = round(end_ms / self.network.form.experiment.dt)
        head, part = self.recorder.take(first_step, last_step, weights)
        save_part(workspace, end_ms, sim.rank, part)
        sim.pc.barrier()
        if sim.rank == 0:
            save_piece(workspace, end_ms, sim.nhosts, head)

    def write_checkpoint(self, workspace: Workspace, time_ms: int, seconds: float) -> None:
        save_state(workspace, time_ms, sim.rank, state.capture(self._state))
        every = sim.pc.py_gather((self.network.share.cells, *self.recorder.recent), 0)
        if sim.rank == 0:
            cells, gids, times = map(np.concatenate, zip(*every, strict=True))
            ranks = np.repeat(np.arange(sim.nhosts), [len(own) for own, *_ in every])
            order = np.argsort(gids, kind="stable")
            head = {"recent_spikes/id": gids[order], "recent_spikes/time_ms": times[order]}
            save_checkpoint(workspace, time_ms, seconds, head | {"ranks": ranks[np.argsort(cells)]})

    def restore(self, workspace: Workspace) -> tuple[int, float]:
        """Take up the checkpoint. Return its time in ms, and the seconds spent until then."""
        with open_checkpoint(workspace) as head:
            time_ms, seconds = int(head["time_ms"]), float(head["seconds"])
            recent = head["recent_spikes/id"], head["recent_spikes/time_ms"]
        self._set_clock(time_ms)
        parts = stored_states(workspace, self.network.share.cells)
        state.restore(self.network.form.experiment, self._state, parts)
        state.send_again(self.network, *recent)
        self.recorder.forget()
        if sim.rank == 0:  # for the next checkpoint, should it come within one delay
            self.recorder.recent = recent
        return time_ms, seconds

    def solver(self) -> str:
        """Return whose matrix functions made the steps so far, on all ranks."""
        own = sim.pc.allreduce(sum(clock.own_calls for clock in self._clocks), 1)
        every = sim.pc.allreduce(sum(clock.steps for clock in self._clocks), 1) * _MATRIX_CALLS
        stock = "coreneuron" if self.network.form.coreneuron else "neuron"
        if not own:
            return stock
        return "olfbulb" if own == every else f"olfbulb and {stock}"

    def exchange(self) -> str:
        """Return how NEURON passes spikes between ranks."""
        return "multisend" if int(sim.pc.send_time(_WHICH_EXCHANGE)) & _MULTISEND else "allgather"

    def loads(self) -> tuple[list[float], list[float | None]]:
        """Each rank's planned cost, and its measured seconds a step, without waiting."""
        measured = None
        if len(self._clocks) > 1 and all(clock.timed for clock in self._clocks):
            measured = sum(clock.busy / clock.timed for clock in self._clocks)
        planned = float(self.network.share.costs.sum())
        return sim.pc.py_allgather(planned), sim.pc.py_allgather(measured)
