"""Taking a fit from its file to its folder: the search, the model file and the report."""

import contextlib
import json
import math
import os
import shutil
import time
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from olfbulb import versions
from olfbulb.config import as_yaml
from olfbulb.disk import writing_output
from olfbulb.engine.launch import check_processes, cores, run_workers
from olfbulb.engine.launchers import launched
from olfbulb.engine.ranks import Ranks
from olfbulb.errors import DiskFullError, InputError, Stopped
from olfbulb.execution.progress import Progress
from olfbulb.fitting import tasks
from olfbulb.fitting.account import account
from olfbulb.fitting.fit_file import Fit
from olfbulb.fitting.measuring import compile_for
from olfbulb.fitting.optimiser import History, read_history
from olfbulb.locks import BusyError, locked
from olfbulb.readers import catalog
from olfbulb.report.setup_words import span
from olfbulb.results.folder import REPORT, Workspace, whole_file

MODEL, START, HISTORY, SUMMARY = "model.yaml", "start.yaml", "history.json", "fit.json"
_FILES = (MODEL, START, HISTORY, SUMMARY, REPORT)
_WORKSPACE = "searching"


def fit_cell(
    read: Callable[[], Fit],
    out: Path,
    ranks: int | None,
    overwrite: bool,
    resume: bool,
    show_progress: bool,
) -> dict[str, Any]:
    """Return the finished fit's summary. Under a launcher every rank calls this."""
    job = Ranks(ranks)
    with contextlib.ExitStack() as held:
        progress = held.enter_context(Progress(1, show_progress and job.leads))
        leader = _Leader(read, out, progress)
        workspace = job.by_leader(lambda: leader.begin(held, overwrite, resume))
        try:
            if job.size > 1:
                job.work(workspace, leader.tell, tasks.search_cell)
            else:
                run_workers(workspace, leader.ranks(ranks), leader.tell, tasks.search_cell)
        except (Stopped, DiskFullError) as stop:
            stop.folder = out
            raise
        return job.by_leader(lambda: leader.conclude(workspace))


class _Leader:
    """What one process does for all, before the search and after it."""

    def __init__(self, read: Callable[[], Fit], out: Path, progress: Progress) -> None:
        self._read, self._out, self._progress = read, out, progress
        self._first: tuple[float, float] | None = None  # a time, and the generations done by then

    @cached_property
    def fit(self) -> Fit:
        return self._read()

    def ranks(self, wanted: int | None) -> int:
        if wanted is not None:
            check_processes("--ranks", wanted)
        return min(wanted or (1 if launched() else cores()), self.fit.search.population)

    def begin(self, held: contextlib.ExitStack, overwrite: bool, resume: bool) -> Workspace:
        fit, out = self.fit, self._out.resolve()
        if {out / name for name in _FILES} & set(fit.source.overlays.files):
            raise InputError(f"{self._out}: a fit cannot replace the model that it starts from")
        history = self._history(overwrite, resume)
        workspace = Workspace(out / _WORKSPACE)
        try:
            with writing_output(self._out):
                workspace.path.mkdir(parents=True, exist_ok=True)
                held.enter_context(locked(workspace.path / "olfbulb.lock", wait=False))
        except BusyError:
            raise InputError(f"{self._out}: another fit is writing here") from None
        compile_for(fit.single, self._progress.stage)
        task = (fit.single, fit.free, fit.search, fit.fitted, fit.evidence, history, out / HISTORY)
        tasks.leave(workspace, tasks.TASK, tasks.Searching(*task))
        done = f", from generation {len(history.points) + 1}" if history.points else ""
        self._progress.stage(f"Fitting {len(fit.free.bounds)} value(s){done}")
        return workspace

    def _history(self, overwrite: bool, resume: bool) -> History:
        path = self._out / HISTORY
        if resume and path.exists():
            if (history := read_history(path)).digest != self.fit.digest:
                raise InputError(
                    f"--resume: {self._out} holds a fit of another model, to other data or with "
                    "other settings. Only search.generations may change"
                )
            return history
        taken = [name for name in _FILES if (self._out / name).exists()]
        if taken and not overwrite:
            go_on = "--resume to go on with that fit, " if path.exists() else ""
            raise InputError(
                f"{self._out}: has a {taken[0]}; give {go_on}another folder, or --overwrite"
            )
        return History(self.fit.digest, [], [])

    def tell(self, done: float) -> None:
        """Show that so many generations are done."""
        wanted, now = self.fit.search.generations, time.monotonic()
        self._first = self._first or (now, done)
        best = min(map(min, read_history(self._out / HISTORY).distances))
        news = f"Generation {done:.0f} of {wanted}: the least distance is {best:.3g}"
        if done == wanted:
            news += ". Measuring the best cells with the model's own settings"
        elif since := done - self._first[1]:
            left = (now - self._first[0]) / since * (wanted - done)
            news += f", about {span(math.ceil(left))} left"
        self._progress.stage(news)

    def conclude(self, workspace: Workspace) -> dict[str, Any]:
        from olfbulb.fitting.page import page  # Matplotlib is slow to import

        fit, outcome = self.fit, tasks.pick_up(workspace, tasks.ANSWER)
        history = read_history(self._out / HISTORY)
        summary = {"format_version": versions.CELL_FIT, **account(fit, outcome, history)}
        texts = self._model_files(outcome.point, summary)
        texts[REPORT] = page(fit, outcome, history, summary)
        texts[SUMMARY] = json.dumps(summary, indent=2, ensure_ascii=False) + "\n"
        for name, text in texts.items():
            with whole_file(self._out / name) as path:
                path.write_text(text, encoding="utf-8")
        shutil.rmtree(workspace.path, ignore_errors=True)
        return summary

    def _model_files(self, point: Any, summary: dict[str, Any]) -> dict[str, str]:
        """Return by name the fitted model's file, and that of a start which has none of its own."""
        fit, (given, name, *_) = self.fit, self.fit.source
        files, start = {}, START
        if not isinstance(given, Path) or fit.source.settings:
            files[START] = as_yaml(fit.model)
        elif given == (catalog.models() | catalog.experiments()).get(str(name)):
            start = str(name)
        else:
            start = os.path.relpath(given.resolve(), self._out.resolve())
        (label,) = fit.single.cellParams
        data: dict[str, Any] = {
            "description": f"With the {summary['cell']} cell fitted to {summary['fitted_to']}",
            "extends": start,
        }
        if point is not None:
            data["cellParams"] = {label: fit.free.changes(point)}
        text = yaml.safe_dump(
            data, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100
        )
        return files | {MODEL: f"# Written by olfbulb fit-cell.\n{text}"}
