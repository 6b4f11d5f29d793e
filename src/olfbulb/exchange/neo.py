"""A run as Neo's objects, which Elephant takes."""

from typing import Any

import numpy as np

from olfbulb.arrays import Groups
from olfbulb.errors import InputError, check_type
from olfbulb.results import StoredRun


def to_neo(results: StoredRun, voltages: bool, sniffs: bool) -> Any:
    """Return the spike trains; or, if more is asked for, a segment that holds them and that."""
    check_type("voltages", voltages, (bool, np.bool_), "True or False")
    check_type("sniffs", sniffs, (bool, np.bool_), "True or False")
    trains = _spike_trains(results)
    if not (voltages or sniffs):
        return trains
    segment = _neo().Segment(name=results.summary["name"], description="Simulated by olfbulb")
    segment.spiketrains.extend(trains)
    if voltages:
        segment.analogsignals.extend(_signals(results))
    if sniffs:
        times, odors = results.sniffs.time_ms.to_numpy(), results.sniffs.odor.to_numpy(dtype=str)
        segment.events.append(_neo().Event(times, labels=odors, units="ms", name="sniffs"))
    return segment


def _neo() -> Any:
    try:
        import neo
    except ImportError:
        raise InputError("to_neo needs Neo: pip install neo") from None
    return neo


def _spike_trains(results: StoredRun) -> list[Any]:
    neo = _neo()
    rows, times = Groups(results.spikes.cell.to_numpy()), results.spikes.time_ms.to_numpy()
    end, labels = results.summary["duration_ms"], results.cells[["cell", "population", "input"]]
    if np.isfinite(results.ablated_ms).any():
        labels = labels.assign(ablated_ms=results.ablated_ms)
    return [
        neo.SpikeTrain(times[rows[facts["cell"]]], units="ms", t_stop=end, **facts)
        for facts in labels.to_dict("records")
    ]


def _signals(results: StoredRun) -> list[Any]:
    """Return a signal for each recorded site, annotated with its cell, population and site."""
    from quantities import ms  # Neo's units

    times = results.voltages.index
    period_ms = times[1] - times[0] if len(times) > 1 else results.summary["duration_ms"]
    return [
        _neo().AnalogSignal(
            v_mv.to_numpy(copy=True),
            units="mV",
            t_start=times[0] * ms,
            sampling_period=period_ms * ms,
            name=f"cell_{cell}_{site}",
            cell=int(cell),
            population=results.cells.population[cell],
            site=site,
        )
        for (cell, site), v_mv in results.voltages.items()
    ]
