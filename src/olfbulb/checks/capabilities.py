"""All that the tests can ask of a model."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from olfbulb.analysis.features import Voltage
from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Floats
from olfbulb.checks.claims import Claim, Run
from olfbulb.checks.quiet_sciunit import sciunit
from olfbulb.circuit import Layout
from olfbulb.fitting.protocols import Values, measure
from olfbulb.results import StoredRun
from olfbulb.schema.bulb import Bulb
from olfbulb.schema.studies import Study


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


class TakesStudies(sciunit.Capability):
    """A model on whose cells a slice study can be repeated. It needs `step` and `clamp`.

    Both begin after a second of rest at that temperature.
    """

    def step(
        self, cell: str, celsius: float, amp_na: float, step_ms: float, after_ms: float
    ) -> Response:
        """The answer to a step into the soma, until `after_ms` after its end."""
        raise NotImplementedError

    def clamp(self, cell: str, celsius: float, mv: float, duration_ms: float) -> float:
        """The current, in nA, that holds the soma at that voltage after so long."""
        raise NotImplementedError

    def repeat(self, cell: str, studies: Mapping[str, Study]) -> Values:
        """What the studies would have measured, by their names and by feature."""
        return measure(studies, _OneCell(self, cell))[0]


class _OneCell(NamedTuple):
    """A model's cell, as the studies' protocols ask for it."""

    model: TakesStudies
    cell: str

    @property
    def size(self) -> int:
        return 1

    def inject(
        self, celsius: float, na: Floats, step_ms: float, after_ms: float, quiet: bool = False
    ) -> list[Voltage]:
        time, voltages = self.model.step(self.cell, celsius, float(na[0]), step_ms, after_ms)
        return [Voltage(np.asarray(time, dtype=float), np.asarray(voltages["soma"], dtype=float))]

    def clamp(self, celsius: float, mv: float, duration_ms: float) -> Floats:
        return np.array([self.model.clamp(self.cell, celsius, mv, duration_ms)])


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
