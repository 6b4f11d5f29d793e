"""NetPyNE's cells and populations, adapted to take their rules and ranks from a form."""

from typing import Any

import numpy as np
from netpyne import sim
from neuron import h

from olfbulb.arrays import Ints
from olfbulb.spec.cells import SOMA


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
            _describe(self.secs[name]["hObj"], values)

    def associateGid(self, threshold: Any = None) -> None:
        sim.net.gid2lid[self.gid] = len(sim.net.gid2lid)
        sim.net.detect(self.gid, self.at(SOMA, 0.5))

    def at(self, sec: str, loc: float) -> Any:
        return self.secs[sec]["hObj"](loc)


def _describe(section: Any, values: dict[str, Any]) -> None:
    """Give a section the `geom`, `mechs` and `ions` of its entry in NetPyNE's `secs`."""
    geom = dict(values["geom"])
    points, cm = geom.pop("pt3d", []), geom.pop("cm")
    for key, value in geom.items():
        setattr(section, key, value)
    for point in points:
        section.pt3dadd(*point)
    _set(section, "cm", cm)
    for mechanism, parameters in values["mechs"].items():
        section.insert(mechanism)
        for key, value in parameters.items():
            _set(section, f"{key}_{mechanism}", value)
    for ion, parameters in values["ions"].items():
        section.insert(f"{ion}_ion")
        _set(section, f"e{ion}", parameters["e"])


def _set(section: Any, variable: str, value: float | list[float]) -> None:
    """A list has a value for each segment. Most are the same: those without a spine."""
    if not isinstance(value, list):
        setattr(section, variable, value)
        return
    usual = value[-1]
    setattr(section, variable, usual)
    for index, own in enumerate(value):
        if own != usual:
            setattr(section((index + 0.5) / len(value)), variable, own)


class Population(sim.Pop):
    def __init__(self, label: str, tags: Any, ranks: Ints) -> None:
        super().__init__(label, tags)
        self.cellModelClass = Cell
        self._ranks = ranks

    def _distributeCells(self, numCellsPop: int) -> dict[int, list[int]]:
        return {sim.rank: np.flatnonzero(self._ranks == sim.rank).tolist()}
