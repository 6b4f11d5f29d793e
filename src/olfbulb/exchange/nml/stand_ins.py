"""Channels that stand for what NeuroML cannot hold: NEURON's `hh`, and mod files."""

import re
from pathlib import Path

from pydantic import ValidationError

from olfbulb.errors import InputError, caseless
from olfbulb.forms.membranes import ION_DEFAULTS, currents_of, hh_reversal_mv
from olfbulb.readers.nml.channels import read_channel
from olfbulb.readers.nml.document import free_name
from olfbulb.schema import Spec
from olfbulb.schema.cells import LEAK, Ion, Membrane
from olfbulb.schema.channels import Channel
from olfbulb.schema.hodgkin_huxley import CHANNELS, DEFAULTS, HH
from olfbulb.schema.mod_files import ModFile
from olfbulb.schema.mod_usage import membranes_with, mods_in
from olfbulb.schema.nmodl import OF_SHAPE, blocks_of, code_of
from olfbulb.schema.variation import OF_CABLE
from olfbulb.schema.variation_checks import membranes_of

# In S/cm², by the unit as NMODL spells it.
_DENSITY_UNITS = {"S/cm2": 1, "mho/cm2": 1, "siemens/cm2": 1, "pS/um2": 1e-4, "S/m2": 1e-4}
_DENSITY_UNITS |= {"mS/cm2": 1e-3, "mmho/cm2": 1e-3, "millimho/cm2": 1e-3, "uS/cm2": 1e-6}


def with_stand_ins(experiment: Spec) -> Spec:
    """Return a copy with ordinary channels for `hh`, and for the mod files that name one."""
    _refuse_varied(experiment)
    changed = experiment.model_copy(deep=True)
    for name, mod in experiment.mod_files.items():
        if mod.neuroml and (membranes := membranes_with(changed, name)):
            try:
                changed.channels[name] = _stand_in(name, mod, Path(mod.neuroml), membranes)
            except InputError as error:
                raise InputError(f"mod_files.{name}.neuroml: {error}") from None
            del changed.mod_files[name]
    for _, membrane, cell in changed.membranes():
        left_out = [name for name, mod in mods_in(membrane, experiment).items() if not mod.in_rest]
        if left_out and LEAK in membrane.mechs:
            counted = {name: v for name, v in membrane.mechs.items() if name not in left_out}
            currents = currents_of(membrane.model_copy(update={"mechs": counted}), cell, changed)
            membrane.mechs[LEAK]["e"] = currents.leak_reversal_mv
    _replace_hh(changed)
    return changed


def _refuse_varied(experiment: Spec) -> None:
    for name, population in experiment.popParams.items():
        used = {mechanism for each in membranes_of(experiment, name) for mechanism in each.mechs}
        keys = [key for key in population.spreads if key not in OF_CABLE]
        if keys and (replaced := sorted(used - {LEAK, *experiment.channels})):
            raise InputError(
                f"popParams.{name}.vary.{keys[0]}: cannot be written as NeuroML for cells with "
                f"'{replaced[0]}', whose stand-in is the same for all. Define that under "
                "'channels', or use 'olfbulb export netpyne'"
            )


def _replace_hh(experiment: Spec) -> None:
    """Put ordinary channels in the place of `hh`, whose leak joins the membrane's own."""
    taken = set(map(caseless, [*experiment.channels, *experiment.mod_files]))
    for _, membrane, cell in experiment.membranes():
        currents = currents_of(membrane, cell, experiment)
        if not currents.stock:
            continue
        values = DEFAULTS | membrane.mechs.pop(HH)
        leak = currents.leak + values["gl"]
        drive = currents.leak * currents.leak_reversal_mv + values["gl"] * values["el"]
        membrane.mechs[LEAK] = {"g": leak, "e": drive / leak if leak else 0}
        for key, channel in CHANNELS.items():
            assert channel.ion
            name = free_name(f"{HH}__{channel.ion}", taken)
            experiment.channels[name], membrane.mechs[name] = channel, {"gbar": values[key]}
            membrane.ions[channel.ion] = Ion(e=hh_reversal_mv(membrane, channel.ion))


