"""NEURON's built-in mechanism `hh`, and its equations as channels for whatever has to know them."""

from olfbulb.schema.channels import Channel

HH = "hh"
DEFAULTS = {"gnabar": 0.12, "gkbar": 0.036, "gl": 0.0003, "el": -54.3}
REVERSALS_MV = {"na": 50.0, "k": -77.0}  # where a section states none
VARIABLES = ("m", "h", "n", "gna", "gk", "il")


def _gate(power: int, alpha: str, beta: str) -> dict[str, object]:
    return {
        "power": power,
        "where": {"alpha": alpha, "beta": beta},
        "inf": "alpha / (alpha + beta)",
        "tau": "1 / (3 ^ ((celsius - 6.3) / 10) * (alpha + beta))",
    }


# Hodgkin and Huxley 1952, J Physiol 117:500, for a rest at -65 mV. By the density's key in `hh`.
_GATES = {
    "m": _gate(3, "0.1 * linoid(v + 40, 10)", "4 * exp(-(v + 65) / 18)"),
    "h": _gate(1, "0.07 * exp(-(v + 65) / 20)", "1 / (1 + exp(-(v + 35) / 10))"),
    "n": _gate(4, "0.01 * linoid(v + 55, 10)", "0.125 * exp(-(v + 65) / 80)"),
}
CHANNELS = {
    "gnabar": Channel.model_validate({"ion": "na", "gates": {key: _GATES[key] for key in "mh"}}),
    "gkbar": Channel.model_validate({"ion": "k", "gates": {"n": _GATES["n"]}}),
}
