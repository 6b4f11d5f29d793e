"""What a summary says of a circuit: its manipulations, its chosen cells, and what has no effect."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from olfbulb.arrays import Ints
from olfbulb.circuit import Circuit
from olfbulb.circuit.cell_table import Cells
from olfbulb.circuit.recorded import traces
from olfbulb.circuit.switching import on_times_ms
from olfbulb.errors import caseless
from olfbulb.schema import Spec
from olfbulb.schema.drugs import as_words
from olfbulb.schema.stimuli import Timed

_MOST_SPANS = 500  # of one input; more pulses than that are given as the span that holds them
_KINDS = {"Light": "light on", "SEClamp": "voltage clamp of", "IClamp": "current into"}


def manipulations(experiment: Spec) -> list[dict[str, Any]]:
    """Return each manipulation's dotted `key`, what it `does`, and its `spans_ms`."""
    return [*_inputs(experiment), *_drugs(experiment), *_lesions(experiment)]


def _entry(key: str, does: str, spans_ms: list[list[float]]) -> dict[str, Any]:
    return {"key": key, "does": does, "spans_ms": spans_ms}


def _inputs(experiment: Spec) -> list[dict[str, Any]]:
    found = []
    for label, target in experiment.stimTargetParams.items():
        source = experiment.stimSourceParams[target.source]
        if isinstance(source, Timed):
            spans = on_times_ms(experiment, target).round(6).tolist()
            spans = spans if len(spans) <= _MOST_SPANS else [[spans[0][0], spans[-1][1]]]
            kind = _KINDS.get(source.type, f"{caseless(source.type)} into")
        elif target.phases:
            spans = [[period.start_ms, period.end_ms] for period in experiment.periods_of(target)]
            kind = f"{target.source} into"
        else:
            continue
        if spans:
            does = f"{kind} {' and '.join(target.conds.pops)} cells"
            found.append(_entry(f"stimTargetParams.{label}", does, spans))
    return found


def _drugs(experiment: Spec) -> list[dict[str, Any]]:
    found = []
    for key, shares, start_ms, end_ms in _blocks(experiment):
        found.append(_entry(key, as_words(shares), [[start_ms, end_ms]]))
    for index, period in enumerate(experiment.timeline):
        if values := [f"{key.partition('.')[2]} = {_shown(to)}" for key, to in period.changes]:
            span: list[float] = [period.start_ms, period.end_ms]
            found.append(_entry(f"phases.{index}.set", ", ".join(values), [span]))
    return found


def _blocks(experiment: Spec) -> Iterator[tuple[str, dict[str, float], int, int]]:
    if experiment.block:
        yield "block", experiment.block, 0, experiment.duration
    begun = zip(experiment.phases or [], experiment.timeline, strict=False)
    for index, (phase, period) in enumerate(begun):
        if shares := phase.block:
            yield f"phases.{index}.block", shares, period.start_ms, period.end_ms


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


def chosen_cells(experiment: Spec, cells: Cells) -> dict[str, str]:
    """Return by dotted key the cells of each condition that takes a part of its populations."""
    return {
        ".".join(path): as_ranges(cells.matching(conds))
        for path, conds in experiment.selections()
        if conds.narrowing
    }


def as_ranges(cells: Ints) -> str:
    """Rising numbers as --cells takes them, such as "0,3,100-119"."""
    runs = np.split(cells, np.flatnonzero(np.diff(cells) > 1) + 1) if len(cells) else []
    return ",".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)


def cells_in(ranges: str) -> Ints:
    """Return the numbers that `as_ranges` wrote."""
    ends = [[int(end) for end in part.split("-")] for part in ranges.split(",") if part]
    return np.array([cell for own in ends for cell in range(own[0], own[-1] + 1)], dtype=np.int64)


def unused_in(experiment: Spec, circuit: Circuit) -> dict[str, str]:
    """Return by dotted key why a value turns out to have no effect in the drawn circuit."""
    found = {}
    for path, conds in experiment.selections():
        if conds.narrowing and not len(circuit.cells.matching(conds)):
            found[".".join(path)] = "no cell meets it"
    for label in sorted(experiment.connections.keys() - set(circuit.connections.rule)):
        found[f"connParams.{label}"] = "it connects no pair of cells"
    for label in sorted(experiment.junctions.keys() - set(circuit.junctions.rule)):
        among = "sisters" if experiment.junctions[label].sisters else "cells"
        found[f"connParams.{label}"] = f"it joins no pair of {among}"
    recorded = {trace.label for trace in traces(experiment, circuit.cells, circuit.trees)}
    for label, site in experiment.recordTraces.items():
        if label not in recorded and (site.conds or not site.is_voltage):
            found[f"recordTraces.{label}"] = "none of the cells in recordCells has it"
    return found
