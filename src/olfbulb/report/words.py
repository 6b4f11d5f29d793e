"""A run's summary as a few sentences."""

import textwrap
from typing import Any

from olfbulb.circuit.chosen import cells_in
from olfbulb.circuit.counts import sizes_in
from olfbulb.report.odors import about_layer
from olfbulb.schema.experiment import PUBLISHED_DT

FEWEST_FOR_SPARSENESS = 5  # cells; with fewer it says nothing


def span(seconds: float) -> str:
    """A length of time as a person would say it."""
    if seconds < 1:
        return f"{seconds * 1000:.3g} ms"
    if seconds < 100:
        return f"{seconds:.3g} s"
    return f"{seconds / 60:.1f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _network(facts: dict[str, Any]) -> str:
    odor = "no odor" if facts["odor"] == "none" else f"the odor '{facts['odor']}'"
    if facts.get("concentration", 1) != 1 and facts["odor"] != "none":
        odor += f" at a concentration of {facts['concentration']:g}"
    if (phases := facts.get("phases_begun", 1)) > 1:
        odor = f"{phases} phases" + (f", {odor} last" if facts["odor"] != "none" else "")
    cells = _and([f"{count:,} {name}" for name, count in sizes_in(facts).items()])
    synapses = [f"{facts['synapses']:,} reciprocal synapses"]
    for key, kind in (("phantom_synapses", "phantom"), ("ordinary_synapses", "ordinary")):
        if facts.get(key):
            synapses.append(f"{facts[key]:,} {kind} ones")
    if facts.get("gap_junctions"):
        synapses.append(f"{facts['gap_junctions']:,} gap junction(s)")
    duration = span(facts["duration_ms"] / 1000)
    return f"{facts['name']}: {duration} with {odor}, in {cells} cells with {_and(synapses)}."


def _and(parts: list[str]) -> str:
    return parts[0] if len(parts) == 1 else f"{', '.join(parts[:-1])} and {parts[-1]}"


def _chosen(facts: dict[str, Any]) -> list[str]:
    told = []
    for key, ranges in facts.get("chosen_cells", {}).items():
        if ranges:
            shown = ranges if len(ranges) <= 80 else f"{ranges[:70].rpartition(',')[0]} and more"
            told.append(f"{key} chose {len(cells_in(ranges)):,} cell(s): {shown}.")
    return told


def _stand_ins(facts: dict[str, Any]) -> list[str]:
    """A sentence on what was generated in place of measurements, if anything was."""
    names = [f"'{name}'" for name in facts.get("synthetic_odors", [facts["odor"]])]
    are = "is a generated pattern" if len(names) == 1 else "are generated patterns"
    said = {
        "glomeruli": "the glomeruli are a generated layout",
        "odor": f"{', '.join(names)} {are}",
    }
    if not (synthetic := facts.get("synthetic")):
        return []
    hint = [
        "migliore2014/full takes measured data from OLFBULB_DATA, or after 'olfbulb data fetch'."
    ]
    if facts.get("in_bulb"):
        said["odor"] += " that only bears the name" if len(names) == 1 else " in name only"
    told = f"Synthetic input, not measured: {', and '.join(said[name] for name in synthetic)}."
    return [told, *(hint if facts.get("in_bulb") else [])]


def about_input(facts: dict[str, Any]) -> list[str]:
    told = [facts["odor_source"]] if facts.get("odor_source") else []
    told += [*facts.get("sniff_source", {}).values(), *about_layer(facts)]
    if left := facts.get("cut_short_ms"):
        told.append(f"The duration leaves out the last {span(left / 1000)} of the phases.")
    return told + _stand_ins(facts)


def _no_effect(facts: dict[str, Any]) -> list[str]:
    return [f"{key} had no effect, as {why}." for key, why in facts.get("no_effect", {}).items()]


def _sparseness(summary: dict[str, Any]) -> list[str]:
    measured = [
        f"{phase['first_sparseness']:.2f} and {phase['last_sparseness']:.2f} for '{phase['name']}'"
        for phase in summary.get("phases", [])
        if phase["name"] and phase["odor"] != "none"
        if None not in (phase["first_sparseness"], phase["last_sparseness"])
    ]
    if not measured:
        return []
    names = [name for name, count in sizes_in(summary).items() if count]
    name = next((each for each in names if f"{each}_strongest" in summary["rates_hz"]), names[0])
    if sizes_in(summary)[name] < FEWEST_FOR_SPARSENESS:
        return []
    subject = f"{name[0].upper()}{name[1:]} sparseness"
    return [f"{subject} in the first and the last whole sniff was {'; '.join(measured)}."]


def _measures(summary: dict[str, Any]) -> list[str]:
    told = [
        f"{label} has no value" if value is None else f"{label} is {value:.3g}"
        for label, value in summary.get("measures", {}).items()
    ]
    return [f"Of the experiment's measures, {_and(told)}."] if told else []


