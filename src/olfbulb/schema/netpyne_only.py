"""What NetPyNE takes, and olfbulb's own forms do not."""

USE_PORTABLE = (
    'olfbulb.net_params(..., form="portable") gives a pair for stock NetPyNE, in which you '
    "can use it"
)

KEYS = frozenset(
    {
        # populations and cells
        *("density", "gridSpacing", "cellsList", "spkTimes", "diversity", "params", "conds"),
        *("secLists", "globals", "pointps", "spikeGenLoc", "threshold", "vinit", "weightNorm"),
        # connections and inputs
        *("plast", "shape", "disynapticBias", "weightIndex", "synMechDelayFactor"),
        *("synMechLocFactor", "distributeSynsUniformly", "connRandomSecFromList", "synsPerConn"),
        *("preSec", "preLoc", "pointerParams", "selfNetCon", "synMechWeightFactor", "seed"),
        *("xnorm", "ynorm", "znorm", "cellModel"),
        # recording
        *("pointp", "stim", "index"),
    }
)
SOURCES = ("VClamp", "SEClamp", "AlphaSynapse", "VecStim")
CELL_MODELS = ("NetStim", "VecStim", "DynamicNetStim", "IntFire1", "IntFire2", "IntFire4")


def refusal(name: str) -> str:
    return f"NetPyNE has '{name}', but olfbulb cannot run it here. {USE_PORTABLE}"
