"""All of a membrane's channels and its leak as one mechanism that reads a table."""

from dataclasses import dataclass

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.mechanisms.rendering import render
from olfbulb.spec import Experiment
from olfbulb.spec.channels import VOLTAGE_RANGE_MV

TABLE_STEP_MV = 0.125


@dataclass(frozen=True, order=True)
class Current:
    """A channel with everything fixed but its density."""

    channel: str
    parameters: tuple[tuple[str, float], ...]
    reversal_mv: float


def fused_files(name: str, currents: tuple[Current, ...], experiment: Experiment) -> dict[str, str]:
    """The mechanism's `gbar0`, `gbar1` ... are the densities of `currents`."""
    low, high = VOLTAGE_RANGE_MV
    v = np.arange(low, high + TABLE_STEP_MV / 2, TABLE_STEP_MV)
    gains: list[Floats] = []
    losses: list[Floats] = []
    factors: list[list[int]] = []
    for current in currents:
        channel = experiment.channels[current.channel]
        rates = channel.rates(v, experiment.hParams.celsius, dict(current.parameters))
        factors.append([])
        for label, (inf, tau) in rates.items():
            factors[-1] += [len(gains)] * channel.gates[label].power
            share = -np.expm1(-experiment.dt / tau)
            gains.append(share * inf)
            losses.append(share)
    values = {
        "name": name,
        "currents": list(zip(currents, factors, strict=True)),
        "gates": len(gains),
        "lanes": _lanes(len(gains)),
        "rows": [[f"{x:.10g}" for x in row] for row in np.column_stack(gains + losses).tolist()],
        "low": low,
        "per_mv": 1 / TABLE_STEP_MV,
    }
    return {f"{name}.{kind}": render(f"fused.{kind}.j2", **values) for kind in ("mod", "h")}


def _lanes(gates: int) -> list[tuple[int, int]]:
    """The gates in groups of 4, 2 or 1 that move together, as (first, how many)."""
    groups, first = [], 0
    while first < gates:
        width = next(width for width in (4, 2, 1) if first + width <= gates)
        groups.append((first, width))
        first += width
    return groups
