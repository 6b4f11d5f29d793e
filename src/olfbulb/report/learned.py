"""How a learned network was made, in words."""

from olfbulb.circuit.learned import Stage
from olfbulb.config.trainings import Training
from olfbulb.schema.odors import NO_ODOR


def how_learned(training: Training, history: list[Stage]) -> str:
    phases = [phase for stage in history for phase in stage["phases"] if phase["odor"] != NO_ODOR]
    odors = {phase["odor"] for phase in phases}
    seconds = sum(phase["duration_ms"] for phase in phases) / 1000
    what = f"{len(odors)} odors in turn" if len(odors) > 1 else f"the odor '{phases[0]['odor']}'"
    told = [f"{seconds:g} s of {what}, wired with seed {history[0]['seed']}"]
    if training.has_settled(history):
        told.append("settled")
    elif not training.is_done(history):
        told.append(f"unfinished, at {len(history)} of up to {training.most_legs} legs")
    elif training.settled_under:
        told.append("not settled")
    if training.data:
        told.append("needs 'olfbulb data fetch'")
    return "; ".join(told)
