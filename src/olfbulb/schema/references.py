"""Checks across the blocks of an experiment. Names are put into their defined spelling."""

import math
from fnmatch import fnmatchcase

import numpy as np

from olfbulb.schema.bulb_checks import check_shapes
from olfbulb.schema.cells import LEAK, SOMA, Cell, Ion, Membrane
from olfbulb.schema.channels import VOLTAGE_RANGE_MV
from olfbulb.schema.experiment import Experiment
from olfbulb.schema.fields import KeyPath, Mistake, pick
from olfbulb.schema.mod_files import NEURONS_OWN, ModFile
from olfbulb.schema.network import GRANULE, HALVES, MITRAL, POPULATIONS, Rule
from olfbulb.schema.nmodl import ion_keys
from olfbulb.schema.odor_names import check_odors
from olfbulb.schema.sizes import MAX_SYNAPSES, check_sizes
from olfbulb.schema.stimuli import CurrentStep, Site, Sniffs, Train
from olfbulb.schema.synapses import MAX_STATE


def check_references(experiment: Experiment) -> None:
    """Raise a Mistake at the first thing that names what is not there, or cannot be simulated."""
    _steps(experiment)
    _populations(experiment)
    check_shapes(experiment)
    _mechanism_names(experiment)
    for label, rule in experiment.connParams.items():
        _rule(experiment, rule, ("connParams", label))
    for path, membrane, cell in experiment.membranes():
        _membrane(experiment, membrane, cell, path)
    _stimuli(experiment)
    check_odors(experiment)
    _recordings(experiment)
    if not experiment.in_bulb:
        sizes = {name: experiment.size(name) for name in experiment.popParams}
        compartments = sum(n * experiment.cell(name).compartments for name, n in sizes.items())
        check_sizes(experiment, sizes, compartments)


def _steps(experiment: Experiment) -> None:
    dt = experiment.dt
    if not math.isclose(1 / dt, round(1 / dt)):
        raise Mistake("should divide 1 ms evenly, as 0.025 or 0.01 do", "dt")
    step = experiment.recordStep
    if step and not math.isclose(step, experiment.steps_per_sample * dt):
        raise Mistake(f"should be a multiple of dt ({dt:g})", "recordStep")


def _populations(experiment: Experiment) -> None:
    for name, population in experiment.popParams.items():
        path = ("popParams", name, "cellType")
        population.cellType = pick("cell type", population.cellType, experiment.cellParams, *path)
        if population.glomeruli and name != MITRAL:
            raise Mistake("only mitral cells have glomeruli", "popParams", name, "glomeruli")


def _mechanism_names(experiment: Experiment) -> None:
    if LEAK in experiment.channels:
        raise Mistake(f"'{LEAK}' is the leak: choose another name", "channels", LEAK)
    taken = [*NEURONS_OWN, *experiment.channels]
    for name, mod in experiment.mod_files.items():
        path, suffix = ("mod_files", name), mod.declared.suffix
        if mod.declared.is_point_process:
            raise Mistake(
                f"{mod.label} is a point process, such as a synapse or an electrode. Only a "
                "density mechanism, which has a SUFFIX, can be put into a membrane",
                *path,
            )
        if suffix is None:
            raise Mistake(f"{mod.label} declares no SUFFIX in a NEURON block", *path)
        if name in taken:
            raise Mistake(
                f"a channel already has this name: give {mod.label} another key, such as "
                f"'{name}_mod'",
                *path,
            )
        # Under another key a copy is renamed, which is only for a SUFFIX that is not free.
        if suffix != name and suffix not in (*taken, *experiment.mod_files):
            raise Mistake(f"the SUFFIX of {mod.label} is '{suffix}': use that as the key", *path)


