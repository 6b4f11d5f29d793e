"""One cell of a model on its own: its rest, its input resistance, and its answers to the rig."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from olfbulb.analysis.one_cell import STEADY_MV, Trace
from olfbulb.anatomy.measures import measure_tuft
from olfbulb.circuit.layout import trees_outside_bulb
from olfbulb.config import resolve
from olfbulb.config.resolve import as_data
from olfbulb.errors import InputError
from olfbulb.execution.one_cell import (
    PROBE_MS,
    PROBE_NA,
    PROBED,
    RESTING,
    STIMULATED,
    alone,
    onto,
    scratch_folder,
)
from olfbulb.execution.plan import Options
from olfbulb.execution.rig import CLAMP, HOLD_MS, Rig
from olfbulb.execution.runner import run_experiment
from olfbulb.readers.yaml_text import Document
from olfbulb.schema import Spec
from olfbulb.schema.cells import LEAK
from olfbulb.schema.experiment_keys import PUBLISHED_DT
from olfbulb.schema.stimuli import Waveform
from olfbulb.schema.waveforms import columns_of

_LONGEST_MS = 5000  # for a cell that has not come to rest
_NEAR_MV = 0.5  # of `rest_mv`, within which a cell has reached it
_NUDGE_MS = 1  # of the probe's current, so that an unstable balance does not pass for a rest


class _Recorded(NamedTuple):
    copies: list[Trace]
    currents_na: list[Any]  # of the clamps, at the same times


def measure_cell(
    model: Spec,
    population: str,
    morphology: Path | None = None,
    tuft_from_um: float | None = None,
    show_progress: bool = False,
    **inputs: Any,
) -> dict[str, Any]:
    """Return what `olfbulb.cell` does, always with `traces`. `inputs` are those of a `Rig`."""
    rig, cell = Rig(**inputs), alone(model, population, morphology, tuft_from_um)
    rig = _with_waveform_read(cell, rig)
    if rig.clamps_mv and cell.hParams.secondorder:  # under which a clamp would ring
        cell = cell.stepped(min(cell.dt, PUBLISHED_DT), 0, None)
    if rig.clamps_mv or 0 < (model.recordStep or 0) < 0.1:
        cell.recordStep = cell.dt

    def record(rig: Rig, onset_ms: int, probe_ms: int) -> _Recorded:
        experiment = _protocol(cell, rig, onset_ms, probe_ms)
        experiment.mod_files = model.mod_files  # with the files' names, for messages
        return _recorded(experiment, rig, show_progress)

    onset_ms, rest_ms = HOLD_MS if rig.clamps_mv else 0, PROBE_MS
    recorded = record(rig, onset_ms, rest_ms)
    resting, probed = (recorded.copies[copy].during(0, rest_ms) for copy in (RESTING, PROBED))
    if resting.late_swing_mv > STEADY_MV and not resting.late_rate_hz:
        rest_ms = _LONGEST_MS
        resting, probed, _ = record(Rig(), 0, rest_ms).copies
    found = _at_rest(resting, probed, _balanced_for_mv(cell))
    has_moved = found["rest_mv"] is not None and abs(found["rest_mv"] - resting.v_mv[0]) > STEADY_MV
    if has_moved and rig.flags and not rig.clamps_mv:  # an input is given at rest
        found["settled_for_ms"] = onset_ms = rest_ms
        recorded = record(rig, onset_ms, rest_ms)
    return found | _answers(rig, recorded, onset_ms) | _traced_tuft(cell)


def _with_waveform_read(cell: Spec, rig: Rig) -> Rig:
    """Return the rig with its file's points, and with their length unless it has a duration."""
    if rig.waveform is None:
        return rig
    try:
        source = _protocol(cell, Rig(waveform=rig.waveform), 0, 1).stimSourceParams["waveform"]
    except InputError as error:
        hint = ". Give such keys as --read KEY=VALUE, or in Python in a dict with 'file'"
        told = str(error).replace("stimSourceParams.waveform.file: ", "")
        raise InputError(
            told + hint * any(f"_{end}'" in told for end in ("unit", "column", "ms"))
        ) from None
    assert isinstance(source, Waveform)
    whole_ms = math.ceil(columns_of(source.points)[0][-1])
    return replace(rig, waveform={"points": source.points}, duration_ms=rig.duration_ms or whole_ms)


def _recorded(experiment: Spec, rig: Rig, show_progress: bool) -> _Recorded:
    """Simulate the copies of the cell, and return their traces."""
    with scratch_folder() as folder:
        results = run_experiment(
            experiment, Options(folder, show_progress=show_progress, with_report=False, alone=True)
        )
        traces, spikes = results.traces.astype(float), results.spikes
    copies = [
        Trace(
            traces.index.to_numpy(),
            traces[copy, "soma"].to_numpy(),
            spikes.time_ms[spikes.cell == copy].to_numpy(),
            experiment.threshold_mv(experiment.populations[0]),
        )
        for copy in range(STIMULATED + rig.sweeps)
    ]
    clamps = range(len(rig.clamps_mv))
    return _Recorded(copies, [traces[STIMULATED + i, f"i_{CLAMP}{i}"].to_numpy() for i in clamps])


