"""A run's summary as a few sentences."""

from typing import Any


def span(seconds: float) -> str:
    """A length of time as a person would say it."""
    if seconds < 1:
        return f"{seconds * 1000:.3g} ms"
    if seconds < 100:
        return f"{seconds:.3g} s"
    return f"{seconds / 60:.1f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _network(facts: dict[str, Any]) -> str:
    odor = "no odor" if facts["odor"] == "none" else f"the odor {facts['odor']}"
    return (
        f"{facts['name']}: {span(facts['duration_ms'] / 1000)} with {odor}, in "
        f"{facts['mitral_cells']:,} mitral and {facts['granule_cells']:,} granule cells "
        f"with {facts['synapses']:,} reciprocal synapses."
    )


def _ranks(facts: dict[str, Any]) -> str:
    return "one rank" if facts["ranks"] == 1 else f"{facts['ranks']} ranks"


def prospect(forecast: dict[str, Any]) -> list[str]:
    return [
        _network(forecast),
        f"The {forecast['form']} form has {forecast['compartments']:,} compartments.",
        f"On {_ranks(forecast)}, expect about {span(max(1, round(forecast['seconds'])))} and "
        f"{forecast['memory_mb'] / 1024:.1f} GB of memory.",
        "The time is scaled from runs on one AMD EPYC machine, and yours will differ.",
    ]


def sentences(summary: dict[str, Any]) -> list[str]:
    rates, weights = summary["rates_hz"], summary["mean_weights"]
    took = f"The {summary['form']} form took {span(summary['simulate_seconds'])}"
    told = [_network(summary), f"{took} on {_ranks(summary)}."]
    fired = [
        f"{who} at {rates[group]:.1f} Hz"
        for group, who in (
            ("mitral_strongest", "the most strongly driven mitral cells"),
            ("mitral_undriven", "undriven mitral cells"),
            ("granule", "granule cells"),
        )
        if rates[group] is not None
    ]
    start, end = summary["rates_window_ms"]
    listed = ", ".join(fired).replace(" at ", " fired at ", 1)
    told.append(f"Over the last {span((end - start) / 1000)}, {listed}.")
    if rates["mitral_undriven_near"] is not None:
        told.append(
            f"Of the undriven mitral cells, the third nearest to the driven ones fired at "
            f"{rates['mitral_undriven_near']:.1f} Hz, and the farthest third at "
            f"{rates['mitral_undriven_far']:.1f} Hz."
        )
    if summary["synapses"]:
        told.append(
            f"The mean excitatory weight {'ended' if summary['plasticity'] else 'was frozen'} at "
            f"{weights['excitatory']:.3f}, and the inhibitory at {weights['inhibitory']:.3f}."
        )
    return told
