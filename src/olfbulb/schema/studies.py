"""A study of one kind of cell in the slice: its protocol, and the features that it measured."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field

from olfbulb.schema.fields import Block, Number, Positive, Voltage, Whole, pick

FEATURES = {
    "rest_mv": "Resting voltage (mV)",
    "input_resistance_megohm": "Input resistance (MΩ)",
    "time_constant_ms": "Time constant (ms)",
    "capacitance_pf": "Capacitance (pF)",
    "sag_mv": "Sag (mV)",
    "rebound": "Rebound spike",
    "rheobase_pa": "Rheobase (pA)",
    "threshold_mv": "Spike threshold (mV)",
    "peak_mv": "Spike peak (mV)",
    "amplitude_mv": "Spike amplitude (mV)",
    "half_width_ms": "Spike half-width (ms)",
    "ahp_mv": "AHP amplitude (mV)",
    "ahp_time_ms": "AHP time (ms)",
    "interval_cv": "CV of intervals",
    "accommodation_hz": "Accommodation (Hz)",
    "accommodation_time_ms": "Accommodation time (ms)",
    "gain_hz_per_na": "f–I slope (Hz/nA)",
    "adp_depth_mv": "ADP depth (mV)",
    "adp_time_ms": "ADP time (ms)",
}
Celsius = Annotated[Number, Field(ge=0, le=50)]


class Observation(NamedTuple):
    mean: Number
    sd: Positive
    cells: Annotated[Whole, Field(ge=1)] = 1


def _by_feature(given: Any) -> Any:
    if not isinstance(given, dict):
        return given
    for name, value in given.items():
        if not (isinstance(value, list | tuple) and len(value) in (2, 3)):
            raise ValueError(f"{name} should be [mean, SD] or [mean, SD, number of cells]")
    return {pick("feature", str(name), FEATURES, name): value for name, value in given.items()}


class Study(Block):
    celsius: Celsius = 35
    step_ms: Annotated[Whole, Field(ge=200, le=10_000)] = 1000
    test_mv: Voltage = -90  # the passive step has the current that holds the soma here
    test_pa: Annotated[Number, Field(lt=0)] | None = None  # or else this current
    sag_at_ms: Annotated[Number, Field(gt=0, le=200)] = 100  # where the voltage has no dip
    train_hz: Positive = 20
    train_pa: Positive | None = None  # in place of the current that gives that rate
    threshold_at: Literal["slope", "third_derivative"] = "slope"
    ahp_within_ms: Positive = 10
    ahp_time_to: Literal["half", "least"] = "half"
    measured: Annotated[dict[str, Observation], BeforeValidator(_by_feature), Field(min_length=1)]
