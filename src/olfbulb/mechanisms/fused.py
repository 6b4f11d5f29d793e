"""All of a membrane's channels and its leak as one mechanism that reads a table."""

from dataclasses import dataclass

import numpy as np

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


def fused_nmodl(name: str, currents: tuple[Current, ...], experiment: Experiment) -> str:
    """The mechanism's `gbar0`, `gbar1` ... are the densities of `currents`."""
    low, high = VOLTAGE_RANGE_MV
    v = np.arange(low, high + TABLE_STEP_MV / 2, TABLE_STEP_MV)
    gains, losses, factors = [], [], []
    for current in currents:
        channel = experiment.channels[current.channel]
        rates = channel.rates(v, experiment.hParams.celsius, dict(current.parameters))
        factors.append([])
        for label, (inf, tau) in rates.items():
            factors[-1] += [len(gains)] * channel.gates[label].power
            share = -np.expm1(-experiment.dt / tau)
            gains.append(share * inf)
            losses.append(share)
    return render(
        "fused.mod.j2",
        name=name,
        currents=list(zip(currents, factors, strict=True)),
        gates=len(gains),
        rows=[[f"{x:.10g}" for x in row] for row in np.column_stack(gains + losses)],
        low=low,
        per_mv=1 / TABLE_STEP_MV,
    )
