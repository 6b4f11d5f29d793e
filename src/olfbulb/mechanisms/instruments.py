"""The mechanisms that observe a simulation, and pass no current."""

from olfbulb.mechanisms.rendering import render
from olfbulb.schema import Spec
from olfbulb.schema.channels import VOLTAGE_RANGE_MV

DETECTOR, CLOCK = "olfbulb_detector", "olfbulb_clock"
GUARD, BULK = "olfbulb_guard", "olfbulb_bulk"
ELECTRODE = "olfbulb_electrode"
TIME_MARKER = "@simulated_ms"


def trigger_values(experiment: Spec) -> dict[str, float]:
    """The globals of whatever detects spikes.

    A second-order step leaves a thin dendrite ringing from step to step, so one spike could cross
    the threshold twice. No true spike follows another within the dead time.
    """
    dead_time_ms = 1 if experiment.hParams.secondorder else 0
    return {"v_trigger": experiment.defaultThreshold, "dead_time": dead_time_ms}


def instrument_files(experiment: Spec) -> dict[str, str]:
    shifts = any(
        experiment.threshold_mv(name) != experiment.defaultThreshold
        for name in experiment.popParams
    )
    low, high = VOLTAGE_RANGE_MV
    return {
        f"{DETECTOR}.mod": render("detector.mod.j2", name=DETECTOR, shifts=shifts),
        f"{CLOCK}.mod": render("clock.mod.j2", name=CLOCK, marker=TIME_MARKER),
        f"{GUARD}.mod": render("guard.mod.j2", name=GUARD, low=low, high=high),
        f"{BULK}.mod": render("bulk.mod.j2", name=BULK),
    }


def electrode_files() -> dict[str, str]:
    return {f"{ELECTRODE}.mod": render("electrode.mod.j2", name=ELECTRODE)}
