"""NetPyNE's cells and populations, adapted to take their rules and ranks from a form."""

from typing import Any

from netpyne import sim
from neuron import h

from olfbulb.arrays import Ints
from olfbulb.engine.sections import describe
from olfbulb.schema.cells import SOMA


class Cell(sim.CompartCell):
    def create(self, createNEURONObj: Any = None) -> None:
        """Make the sections of this cell's own rule.

        NetPyNE would try every rule on every cell, and set every value segment by segment.
        """
        rule = sim.net.form.cell_rule(self.gid)["secs"]
        self.secs = {name: {"hObj": h.Section(name=name, cell=self)} for name in rule}
        for name, values in rule.items():
            if topol := values.get("topol"):
                parent = self.secs[topol["parentSec"]]["hObj"]
                self.secs[name]["hObj"].connect(parent, topol["parentX"], topol["childX"])
        for name, values in rule.items():
            describe(self.secs[name]["hObj"], values)
            if "vinit" in values:  # NetPyNE sets it as NEURON initialises
                self.secs[name]["vinit"] = values["vinit"]

    def associateGid(self, threshold: Any = None) -> None:
        sim.net.gid2lid[self.gid] = len(sim.net.gid2lid)
        sim.net.detect(self.gid, self.at(SOMA, 0.5))
        experiment = sim.net.form.experiment
        if shift := experiment.threshold_mv(self.tags["pop"]) - experiment.defaultThreshold:
            sim.net.detectors[self.gid].shift = shift

    def at(self, sec: str, loc: float) -> Any:
        return self.secs[sec]["hObj"](loc)


class Population(sim.Pop):
    def __init__(self, label: str, tags: Any, gids: Ints) -> None:
        super().__init__(label, tags)
        self.cellGids = gids.tolist()

    def createCells(self) -> list[Cell]:
        """Make this rank's cells. NetPyNE would deal them out in turn, from a list of all."""
        return [Cell(gid, self.tags) for gid in self.cellGids]
