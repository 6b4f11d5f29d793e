"""Simulations by content: each is run once, whichever claims share it, and can be taken up."""

import hashlib
from collections.abc import Callable, Sequence
from pathlib import Path

from olfbulb import __version__
from olfbulb.config import resolve
from olfbulb.config.differences import differences
from olfbulb.errors import SimulationError
from olfbulb.execution.batch import Point, choose_jobs, run_points
from olfbulb.execution.runner import with_digests
from olfbulb.results import Results, load
from olfbulb.results.folder import EXPERIMENT, is_finished
from olfbulb.schema import Experiment
from olfbulb.schema.experiment import INCIDENTAL, LABELS
from olfbulb.schema.steps import with_step


class Store:
    def __init__(
        self,
        folder: Path,
        brought: Sequence[Path] = (),
        jobs: int | None = None,
        tell: Callable[[str], None] = lambda news: None,
    ) -> None:
        self._folder, self._jobs, self._tell = folder, jobs, tell
        self.unused = [load(path) for path in brought]
        self._brought = {results.summary["model_hash"]: results for results in self.unused}
        self.has_brought = bool(brought)

    def brought(self, experiment: Experiment) -> Results | None:
        """The user's own run of it, with any seed and form."""
        found = self._brought.get(experiment.model_hash())
        self.unused = [results for results in self.unused if results is not found]
        return found

    def near_miss(self, experiment: Experiment) -> str:
        """How a brought run of that name differs from it, if there is one."""
        for results in self.unused:
            if results.summary["name"] == experiment.name:
                theirs = resolve(results.folder / EXPERIMENT).as_declared()
                for each in differences(theirs, experiment.as_declared(), INCIDENTAL):
                    told = each.told("its {key} is {old}, and the claim needs {new}")
                    return f"The run {results.folder.name} does not fit: {told}. "
        return ""

    def results(self, experiments: Sequence[Experiment]) -> list[Results]:
        points = [Point({}, each, self._home(each)) for each in map(with_digests, experiments)]
        waiting = list({p.folder: p for p in points if not is_finished(p.folder)}.values())
        jobs = choose_jobs(waiting, self._jobs)
        for number, (point, failure) in enumerate(run_points(waiting, jobs, reports=False), 1):
            if failure:
                raise SimulationError(f"{point.experiment.name}: {failure}")
            self._tell(f"  simulated {number} of {len(waiting)}: {point.experiment.name}")
        return [load(point.folder) for point in points]

    def _home(self, experiment: Experiment) -> Path:
        # The digest of the weights stands for the folder that they are in.
        content = with_step(experiment).as_json(exclude={*LABELS, "weights_from"})
        return self._folder / hashlib.sha256(f"{__version__} {content}".encode()).hexdigest()[:16]
