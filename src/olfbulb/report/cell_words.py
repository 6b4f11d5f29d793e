"""One cell's physiology and shape, as lines for a terminal."""

import textwrap
from typing import Any

from olfbulb.report.setup_words import joined

_RESTLESS = {
    "spontaneous_hz": "fires by itself, at {:.3g} Hz",
    "blocked_at_rest_mv": "sits in depolarisation block without any input, at {:.1f} mV",
    "swing_at_rest_mv": "does not settle: its voltage still moves by {:.2g} mV",
}


def about_cell(measured: dict[str, Any]) -> list[str]:
    """Return the lines that `olfbulb cell` prints."""
    told = [tuft_line(measured["tuft"])] if "tuft" in measured else []
    rest, resistance = measured["rest_mv"], measured["input_resistance_megohm"]
    if rest is None:
        (does,) = (text.format(measured[k]) for k, text in _RESTLESS.items() if k in measured)
        told.append(f"The cell {does}, so it has no rest and no input resistance.")
    else:
        told.append(f"Rest: {rest:.2f} mV")
        steady = "none, as the cell does not settle under the probe's current"
        told.append(f"Input resistance: {steady if resistance is None else f'{resistance:.1f} MΩ'}")
    if "cannot_rest_at_mv" in measured:
        told.append(
            f"The cell cannot rest at its rest_mv of {measured['cannot_rest_at_mv']:g} mV. Its "
            "leak is balanced for that voltage, anew after any change of a channel, but the cell "
            "does not stay there. To hold the leak, as a drug would, use --block."
        )
    if settled_ms := measured.get("settled_for_ms"):
        told.append(f"The input starts after {settled_ms:,} ms, once the cell has come to rest.")
    if "spike_times_ms" in measured:
        return told + _firing("Spikes", measured["spike_times_ms"], measured)
    for step in measured.get("steps", ()):
        told += _firing(f"Spikes at {step['step_na']:g} nA", step["spikes_ms"], step)
    return told + [
        "Clamp at {clamp_mv:g} mV: {end_na:.4g} nA at its end, from {holding_na:.4g}".format(**each)
        for each in measured.get("clamps", ())
    ]


def _firing(name: str, times: list[float], sweep: dict[str, Any]) -> list[str]:
    told = [f"{name}: {len(times)}" + (f", at {', '.join(map(str, times))} ms" if times else "")]
    if spans := [f"from {start:g} to {end:g} ms" for start, end in sweep.get("block_ms", [])]:
        told.append(f"The cell went into depolarisation block, {joined(spans)}.")
    return told


def tuft_line(tuft: dict[str, Any]) -> str:
    if not tuft["branches"]:
        return "Tuft: none"
    return (
        f"Tuft: {tuft['branches']} branch(es), {tuft['length_um']:,.1f} µm, with {tuft['tips']} of "
        f"{tuft['apical_tips']} apical tip(s); it starts {tuft['from_um']:.1f} µm from the soma"
    )


def morphometry(measured: dict[str, Any]) -> list[str]:
    orders = ", ".join(map(str, measured["branches_by_order"]))
    profile = zip(measured["sholl_radii_um"], measured["sholl"], strict=True)
    return [
        f"Lateral dendrites: {measured['lateral_length_um']:,.1f} µm, with {measured['stems']} "
        f"stem(s) on the soma and {measured['tips']} tip(s)",
        f"Path to a tip: {measured['mean_path_um']:,.1f} µm on average, "
        f"{measured['max_path_um']:,.1f} µm at most",
        f"Branches of order 0, 1 ...: {orders or 'none'}",
        f"Apical dendrite and tuft: {measured['apical_length_um']:,.1f} µm",
        tuft_line(measured["tuft"]),
        "Sholl profile (radius in µm: crossings):",
        *textwrap.wrap("  ".join(f"{r:g}:{n}" for r, n in profile) or "none", 100),
    ]
