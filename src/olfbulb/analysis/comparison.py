"""Two runs as two tables: the settings in which they differ, and their outcomes side by side."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from olfbulb.analysis.existing import cells_at, sizes
from olfbulb.config.differences import Difference, differences
from olfbulb.results import StoredRun
from olfbulb.schema import Spec
from olfbulb.schema.experiment_keys import LABELS

# The keys of a summary that tell what came of a run. Each is a number, or a block of numbers.
_OUTCOMES = ("measures", "rates_hz", "mean_weights", "cluster", "blocked_cells", "spikes")
_NO_OUTCOMES = ("cluster.near_um", "cluster.far_um")  # they say where the weights were taken


def differing_settings(first: StoredRun, second: StoredRun) -> pd.DataFrame:
    """Return each value that differs, by its dotted key. None stands for one that is not set."""
    rows = changed_leaves(differences(_as_run(first), _as_run(second), ignored=LABELS))
    index = pd.Index(list(rows), name="setting", dtype=object)
    return pd.DataFrame(list(rows.values()), index, ["first", "second"], dtype=object)


def changed_leaves(found: Iterable[Difference]) -> dict[str, tuple[Any, Any]]:
    """Return the old and the new value within these differences, by dotted key."""
    rows = {}
    for difference in found:
        key = ".".join(difference.path)
        old, new = dict(_leaves(key, difference.old)), dict(_leaves(key, difference.new))
        for leaf in old | new:
            if old.get(leaf) != new.get(leaf):
                rows[leaf] = (old.get(leaf), new.get(leaf))
    return rows


def _as_run(results: StoredRun) -> Spec:
    """Return the stored experiment, with the step that it took and not the one on offer."""
    experiment = results.spec
    return experiment.stepped(experiment.dt, experiment.hParams.secondorder or 0, None)


def _leaves(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Yield the values within blocks and lists of blocks, with keys such as `phases.1.odor`."""
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        value = dict(enumerate(value))
    if isinstance(value, dict) and value:
        for name, item in value.items():
            yield from _leaves(f"{key}.{name}", item)
    else:
        yield key, value


def outcomes_side_by_side(first: StoredRun, second: StoredRun) -> pd.DataFrame:
    """Return each outcome that either run has, and the second's less the first's."""
    ours, theirs = _outcomes(first), _outcomes(second)
    blocks = [*_OUTCOMES, "cells", "phases"]
    names = sorted(ours | theirs, key=lambda name: blocks.index(name.partition(".")[0]))
    table = pd.DataFrame(
        [(ours.get(name), theirs.get(name)) for name in names],
        index=pd.Index(names, name="outcome"),
        columns=["first", "second"],
        dtype=float,
    )
    table["difference"] = table["second"] - table["first"]
    return table


def _outcomes(results: StoredRun) -> dict[str, float]:
    """Return the numbers among a run's outcomes, by dotted key."""
    blocks = {key: results.summary.get(key) for key in _OUTCOMES}
    blocks["cells"] = sizes(results, cells_at(results))
    left_out = {*results.phases, "blocked_somata"}
    blocks["phases"] = {
        phase["name"] or index: {key: phase[key] for key in phase if key not in left_out}
        for index, phase in enumerate(results.summary.get("phases", []))
    }
    return {
        name: value
        for key, block in blocks.items()
        for name, value in _leaves(key, block)
        if type(value) in (int, float) and name not in _NO_OUTCOMES
    }
