"""Channels: Hodgkin-Huxley gates written as expressions."""

from collections.abc import Mapping
from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, model_validator

from olfbulb.schema.cells import CALCIUM_INSIDE, Ion
from olfbulb.schema.expressions import evaluate, names_in, with_definitions
from olfbulb.schema.fields import (
    Block,
    Expression,
    Mistake,
    Name,
    Number,
    Voltage,
    Whole,
    check_new,
    check_reads,
    check_where,
)

VOLTAGE_RANGE_MV = (-150.0, 100.0)  # where every gate must be defined
CALCIUM_RANGE_MM = (1e-6, 10.0)  # likewise
_AT_ONCE_MS = "1e-9"  # far below any step, so that a gate ends each at its steady state
Curve = NDArray[np.float64]


class Gate(Block):
    power: Annotated[Whole, Field(ge=1, le=8)] = 1
    where: dict[Name, Expression] = Field(default_factory=dict)
    inf: Expression
    tau: Expression

    @property
    def is_instant(self) -> bool:
        return not names_in(self.tau) and evaluate(self.tau, {}) == 0

    @property
    def stepped_tau(self) -> str:
        """The time constant to integrate with, which is never 0."""
        return _AT_ONCE_MS if self.is_instant else self.tau


class Channel(Block):
    description: str | None = None
    ion: Name | None = None
    reversal_mv: Voltage | None = None  # in place of the section's for the ion
    parameters: dict[Name, Number] = Field(default_factory=dict)
    where: dict[Name, Expression] = Field(default_factory=dict)
    gates: Annotated[dict[Name, Gate], Field(min_length=1, max_length=8)]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.ion is None and self.reversal_mv is None:
            raise Mistake("needs 'ion', 'reversal_mv' or both")
        known = ["v", "celsius", *[CALCIUM_INSIDE] * self.reads_calcium]
        for name in self.parameters:
            check_new(name, [*known, "gbar"], "parameters", name)
            known.append(name)
        known = check_where(self.where, known)
        for label, gate in self.gates.items():
            inside = check_where(gate.where, known, "gates", label)
            check_reads(gate.inf, inside, "gates", label, "inf")
            check_reads(gate.tau, inside, "gates", label, "tau")
        return self

    @property
    def reads_calcium(self) -> bool:
        """Whether an expression reads `cai`, and the channel has nothing of that name itself."""
        texts, own = [*self.where.values()], {*self.parameters, *self.where}
        for gate in self.gates.values():
            texts += [*gate.where.values(), gate.inf, gate.tau]
            own.update(gate.where)
        mentions = (text for text in texts if CALCIUM_INSIDE in text)  # as parsing is slow
        return CALCIUM_INSIDE not in own and any(CALCIUM_INSIDE in names_in(t) for t in mentions)

    @property
    def factors(self) -> list[str]:
        """The gates whose product opens it, each as often as its power."""
        return [label for label, gate in self.gates.items() for _ in range(gate.power)]

    def reversal_in(self, ions: Mapping[str, Ion]) -> float | None:
        """Return its reversal potential in a section with these `ions`."""
        if self.ion and self.reversal_mv is None:
            return ions.get(self.ion, Ion()).e
        return self.reversal_mv

    def rates(
        self, v: ArrayLike, celsius: float, parameters: Mapping[str, float], cai: ArrayLike = np.nan
    ) -> dict[str, tuple[Curve, Curve]]:
        """Each gate's steady state and time constant at the voltages `v` and the calcium `cai`."""
        given = {"v": np.asarray(v, dtype=float), "celsius": celsius, CALCIUM_INSIDE: cai}
        shared = with_definitions(self.where, {**given, **self.parameters, **parameters})
        curves = {}
        for label, gate in self.gates.items():
            values = with_definitions(gate.where, shared)
            flat = np.zeros(np.broadcast(v, cai).shape)
            inf, tau = (flat + evaluate(text, values) for text in (gate.inf, gate.stepped_tau))
            curves[label] = inf, tau
        return curves

    def open_at(
        self, v: float, celsius: float, parameters: Mapping[str, float], cai: float = np.nan
    ) -> float:
        """The share of the channel that is open when the voltage and the calcium are held."""
        curves = self.rates(v, celsius, parameters, cai)
        return float(np.prod([curves[x][0] ** gate.power for x, gate in self.gates.items()]))
