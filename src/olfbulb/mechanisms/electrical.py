"""The mechanisms of gap junctions and of the field potential."""

from olfbulb.mechanisms.rendering import render
from olfbulb.schema import Spec

JUNCTION, WEBS, FIELD = "olfbulb_junction", "olfbulb_webs", "olfbulb_field"
LANES = 16  # the electrodes that the field's kernel sums at once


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
