"""An experiment's manipulations as a list, for its summary and its figures."""

from typing import Any

from olfbulb.circuit.switching import on_times_ms
from olfbulb.schema import Spec
from olfbulb.schema.stimuli import Light, Switched

_MOST_SPANS = 500  # of one input; more pulses than that are given as the span that holds them


def manipulations(experiment: Spec) -> list[dict[str, Any]]:
    """Each with its dotted `key`, what it `does`, and the `spans_ms` in which it acts."""
    return [*_inputs(experiment), *_drugs(experiment), *_lesions(experiment)]


def _entry(key: str, does: str, spans_ms: list[list[float]]) -> dict[str, Any]:
    return {"key": key, "does": does, "spans_ms": spans_ms}


def _inputs(experiment: Spec) -> list[dict[str, Any]]:
    found = []
    for label, target in experiment.stimTargetParams.items():
        source = experiment.stimSourceParams[target.source]
        if isinstance(source, Switched):
            spans = on_times_ms(experiment, target).round(6).tolist()
            spans = spans if len(spans) <= _MOST_SPANS else [[spans[0][0], spans[-1][1]]]
            kind = "light on" if isinstance(source, Light) else "current into"
        elif target.phases:
            spans = [[period.start_ms, period.end_ms] for period in experiment.periods_of(target)]
            kind = f"{target.source} into"
        else:
            continue
        if spans:
            found.append(
                _entry(
                    f"stimTargetParams.{label}",
                    f"{kind} {' and '.join(target.conds.pops)} cells",
                    spans,
                )
            )
    return found


def _drugs(experiment: Spec) -> list[dict[str, Any]]:
    return [
        _entry(
            f"phases.{index}.set",
            ", ".join(
                f"{key.partition('.')[2]} = {_shown(value)}" for key, value in period.changes
            ),
            [[period.start_ms, period.end_ms]],
        )
        for index, period in enumerate(experiment.timeline)
        if period.changes
    ]


def _shown(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:g}"


def _lesions(experiment: Spec) -> list[dict[str, Any]]:
    found = []
    for kind, done in (("ablate", "ablated"), ("renew", "renewed")):
        for path, time_ms, conds in experiment.lesions(kind):
            if time_ms < experiment.duration:
                span: list[float] = [time_ms, experiment.duration if kind == "ablate" else time_ms]
                found.append(
                    _entry(".".join(path), f"{' and '.join(conds.pops)} cells {done}", [span])
                )
    return found
