"""What a cell is held against, and how far it is from that."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from olfbulb.analysis.features import Voltage
from olfbulb.fitting.protocols import Values
from olfbulb.fitting.ranking import z_by_test
from olfbulb.fitting.recordings import Target
from olfbulb.readers.current_clamp import Sweep
from olfbulb.schema.studies import Study

_LINEAR_BEYOND_Z = 3  # so that one hopeless feature does not decide a fit


class Found(NamedTuple):
    """What one cell gave."""

    values: Values  # by study or sweep, and feature
    traces: dict[str, Voltage]  # by sweep


@dataclass(frozen=True)
class Evidence:
    studies: dict[str, Study]
    sweeps: dict[str, Sweep] = field(default_factory=dict)
    celsius: float = 35  # of the sweeps
    spike_mv: float = -20

    @property
    def names(self) -> list[str]:
        return [*self.studies, *self.sweeps]

    @cached_property
    def targets(self) -> dict[str, Target]:
        return {name: Target(sweep, self.spike_mv) for name, sweep in self.sweeps.items()}

    def only(self, names: Collection[str]) -> "Evidence":
        return replace(
            self,
            studies={name: each for name, each in self.studies.items() if name in names},
            sweeps={name: each for name, each in self.sweeps.items() if name in names},
        )

    def distance(self, values: Values) -> float:
        """Return what a fit makes small. Where no z is over 3, it is the root of the summed z²."""
        z = [*z_by_test(self.studies, values).values()]
        for name, target in self.targets.items():
            z += target.z(values[name]).values()
        return math.sqrt(_summed(map(abs, z)))


def _summed(sizes: Iterable[float]) -> float:
    limit = _LINEAR_BEYOND_Z
    return sum(z**2 if z <= limit else limit * (2 * z - limit) for z in sizes)
