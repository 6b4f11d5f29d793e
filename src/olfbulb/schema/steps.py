"""Which time step a run takes: the published one, or a longer one of second order.

A model offers the second with `second_order_dt`. A run takes it unless something stands in the way,
or the user has given `dt` or `hParams.secondorder`.
"""

import math
import warnings
from collections.abc import Iterator

from olfbulb.schema.drugs import during
from olfbulb.schema.experiment import PUBLISHED_DT, Experiment
from olfbulb.schema.network import HALVES
from olfbulb.schema.stimuli import Switched
from olfbulb.schema.synapses import AmpaNmda, ExpSyn


def with_step(experiment: Experiment) -> Experiment:
    """A copy that states the step and the order that a run of it takes."""
    if not experiment.step_is_open:
        return experiment.stepped(experiment.dt, experiment.hParams.secondorder or 0, None)
    if obstacle(experiment):
        return with_published_step(experiment)
    assert experiment.second_order_dt
    return experiment.stepped(experiment.second_order_dt, 2, experiment.second_order_dt)


def with_published_step(experiment: Experiment) -> Experiment:
    return experiment.stepped(PUBLISHED_DT, 0, None)


def has_published_step(experiment: Experiment) -> bool:
    """Whether that is settled, as it is in every run that was stored before there was a choice."""
    first_order = not experiment.step_is_open and not experiment.hParams.secondorder
    return first_order and experiment.dt == PUBLISHED_DT


def for_export(experiment: Experiment) -> Experiment:
    """With a first-order step, as exports have real spines."""
    if experiment.step_is_open:
        return with_published_step(experiment)
    if experiment.hParams.secondorder:
        warnings.warn(
            f"an export has no second-order step, and takes first order at {PUBLISHED_DT} ms",
            stacklevel=2,
        )
        return with_published_step(experiment)
    return experiment


def obstacle(experiment: Experiment) -> str | None:
    """Why a run does not take the second-order step that its model offers, if it does not."""
    if not experiment.step_is_open:
        return None
    dt = experiment.second_order_dt
    assert dt
    if not experiment.connParams:
        return "it has no synapses"
    if experiment.form != "fast":
        return f"it is in the {experiment.form} form"
    reasons = (_known_to_fail(experiment), _unchecked(experiment), _too_brief(experiment, dt))
    return next(filter(None, reasons), None)


def warn_of_second_order(experiment: Experiment) -> None:
    """For a run whose user has asked for it."""
    if not experiment.hParams.secondorder:
        return
    if reason := _known_to_fail(experiment):
        doubt = f"is known to give wrong results here, as {reason}"
    elif reason := _unchecked(experiment):
        doubt = f"has not been checked here, as {reason}"
    else:
        return
    warnings.warn(f"the second-order step {doubt}. Compare with --published-step.", stacklevel=2)


def _known_to_fail(experiment: Experiment) -> str | None:
    folded = [experiment.can_fold(rule) for rule in experiment.rules.values()]
    if folded and (experiment.form != "fast" or not all(folded)):
        return "its spines are real, and not folded"
    return None


def _unchecked(experiment: Experiment) -> str | None:
    if experiment.mod_files:
        return "it has mod files of your own"
    if any(cell.morphology and cell.morphology.files for cell in experiment.cellParams.values()):
        return "it has traced cells"
    if any(
        map(
            experiment.uses_stock_hh,
            {name for _, each, _ in experiment.membranes() for name in each.mechs},
        )
    ):
        return "it has cells with NEURON's hh"
    if any(isinstance(each, ExpSyn) for each in experiment.synMechParams.values()):
        return "it has an ExpSyn, whose conductance jumps"
    return None


def _too_brief(experiment: Experiment, dt: float) -> str | None:
    for key, time_ms in _times(experiment):
        if isinstance(time_ms, str):
            return f"{key} is an expression, whose values need not be multiples of {dt:g} ms"
        if not math.isclose(time_ms / dt, round(time_ms / dt)):
            return f"{key} is no multiple of {dt:g} ms"
        if key.endswith(".delay") and time_ms < 2 * dt:
            return f"{key} is under {2 * dt:g} ms"
    return None


def _times(experiment: Experiment) -> Iterator[tuple[str, float | str]]:
    """Those that a step has to divide, with their keys."""
    yield "1 ms", 1
    yield "recordStep", experiment.recordStep or 0
    for label, rule in experiment.rules.items():
        for half in HALVES:
            yield f"connParams.{label}.{half}.delay", rule.half(half).delay
    for label, connection in experiment.connections.items():
        delays = connection.delay if isinstance(connection.delay, list) else [connection.delay]
        yield from ((f"connParams.{label}.delay", delay) for delay in delays)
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
