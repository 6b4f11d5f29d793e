"""Measuring the currents of mod files at rest, in a process that has loaded them."""

from typing import Any

import numpy as np
from neuron import h

from olfbulb.arrays import Floats
from olfbulb.engine.sections import describe
from olfbulb.forms import Form
from olfbulb.forms.own_mechanisms import own_globals
from olfbulb.forms.resting import Probe, probes, with_leak_reversals
from olfbulb.schema import Spec

_CLAMPING_CM = 1e18  # µF/cm²: no current can move the voltage
_STRETCH_MS, _LONGEST_MS = 50, 10_000
_SETTLED_MV = 1e-6  # the change of a leak reversal over one stretch


def at_rest(form: Form) -> Form:
    """The form with leaks that balance its mod files too. Call it before any cell is made."""
    if not probes(form.experiment):
        return form
    return form.with_values_of(rested(form.experiment))


def rested(experiment: Spec) -> Spec:
    """A copy that states the leak reversals which depend on mod files."""
    wanted = probes(experiment)
    values = {"celsius": experiment.hParams.celsius, "dt": experiment.dt}
    for name, value in (values | own_globals(experiment)).items():
        setattr(h, name, value)
    currents = _settled_currents(list(wanted.values()))
    return with_leak_reversals(experiment, dict(zip(wanted, currents.tolist(), strict=True)))


def _settled_currents(wanted: list[Probe]) -> Floats:
    """Return each probe's current once it has settled, which INITIAL need not ensure."""
    sections = [_clamped(probe) for probe in wanted]

    def currents() -> Floats:
        h.fcurrent()
        return np.array([_outward(*pair) for pair in zip(sections, wanted, strict=True)])

    h.finitialize()
    now, tolerance = currents(), _SETTLED_MV * np.array([probe.leak for probe in wanted])
    for _ in range(_LONGEST_MS // _STRETCH_MS):
        for _ in range(round(_STRETCH_MS / h.dt)):
            h.fadvance()
        before, now = now, currents()
        if not np.any(np.abs(now - before) > tolerance):
            break
    for section in sections:
        h.delete_section(sec=section)
    h.t = 0
    return now


def _clamped(probe: Probe) -> Any:
    section = h.Section()
    describe(section, probe.section)
    section.cm, section.v = _CLAMPING_CM, probe.rest_mv
    return section


def _outward(section: Any, probe: Probe) -> float:
    return float(sum(sign * getattr(section(0.5), name) for name, sign in probe.currents.items()))
