"""A phase's `set`: other values for the synapses, as under a drug."""

from typing import Any

from pydantic import ValidationError

from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath, Mistake, pick
from olfbulb.schema.protocol import Period
from olfbulb.schema.rule_expressions import OF_PAIR
from olfbulb.schema.synapse_checks import check_values
from olfbulb.schema.synapses import Plastic

# They give the stored states their meaning, so they hold for a whole run.
_FIXED = ("mod", "learning")


def settable_keys(experiment: Spec) -> list[str]:
    """The values of the synapses that learn, and the weights of ordinary rules."""
    keys = [f"connParams.{label}.weight" for label in experiment.connections]
    for label, synapse in experiment.synMechParams.items():
        if isinstance(synapse, Plastic):
            names = [name for name in type(synapse).model_fields if name not in _FIXED]
            keys += [f"synMechParams.{label}.{name}" for name in names]
    return keys


def during(experiment: Spec, period: Period) -> Spec:
    """The experiment with the values that hold in this period."""
    return _changed(experiment, dict(period.changes)) if period.changes else experiment


def check_drugs(experiment: Spec) -> None:
    offered = settable_keys(experiment)
    for index, phase in enumerate(experiment.phases or []):
        path: KeyPath = ("phases", str(index), "set")
        if phase.set:
            kind = "value that a phase can set:"
            phase.set = {pick(kind, key, offered, *path): value for key, value in phase.set.items()}
            try:
                for rule in _changed(experiment, phase.set).connections.values():
                    check_values(experiment, rule.weight, OF_PAIR, (*path, "weight"))
            except ValidationError as error:
                first = error.errors()[0]
                reason = first["msg"].removeprefix("Value error, ").removeprefix("Input ")
                raise Mistake(" ".join([*map(str, first["loc"]), reason]), *path) from None


def _changed(experiment: Spec, values: dict[str, Any]) -> Spec:
    entries: dict[tuple[str, str], dict[str, Any]] = {}
    for dotted, value in values.items():
        block, label, key = dotted.split(".")
        entries.setdefault((block, label), {})[key] = value
    blocks = {block: dict(getattr(experiment, block)) for block, _ in entries}
    for (block, label), own in entries.items():
        old = blocks[block][label]
        blocks[block][label] = type(old).model_validate(old.model_dump() | own)
    return experiment.model_copy(update=blocks)
