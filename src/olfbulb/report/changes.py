"""What a user changed in a built-in experiment, in words and units."""

from typing import Any, NamedTuple

from olfbulb.analysis.comparison import changed_leaves
from olfbulb.config.differences import differences
from olfbulb.config.glomerular_layer import PARAMS, STAGE, built_in_params
from olfbulb.config.no_effect import built_in_of
from olfbulb.report.comparison import setting_text
from olfbulb.report.style import sentence_case
from olfbulb.results import StoredRun
from olfbulb.schema.experiment_keys import INCIDENTAL
from olfbulb.schema.glomerular_layer import SATURATION

_NO_EDITS = (*INCIDENTAL, "odor_table", "weights_from")  # the digest stands for that path
_LONGEST_VALUE = 60
_UNIT_BY_ENDING = {"ms": "ms", "um": "µm", "mv": "mV", "ns": "nS", "hz": "Hz", "na": "nA"}
# NetPyNE's keys, which do not end in their unit.
_QUANTITIES = {
    "duration": ("duration", "ms"),
    "dt": ("time step", "ms"),
    "celsius": ("temperature", "°C"),
    "v_init": ("starting voltage", "mV"),
    "defaultThreshold": ("spike threshold", "mV"),
    "numCells": ("number of cells", ""),
    "cellList": ("cells", ""),
    "pop": ("population", ""),
    "L": ("length", "µm"),
    "diam": ("diameter", "µm"),
    "nseg": ("compartments", ""),
    "Ra": ("axial resistivity", "Ω·cm"),
    "cm": ("capacitance", "µF/cm²"),
    "gbar": ("conductance density", "S/cm²"),
    "e": ("reversal potential", "mV"),
    "tau1": ("rise time", "ms"),
    "tau2": ("decay time", "ms"),
    "delay": ("delay", "ms"),
    "del": ("onset", "ms"),
    "dur": ("duration", "ms"),
    "amp": ("current", "nA"),
    "peak_ns": ("peak conductance", "nS"),
    "weights_digest": ("digest of the starting weights", ""),
}
# The blocks whose next key is a label, with what that label names.
_LABELLED = {
    "synMechParams": "{} synapse",
    "cellParams": "{} cell",
    "popParams": "{} cells",
    "connParams": "rule '{}'",
    "stimSourceParams": "input '{}'",
    "stimTargetParams": "input target '{}'",
    "channels": "channel '{}'",
    "odors": "odor '{}'",
    "phases": "phase {}",
}
_UNSPOKEN = ("hParams", "secs", "geom", "mechs", "ions", "conds")


class Change(NamedTuple):
    key: str
    words: str
    new: str
    old: str


def changes(results: StoredRun) -> tuple[str, list[Change]] | None:
    """Return the built-in experiment's name, and what a flag or a file changed in it."""
    ran = results.spec.as_declared()
    built_in = built_in_of(ran)
    if built_in is None:
        return None
    skipped = list(_NO_EDITS)
    if ran.odor_source or built_in.odor_source:
        skipped.append("odors")  # the account of a table tells of them better than their levels
    if ran.glomerular_layer and not built_in.glomerular_layer:  # what came with it is no change
        built_in = built_in.model_copy(
            update={PARAMS: built_in_params(), "concentration": SATURATION, STAGE: None}
        )
    unused = results.summary["no_effect"]
    found = differences(built_in.as_declared(), ran, skipped)
    leaves = changed_leaves(each for each in found if ".".join(each.path) not in unused)
    return built_in.name, [_change(key, old, new) for key, (old, new) in leaves.items()]


def _change(key: str, old: Any, new: Any) -> Change:
    parts, unit = key.split("."), ""
    if len(parts) > 1 and parts[0] in _LABELLED:
        owner, parts = [_LABELLED[parts[0]].format(parts[1])], parts[2:]
    else:
        owner = []
    if parts:
        parts[-1], unit = _quantity(parts)
    words = ", ".join([*owner, *(p.replace("_", " ") for p in parts if p not in _UNSPOKEN)])
    return Change(key, sentence_case(words), _value(key, new, unit), _value(key, old, unit))


def _quantity(parts: list[str]) -> tuple[str, str]:
    """Return the words and the unit for the last of these keys."""
    last = parts[-1]
    if parts[-2:] == ["pas", "g"]:
        return _QUANTITIES["gbar"]
    stem, _, ending = last.rpartition("_")
    by_ending = (stem, _UNIT_BY_ENDING[ending]) if stem and ending in _UNIT_BY_ENDING else None
    return _QUANTITIES.get(last) or by_ending or (last, "")


def _value(key: str, value: Any, unit: str) -> str:
    if key == "concentration" and value == SATURATION:
        return "saturation"
    text = f"{value:.10g}" if isinstance(value, float) else setting_text(value)
    text = text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 1]}…"
    return text if value is None else f"{text} {unit}".rstrip()
