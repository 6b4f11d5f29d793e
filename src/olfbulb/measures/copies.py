"""Measures of a run in which copies of one cell get different inputs, as in cavarretta2018/gain."""

import math

import numpy as np

from olfbulb.analysis.existing import cells_at, train_ms
from olfbulb.arrays import Floats
from olfbulb.circuit.input_sites import Input
from olfbulb.circuit.layout import unwired
from olfbulb.measures.registry import Measured, first_or_nan, measure
from olfbulb.results import StoredRun
from olfbulb.schema.stimuli import CurrentStep


def _steps_na(results: StoredRun, population: str) -> dict[int, float]:
    """By cell, the current that each copy gets in a run like cavarretta2018/gain."""
    experiment = results.spec
    cells, exists = unwired(experiment).cells(experiment), cells_at(results)
    inputs = [Input(experiment, cells, {}, label) for label in experiment.stimTargetParams]
    return {
        cell: float(source.amp)
        for drawn in inputs
        for cell in drawn.cells.tolist()
        if isinstance(source := drawn.source(cell), CurrentStep)
        and cells.population[cell] == population
        and exists[cell]
    }


def _trains_ms(results: StoredRun, population: str) -> dict[float, Floats]:
    """The spikes of each copy with a depolarising step, by its amplitude, from the weakest."""
    steps = sorted((amp, cell) for cell, amp in _steps_na(results, population).items() if amp > 0)
    return {amp: train_ms(results, cell) for amp, cell in steps}


@measure("Slope of rate over current (Hz/nA)", ("Current (nA)", "Rate (Hz)"))
def copies_gain(results: StoredRun, population: str) -> Measured:
    """The slope of a least-squares line through all of the steps."""
    trains = _trains_ms(results, population)
    rates = [1000 * len(train) / results.summary["duration_ms"] for train in trains.values()]
    return Measured(float(np.polyfit(list(trains), rates, 1)[0]), curve=(list(trains), rates))


@measure("Input resistance (MΩ)")
def copies_resistance(results: StoredRun, population: str) -> Measured:
    """The resistance of the copy with the hyperpolarising step, which starts at rest."""
    cell, amp = min(_steps_na(results, population).items(), key=lambda step: step[1])
    v = results.voltages[cell, "soma"].to_numpy(dtype=float)
    return Measured(float((v[-1] - v[0]) / amp))


@measure("Coefficient of variation of the intervals")
def copies_irregularity(results: StoredRun, population: str) -> Measured:
    """The intervals' SD over their mean, during the strongest step."""
    intervals = np.diff(list(_trains_ms(results, population).values())[-1])
    return Measured(float(intervals.std() / intervals.mean()) if len(intervals) > 1 else math.nan)


@measure("First spike (ms)")
def copies_latency(results: StoredRun, population: str) -> Measured:
    """The first spike of the copy with the strongest odor."""
    cells = results.cells[(results.cells.population == population) & cells_at(results)]
    return Measured(first_or_nan(train_ms(results, cells.cell[cells.input.idxmax()])))


@measure("Weakest odor level that gives a spike")
def copies_threshold(results: StoredRun, population: str) -> Measured:
    cells = results.cells[(results.cells.population == population) & cells_at(results)]
    return Measured(float(cells.input[cells.cell.isin(results.spikes.cell)].min()))
