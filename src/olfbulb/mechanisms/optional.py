"""The mechanisms that only some models compile: gap junctions, the field, currents and light."""

from olfbulb.circuit.switching import is_one_step
from olfbulb.mechanisms.rendering import render
from olfbulb.schema import Spec
from olfbulb.schema.stimuli import CurrentStep, Light, Shaped

JUNCTION, WEBS, FIELD = "olfbulb_junction", "olfbulb_webs", "olfbulb_field"
LANES = 16  # the electrodes that the field's kernel sums at once
CURRENT, LIGHT = "olfbulb_current", "olfbulb_light"
SHAPED = "olfbulb_shaped_current"
DRAWS_PER_MS = 10  # of noise, which is so the same at any step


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
    sources = [
        experiment.stimSourceParams[target.source]
        for target in experiment.stimTargetParams.values()
        if not is_one_step(experiment, target)
    ]
    templates: dict[str, str] = {}
    # Both or none, so that other models compile no more, and these compile only once.
    if any(isinstance(source, CurrentStep | Light) for source in sources):
        templates |= {CURRENT: "current.mod.j2", LIGHT: "light.mod.j2"}
    if any(isinstance(source, Shaped) for source in sources):
        templates |= {SHAPED: "shaped_current.mod.j2"}
    return {
        f"{name}.mod": render(template, name=name, draws_per_ms=DRAWS_PER_MS)
        for name, template in templates.items()
    }


def switch_of(source: CurrentStep | Light) -> tuple[str, dict[str, float]]:
    """Return the source's mechanism and its values. In both, `amp` is the strength."""
    if isinstance(source, CurrentStep):
        return CURRENT, {"amp": float(source.amp)}
    times = {"opening": source.opening_ms, "closing": source.closing_ms}
    return LIGHT, {"amp": source.peak_ns / 1000, "e": source.e, **times}
