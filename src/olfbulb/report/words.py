"""A run's summary, and what the other commands find, as a few sentences."""

import textwrap
from collections.abc import Mapping
from typing import Any, NamedTuple

from olfbulb.circuit.account import cells_in
from olfbulb.circuit.learned import Stage
from olfbulb.config.trainings import Training
from olfbulb.measures.asked import Title
from olfbulb.odors.glomerular_layer import at_concentration
from olfbulb.report.odors import about_layer
from olfbulb.schema.experiment import PUBLISHED_DT
from olfbulb.schema.network import HALVES
from olfbulb.schema.odors import NO_ODOR

FEWEST_FOR_SPARSENESS = 5  # cells; with fewer it says nothing
_MOST_PHASES = 4  # in one sentence
_RESTLESS = {
    "spontaneous_hz": "fires by itself, at {:.3g} Hz",
    "blocked_at_rest_mv": "sits in depolarisation block without any input, at {:.1f} mV",
    "swing_at_rest_mv": "does not settle: its voltage still moves by {:.2g} mV",
}


def span(seconds: float) -> str:
    """A length of time as a person would say it."""
    if seconds < 1:
        return f"{seconds * 1000:.3g} ms"
    if seconds < 100:
        return f"{seconds:.3g} s"
    return f"{seconds / 60:.1f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _network(facts: dict[str, Any]) -> str:
    odor = "no odor" if facts["odor"] == "none" else f"the odor '{facts['odor']}'"
    if facts["concentration"] != 1 and facts["odor"] != "none":
        odor += f" {at_concentration(facts['concentration'])}"
    if (phases := facts.get("phases_begun", 1)) > 1:
        odor = f"{phases} phases" + (f", {odor} last" if facts["odor"] != "none" else "")
    if trials := facts.get("trials"):
        before = f"{facts['phases_begun']} phase(s) and " if "phases_begun" in facts else ""
        odor = f"{before}{trials['count']:,} trial(s) of {len(trials['odors'])} odor(s)"
    cells = _and([f"{count:,} {name}" for name, count in facts["populations"].items()])
    synapses = [f"{facts['synapses']:,} reciprocal synapses"]
    for key, kind in (("phantom_synapses", "phantom"), ("ordinary_synapses", "ordinary")):
        if facts[key]:
            synapses.append(f"{facts[key]:,} {kind} ones")
    if facts["gap_junctions"]:
        synapses.append(f"{facts['gap_junctions']:,} gap junction(s)")
    duration = span(facts["duration_ms"] / 1000)
    return f"{facts['name']}: {duration} with {odor}, in {cells} cells with {_and(synapses)}."


def _and(parts: list[str]) -> str:
    return parts[0] if len(parts) == 1 else f"{', '.join(parts[:-1])} and {parts[-1]}"


def _chosen(facts: dict[str, Any]) -> list[str]:
    told = []
    for key, ranges in facts["chosen_cells"].items():
        if ranges:
            shown = ranges if len(ranges) <= 80 else f"{ranges[:70].rpartition(',')[0]} and more"
            told.append(f"{key} chose {len(cells_in(ranges)):,} cell(s): {shown}.")
    return told


def _stand_ins(facts: dict[str, Any]) -> list[str]:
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
    return _sources(facts) + _stand_ins(facts)


def _sources(facts: dict[str, Any]) -> list[str]:
    told = [facts["odor_source"]] if facts["odor_source"] else []
    told += [*facts.get("sniff_source", {}).values(), *about_layer(facts)]
    if left := facts.get("cut_short_ms"):
        parts = "trials" if "trials" in facts else "phases"
        told.append(f"The duration leaves out the last {span(left / 1000)} of the {parts}.")
    return told


def _no_effect(facts: dict[str, Any]) -> list[str]:
    return [f"{key} had no effect, as {why}." for key, why in facts["no_effect"].items()]


