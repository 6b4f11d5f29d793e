"""Checks that the cells and variables to record are there."""

from olfbulb.schema import hodgkin_huxley
from olfbulb.schema.cells import CALCIUM_INSIDE, LEAK, Membrane
from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath, Mistake, pick
from olfbulb.schema.naming import check_branch
from olfbulb.schema.netpyne_only import Pattern, refusal
from olfbulb.schema.recording import ALL_CELLS, CONDUCTANCE, CURRENT, MEAN_VOLTAGE, VOLTAGE, Site
from olfbulb.schema.stimuli import Light, Timed
from olfbulb.schema.synapses import OwnSynapse


def check_recordings(experiment: Spec) -> None:
    for index, entry in enumerate(cells := experiment.recordCells or []):
        if isinstance(entry, str):
            cells[index] = pick(
                "population", entry, [*experiment.popParams, *ALL_CELLS], "recordCells"
            )
        elif isinstance(entry, tuple):
            name, members = entry
            cells[index] = pick("population", name, experiment.popParams, "recordCells"), members
    for label, site in experiment.recordTraces.items():
        _site(experiment, site, ("recordTraces", label))
    _field(experiment)


def _field(experiment: Spec) -> None:
    if experiment.electrodes and not experiment.in_bulb:
        raise Mistake(
            "electrodes need a bulb, as cells on a line or ring have no places in tissue. "
            f"For a proxy of the field, write 'recordLFP: {MEAN_VOLTAGE}'. "
            + refusal(Pattern.ELECTRODES),
            "recordLFP",
        )
    has_cells = any(map(experiment.size, filter(experiment.has_glomeruli, experiment.populations)))
    if experiment.recordLFP == MEAN_VOLTAGE and not has_cells:
        raise Mistake("is a mean over the cells of glomeruli, and there are none", "recordLFP")


def _site(experiment: Spec, site: Site, path: KeyPath) -> None:
    cells = [
        experiment.cell(name) for name in (site.conds.pops if site.conds else experiment.popParams)
    ]
    names = dict.fromkeys(name for cell in cells for name in cell.secs)
    site.sec = pick("section", site.sec, names, *path, "sec")
    check_branch(site.sec, site.branch, cells, path)
    sections = [cell.secs[site.sec] for cell in cells if site.sec in cell.secs]
    if sum(map(bool, (site.mech, site.synMech, site.stim))) > 1:
        raise Mistake("takes one of 'mech', 'synMech' and 'stim', and not both", *path)
    if site.whole_cell and not site.synMech:
        raise Mistake("is for a 'synMech'", *path, "whole_cell")
    if site.stim:
        site.stim = pick("input", site.stim, experiment.stimTargetParams, *path, "stim")
        offered, site.var = _of_input(experiment, site.stim, path), site.var or CURRENT
    elif site.synMech:
        site.synMech = pick("synMech", site.synMech, experiment.synMechParams, *path, "synMech")
        offered = _of_synapse(experiment, site.synMech)
        _check_spines(experiment, site, path)
    elif site.mech:
        mechs = dict.fromkeys(name for section in sections for name in section.mechs)
        site.mech = pick(f"mechanism of '{site.sec}'", site.mech, mechs, *path, "mech")
        offered = _of_mechanism(experiment, site.mech)
    else:
        offered = [name for section in sections for name in section_variables(experiment, section)]
    if site.var is None and (site.mech or site.synMech):
        raise Mistake(f"is missing. Choices: {', '.join(offered)}", *path, "var")
    if site.var is not None:
        site.var = pick("variable", site.var, dict.fromkeys(offered), *path, "var")


def _of_input(experiment: Spec, label: str, path: KeyPath) -> list[str]:
    source = experiment.stimSourceParams[experiment.stimTargetParams[label].source]
    if not isinstance(source, Timed):
        raise Mistake("acts through synapses: record their 'synMech'", *path, "stim")
    return [CURRENT, CONDUCTANCE] if isinstance(source, Light) else [CURRENT]


def _check_spines(experiment: Spec, site: Site, path: KeyPath) -> None:
    if site.whole_cell:
        return
    rules = [rule for rule in experiment.rules.values() if rule.excitatory.synMech == site.synMech]
    if rules and site.sec not in (bearing := dict.fromkeys(rule.spine.sec for rule in rules)):
        why = f"is on the spines of {', '.join(bearing)}: give that as 'sec', or 'whole_cell: true'"
        raise Mistake(why, *path, "synMech")


def _of_synapse(experiment: Spec, label: str) -> list[str]:
    synapse = experiment.synMechParams[label]
    if isinstance(synapse, OwnSynapse):
        return experiment.mod_files[synapse.mod].declared.recordable
    return [CONDUCTANCE, CURRENT]


def _of_mechanism(experiment: Spec, name: str) -> list[str]:
    if name in experiment.channels:
        return [*experiment.channels[name].gates, CONDUCTANCE, CURRENT]
    if name == LEAK:
        return [CURRENT]
    if name in experiment.mod_files:
        return experiment.mod_files[name].declared.recordable
    return list(hodgkin_huxley.VARIABLES) if experiment.uses_stock_hh(name) else []


def section_variables(experiment: Spec, membrane: Membrane) -> list[str]:
    """What can be recorded there without `mech`: the voltage, and what belongs to its ions."""
    names = [VOLTAGE, CALCIUM_INSIDE] if membrane.calcium else [VOLTAGE]
    for mechanism in membrane.mechs:
        if mod := experiment.mod_files.get(mechanism):
            for ion in mod.declared.ions:
                names += [f"i{ion}", f"e{ion}", f"{ion}i", f"{ion}o"]
        elif experiment.uses_stock_hh(mechanism):
            names += [f"i{ion}" for ion in hodgkin_huxley.REVERSALS_MV]
        elif (channel := experiment.channels.get(mechanism)) and channel.ion:
            names.append(f"i{channel.ion}")
    return names