def _ranks(facts: dict[str, Any]) -> str:
    return "one rank" if facts["ranks"] == 1 else f"{facts['ranks']} ranks"


def _step(facts: dict[str, Any]) -> list[str]:
    """A sentence on the time step. Older summaries do not give it."""
    if "dt" not in facts:
        return []
    step = f"{facts['dt']:g} ms, of {'second' if facts['secondorder'] else 'first'} order"
    if not facts["secondorder"] and facts["dt"] == PUBLISHED_DT:
        step = f"the published one, {facts['dt']:g} ms and of first order"
    why = facts.get("step_because", facts["published_step_because"])
    return [f"The step is {step}{f', as {why}' if why else ''}."]


def _fallback(facts: dict[str, Any]) -> list[str]:
    why = facts.get("reference_form_because")
    return [f"The fast form could not be used, as {why}."] if why else []


def _blocked(summary: dict[str, Any]) -> list[str]:
    counts = summary.get("blocked_cells") or {}
    cells = [f"{count:,} {population}" for population, count in counts.items() if count]
    if not cells:
        return []
    return [
        f"At the end of that time, {' and '.join(cells)} cell(s) sat above threshold in "
        "depolarisation block: they are overdriven, not silent."
    ]


def prospect(forecast: dict[str, Any]) -> list[str]:
    return [
        _network(forecast),
        *about_input(forecast),
        *_chosen(forecast),
        f"The {forecast['form']} form has {forecast['compartments']:,} compartments.",
        *_fallback(forecast),
        *_step(forecast),
        f"On {_ranks(forecast)}, expect about {span(max(1, round(forecast['seconds'])))} and "
        f"{forecast['memory_mb'] / 1024:.1f} GB of memory.",
        "The time is scaled from runs on one AMD EPYC machine, and yours will differ.",
    ]


def exported(facts: dict[str, Any]) -> list[str]:
    learned = ["It starts with learned weights."] if facts["learned"] else []
    return [_network(facts), *about_input(facts), *learned]


def sentences(summary: dict[str, Any]) -> list[str]:
    rates, weights = summary["rates_hz"], summary["mean_weights"]
    took = f"The {summary['form']} form took {span(summary['simulate_seconds'])}"
    told = [_network(summary), *about_input(summary), *_chosen(summary), *_no_effect(summary)]
    told += [f"{took} on {_ranks(summary)}.", *_fallback(summary), *_step(summary)]
    fired = []
    for name, count in sizes_in(summary).items():
        who = {name: f"{name} cells"}
        if f"{name}_strongest" in rates:
            who = {
                f"{name}_strongest": f"the most strongly driven {name} cells",
                f"{name}_undriven": f"undriven {name} cells",
            }
        if all(rates.get(group) is None for group in who):
            who = {name: f"{name} cells"} if count else {}
        fired += [
            f"{text} at {rates[key]:.1f} Hz" for key, text in who.items() if rates[key] is not None
        ]
    start, end = summary["rates_window_ms"]
    listed = ", ".join(fired).replace(" at ", " fired at ", 1)
    of = " of that odor" if summary.get("phases_begun", 1) > 1 and summary["odor"] != "none" else ""
    told.append(f"Over the last {span((end - start) / 1000)}{of}, {listed}.")
    told += _blocked(summary)
    for name in sizes_in(summary):
        if rates.get(f"{name}_undriven_near") is not None:
            told.append(
                f"Of the undriven {name} cells, the third that lies nearest to the odor fired at "
                f"{rates[f'{name}_undriven_near']:.1f} Hz, and the farthest third at "
                f"{rates[f'{name}_undriven_far']:.1f} Hz."
            )
    if summary["synapses"]:
        told.append(
            f"The mean excitatory weight {'ended' if summary['plasticity'] else 'was frozen'} at "
            f"{weights['excitatory']:.3f}, and the inhibitory at {weights['inhibitory']:.3f}."
        )
    told += _sparseness(summary) + _measures(summary)
    if cluster := summary.get("cluster"):
        told.append(_cluster(cluster))
    return told


def _cluster(cluster: dict[str, Any]) -> str:
    verdict = {
        "cluster": "a cluster",
        "patches": "strong weights, but no cluster",
        "none": "no cluster",
    }
    told = verdict[cluster["pattern"]]
    if cluster.get("too_early"):
        told = "the weights have learned too briefly to tell whether a cluster forms"
    return (
        f"On the driven cells, the mean inhibitory weight is {cluster['near']:.3f} within "
        f"{cluster['near_um']:g} µm of the soma and {cluster['far']:.3f} beyond "
        f"{cluster['far_um']:g} µm: {told}."
    )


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
