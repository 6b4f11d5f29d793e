"""Whatever olfbulb can run, or has run, as a SciUnit model."""

import hashlib
import json
import os
import shlex
from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, Self

import numpy as np

from olfbulb.anatomy.tree import Tree
from olfbulb.api.arguments import as_settings
from olfbulb.api.experiment import source_of
from olfbulb.arrays import Floats
from olfbulb.checks import capabilities
from olfbulb.checks.capabilities import NotRun, Response
from olfbulb.checks.claims import Run
from olfbulb.checks.edits import OF_A_RUN, PROTOCOL, RECORDINGS, applying, edits_in, model_of
from olfbulb.checks.quiet_sciunit import sciunit
from olfbulb.checks.readings import Subject
from olfbulb.checks.store import Store, content_key, finished_runs
from olfbulb.checks.subjects import core_minutes, cost_in_words, shipped
from olfbulb.circuit import Layout
from olfbulb.circuit.layout import lay_out
from olfbulb.circuit.shapes import shapes
from olfbulb.config import resolve
from olfbulb.config.differences import differences
from olfbulb.config.resolve import Setting, as_data
from olfbulb.config.trainings import trainings
from olfbulb.errors import InputError, same_name
from olfbulb.execution.one_cell import alone, shares
from olfbulb.execution.plan import with_digests
from olfbulb.fitting.copies import single
from olfbulb.fitting.measuring import repeat_studies
from olfbulb.fitting.protocols import Values
from olfbulb.measures.choosing import MITRAL
from olfbulb.odors import responses
from olfbulb.odors.mapping import with_table_odor
from olfbulb.readers import catalog, public_data
from olfbulb.readers.yaml_text import Document
from olfbulb.results import StoredRun
from olfbulb.schema import Spec
from olfbulb.schema.bulb import Bulb
from olfbulb.schema.cells import APICAL, TUFT
from olfbulb.schema.experiment_keys import INCIDENTAL
from olfbulb.schema.studies import Study


