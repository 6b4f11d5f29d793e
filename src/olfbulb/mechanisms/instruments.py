"""The mechanisms that observe a simulation, and pass no current."""

from olfbulb.mechanisms.rendering import render

DETECTOR, CLOCK = "olfbulb_detector", "olfbulb_clock"
TIME_MARKER = "@simulated_ms"


def instrument_files() -> dict[str, str]:
    return {
        f"{DETECTOR}.mod": render("detector.mod.j2", name=DETECTOR),
        f"{CLOCK}.mod": render("clock.mod.j2", name=CLOCK, marker=TIME_MARKER),
    }
