"""Writing a set of files without losing what was there."""

import contextlib
import filecmp
import tempfile
from collections.abc import Iterator
from pathlib import Path

from olfbulb.disk import writing
from olfbulb.errors import InputError


@contextlib.contextmanager
def staged(folder: Path, overwrite: bool) -> Iterator[Path]:
    """A place to write to. Its files move into `folder` once all of them are whole.

    A file with other contents is replaced only with `overwrite`.
    """
    try:
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
        with (
            writing(folder),
            tempfile.TemporaryDirectory(dir=folder, prefix=".olfbulb-") as staging,
        ):
            yield Path(staging)
            written = sorted(path for path in Path(staging).rglob("*") if path.is_file())
            moves = {fresh: folder / fresh.relative_to(staging) for fresh in written}
            for fresh, old in moves.items():
                if old.exists() and not overwrite and not filecmp.cmp(fresh, old, shallow=False):
                    raise InputError(
                        f"{old}: holds other data; choose another folder, or --overwrite"
                    )
            for old in moves.values():  # first, as it can fail for lack of room
                old.parent.mkdir(exist_ok=True)
            for fresh, old in moves.items():
                fresh.replace(old)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
