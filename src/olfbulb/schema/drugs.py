"""Drugs: a phase's `set` of other values for the synapses, and the `block` of channels."""

import re
from typing import Any

from pydantic import ValidationError

from olfbulb.schema import hodgkin_huxley
from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath, Mistake, pick
from olfbulb.schema.protocol import Period
from olfbulb.schema.rule_expressions import OF_PAIR
from olfbulb.schema.synapse_checks import check_values
from olfbulb.schema.synapses import Plastic

# They give the stored states their meaning or are compiled, so they hold for a whole run.
_FIXED = ("mod", "learning", "short_term", "release", "presynaptic", "weight_variable")
_DENSITY = re.compile(r"[gp]\w*(bar|max)")  # as mod files name theirs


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


def as_words(shares: dict[str, float]) -> str:
    return ", ".join(f"{name} blocked by {100 * share:g} %" for name, share in shares.items())


def check_drugs(experiment: Spec) -> None:
    for place, shares in experiment.channel_blocks():
        named = {_blocked_by(experiment, name, place): share for name, share in shares.items()}
        if len(named) < len(shares):
            raise Mistake("names one channel twice", *place)
        shares.clear()
        shares |= named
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


def _blocked_by(experiment: Spec, name: str, path: KeyPath) -> str:
    """Return the channel that `name` means; for hh or a mod file, MECHANISM.PARAMETER."""
    parameters = {
        mechanism: [key for key in mod.declared.parameters if key in mod.declared.after("RANGE")]
        for mechanism, mod in experiment.mod_files.items()
        if not mod.declared.is_point_process
    }
    used = {each for _, membrane, _ in experiment.membranes() for each in membrane.mechs}
    for mechanism in filter(experiment.uses_stock_hh, used):
        parameters[mechanism] = list(hodgkin_huxley.CHANNELS)
    given, _, parameter = name.partition(".")
    found = pick("channel", given, [*experiment.channels, *parameters], *path, name)
    if found in experiment.channels:
        return pick("channel", name, [found], *path, name)
    offered = parameters[found]
    if parameter:
        return f"{found}.{pick('RANGE parameter', parameter, offered, *path, name)}"
    if len(usual := list(filter(_DENSITY.fullmatch, offered))) != 1:
        choices = ", ".join(f"{found}.{key}" for key in offered) or "it has none"
        raise Mistake(f"say which RANGE parameter the drug scales: {choices}", *path, name)
    return f"{found}.{usual[0]}"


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
