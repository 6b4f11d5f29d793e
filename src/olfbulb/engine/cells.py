"""NetPyNE's cells and populations, adapted to take their rules and ranks from a form."""

from typing import Any

import numpy as np
from netpyne import sim

from olfbulb.arrays import Ints
from olfbulb.spec.cells import SOMA


class Cell(sim.CompartCell):
    def create(self, createNEURONObj: Any = None) -> None:
        """Look the rule up, where NetPyNE would try every rule on every cell."""
        rule = sim.net.form.cell_rule(self.gid)
        self.createNEURONObj(rule)
        for name, section in rule["secs"].items():
            # NetPyNE passes over a list in `geom`.
            if isinstance(cm := section["geom"]["cm"], list):
                for segment, value in zip(self.secs[name]["hObj"], cm, strict=True):
                    segment.cm = value

    def associateGid(self, threshold: Any = None) -> None:
        sim.net.gid2lid[self.gid] = len(sim.net.gid2lid)
        sim.net.detect(self.gid, self.at(SOMA, 0.5))

    def at(self, sec: str, loc: float) -> Any:
        return self.secs[sec]["hObj"](loc)


class Population(sim.Pop):
    def __init__(self, label: str, tags: Any, ranks: Ints) -> None:
        super().__init__(label, tags)
        self.cellModelClass = Cell
        self._ranks = ranks

    def _distributeCells(self, numCellsPop: int) -> dict[int, list[int]]:
        return {sim.rank: np.flatnonzero(self._ranks == sim.rank).tolist()}
