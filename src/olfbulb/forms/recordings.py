"""What a run records."""

import numpy as np

from olfbulb.arrays import Flags
from olfbulb.circuit import Circuit
from olfbulb.circuit.recorded import Trace, sites_of, traces
from olfbulb.schema import Spec

MOST_SYNAPSES_FOR_EVENTS = 100_000  # unless asked for
PROXY = "mean_voltage_proxy"


def recorded(experiment: Spec, circuit: Circuit) -> dict[str, list[Trace]]:
    """Return the traces by their group in results.h5: "voltages", and any "variables"."""
    groups: dict[str, list[Trace]] = {"voltages": []}
    sites = sites_of(experiment)
    for trace in traces(experiment, circuit.cells, circuit.trees):
        is_voltage = sites[trace.label].is_voltage
        groups.setdefault("voltages" if is_voltage else "variables", []).append(trace)
    return groups


def records_events(experiment: Spec, circuit: Circuit) -> bool:
    few = len(circuit.spines) <= MOST_SYNAPSES_FOR_EVENTS
    return few if experiment.record_events is None else experiment.record_events


def field_columns(experiment: Spec) -> list[str]:
    """The names of what `recordLFP` records."""
    return [f"electrode_{index}" for index in range(len(experiment.electrodes))] or [PROXY]


def field_cells(experiment: Spec, circuit: Circuit) -> Flags:
    """Which cells count: those in the bulb for the field, and those of glomeruli for its proxy."""
    if not experiment.electrodes:
        return np.isin(circuit.cells.population, experiment.principal_populations)
    in_bulb = [name for name, population in experiment.popParams.items() if population.in_bulb]
    return np.isin(circuit.cells.population, in_bulb)
