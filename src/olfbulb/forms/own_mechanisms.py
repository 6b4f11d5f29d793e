"""Users' mod files in a form: the copies that are compiled, and the form that can run them."""

import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from olfbulb.errors import InputError
from olfbulb.forms.membranes import ION_DEFAULTS
from olfbulb.forms.resting import probes
from olfbulb.mechanisms import copies, sharing, translators
from olfbulb.mechanisms.release import learning_copies
from olfbulb.schema import Spec
from olfbulb.schema.mod_usage import (
    doubts,
    global_values,
    graded_inputs,
    is_used,
    mods_in,
    reads_one_branch,
    varying_parameters,
)
from olfbulb.schema.nmodl import NOT_CODE, OF_SHAPE, declarations

_FILES_AT_ONCE = 4  # as many as nrnivmodl compiles


def own_files(experiment: Spec, coreneuron: bool) -> dict[str, str]:
    """The copies to compile, by file name."""
    names = _used(experiment) if coreneuron else experiment.mod_files
    return {file: text for n in names for file, text in _copies(experiment, coreneuron, n).items()}


def _copies(experiment: Spec, coreneuron: bool, name: str) -> dict[str, str]:
    text = _copy(experiment, coreneuron, name)
    return learning_copies(experiment, name, text) | {f"{name}_own.mod": text}


def own_globals(experiment: Spec) -> dict[str, float]:
    """The GLOBAL parameters that the experiment sets, as NEURON names them."""
    return {
        f"{key}_{name}": value
        for name in experiment.mod_files
        for key, value in global_values(experiment, name).items()
    }


def check_mod_files(experiment: Spec) -> None:
    """Refuse a file that NEURON cannot run, and warn of values that have no effect."""
    with ThreadPoolExecutor(_FILES_AT_ONCE) as pool:
        faults = list(pool.map(partial(_fault, experiment), experiment.mod_files))
    for (name, mod), fault in zip(experiment.mod_files.items(), faults, strict=True):
        if fault:
            raise InputError(f"mod_files.{name}: {mod.label} {fault}")
        if differing := _varying_in_tables(experiment, name):
            warnings.warn(
                f"mod_files.{name}: the TABLEs of {mod.label} are left out, as one table cannot "
                f"serve sections that differ in {', '.join(differing)}",
                stacklevel=2,
            )
    for doubt in doubts(experiment):
        warnings.warn(doubt, stacklevel=2)


def in_runnable_form(experiment: Spec, begun: Spec | None = None) -> tuple[Spec, str | None]:
    """The experiment, checked; in the reference form if its mod files need that, and then why.

    `begun` is the stored experiment of the run that this one resumes.
    """
    check_mod_files(experiment)
    if begun and _texts(begun) == _texts(experiment):
        if begun.form == "fast":
            return experiment, None
    else:
        _check_rest(experiment)
    if experiment.form != "fast":
        return experiment, None
    names = _used(experiment)
    with ThreadPoolExecutor(_FILES_AT_ONCE) as pool:
        obstacles = list(pool.map(partial(_obstacle, experiment), names))
    reason = "; ".join(
        f"{experiment.mod_files[name].file or f'mod_files.{name}'} {obstacle}"
        for name, obstacle in zip(names, obstacles, strict=True)
        if obstacle
    )
    if not reason:
        return experiment, None
    warnings.warn(f"this run takes the slower reference form, as {reason}", stacklevel=2)
    return experiment.model_copy(update={"form": "reference"}), reason


def _texts(experiment: Spec) -> dict[str, str]:
    return {name: mod.text for name, mod in experiment.mod_files.items()}


def _check_rest(experiment: Spec) -> None:
    """Refuse to balance a leak for one diameter, unasked, where the segments have several."""
    for path, membrane, _ in experiment.membranes():
        if len({diameter for _, diameter in membrane.geom.outline}) == 1:
            continue
        for name, mod in mods_in(membrane, experiment).items():
            is_open = "in_rest" not in mod.model_fields_set and mod.declared.used & OF_SHAPE
            if is_open and path in probes(experiment):
                raise InputError(
                    f"mod_files.{name}: {mod.label} reads the diameter, which varies along "
                    f"{'.'.join(path)}, so no one leak holds all of that at rest_mv. Set "
                    f"mod_files.{name}.in_rest to true to balance it for one diameter, or to false "
                    "to leave the file's current out of the balance"
                )


def _used(experiment: Spec) -> list[str]:
    return [name for name in experiment.mod_files if is_used(experiment, name)]


def _repaired(experiment: Spec, name: str) -> str:
    text = copies.repaired(experiment.mod_files[name].text, name)
    return copies.with_inputs(text, graded_inputs(experiment, name))


