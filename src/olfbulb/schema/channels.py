"""Channels: Hodgkin-Huxley gates written as expressions."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, model_validator

from olfbulb.errors import unknown
from olfbulb.schema.expressions import evaluate, names_in
from olfbulb.schema.fields import Block, Expression, Mistake, Name, Number, Voltage, Whole

VOLTAGE_RANGE_MV = (-150.0, 100.0)  # where every gate must be defined
Curve = NDArray[np.float64]


class Gate(Block):
    power: Annotated[Whole, Field(ge=1, le=8)] = 1
    where: dict[Name, Expression] = Field(default_factory=dict)
    inf: Expression
    tau: Expression


class Channel(Block):
    description: str | None = None
    ion: Name | None = None
    reversal_mv: Voltage | None = None
    parameters: dict[Name, Number] = Field(default_factory=dict)
    where: dict[Name, Expression] = Field(default_factory=dict)
    gates: Annotated[dict[Name, Gate], Field(min_length=1, max_length=8)]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.ion is None) == (self.reversal_mv is None):
            raise Mistake("needs either 'ion' or 'reversal_mv'")
        known = ["v", "celsius"]
        for name in self.parameters:
            _define(name, [*known, "gbar"], "parameters", name)
            known.append(name)
        known = _define_all(self.where, known)
        for label, gate in self.gates.items():
            inside = _define_all(gate.where, known, "gates", label)
            _reads(gate.inf, inside, "gates", label, "inf")
            _reads(gate.tau, inside, "gates", label, "tau")
        return self

    def rates(
        self, v: ArrayLike, celsius: float, parameters: Mapping[str, float]
    ) -> dict[str, tuple[Curve, Curve]]:
        """Each gate's steady state and time constant at the voltages `v`."""
        v = np.asarray(v, dtype=float)
        shared = _with(self.where, {"v": v, "celsius": celsius, **self.parameters, **parameters})
        curves = {}
        for label, gate in self.gates.items():
            values = _with(gate.where, shared)
            flat = np.zeros_like(v)
            curves[label] = (flat + evaluate(gate.inf, values), flat + evaluate(gate.tau, values))
        return curves

    def open_at(self, v: float, celsius: float, parameters: Mapping[str, float]) -> float:
        """The share of the channel that is open when the voltage is held at `v`."""
        curves = self.rates(v, celsius, parameters)
        return float(np.prod([curves[x][0] ** gate.power for x, gate in self.gates.items()]))


def _with(definitions: Mapping[str, str], values: Mapping[str, Any]) -> dict[str, Any]:
    extended = dict(values)
    for name, text in definitions.items():
        extended[name] = evaluate(text, extended)
    return extended


def _reads(text: str, known: list[str], *path: str) -> None:
    for name in sorted(names_in(text) - set(known)):
        raise Mistake(unknown("variable", name, known), *path)


def _define(name: str, known: list[str], *path: str) -> None:
    if name in known:
        raise Mistake(f"'{name}' already has a meaning here", *path)


def _define_all(definitions: Mapping[str, str], known: list[str], *path: str) -> list[str]:
    known = list(known)
    for name, text in definitions.items():
        _define(name, known, *path, "where", name)
        _reads(text, known, *path, "where", name)
        known.append(name)
    return known