def _sparseness(summary: dict[str, Any]) -> list[str]:
    measured = [
        f"{phase['first_sparseness']:.2f} and {phase['last_sparseness']:.2f} for '{phase['name']}'"
        for phase in summary.get("phases", [])
        if phase["name"] and phase["odor"] != "none"
        if None not in (phase["first_sparseness"], phase["last_sparseness"])
    ]
    if not measured:
        return []
    names = [name for name, count in summary["populations"].items() if count]
    name = next((each for each in names if f"{each}_strongest" in summary["rates_hz"]), names[0])
    left = summary["populations"][name] - summary.get("ablated_cells", {}).get(name, 0)
    if 0 < left < FEWEST_FOR_SPARSENESS or summary["populations"][name] < FEWEST_FOR_SPARSENESS:
        return []
    subject = f"{name[0].upper()}{name[1:]} sparseness"
    return [f"{subject} in the first and the last whole sniff was {'; '.join(measured)}."]


def _measures(summary: dict[str, Any], titles: Mapping[str, Title]) -> list[str]:
    return [
        f"{titles.get(label, Title(label)).told(value)}."
        for label, value in summary.get("measures", {}).items()
    ]


def _ranks(facts: dict[str, Any]) -> str:
    return "one rank" if facts["ranks"] == 1 else f"{facts['ranks']} ranks"


def _step(facts: dict[str, Any]) -> list[str]:
    step = f"{facts['dt']:g} ms, of {'second' if facts['secondorder'] else 'first'} order"
    if not facts["secondorder"] and facts["dt"] == PUBLISHED_DT:
        step = f"the published one, {facts['dt']:g} ms and of first order"
    why = facts["step_because"]
    return [f"The step is {step}{f', as {why}' if why else ''}."]


def _fallback(facts: dict[str, Any]) -> list[str]:
    lost = {
        "reference_form_because": "The fast form could not be used",
        "real_spines_because": "The spines could not be folded",
    }
    return [f"{what}, as {facts[key]}." for key, what in lost.items() if facts.get(key)]


def _counted(counts: dict[str, int] | None) -> str:
    cells = [f"{count:,} {population}" for population, count in (counts or {}).items() if count]
    return _and(cells) if cells else ""


def _blocked(summary: dict[str, Any]) -> list[str]:
    cells = _counted(summary["blocked_cells"] or summary["blocked_somata"])
    if not cells:
        return []
    told = (
        f"At the end of that time, {cells} cell(s) sat above threshold in depolarisation block: "
        "they are overdriven, not silent."
    )
    if (somata := _counted(summary["blocked_somata"])) != cells:
        told += " It stops release from a dendrite or spine, and reaches the soma in "
        told += f"{somata} cell(s)." if somata else "none of them."
    return [told]


def _blocked_in_other_phases(summary: dict[str, Any]) -> list[str]:
    found = [
        f"{cells} cell(s) at {span(phase['end_ms'] / 1000)}"
        for phase in summary.get("phases", [])
        if phase["end_ms"] != summary["rates_window_ms"][1]
        if (cells := _counted(phase["blocked_cells"]))
    ]
    if len(found) > _MOST_PHASES:
        found[_MOST_PHASES:] = ["more in summary.json"]
    return [f"In block as other phases ended: {'; '.join(found)}."] if found else []


def _trials(summary: dict[str, Any]) -> list[str]:
    told = [
        f"From the {name} cells' rates, the odor is told right in {each['accuracy']:.0%} of the "
        f"trials, and in {each['shuffled']:.0%} with shuffled odors (p = {each['p']:.2g})."
        for name, each in summary.get("decoding", {}).items()
    ]
    for name, count in summary.get("trials_with_block", {}).items():
        told.append(f"{count:,} trial(s) ended with a {name} cell in depolarisation block.")
    return [sentence.replace("%", " %") for sentence in told]


def _ablated(summary: dict[str, Any]) -> list[str]:
    if not (cells := _counted(summary.get("ablated_cells"))):
        return []
    return [f"{cells} cell(s) were ablated, and from then on count in no rate, weight or measure."]


