"""Checks that each membrane names channels and mod files that are there, with their keys."""

import numpy as np

from olfbulb.errors import same_name, unknown
from olfbulb.schema import hodgkin_huxley, netpyne_only
from olfbulb.schema.cells import CALCIUM, CALCIUM_INSIDE, LEAK, Cell, Ion, Membrane
from olfbulb.schema.channels import CALCIUM_RANGE_MM, VOLTAGE_RANGE_MV
from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath, Mistake, pick
from olfbulb.schema.mod_files import NEURONS_OWN, ModFile
from olfbulb.schema.mod_usage import mods_in
from olfbulb.schema.nmodl import ion_keys
from olfbulb.schema.synapses import BUILT_IN

_NEURONS_LEAK = {"g": 0.001, "e": -70.0}


def check_membranes(experiment: Spec) -> None:
    _mechanism_names(experiment)
    for path, membrane, cell in experiment.membranes():
        _membrane(experiment, membrane, cell, path)


def _mechanism_names(experiment: Spec) -> None:
    if LEAK in experiment.channels:
        raise Mistake(f"'{LEAK}' is the leak: choose another name", "channels", LEAK)
    taken = [*NEURONS_OWN, *BUILT_IN, *experiment.channels]
    for name, mod in experiment.mod_files.items():
        path, suffix = ("mod_files", name), mod.declared.suffix
        if suffix is None:
            raise Mistake(
                f"{mod.label} declares no SUFFIX or POINT_PROCESS in a NEURON block", *path
            )
        if name in taken:
            raise Mistake(
                f"a channel already has this name: give {mod.label} another key, such as "
                f"'{name}_mod'",
                *path,
            )
        # Under another key a copy is renamed, which is only for a SUFFIX that is not free.
        if suffix != name and suffix not in (*taken, *experiment.mod_files):
            raise Mistake(
                f"the {mod.declared.keyword} of {mod.label} is '{suffix}': use that as the key",
                *path,
            )


def _membrane(experiment: Spec, membrane: Membrane, cell: Cell, path: KeyPath) -> None:
    offered = {LEAK: ["g", "e"], hodgkin_huxley.HH: list(hodgkin_huxley.DEFAULTS)}
    offered |= {name: ["gbar", *c.parameters] for name, c in experiment.channels.items()}
    offered |= {name: mod.declared.settable for name, mod in experiment.mod_files.items()}
    mechs = {}
    for given, values in membrane.mechs.items():
        here = (*path, "mechs", given)
        if given in netpyne_only.NAMES["mechs"] and given not in offered:
            raise Mistake(netpyne_only.refusal(given), *here)
        if not (name := same_name(given, offered)):
            why = f"{unknown('channel', given, offered)} Name a mod file under mod_files"
            raise Mistake(why, *here)
        if name in experiment.mod_files:
            _mod_file_in(experiment.mod_files[name], values, here)
        mechs[name] = {pick("key", k, offered[name], *here, k): v for k, v in values.items()}
        if name == LEAK and cell.rest_mv is None and not experiment.channels:
            mechs[name] = _NEURONS_LEAK | mechs[name]  # in a model that is plain NetPyNE
        if experiment.uses_stock_hh(name):
            _hh_in(mechs[name], here)
        elif name not in experiment.mod_files:
            density = offered[name][0]
            if density not in mechs[name]:
                raise Mistake(f"needs '{density}', in S/cm²", *here)
            if mechs[name][density] < 0:
                raise Mistake("a conductance cannot be negative", *here, density)
        if name in experiment.channels:
            _channel_in(experiment, name, mechs[name], membrane, here)
    membrane.mechs = mechs
    if "e" not in mechs.get(LEAK, {}):
        if cell.rest_mv is None and LEAK in mechs:
            raise Mistake("needs 'e', as the cell has no 'rest_mv'", *path, "mechs", LEAK)
        if cell.rest_mv is not None and not mechs.get(LEAK, {}).get("g"):
            raise Mistake(
                f"needs a leak, '{LEAK}' with 'g' above 0, to rest at the cell's 'rest_mv'",
                *(*path, "mechs", LEAK, "g"),
            )
    carried = [channel.ion for channel in experiment.channels.values() if channel.ion]
    carried += [ion for mod in experiment.mod_files.values() for ion in mod.declared.ions]
    carried += list(hodgkin_huxley.REVERSALS_MV) if hodgkin_huxley.HH in mechs else []
    carried += [CALCIUM] if membrane.calcium else []
    for ion in membrane.ions:
        pick("ion", ion, dict.fromkeys(carried), *path, "ions", ion)
    _calcium(experiment, membrane, cell, path)


