"""A grid of values and seeds, as runs that each can be stopped and taken up again."""

import hashlib
import itertools
import math
import re
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from olfbulb.config import resolve
from olfbulb.config.resolve import Setting, published_step_settings
from olfbulb.errors import InputError, same_name
from olfbulb.exchange.files import staged
from olfbulb.exchange.tables import as_text
from olfbulb.execution.batch import RUNS, Point
from olfbulb.execution.runner import with_digests
from olfbulb.odors.mapping import with_table_odor
from olfbulb.readers.yaml_text import parse_yaml
from olfbulb.results import load
from olfbulb.results.folder import EXPERIMENT, UNFINISHED
from olfbulb.schema import Experiment
from olfbulb.schema.steps import obstacle, with_published_step, with_step

MAX_RUNS = 5000
TABLE, PLOT = "sweep.csv", "sweep.png"


def plan(
    source: str,
    settings: list[Setting],
    vary: list[str],
    seeds: int,
    out: Path,
    published_step: bool = False,
) -> list[Point]:
    """Every run, checked before any starts. Seeds count up from the experiment's."""
    axes: dict[str, list[Setting]] = {}
    for text in vary:
        key, axis = _axis(text)
        if same_name(key, [*axes, "seed"]):
            raise InputError(f"--vary {text}: give each key once, and seeds with --seeds")
        axes[key] = axis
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
        values = {setting.key: _written(setting.value) for setting in chosen}
        for seed in range(experiment.seed, experiment.seed + seeds):
            seeded = experiment.model_copy(update={"seed": seed % 2**32})
            points.append(Point(values, seeded, out / RUNS / _name(values, seeded)))
    return _with_one_step(points)


def _with_one_step(points: list[Point]) -> list[Point]:
    """Runs that are compared share their step: the published one, if any run has to take it."""
    if not any(point.experiment.step_is_open for point in points):
        return points
    published = [_with_published_step(p) if p.experiment.step_is_open else p for p in points]
    set_anew = (new for new, old in zip(published, points, strict=True) if new is not old)
    reason = next(filter(None, (obstacle(point.experiment) for point in points)), None)
    if reason:
        reason = f"for one of them {reason}"
    elif any(_began_before_the_choice(point.folder) for point in set_anew):
        reason = "the sweep began with that"
    else:
        return points
    if not all(obstacle(point.experiment) for point in points):
        warnings.warn(f"all the runs take the published step, as {reason}", stacklevel=2)
    return published


def _with_published_step(point: Point) -> Point:
    experiment = with_published_step(point.experiment)
    return Point(point.values, experiment, point.folder.with_name(_name(point.values, experiment)))


def _began_before_the_choice(folder: Path) -> bool:
    """Whether it holds a run from a release that had only one step, and so does not state it."""
    files = (folder / EXPERIMENT, folder / UNFINISHED / EXPERIMENT)
    return any(resolve(file).hParams.secondorder is None for file in files if file.is_file())


def _axis(text: str) -> tuple[str, list[Setting]]:
    key, equals, listed = (part.strip() for part in text.partition("="))
    place = f"--vary {text}"
    if not (key and equals and listed):
        raise InputError(f"{place}: should be KEY=A,B,C, as in --vary odor=octanal,guaiacol")
    values = parse_yaml(f"[{listed}]", place, numbered=False).data
    if len(set(map(_written, values))) < len(values):
        raise InputError(f"{place}: a value comes twice")
    return key, [Setting(key, value, place) for value in values]


def _written(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_written(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_written, value))}]"
    return "null" if value is None else str(value)


def _name(values: dict[str, str], experiment: Experiment) -> str:
    """It follows from the contents, so a changed model never takes an old run for its own."""
    content = with_step(experiment).as_json(exclude={"odor_source", "sources"})
    words = re.sub(r"[^A-Za-z0-9.+-]+", "_", " ".join(values.values())).strip("_.-")[:60]
    digest = hashlib.sha256(content.encode()).hexdigest()[:10]
    return "_".join(filter(None, (words, f"seed{experiment.seed}", digest)))


def write_outcome(points: list[Point], failures: dict[Path, str], out: Path) -> None:
    """A table with a row for each run, and its plot."""
    from olfbulb.report.sweep import spread_over_seeds  # Matplotlib is slow to import

    measures = pd.DataFrame([{} if p.folder in failures else _measures(p.folder) for p in points])
    measures = measures.dropna(axis=1, how="all")
    values = pd.DataFrame([point.values for point in points], index=measures.index)
    table = values.map(as_text).rename(columns=as_text)
    table["seed"] = [point.experiment.seed for point in points]
    table["status"] = ["failed" if point.folder in failures else "finished" for point in points]
    table = table.join(measures)
    if any(point.experiment.phases for point in points):  # the rates are of this one
        lasts = [point.experiment.last_odor for point in points]
        table["last_odor"] = [as_text(period.odor) for period in lasts]
        table["last_odor_start_ms"] = [period.start_ms for period in lasts]
    table["folder"] = [f"{RUNS}/{point.folder.name}" for point in points]
    table["error"] = [as_text(failures.get(point.folder, "")) for point in points]
    (out / RUNS).mkdir(parents=True, exist_ok=True)
    with staged(out, overwrite=True) as staging:
        table.to_csv(staging / TABLE, index=False, float_format="%.10g")
        spread_over_seeds(values, measures).savefig(staging / PLOT, dpi=130)


def _measures(folder: Path) -> dict[str, float | None]:
    summary = load(folder).summary
    rates = {f"{group}_hz": rate for group, rate in summary["rates_hz"].items()}
    return rates | {f"{half}_weight": mean for half, mean in summary["mean_weights"].items()}
