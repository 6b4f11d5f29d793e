"""Getting the measured glomeruli and odors."""

from pathlib import Path

from olfbulb.exchange import downloads
from olfbulb.readers.public_data import data_folder, published
from olfbulb.workflows import arguments


def fetch_data(*, mirror: str | None = None) -> list[Path]:
    """Download the authors' tables from ModelDB, as `olfbulb data fetch` does.

    They go into the folder that `OLFBULB_DATA` names, or else into your user data folder. A file
    that is there already, with the right checksum, is not fetched again.

    Args:
        mirror: The URL of a folder on the web that has the same files.

    Returns:
        The files.

    Raises:
        InputError: If the folder cannot be written, or holds other files of these names.
        SimulationError: If a download fails, or has the wrong checksum.
    """
    mirror = arguments.optional(arguments.text, "mirror", mirror)
    return list(downloads.fetch(published(), data_folder(), mirror))
