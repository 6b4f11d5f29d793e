"""A channel as a mechanism of its own, with its equations written out."""

from collections.abc import Iterable, Mapping

from olfbulb.mechanisms.rendering import in_lines, render
from olfbulb.schema import Spec
from olfbulb.schema.cells import CALCIUM_INSIDE
from olfbulb.schema.channels import Channel
from olfbulb.schema.expressions import LINOID_LIMIT, names_in

_IONS_WITH_A_CHARGE = ("na", "k", "ca")  # NEURON knows these; any other needs a VALENCE


# Users' names get an ending, so that none can clash with a word of NMODL or C++.
def mechanism_name(name: str, channels: Mapping[str, Channel]) -> str:
    """Return the channel's SUFFIX, which no variable of the other `channels` has as its name."""
    for other, channel in channels.items():
        if name.endswith(f"_{other}") and name.removesuffix(f"_{other}") in _names_in(channel):
            return f"{name}_channel{len(name)}"  # NEURON calls the g of `a` g_a_channel
    return f"{name}_channel"


def _names_in(channel: Channel) -> set[str]:
    """Return the words that NEURON puts before the channel's SUFFIX, to name what it has."""
    names = {"g", "gbar", "rates", "setdata", "linoid", "larger", "smaller", "if_positive"}
    names.update(["i"] * (channel.ion is None), ["e"] * (channel.reversal_mv is not None))
    names.update(map(parameter_name, channel.parameters), (f"{key}_all" for key in channel.where))
    return names | {f"{gate}_{end}" for gate in channel.gates for end in ("gate", "inf", "tau")}


def parameter_name(parameter: str) -> str:
    return parameter if parameter == "gbar" else f"{parameter}_param"


def channel_files(experiment: Spec, names: Iterable[str]) -> dict[str, str]:
    suffixes = {mechanism_name(name, experiment.channels): name for name in names}
    return {f"{s}.mod": channel_nmodl(s, experiment.channels[n]) for s, n in suffixes.items()}


def channel_nmodl(suffix: str, channel: Channel) -> str:
    varying = {"v", CALCIUM_INSIDE} if channel.reads_calcium else {"v"}
    names = {each: each for each in (*varying, "celsius")}
    names |= {each: parameter_name(each) for each in channel.parameters}
    constants: dict[str, str] = {}  # worked out once, at the start
    steps: dict[str, str] = {}  # worked out at every step, in this order
    for key, text in channel.where.items():
        if names_in(text) & varying:
            varying.add(key)
        (steps if key in varying else constants)[f"{key}_all"] = in_lines(text, names)
        names[key] = f"{key}_all"
    curves: dict[str, str] = {}
    for index, (label, gate) in enumerate(channel.gates.items()):
        inside = dict(names)
        for key, text in gate.where.items():
            steps[f"{key}_of{index}"] = in_lines(text, inside)
            inside[key] = f"{key}_of{index}"
        curves[f"{label}_inf"] = in_lines(gate.inf, inside)
        curves[f"{label}_tau"] = in_lines(gate.stepped_tau, inside)
    return render(
        "channel.mod.j2",
        suffix=suffix,
        channel=channel,
        valence="" if channel.ion in _IONS_WITH_A_CHARGE else " VALENCE 1",
        parameters={parameter_name(key): value for key, value in channel.parameters.items()},
        factors=channel.factors,
        constants=constants,
        steps=steps,
        curves=curves,
        linoid_limit=LINOID_LIMIT,
    )
