"""Telling the user, on standard error, how far a run is."""

import time
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, TaskProgressColumn, TextColumn
from rich.progress import Progress as Bar

from olfbulb.report.setup_words import span


class Progress:
    """A bar on a terminal or in a notebook; in a log, a line at each tenth."""

    def __init__(self, duration_ms: float, shown: bool) -> None:
        self._duration, self._shown = duration_ms, shown
        self._console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
        self._live = self._console.is_terminal or self._console.is_jupyter
        self._bar = Bar(
            TextColumn("{task.description}"),
            BarColumn(),
            TaskProgressColumn(),
            TextColumn("{task.fields[left]}"),
            console=self._console,
            transient=True,
            disable=not (shown and self._live),
        )
        self._task = self._bar.add_task("", total=None, left="")
        self._start: tuple[float, float] | None = None
        self._tenths = 0

    def __enter__(self) -> Self:
        if not self._bar.disable:
            self._bar.start()
        return self

    def __exit__(self, *ending: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def stage(self, text: str) -> None:
        self._bar.update(self._task, description=text, left="")
        self._log(text)

    def simulated(self, time_ms: float) -> None:
        now = time.monotonic()
        self._start = self._start or (now, time_ms)
        done, left = time_ms - self._start[1], ""
        if done > 0:
            seconds = (now - self._start[0]) / done * (self._duration - time_ms)
            left = f"about {span(max(1, round(seconds)))} left"
        text = f"Simulated {time_ms:.0f} of {self._duration:.0f} ms"
        self._bar.update(
            self._task, description=text, total=self._duration, completed=time_ms, left=left
        )
        self._bar.refresh()
        if left and (tenths := int(10 * time_ms / self._duration)) > self._tenths:
            self._tenths = tenths
            self._log(f"{text}, {left}")

    def _log(self, line: str) -> None:
        if self._shown and not self._live:
            self._console.print(line)
