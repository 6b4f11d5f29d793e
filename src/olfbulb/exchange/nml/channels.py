"""Channels. NeuroML has no parameters by section, so each set of values is a channel of its own."""

import re
from typing import Any

import neuroml

from olfbulb.exchange.nml.documents import described_by, document, notes, number, quantity
from olfbulb.exchange.nml.formulas import Formulas, OwnType
from olfbulb.exchange.nml.ids import LEAK_ID, Ids
from olfbulb.forms.membranes import Current
from olfbulb.mechanisms.channels import mechanism_name
from olfbulb.schema import Spec
from olfbulb.schema.cells import CALCIUM
from olfbulb.schema.channels import Gate

_SINGLE = "10 pS"  # NeuroML wants the conductance of one channel, which a density does not use
_PLAIN_IONS = ("na", "k")  # jNeuroML would want concentrations for others
_NO_ION = "non_specific"


def ion_of(current: Current, experiment: Spec) -> str:
    ion = experiment.channels[current.channel].ion
    pooled = (membrane for _, membrane, _ in experiment.membranes() if membrane.calcium)
    feeds = ion == CALCIUM and any(current.channel in membrane.mechs for membrane in pooled)
    return ion if ion and (feeds or ion in _PLAIN_IONS) else _NO_ION


def channel_id(current: Current, ids: Ids) -> str:
    values = "".join(f"_{key}_{number(value)}" for key, value in current.parameters)
    wanted = mechanism_name(current.channel, {}) + values.replace("-", "m").replace(".", "p")
    # jNeuroML writes the first reversal potential that it meets into the channel's NMODL.
    return ids.of("channel", wanted, current)


def _gate_ids(labels: list[str]) -> list[str]:
    """Return the gates' names if all are short, and otherwise numbers.

    jNeuroML starts each variable of a gate with its id and an underscore, and lines have a limit.
    """
    is_plain = all(re.fullmatch("[A-Za-z][A-Za-z0-9]{0,7}", label) for label in labels)
    return labels if is_plain else [f"q{number}" for number in range(1, len(labels) + 1)]


def leak_document() -> Any:
    leak = neuroml.IonChannel(id=LEAK_ID, type="ionChannelPassive", conductance=_SINGLE)
    return document(LEAK_ID, ion_channel=[leak])


def channel_document(current: Current, experiment: Spec, ids: Ids) -> Any:
    channel, name = experiment.channels[current.channel], channel_id(current, ids)
    types: list[Any] = []
    gates = []
    for label, gate in zip(_gate_ids([*channel.gates]), channel.gates.values(), strict=True):
        formulas = Formulas(dict(current.parameters), channel.where | gate.where)
        gates.append(_gate(label, gate, formulas, name, types, ids))
    ion = ion_of(current, experiment)
    written = neuroml.IonChannel(
        id=name,
        metaid=name,
        type="ionChannelHH" if gates else "ionChannelPassive",
        conductance=_SINGLE,
        species=None if ion == _NO_ION else ion,
        notes=notes(channel.description),
        annotation=described_by(name, experiment.sources or []),
        gates=gates,
    )
    return document(name, ion_channel=[written], ComponentType=types)


def _standard(shape: tuple[str, float, float, float], is_rate: bool) -> Any:
    form, rate, midpoint, scale = shape
    values = {"midpoint": quantity(midpoint, "mV"), "scale": quantity(scale, "mV")}
    if is_rate:
        return neuroml.HHRate(type=f"HH{form}Rate", rate=quantity(rate, "per_ms"), **values)
    return neuroml.HHVariable(type=f"HH{form}Variable", rate=rate, **values)


def _gate(
    label: str, gate: Gate, formulas: Formulas, channel: str, types: list[Any], ids: Ids
) -> Any:
    written = neuroml.GateHHUndetermined(id=label, instances=gate.power)
    rates = [formulas.standard(gate.where[key]) for key in ("alpha", "beta") if key in gate.where]
    has_rates = len(rates) == 2 and all(rates) and not gate.is_instant
    if has_rates:
        written.forward_rate, written.reverse_rate = (_standard(r, True) for r in rates if r)

    def own(key: str, text: str) -> str:
        name = ids.new("type", f"{channel}_{label}_{key}")
        types.append(OwnType(formulas).defined(name, text, is_time=key == "tau"))
        return name

    if not (gate.is_instant or (has_rates and formulas.equal(gate.tau, "1 / (alpha + beta)"))):
        fixed = formulas.constant(gate.tau)
        written.time_course = (
            neuroml.HHTime(type="fixedTimeCourse", tau=quantity(fixed, "ms"))
            if fixed
            else neuroml.HHTime(type=own("tau", gate.tau))
        )
    if not (has_rates and formulas.equal(gate.inf, "alpha / (alpha + beta)")):
        shape = formulas.standard(gate.inf)
        written.steady_state = (
            _standard(shape, False) if shape else neuroml.HHVariable(type=own("inf", gate.inf))
        )
    given = "Tau" * bool(written.time_course) + "Inf" * bool(written.steady_state)
    without_rates = "gateHHInstantaneous" if gate.is_instant else "gateHHtauInf"
    written.type = f"gateHHrates{given}" if has_rates else without_rates
    return written
