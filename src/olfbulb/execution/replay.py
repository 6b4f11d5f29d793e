"""Simulating chosen cells of a finished run again, to record what the run did not."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from olfbulb.arrays import Floats, middles
from olfbulb.circuit.variation import varied_cell
from olfbulb.disk import staged
from olfbulb.engine.launch import run_workers
from olfbulb.engine.replay import CALCIUM_MM, ENDS, FOLDED, OUTCOME, TASK, as_it_began
from olfbulb.errors import InputError, SimulationError, caseless, same_name, unknown
from olfbulb.exchange.selection import cell_numbers
from olfbulb.execution.one_cell import scratch_folder
from olfbulb.forms import Form
from olfbulb.forms.explicit import SPINE
from olfbulb.forms.membranes import currents_of
from olfbulb.mechanisms import compiled
from olfbulb.results import StoredRun
from olfbulb.results.folder import Workspace
from olfbulb.results.reader import Triggers
from olfbulb.schema import Spec
from olfbulb.schema.cells import SOMA, Cell, Membrane
from olfbulb.schema.synapses import Plastic

MAX_SITE_STEPS = 50_000_000  # the sites, times the steps of the run
SPIKES, TRACES, FIGURE = "spikes.csv", "traces.csv", "traces.png"


class Site(NamedTuple):
    label: str
    cell: int
    sec: str
    loc: float
    spine: int | None  # the synapse on whose spine it is


def replay(
    results: StoredRun,
    cells: str,
    places: list[str],
    duration_ms: int | None,
    out: Path,
    overwrite: bool,
    on_time: Callable[[float], None],
) -> int:
    """Write the tables and the figure. Return the number of spikes, which equal the run's."""
    from olfbulb.report.replay import traces_figure  # Matplotlib is slow to import

    whole = results.summary["duration_ms"]
    if duration_ms is not None and not 1 <= duration_ms <= whole:
        raise InputError(f"--duration {duration_ms}: should be from 1 to the run's {whole}")
    chosen = np.unique(cell_numbers(cells, len(results.cells))).tolist()
    for label, synapse in results.spec.synMechParams.items():
        if isinstance(synapse, Plastic) and synapse.presynaptic:
            raise InputError(
                f"{results.folder}: cannot be replayed, as synMechParams.{label} is graded, and a "
                "run stores only the spikes that reached a cell. Run it again with recordTraces"
            )
    Triggers(results.folder)  # says so if the run lacks them
    form = as_it_began(results.folder, duration_ms)
    experiment = form.experiment
    sites = list({site: None for place in places or [SOMA] for site in _sites(form, chosen, place)})
    if len(sites) * experiment.duration / experiment.dt > MAX_SITE_STEPS:
        raise InputError(
            f"{len(sites)} sites over this run are more than the limit of {MAX_SITE_STEPS:,} steps "
            "in all: choose fewer, or a shorter --duration"
        )
    if not overwrite and (taken := [n for n in (SPIKES, TRACES, FIGURE) if (out / n).exists()]):
        raise InputError(f"{out / taken[0]}: exists; choose another folder, or --overwrite")
    compiled(form.mod_files(), form.coreneuron)
    chosen = form.circuit.junctions.with_coupled(chosen, len(form.circuit.cells))
    task = {"run": str(results.folder), "cells": chosen, "sites": sites, "duration_ms": duration_ms}
    with staged(out, overwrite) as staging, scratch_folder() as folder:
        (folder / TASK).write_text(json.dumps(task), encoding="utf-8")
        run_workers(Workspace(folder), 1, on_time)
        with np.load(folder / OUTCOME) as file:
            recorded = dict(file)
        spikes = pd.DataFrame({key: recorded.pop(f"spikes/{key}") for key in ("cell", "time_ms")})
        traces = _table(form, sites, recorded)
        spikes.to_csv(staging / SPIKES, index=False, float_format="%.10g")
        traces.to_csv(staging / TRACES, float_format="%.7g")
        traces_figure(traces).savefig(staging / FIGURE, dpi=130)
    then = results.spikes[
        results.spikes.cell.isin(chosen) & (results.spikes.time_ms <= experiment.duration)
    ]
    if not np.array_equal(then.to_numpy(), spikes.to_numpy()):
        raise SimulationError(
            f"{out}: its {len(spikes)} spikes are not the run's {len(then)}. Another processor or "
            "version of NEURON or of olfbulb can compute them differently"
        )
    return len(spikes)


