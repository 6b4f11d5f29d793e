"""All that the tests can ask of a model."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Floats
from olfbulb.checks.claims import Claim, Run
from olfbulb.checks.quiet_sciunit import sciunit
from olfbulb.circuit import Layout
from olfbulb.results import StoredRun
from olfbulb.schema.bulb import Bulb


class Response(NamedTuple):
    """Voltages from the onset of an input, at even steps. Only the site "soma" is required."""

    time_ms: Floats
    voltages_mv: Mapping[str, Floats]


class NotRun(Exception):
    """Raised by a model that cannot give what a test asks. The score then gives its message."""


class TakesCurrent(sciunit.Capability):
    """A model whose cells can be given steps of current."""

    def inject(self, cell: str, amps_na: Sequence[float], duration_ms: int) -> list[Response]:
        """The answer of a resting "mitral" or "granule" cell to each step into its soma."""
        raise NotImplementedError


class TakesSniffs(sciunit.Capability):
    """A model whose mitral cell can be given a sniff, as a total conductance in its tuft."""

    def sniff(self, totals_ns: Sequence[float], duration_ms: int) -> list[Response]:
        """A resting mitral cell's answers, also at "tuft", "apical" and "lateral_tip"."""
        raise NotImplementedError


class GrowsCells(sciunit.Capability):
    def grow(self, count: int) -> tuple[list[Tree], Bulb]:
        """Mitral cells, and the layers that they grew in."""
        raise NotImplementedError


class RunsExperiments(sciunit.Capability):
    def simulate(self, runs: Sequence[Run]) -> list[StoredRun]:
        """The results of each single repeat. Raises NotRun if it lacks the means for one."""
        raise NotImplementedError


class WiresNetworks(sciunit.Capability):
    def wire(self, run: Run) -> Layout:
        raise NotImplementedError


class RespondsToOdors(sciunit.Capability):
    def respond(self, run: Run) -> Floats:
        """By odor and glomerulus, the drive that each odor of that experiment would give."""
        raise NotImplementedError


class Changes(sciunit.Capability):
    def changed(self, settings: Mapping[str, Any]) -> Any:
        """The same model with other values, by dotted key."""
        raise NotImplementedError


class Remembers(sciunit.Capability):
    def recall(self, claim: Claim) -> Any:
        """The claim's `Prediction` as it was measured before. It stands for every capability."""
        raise NotImplementedError
