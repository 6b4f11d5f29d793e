"""The package's version, and that of each stored format. docs/results.md has their history."""

from olfbulb.errors import InputError

__version__ = "0.3.0"

EXPERIMENT = 3
RECIPE = 1
RUN = 3  # results.h5 and summary.json
CHECKPOINT = 4
PIECE = 3
WEIGHTS = 1
CELL_FIT = 1  # history.json and fit.json
VALIDATION_REPORT = 2
VALIDATION_RECORD = 1


def check_readable(source: object, version: int, newest: int) -> None:
    """Raise an InputError if `source` was written by a later olfbulb."""
    if version > newest:
        raise InputError(f"{source}: has format {version}, and this olfbulb reads up to {newest}")