def _membrane(experiment: Experiment, membrane: Membrane, cell: Cell, path: KeyPath) -> None:
    offered = {LEAK: ["g", "e"]}
    offered |= {name: ["gbar", *c.parameters] for name, c in experiment.channels.items()}
    offered |= {name: mod.declared.settable for name, mod in experiment.mod_files.items()}
    mechs = {}
    for given, values in membrane.mechs.items():
        here = (*path, "mechs", given)
        name = pick("channel", given, offered, *here)
        if name in experiment.mod_files:
            _mod_file_in(experiment.mod_files[name], values, here)
        mechs[name] = {pick("key", k, offered[name], *here, k): v for k, v in values.items()}
        if name not in experiment.mod_files:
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
    for ion in membrane.ions:
        pick("ion", ion, dict.fromkeys(carried), *path, "ions", ion)


def _mod_file_in(mod: ModFile, values: dict[str, float], path: KeyPath) -> None:
    elsewhere = {"celsius": "hParams.celsius"}
    for ion in mod.declared.ions:
        elsewhere |= {name: f"the section's ions.{ion}.{k}" for k, name in ion_keys(ion).items()}
    for key in values:
        if key in elsewhere and key not in mod.declared.settable:
            raise Mistake(f"NEURON gives this to {mod.label}: set {elsewhere[key]}", *path, key)


def _channel_in(
    experiment: Experiment, name: str, values: dict[str, float], membrane: Membrane, path: KeyPath
) -> None:
    channel = experiment.channels[name]
    if channel.ion and membrane.ions.get(channel.ion, Ion()).e is None:
        raise Mistake(f"needs a reversal potential: add ions.{channel.ion}.e to the section", *path)
    v = np.arange(VOLTAGE_RANGE_MV[0], VOLTAGE_RANGE_MV[1] + 0.1, 0.25)
    for gate, (inf, tau) in channel.rates(v, experiment.hParams.celsius, values).items():
        for key, curve, valid, wanted in (
            ("inf", inf, (inf >= 0) & (inf <= 1 + 1e-9), "lie between 0 and 1"),
            ("tau", tau, (tau > 0) & np.isfinite(tau), "be positive and finite"),
        ):
            if not valid.all():
                first = int(np.argmin(valid))
                raise Mistake(
                    f"is {curve[first]:g} at {v[first]:g} mV, and should {wanted} "
                    f"from {v[0]:g} to {v[-1]:g} mV",
                    *("channels", name, "gates", gate, key),
                )


def _mechanism(experiment: Experiment, label: str, mod: str, *path: str) -> str:
    label = pick("synMech", label, experiment.synMechParams, *path)
    if experiment.synMechParams[label].mod != mod:
        raise Mistake(f"should name a synMech whose mod is {mod}", *path)
    return label


def _dendrites(
    experiment: Experiment, names: tuple[str, str], reach_um: float | None, path: KeyPath
) -> tuple[str, str]:
    secs = experiment.cell(MITRAL).secs
    left, right = (pick("section", name, secs, *path, "dendrites") for name in names)
    for name in (left, right):
        topol, length = secs[name].topol, secs[name].geom.length
        if topol is None or topol.parentSec != SOMA or secs[name].branches > 1:
            raise Mistake(f"'{name}' should be one dendrite from the soma", *path, "dendrites")
        if (reach_um or 0) > length:
            raise Mistake(f"is longer than '{name}' ({length:g} µm)", *path, "reach_um")
    return left, right


def _rule(experiment: Experiment, rule: Rule, path: KeyPath) -> None:
    for name in POPULATIONS:
        if name not in experiment.popParams:
            raise Mistake(f"needs {name} cells: define them, or set this rule to null", *path)
    if rule.dendrites:
        rule.dendrites = _dendrites(experiment, rule.dendrites, rule.reach_um, path)
    secs = experiment.cell(GRANULE).secs
    rule.spine.sec = pick("section", rule.spine.sec, secs, *path, "spine", "sec")
    if secs[rule.spine.sec].branches > 1:
        raise Mistake("should be a section with one branch", *path, "spine", "sec")
    if (radial := experiment.popParams[GRANULE].radial) and radial.sec == rule.spine.sec:
        raise Mistake("cannot be the radial section, whose length varies", *path, "spine", "sec")
    contacts = min(experiment.size(MITRAL), max(rule.contacts_per_granule or [MAX_SYNAPSES]))
    if contacts * experiment.size(GRANULE) > MAX_SYNAPSES:
        raise Mistake(f"could make more than the limit of {MAX_SYNAPSES:,} synapses", *path)
    for name, mod in zip(HALVES, ("AmpaNmda", "Gaba"), strict=True):
        half = rule.half(name)
        half.synMech = _mechanism(experiment, half.synMech, mod, *path, name, "synMech")
        _half(experiment, rule, name, (*path, name))


