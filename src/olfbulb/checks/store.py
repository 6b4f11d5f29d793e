"""Simulations by content: each is run once, whichever claims share it, and can be taken up."""

import hashlib
import json
from collections.abc import Callable, Sequence
from pathlib import Path

from olfbulb.checks.capabilities import NotRun
from olfbulb.config.differences import differences
from olfbulb.errors import SimulationError
from olfbulb.execution.batch import RUNS, Point, choose_jobs, run_points
from olfbulb.execution.plan import with_digests
from olfbulb.results import StoredRun, open_run
from olfbulb.results.folder import is_finished
from olfbulb.schema import Spec
from olfbulb.schema.experiment import INCIDENTAL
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


def run_folders(paths: Sequence[Path]) -> list[Path]:
    """The paths, with a sweep's runs in place of its folder."""
    folders = []
    for path in paths:
        inside = [each for each in sorted(path.glob(f"{RUNS}/*")) if is_finished(each)]
        folders += inside or [path]
    return folders


class Store:
    def __init__(
        self,
        folder: Path,
        brought: Sequence[Path] = (),
        jobs: int | None = None,
        tell: Callable[[str], None] = lambda news: None,
    ) -> None:
        self._folder, self._jobs, self._tell = folder, jobs, tell
        self.unused = [open_run(path) for path in brought]
        self._alike = {results.summary["model_hash"]: results for results in self.unused}
        self._same = {content_key(each.spec): each for each in self.unused}
        self.simulates = True

    def _use(self, brought: StoredRun) -> StoredRun:
        self.unused = [results for results in self.unused if results is not brought]
        return brought

    def alike(self, experiment: Spec) -> StoredRun | None:
        """A brought run of that experiment, with any seed and form."""
        found = self._alike.get(experiment.model_hash())
        return found and self._use(found)

    def near_miss(self, experiment: Spec) -> str:
        """A sentence on how a brought run of that name differs from it, if there is one."""
        for results in self.unused:
            if results.summary["name"] == experiment.name:
                theirs = results.spec.as_declared()
                for each in differences(theirs, experiment.as_declared(), INCIDENTAL):
                    told = each.told("its {key} is {old}, and the claim needs {new}")
                    return f"The run {results.folder.name} does not fit: {told}. "
        return ""

    def results(self, experiments: Sequence[Spec]) -> list[StoredRun]:
        """Each experiment's run: a brought one with its content, a kept one, or a new one."""
        points = [Point({}, each, self._home(each)) for each in map(with_digests, experiments)]
        waiting = list({p.folder: p for p in points if not is_finished(p.folder)}.values())
        if waiting and not self.simulates:
            raise NotRun("It is not at hand, and was not asked for.")
        jobs = choose_jobs(waiting, self._jobs)
        for number, (point, failure) in enumerate(run_points(waiting, jobs, reports=False), 1):
            if failure:
                raise SimulationError(f"{point.experiment.name}: {failure}")
            self._tell(f"  simulated {number} of {len(waiting)}: {point.experiment.name}")
        return [open_run(point.folder) for point in points]

    def _home(self, experiment: Spec) -> Path:
        content = content_key(experiment)
        if content in self._same:
            return self._use(self._same[content]).folder
        return self._folder / hashlib.sha256(f"{__version__} {content}".encode()).hexdigest()[:16]
