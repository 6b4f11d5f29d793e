"""Recording the sum over the synapses of one kind, on a segment or in a whole cell."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.engine.network import Network
from olfbulb.engine.stimulation import Stimulation
from olfbulb.engine.tapes import Reader, Tapes, latest_period, summed
from olfbulb.forms.folding import neck_megohm
from olfbulb.schema.drugs import during
from olfbulb.schema.network import Rule
from olfbulb.schema.recording import CONDUCTANCE, Site
from olfbulb.schema.synapses import AmpaNmda, Gaba


class SynapseProbes:
    def __init__(self, network: Network, stimulation: Stimulation, tapes: Tapes) -> None:
        self._network, self._stimulation, self._tapes = network, stimulation, tapes
        self._form, self._experiment = network.form, network.form.experiment

    def add(self, site: Site, cell: int, segment: Any) -> Reader:
        """Start to record, and return the sum's reader. It gives nan if there is no synapse."""
        assert site.synMech
        assert site.var
        parts = [
            self._of_one(process, site.synMech, site.var, rule)
            for process, place, rule in self._in_cell(cell, site.synMech)
            if site.whole_cell or place == segment
        ]
        return summed(parts) if parts else lambda steps: np.full((2, steps), np.nan)

    def _in_cell(self, gid: int, synMech: str) -> Iterator[tuple[Any, Any, Rule | None]]:
        """Yield each point process with its segment; on a spine, with its foot's and its rule."""
        cell, form = self._network.cell(gid), self._form
        for process in self._stimulation.synapses_of(synMech):
            if process.get_segment().sec.cell() is cell:
                yield process, process.get_segment(), None
        for name, connections in self._network.connections.items():
            projection, rows = connections.projection, connections.rows
            own = np.array([each.synMech == synMech for each in projection.mechanisms], dtype=bool)
            rows = rows[own[projection.mechanism[rows]] & (projection.target.cell[rows] == gid)]
            keys, firsts = np.unique(projection.target.process[rows], return_index=True)
            for key, row in zip(keys.tolist(), rows[firsts].tolist(), strict=True):
                process = connections.processes[key]
                if name == "excitatory":
                    rule = form.rules[form.circuit.spines.rule[row]]
                    yield process, cell.at(rule.spine.sec, form.spine_loc[row]), rule
                else:
                    yield process, process.get_segment(), None

    def _of_one(self, process: Any, synMech: str, variable: str, rule: Rule | None) -> Reader:
        tapes, experiment = self._tapes, self._experiment
        given = experiment.synMechParams[synMech]
        if not isinstance(given, AmpaNmda | Gaba) or given.release:
            return tapes.of_synapse(process, variable)
        if rule and self._form.folds(rule):
            g = self._through_neck(process)
            if variable == CONDUCTANCE:  # of the receptors alone
                neck = neck_megohm(rule.spine)
                return lambda steps: g(steps) / (1 - g(steps) * neck)
        else:
            names = ("g_ampa", "g_nmda") if rule else (CONDUCTANCE,)
            g = summed([tapes.of_synapse(process, name) for name in names])
        if variable == CONDUCTANCE:
            return g
        v = tapes.voltage(process.get_segment())

        def current(steps: int) -> Floats:
            synapse = during(experiment, latest_period(experiment)).synMechParams[synMech]
            assert isinstance(synapse, AmpaNmda | Gaba)
            return g(steps) * (v(steps) - synapse.e)

        return current

    def _through_neck(self, spine: Any) -> Reader:
        """Record a folded spine's conductance as its dendrite sees it."""
        if hasattr(spine, "shown"):
            spine.shown = 1
        ends = self._tapes.at_ends(spine, CONDUCTANCE)
        # A second-order step leaves the next one's value, which lacks a spike that is yet to come.
        return self._tapes.as_used(ends, lambda both: both.max(axis=0))
