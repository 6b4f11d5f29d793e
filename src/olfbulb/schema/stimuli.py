"""Input: `stimSourceParams` and `stimTargetParams`."""

from itertools import pairwise
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from olfbulb.schema.cells import SOMA
from olfbulb.schema.conditions import Conditions
from olfbulb.schema.connections import CONSTANTS
from olfbulb.schema.fields import (
    Block,
    Count,
    Fraction,
    Mistake,
    Names,
    NotNegative,
    NotNegativeRange,
    Number,
    Positive,
    PositiveRange,
    Voltage,
    chosen_by,
    listed,
    one_of,
    refuse_keys,
)

MAX_SNIFF_TIMES = 100_000


class Pace(NamedTuple):
    """Intervals drawn evenly from a range, or the inverses of rates that are."""

    interval_ms: tuple[float, float] | None
    rate_hz: tuple[float, float] | None

    @property
    def shortest_ms(self) -> float:
        return 1000 / self.rate_hz[1] if self.rate_hz else min(self.interval_ms or ())

    @classmethod
    def check(cls, *given: tuple[float, float] | None) -> None:
        if given.count(None) != 1:
            raise Mistake("needs either 'interval_ms' or 'rate_hz'; set the other to null")
        if cls(*given).shortest_ms < 1:
            raise Mistake("events must be 1 ms apart at least")


class Train(Block):
    """Events at random intervals, each with a conductance of peak_ns × U(1 ± spread)."""

    interval_ms: PositiveRange | None = None
    rate_hz: PositiveRange | None = None
    peak_ns: NotNegative
    spread: Fraction = 0

    @model_validator(mode="after")
    def _one_pace(self) -> Self:
        Pace.check(*self.pace)
        return self

    @property
    def pace(self) -> Pace:
        return Pace(self.interval_ms, self.rate_hz)


class Sniffs(Train):
    type: Literal["Sniffs"]
    start_ms: NotNegative = 0
    latency_ms: NotNegativeRange = (0, 0)
    independent: bool = False
    # Recorded sniffs, in place of a pace. A file that YAML names has been read into a list by now.
    times_ms: (
        Annotated[list[NotNegative], Field(min_length=1, max_length=MAX_SNIFF_TIMES)] | None
    ) = None

    @model_validator(mode="after")
    def _one_pace(self) -> Self:
        if self.times_ms is None:
            Pace.check(*self.pace)
            return self
        why = "has no effect, as 'times_ms' gives the sniffs: set one or the other to null"
        refuse_keys(self, ("interval_ms", "rate_hz", "independent"), why)
        for earlier, later in pairwise(self.times_ms):
            if later - earlier < 1:
                raise Mistake(
                    f"should rise by 1 ms at least, and {later:g} follows {earlier:g}", "times_ms"
                )
        return self


class Background(Train):
    type: Literal["Background"]


class NetStim(Block):
    """NEURON's generator of spikes, one for each synapse."""

    in_netpyne: ClassVar[bool] = True

    type: Literal["NetStim"]
    rate: Annotated[Positive, Field(le=10_000)] | None = None  # Hz
    interval: Annotated[Number, Field(ge=0.1)] | None = None
    noise: Fraction = 0  # the share of each interval that is drawn from an exponential
    start: NotNegative = 0
    number: NotNegative = 1e9

    @model_validator(mode="after")
    def _one_pace(self) -> Self:
        if (self.rate is None) == (self.interval is None):
            raise Mistake("needs either 'rate' or 'interval'; set the other to null")
        return self

    @property
    def mean_interval_ms(self) -> float:
        return 1000 / self.rate if self.rate else self.interval or 0


class Pulses(Block):
    rate_hz: Annotated[Positive, Field(le=1000)]
    width_ms: Positive

    @model_validator(mode="after")
    def _apart(self) -> Self:
        if self.width_ms >= 1000 / self.rate_hz:
            raise Mistake(
                f"should be under the {1000 / self.rate_hz:g} ms from pulse to pulse", "width_ms"
            )
        return self


class Switched(Block):
    """On from `del` for `dur`, steadily or in pulses. In a phase, both count from its start."""

    type: str
    start_ms: NotNegative | None = Field(default=None, alias="del")
    dur: NotNegative | None = None
    pulses: Pulses | None = None


class CurrentStep(Switched):
    in_netpyne: ClassVar[bool] = True

    type: Literal["IClamp"]
    amp: Number


class Light(Switched):
    """A conductance that opens towards its peak while the light is on, and closes after."""

    type: Literal["Light"]
    peak_ns: NotNegative
    e: Voltage = 0
    opening_ms: Positive = 1
    closing_ms: Positive = 10


_SOURCES: dict[str, type[Block]] = {
    "Sniffs": Sniffs,
    "Background": Background,
    "IClamp": CurrentStep,
    "NetStim": NetStim,
    "Light": Light,
}
Source = Annotated[
    Sniffs | Background | CurrentStep | NetStim | Light,
    BeforeValidator(chosen_by("type", _SOURCES)),
]


class Target(Block):
    in_netpyne: ClassVar[bool] = True

    sec: Names = SOMA
    loc: Fraction = 0.5
    branch: Count | None = None  # of a section that a morphology shapes
    source: str
    conds: Conditions
    synMech: str | None = None
    weight: NotNegative | None = None  # of a NetStim's spikes; µS for ExpSyn and Exp2Syn
    delay: NotNegative | None = None
    phases: Names | None = None  # the only ones in which it acts

    @property
    def secs(self) -> list[str]:
        return listed(self.sec)

    @property
    def spike_weight(self) -> float:
        return CONSTANTS["defaultWeight"] if self.weight is None else self.weight

    @property
    def spike_delay_ms(self) -> float:
        return CONSTANTS["defaultDelay"] if self.delay is None else self.delay


class SniffFile(Block):
    """A file that `times_ms` names, and what settles how it is read."""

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
