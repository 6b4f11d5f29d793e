"""One cell of a model on its own: rest, input resistance, and its answer to a step or a sniff."""

from pathlib import Path
from typing import Any

from olfbulb.analysis.one_cell import STEADY_MV, Trace
from olfbulb.anatomy.measures import measure_tuft
from olfbulb.circuit.layout import trees_outside_bulb
from olfbulb.config import resolve
from olfbulb.config.resolve import as_data
from olfbulb.errors import InputError
from olfbulb.execution.one_cell import (
    INPUT_MS,
    PROBE_MS,
    PROBE_NA,
    PROBED,
    RESTING,
    STIMULATED,
    alone,
    one_sniff,
    onto,
    scratch_folder,
    shares,
)
from olfbulb.execution.plan import Options
from olfbulb.execution.runner import run_experiment
from olfbulb.readers.yaml_text import Document
from olfbulb.schema import Spec
from olfbulb.schema.cells import LEAK

_LONGEST_MS = 5000  # for a cell that has not come to rest
_NEAR_MV = 0.5  # of `rest_mv`, within which a cell has reached it
_NUDGE_MS = 1  # of the probe's current, so that an unstable balance does not pass for a rest


def measure_cell(
    model: Spec,
    population: str,
    step_na: float | None = None,
    sniff_ns: float | None = None,
    morphology: Path | None = None,
    show_progress: bool = False,
    tuft_from_um: float | None = None,
) -> dict[str, Any]:
    """Return what `olfbulb.cell` does, for a model that has been checked."""
    single = alone(model, population, morphology, tuft_from_um)
    for duration_ms in (PROBE_MS, _LONGEST_MS):
        experiment = _protocol(single, step_na, sniff_ns, duration_ms)
        experiment.mod_files = model.mod_files  # with the files' names, for messages
        traces = _traces(experiment, show_progress)
        if traces[RESTING].late_swing_mv <= STEADY_MV or traces[RESTING].late_rate_hz:
            break
    stimulated = traces[STIMULATED].before(INPUT_MS)
    return {
        **_at_rest(traces[RESTING], traces[PROBED], _balanced_for_mv(experiment)),
        "spike_times_ms": stimulated.spikes_ms.tolist(),
        **({"block_ms": stimulated.blocks_ms} if stimulated.blocks_ms else {}),
        **_traced_tuft(experiment),
    }


def _traces(experiment: Spec, show_progress: bool) -> list[Trace]:
    """Simulate the copies of the cell, and return a trace for each."""
    with scratch_folder() as folder:
        results = run_experiment(
            experiment, Options(folder, show_progress=show_progress, with_report=False, alone=True)
        )
        voltages, spikes = results.voltages.astype(float), results.spikes
    return [
        Trace(
            voltages.index.to_numpy(),
            voltages[copy, "soma"].to_numpy(),
            spikes.time_ms[spikes.cell == copy].to_numpy(),
            experiment.threshold_mv(experiment.populations[0]),
        )
        for copy in (RESTING, PROBED, STIMULATED)
    ]


def _balanced_for_mv(experiment: Spec) -> float | None:
    """Return the cell's `rest_mv`, unless a leak with a reversal of its own overrides it."""
    (population,) = experiment.popParams
    own = experiment.cell(population)
    overridden = any("e" in section.mechs.get(LEAK, {}) for section in own.secs.values())
    return None if overridden or own.leak_shift_mv else own.rest_mv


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


def _protocol(cell: Spec, step_na: float | None, sniff_ns: float | None, duration_ms: int) -> Spec:
    if step_na is not None and sniff_ns is not None:
        raise InputError("give --step or --sniff, not both")
    (population,), data = cell.popParams, as_data(cell)
    data["duration"] = duration_ms
    probe = {"type": "IClamp", "del": 0, "dur": duration_ms, "amp": PROBE_NA}
    sources = {"probe": probe, "nudge": probe | {"dur": _NUDGE_MS}}
    targets = {
        "probe": onto(population, PROBED, "probe"),
        "nudge": onto(population, RESTING, "nudge"),
    }
    if step_na is not None:
        sources["step"] = {"type": "IClamp", "del": 0, "dur": INPUT_MS, "amp": step_na}
        targets["step"] = onto(population, STIMULATED, "step")
    if sniff_ns is not None:
        if not cell.stimTargetParams:
            raise InputError(f"--sniff: no odor synapse reaches the {population} cell; use --step")
        sources["sniff"] = one_sniff(sniff_ns / shares(cell))
        targets |= data["stimTargetParams"]
        data |= {"odors": {"sniff": [{"level": 1, "glomeruli": [STIMULATED]}]}, "odor": "sniff"}
    data |= {"stimSourceParams": sources, "stimTargetParams": targets}
    return resolve(Document(data, {(): "--step" if sniff_ns is None else "--sniff"}))
