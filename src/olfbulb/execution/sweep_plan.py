"""A grid of values and seeds, as runs that each can be stopped and taken up again."""

import contextlib
import hashlib
import itertools
import math
import re
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from olfbulb.config import resolve
from olfbulb.config.resolve import Setting, Source, published_step_settings
from olfbulb.errors import InputError, same_name
from olfbulb.execution.batch import RUNS, Point
from olfbulb.execution.plan import with_digests
from olfbulb.odors.mapping import with_table_odor
from olfbulb.readers.yaml_text import parse_yaml
from olfbulb.results.folder import EXPERIMENT, UNFINISHED
from olfbulb.schema import Spec
from olfbulb.schema.steps import obstacle, with_long_step, with_published_step, with_step

MAX_RUNS = 5000
TABLE, PLOT = "sweep.csv", "sweep.png"

# The values to try: by key, or as the command line has them, in texts of the form KEY=A,B,C.
Grid = Mapping[str, list[Any]] | list[str]


def plan(
    source: str | Source,
    settings: list[Setting],
    vary: Grid,
    seeds: int,
    out: Path,
    published_step: bool = False,
) -> list[Point]:
    """Return every run, checked before any starts. Seeds count up from the experiment's."""
    axes: dict[str, list[Setting]] = {}
    for key, listed, place in _axes(vary):
        if same_name(key, [*axes, "seed"]):
            raise InputError(f"{place}: give each key once, and seeds with --seeds")
        if len(set(map(as_written, listed))) < len(listed):
            raise InputError(f"{place}: a value comes twice")
        axes[key] = [Setting(key, value, place) for value in listed]
    if published_step:
        given = [*settings, *itertools.chain(*axes.values())]
        settings = [*settings, *published_step_settings(given, "--published-step")]
    count = seeds * math.prod(map(len, axes.values()))
    if not 1 <= count <= MAX_RUNS:
        raise InputError(f"this sweep has {count:,} runs; 1 to {MAX_RUNS:,} are allowed")
    if blocking := [path for path in (out / RUNS, *(out / RUNS).parents) if path.is_file()]:
        raise InputError(f"{blocking[0]}: is a file, and a sweep needs a folder")
    if not (out / RUNS).is_dir() and (taken := [n for n in (TABLE, PLOT) if (out / n).exists()]):
        raise InputError(f"{out}: its {taken[0]} is not from a sweep; choose another folder")
    points = []
    for chosen in itertools.product(*axes.values()):
        experiment = with_digests(with_table_odor(resolve(source, [*settings, *chosen])))
        values = {setting.key: setting.value for setting in chosen}
        for seed in range(experiment.seed, experiment.seed + seeds):
            seeded = experiment.model_copy(update={"seed": seed % 2**32})
            points.append(_point(values, seeded, out / RUNS))
    return _with_one_step(points)


def _with_one_step(points: list[Point]) -> list[Point]:
    """Runs that are compared share their step: the published one, if any run has to take it."""
    if not any(point.experiment.step_is_open for point in points):
        return points
    published = [_with_published_step(p) if p.experiment.step_is_open else p for p in points]
    set_anew = (new for new, old in zip(published, points, strict=True) if new is not old)
    reason = next(filter(None, (obstacle(point.experiment) for point in points)), None)
    if reason and (long := _begun_with_long_step(points)):
        return long
    if reason:
        reason = f"for one of them {reason}"
    elif any(_began_before_the_choice(point.folder) for point in set_anew):
        reason = "the sweep began with that"
    else:
        return points
    if all(obstacle(point.experiment) for point in points):
        return points  # each then gives its own reason
    warnings.warn(f"all the runs take the published step, as {reason}", stacklevel=2)
    return published


def _begun_with_long_step(points: list[Point]) -> list[Point]:
    """Return the points with that step, if a run that would not take it today was begun with it."""
    long, is_begun = [], False
    for point in points:
        if point.experiment.step_is_open:
            declined = obstacle(point.experiment)
            point = _point(point.values, with_long_step(point.experiment), point.folder.parent)
            is_begun |= bool(declined) and point.folder.exists()
        long.append(point)
    return long if is_begun else []


def _with_published_step(point: Point) -> Point:
    return _point(point.values, with_published_step(point.experiment), point.folder.parent)


def _point(values: dict[str, Any], experiment: Spec, runs: Path) -> Point:
    """The run with its folder, whose name follows from all but its labels."""
    folder = runs / _name(values, experiment.labelled_as(None))
    # In the sweeps of earlier releases the labels count too, so such a run has to keep its own.
    for other in [] if folder.exists() else runs.glob(f"{folder.name.rpartition('_')[0]}_*"):
        for file in (other / EXPERIMENT, other / UNFINISHED / EXPERIMENT):
            with contextlib.suppress(InputError):
                as_begun = experiment.labelled_as(resolve(file))
                if _name(values, as_begun) == other.name:
                    as_begun.measures = experiment.measures
                    return Point(values, as_begun, other)
    return Point(values, experiment, folder)


def _began_before_the_choice(folder: Path) -> bool:
    """Whether it holds a run from a release that had only one step, and so does not state it."""
    files = (folder / EXPERIMENT, folder / UNFINISHED / EXPERIMENT)
    return any(resolve(file).hParams.secondorder is None for file in files if file.is_file())


def _axes(vary: Grid) -> Iterator[tuple[str, list[Any], str]]:
    """Yield each key with its values, and with what to call them in a message."""
    if isinstance(vary, Mapping):
        for key, values in vary.items():
            yield key, values, f"vary[{key!r}]"
        return
    for text in vary:
        key, equals, listed = (part.strip() for part in text.partition("="))
        place = f"--vary {text}"
        if not (key and equals and listed):
            raise InputError(f"{place}: should be KEY=A,B,C, as in --vary odor=octanal,guaiacol")
        yield key, parse_yaml(f"[{listed}]", place, numbered=False).data, place


def as_written(value: Any) -> str:
    """Return a value as one would write it after --vary."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {as_written(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(as_written, value))}]"
    return "null" if value is None else str(value)


def _name(values: dict[str, Any], experiment: Spec) -> str:
    """It follows from the contents, so a changed model never takes an old run for its own."""
    content = with_step(experiment).as_json(exclude={"odor_source", "sources"})
    written = " ".join(map(as_written, values.values()))
    words = re.sub(r"[^A-Za-z0-9.+-]+", "_", written).strip("_.-")[:60]
    digest = hashlib.sha256(content.encode()).hexdigest()[:10]
    return "_".join(filter(None, (words, f"seed{experiment.seed}", digest)))
