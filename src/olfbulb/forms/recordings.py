"""What a run records."""

from olfbulb.circuit import Circuit
from olfbulb.circuit.recorded import Trace, traces
from olfbulb.schema import Experiment

MOST_SYNAPSES_FOR_EVENTS = 100_000  # unless asked for


def recorded(experiment: Experiment, circuit: Circuit) -> dict[str, list[Trace]]:
    """By their group in results.h5: the "voltages", and the other "variables" if there are any."""
    groups: dict[str, list[Trace]] = {"voltages": []}
    for trace in traces(experiment, circuit.cells, circuit.trees):
        is_voltage = experiment.recordTraces[trace.label].is_voltage
        groups.setdefault("voltages" if is_voltage else "variables", []).append(trace)
    return groups


def records_events(experiment: Experiment, circuit: Circuit) -> bool:
    few = len(circuit.spines) <= MOST_SYNAPSES_FOR_EVENTS
    return few if experiment.record_events is None else experiment.record_events