def _half(experiment: Experiment, rule: Rule, name: str, path: KeyPath) -> None:
    half = rule.half(name)
    if half.delay < 2 * experiment.dt:
        raise Mistake(f"should be two steps at least ({2 * experiment.dt:g} ms)", *path, "delay")
    ranges = [experiment.synapse(rule, name).learning.state_range]
    for index, exception in enumerate(half.exceptions):
        here = (*path, "exceptions", str(index))
        if max(map(abs, exception.state_range)) > MAX_STATE:
            raise Mistake(f"should lie within ±{MAX_STATE}", *here, "state_range")
        ranges.append(exception.state_range)
    for low, high in ranges:
        if not all(low <= state <= high for state in half.initial_states):
            raise Mistake(f"should lie between {low} and {high}", *path, "initial_state")


def _stimuli(experiment: Experiment) -> None:
    sources = experiment.stimSourceParams
    for label, target in experiment.stimTargetParams.items():
        path = ("stimTargetParams", label)
        target.source = pick("source", target.source, sources, *path, "source")
        source = sources[target.source]
        pop = pick("population", target.conds.pop, experiment.popParams, *path, "conds", "pop")
        secs = _sections(target.secs, experiment.cell(pop), (*path, "sec"))
        target.sec = secs[0] if len(secs) == 1 else secs
        for sec in secs:
            _branch(Site(sec=sec, branch=target.branch), [experiment.cell(pop)], path)
        if isinstance(source, Sniffs) and pop != MITRAL:
            raise Mistake("only mitral cells have a glomerulus to sniff with", *path, "conds")
        if isinstance(source, CurrentStep) != (target.synMech is None):
            raise Mistake("an IClamp takes no 'synMech', and other sources need one", *path)
        if isinstance(source, Train) and target.synMech:
            target.synMech = _mechanism(experiment, target.synMech, "Exp2Syn", *path, "synMech")
    used = {target.source for target in experiment.stimTargetParams.values()}
    for label in sorted(sources.keys() - used):
        raise Mistake(
            "no entry of stimTargetParams uses this source: add one, or set the source to null",
            *("stimSourceParams", label),
        )


def _sections(names: list[str], cell: Cell, path: KeyPath) -> list[str]:
    """Each section that is named, once. In a name, * stands for any letters."""
    found: list[str] = []
    for name in names:
        matches = [sec for sec in cell.secs if fnmatchcase(sec.casefold(), name.casefold())]
        found += matches if "*" in name and matches else [pick("section", name, cell.secs, *path)]
    return list(dict.fromkeys(found))


def _recordings(experiment: Experiment) -> None:
    sections = {name: None for pop in experiment.popParams for name in experiment.cell(pop).secs}
    for label, site in experiment.recordTraces.items():
        site.sec = pick("section", site.sec, sections, "recordTraces", label, "sec")
        _branch(
            site, [experiment.cell(pop) for pop in experiment.popParams], ("recordTraces", label)
        )


def _branch(site: Site, cells: list[Cell], path: KeyPath) -> None:
    if site.branch is not None and (
        site.sec == SOMA or not any(c.is_shaped(site.sec) for c in cells)
    ):
        raise Mistake("only the dendrites of a morphology have branches to choose", *path, "branch")
