"""NEURON's hh as ordinary channels, which NeuroML can describe."""

from olfbulb.forms.membranes import currents_of, hh_reversal_mv
from olfbulb.schema import Spec
from olfbulb.schema.cells import LEAK, Ion
from olfbulb.schema.hodgkin_huxley import CHANNELS, DEFAULTS, HH


def with_hh_as_channels(experiment: Spec) -> Spec:
    """A copy that behaves the same. The leak of hh joins the membrane's own."""
    changed = experiment.model_copy(deep=True)
    for _, membrane, cell in changed.membranes():
        currents = currents_of(membrane, cell, experiment)
        if not currents.stock:
            continue
        values = DEFAULTS | membrane.mechs.pop(HH)
        leak = currents.leak + values["gl"]
        drive = currents.leak * currents.leak_reversal_mv + values["gl"] * values["el"]
        membrane.mechs[LEAK] = {"g": leak, "e": drive / leak if leak else 0}
        for key, channel in CHANNELS.items():
            assert channel.ion
            changed.channels[f"{HH}__{channel.ion}"] = channel
            membrane.mechs[f"{HH}__{channel.ion}"] = {"gbar": values[key]}
            membrane.ions[channel.ion] = Ion(e=hh_reversal_mv(membrane, channel.ion))
    return changed
