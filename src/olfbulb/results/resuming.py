"""Whether a run in a folder can be taken up, and making its workspace ready for the workers."""

from pathlib import Path

from olfbulb.config import as_yaml, resolve
from olfbulb.config.differences import differences
from olfbulb.errors import InputError
from olfbulb.results.checkpoint import check_checkpoint, checkpoint_time_ms
from olfbulb.results.folder import EXPERIMENT, UNFINISHED, Workspace, is_finished, whole_file
from olfbulb.results.pieces import check_pieces, drop_pieces_after
from olfbulb.results.reader import check_whole
from olfbulb.schema import Spec
from olfbulb.schema.steps import Choice, choose_step, step_as_begun, with_step

_FOLLOW_FROM_OTHERS = ("duration", "dt", "hParams.secondorder", "weights_digest")


def _change(stored: Path, experiment: Spec, *ignored: str) -> str | None:
    """Return in words a value that differs; if possible one that the user gave."""
    begun = with_step(resolve(stored)).labelled_as(experiment)
    if not (found := differences(begun, experiment, ("second_order_dt", *ignored))):
        return None
    first = min(found, key=lambda each: ".".join(each.path) in _FOLLOW_FROM_OTHERS)
    return first.innermost().told("{key} was {old}, and is now {new}")


def begun_in(folder: Path) -> Spec | None:
    """Return the experiment of the unfinished run in `folder`, or else of its finished one."""
    workspace = Workspace(folder / UNFINISHED)
    stored = workspace.experiment if workspace.checkpoint.exists() else folder / EXPERIMENT
    return resolve(stored) if stored.is_file() else None


def step_to_resume(folder: Path, experiment: Spec) -> Choice:
    """Return the step of the run in `folder`, if it is this run; or else that of a new one."""
    workspace = Workspace(folder / UNFINISHED)
    if workspace.checkpoint.exists():
        return step_as_begun(experiment, resolve(workspace.experiment))
    if is_finished(folder):
        kept = step_as_begun(experiment, resolve(folder / EXPERIMENT))
        if not _change(folder / EXPERIMENT, kept.experiment):
            return kept
    return choose_step(experiment)


def already_done(folder: Path, experiment: Spec, overwrite: bool) -> bool:
    """Whether `folder` holds this very run, finished, so that resuming has nothing to do."""
    if not is_finished(folder) or Workspace(folder / UNFINISHED).checkpoint.exists():
        return False
    change = _change(folder / EXPERIMENT, experiment)
    if change and not overwrite:
        raise InputError(f"{folder}: has finished, so it cannot be resumed; and {change}")
    if change:
        return False
    try:
        check_whole(folder)
    except InputError as damage:
        if overwrite:
            return False
        raise InputError(f"{damage}; run it again with --overwrite") from None
    return True


def make_ready(workspace: Workspace, experiment: Spec, resume: bool, overwrite: bool) -> int:
    """Keep what can be resumed, clear the rest, and give the time to start from."""
    start = 0
    if workspace.checkpoint.exists() and (resume or not overwrite):
        start, folder = checkpoint_time_ms(workspace), workspace.folder
        if not resume:
            raise InputError(
                f"{folder}: holds a run that got to {start} ms; "
                "go on with --resume, or start again with --overwrite"
            )
        if change := _change(workspace.experiment, experiment, "duration"):
            raise InputError(f"{folder}: cannot resume with other parameters: {change}")
        if experiment.duration <= start:
            raise InputError(f"{folder}: has got to {start} ms, so the duration must be longer")
        check_checkpoint(workspace)
        check_pieces(workspace, experiment, start)
        drop_pieces_after(workspace, start)
    else:
        workspace.clear()
    with whole_file(workspace.experiment) as path:
        path.write_text(as_yaml(experiment), encoding="utf-8")
    return start