def _made_range(experiment: Spec, name: str) -> set[str]:
    declared = experiment.mod_files[name].declared
    names = varying_parameters(experiment, name)
    if declared.is_point_process:
        names |= declared.hidden
    return names.difference(declared.after("RANGE"))


def _remembered(text: str) -> set[str]:
    """Return the hidden variables that a checkpoint needs, or all if that cannot be told."""
    if not (hidden := declarations(text).hidden):
        return hidden
    translation = translators.for_coreneuron(copies.unshared(text))
    return hidden if translation.fault else hidden & sharing.remembered(translation.tree)


def _varying_in_tables(experiment: Spec, name: str) -> list[str]:
    tabulated = experiment.mod_files[name].declared.tabulated
    return sorted(varying_parameters(experiment, name) & tabulated)


def _copy(experiment: Spec, coreneuron: bool, name: str) -> str:
    text, made_range = _repaired(experiment, name), _made_range(experiment, name)
    declared = declarations(text)
    remembered = set() if declared.is_point_process else _remembered(text)
    if coreneuron or (made_range and declared.shared and not declared.is_point_process):
        text = copies.unshared(text)
    if _varying_in_tables(experiment, name):
        text = copies.without_tables(text)
    if reads_one_branch(experiment, name):
        text = copies.for_one_branch(text)
    return copies.with_range(text, made_range | remembered)


def _fault(experiment: Spec, name: str) -> str | None:
    """Why no form can run the file, as the rest of a sentence about it."""
    text, declared = _repaired(experiment, name), experiment.mod_files[name].declared
    if is_used(experiment, name):
        if tables := [each for each in declared.function_tables if each in declared.used]:
            return (
                f"needs hoc code to fill its FUNCTION_TABLE {', '.join(tables)}: write each as a "
                "FUNCTION, or define the channel under 'channels'"
            )
        if pointers := [n for n in declarations(text).after("POINTER") if n in declared.used]:
            hint = ", or its name under 'presynaptic'" * declared.is_point_process
            return f"needs hoc code to connect its POINTER {', '.join(pointers)}{hint}"
        if "FOR_NETCONS" in declared.used and learning_copies(experiment, name, text):
            return "has FOR_NETCONS, and so cannot be given a weight that learns or depresses"
    if uncharged := sorted(set(declared.ions) - _charged_ions(experiment)):
        return f"uses the ion {uncharged[0]}, and no mod file here gives its VALENCE"
    if fault := translators.for_neuron(text).fault:
        return f"is refused by NEURON: {fault}"
    made_range = sorted(_made_range(experiment, name))
    if declared.is_point_process:
        return None
    if made_range and declarations(text).shared and (obstacle := _unsafe(text)):
        return (
            f"{obstacle}, so its GLOBAL {', '.join(made_range)} has to be the same in every "
            "section that has it"
        )
    return None


def _charged_ions(experiment: Spec) -> set[str | None]:
    mods = [mod.declared for mod in experiment.mod_files.values()]
    stated = [ion for declared in mods if "VALENCE" in declared.listed for ion in declared.ions]
    return {*ION_DEFAULTS, *stated, *(channel.ion for channel in experiment.channels.values())}


def _unsafe(text: str) -> str | None:
    """Why `copies.unshared` might not compute what the file does."""
    declared = declarations(text)
    has_c_code = any(part["verbatim"] for part in NOT_CODE.finditer(copies.without_returns(text)))
    if has_c_code and (declared.shared or "THREADSAFE" not in declared.listed):
        return "has C code, in VERBATIM, that may not be thread safe"
    if declared.is_point_process and declared.shared:
        return f"has synapses share its {', '.join(sorted(declared.shared))}"
    translation = translators.for_coreneuron(copies.unshared(text))
    if translation.fault:
        return f"is refused by CoreNEURON ({translation.fault})"
    return sharing.obstacle(translation.tree, declared)


def _obstacle(experiment: Spec, name: str) -> str | None:
    """Why the fast form cannot run the file."""
    if unsafe := _unsafe(_repaired(experiment, name)):
        return unsafe
    for text in _copies(experiment, True, name).values():
        built, run = translators.for_neuron(text), translators.for_coreneuron(text)
        if fault := built.fault or run.fault:
            return f"cannot be converted for CoreNEURON ({fault})"
        if not built.thread_safe:
            return "uses a statement or a METHOD that is not thread safe"
        if built.columns != run.columns:  # CoreNEURON takes NEURON's values over by position
            return "has variables that NEURON and CoreNEURON would store in different orders"
    return None
