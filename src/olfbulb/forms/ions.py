"""Ions as plain NetPyNE has to be told of them."""

from collections import defaultdict

from olfbulb.errors import InputError
from olfbulb.schema import Spec
from olfbulb.schema.cells import Ion
from olfbulb.schema.mod_usage import mods_in

# NEURON's own reversal potential in mV, and concentrations inside and outside in mM.
ION_DEFAULTS = {"na": (50, 10, 140), "k": (-77, 54.4, 2.5), "ca": (132.4579341637009, 5e-5, 2)}


def ion_defaults(ion: str) -> dict[str, float]:
    """An entry of `ions` that changes nothing. NetPyNE wants all three keys stated."""
    return dict(zip("eio", ION_DEFAULTS.get(ion, (0, 1, 1)), strict=True))


def initial_concentrations(experiment: Spec) -> dict[str, float]:
    """NEURON's globals from which concentrations start where a mod file writes them."""
    starts: dict[tuple[str, str], set[float]] = defaultdict(set)
    for _, membrane, _ in experiment.membranes():
        for mod in mods_in(membrane, experiment).values():
            for ion in mod.declared.ions:
                if {f"{ion}i", f"{ion}o"}.intersection(mod.declared.after("WRITE")):
                    given = membrane.ions.get(ion, Ion()).model_dump(exclude_none=True)
                    for key in "io":
                        starts[ion, key].add((ion_defaults(ion) | given)[key])
    for (ion, key), values in starts.items():
        if len(values) > 1:
            raise InputError(
                f"ions.{ion}.{key}: plain NetPyNE has one value for all the sections in which a "
                f"mod file writes this ion's concentration, and here there are {len(values)}"
            )
    return {f"{ion}{key}0_{ion}_ion": min(values) for (ion, key), values in starts.items()}
