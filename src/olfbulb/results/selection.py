"""Reading some cells of a run, or a span of its time, without the rest coming into memory."""

import bisect
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from olfbulb.arrays import Flags, Ints
from olfbulb.results.reader import StoredRun, check_half, holds, opened, read_dataset
from olfbulb.results.samples import VARIABLES, VOLTAGES
from olfbulb.schema.network import HALVES
from olfbulb.schema.synapses import weight_at

_AT_ONCE = 2**20  # values


class Selection:
    """Some cells in a span of time. Its tables are the rows and columns of `Results` for them."""

    def __init__(self, run: StoredRun, chosen: Flags, ms: tuple[float, float]) -> None:
        self._run, self._chosen, self._ms = run, chosen, ms

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The chosen cells."""
        return self._run.cells[self._chosen]

    @cached_property
    def spikes(self) -> pd.DataFrame:
        """Their somatic spikes in the span."""
        rows = self._of_chosen("spikes/cell", self._span("spikes/time_ms"))
        columns = {name: self._take(f"spikes/{name}", rows) for name in ("cell", "time_ms")}
        return pd.DataFrame(columns, index=rows)

    @cached_property
    def voltages(self) -> pd.DataFrame:
        """Their recorded voltages in the span."""
        return self._samples(VOLTAGES)

    @cached_property
    def traces(self) -> pd.DataFrame:
        """All that was recorded of them in the span."""
        others = [self._samples(VARIABLES)] if holds(self._run.folder, VARIABLES) else []
        table = pd.concat([self.voltages, *others], axis=1)
        return table.sort_index(axis=1, level=0, sort_remaining=False) if others else table

    @cached_property
    def synapses(self) -> pd.DataFrame:
        """The reciprocal synapses with one of them on either side, as the whole run ends."""
        rows, last = self._synapses, slice(-1, None)
        names = ("mitral", "granule", "distance_um")
        table = pd.DataFrame({name: self._take(f"synapses/{name}", rows) for name in names}, rows)
        for half in HALVES:
            table[f"{half}_weight"] = self._weights(half, last)[0]
        for half in HALVES:
            counts = self._take(f"weights/{half}_spikes", rows, last)
            table[f"{half}_spikes"] = counts[0].astype(np.int64)
        return table

    def weights(self, half: str) -> pd.DataFrame:
        """Return the "excitatory" or "inhibitory" weights of those synapses, in the span."""
        check_half(half)
        times = self._times("weights/time_ms")
        weights = self._weights(half, self._span("weights/time_ms"))
        return pd.DataFrame(weights, index=times, columns=self._synapses, copy=False)

    @cached_property
    def _synapses(self) -> Ints:
        return np.union1d(self._of_chosen("synapses/mitral"), self._of_chosen("synapses/granule"))

    def _weights(self, half: str, times: slice) -> Any:
        rule = self._take("synapses/rule", self._synapses)
        curves = (read_dataset(self._run.folder, f"rules/{half}_{k}") for k in ("half", "slope"))
        states = self._take(f"weights/{half}_state", self._synapses, times)
        return weight_at(states, *(each[rule] for each in curves))

    def _samples(self, name: str) -> pd.DataFrame:
        group = name.partition("/")[0]
        columns = self._of_chosen(f"{group}/cell")
        sites = {
            k: read_dataset(self._run.folder, f"{group}/{k}")[columns] for k in ("cell", "site")
        }
        return pd.DataFrame(
            self._take(name, columns, self._span("voltages/time_ms")),
            index=self._times("voltages/time_ms"),
            columns=pd.MultiIndex.from_frame(pd.DataFrame(sites)),
        )

    def _opened(self, name: str) -> Any:
        self._run.check_same_run()
        return opened(self._run.folder, name)

    def _span(self, name: str) -> slice:
        """Return the rows of a dataset of rising times that lie in the span."""
        with self._opened(name) as file:
            times = file[name]
            return slice(*(bisect.bisect_left(times, end) for end in self._ms))

    def _times(self, name: str) -> pd.Index:
        return pd.Index(read_dataset(self._run.folder, name, self._span(name)), name="time_ms")

    def _of_chosen(self, name: str, within: slice = slice(None)) -> Ints:
        """Return the rows of a dataset of cells that have a chosen one."""
        found = [np.empty(0, dtype=np.int64)]
        with self._opened(name) as file:
            cells = file[name]
            for rows in _blocks(within, len(cells), _AT_ONCE):
                found.append(rows.start + np.flatnonzero(self._chosen[cells[rows]]))
        return np.concatenate(found)

    def _take(self, name: str, places: Ints, times: slice = slice(0)) -> Any:
        """Return these rising places along a dataset's last axis; of a table, at these times."""
        with self._opened(name) as file:
            dataset = file[name]
            is_table = dataset.ndim == 2
            width = dataset.chunks[1] if is_table else _AT_ONCE
            first, last, _ = times.indices(len(dataset)) if is_table else (0, 1, 1)
            found = np.empty((last - first, len(places)), dataset.dtype)
            for start in (np.unique(places // width) * width).tolist():
                own, across = (
                    slice(*np.searchsorted(places, [start, start + width])),
                    slice(start, start + width),
                )
                for down in _blocks(slice(first, last), last, max(1, _AT_ONCE // width)):
                    block = dataset[down, across] if is_table else dataset[across][None]
                    found[down.start - first : down.stop - first, own] = block[
                        :, places[own] - start
                    ]
        return found if is_table else found[0]


def _blocks(rows: slice, length: int, size: int) -> Iterator[slice]:
    first, last, _ = rows.indices(length)
    return (slice(start, min(start + size, last)) for start in range(first, last, size))
