"""The layout of a run folder, and its passage from unfinished to finished."""

import contextlib
import itertools
import os
import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from olfbulb.disk import writing
from olfbulb.errors import InputError, SimulationError
from olfbulb.locks import BusyError, locked

EXPERIMENT, RESULTS, REPORT, SUMMARY = (
    "experiment.yaml",
    "results.h5",
    "report.html",
    "summary.json",
)
FILES = (EXPERIMENT, RESULTS, REPORT, SUMMARY)  # the summary comes last, and marks a finished run
UNFINISHED = "unfinished"
_LOCK = "olfbulb.lock"  # it also marks the workspace as ours


@dataclass(frozen=True)
class Workspace:
    """Where a run keeps everything until it has finished."""

    path: Path

    @property
    def folder(self) -> Path:
        return self.path.parent

    @property
    def experiment(self) -> Path:
        return self.path / EXPERIMENT

    @property
    def log(self) -> Path:
        return self.path / "simulator.log"

    @property
    def pieces(self) -> Path:
        return self.path / "pieces"

    @property
    def checkpoint(self) -> Path:
        return self.path / "checkpoint.npz"

    @property
    def states(self) -> Path:
        """The folder of the checkpoint's parts."""
        return self.path / "states"

    def share(self, rank: int) -> Path:
        return self.path / "shares" / f"{rank}.pickle"

    @property
    def handover(self) -> Path:
        return self.path / "circuit.pickle"

    @property
    def measurements(self) -> Path:
        return self.path / "measurements.json"

    def clear(self) -> None:
        self.checkpoint.unlink(missing_ok=True)  # first: it must never outlast its pieces
        for entry in self.path.iterdir():
            if entry.is_dir():
                shutil.rmtree(entry)
            elif not entry.name.startswith(_LOCK):
                entry.unlink()

    def finish(self) -> None:
        """Put the results in their place. An earlier run there is whole until now."""
        ready = {name: self.path / f"{name}.final" for name in FILES if (self.path / name).exists()}
        with writing(self.folder):
            for name, staged in ready.items():
                # A link, so that the workspace stays whole if we are killed halfway through.
                staged.unlink(missing_ok=True)
                try:
                    os.link(self.path / name, staged)
                except OSError:
                    shutil.copyfile(self.path / name, staged)
            (self.folder / SUMMARY).unlink(missing_ok=True)
            for name, staged in ready.items():
                staged.replace(self.folder / name)
        self.checkpoint.unlink(missing_ok=True)
        shutil.rmtree(self.path, ignore_errors=True)


def is_finished(folder: Path) -> bool:
    return (folder / SUMMARY).is_file() and (folder / RESULTS).is_file()


def _default_folders(name: str) -> Iterator[Path]:
    """Yield runs/NAME, runs/NAME-2, runs/NAME-3 and so on."""
    stem = re.sub(r"[^\w-]+", "-", name).strip("-")[:80] or "run"
    return (Path("runs", stem if n == 1 else f"{stem}-{n}") for n in itertools.count(1))


def new_folder(name: str) -> Path:
    """The first free default folder. Making it is the test, as two runs may start at once."""
    folders = _default_folders(name)
    while True:
        folder = next(folders)
        try:
            with writing(folder):
                folder.mkdir(parents=True)
        except OSError as error:
            if not os.path.lexists(folder):
                raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
        else:
            return folder


def unfinished_folder(name: str) -> Path:
    """The latest of the default folders that holds an unfinished run."""
    existing = itertools.takewhile(Path.exists, _default_folders(name))
    if found := [folder for folder in existing if (folder / UNFINISHED).is_dir()]:
        return found[-1]
    raise InputError(
        f"--resume: runs/ holds no unfinished run of {name}; name its folder with --out"
    )


def check_usable(folder: Path, overwrite: bool) -> None:
    """Refuse a folder in which a run would destroy something."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file, and a run needs a folder")
    workspace = folder / UNFINISHED
    ours = (workspace / _LOCK).exists()
    if workspace.exists() and not ours and (workspace.is_file() or any(workspace.iterdir())):
        raise InputError(
            f"{workspace}: is not from a run, and is in the way; choose another folder"
        )
    if is_finished(folder):
        if not overwrite:
            raise InputError(
                f"{folder}: holds a finished run; choose another folder, or --overwrite"
            )
    elif not ours and (taken := [name for name in FILES if (folder / name).exists()]):
        raise InputError(f"{folder}: its {taken[0]} is not from a run; choose another folder")


@contextlib.contextmanager
def claim(folder: Path, overwrite: bool, weights_from: str | None = None) -> Iterator[Workspace]:
    """The folder's workspace, held against other runs until the block ends."""
    workspace = Workspace(folder.resolve() / UNFINISHED)
    if weights_from and Path(weights_from).resolve() == workspace.folder:
        raise InputError(f"{folder}: a run cannot replace the one whose weights it starts with")
    with contextlib.ExitStack() as held:
        try:
            check_usable(folder, overwrite)
            with writing(folder):
                workspace.path.mkdir(parents=True, exist_ok=True)
                held.enter_context(locked(workspace.path / _LOCK, wait=False))
        except BusyError:
            raise InputError(f"{folder}: another run is writing here") from None
        except OSError as error:
            raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
        yield workspace


@contextlib.contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A path to write to. The file appears as `path` only once it is complete and on disk."""
    partial = path.with_name(f"{path.name}.partial")
    try:
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            yield partial
            with partial.open("rb") as file:
                os.fsync(file.fileno())
            partial.replace(path)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else str(error)
        raise SimulationError(f"cannot write {path}: {reason}") from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
