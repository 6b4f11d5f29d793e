"""A finished run's summary as a few sentences."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from olfbulb.measures.asked import Title
from olfbulb.report.setup_words import (
    about_network,
    about_step,
    chosen_cells,
    fallbacks,
    input_sources,
    joined,
    rank_count,
    span,
    stand_ins,
)
from olfbulb.schema.network import HALVES

FEWEST_FOR_SPARSENESS = 5  # cells; with fewer it says nothing
_MOST_PHASES = 4  # in one sentence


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


def _counted(counts: dict[str, int] | None) -> str:
    cells = [f"{count:,} {population}" for population, count in (counts or {}).items() if count]
    return joined(cells) if cells else ""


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
        network=[about_network(summary), *stand_ins(summary)],
        given=[*input_sources(summary), *chosen_cells(summary), *_no_effect(summary)],
        method=[f"{took} on {rank_count(summary)}.", *fallbacks(summary), *about_step(summary)],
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
    if (cluster := summary.get("cluster")) and (summary["plasticity"] or not cluster["too_early"]):
        told.append(_cluster(cluster))
    return told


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