def _answers(rig: Rig, recorded: _Recorded, onset_ms: int) -> dict[str, Any]:
    """Return the sweeps' spikes or currents, and their traces. Times count from the onset."""
    sweeps = [each.during(onset_ms, rig.length_ms) for each in recorded.copies[STIMULATED:]]
    times = pd.Index(sweeps[0].time_ms, name="time_ms")
    name = "clamp_mv" if rig.clamps_mv else "step_na"
    columns = pd.Index(rig.clamps_mv or rig.steps_na or [0.0], name=name)
    traces = pd.DataFrame([each.v_mv for each in sweeps], columns, times).T
    if rig.clamps_mv:
        during = [each[-len(times) :] for each in recorded.currents_na]
        clamps = [
            {name: to_mv, "holding_na": round(float(own[0]), 6), "end_na": round(float(own[-1]), 6)}
            for to_mv, own in zip(rig.clamps_mv, during, strict=True)
        ]
        return {
            "clamps": clamps,
            "traces": traces,
            "currents": pd.DataFrame(during, columns, times).T,
        }
    found: dict[str, Any] = _firing(sweeps[0], "spike_times_ms") if len(sweeps) == 1 else {}
    if rig.steps_na:
        pairs = zip(rig.steps_na, sweeps, strict=True)
        found["steps"] = [{name: amp, **_firing(each, "spikes_ms")} for amp, each in pairs]
    return found | {"traces": traces}


def _firing(sweep: Trace, key: str) -> dict[str, Any]:
    blocks = {"block_ms": sweep.blocks_ms} if sweep.blocks_ms else {}
    return {key: sweep.spikes_ms.tolist(), **blocks}


def _balanced_for_mv(experiment: Spec) -> float | None:
    """Return the cell's `rest_mv`, unless a drug, or a leak's own reversal, overrides it."""
    (population,) = experiment.popParams
    own = experiment.cell(population)
    overridden = any("e" in section.mechs.get(LEAK, {}) for section in own.secs.values())
    return None if overridden or own.leak_shift_mv or experiment.block else own.rest_mv


def _at_rest(resting: Trace, probed: Trace, wanted_mv: float | None) -> dict[str, Any]:
    """Return the rest and the input resistance, with the reason if the cell has none."""
    found: dict[str, Any] = {"input_resistance_megohm": None, "rest_mv": None}
    rest, fall = float(resting.v_mv[-1]), float(resting.v_mv[-1] - probed.v_mv[-1])
    if resting.late_rate_hz:
        found["spontaneous_hz"] = resting.late_rate_hz
    elif resting.ends_in_block:
        found["blocked_at_rest_mv"] = round(rest, 3)
    elif resting.late_swing_mv > STEADY_MV:
        found["swing_at_rest_mv"] = round(resting.late_swing_mv, 3)
    else:
        found["rest_mv"] = round(rest, 3)
        if not probed.late_rate_hz and probed.late_swing_mv < STEADY_MV + fall / 5 and fall > 0:
            found["input_resistance_megohm"] = round(-fall / PROBE_NA, 2)
    if wanted_mv is not None and (found["rest_mv"] is None or abs(rest - wanted_mv) > _NEAR_MV):
        found["cannot_rest_at_mv"] = wanted_mv
    return found


def _traced_tuft(cell: Spec) -> dict[str, Any]:
    """What was taken as the tuft, if the cell's shape is from a file."""
    (population,) = cell.popParams
    shape = cell.cell(population).morphology
    if shape and shape.files:
        return {"tuft": measure_tuft(trees_outside_bulb(cell)[STIMULATED])}
    return {}


def _protocol(cell: Spec, rig: Rig, onset_ms: int, probe_ms: int) -> Spec:
    (population,), copies = cell.popParams, STIMULATED + rig.sweeps
    data = as_data(cell) | rig.inputs(cell, onset_ms)
    data |= {"duration": max(probe_ms, onset_ms + rig.length_ms), "recordCells": [*range(copies)]}
    data["popParams"][population]["positions_um"] = [0] * copies
    probe = {"type": "IClamp", "del": 0, "dur": probe_ms, "amp": PROBE_NA}
    data["stimSourceParams"] |= {"probe": probe, "nudge": probe | {"dur": _NUDGE_MS}}
    data["stimTargetParams"] |= {
        "probe": onto(population, PROBED, "probe"),
        "nudge": onto(population, RESTING, "nudge"),
    }
    return resolve(Document(data, {(): ", ".join(rig.flags)}))
