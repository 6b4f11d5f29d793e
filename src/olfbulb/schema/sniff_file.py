"""A file that `times_ms` names, and what settles how it is read."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from olfbulb.schema.fields import Block, Number, Positive, one_of, refuse_keys


class SniffFile(Block):
    file: str
    sheet: str | None = None  # of a workbook; or the variable of a mat or npz file
    unit: Annotated[str, one_of("unit", "s", "ms")] | None = None
    time_column: str | None = None  # by its heading, or its number from 1
    signal_column: str | None = None
    inhalation: Annotated[str, one_of("sign", "positive", "negative")] | None = None
    sample_rate_hz: Positive | None = None  # of a trace that has no times
    decimal: Annotated[str, one_of("mark", "point", "comma")] | None = None
    threshold: Annotated[Positive, Field(lt=1)] | None = None  # as a share of the typical peak
    smoothing_ms: Annotated[Positive, Field(le=1000)] | None = None
    baseline_ms: Annotated[Positive, Field(le=1_000_000)] | None = None
    zero_ms: Number | None = None  # the file's time at which the run starts

    @model_validator(mode="after")
    def _one_clock(self) -> Self:
        if self.sample_rate_hz:
            refuse_keys(self, ("unit", "time_column"), "cannot go with 'sample_rate_hz'")
        return self