def _stand_in(name: str, mod: ModFile, file: Path, membranes: list[Membrane]) -> Channel:
    """Return the file's channel, and give it the mod file's density and reversal in `membranes`."""
    declared, (density, scale), reversal = mod.declared, _density(mod), _reversal(mod)
    carried = next((ion for ion in declared.ions if reversal == f"e{ion}"), None)
    # Without an ion, the reversal is the channel's own. No user's ion has a space in its name.
    ion = carried if carried and reversal in declared.after("READ") else f"of {name}"
    for membrane in membranes:
        values = declared.parameters | membrane.mechs[name]
        for key, value in values.items():
            if key not in (density, reversal) and value != declared.parameters.get(key):
                raise InputError(
                    f"a section sets mechs.{name}.{key}, which a NeuroML channel cannot take. Put "
                    "that value into the channel's file, and set this key to null for the export"
                )
        membrane.mechs[name] = {"gbar": values[density] * scale}
        if ion != carried:
            membrane.ions[ion] = Ion.model_construct(e=values[reversal])
        elif membrane.ions.get(ion, Ion()).e is None:
            membrane.ions[ion] = Ion(e=ION_DEFAULTS.get(ion, [0])[0])
    species, gates = read_channel(file, name)
    if species != carried and {species, carried} <= ION_DEFAULTS.keys():
        raise InputError(f"{file} is a channel for {species}, and {mod.label} one for {carried}")
    if not gates:  # a leak, which is no valid entry of `channels`
        return Channel.model_construct(ion=ion, gates={})
    try:
        return Channel(ion="any", gates=gates).model_copy(update={"ion": ion})
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"{file}: {'.'.join(map(str, first['loc']))}: {first['msg']}") from None


def _density(mod: ModFile) -> tuple[str, float]:
    """Return the parameter that is the mod file's conductance density, and its unit in S/cm²."""
    code = " ".join(block.code for block in blocks_of(mod.text) if block.keyword == "PARAMETER")
    found = {
        name: scale
        for name, unit in re.findall(r"([A-Za-z_]\w*)\s*(?:=\s*[-+.\w]+\s*)?\(([^()]*)\)", code)
        if (scale := _DENSITY_UNITS.get(unit.replace(" ", "")))
        and name not in mod.declared.assigned_to
    }
    if len(found) != 1:
        raise InputError(
            f"{mod.label} should have one PARAMETER with a unit such as (S/cm2), to give the "
            f"channel's density, and has {', '.join(found) or 'none'}"
        )
    return found.popitem()


def _reversal(mod: ModFile) -> str:
    """Return the variable that is the reversal potential of the mod file's one ohmic current."""
    declared = mod.declared
    reversals = [f"e{ion}" for ion in declared.ions]
    read, written = declared.after("READ"), declared.after("WRITE", "NONSPECIFIC_CURRENT")
    beyond = {*read, *declared.used & OF_SHAPE, *declared.after("ELECTRODE_CURRENT")}
    if others := sorted(beyond.difference(reversals)):
        raise InputError(f"{mod.label} uses {others[0]}, and here a channel has only the voltage")
    drive = rf"\b{''.join(written)}\s*=[^\n=]*\(\s*v\s*-\s*(\w+)\s*\)"
    found = set(re.findall(drive, code_of(mod.text))) - declared.assigned_to
    if len(written) != 1 or len(found) != 1 or not found <= {*read, *declared.parameters}:
        raise InputError(
            f"{mod.label} should write one current, as g * (v - e) with an ion's reversal or a "
            f"PARAMETER as e. It writes {', '.join(written) or 'none'}"
        )
    return str(found.pop())
