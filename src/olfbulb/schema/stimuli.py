"""Input: `stimSourceParams` and `stimTargetParams`."""

import math
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from olfbulb.schema.cells import SOMA
from olfbulb.schema.channels import VOLTAGE_RANGE_MV
from olfbulb.schema.conditions import Conditions
from olfbulb.schema.connections import Factors, SynapseCounts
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
from olfbulb.schema.rule_expressions import Value, Values, or_expression
from olfbulb.schema.waveforms import Points, columns_of

MAX_SNIFF_TIMES = 100_000
MAX_RATE_HZ = 10_000
Amount = Annotated[float | str, or_expression(NotNegative)]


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
    """NEURON's generator of spikes. Those of one cell and one seed share their random draws."""

    in_netpyne: ClassVar[tuple[str, ...]] = ("stimSourceParams",)

    type: Literal["NetStim"]
    rate: Annotated[
        float | str | None, or_expression(Annotated[Positive, Field(le=MAX_RATE_HZ)])
    ] = None
    interval: Annotated[
        float | str | None, or_expression(Annotated[Number, Field(ge=1000 / MAX_RATE_HZ)])
    ] = None
    # The share of each interval that is drawn from an exponential.
    noise: Annotated[float | str, or_expression(Fraction)] = 0
    start: Amount = 0
    number: Amount = 1e9
    seed: Count | None = None  # in place of the experiment's

    @model_validator(mode="after")
    def _one_pace(self) -> Self:
        if (self.rate is None) == (self.interval is None):
            raise Mistake("needs either 'rate' or 'interval'; set the other to null")
        return self

    @property
    def mean_interval_ms(self) -> float:
        """The mean interval; of an expression, the shortest that it may give."""
        if isinstance(self.rate or self.interval, str):
            return 1000 / MAX_RATE_HZ
        return 1000 / float(self.rate) if self.rate else float(self.interval or 0)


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
    start_ms: Amount | None = Field(default=None, alias="del")
    dur: Amount | None = None
    pulses: Pulses | None = None

    @property
    def lasts_ms(self) -> float | str | None:
        """How long it stays on; None for as long as its phase."""
        return self.dur


class CurrentStep(Switched):
    type: Literal["IClamp"]
    amp: Value


class Ramp(Switched):
    """A current that changes evenly over `dur`, or over each pulse."""

    type: Literal["Ramp"]
    from_na: Number = 0
    to_na: Number

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        if not (self.dur or self.pulses):
            raise Mistake("should say in how many ms the ramp reaches 'to_na'", "dur")
        return self

    @property
    def greatest_na(self) -> float:
        return max(self.from_na, self.to_na, key=abs)


class Noise(Switched):
    """A Gaussian current whose correlation falls off with `tau_ms`."""

    type: Literal["Noise"]
    mean_na: Number = 0
    sd_na: Positive
    tau_ms: NotNegative = 3
    shared: bool = False  # all its electrodes get the same current
    seed: Count | None = None  # in place of the experiment's

    @property
    def greatest_na(self) -> float:
        """About the farthest that it gets from 0."""
        return self.mean_na + math.copysign(3 * self.sd_na, self.mean_na)


class Waveform(Switched):
    """A current that runs straight from point to point. A `file` has been read into them by now."""

    type: Literal["Waveform"]
    points: Points

    @property
    def lasts_ms(self) -> float | str:
        if self.dur is not None:
            return self.dur
        return math.inf if self.pulses else float(columns_of(self.points)[0][-1])

    @property
    def greatest_na(self) -> float:
        amp_na = columns_of(self.points)[1]
        return float(amp_na[abs(amp_na).argmax()])


Command = Annotated[Number, Field(ge=VOLTAGE_RANGE_MV[0], le=VOLTAGE_RANGE_MV[1])]


class VoltageClamp(Block):
    """NEURON's SEClamp: three voltages in turn, through a series resistance in MΩ."""

    start_ms: ClassVar[float] = 0
    pulses: ClassVar[None] = None

    type: Literal["SEClamp"]
    dur1: NotNegative = 0
    amp1: Command = 0
    dur2: NotNegative = 0
    amp2: Command = 0
    dur3: NotNegative = 0
    amp3: Command = 0
    rs: Annotated[Number, Field(ge=1e-9, le=1e9)] = 1

    @model_validator(mode="after")
    def _is_ever_on(self) -> Self:
        if not self.lasts_ms:
            raise Mistake("should say for how many ms the clamp holds 'amp1'", "dur1")
        return self

    @property
    def lasts_ms(self) -> float:
        return self.dur1 + self.dur2 + self.dur3


class Light(Switched):
    """A conductance that opens towards its peak while the light is on, and closes after."""

    type: Literal["Light"]
    peak_ns: NotNegative
    e: Voltage = 0
    opening_ms: Positive = 1
    closing_ms: Positive = 10


Shaped = Ramp | Noise | Waveform  # the currents that vary while they are on
Timed = Switched | VoltageClamp  # the sources that need no synapse

_SOURCES: dict[str, type[Block]] = {
    "Sniffs": Sniffs,
    "Background": Background,
    "IClamp": CurrentStep,
    "NetStim": NetStim,
    "Light": Light,
    "SEClamp": VoltageClamp,
    "Ramp": Ramp,
    "Noise": Noise,
    "Waveform": Waveform,
}


def _with_del(block: Any) -> Any:
    """NEURON's Python calls an IClamp's `del` "delay", and so NetPyNE takes both."""
    if not isinstance(block, dict) or block.get("type") != "IClamp" or "del" in block:
        return block
    return {"del" if key == "delay" else key: value for key, value in block.items()}


Source = Annotated[
    Sniffs | Background | CurrentStep | NetStim | Light | VoltageClamp | Shaped,
    BeforeValidator(chosen_by("type", _SOURCES)),
    BeforeValidator(_with_del),
]


def expressions_of(source: Block) -> dict[str, str]:
    """Return the source's expressions, by the names of their fields."""
    texts = {key: text for key, text in source if isinstance(text, str)}
    return {key: text for key, text in texts.items() if key not in ("type", "points")}


class Target(Block):
    sec: Names = SOMA
    loc: Values = 0.5
    branch: Count | None = None  # of a section that a morphology shapes
    source: str
    conds: Conditions
    synMech: Names | None = None
    weight: Values | None = None  # of a NetStim's spikes; µS for ExpSyn and Exp2Syn
    delay: Values | None = None
    share: NotNegative | None = None  # of the `peak_ns` of sniffs or background; by default 1
    phases: Names | None = None  # the only ones in which it acts
    synMechWeightFactor: Factors = None
    synMechDelayFactor: Factors = None
    synMechLocFactor: Factors = None
    synsPerConn: SynapseCounts | None = None
    every_sec: bool | None = None  # a NetStim reaches each of `sec`, as other sources do
    own_draws: bool | None = None  # no synapse shares a draw with another, or with another input

    @property
    def secs(self) -> list[str]:
        return listed(self.sec)

    @property
    def synMechs(self) -> list[str]:
        return listed(self.synMech)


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
