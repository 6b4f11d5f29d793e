"""Each cell's own values, where its population has `vary`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from statistics import NormalDist
from typing import TypeVar

from olfbulb.circuit.cell_table import Cells
from olfbulb.randomness import stream
from olfbulb.schema import Spec
from olfbulb.schema.cells import LEAK, Cell, Membrane, Section
from olfbulb.schema.variation import LEAK_REVERSAL

CUT_SD = 3  # of the normal distribution behind each draw
_NORMAL = NormalDist()
_TAIL = _NORMAL.cdf(-CUT_SD)
_SD_WHEN_CUT = math.sqrt(1 - 2 * CUT_SD * _NORMAL.pdf(CUT_SD) / (1 - 2 * _TAIL))
_Membrane = TypeVar("_Membrane", bound=Membrane)


@dataclass(frozen=True)
class Variation:
    """One cell's factors, and the shift of its leak's reversal in mV, by the keys of `vary`."""

    values: Mapping[str, float] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.values)

    def cell(self, cell: Cell) -> Cell:
        """Return the cell with these values. A leak that follows from `rest_mv` still does."""
        if not self:
            return cell
        varied = cell.model_copy(
            update={"secs": {k: self.membrane(v) for k, v in cell.secs.items()}}
        )
        if LEAK_REVERSAL in self.values and cell.rest_mv is not None:
            varied.leak_shift_mv = (cell.leak_shift_mv or 0) + self.values[LEAK_REVERSAL]
        return varied

    def membrane(self, membrane: _Membrane) -> _Membrane:
        """Return a section, or a part of a spine, with these values."""
        if not self:
            return membrane
        geom = membrane.geom.model_copy()
        geom.cm *= self.values.get("cm", 1)
        if isinstance(membrane, Section):  # folded spines have one neck resistance to a rule
            geom.Ra *= self.values.get("Ra", 1)
        mechs = {name: dict(values) for name, values in membrane.mechs.items()}
        for dotted, amount in self.values.items():
            name, _, key = dotted.partition(".")
            if dotted == LEAK_REVERSAL and key in mechs.get(LEAK, {}):
                mechs[name][key] += amount
            elif key in mechs.get(name, {}):
                mechs[name][key] *= amount
        return membrane.model_copy(update={"geom": geom, "mechs": mechs})


def varied_cell(experiment: Spec, cells: Cells, gid: int) -> Cell:
    """Return the cell with this number, with its own values."""
    return variation_of(experiment, cells, gid).cell(experiment.cell(cells.population[gid]))


def variation_of(experiment: Spec, cells: Cells, gid: int) -> Variation:
    """Return one cell's values. They go with the wiring's seed, and so with learned weights."""
    return drawn(experiment, cells.population[gid], int(cells.index[gid]), cells.seed)


def drawn(experiment: Spec, population: str, index: int, seed: int) -> Variation:
    """Return the values of a population's cell. No key's draws depend on the other keys."""
    values = {}
    for key, spread in experiment.popParams[population].spreads.items():
        share = stream(seed, f"vary {population} {key}", index).random()
        values[key] = _amount(key, spread, _NORMAL.inv_cdf(_TAIL + share * (1 - 2 * _TAIL)))
    return Variation(values)


def greatest(experiment: Spec, population: str) -> Variation:
    """Return the values that no cell of the population exceeds."""
    spreads = experiment.popParams[population].spreads
    return Variation({key: _amount(key, spread, CUT_SD) for key, spread in spreads.items()})


def _amount(key: str, spread: float, z: float) -> float:
    """Return the shift or the factor at `z`. The mean and the spread are those after the cut."""
    if key == LEAK_REVERSAL:
        return spread * z / _SD_WHEN_CUT
    sigma = _log_sd(spread)
    return math.exp(sigma * z) / _mean_of_exp(sigma)


def _mean_of_exp(t: float) -> float:
    """Return the mean of exp(t z), where z is normal and cut."""
    kept = _NORMAL.cdf(CUT_SD - t) - _NORMAL.cdf(-CUT_SD - t)
    return math.exp(t * t / 2) * kept / (1 - 2 * _TAIL)


@cache
def _log_sd(cv: float) -> float:
    from scipy.optimize import brentq  # slow to import

    def excess(sigma: float) -> float:
        return _mean_of_exp(2 * sigma) / _mean_of_exp(sigma) ** 2 - 1 - cv**2

    return float(brentq(excess, 0, 2)) if excess(0) < 0 else cv
