"""A network, its input and how it runs or was trained, as a few sentences."""

from typing import Any

from olfbulb.circuit.account import cells_in
from olfbulb.circuit.learned import LearnedInFile
from olfbulb.config.trainings import Training
from olfbulb.odors.glomerular_layer import at_concentration
from olfbulb.report.odors import about_layer
from olfbulb.schema.experiment_keys import PUBLISHED_DT
from olfbulb.schema.odors import NO_ODOR


def span(seconds: float) -> str:
    """A length of time as a person would say it."""
    if seconds < 1:
        return f"{seconds * 1000:.3g} ms"
    if seconds < 100:
        return f"{seconds:.3g} s"
    return f"{seconds / 60:.1f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def about_network(facts: dict[str, Any]) -> str:
    odor = "no odor" if facts["odor"] == "none" else f"the odor '{facts['odor']}'"
    if facts["concentration"] != 1 and facts["odor"] != "none":
        odor += f" {at_concentration(facts['concentration'])}"
    if (phases := facts.get("phases_begun", 1)) > 1:
        odor = f"{phases} phases" + (f", {odor} last" if facts["odor"] != "none" else "")
    if trials := facts.get("trials"):
        before = f"{facts['phases_begun']} phase(s) and " if "phases_begun" in facts else ""
        odor = f"{before}{trials['count']:,} trial(s) of {len(trials['odors'])} odor(s)"
    cells = joined([f"{count:,} {name}" for name, count in facts["populations"].items()])
    synapses = [f"{facts['synapses']:,} reciprocal synapses"]
    for key, kind in (("phantom_synapses", "phantom"), ("ordinary_synapses", "ordinary")):
        if facts[key]:
            synapses.append(f"{facts[key]:,} {kind} ones")
    if facts["gap_junctions"]:
        synapses.append(f"{facts['gap_junctions']:,} gap junction(s)")
    duration = span(facts["duration_ms"] / 1000)
    return f"{facts['name']}: {duration} with {odor}, in {cells} cells with {joined(synapses)}."


def joined(parts: list[str]) -> str:
    return parts[0] if len(parts) == 1 else f"{', '.join(parts[:-1])} and {parts[-1]}"


def chosen_cells(facts: dict[str, Any]) -> list[str]:
    told = []
    for key, ranges in facts["chosen_cells"].items():
        if ranges:
            shown = ranges if len(ranges) <= 80 else f"{ranges[:70].rpartition(',')[0]} and more"
            told.append(f"{key} chose {len(cells_in(ranges)):,} cell(s): {shown}.")
    return told


def stand_ins(facts: dict[str, Any]) -> list[str]:
    """A sentence on what was generated in place of measurements, if anything was."""
    names = [f"'{name}'" for name in facts["synthetic_odors"]]
    are = "is a generated pattern" if len(names) == 1 else "are generated patterns"
    said = {
        "glomeruli": "the glomeruli are a generated layout",
        "odor": f"{', '.join(names)} {are}",
    }
    if not (synthetic := facts["synthetic"]):
        return []
    hint = [
        "migliore2014/full takes measured data from OLFBULB_DATA, or after 'olfbulb data fetch'."
    ]
    if facts["in_bulb"]:
        said["odor"] += " that only bears the name" if len(names) == 1 else " in name only"
    told = f"Synthetic input, not measured: {', and '.join(said[name] for name in synthetic)}."
    return [told, *(hint if facts["in_bulb"] else [])]


def about_input(facts: dict[str, Any]) -> list[str]:
    return input_sources(facts) + stand_ins(facts)


def input_sources(facts: dict[str, Any]) -> list[str]:
    told = [facts["odor_source"]] if facts["odor_source"] else []
    told += [*facts.get("sniff_source", {}).values(), *about_layer(facts)]
    if left := facts.get("cut_short_ms"):
        parts = "trials" if "trials" in facts else "phases"
        told.append(f"The duration leaves out the last {span(left / 1000)} of the {parts}.")
    return told


def rank_count(facts: dict[str, Any]) -> str:
    return "one rank" if facts["ranks"] == 1 else f"{facts['ranks']} ranks"


def about_step(facts: dict[str, Any]) -> list[str]:
    step = f"{facts['dt']:g} ms, of {'second' if facts['secondorder'] else 'first'} order"
    if not facts["secondorder"] and facts["dt"] == PUBLISHED_DT:
        step = f"the published one, {facts['dt']:g} ms and of first order"
    why = facts["step_because"]
    return [f"The step is {step}{f', as {why}' if why else ''}."]


def fallbacks(facts: dict[str, Any]) -> list[str]:
    lost = {
        "reference_form_because": "The fast form could not be used",
        "real_spines_because": "The spines could not be folded",
    }
    return [f"{what}, as {facts[key]}." for key, what in lost.items() if facts.get(key)]


def prospect(forecast: dict[str, Any]) -> list[str]:
    return [
        about_network(forecast),
        *(["These numbers are estimates, as the network is large."] * forecast["estimated"]),
        *about_input(forecast),
        *chosen_cells(forecast),
        f"The {forecast['form']} form has {forecast['compartments']:,} compartments.",
        *fallbacks(forecast),
        *about_step(forecast),
        f"It takes {rank_count(forecast)}, as {forecast['ranks_because']}.",
        f"On {rank_count(forecast)}, expect about {span(max(1, round(forecast['seconds'])))} and "
        f"{forecast['memory_mb'] / 1024:.1f} GB of memory.",
        *_on_a_cluster(forecast),
        "The time is scaled from runs on one AMD EPYC machine, and yours will differ.",
    ]


def _on_a_cluster(forecast: dict[str, Any]) -> list[str]:
    """Sentences for a run that needs more than this machine, or has more ranks than it can use."""
    told, ranks, most = [], forecast["ranks"], forecast["most_ranks"]
    if too_large := forecast["memory_mb"] > forecast["free_mb"]:
        told.append(
            f"That is more than the {forecast['free_mb'] / 1024:.1f} GB that is free here. Under "
            f"mpiexec or srun, rank 0 needs {forecast['first_rank_mb'] / 1024:.1f} GB"
            + (f", and a rank {forecast['memory_mb'] / ranks / 1024:.1f} on average" * (ranks > 1))
            + ". The time leaves out the exchange of spikes, and the writing of results."
        )
    if too_large or ranks > most:
        told.append(f"More than {most:,} rank(s) gain nothing, as no cell is split.")
    return told


def exported(facts: dict[str, Any]) -> list[str]:
    learned = ["It starts with learned weights."] if facts["learned"] else []
    return [about_network(facts), *about_input(facts), *learned]


def how_learned(training: Training, learned: LearnedInFile) -> str:
    history = learned.history
    phases = [phase for stage in history for phase in stage["phases"] if phase["odor"] != NO_ODOR]
    odors = {phase["odor"] for phase in phases}
    seconds = sum(phase["duration_ms"] for phase in phases) / 1000
    what = f"{len(odors)} odors in turn" if len(odors) > 1 else f"the odor '{phases[0]['odor']}'"
    told = [f"{seconds:g} s of {what}, wired with seed {history[0]['seed']}"]
    if training.has_settled(history):
        told.append("settled")
    elif not training.is_done(history):
        told.append(f"unfinished, at {len(history)} of up to {training.most_legs} legs")
    elif training.settled_under:
        told.append("not settled")
    if training.data and learned.glomeruli:  # odors are needed only to train it again
        told.append("needs 'olfbulb data fetch'")
    return "; ".join(told)
