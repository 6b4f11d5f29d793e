"""An entry of `recordTraces` as plain NetPyNE has to be told of it."""

from typing import Any

from olfbulb.circuit.recorded import Trace
from olfbulb.errors import InputError
from olfbulb.forms.explicit import Explicit
from olfbulb.mechanisms.channels import mechanism_name
from olfbulb.schema.recording import VOLTAGE


def portable_trace(explicit: Explicit, trace: Trace) -> dict[str, Any]:
    experiment = explicit.experiment
    site = experiment.recordTraces[trace.label]
    if site.synMech:
        raise InputError(
            f"recordTraces.{trace.label}: the sum over a segment's synapses cannot be exported. "
            "Set it to null, and record single synapses in NetPyNE"
        )
    entry: dict[str, Any] = {
        "sec": explicit.name_of(trace.sec),
        "loc": trace.loc,
        "var": site.var or VOLTAGE,
    }
    if site.mech in experiment.channels:
        variable = (
            site.var if site.var not in experiment.channels[site.mech].gates else f"{site.var}_gate"
        )
        entry |= {"mech": mechanism_name(site.mech), "var": variable}
    elif site.mech:
        entry["mech"] = site.mech
    if site.conds:
        cells = [each.cell for each in explicit.traces() if each.label == trace.label]
        entry["conds"] = {"gid": [explicit.gids[cell] for cell in cells]}
    return entry
