"""Simulations by content: each is run once, whichever claims share it, and can be taken up."""

import hashlib
import json
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from olfbulb.checks.claims import Run
from olfbulb.config.differences import differences
from olfbulb.errors import SimulationError
from olfbulb.execution.batch import RUNS, Point, choose_jobs, run_points
from olfbulb.results import StoredRun, open_run
from olfbulb.results.folder import is_finished
from olfbulb.schema import Spec
from olfbulb.schema.experiment_keys import INCIDENTAL
from olfbulb.schema.steps import with_step
from olfbulb.versions import __version__

# What decides a run's results, beside its model.
_HOW_IT_RUNS = {"seed", "form", "dt", "hParams", "weights_every_ms"}
_WHAT_IT_RECORDS = {"record_events", "recordCells", "recordTraces", "recordStep"}


def content_key(experiment: Spec) -> str:
    """A digest of all that decides a run's results. That of its weights stands for their folder."""
    model = experiment.model_copy(update={"weights_from": None}).model_hash()
    rest = with_step(experiment).model_dump(
        mode="json", include=_HOW_IT_RUNS | _WHAT_IT_RECORDS, exclude_defaults=True
    )
    return hashlib.sha256(json.dumps([model, rest], sort_keys=True).encode()).hexdigest()[:16]


def finished_runs(given: Iterable[Any]) -> list[StoredRun]:
    """Return those runs, or the runs in those folders. A sweep's folder has many."""
    runs: list[StoredRun] = []
    for each in given:
        if isinstance(each, StoredRun):
            each.check_same_run()
        path = Path(str(getattr(each, "folder", each)))
        runs += map(open_run, sorted(filter(is_finished, path.glob(f"{RUNS}/*"))) or [path])
    return runs


class Store:
    """The runs that were brought, and those that are kept in a folder or simulated into it."""

    simulates, simulates_large = True, False
    is_exact = False  # whether a brought run must have the very seed and form that are asked for

    def __init__(
        self,
        folder: Path,
        brought: Sequence[StoredRun] = (),
        jobs: int | None = None,
        tell: Callable[[str], None] = lambda news: None,
    ) -> None:
        self._folder, self._jobs, self._tell = folder, jobs, tell
        self._brought = {content_key(each.spec): each for each in brought}
        self.unused, self._uses_folder = list(brought), True

    def keep_to(self, runs: Sequence[StoredRun]) -> None:
        """Take in these runs, and from now on give none but brought ones."""
        self._brought |= {content_key(each.spec): each for each in runs}
        self.unused += runs
        self.simulates = self._uses_folder = False

    def may_simulate(self, run: Run) -> bool:
        return self.simulates and (self.simulates_large or not run.too_large)

    def has(self, experiment: Spec) -> bool:
        is_kept = self._uses_folder and is_finished(self._home(experiment))
        return is_kept or content_key(experiment) in self._brought

    def alike(self, wanted: Spec, needed: set[str]) -> tuple[Spec | None, str]:
        """Return a brought run's experiment that differs only in incidental keys, not `needed`.

        Without one, return None and a sentence on how the closest of that name differs.
        """
        ignored = {*INCIDENTAL, "weights_from"} - {*needed, "weights_every_ms"}
        misses = []
        for results in () if self.is_exact else self._brought.values():
            theirs = results.spec.as_declared()
            withheld = {"record_events"} if theirs.record_events is False else set()
            found = [
                each
                for each in differences(theirs, wanted.as_declared(), ignored - withheld)
                if each.path[0] != "recordTraces" or each.new is not None  # more sites will do
            ]
            if not found:
                return results.spec, ""
            if wanted.name in (theirs.name, theirs.based_on):
                told = found[0].told("its {key} is {old}, and the claim needs {new}")
                misses.append((len(found), f"The run {results.folder.name} does not fit: {told}."))
        return None, min(misses, default=(0, ""))[1]

    def results(self, experiments: Sequence[Spec]) -> list[StoredRun]:
        """Each experiment's run: a brought one with its content, a kept one, or a new one."""
        points = [Point({}, each, self._home(each)) for each in experiments]
        waiting = list({p.folder: p for p in points if not is_finished(p.folder)}.values())
        jobs = choose_jobs(waiting, self._jobs)
        for number, (point, failure) in enumerate(run_points(waiting, jobs, reports=False), 1):
            if failure:
                raise SimulationError(f"{point.experiment.name}: {failure}")
            self._tell(f"  simulated {number} of {len(waiting)}: {point.experiment.name}")
        return [open_run(point.folder) for point in points]

    def _home(self, experiment: Spec) -> Path:
        content = content_key(experiment)
        if found := self._brought.get(content):
            self.unused = [results for results in self.unused if results.folder != found.folder]
            return found.folder
        return self._folder / hashlib.sha256(f"{__version__} {content}".encode()).hexdigest()[:16]
