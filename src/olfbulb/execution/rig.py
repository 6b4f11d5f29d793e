"""What `cell` does to a cell: currents, voltage steps or a sniff, each to a copy of its own."""

from dataclasses import dataclass, field
from typing import Any

from olfbulb.errors import InputError
from olfbulb.execution.one_cell import INPUT_MS, STIMULATED, one_sniff, onto, shares
from olfbulb.schema import Spec
from olfbulb.schema.experiment_keys import MAX_DURATION_MS

HOLD_MV, HOLD_MS = -70, 1000  # before a voltage step
IDEAL_MEGOHM = 0.001  # 10 nA then leave the soma within 0.01 mV of its command
MOST_SWEEPS, LONGEST_MS = 1000, 500_000
CLAMP = "clamp"


@dataclass(frozen=True)
class Rig:
    """The inputs that were asked for. A ramp, noise and a waveform are added to every step."""

    steps_na: list[float] = field(default_factory=list)
    clamps_mv: list[float] = field(default_factory=list)
    sniff_ns: float | None = None
    ramp_na: float | None = None
    noise_na: float | None = None
    noise_tau_ms: float | None = None
    waveform: dict[str, Any] | None = None  # the keys of such a source
    hold_mv: float | None = None
    rs_megohm: float | None = None
    duration_ms: int | None = None

    def __post_init__(self) -> None:
        flags = self.flags
        if len(flags) > 1 and flags[-1] in ("--clamp", "--sniff"):
            raise InputError(f"give {flags[0]} or {flags[-1]}, not both")
        if not self.clamps_mv and (self.hold_mv, self.rs_megohm) != (None, None):
            raise InputError("--hold and --rs go with --clamp")
        if self.noise_na is None and self.noise_tau_ms is not None:
            raise InputError("--noise-tau goes with --noise")
        if self.sweeps > MOST_SWEEPS:
            raise InputError(
                f"{flags[0]}: has {self.sweeps:,} values; the limit is {MOST_SWEEPS:,}"
            )
        if not 1 <= self.length_ms <= LONGEST_MS:
            raise InputError(f"--duration {self.length_ms}: should be from 1 to {LONGEST_MS:,} ms")

    @property
    def flags(self) -> list[str]:
        """Those of the inputs, the currents first."""
        names = ["step"] * bool(self.steps_na) + [*self.added] + [CLAMP] * bool(self.clamps_mv)
        return [f"--{name}" for name in names + ["sniff"] * (self.sniff_ns is not None)]

    @property
    def length_ms(self) -> int:
        return INPUT_MS if self.duration_ms is None else self.duration_ms

    @property
    def sweeps(self) -> int:
        return max(1, len(self.steps_na), len(self.clamps_mv))

    @property
    def added(self) -> dict[str, dict[str, Any]]:
        """The sources that every sweep gets, by their flags' names."""
        sources: dict[str, dict[str, Any]] = {}
        if self.ramp_na is not None:
            sources["ramp"] = {"type": "Ramp", "to_na": self.ramp_na}
        if self.noise_na is not None:
            sizes = {"sd_na": self.noise_na, "tau_ms": self.noise_tau_ms}
            sources["noise"] = {"type": "Noise", **sizes, "shared": True}
        if self.waveform is not None:
            sources["waveform"] = {"type": "Waveform", **self.waveform}
        return sources

    def inputs(self, cell: Spec, onset_ms: int) -> dict[str, Any]:
        """Return the keys of an experiment that give these to the copies from STIMULATED on."""
        (population,), length_ms = cell.popParams, self.length_ms
        timing = {"del": onset_ms, "dur": length_ms}
        own = {
            f"step{number}": {"type": "IClamp", "amp": amp, **timing}
            for number, amp in enumerate(self.steps_na)
        }
        holding = {"dur1": onset_ms, "amp1": HOLD_MV if self.hold_mv is None else self.hold_mv}
        holding |= {"rs": IDEAL_MEGOHM if self.rs_megohm is None else self.rs_megohm}
        own |= {
            f"{CLAMP}{number}": {"type": "SEClamp", **holding, "dur2": length_ms, "amp2": to_mv}
            for number, to_mv in enumerate(self.clamps_mv)
        }
        targets = {name: onto(population, STIMULATED + i, name) for i, name in enumerate(own)}
        every = {"pop": population, "cellList": [*range(STIMULATED, STIMULATED + self.sweeps)]}
        targets |= {name: {"source": name, "conds": every} for name in self.added}
        sources = own | {name: source | timing for name, source in self.added.items()}
        if self.sniff_ns is None:
            return {"stimSourceParams": sources, "stimTargetParams": targets}
        if not cell.stimTargetParams:
            raise InputError(f"--sniff: no odor synapse reaches the {population} cell; use --step")
        sniff = one_sniff(self.sniff_ns / shares(cell))
        return {
            "stimSourceParams": {
                "sniff": sniff | {"start_ms": onset_ms, "interval_ms": MAX_DURATION_MS}
            },
            "stimTargetParams": {k: v.model_dump() for k, v in cell.stimTargetParams.items()},
            "odors": {"sniff": [{"level": 1, "glomeruli": [STIMULATED]}]},
            "odor": "sniff",
        }
