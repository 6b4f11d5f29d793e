"""What a run has learned, as a weight file."""

from pathlib import Path

from olfbulb.errors import InputError
from olfbulb.exchange.files import staged
from olfbulb.results import StoredRun
from olfbulb.results.learned import learned_in_run
from olfbulb.results.weight_file import SUFFIX, write_weights


def export_weights(results: StoredRun, path: Path, overwrite: bool) -> None:
    if path.suffix.lower() != SUFFIX or path.is_dir():
        raise InputError(f"{path}: should be a file whose name ends in {SUFFIX}")
    learned = learned_in_run(str(results.folder))
    with staged(path.parent, overwrite) as staging:
        write_weights(learned, staging / path.name)
