"""What NetPyNE takes and olfbulb lacks. A test holds docs/netpyne-limits.md to these lists."""

from enum import StrEnum

_PLACING = ("distributeSynsUniformly", "connRandomSecFromList")

# By the place in which they stand.
NAMES = {
    "netParams": (
        *("scale", "shape", "rotateCellsRandomly", "correctBorder", "scaleConnWeightModels"),
        *("subConnParams", "rxdParams", "popTagsCopiedToCells"),
    ),
    "simConfig": (
        *("cvode_active", "use_local_dt", "allowSelfConns", "allowConnsWithWeight0", *_PLACING),
        *("oneSynPerNetcon", "createNEURONObj", "addSynMechs", "recordCellsSpikes"),
        *("recordDipole", "recordDipolesHNN", "saveIMembrane", "saveLFPCells", "saveLFPPops"),
    ),
    "popParams": ("gridSpacing", "diversity", "params", "spkTimes", "dynamicRates"),
    "cellModel": ("NetStim", "VecStim", "DynamicNetStim", "IntFire1", "IntFire2", "IntFire4"),
    "cellParams": ("globals", "vars", "diversityFraction", "cellModel", "params"),
    "secs": ("pointps", "synMechs", "spikeGenLoc", "weightNorm"),
    "mechs": ("extracellular", "fastpas"),
    "synMechParams": ("pointerParams", "selfNetCon"),
    "conds": ("gid",),
    "connParams": (
        "plast",
        "shape",
        "disynapticBias",
        "weightIndex",
        "preSec",
        "preLoc",
        *_PLACING,
    ),
    "type": ("VClamp", "AlphaSynapse", "VecStim", "XStim"),
    "stimSourceParams": ("shape", "plast"),
    "recordTraces": ("pointp", "index"),
    "expressions": ("dist_norm2D", "dist_norm3D", "dist_3D_border", "hypergeo", "mean", "variable"),
}


class Pattern(StrEnum):
    """What we lack of the keys that we have."""

    LABEL = "labels with other signs"
    CASE = "labels that differ only in letter case"
    ORDER = "counting through populations in another order"
    DENSITY = "an expression as a density"
    CELL_TAGS = "other tags than a position in cellsList"
    CELL_RULE = "cell rules that choose by position"
    ROOT = "a root section of another name"
    CHILD_END = "a section joined by its far end"
    VARYING = "an expression or a list as a value of a section or synapse"
    THRESHOLD = "a threshold of its own for a cell with reciprocal synapses"
    GLOBALS = "other globals in hParams"
    STEP = "times that the step or a millisecond does not divide"
    ELECTRODES = "electrodes outside a bulb"
    SYNAPSE_COUNT = "an expression as synsPerConn"
    SOME_SECTIONS = "a list of sections that only some of the cells have"
    SPREAD = "spreading synapses over grown sections"
    LONG_DELAY = "delays of over a second"
    JUNCTION = "a gap junction by a synMech"
    RINGING = "a voltage clamp under the second-order step"


def refusal(lacking: str) -> str:
    """Return the message for one of `NAMES` or a `Pattern`."""
    name = lacking if isinstance(lacking, Pattern) else f"'{lacking}'"
    return (
        f"NetPyNE that we lack: {name}. NetPyNE's own sim can run it, and "
        'olfbulb.net_params(..., form="portable") gives our models as pairs for that'
    )