def prospect(forecast: dict[str, Any]) -> list[str]:
    return [
        _network(forecast),
        *(["These numbers are estimates, as the network is large."] * forecast["estimated"]),
        *about_input(forecast),
        *_chosen(forecast),
        f"The {forecast['form']} form has {forecast['compartments']:,} compartments.",
        *_fallback(forecast),
        *_step(forecast),
        f"It takes {_ranks(forecast)}, as {forecast['ranks_because']}.",
        f"On {_ranks(forecast)}, expect about {span(max(1, round(forecast['seconds'])))} and "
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
    return [_network(facts), *about_input(facts), *learned]


class Account(NamedTuple):
    """A finished run in sentences, by subject."""

    network: list[str]
    given: list[str]
    method: list[str]
    fired: list[str]
    measured: list[str]
    learned: list[str]


def account(summary: dict[str, Any], titles: Mapping[str, Title]) -> Account:
    took = f"The {summary['form']} form took {span(summary['simulate_seconds'])}"
    return Account(
        network=[_network(summary), *_stand_ins(summary)],
        given=[*_sources(summary), *_chosen(summary), *_no_effect(summary)],
        method=[f"{took} on {_ranks(summary)}.", *_fallback(summary), *_step(summary)],
        fired=[
            *_trials(summary),
            _rates(summary),
            *_blocked(summary),
            *_surround(summary),
            *_blocked_in_other_phases(summary),
            *_sparseness(summary),
            *_ablated(summary),
        ],
        measured=_measures(summary, titles),
        learned=_learned(summary),
    )


def sentences(summary: dict[str, Any], titles: Mapping[str, Title] | None = None) -> list[str]:
    """Return the whole account for a terminal, where the last lines are those in sight."""
    return [sentence for subject in account(summary, titles or {}) for sentence in subject]


def _rates(summary: dict[str, Any]) -> str:
    rates, fired = summary["rates_hz"], []
    for name in summary["populations"]:
        who = {
            f"{name}_strongest": f"the most strongly driven {name} cells",
            f"{name}_undriven": f"undriven {name} cells",
        }
        if all(rates.get(group) is None for group in who):
            who = {name: f"{name} cells"}
        fired += [
            f"{text} at {rates[key]:.1f} Hz" for key, text in who.items() if rates[key] is not None
        ]
    start, end = summary["rates_window_ms"]
    listed = ", ".join(fired).replace(" at ", " fired at ", 1) or "no cell was left to fire"
    of = " of that odor" if summary.get("phases_begun", 1) > 1 and summary["odor"] != "none" else ""
    if "trials" in summary and summary["odor"] != "none":
        of = f" of the last odor, '{summary['odor']}'"
    return f"Over the last {span((end - start) / 1000)}{of}, {listed}."


def _surround(summary: dict[str, Any]) -> list[str]:
    rates = summary["rates_hz"]
    return [
        f"Of the undriven {name} cells, the third that lies nearest to the odor fired at "
        f"{rates[f'{name}_undriven_near']:.1f} Hz, and the farthest third at "
        f"{rates[f'{name}_undriven_far']:.1f} Hz."
        for name in summary["populations"]
        if rates.get(f"{name}_undriven_near") is not None
    ]


def _learned(summary: dict[str, Any]) -> list[str]:
    if not summary["synapses"]:
        return []
    last = summary["mean_weights"]
    if None in last.values():
        return ["No reciprocal synapse is left."] if "ablated_cells" in summary else []
    first = summary["initial_mean_weights"]
    excitatory, inhibitory = (_course(first[half], last[half]) for half in HALVES)
    told = [
        f"On a scale from 0 to 1, the mean excitatory weight {excitatory}, and the inhibitory "
        f"{inhibitory}."
    ]
    if not summary["plasticity"]:
        told[0] = f"Learning was off. {told[0]}"
    if any(done["key"].endswith(".renew") for done in summary["manipulations"]):
        told.append("On the way, the synapses of renewed cells went back to their initial state.")
    return told + ([_cluster(summary["cluster"])] if summary.get("cluster") else [])


def _course(first: float, last: float) -> str:
    if f"{first:.3f}" == f"{last:.3f}":
        return f"stayed at its starting value of {last:.3f}"
    return f"{'rose' if last > first else 'fell'} from {first:.3f} to {last:.3f}"


def _cluster(cluster: dict[str, Any]) -> str:
    verdict = {
        "cluster": "a cluster",
        "patches": "strong weights, but no cluster",
        "none": "no cluster",
    }
    told = verdict[cluster["pattern"]]
    if cluster["too_early"]:
        told = "the weights have learned too briefly to tell whether a cluster forms"
    elif cluster["too_early"] is None:
        told += " so far; how long this learning rule needs is not known"
    return (
        f"On the driven cells, the mean inhibitory weight is {cluster['near']:.3f} within "
        f"{cluster['near_um']:g} µm of the soma and {cluster['far']:.3f} beyond "
        f"{cluster['far_um']:g} µm: {told}."
    )


def about_cell(measured: dict[str, Any]) -> list[str]:
    """Return the lines that `olfbulb cell` prints."""
    told = [tuft_line(measured["tuft"])] if "tuft" in measured else []
    rest, resistance = measured["rest_mv"], measured["input_resistance_megohm"]
    if rest is None:
        (does,) = (text.format(measured[k]) for k, text in _RESTLESS.items() if k in measured)
        told.append(f"The cell {does}, so it has no rest and no input resistance.")
    else:
        told.append(f"Rest: {rest:.2f} mV")
        steady = "none, as the cell does not settle under the probe's current"
        told.append(f"Input resistance: {steady if resistance is None else f'{resistance:.1f} MΩ'}")
    if "cannot_rest_at_mv" in measured:
        told.append(
            f"The cell cannot rest at its rest_mv of {measured['cannot_rest_at_mv']:g} mV. Its "
            "leak is balanced for that voltage, anew after any change of a channel, but the cell "
            "does not stay there. To hold the leak, as a drug would, use --block."
        )
    if settled_ms := measured.get("settled_for_ms"):
        told.append(f"The input starts after {settled_ms:,} ms, once the cell has come to rest.")
    if "spike_times_ms" in measured:
        return told + _firing("Spikes", measured["spike_times_ms"], measured)
    for step in measured.get("steps", ()):
        told += _firing(f"Spikes at {step['step_na']:g} nA", step["spikes_ms"], step)
    return told + [
        "Clamp at {clamp_mv:g} mV: {end_na:.4g} nA at its end, from {holding_na:.4g}".format(**each)
        for each in measured.get("clamps", ())
    ]


def _firing(name: str, times: list[float], sweep: dict[str, Any]) -> list[str]:
    told = [f"{name}: {len(times)}" + (f", at {', '.join(map(str, times))} ms" if times else "")]
    if spans := [f"from {start:g} to {end:g} ms" for start, end in sweep.get("block_ms", [])]:
        told.append(f"The cell went into depolarisation block, {_and(spans)}.")
    return told


def tuft_line(tuft: dict[str, Any]) -> str:
    if not tuft["branches"]:
        return "Tuft: none"
    return (
        f"Tuft: {tuft['branches']} branch(es), {tuft['length_um']:,.1f} µm, with {tuft['tips']} of "
        f"{tuft['apical_tips']} apical tip(s); it starts {tuft['from_um']:.1f} µm from the soma"
    )


def morphometry(measured: dict[str, Any]) -> list[str]:
    orders = ", ".join(map(str, measured["branches_by_order"]))
    profile = zip(measured["sholl_radii_um"], measured["sholl"], strict=True)
    return [
        f"Lateral dendrites: {measured['lateral_length_um']:,.1f} µm, with {measured['stems']} "
        f"stem(s) on the soma and {measured['tips']} tip(s)",
        f"Path to a tip: {measured['mean_path_um']:,.1f} µm on average, "
        f"{measured['max_path_um']:,.1f} µm at most",
        f"Branches of order 0, 1 ...: {orders or 'none'}",
        f"Apical dendrite and tuft: {measured['apical_length_um']:,.1f} µm",
        tuft_line(measured["tuft"]),
        "Sholl profile (radius in µm: crossings):",
        *textwrap.wrap("  ".join(f"{r:g}:{n}" for r, n in profile) or "none", 100),
    ]


def how_learned(training: Training, history: list[Stage]) -> str:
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
    if training.data:
        told.append("needs 'olfbulb data fetch'")
    return "; ".join(told)
