"""When a current, a clamp or a light is on, and what a waveform gives in each step."""

import math

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.schema import Spec
from olfbulb.schema.stimuli import CurrentStep, Shaped, Target, Timed, Waveform
from olfbulb.schema.waveforms import columns_of


def is_one_step(experiment: Spec, target: Target) -> bool:
    """Whether this input is what NEURON's own IClamp gives."""
    source = experiment.stimSourceParams[target.source]
    return isinstance(source, CurrentStep) and not source.pulses and not target.phases


def on_times_ms(experiment: Spec, target: Target) -> Floats:
    """A row for each time that it comes on within the run, with the time that it goes off.

    Where an expression gives each cell its own times, the row is one that holds them all.
    """
    source = experiment.stimSourceParams[target.source]
    assert isinstance(source, Timed)
    spans = [(0, experiment.duration)]
    if target.phases:
        spans = [(period.start_ms, period.end_ms) for period in experiment.periods_of(target)]
    rows = [np.empty((0, 2))]
    wait = 0 if isinstance(source.start_ms, str) else source.start_ms or 0
    lasts = source.lasts_ms
    length = None if isinstance(source.start_ms, str) or isinstance(lasts, str) else lasts
    for start_ms, end_ms in spans:
        first = start_ms + wait
        last = end_ms if length is None else min(first + length, end_ms)
        onsets, width = np.array([first]), np.inf
        if source.pulses:
            onsets = np.arange(first, last, 1000 / source.pulses.rate_hz)
            width = source.pulses.width_ms
        rows.append(np.column_stack([onsets, np.minimum(onsets + width, last)]))
    times = np.concatenate(rows)
    return times[times[:, 1] - times[:, 0] > 1e-9]


def switch_steps(experiment: Spec, target: Target) -> Floats:
    """The steps at which it goes on and off in turn. An "off" and "on" in one step cancel."""
    steps = np.round(on_times_ms(experiment, target).ravel() / experiment.dt)
    if isinstance(experiment.stimSourceParams[target.source], Shaped):
        return steps  # as it then starts anew
    values, counts = np.unique(steps, return_counts=True)
    return np.asarray(values[counts % 2 == 1])


def step_means_na(waveform: Waveform, experiment: Spec) -> Floats:
    """Return its mean in each step since it went on, so that even a brief peak keeps its charge."""
    (time, amp), dt = columns_of(waveform.points), experiment.dt
    steps = math.ceil(min(time[-1], experiment.duration) / dt)
    borders = np.clip(np.arange(steps + 1) * dt, time[0], time[-1])
    gaps = np.diff(time)
    slopes = np.diff(amp) / np.where(gaps > 0, gaps, 1)
    charges = np.append(0, np.cumsum(gaps * (amp[:-1] + amp[1:]) / 2))
    last = np.minimum(np.searchsorted(time, borders, side="right"), len(gaps)) - 1
    since = borders - time[last]
    return np.asarray(np.diff(charges[last] + since * (amp[last] + slopes[last] * since / 2)) / dt)
