"""The mechanisms of gap junctions and of the field potential."""

from olfbulb.mechanisms.rendering import render
from olfbulb.schema import Experiment

JUNCTION, FIELD = "olfbulb_junction", "olfbulb_field"
LANES = 16  # the electrodes that the field's kernel sums at once


def electrical_files(experiment: Experiment) -> dict[str, str]:
    """Both or none, so that other models compile no more, and these compile only once."""
    if not (experiment.junctions or experiment.recordLFP):
        return {}
    field = render("field.mod.j2", name=FIELD, lanes=LANES)
    return junction_file(portable=False) | {f"{FIELD}.mod": field}


def junction_file(portable: bool) -> dict[str, str]:
    """The NMODL by its file name. In the `portable` form, NetPyNE brings the other voltage."""
    return {f"{JUNCTION}.mod": render("junction.mod.j2", name=JUNCTION, portable=portable)}
