"""Inherited values that a new layer makes untrue, although it does not name them."""

from typing import Any

from olfbulb.config.unchecked import block_in, take_out, value_in
from olfbulb.errors import same_name
from olfbulb.schema.experiment_keys import PUBLISHED_DT
from olfbulb.schema.waveforms import WaveformFile

Data = dict[str, Any]
_TIMING_OF_TRIALS = ("odors", "repeats", "duration", "rest_ms")


def drop_superseded(inherited: Data, new: Data) -> None:
    """Take out of `inherited` all that `new` takes the place of."""
    if same_name("weights_from", new):
        take_out(inherited, "weights_digest")
    if same_name("odor", new) or same_name("odors", new):
        take_out(inherited, "odor_source")
    for odor in block_in(new, "odors"):
        take_out(block_in(inherited, "glomerular_layer_params", "measured"), str(odor))
    if same_name("count", block_in(new, "bulb", "glomeruli")):
        take_out(block_in(inherited, "bulb", "glomeruli"), "positions_um")
    if same_name("dt", new) or same_name("secondorder", block_in(new, "hParams")):
        _drop_long_step(inherited)
    for label, source in block_in(new, "stimSourceParams").items():
        if (times := value_in(source, "times_ms")) is not None:
            _drop_sniffing(inherited, str(label), times)
        if value_in(source, "points") is not None:
            for key in WaveformFile.model_fields:
                take_out(block_in(inherited, "stimSourceParams", str(label)), key)


def _drop_long_step(inherited: Data) -> None:
    """Take back the step that is on offer, also if a run has taken it."""
    offered, values = take_out(inherited, "second_order_dt"), block_in(inherited, "hParams")
    taken = (str(inherited.get("dt")), str(values.get("secondorder"))) == (str(offered), "2")
    if offered is not None and taken:
        inherited["dt"] = PUBLISHED_DT
        del values["secondorder"]


def _drop_sniffing(inherited: Data, label: str, times: Any) -> None:
    """Make way for recorded `times`: take out that source's pace, start and earlier recording."""
    source = block_in(inherited, "stimSourceParams", label)
    for key in ("interval_ms", "rate_hz", "start_ms", "independent"):
        take_out(source, key)
    if same_name("file", block_in(times)) and isinstance(value_in(source, "times_ms"), list):
        take_out(source, "times_ms")
    take_out(block_in(inherited, "sniff_source"), label)


def times_phases(new: Data) -> bool:
    """Return whether it gives new phases or trials, or a new length to those that there are."""
    if any(same_name(str(key), _TIMING_OF_TRIALS) for key in block_in(new, "trials")):
        return True
    changed = map(block_in, block_in(new, "phases").values())
    return isinstance(value_in(new, "phases"), list) or any(
        same_name("duration", phase) for phase in changed
    )
