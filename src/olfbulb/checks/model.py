"""One of our models, or a user's edit of it, as a SciUnit model."""

import hashlib
import os
import shlex
from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, Self

import numpy as np

from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Floats
from olfbulb.checks import capabilities
from olfbulb.checks.capabilities import NotRun, Response
from olfbulb.checks.claims import Run
from olfbulb.checks.edits import applying, edits_in
from olfbulb.checks.quiet_sciunit import sciunit
from olfbulb.checks.store import Store
from olfbulb.circuit import Layout
from olfbulb.circuit.layout import lay_out
from olfbulb.circuit.shapes import shapes
from olfbulb.config import resolve
from olfbulb.config.resolve import Setting, as_data
from olfbulb.execution.one_cell import alone, shares
from olfbulb.measures.choosing import MITRAL
from olfbulb.odors import responses
from olfbulb.odors.mapping import with_table_odor
from olfbulb.readers import public_data
from olfbulb.readers.yaml_text import Document
from olfbulb.results import StoredRun
from olfbulb.schema import Spec
from olfbulb.schema.bulb import Bulb
from olfbulb.schema.cells import APICAL, TUFT


class Model(
    sciunit.Model,
    capabilities.TakesCurrent,
    capabilities.TakesSniffs,
    capabilities.GrowsCells,
    capabilities.RunsExperiments,
    capabilities.WiresNetworks,
    capabilities.RespondsToOdors,
    capabilities.Changes,
):
    """An olfbulb model, for the claims to judge.

    `source` is a built-in model or a file that extends one. Simulations are kept in `folder`.
    """

    def __init__(
        self, source: str | os.PathLike[str], folder: str | os.PathLike[str] | Store
    ) -> None:
        self.built_in, self._edits = edits_in(os.fspath(source))
        self._store = folder if isinstance(folder, Store) else Store(Path(folder))
        self._settings: list[Setting] = []
        super().__init__(name=Path(source).stem)

    def changed(self, settings: Mapping[str, Any]) -> Self:
        other = object.__new__(type(self))  # SciUnit's own copies lose what is private
        other.__dict__ = dict(self.__dict__)
        other._settings = [*self._settings, *_as_settings(settings)]
        return other

    def _experiment(self, name: str, own: Mapping[str, Any]) -> Spec:
        """That experiment with the user's edits, then a protocol's `own`, and then a control's."""
        own = dict(own)
        base = _as_settings({"extends": own.pop("extends")} if "extends" in own else {})
        edits = []
        for path, value in applying(self._edits, resolve(name, base)) if self._edits else []:
            for key in reversed(path[1:]):
                value = {key: value}
            edits.append(Setting(path[0], value, self.name))
        return resolve(name, [*base, *edits, *_as_settings(own), *self._settings])

    def _of_run(self, run: Run) -> Spec:
        """The experiment of one repeat. The run that it comes after is simulated for it."""
        _require_tables(run)
        own = run.settings | {"seed": run.seeds[0]}
        if run.after:
            (earlier,) = self.simulate([run.after])
            own["weights_from"] = str(earlier.folder)
        return with_table_odor(self._experiment(run.experiment, own))

    def simulate(self, runs: Sequence[Run]) -> list[StoredRun]:
        brought = [self._brought(run) if run.too_large else None for run in runs]
        wanted = [self._of_run(run) for run in runs if not run.too_large]
        simulated = iter(self._store.results(wanted))
        return [results or next(simulated) for results in brought]

    def _brought(self, run: Run) -> StoredRun:
        command = ["olfbulb", "run", run.experiment]
        for key, value in run.settings.items():
            command += ["--set", f"{key}={value}"]
        advice = (
            f"Run `{shlex.join(command)} --out DIR`, and give the result to validate with "
            "--runs DIR."
        )
        try:
            wanted = self._of_run(run)
        except NotRun as reason:
            raise NotRun(f"{reason} {advice}") from None
        if found := self._store.alike(wanted):
            return found
        raise NotRun(self._store.near_miss(wanted) + advice)

    def wire(self, run: Run) -> Layout:
        return lay_out(self._of_run(run))

    def respond(self, run: Run) -> Floats:
        experiment = self._of_run(run)
        periods = [experiment.last_odor._replace(odor=name) for name in experiment.odor_names]
        return np.array([responses(experiment, period) for period in periods])

    def grow(self, count: int) -> tuple[list[Tree], Bulb]:
        model = self._experiment(self.built_in, {})
        assert model.bulb
        return list(islice(shapes(model, MITRAL), count)), model.bulb

    def inject(self, cell: str, amps_na: Sequence[float], duration_ms: int) -> list[Response]:
        model = alone(self._experiment(self.built_in, {}), cell)
        (population,) = model.popParams
        names = {f"step{index}": (index, float(amp)) for index, amp in enumerate(amps_na)}
        stimuli = {
            "stimSourceParams": {
                name: {"type": "IClamp", "del": 0, "dur": duration_ms, "amp": amp}
                for name, (_, amp) in names.items()
            },
            "stimTargetParams": {
                name: {"source": name, "conds": {"pop": population, "cellList": [index]}}
                for name, (index, _) in names.items()
            },
        }
        return self._side_by_side(model, len(amps_na), duration_ms, stimuli)

    def sniff(self, totals_ns: Sequence[float], duration_ms: int) -> list[Response]:
        whole = self._experiment(self.built_in, {})
        model = alone(whole, MITRAL)
        sites = {
            "soma": {},
            "tuft": {"sec": TUFT, "loc": 0.9},
            "apical": {"sec": APICAL, "loc": 0.9},
        }
        for rule in whole.rules.values():
            if rule.dendrites:
                sites["lateral_tip"] = {"sec": rule.dendrites[1], "loc": 0.99}
        present = model.cell(MITRAL).secs
        stimuli = {
            "stimSourceParams": {
                "sniff": {
                    "type": "Sniffs",
                    "interval_ms": duration_ms,
                    "peak_ns": 1 / shares(model),
                }
            },
            "stimTargetParams": {
                name: target.model_dump() | {"conds": {"pop": MITRAL}}
                for name, target in model.stimTargetParams.items()
            },
            "odors": {"sniff": [float(total) for total in totals_ns]},
            "odor": "sniff",
            "recordTraces": {k: v for k, v in sites.items() if v.get("sec", "soma") in present},
        }
        return self._side_by_side(model, len(totals_ns), duration_ms, stimuli)

    def _side_by_side(
        self, model: Spec, copies: int, duration_ms: int, stimuli: dict[str, Any]
    ) -> list[Response]:
        """The responses of copies of the model's one cell, which are simulated in one run."""
        data = as_data(model) | stimuli
        data |= {"duration": duration_ms, "recordStep": model.dt, "recordCells": [*range(copies)]}
        for population in data["popParams"].values():
            population["positions_um"] = [0] * copies
        (results,) = self._store.results([resolve(Document(data, {(): self.name}))])
        table = results.voltages.astype(float)
        return [
            Response(table.index.to_numpy(), {k: v.to_numpy() for k, v in table[cell].items()})
            for cell in range(copies)
        ]


def _require_tables(run: Run) -> None:
    """Raise NotRun without the run's tables, as it might fall back on synthetic input."""
    for name in run.data:
        path, checksum = public_data.find(name), public_data.published()[name]["sha256"]
        if path is None or hashlib.sha256(path.read_bytes()).hexdigest() != checksum:
            raise NotRun(f"It needs the published {name}: `olfbulb data fetch`.")


def _as_settings(values: Mapping[str, Any]) -> list[Setting]:
    return [Setting(key, value, f"--set {key}") for key, value in values.items()]