class Model(
    sciunit.Model,
    capabilities.TakesCurrent,
    capabilities.TakesStudies,
    capabilities.TakesSniffs,
    capabilities.GrowsCells,
    capabilities.RunsExperiments,
    capabilities.WiresNetworks,
    capabilities.RespondsToOdors,
    capabilities.Changes,
):
    """An olfbulb model, for the claims to judge.

    Args:
        source: Anything that `olfbulb.run` takes. What it changes in the built-in model that it
            comes from is laid over each claim's experiment. Or finished results, one or a list, or
            their folders: then nothing is simulated, and claims that need other runs are not run.
        folder: Where simulations are kept, to be used again.
        settings: Other values, by the dotted keys that `--set` takes.
    """

    def __init__(
        self,
        source: Any,
        folder: str | os.PathLike[str] | Store = "runs/claims",
        settings: Mapping[str, Any] | list[Setting] | None = None,
    ) -> None:
        self._store = folder if isinstance(folder, Store) else Store(Path(folder).expanduser())
        if runs := finished_runs(_finished(source)):
            self._store.keep_to(runs)
        specs = [each.spec for each in runs] or [resolve(source_of(source))]
        models, edits = zip(*(edits_in(s, OF_A_RUN if runs else ()) for s in specs), strict=True)
        if len(set(models)) > 1:
            raise InputError("those runs are of several models: judge each model's on their own")
        self._spec, self.built_in = specs[0], models[0]
        self._edits = [edit for edit in edits[0] if all(edit in others for others in edits)]
        self._repeated: dict[str, Values] = {}  # shared with the changed models
        given = as_settings(settings)
        self._last = [each for each in given if same_name(each.key.split(".")[0], PROTOCOL)]
        self._first = [each for each in given if each not in self._last]
        is_edited = (self._edits or given) and not self._spec.based_on
        super().__init__(name=self._spec.name + (", edited" if is_edited else ""))

    def changed(self, settings: Mapping[str, Any]) -> Self:
        other = object.__new__(type(self))  # SciUnit's own copies lose what is private
        other.__dict__ = dict(self.__dict__)
        other._last = [*self._last, *as_settings(settings)]
        return other

    def _experiment(self, name: str, own: Mapping[str, Any], last: list[Setting]) -> Spec:
        """That experiment with the user's edits, then a protocol's `own`, and then a control's."""
        if model_of(name) != self.built_in:
            raise NotRun(f"It is about {model_of(name)}, and {self.name} does not extend that.")
        given = as_settings(own)
        base, edits = [each for each in given if each.key == "extends"], []
        for path, value in applying(self._edits, resolve(name, base)) if self._edits else []:
            for key in reversed(path[1:]):
                value = {key: value}
            edits.append(Setting(path[0], value, self.name))
        return resolve(name, [*edits, *self._first, *given, *last])

    def _whole(self) -> Spec:
        """Return the model itself, from which single cells are taken."""
        return self._model(self._last)

    def _model(self, last: list[Setting]) -> Spec:
        if self.built_in:
            return self._experiment(self.built_in, {}, last)
        return resolve(Document(as_data(self._spec), {(): self.name}), self._first + last)

    def _of_run(self, run: Run) -> Spec:
        """The experiment of one repeat. The run that it comes after is simulated for it."""
        own = run.settings | {"seed": run.seeds[0]}
        if run.weights:
            own["weights_from"] = self._own_weights(run.weights)
        _require_tables(run)
        if run.after:
            (earlier,) = self.simulate([run.after])
            own["weights_from"] = str(earlier.folder)
        return with_table_odor(self._experiment(run.experiment, own, self._last))

    def _own_weights(self, name: str) -> str:
        """Return the file of a learned network. Raises NotRun unless this model has learned it."""
        if lacks := shipped(name).lacks:
            raise NotRun(lacks)
        training = trainings()[name]
        protocol, values = training.protocol or training.experiment, training.settings(0)
        trained = resolve(protocol, as_settings(values)).as_declared()
        ours = self._experiment(protocol, values, self._last).as_declared()
        for each in differences(trained, ours, INCIDENTAL):
            told = each.told("{key} at {old}, where this model has {new}")
            raise NotRun(f"It starts from {name}, which was learned with {told}.")
        return str(training.path)

    def simulate(self, runs: Sequence[Run]) -> list[StoredRun]:
        for name in dict.fromkeys(run.weights for run in runs if run.weights):
            self._own_weights(name)  # before the runs that the others come after are simulated
        store, wanted = self._store, [with_digests(self._of_run(run)) for run in runs]
        return store.results(
            [
                own if store.may_simulate(run) or store.has(own) else self._stand_in(run, own)
                for run, own in zip(runs, wanted, strict=True)
            ]
        )

    def _stand_in(self, run: Run, wanted: Spec) -> Spec:
        """Return the experiment of a brought run that will do for `wanted`, or raise NotRun.

        It may have another form, and another seed where the claim has only one. Its recordings
        matter where the claim's are not simply the model's.
        """
        usual = self._model([])  # a control may set what only its own experiment has
        needed = {key for key in RECORDINGS if getattr(wanted, key) != getattr(usual, key)}
        if run.needs_its_seed:
            needed.add("seed")
        found, near_miss = self._store.alike(wanted, needed)
        if found:
            return found
        changes = {each.key: each.value for each in self._last}
        command = ["olfbulb", "run", run.experiment, "--seed", str(wanted.seed)]
        if wanted.weights_from:
            command += ["--weights-from", run.weights or wanted.weights_from]
        for key, value in (run.settings | changes).items():
            command += ["--set", f"{key}={json.dumps(value)}"]
        told = f"It needs the run `{shlex.join(command)}`"
        if self._edits or self._first:
            told += ", with this model's edits"
        if self._store.simulates:
            cost = cost_in_words(core_minutes([Subject(run.experiment, {}, run, True)]))
            told += f", which takes {cost} and has to be brought with --runs"
        raise NotRun(f"{told}. {near_miss}".strip())

    def wire(self, run: Run) -> Layout:
        return lay_out(self._of_run(run))

    def respond(self, run: Run) -> Floats:
        experiment = self._of_run(run)
        periods = [experiment.last_odor._replace(odor=name) for name in experiment.odor_names]
        return np.array([responses(experiment, period) for period in periods])

    def grow(self, count: int) -> tuple[list[Tree], Bulb]:
        if not (model := self._whole()).bulb:
            raise NotRun(f"It needs grown cells, and {self.name} has no bulb to grow them in.")
        return list(islice(shapes(model, MITRAL), count)), model.bulb

    def inject(self, cell: str, amps_na: Sequence[float], duration_ms: int) -> list[Response]:
        model = self._alone(cell, "steps of current")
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

    def repeat(self, cell: str, studies: Mapping[str, Study]) -> Values:
        own = single(self._alone(cell, "slice studies"), cell)
        key = json.dumps([content_key(own), {k: v.model_dump() for k, v in studies.items()}])
        if key not in self._repeated:
            (self._repeated[key],) = repeat_studies(own, studies)
        return self._repeated[key]

    def sniff(self, totals_ns: Sequence[float], duration_ms: int) -> list[Response]:
        if not (model := self._alone(MITRAL, "single sniffs")).stimTargetParams:
            raise NotRun(f"It needs sniffs, and none reach the {MITRAL} cells of {self.name}.")
        sites = {
            "soma": {},
            "tuft": {"sec": TUFT, "loc": 0.9},
            "apical": {"sec": APICAL, "loc": 0.9},
        }
        for rule in self._whole().rules.values():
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

    def _alone(self, cell: str, stimuli: str) -> Spec:
        if not self._store.simulates:
            raise NotRun(
                f"It needs a {cell} cell's answers to {stimuli}, which no finished run holds. "
                "To simulate them, judge the run's experiment."
            )
        if not same_name(cell, (model := self._whole()).popParams):
            raise NotRun(f"It needs a {cell} cell, and {self.name} has no such population.")
        return alone(model, cell)

    def _side_by_side(
        self, model: Spec, copies: int, duration_ms: int, stimuli: dict[str, Any]
    ) -> list[Response]:
        """The responses of copies of the model's one cell, which are simulated in one run."""
        data = as_data(model) | stimuli
        data |= {"duration": duration_ms, "recordStep": model.dt, "recordCells": [*range(copies)]}
        for population in data["popParams"].values():
            population["positions_um"] = [0] * copies
        experiment = with_digests(resolve(Document(data, {(): self.name})))
        (results,) = self._store.results([experiment])
        table = results.voltages.astype(float)
        return [
            Response(table.index.to_numpy(), {k: v.to_numpy() for k, v in table[cell].items()})
            for cell in range(copies)
        ]


def _require_tables(run: Run) -> None:
    """Raise NotRun without the run's tables, as it might fall back on synthetic input."""
    for name in run.data:
        for file, checksum in public_data.checksums(name).items():
            path = public_data.find(file)
            if path is None or hashlib.sha256(path.read_bytes()).hexdigest() != checksum:
                raise NotRun(f"It needs the published {name}: `olfbulb data fetch`.")


def _finished(source: Any) -> list[Any]:
    """Return the runs or the folders that `source` is; none if it is an experiment."""

    def is_run(each: Any) -> bool:
        is_folder = isinstance(each, str | os.PathLike) and os.path.isdir(each)
        is_built_in = same_name(str(each), catalog.experiments() | catalog.models())
        return isinstance(each, StoredRun) or (is_folder and not is_built_in)

    given = list(source) if isinstance(source, list | tuple) else [source]
    return given if any(map(is_run, given)) else []
