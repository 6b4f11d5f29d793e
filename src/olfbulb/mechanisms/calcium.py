"""The calcium pool, and for the fast form the channels that feed it.

A fused mechanism has one current for all its channels, so those that feed a pool stand apart.
"""

from collections.abc import Iterable

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.mechanisms.channels import mechanism_name
from olfbulb.mechanisms.fused import Kinetics
from olfbulb.mechanisms.rendering import render
from olfbulb.schema import Spec
from olfbulb.schema.channels import VOLTAGE_RANGE_MV

CALCIUM_POOL = "olfbulb_calcium"
RISE = 1e4 / (2 * 96485.33212)  # mM/ms, from 1 mA/cm² into a shell 1 µm deep
_ROWS_PER_MV = 8
_VOLTAGES = np.arange(VOLTAGE_RANGE_MV[0], VOLTAGE_RANGE_MV[1] + 0.01, 1 / _ROWS_PER_MV)


def calcium_files(experiment: Spec) -> dict[str, str]:
    if not any(membrane.calcium for _, membrane, _ in experiment.membranes()):
        return {}
    return {f"{CALCIUM_POOL}.mod": render("calcium.mod.j2", name=CALCIUM_POOL, rise=RISE)}


class Feeders:
    """Calcium channels as mechanisms that read tables, under their usual names and variables."""

    def __init__(self, experiment: Spec, kinetics: Iterable[Kinetics]) -> None:
        self._experiment = experiment
        self.channels: dict[str, list[Kinetics]] = {}
        for each in sorted(set(kinetics)):
            self.channels.setdefault(each.channel, []).append(each)
        self._suffixes = {name: mechanism_name(name, experiment.channels) for name in self.channels}

    def entry(self, kinetics: Kinetics, **values: float) -> dict[str, dict[str, float]]:
        """Return the channel's entry of `mechs`, with these `values`."""
        first_row = self.channels[kinetics.channel].index(kinetics) * len(_VOLTAGES)
        return {self._suffixes[kinetics.channel]: {"first_row": first_row, **values}}

    def files(self) -> dict[str, str]:
        grid = {"low": _VOLTAGES[0], "per_mv": _ROWS_PER_MV, "rows": len(_VOLTAGES)}
        files = {}
        for name, suffix in self._suffixes.items():
            channel = self._experiment.channels[name]
            values = {"suffix": suffix, "gates": channel.gates, "factors": channel.factors}
            files[f"{suffix}.mod"] = render("feeder.mod.j2", **values, **grid)
        return files

    def tables(self) -> dict[str, Floats]:
        """Return each channel's tables in one array, by the variable that takes its address."""
        return {
            f"tables_{self._suffixes[name]}": np.concatenate([self._table(each) for each in kinds])
            for name, kinds in self.channels.items()
        }

    def _table(self, kinetics: Kinetics) -> Floats:
        """Return a row for each voltage, with what each gate gains and loses in a step."""
        experiment, columns = self._experiment, []
        channel, celsius = experiment.channels[kinetics.channel], experiment.hParams.celsius
        for inf, tau in channel.rates(_VOLTAGES, celsius, dict(kinetics.parameters)).values():
            loss = -np.expm1(-experiment.dt / tau)
            columns += [loss * inf, loss]
        return np.column_stack(columns)
