"""The mechanisms that observe a simulation, and pass no current."""

from olfbulb.mechanisms.rendering import render
from olfbulb.spec.channels import VOLTAGE_RANGE_MV

DETECTOR, CLOCK = "olfbulb_detector", "olfbulb_clock"
GUARD, BULK = "olfbulb_guard", "olfbulb_bulk"
TIME_MARKER = "@simulated_ms"


def instrument_files() -> dict[str, str]:
    low, high = VOLTAGE_RANGE_MV
    return {
        f"{DETECTOR}.mod": render("detector.mod.j2", name=DETECTOR),
        f"{CLOCK}.mod": render("clock.mod.j2", name=CLOCK, marker=TIME_MARKER),
        f"{GUARD}.mod": render("guard.mod.j2", name=GUARD, low=low, high=high),
        f"{BULK}.mod": render("bulk.mod.j2", name=BULK),
    }
