"""A file of current-clamp recordings, and the keys that settle what it leaves open."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from olfbulb.schema.fields import Block, Mistake, Number, Positive, as_list, one_of, refuse_keys

# By quantity, how many ms, mV or nA each unit is.
UNITS = {
    "time": {"s": 1e3, "ms": 1.0, "us": 1e-3},
    "voltage": {"V": 1e3, "mV": 1.0},
    "current": {"A": 1e9, "nA": 1.0, "pA": 1e-3},
}
_ONE_OR_MORE = (BeforeValidator(as_list), Field(min_length=1))


class RecordingFile(Block):
    """A file of sweeps. A key that is given takes the place of what the file says."""

    file: str
    sheet: str | None = None  # of a workbook; or the variable of a mat or npz file
    decimal: Annotated[str, one_of("mark", "point", "comma")] | None = None
    time_unit: Annotated[str, one_of("unit", *UNITS["time"])] | None = None
    voltage_unit: Annotated[str, one_of("unit", *UNITS["voltage"])] | None = None
    current_unit: Annotated[str, one_of("unit", *UNITS["current"])] | None = None
    sample_rate_hz: Positive | None = None  # of a table that has no times
    voltage_channel: str | None = None  # a channel, an electrode, or a word of columns' headings
    current_channel: str | None = None
    sweeps: Annotated[list[str], *_ONE_OR_MORE] | None = None  # by name, or number from 1
    steps_na: Annotated[list[Number], *_ONE_OR_MORE] | None = None  # one for each chosen sweep
    step_start_ms: Number | None = None
    step_ms: Positive | None = None
    holding_na: Number | None = None  # added to the current
    junction_mv: Annotated[Number, Field(ge=-30, le=30)] | None = None  # taken from the voltage

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.sample_rate_hz:
            refuse_keys(self, ["time_unit"], "cannot go with 'sample_rate_hz'")
        timing = [self.step_start_ms, self.step_ms]
        if None in timing and (self.steps_na or timing != [None, None]):
            raise Mistake("a step needs both 'step_start_ms' and 'step_ms'")
        return self
