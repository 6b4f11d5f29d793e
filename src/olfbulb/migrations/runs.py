"""A finished run's summary.json, and the attributes of its results.h5."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Protocol

from olfbulb.schema import Spec

Summary = dict[str, Any]


def _is_earlier(summary: Summary) -> bool:
    """Return whether it is from before 0.3.0. All of those say 0.1.0, also the ones of 0.2.0."""
    return bool(summary["versions"]["olfbulb"] == "0.1.0")


def with_facts(stored: Summary, experiment: Callable[[], Spec]) -> Summary:
    """Return the summary with its true version, and today's keys for what the run was."""
    summary = dict(stored)
    summary.setdefault("peak_memory_mb_by_rank", None)
    summary.setdefault("exchange", "allgather")
    if not _is_earlier(stored):
        return summary
    if summary["format_version"] == 1 and "dt" in summary:
        summary["format_version"] = 2
    added = {
        "step_because": summary.pop("published_step_because", None),
        "populations": {name: summary.pop(f"{name}_cells", 0) for name in ("mitral", "granule")},
        "chosen_cells": {},
        "manipulations": [],
        "ordinary_synapses": 0,
        "gap_junctions": 0,
        "solver": None,
        "blocked_cells": None,
        "blocked_somata": summary.get("blocked_cells"),  # 0.2.0 looked at nothing else
    }
    if "phases" in summary:
        unrecorded = {"blocked_cells": None, "blocked_somata": None}
        summary["phases"] = [unrecorded | phase for phase in summary["phases"]]
    if summary.get("cluster"):
        summary["cluster"] = {"too_early": False} | summary["cluster"]
    if summary["format_version"] == 1:
        spec = experiment()
        added |= spec.input_facts() | {"dt": spec.dt, "secondorder": 0, "phantom_synapses": 0}
    return summary | {key: value for key, value in added.items() if key not in summary}


def learned_before(summary: Summary, experiment: Spec) -> list[dict[str, Any]]:
    """Return the history of the run's starting weights. Up to 0.2.0 only their folder is known."""
    if not experiment.weights_from:
        return []
    return list(summary.get("learned_before", [{"from": Path(experiment.weights_from).name}]))


class Findings(Protocol):
    """What the later stages can work out from a run's tables, as keys of its summary."""

    def outcome(self) -> Summary: ...
    def starting_weights(self) -> Summary: ...
    def without_effect(self) -> Summary: ...


def with_findings(summary: Summary, findings: Findings) -> Summary:
    """Return the summary with the findings that it lacked, or had wrong, worked out anew."""
    if not _is_earlier(summary):
        return summary
    if "no_effect" not in summary:
        summary = summary | findings.without_effect()
    ablates = any(done["key"].endswith("ablate") for done in summary["manipulations"])
    if ablates and "ablated_cells" not in summary:  # its means counted them as silent cells
        found = findings.outcome()
        return summary | found | {"blocked_cells": found["blocked_somata"]}
    if "initial_mean_weights" not in summary:
        return summary | findings.starting_weights()
    return summary


def with_attributes(stored: Mapping[str, Any], experiment: Spec) -> dict[str, Any]:
    """Return those of results.h5. In format 1 the wiring's seed was the experiment's."""
    return {"wiring_seed": experiment.network_seed, **stored}
