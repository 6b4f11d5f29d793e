"""A run's experiment.yaml: stating what went without saying when it was written."""

import json
from pathlib import Path
from typing import Any

from olfbulb import versions
from olfbulb.migrations.netpyne_keys import keep_meaning
from olfbulb.schema import Spec
from olfbulb.schema.connections import MOST_DRAWS_BY_PAIR
from olfbulb.schema.mod_usage import reads_one_branch
from olfbulb.schema.references import check_references
from olfbulb.schema.steps import obstacle


def update_file(data: dict[str, Any]) -> int:
    """Update a file that extends nothing, if a run wrote it. Return the format that it stands for.

    A user's own file follows today's rules, whatever format it states.
    """
    if not {"format", "checkpoint_every_ms"} <= data.keys():
        return versions.EXPERIMENT
    mod_files = data.get("mod_files")
    for entry in mod_files.values() if isinstance(mod_files, dict) else ():
        if isinstance(entry, dict) and "text" in entry:
            entry.setdefault("in_rest", False)  # rest_mv left their currents out
    return 1 if str(data["format"]) == "1" else versions.EXPERIMENT


def up_to_date(experiment: Spec, version: int, file: Path | None) -> Spec:
    """Return it with the meaning that a run of that format had, and its step reviewed."""
    written = experiment.model_copy(deep=True) if version == 1 else experiment
    if version == 1:
        _keep_wiring_and_mod_files(experiment)
        keep_meaning(experiment)
    return _with_step_reviewed(experiment, written, file)


def _keep_wiring_and_mod_files(experiment: Spec) -> None:
    cells = sum(population.size for population in experiment.popParams.values())
    if experiment.in_bulb or cells**2 > MOST_DRAWS_BY_PAIR:
        for rule in (experiment.connections | experiment.junctions).values():
            if rule.probability is not None and rule.draw_each_pair is None:
                rule.draw_each_pair = True
    for name, mod in experiment.mod_files.items():
        if mod.summed_branches is None and reads_one_branch(experiment, name):
            mod.summed_branches = True


def _with_step_reviewed(experiment: Spec, written: Spec, file: Path | None) -> Spec:
    """Return it with the choice of step open again, if a run took one that none would take today.

    Only the very `file` of that run keeps the step, and only unedited.
    """
    if not (experiment.step_is_open and experiment.hParams.secondorder):
        return experiment
    declared = experiment.as_declared()
    check_references(declared)
    if not obstacle(declared) or (file and _is_as_run(file, written)):
        return experiment
    return declared


def _is_as_run(file: Path, experiment: Spec) -> bool:
    if file.name != "experiment.yaml":
        return False
    try:
        summary = json.loads(file.with_name("summary.json").read_bytes())
        ran = summary["model_hash"], summary["form"]
    except (OSError, ValueError, LookupError, TypeError):
        return file.parent.name == "unfinished"
    return ran == (experiment.model_hash(), experiment.form)
