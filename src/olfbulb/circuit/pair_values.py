"""NetPyNE's expressions of distance and chance, worked out for pairs of cells."""

from typing import Any

import numpy as np

from olfbulb.arrays import Floats, Ints
from olfbulb.circuit.cells import Cells
from olfbulb.circuit.positions import box_um
from olfbulb.schema import Spec
from olfbulb.schema.connections import CONSTANTS, DRAWS
from olfbulb.schema.expressions import evaluate


class PairValues:
    def __init__(
        self,
        experiment: Spec,
        cells: Cells,
        pre: Ints,
        post: Ints,
        random: np.random.Generator,
    ) -> None:
        self._positions, self._pre, self._post = cells.positions_um, pre, post
        self._box, self._random = box_um(experiment), random

    def of(self, given: float | str) -> Floats:
        """The value of a number or an expression for each pair."""
        if isinstance(given, str):
            given = evaluate(given, CONSTANTS | self._places() | self._draws(), DRAWS)
        return np.full(len(self._pre), given, dtype=float)

    def _places(self) -> dict[str, Any]:
        pre, post = self._positions[self._pre], self._positions[self._post]
        apart = np.abs(pre - post)
        values = {
            "dist_3D": np.linalg.norm(apart, axis=1),
            "dist_2D": np.hypot(apart[:, 0], apart[:, 2]),
        }
        for column, (axis, size) in enumerate(zip("xyz", self._box, strict=True)):
            values[f"size{axis.upper()}"] = size
            for of, places in (("pre", pre), ("post", post), ("dist", apart)):
                values[f"{of}_{axis}"] = places[:, column]
                values[f"{of}_{axis}norm"] = places[:, column] / size
        return values

    def _draws(self) -> dict[str, Any]:
        """With NEURON's arguments: a normal or lognormal takes its mean and its variance."""
        random, count = self._random, len(self._pre)

        def normal(mean: Any, variance: Any) -> Any:
            return mean + np.sqrt(variance) * random.standard_normal(count)

        def lognormal(mean: Any, variance: Any) -> Any:
            spread = np.log1p(np.divide(variance, np.square(mean)))
            return np.exp(normal(np.log(mean) - spread / 2, spread))

        return {
            "uniform": lambda low, high: low + (high - low) * random.random(count),
            "discunif": lambda low, high: np.floor(low + (high - low + 1) * random.random(count)),
            "negexp": lambda mean: mean * random.standard_exponential(count),
            "normal": normal,
            "lognormal": lognormal,
        }
