"""A learning rule as NMODL, for learning.mod.j2. The code holds none of its parameters' values."""

from collections.abc import Mapping
from typing import NamedTuple

from olfbulb.mechanisms.instruments import trigger_values
from olfbulb.mechanisms.rendering import in_lines
from olfbulb.schema import Spec
from olfbulb.schema.expressions import LINOID_LIMIT
from olfbulb.schema.learning import CURVE, SINCE_POST, VARIABLES, Learning, is_published, names_read


class RuleCode(NamedTuple):
    parameters: list[str]
    steps: dict[str, str]  # local variables, in the order in which they are worked out
    reads_post: bool
    is_checked: bool  # for a change that is no number, which the published rule cannot give
    linoid_limit: float = LINOID_LIMIT


def rule_code(change: str, where: Mapping[str, str]) -> RuleCode:
    read = names_read(change, where)
    # Users' names get an ending, so that none can clash with a word of NMODL or C++.
    parameters = {name: f"{name}_param" for name in sorted(read - {*VARIABLES, *CURVE})}
    names = {name: name for name in (*VARIABLES, *CURVE)} | parameters
    names |= {name: f"{name}_value" for name in where}
    steps = {names[name]: in_lines(text, names, 12) for name, text in where.items()}
    steps["change"] = in_lines(change, names, 12)
    return RuleCode(
        list(parameters.values()), steps, SINCE_POST in read, not is_published(change, where)
    )


def rule_values(learning: Learning) -> dict[str, float]:
    """The rule's numbers, by their names in NMODL."""
    own = {f"{name}_param": value for name, value in learning.values.items()}
    return {"half": learning.half, "slope": learning.slope, **own}


def watching_values(learning: Learning, experiment: Spec) -> dict[str, float]:
    """What a synapse needs to tell its own compartment's spikes, if its rule reads them."""
    if not learning.reads_post:
        return {}
    return {f"post_{name}": value for name, value in trigger_values(experiment).items()}
