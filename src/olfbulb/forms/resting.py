"""Counting mod files' currents in `rest_mv`: what NEURON has to measure, and what follows."""

from collections.abc import Mapping
from statistics import fmean
from typing import Any, NamedTuple

from olfbulb.errors import SimulationError
from olfbulb.forms.membranes import currents_of, netpyne_section, plain_channel
from olfbulb.schema import Spec
from olfbulb.schema.cells import CALCIUM, LEAK, Cell, Membrane, Section
from olfbulb.schema.fields import KeyPath
from olfbulb.schema.mod_files import ModFile
from olfbulb.schema.mod_usage import ions_of, mods_in

_DIAMETER_UM = 1.0  # stands for those of a morphology


class Probe(NamedTuple):
    """One compartment with a membrane's mod files, and the channels that share their ions."""

    section: dict[str, Any]  # as in NetPyNE's `secs`
    rest_mv: float
    leak: float  # S/cm²
    currents: dict[str, int]  # NEURON's names of those to add up, each with its sign


def probes(experiment: Spec) -> dict[KeyPath, Probe]:
    """Return a probe for each membrane whose leak reversal depends on a mod file."""
    return {
        path: _probe(experiment.with_block(None), membrane, cell, cell.rest_mv)
        for path, membrane, cell in experiment.membranes()
        if cell.rest_mv is not None and cell.balances(membrane)
        if _counted(membrane, experiment)
    }


def with_leak_reversals(experiment: Spec, outward: Mapping[KeyPath, float]) -> Spec:
    """A copy whose leaks also balance the probes' currents, which are in mA/cm²."""
    experiment = experiment.model_copy(deep=True)
    for path, membrane, cell in experiment.membranes():
        if path not in outward:
            continue
        if not abs(outward[path]) < float("inf"):
            raise SimulationError(
                f"{'.'.join(path)}: the current of the mod file(s) "
                f"{', '.join(_counted(membrane, experiment))} is not a number at rest_mv"
            )
        measured, leak = _sharing_ions(membrane, experiment), membrane.mechs[LEAK]
        others = {name: values for name, values in membrane.mechs.items() if name not in measured}
        currents = currents_of(membrane.model_copy(update={"mechs": others}), cell, experiment)
        leak["e"] = currents.leak_reversal_mv + outward[path] / leak["g"]
    return experiment


def _counted(membrane: Membrane, experiment: Spec) -> dict[str, ModFile]:
    return {name: mod for name, mod in mods_in(membrane, experiment).items() if mod.in_rest}


def _sharing_ions(membrane: Membrane, experiment: Spec) -> list[str]:
    """The channels that are measured too, as a mod file can move their reversal or calcium."""
    ions = ions_of(_counted(membrane, experiment).values())
    ions |= {CALCIUM} if membrane.calcium else set()
    return [n for n, c in experiment.channels_in(membrane) if c.ion in ions or c.reads_calcium]


def _probe(experiment: Spec, membrane: Membrane, cell: Cell, rest_mv: float) -> Probe:
    mods, currents = _counted(membrane, experiment), currents_of(membrane, cell, experiment)
    mechs = {name: currents.mod_files[name] for name in mods} | currents.calcium
    ions, without_ion = ions_of(mods.values()), list[str]()
    for current, density in currents.densities.items():
        if current.channel in _sharing_ions(membrane, experiment):
            mechs |= (entry := plain_channel(current, density, experiment))
            if ion := experiment.channels[current.channel].ion:
                ions.add(ion)
            else:
                without_ion += entry
    signs = {f"i{ion}": 1 for ion in sorted(ions)} | {f"i_{each}": 1 for each in without_ion}
    for name, mod in mods.items():
        signs |= {f"{each}_{name}": 1 for each in mod.declared.after("NONSPECIFIC_CURRENT")}
        signs |= {f"{each}_{name}": -1 for each in mod.declared.after("ELECTRODE_CURRENT")}
    geom = membrane.geom
    diameter = fmean([each for _, each in geom.outline] or [_DIAMETER_UM])
    if isinstance(membrane, Section):
        diameter *= membrane.branches
    section = netpyne_section(membrane, mechs, ions)
    section["geom"] = {"L": geom.length / geom.nseg or diameter, "diam": diameter, "cm": geom.cm}
    return Probe(section, rest_mv, currents.leak, signs)
