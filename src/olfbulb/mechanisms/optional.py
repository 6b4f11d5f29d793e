"""The mechanisms that only some models compile: gap junctions, the field, pulses and light."""

from olfbulb.circuit.switching import is_one_step
from olfbulb.mechanisms.rendering import render
from olfbulb.schema import Spec
from olfbulb.schema.stimuli import CurrentStep, Light, Switched

JUNCTION, WEBS, FIELD = "olfbulb_junction", "olfbulb_webs", "olfbulb_field"
LANES = 16  # the electrodes that the field's kernel sums at once
CURRENT, LIGHT = "olfbulb_current", "olfbulb_light"


def electrical_files(experiment: Spec) -> dict[str, str]:
    # Both or none, so that other models compile no more, and these compile only once.
    if not (experiment.junctions or experiment.recordLFP):
        return {}
    return {
        f"{WEBS}.mod": render("webs.mod.j2", name=WEBS),
        "web_kernels.h": render("web_kernels.h"),
        f"{FIELD}.mod": render("field.mod.j2", name=FIELD, lanes=LANES),
    }


def junction_file() -> dict[str, str]:
    """Return the `portable` form's NMODL, by its file name. NetPyNE brings the other voltage."""
    return {f"{JUNCTION}.mod": render("junction.mod.j2", name=JUNCTION)}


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
        return CURRENT, {"amp": float(source.amp)}
    times = {"opening": source.opening_ms, "closing": source.closing_ms}
    return LIGHT, {"amp": source.peak_ns / 1000, "e": source.e, **times}
