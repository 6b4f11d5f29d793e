"""What turns out to have no effect only once the circuit is drawn."""

from olfbulb.circuit import Circuit
from olfbulb.circuit.recorded import traces
from olfbulb.schema import Spec


def unused_in(experiment: Spec, circuit: Circuit) -> dict[str, str]:
    """The reason, by dotted key."""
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