def _sites(form: Form, cells: list[int], place: str) -> list[Site]:
    """Return that place in each of the cells that has it."""
    found = re.fullmatch(r"\s*([\w.]+)\s*(?::\s*(\d*\.?\d+)\s*)?", place)
    if found and caseless(found[1]) == SPINE:
        side, row = form.sides["excitatory"], int(float(found[2] or len(form.circuit.spines)))
        if row >= (count := len(form.circuit.synapses)):
            raise InputError(f"--at {place}: should name one of the {count:,} synapses, from 0")
        if (cell := int(side.cell[row])) not in cells:
            raise InputError(f"--at {place}: is on granule cell {cell}; add that to --cells")
        return [Site(f"{cell}/{SPINE}:{row}", cell, side.sec[row], float(side.loc[row]), row)]
    if not found or (loc := float(found[2] or 0.5)) > 1:
        raise InputError(f"--at {place}: should be SECTION or SECTION:LOC, from 0 to 1")
    names = {
        cell: [n for n in form.cell_rule(cell)["secs"] if not re.match(rf"{SPINE}\d+\.", n)]
        for cell in cells
    }
    sites = [
        # Its ends have no membrane, so they stand for the compartments there.
        Site(f"{cell}/{sec}:{loc:g}", cell, sec, min(max(loc, 1e-6), 1 - 1e-6), None)
        for cell in cells
        if (sec := same_name(found[1], names[cell]))
    ]
    if not sites:
        known = {name: None for each in names.values() for name in each}
        raise InputError(f"--at: {unknown('section', found[1], known)}")
    return sites


def _table(form: Form, sites: list[Site], recorded: dict[str, Any]) -> pd.DataFrame:
    experiment, columns = form.experiment, dict[str, Any]()
    for site in sites:
        ends = recorded.pop(f"{site.label}/{ENDS}", None)
        for name in (name for name in recorded if name.startswith(f"{site.label}/")):
            values, in_ns = recorded[name], re.sub(rf"({FOLDED}|_us)$", "_ns", name)
            if name.endswith(FOLDED):  # where it has just jumped, the step before tells nothing
                values = np.maximum(values, _half_a_step_back(values, experiment))
            columns[in_ns] = columns.get(in_ns, 0) + values * (1 if in_ns == name else 1000)
        if ends is not None:
            cell = varied_cell(experiment, form.circuit.cells, site.cell)
            membrane = cell.secs[site.sec.partition(".")[0]]
            v, cai = ends.astype(float), recorded.get(f"{site.label}/{CALCIUM_MM}", np.nan)
            for name, density in _channels(membrane, cell, experiment, v, cai).items():
                left = _half_a_step_back(density, experiment) * _unblocked(name, experiment)
                columns[f"{site.label}/{name}_s_per_cm2"] = left
    table = pd.DataFrame(columns).iloc[:: experiment.steps_per_sample]
    return table.set_axis(pd.Index(np.round(table.index * experiment.dt, 9), name="time_ms"))


def _unblocked(channel: str, experiment: Spec) -> Floats:
    """Return the share of the channel that is not blocked, at the start and after each step."""
    periods = experiment.timeline
    left = [1 - dict(period.block).get(channel, 0) for period in periods]
    steps = [round((period.end_ms - period.start_ms) / experiment.dt) for period in periods]
    return np.append(left[0], np.repeat(left, steps))


def _half_a_step_back(values: Floats, experiment: Spec) -> Any:
    """Return at each step's end what a second-order step has for the next one's middle."""
    if not experiment.hParams.secondorder:
        return values
    return middles(np.append(values[0], values[:-1]), values)


def _channels(
    membrane: Membrane, cell: Cell, experiment: Spec, v: Floats, cai: Floats
) -> dict[str, Floats]:
    """Return each channel's conductance, from the voltage and calcium, so also for fused ones."""
    conductances, currents = {}, currents_of(membrane, cell, experiment.with_block(None))
    for current, density in currents.densities.items():
        channel, conductance = experiment.channels[current.channel], np.full(len(v), density)
        rates = channel.rates(v, experiment.hParams.celsius, dict(current.parameters), cai)
        for gate, (inf, tau) in rates.items():
            steps = zip(inf.tolist(), np.exp(-experiment.dt / tau).tolist(), strict=True)
            x = float(inf[0])
            opened = [x := target + (x - target) * kept for target, kept in steps]
            conductance *= np.array(opened) ** channel.gates[gate].power
        conductances[current.channel] = conductance
    return conductances
