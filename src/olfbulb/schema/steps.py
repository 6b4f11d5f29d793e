"""Which time step a run takes: the published one, or a longer one of second order.

A model offers the second with `second_order_dt`, and a run takes it only within the range in which
it was tested. A `dt` or `hParams.secondorder` that the user gives is taken as it is.
"""

import math
import warnings
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from olfbulb.schema.drugs import during
from olfbulb.schema.experiment import Spec
from olfbulb.schema.experiment_keys import PUBLISHED_DT
from olfbulb.schema.network import HALVES
from olfbulb.schema.rule_expressions import flattened
from olfbulb.schema.stimuli import Switched
from olfbulb.schema.synapse_checks import factors_of
from olfbulb.schema.synapses import AmpaNmda
from olfbulb.schema.tested_range import COMPARED, circuit_digest, outside_tested_range


class Choice(NamedTuple):
    """An experiment that states its step and order, and the reason for them."""

    experiment: Spec
    because: str


def choose_step(experiment: Spec) -> Choice:
    """Return the step for a run. It follows from the experiment alone, and once stated it stays."""
    if not experiment.step_is_open:
        stated = experiment.stepped(experiment.dt, experiment.hParams.secondorder or 0, None)
        return Choice(stated, "the experiment sets it")
    reason = obstacle(experiment)
    if reason and experiment.hParams.secondorder:
        return Choice(experiment, "the stored run took it")
    if reason:
        return Choice(with_published_step(experiment), reason)
    return Choice(with_long_step(experiment), "the experiment is within that step's tested range")


def step_as_begun(experiment: Spec, begun: Spec) -> Choice:
    """Return the step for a run that goes on from `begun`, whatever would be chosen today."""
    choice, then = choose_step(experiment), with_step(begun)
    step = then.dt, then.hParams.secondorder
    if experiment.step_is_open and step != (
        choice.experiment.dt,
        choice.experiment.hParams.secondorder,
    ):
        if step == (PUBLISHED_DT, 0):
            return Choice(with_published_step(experiment), "it began with that")
        if step == (experiment.second_order_dt, 2):
            return Choice(with_long_step(experiment), "it began with that")
    return choice


def with_step(experiment: Spec) -> Spec:
    """Return a copy that states the step and the order that a run of it takes."""
    return choose_step(experiment).experiment


def with_published_step(experiment: Spec) -> Spec:
    return experiment.stepped(PUBLISHED_DT, 0, None)


def with_long_step(experiment: Spec) -> Spec:
    assert experiment.second_order_dt
    return experiment.stepped(experiment.second_order_dt, 2, experiment.second_order_dt)


def for_export(experiment: Spec) -> Spec:
    """Return the experiment with a first-order step, as exports have real spines."""
    if experiment.step_is_open:
        return with_published_step(experiment)
    if experiment.hParams.secondorder:
        warnings.warn(
            f"an export has no second-order step, and takes first order at {PUBLISHED_DT} ms",
            stacklevel=2,
        )
        return with_published_step(experiment)
    return experiment


def obstacle(experiment: Spec) -> str | None:
    """Return why a new run would not take the step that its model offers; or None."""
    if not experiment.step_is_open:
        return None
    assert experiment.second_order_dt
    if not experiment.connParams:
        return "it has no synapses"
    return outside_tested_range(experiment) or _too_brief(experiment, experiment.second_order_dt)


def warn_of_second_order(experiment: Spec) -> None:
    """Warn if the user, or a stored run, has set it where it would not have been chosen."""
    reason = experiment.hParams.secondorder and outside_tested_range(experiment)
    if reason and circuit_digest(experiment) not in COMPARED:
        warnings.warn(
            f"the second-order step may give wrong results here, as {reason}. "
            "Compare with --published-step.",
            stacklevel=2,
        )


def _too_brief(experiment: Spec, dt: float) -> str | None:
    for key, time_ms in _times(experiment):
        if isinstance(time_ms, str):
            return f"{key} is an expression, whose values need not be multiples of {dt:g} ms"
        if not math.isclose(time_ms / dt, round(time_ms / dt)):
            return f"{key} is no multiple of {dt:g} ms"
        if key.endswith(".delay") and time_ms < 2 * dt:
            return f"{key} is under {2 * dt:g} ms"
    return None


def _times(experiment: Spec) -> Iterator[tuple[str, float | str]]:
    """Yield the times that a step has to divide, with their keys."""
    yield "1 ms", 1
    yield "recordStep", experiment.recordStep or 0
    for label, rule in experiment.rules.items():
        for half in HALVES:
            yield f"connParams.{label}.{half}.delay", rule.half(half).delay
    for label, connection in experiment.connections.items():
        for delay, factor in product(flattened(connection.delay), factors_of(connection, "delay")):
            yield f"connParams.{label}.delay", delay if isinstance(delay, str) else delay * factor
    for period in experiment.timeline:
        for label, synapse in during(experiment, period).synMechParams.items():
            if isinstance(synapse, AmpaNmda):
                yield f"synMechParams.{label}.nmda_pulse_ms", synapse.nmda_pulse_ms
    for label, source in experiment.stimSourceParams.items():
        if isinstance(source, Switched):
            yield f"stimSourceParams.{label}.del", source.start_ms or 0
            yield f"stimSourceParams.{label}.dur", source.dur or 0
            if source.pulses:
                yield f"stimSourceParams.{label}.pulses.width_ms", source.pulses.width_ms
