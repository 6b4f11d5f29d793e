"""A user's current-clamp recordings, from a table, an ABF file or an NWB file."""

from pathlib import Path

from olfbulb.errors import InputError, suffix_of
from olfbulb.readers.current_clamp.axon import read_abf
from olfbulb.readers.current_clamp.nwb import read_nwb
from olfbulb.readers.current_clamp.sweeps import Sweep, as_sweeps
from olfbulb.readers.current_clamp.tables import read_table
from olfbulb.schema.current_clamp import RecordingFile
from olfbulb.schema.fields import Mistake, refuse_keys

__all__ = ["Sweep", "read_sweeps"]

_LIBRARY_FORMATS = {".abf": read_abf, ".nwb": read_nwb}


def read_sweeps(file: RecordingFile) -> list[Sweep]:
    """Return the chosen sweeps in ms, mV and nA. What is in doubt is an InputError with its key."""
    path = Path(file.file)
    if not (read := _LIBRARY_FORMATS.get(suffix_of(path))):
        return as_sweeps(read_table(file), file)
    try:
        refuse_keys(file, ("sheet", "decimal", "time_unit", "sample_rate_hz"), "is for tables")
        recorded = read(file)
    except Mistake as mistake:
        raise InputError(f"{path}: '{mistake.path[0]}' {mistake}") from None
    except InputError:
        raise
    except Exception as error:  # the libraries raise all kinds on a damaged file
        kind = suffix_of(path)[1:].upper()
        raise InputError(f"{path}: cannot be read as an {kind} file: {error!s:.200}") from None
    return as_sweeps(recorded, file)
