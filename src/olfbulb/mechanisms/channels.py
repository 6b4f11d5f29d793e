"""A channel as a mechanism of its own, with its equations written out."""

import textwrap

from olfbulb.mechanisms.rendering import render
from olfbulb.schema.channels import Channel
from olfbulb.schema.expressions import LINOID_LIMIT, names_in, to_nmodl

_IONS_WITH_A_CHARGE = ("na", "k", "ca")  # NEURON knows these; any other needs a VALENCE


# Users' names get an ending, so that none can clash with a word of NMODL or C++.
def mechanism_name(channel: str) -> str:
    return f"{channel}_channel"


def parameter_name(parameter: str) -> str:
    return parameter if parameter == "gbar" else f"{parameter}_param"


def channel_nmodl(name: str, channel: Channel) -> str:
    names = {"v": "v", "celsius": "celsius"} | {p: parameter_name(p) for p in channel.parameters}
    varying = {"v"}
    constants: dict[str, str] = {}  # worked out once, at the start
    steps: dict[str, str] = {}  # worked out at every step, in this order
    for key, text in channel.where.items():
        if names_in(text) & varying:
            varying.add(key)
        (steps if key in varying else constants)[f"{key}_all"] = _code(text, names)
        names[key] = f"{key}_all"
    curves: dict[str, str] = {}
    for index, (label, gate) in enumerate(channel.gates.items()):
        inside = dict(names)
        for key, text in gate.where.items():
            steps[f"{key}_of{index}"] = _code(text, inside)
            inside[key] = f"{key}_of{index}"
        curves[f"{label}_inf"] = _code(gate.inf, inside)
        curves[f"{label}_tau"] = _code(gate.tau, inside)
    return render(
        "channel.mod.j2",
        suffix=mechanism_name(name),
        channel=channel,
        valence="" if channel.ion in _IONS_WITH_A_CHARGE else " VALENCE 1",
        parameters={parameter_name(key): value for key, value in channel.parameters.items()},
        factors=[label for label, gate in channel.gates.items() for _ in range(gate.power)],
        constants=constants,
        steps=steps,
        curves=curves,
        linoid_limit=LINOID_LIMIT,
    )


def _code(text: str, names: dict[str, str]) -> str:
    # NEURON's translator cannot read long lines.
    lines = textwrap.wrap(to_nmodl(text, names), 90, break_long_words=False, break_on_hyphens=False)
    return "\n        ".join(lines)
