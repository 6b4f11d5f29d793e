"""A grid of values and seeds, as runs that each can be stopped and taken up again."""

import contextlib
import hashlib
import itertools
import math
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from olfbulb.config import resolve
from olfbulb.config.resolve import Setting, Source, published_step_settings
from olfbulb.errors import InputError, same_name
from olfbulb.execution.batch import RUNS, Point
from olfbulb.execution.plan import with_digests
from olfbulb.migrations import sweeps
from olfbulb.migrations.netpyne_keys import with_former_meaning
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
    source: Source,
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
        given = [*source.settings, *settings, *itertools.chain(*axes.values())]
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
        laid = source.with_settings([*settings, *chosen])
        experiment = with_digests(with_table_odor(resolve(laid), laid.overlays))
        values = {setting.key: setting.value for setting in chosen}
        for seed in range(experiment.seed, experiment.seed + seeds):
            seeded = experiment.model_copy(update={"seed": seed % 2**32})
            points.append(_point(values, seeded, out / RUNS))
    return _with_one_meaning(_with_one_step(points))


def _with_one_meaning(points: list[Point]) -> list[Point]:
    """Return the points with NetPyNE's keys understood as in the runs that are already there."""
    if not sweeps.keeps_former_meaning(((p.experiment, p.folder) for p in points), _stored_in):
        return points
    return [Point(p.values, with_former_meaning(p.experiment), p.folder) for p in points]


def _with_one_step(points: list[Point]) -> list[Point]:
    """Return the points with one step for all: the published one, if any has to take it."""
    free = [(p.experiment, partial(_folder, p)) for p in points if p.experiment.step_is_open]
    if any(sweeps.began_with_long_step(*each) for each in free):
        return _stepped(points, with_long_step)
    reasons = [obstacle(point.experiment) for point in points]
    if all(reasons):
        return points  # each then gives its own reason
    if any(reasons):
        reason = f"for one of them {next(filter(None, reasons))}"
    elif any(sweeps.began_with_only_step(*each, _stored_in) for each in free):
        reason = "the sweep began with that"
    else:
        return points
    warnings.warn(f"all the runs take the published step, as {reason}", stacklevel=2)
    return _stepped(points, with_published_step)


def _stepped(points: list[Point], with_that_step: Callable[[Spec], Spec]) -> list[Point]:
    """Return the points with that step, but for those whose step the user has set."""
    return [
        _point(point.values, with_that_step(point.experiment), point.folder.parent)
        if point.experiment.step_is_open
        else point
        for point in points
    ]


def _point(values: dict[str, Any], experiment: Spec, runs: Path) -> Point:
    """Return the run with its folder, whose name follows from all but its labels."""
    name_of = partial(_name, values)
    folder = runs / name_of(experiment.labelled_as(None))
    return Point(values, *sweeps.find_run(folder, experiment, name_of, _stored_in))


def _folder(point: Point, experiment: Spec) -> Path:
    return _point(point.values, experiment, point.folder.parent).folder


def _stored_in(folder: Path) -> Iterator[Spec]:
    """Yield the experiments of the finished and the unfinished run there, if they can be read."""
    for file in (folder / EXPERIMENT, folder / UNFINISHED / EXPERIMENT):
        if file.is_file():
            with contextlib.suppress(InputError):
                yield resolve(file)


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
    """Return a folder's name, from its contents, so that a changed model gets another."""
    content = with_step(experiment).as_json(exclude={"odor_source", "sources"})
    written = " ".join(map(as_written, values.values()))
    words = re.sub(r"[^A-Za-z0-9.+-]+", "_", written).strip("_.-")[:60]
    digest = hashlib.sha256(content.encode()).hexdigest()[:10]
    return "_".join(filter(None, (words, f"seed{experiment.seed}", digest)))