def _calcium(experiment: Spec, membrane: Membrane, cell: Cell, path: KeyPath) -> None:
    mods = mods_in(membrane, experiment)
    gated = [name for name, channel in experiment.channels_in(membrane) if channel.reads_calcium]
    pools = [name for name, mod in mods.items() if CALCIUM_INSIDE in mod.declared.after("WRITE")]
    if not membrane.calcium:
        if gated and not pools:
            why = f"reads {CALCIUM_INSIDE}, and needs a pool: add 'calcium' to the section"
            raise Mistake(why, *path, "mechs", gated[0])
        return
    if pools:
        why = f"the mod file '{pools[0]}' is a calcium pool too: set one of the two to null"
        raise Mistake(why, *path, "calcium")
    if membrane.ions.get(CALCIUM, Ion()).i is not None:
        why = "the section's pool sets this: give calcium.rest_mm instead"
        raise Mistake(why, *path, "ions", CALCIUM, "i")
    gated += [name for name, mod in mods.items() if CALCIUM in mod.declared.ions and mod.in_rest]
    if gated and cell.balances(membrane) and membrane.calcium_depth_um is None:
        raise Mistake(
            f"the diameter varies here, and with it the calcium that '{gated[0]}' has at rest, so "
            f"no one leak holds it all at rest_mv. Give depth_um instead, or give '{LEAK}' an 'e'",
            *(*path, "calcium", "depth_share"),
        )


def _hh_in(values: dict[str, float], path: KeyPath) -> None:
    for key in ("gnabar", "gkbar", "gl"):
        if values.get(key, 0) < 0:
            raise Mistake("a conductance cannot be negative", *path, key)


def _mod_file_in(mod: ModFile, values: dict[str, float], path: KeyPath) -> None:
    if mod.declared.is_point_process:
        raise Mistake(
            f"{mod.label} is a point process, such as a synapse or an electrode. Only a density "
            "mechanism, which has a SUFFIX, can be put into a membrane; a synapse goes into "
            "synMechParams",
            *path,
        )
    elsewhere = {"celsius": "hParams.celsius"}
    for ion in mod.declared.ions:
        elsewhere |= {name: f"the section's ions.{ion}.{k}" for k, name in ion_keys(ion).items()}
    for key in values:
        if key in elsewhere and key not in mod.declared.settable:
            raise Mistake(f"NEURON gives this to {mod.label}: set {elsewhere[key]}", *path, key)


def _channel_in(
    experiment: Spec, name: str, values: dict[str, float], membrane: Membrane, path: KeyPath
) -> None:
    channel = experiment.channels[name]
    if membrane.calcium and channel.ion == CALCIUM and channel.reversal_mv is None:
        why = f"feeds the section's pool, and so needs its own channels.{name}.reversal_mv"
        raise Mistake(why, *path)
    if channel.reversal_in(membrane.ions) is None:
        raise Mistake(f"needs a reversal potential: add ions.{channel.ion}.e to the section", *path)
    v = np.arange(VOLTAGE_RANGE_MV[0], VOLTAGE_RANGE_MV[1] + 0.1, 0.25)
    cai = np.geomspace(*CALCIUM_RANGE_MM, 15 if channel.reads_calcium else 1)[:, None]
    for gate, (inf, tau) in channel.rates(v, experiment.hParams.celsius, values, cai).items():
        for key, curve, valid, wanted in (
            ("inf", inf, (inf >= 0) & (inf <= 1 + 1e-9), "lie between 0 and 1"),
            ("tau", tau, (tau > 0) & np.isfinite(tau), "be positive and finite"),
        ):
            if not valid.all():
                row, first = np.argwhere(~valid)[0]
                at, span = f"{v[first]:g} mV", f"{v[0]:g} to {v[-1]:g} mV"
                if channel.reads_calcium:
                    at += f" and {cai[row, 0]:g} mM"
                    span += f" and from {cai.min():g} to {cai.max():g} mM"
                raise Mistake(
                    f"is {curve[row, first]:g} at {at}, and should {wanted} from {span}",
                    *("channels", name, "gates", gate, key),
                )
