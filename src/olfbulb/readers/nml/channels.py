"""A Hodgkin-Huxley channel of NeuroML, as the gates of one of ours."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from olfbulb.errors import caseless
from olfbulb.readers.nml.document import (
    ANNOTATIONS,
    Document,
    attribute,
    child,
    free_name,
    only,
    quantity,
    refuse,
)
from olfbulb.readers.nml.lems import Translation
from olfbulb.schema.channels import VOLTAGE_RANGE_MV, Channel

_SHAPES = {"Exp": "exp({})", "Sigmoid": "1 / (1 + exp(-{}))", "ExpLinear": "linoid({}, 1)"}
_RATES = ("forwardRate", "reverseRate")
_EXPOSURES = {"timeCourse": ("t", " * 1000"), "steadyState": ("x", "")}  # and the way from SI
_GATES = {
    "gateHHrates": _RATES,
    "gateHHratesTau": (*_RATES, "timeCourse"),
    "gateHHratesInf": (*_RATES, "steadyState"),
    "gateHHratesTauInf": (*_RATES, "timeCourse", "steadyState"),
    "gateHHtauInf": ("timeCourse", "steadyState"),
    "gateHHInstantaneous": ("steadyState",),
}


def gates_of(document: Document, channel: Any) -> dict[str, Any]:
    """The channel's gates by name, of which a leak has none."""
    if channel.tag not in ("ionChannel", "ionChannelHH"):
        raise refuse(channel, "cannot be used; olfbulb reads only ionChannel and ionChannelHH")
    only(channel, "gate", *_GATES)
    gates: dict[str, Any] = {}
    for gate in (each for each in channel if each.tag not in ANNOTATIONS):
        name = free_name(attribute(gate, "id"), {caseless(name) for name in gates})
        gates[name] = _gate(document, gate)
    return gates


def read_channel(path: Path, name: str) -> tuple[str | None, dict[str, Any]]:
    """Return the species and gates of the file's only channel, or of the one with this id."""
    document = Document(path)
    channels = [each for each in document.root if each.tag.startswith("ionChannel")]
    chosen = [each for each in channels if each.get("id") == name] or channels
    if len(chosen) != 1:
        told = f"should hold one ion channel, or one with the id '{name}', and has {len(chosen)}"
        raise refuse(document.root, told)
    return chosen[0].get("species"), gates_of(document, chosen[0])


def recognised(
    name: str, read: dict[str, Any], known: Mapping[str, Any]
) -> tuple[str, dict[str, float]] | None:
    """The experiment's own channel and its parameters, if `read` is our export of that one."""
    stem, _, rest = name.rpartition("_channel")
    try:
        ours, theirs = Channel.model_validate(known[stem]), Channel.model_validate(read)
    except (KeyError, ValidationError):
        return None
    values = {
        key: float(found[1].replace("m", "-").replace("p", "."))
        for key in ours.parameters
        if (found := re.search(rf"_{key}_(m?\d+(?:p\d+)?)", rest))
    }
    kinds = [
        (c.ion, c.reversal_mv, [gate.power for gate in c.gates.values()]) for c in (ours, theirs)
    ]
    v = np.linspace(*VOLTAGE_RANGE_MV, 97)
    curves = [
        [list(c.rates(v, celsius, values).values()) for celsius in (20, 35)] for c in (ours, theirs)
    ]
    same = kinds[0] == kinds[1] and np.allclose(curves[0], curves[1], rtol=1e-8, atol=0)
    return (stem, ours.parameters | values) if same else None


def _gate(document: Document, gate: Any) -> dict[str, Any]:
    kind = attribute(gate, "type") if gate.tag == "gate" else gate.tag
    if kind not in _GATES:
        raise refuse(gate, f"{kind} cannot be used; olfbulb reads only {', '.join(_GATES)}")
    only(gate, "q10Settings", *_GATES[kind])
    factor = " * ".join(map(_q10, gate.findall("q10Settings")))
    where = {"q10": factor} if factor else {}
    curves = {"steadyState": "alpha / (alpha + beta)", "timeCourse": "1 / (alpha + beta)"}
    if kind == "gateHHInstantaneous":
        curves["timeCourse"], factor = "0", ""
    for tag in _GATES[kind]:
        curves[tag] = _curve(document, child(gate, tag), where)
        if tag in _RATES:
            where[("alpha", "beta")[_RATES.index(tag)]] = curves[tag]
    return {
        "power": quantity(gate, "instances"),
        "where": where,
        "inf": curves["steadyState"],
        "tau": f"({curves['timeCourse']}) / q10" if factor else curves["timeCourse"],
    }


def _q10(settings: Any) -> str:
    kind = attribute(settings, "type")
    if kind == "q10Fixed":
        return repr(quantity(settings, "fixedQ10"))
    if kind != "q10ExpTemp":
        raise refuse(settings, f"{kind[:80]} cannot be used; only q10Fixed and q10ExpTemp can")
    measured_at = quantity(settings, "experimentalTemp", "degC")
    return f"{quantity(settings, 'q10Factor')!r} ^ ((celsius - {measured_at!r}) / 10)"


def _curve(document: Document, element: Any, where: dict[str, str]) -> str:
    """The element's rate per ms, time in ms or steady state, as one of our expressions."""
    kind, is_rate = attribute(element, "type"), element.tag in _RATES
    stem = kind.removeprefix("HH").removesuffix("Rate" if is_rate else "Variable")
    if element.tag == "timeCourse":
        if kind == "fixedTimeCourse":
            return repr(quantity(element, "tau", "ms"))
    elif shape := _SHAPES.get(stem):
        midpoint, scale = (quantity(element, key, "mV") for key in ("midpoint", "scale"))
        rate = quantity(element, "rate", "per_ms" if is_rate else "")
        return f"{rate!r} * {shape.format(f'(v - {midpoint!r}) / {scale!r}')}"
    translation = Translation(document.find(element, "type", is_type=True), element, where)
    exposure, unit = ("r", " / 1000") if is_rate else _EXPOSURES[element.tag]
    return translation.exposed(exposure) + unit
