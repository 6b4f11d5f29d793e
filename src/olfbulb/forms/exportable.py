"""What no export can carry."""

from olfbulb.errors import InputError
from olfbulb.odors.layer_account import check_surround
from olfbulb.schema import Spec
from olfbulb.schema.stimuli import Light, Shaped, VoltageClamp
from olfbulb.schema.synapses import OwnSynapse

_IN_A_PHASE = ("branch_from", "set", "block", "ablate", "renew")


def refuse_what_cannot_be_exported(experiment: Spec) -> None:
    # Other tools run a network as it starts, and nothing reaches into it meanwhile.
    check_surround(experiment)
    for phase, period in zip(experiment.phases or [], experiment.timeline, strict=False):
        if keys := [key for key in _IN_A_PHASE if getattr(phase, key)]:
            raise InputError(
                f"phases: '{keys[0]}' at {period.start_ms} ms cannot be exported. Stop "
                "before it with --duration, or leave the phases out with --set phases=null"
            )
    for key, what in experiment.unpublished_synapses():
        raise InputError(f"{key}: {what} cannot be exported")
    if experiment.recordLFP:
        raise InputError(
            "recordLFP: cannot be exported, as LEMS has no electrodes, and NetPyNE's do not run "
            "on NEURON 9. Leave it out with --set recordLFP=null"
        )
    if experiment.ablate:
        raise InputError(
            "ablate: cannot be exported. Set it to null, and choose the other cells with --cells"
        )
    for label, target in experiment.stimTargetParams.items():
        if isinstance(source := experiment.stimSourceParams[target.source], Light | Shaped):
            raise InputError(
                f"stimSourceParams.{target.source}: a {source.type} cannot be exported. Set it and "
                f"stimTargetParams.{label} to null, or use an IClamp"
            )
        if isinstance(source, VoltageClamp) and target.phases:
            raise InputError(
                f"stimTargetParams.{label}.phases: an SEClamp in phases cannot be exported, as "
                "NEURON's is on from the start. Set this to null"
            )
        if any(isinstance(experiment.synMechParams[name], OwnSynapse) for name in target.synMechs):
            raise InputError(
                f"stimTargetParams.{label}: a NetStim onto a point process of your own cannot be "
                "exported, as each of its spikes would get a synapse to itself"
            )
