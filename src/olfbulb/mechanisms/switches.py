"""The mechanisms of inputs that go on and off: a current in pulses or phases, and a light."""

from olfbulb.circuit.switching import is_one_step
from olfbulb.mechanisms.rendering import render
from olfbulb.schema import Spec
from olfbulb.schema.stimuli import CurrentStep, Light, Switched

CURRENT, LIGHT = "olfbulb_current", "olfbulb_light"


def switch_files(experiment: Spec) -> dict[str, str]:
    # Both or none, so that other models compile no more, and these compile only once.
    if not any(
        isinstance(experiment.stimSourceParams[target.source], Switched)
        and not is_one_step(experiment, target)
        for target in experiment.stimTargetParams.values()
    ):
        return {}
    templates = {CURRENT: "current.mod.j2", LIGHT: "light.mod.j2"}
    return {f"{name}.mod": render(template, name=name) for name, template in templates.items()}


def switch_of(source: CurrentStep | Light) -> tuple[str, dict[str, float]]:
    """Return the source's mechanism and its values. In both, `amp` is the strength."""
    if isinstance(source, CurrentStep):
        return CURRENT, {"amp": source.amp}
    times = {"opening": source.opening_ms, "closing": source.closing_ms}
    return LIGHT, {"amp": source.peak_ns / 1000, "e": source.e, **times}
