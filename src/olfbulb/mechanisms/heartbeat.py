"""The mechanism through which a running simulation tells its time."""

from olfbulb.mechanisms.rendering import render

NAME = "olfbulb_heartbeat"
MARKER = "@simulated_ms"


def heartbeat_files() -> dict[str, str]:
    return {f"{NAME}.mod": render("heartbeat.mod.j2", name=NAME, marker=MARKER)}
